//! Tail duplication: replaces a hot jump with a copy of the code that it leads to.
//!
//! ```text
//! before                          after
//!       OUT R1                          OUT R1
//!       JMP test                        DIV R0, 10
//!       ...                             JEQ loop, 0
//! test: DIV R0, 10                      JMP done        executed once, not in each iteration
//!       JEQ loop, 0
//! ```

use super::Context;
use super::layout::{self, fall_edge, jumping_edge};
use super::mir::{Function, Op, Opcode};
use crate::compiler::ir::{Block, EdgeId};
use crate::compiler::level::Level;

/// The most instructions copied for one jump. Beside more, the jump hardly counts.
const LONGEST_COPY: usize = 12;
/// The jumps that must be saved in one call for each instruction that is copied.
const LEAST_GAIN_FOR_EACH_INSTRUCTION: f32 = 0.12;
/// The copy may end in a jump of its own. It must avoid that at least one time in this many.
const RAREST_SAVING: f32 = 3.0;
/// A function may grow by one part in this many, since each copy saves only one instruction.
const GROWTH_DIVISOR: usize = 4;
/// It may grow by this much more, so that a small one can afford a copy or two.
const GROWTH_FOR_ANY_FUNCTION: usize = 20;
/// The new order may have new hot jumps. Each round lays the function out again, so there is only
/// one more for those.
const ROUNDS: usize = 2;
/// An original keeps at least one part in this many of its frequency, since the estimates may claim
/// that the copy takes more than all of it.
const SMALLEST_REMAINDER: f32 = 100.0;

/// The blocks from an edge up to the first that does not end in a jump.
struct Path {
    blocks: Vec<Block>,
    /// Their instructions, without the jumps between them.
    length: usize,
}

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    if context.settings.level != Level::O2 {
        return;
    }
    let mut budget = GROWTH_FOR_ANY_FUNCTION + function.inst_count() / GROWTH_DIVISOR;
    for _ in 0..ROUNDS {
        let budget_before = budget;
        for (edge, frequency) in jumps_hottest_first(function) {
            if let Some(path) = Path::from_edge(function, edge)
                && path.length <= budget
                && path.pays(function, frequency)
            {
                budget -= path.length;
                path.copy_onto(function, edge, frequency);
            }
        }
        if budget == budget_before {
            break;
        }
        function.order = layout::order(function, Level::O2);
    }
}

/// Each edge that takes a jump in the present order, with its frequency.
fn jumps_hottest_first<O: Opcode>(function: &Function<O>) -> Vec<(EdgeId, f32)> {
    let mut jumps = Vec::new();
    for (from, next) in layout::with_next(&function.order) {
        let data = &function.blocks[from];
        if let Some(index) = jumping_edge(data, next) {
            jumps.push((EdgeId { from, index }, data.edge_frequency(index)));
        }
    }
    jumps.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    jumps
}

impl Path {
    /// `None` if the blocks cannot be copied.
    fn from_edge<O: Opcode>(function: &Function<O>, edge: EdgeId) -> Option<Self> {
        // The length starts with the one terminator that stays.
        let mut path = Self {
            blocks: Vec::new(),
            length: 1,
        };
        let mut block = function.edge(edge).to;
        loop {
            let data = &function.blocks[block];
            path.blocks.push(block);
            path.length += data.body().len();
            // The limit on blocks ends the walk round an empty infinite loop.
            let is_too_long = path.length > LONGEST_COPY || path.blocks.len() > LONGEST_COPY;
            let has_assembly = data.insts.iter().any(|inst| matches!(inst.op, Op::Asm(_)));
            if block == edge.from || is_too_long || has_assembly {
                return None;
            }
            if data.terminator().op != Op::Jump {
                return Some(path);
            }
            block = data.edges[0].to;
        }
    }

    fn pays<O: Opcode>(&self, function: &Function<O>, frequency: f32) -> bool {
        // Nothing follows the copy, so it needs a jump whenever its own branch is not taken.
        let last = &function.blocks[self.blocks[self.blocks.len() - 1]];
        let still_jumps = fall_edge(last, None).map_or(0.0, |index| last.edges[index].probability);
        let gain = frequency * (1.0 - still_jumps);
        gain >= frequency / RAREST_SAVING
            && gain >= LEAST_GAIN_FOR_EACH_INSTRUCTION * self.length as f32
    }

    fn copy_onto<O: Opcode>(&self, function: &mut Function<O>, edge: EdgeId, frequency: f32) {
        let copy = function.add_on_edge(edge, Vec::new());
        for &block in &self.blocks {
            let original = &mut function.blocks[block];
            original.frequency =
                (original.frequency - frequency).max(original.frequency / SMALLEST_REMAINDER);
            let (insts, edges) = (original.insts.clone(), original.edges.clone());
            // The block takes the place of the jump that led to it.
            let copy = &mut function.blocks[copy];
            copy.insts.pop();
            copy.insts.extend(insts);
            copy.edges = edges;
        }
    }
}
