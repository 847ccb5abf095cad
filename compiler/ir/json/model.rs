//! The shape of the JSON, which `docs/plugins.md` describes.
//!
//! Every list is written, even if it is empty, and may be left out when it is read. A field that
//! is unknown is refused, since it is more likely a slip than a note.

use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Module {
    pub functions: Vec<Function>,
    #[serde(default)]
    pub data: Vec<Data>,
    /// What assembly defines.
    #[serde(default)]
    pub externs: Vec<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Data {
    pub name: String,
    #[serde(default)]
    pub flags: Vec<Flag>,
    pub words: u32,
    #[serde(default)]
    pub initial: Vec<Operand>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Function {
    pub name: String,
    #[serde(default)]
    pub flags: Vec<Flag>,
    pub result_count: usize,
    #[serde(default)]
    pub slots: Vec<Slot>,
    /// The first is the entry, whose parameters are the function's.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Flag {
    Entry,
    Export,
    Library,
    Constant,
    Noinline,
    AlwaysInline,
    Frozen,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Slot {
    pub name: String,
    pub words: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Block {
    pub label: String,
    #[serde(default)]
    pub params: Vec<String>,
    #[serde(default)]
    pub instructions: Vec<Instruction>,
    pub terminator: Terminator,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Instruction {
    pub op: String,
    #[serde(default)]
    pub results: Vec<String>,
    #[serde(default)]
    pub args: Vec<Operand>,
    /// Only `asm` has this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// As in `main.rc:3`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Terminator {
    pub op: String,
    #[serde(default)]
    pub args: Vec<Operand>,
    #[serde(default)]
    pub edges: Vec<Edge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edge {
    pub to: String,
    #[serde(default)]
    pub args: Vec<Operand>,
    /// Each edge of a `switch` has one, but for the last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<i64>,
}

#[derive(Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected an operand: a whole number, or a string"
)]
pub enum Operand {
    Number(i64),
    /// A value, or an address with its offset.
    Name(String),
}
