//! Register allocation as a puzzle, and the form of an answer.
//!
//! Give each variable one of its allowed registers, or spill it. Two variables whose live ranges
//! overlap must not share a register. The less weight is spilled, the better.

use crate::compiler::backend::allocation::Reason;
use crate::compiler::backend::colour::weights::Weights;
use crate::compiler::backend::live_range::{LiveRange, overlapping_pairs};
use crate::compiler::backend::mir::{Location, Register};
use crate::compiler::ir::Value;
use crate::compiler::source::Diagnostic;
use std::collections::BTreeMap;

/// n variables that are all live at once have n²/2 edges. This many take a second to colour.
const MOST_EDGES: usize = 1_000_000;

#[derive(Default)]
pub struct Problem<'a> {
    pub variables: BTreeMap<Value, Variable<'a>>,
}

pub struct Variable<'a> {
    pub range: &'a LiveRange,
    /// The registers that survive every call that it outlives. There is at least one.
    pub allowed: Vec<Register>,
    pub spill_weight: f32,
    /// It is a temporary, which was made to follow a spilled pointer.
    pub needs_register: bool,
    /// They say where it would save moves.
    pub weights: &'a Weights,
}

/// Each variable's neighbours: those that are live when it is.
pub type Graph = BTreeMap<Value, Vec<Value>>;

/// The register of each variable that has one so far.
pub type Colours = BTreeMap<Value, Register>;

impl Problem<'_> {
    pub fn interference_graph(&self) -> Result<Graph, Diagnostic> {
        let ranges = self.variables.iter().map(|(&id, it)| (id, it.range));
        let Some(edges) = overlapping_pairs(ranges, MOST_EDGES) else {
            let problem = format!("an interference graph has over {MOST_EDGES} edges");
            return Err(Diagnostic::general(problem).help("the default allocator needs no graph"));
        };
        let mut graph: Graph = self.variables.keys().map(|&id| (id, Vec::new())).collect();
        for (a, b) in edges {
            graph.entry(a).or_default().push(b);
            graph.entry(b).or_default().push(a);
        }
        Ok(graph)
    }
}

impl Variable<'_> {
    /// The allowed register that is not taken and saves most moves, or the first if none saves any.
    pub fn best_free_register(&self, taken: &[Register], colours: &Colours) -> Option<Register> {
        let location_of = |other| colours.get(&other).copied().map(Location::Register);
        let mut best: Option<(Register, f32)> = None;
        for &register in self.allowed.iter().filter(|it| !taken.contains(it)) {
            let saved = self
                .weights
                .moves_saved(Location::Register(register), location_of);
            if best.is_none_or(|(_, most)| saved > most) {
                best = Some((register, saved));
            }
        }
        best.map(|(register, _)| register)
    }
}

/// A decision for each variable, in the order that they were made.
pub type Answer = Vec<Decision>;

pub struct Decision {
    pub variable: Value,
    /// `None` spills it.
    pub register: Option<Register>,
    pub reason: Reason,
}

impl Decision {
    pub fn give(variable: Value, register: Register, reason: Reason) -> Self {
        Self {
            variable,
            register: Some(register),
            reason,
        }
    }

    pub fn spill(variable: Value, reason: Reason) -> Self {
        Self {
            variable,
            register: None,
            reason,
        }
    }
}
