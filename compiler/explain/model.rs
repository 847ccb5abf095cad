//! The data in the page. `web/data.js` declares the same types for the scripts.

use serde::Serialize;

/// An index into [`Page::places`].
#[derive(Clone, Copy, Serialize)]
pub struct PlaceId(pub usize);

/// An index into [`Page::files`], and a line number from 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct SourceLine(pub usize, pub usize);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Page {
    pub level: String,
    pub machine: &'static str,
    /// What an address holds: "byte" or "word".
    pub unit: &'static str,
    pub files: Vec<File>,
    pub places: Vec<Place>,
    /// Each distinct line of IR, and each distinct drawing, is stored once.
    pub texts: Vec<String>,
    pub graphs: Vec<Graph>,
    pub passes: Vec<Pass>,
    pub functions: Vec<Function>,
    pub remarks: Vec<(SourceLine, String)>,
    pub has_run: bool,
}

#[derive(Serialize)]
pub struct File {
    pub name: String,
    pub text: String,
}

#[derive(Serialize)]
pub struct Place {
    /// Its own line, then the line of each inlined call around it. Empty for code with no source.
    pub lines: Vec<SourceLine>,
    /// The same for all the copies of one expression.
    pub expression: (u32, u32),
}

#[derive(Clone, Serialize)]
pub struct Pass {
    pub name: String,
    pub about: String,
}

#[derive(Serialize)]
pub struct Function {
    pub name: String,
    pub place: PlaceId,
    pub stages: Vec<Stage>,
    pub frame: String,
    pub allocation: Option<Allocation>,
    pub assembly: Vec<AssemblyLine>,
}

/// A function after a pass that changed it.
#[derive(Serialize)]
pub struct Stage {
    pub pass: usize,
    pub rows: Vec<Row>,
    /// `None` if there is too much to draw.
    pub flow: Option<usize>,
    pub dominators: Option<usize>,
}

/// A line of IR: its index in [`Page::texts`], its place, its block, and what the pass did to it.
#[derive(Serialize)]
pub struct Row(pub usize, pub PlaceId, pub Option<u32>, pub Change);

#[derive(Clone, Copy, Serialize)]
pub enum Change {
    #[serde(rename = "")]
    Kept,
    #[serde(rename = "+")]
    Added,
    #[serde(rename = "-")]
    Removed,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Graph {
    /// Whether the boxes have room for their blocks' code.
    pub has_code: bool,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Node {
    /// Left, top, width and height.
    pub bounds: [i32; 4],
    pub loop_depth: u32,
    pub is_header: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Edge {
    /// SVG path data.
    pub path: String,
    pub kind: EdgeKind,
    /// If so, the path runs from the arrow's head to its tail.
    pub closes_loop: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    Always,
    True,
    False,
}

#[derive(Serialize)]
pub struct Allocation {
    pub steps: Vec<Step>,
    /// The names of the locations in use: the scratch register, the other registers, then memory.
    pub lanes: Vec<String>,
    /// How many lanes after the first are registers.
    pub registers: usize,
    pub variables: Vec<Variable>,
}

/// A machine instruction before it has locations. Step `k` reads at position `2k` and writes at
/// `2k + 1`.
#[derive(Serialize)]
pub struct Step {
    pub text: String,
    pub place: PlaceId,
    pub block: u32,
}

#[derive(Serialize)]
pub struct Variable {
    pub name: String,
    /// The SSA values that were joined into it.
    pub values: Vec<u32>,
    /// The lane that it is kept in when it is not in the scratch register.
    pub lane: Option<usize>,
    pub ranges: Vec<Bar>,
    pub why: String,
}

/// A lane, and the positions from and to which a variable is there.
#[derive(Serialize)]
pub struct Bar(pub usize, pub u32, pub u32);

#[derive(Serialize)]
pub struct AssemblyLine {
    pub text: String,
    pub place: PlaceId,
    pub instruction: Option<Instruction>,
}

#[derive(Serialize)]
pub struct Instruction {
    pub address: u16,
    /// What each of its addresses holds, in hexadecimal.
    pub encoded: Vec<String>,
    /// Each field's name, its bits, and what they mean.
    pub fields: Vec<[String; 3]>,
    pub meaning: String,
    pub values: Vec<u32>,
    pub count: u64,
}
