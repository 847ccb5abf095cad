//! The data in the page. `web/data.js` declares the same types for the scripts.
//!
//! What a page has thousands of is a tuple, which JSON writes without field names.

use serde::Serialize;

/// An index into [`Page::places`].
#[derive(Clone, Copy, Serialize)]
pub struct PlaceId(pub usize);

/// An index into [`Page::texts`].
#[derive(Clone, Copy, Serialize)]
pub struct TextId(pub usize);

/// An index into [`Page::graphs`].
#[derive(Clone, Copy, Serialize)]
pub struct GraphId(pub usize);

/// An index into [`Page::files`], and a line number from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct SourceLine(pub usize, pub usize);

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Page {
    /// The first is the one that was asked for.
    pub machines: Vec<Machine>,
    pub files: Vec<File>,
    pub places: Vec<Place>,
    /// Each distinct line of IR, and each distinct drawing, is stored once.
    pub texts: Vec<String>,
    pub graphs: Vec<Graph>,
    /// The passes over IR, and from `first_step` on, the steps of the back end.
    pub passes: Vec<Pass>,
    pub first_step: usize,
    pub functions: Vec<Function>,
    pub remarks: Vec<(SourceLine, String)>,
    pub has_run: bool,
}

/// The whole program on one machine.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Machine {
    pub name: &'static str,
    pub addresses_per_word: u16,
    pub registers: Vec<&'static str>,
    /// Why the page has no code for it. Then the fields below mean nothing.
    pub refusal: Option<String>,
    pub level: String,
    pub words: usize,
    pub executed: Option<u64>,
    /// Why there is no such count, though the program was run.
    pub why_not_counted: Option<String>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct File {
    pub name: String,
    pub text: String,
    pub is_library: bool,
}

/// A piece of source. First come its own line and the line of each inlined call around it, or none
/// for code with no source. Then come the bytes of its file at which it starts and ends.
#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Place(pub Vec<SourceLine>, pub usize, pub usize);

#[derive(Clone, Serialize)]
pub struct Pass {
    pub name: String,
    pub about: String,
}

#[derive(Serialize)]
pub struct Function {
    pub name: String,
    pub place: PlaceId,
    pub tree: Vec<Branch>,
    pub stages: Vec<Stage>,
    pub frame: String,
    pub allocation: Option<Allocation>,
    pub assembly: Vec<AssemblyLine>,
    /// Its assembly on each of the machines after the first.
    pub elsewhere: Vec<Vec<BriefLine>>,
}

/// A node of a syntax tree: its depth; its role, kind and detail; and its source.
#[derive(Serialize)]
pub struct Branch(pub usize, pub [TextId; 3], pub PlaceId);

/// A function after a pass or a step that changed it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Stage {
    pub pass: usize,
    pub is_machine_ir: bool,
    pub rows: Vec<Row>,
    /// `None` if there is too much to draw.
    pub flow: Option<GraphId>,
    pub dominators: Option<GraphId>,
}

/// A line of IR: its text, its place, its block, and what the pass did to it.
#[derive(Serialize)]
pub struct Row(pub TextId, pub PlaceId, pub Option<u32>, pub Change);

#[derive(Clone, Copy, PartialEq, Serialize)]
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

/// A block's number, its bounds, how many loops it is in, and whether it is the header of one.
#[derive(Serialize)]
pub struct Node(pub u32, pub [i32; 4], pub u32, pub bool);

impl Node {
    /// Left, top, width and height.
    pub fn bounds(&self) -> [i32; 4] {
        self.1
    }
}

/// SVG path data, a kind, and whether the edge closes a loop. If it does, the path runs from the
/// arrow's head to its tail.
#[derive(Serialize)]
pub struct Edge(pub String, pub EdgeKind, pub bool);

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
    /// The pairs of variables that are moved one to the other.
    pub moves: Vec<[usize; 2]>,
    /// The allocator's choices, in the order that it made them. Only the last round's stand.
    pub rounds: Vec<Vec<Choice>>,
}

/// A machine instruction before it has locations, with its place and its block. Step `k` reads at
/// position `2k` and writes at `2k + 1`.
#[derive(Serialize)]
pub struct Step(pub TextId, pub PlaceId, pub u32);

#[derive(Serialize)]
pub struct Variable {
    pub name: String,
    /// The SSA values that were joined into it.
    pub values: Vec<u32>,
    /// The lane that it is kept in when it is not in the scratch register.
    pub lane: Option<usize>,
    pub ranges: Vec<Bar>,
}

/// A lane, and the positions from and to which a variable is there.
#[derive(Serialize)]
pub struct Bar(pub usize, pub u32, pub u32);

/// A variable, the lane that it got, its spill weight, and the reason. JSON has `null` for an
/// infinite weight.
#[derive(Serialize)]
pub struct Choice(pub usize, pub usize, pub f32, pub TextId);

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

/// An [`AssemblyLine`] in less room, for the four other machines.
#[derive(Serialize)]
pub struct BriefLine(pub TextId, pub PlaceId, pub Option<BriefInstruction>);

/// Its address, its count, its hexadecimal, its meaning, and its fields with tabs between their
/// three parts.
#[derive(Serialize)]
pub struct BriefInstruction(pub u16, pub u64, pub TextId, pub TextId, pub Vec<TextId>);
