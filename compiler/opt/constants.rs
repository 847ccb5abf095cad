//! Sparse conditional constant propagation (Wegman and Zadeck).
//!
//! ```text
//! before                          after
//! b0: jump b1(1)                  b0: jump b1
//! b1(%x):                         b1: jump b1
//!     %y = mul %x, %x
//!     branch %y, b1(%y), b2
//! ```
//!
//! It starts by assuming that no block runs and that every value is constant, and gives up an
//! assumption only when it must. Being optimistic lets it see through loops, which folding one
//! instruction at a time cannot.

use super::Context;
use crate::compiler::ir::{Block, Function, Inst, Op, Operand, Substitution, Terminator, Value};
use cranelift_entity::SecondaryMap;
use std::collections::BTreeSet;

/// A block is visited again for each parameter that turns out to vary, and n of them may do so one
/// after another. After this many visits, all are taken to vary.
const MOST_VISITS: u32 = 32;

/// What is known of a value only ever moves down this list.
#[derive(Clone, Copy, Default, PartialEq)]
enum Known {
    #[default]
    NotYet,
    Always(Operand),
    Varies,
}

impl Known {
    fn meet(self, other: Self) -> Self {
        match (self, other) {
            (Self::NotYet, known) | (known, Self::NotYet) => known,
            _ if self == other => self,
            _ => Self::Varies,
        }
    }
}

pub fn run(function: &mut Function, _: &mut Context) {
    let mut substitution = Substitution::default();
    for (value, &known) in solve(function).iter() {
        if let Known::Always(constant) = known {
            substitution.insert(value, constant);
        }
    }
    substitution.apply(function);
    function.retain_params(|param| !substitution.contains(param));
    for block in function.blocks.values_mut() {
        substitution.remove_replaced(&mut block.insts);
        block.terminator.fold();
    }
    function.sort_blocks();
}

fn solve(function: &Function) -> SecondaryMap<Value, Known> {
    let mut solver = Solver {
        readers: find_readers(function),
        ..Solver::default()
    };
    solver.reach(function.entry());
    for &param in function.params() {
        solver.learn(param, Known::Varies);
    }
    // This ends because a block comes back only when a value changes, which each can do twice.
    while let Some(block) = solver.work.pop_first() {
        solver.visit(function, block);
    }
    solver.known
}

/// The blocks to visit again when a value changes. An instruction's own block is not among them,
/// since the visit that changes its result goes on to the uses there.
fn find_readers(function: &Function) -> SecondaryMap<Value, Vec<Block>> {
    let defining_blocks = function.defining_blocks();
    let mut readers: SecondaryMap<Value, Vec<Block>> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        for &param in &data.params {
            readers[param].push(block);
        }
        for value in data.operands().filter_map(Operand::value) {
            if defining_blocks[value] != block {
                readers[value].push(block);
            }
        }
    }
    readers
}

#[derive(Default)]
struct Solver {
    known: SecondaryMap<Value, Known>,
    is_reached: SecondaryMap<Block, bool>,
    visits: SecondaryMap<Block, u32>,
    readers: SecondaryMap<Value, Vec<Block>>,
    work: BTreeSet<Block>,
}

impl Solver {
    fn get(&self, operand: Operand) -> Known {
        match operand {
            Operand::Value(value) => self.known[value],
            constant => Known::Always(constant),
        }
    }

    fn reach(&mut self, block: Block) {
        if !self.is_reached[block] {
            self.is_reached[block] = true;
            self.work.insert(block);
        }
    }

    fn learn(&mut self, value: Value, new: Known) {
        let merged = self.known[value].meet(new);
        if merged == self.known[value] {
            return;
        }
        self.known[value] = merged;
        for &reader in &self.readers[value] {
            if self.is_reached[reader] {
                self.work.insert(reader);
            }
        }
    }

    fn visit(&mut self, function: &Function, block: Block) {
        let data = &function[block];
        self.visits[block] += 1;
        if self.visits[block] == MOST_VISITS {
            for &param in &data.params {
                self.learn(param, Known::Varies);
            }
        }
        for inst in &data.insts {
            let known = self.evaluate(inst);
            for &result in &inst.results {
                self.learn(result, known);
            }
        }
        let only_edge = self.only_edge(&data.terminator);
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            if only_edge.is_some_and(|only| only != index) {
                continue;
            }
            self.reach(edge.to);
            for (&param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                self.learn(param, self.get(arg));
            }
        }
    }

    fn evaluate(&self, inst: &Inst) -> Known {
        match inst.op {
            Op::Copy => self.get(inst.args[0]),
            // An address must stay behind the instruction, or it would seem to reach only its own
            // object.
            Op::ToPointer => match self.get(inst.args[0]) {
                number @ Known::Always(Operand::Const(_)) => number,
                _ => Known::Varies,
            },
            Op::Binary { op, .. } => match (self.get(inst.args[0]), self.get(inst.args[1])) {
                (Known::Always(a), Known::Always(b)) => {
                    Operand::fold(op, a, b).map_or(Known::Varies, Known::Always)
                }
                _ => Known::Varies,
            },
            _ => Known::Varies,
        }
    }

    /// The edge that a branch or switch takes, if its operand is a known number.
    fn only_edge(&self, terminator: &Terminator) -> Option<usize> {
        match self.get(*terminator.args.first()?) {
            Known::Always(Operand::Const(number)) => Some(terminator.edge_for(number)),
            _ => None,
        }
    }
}
