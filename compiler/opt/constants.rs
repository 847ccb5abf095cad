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
use crate::compiler::ir::{Block, Function, Op, Operand, Substitution, TerminatorKind, Value};
use cranelift_entity::SecondaryMap;

/// A block is visited again for each parameter that turns out to vary, and n of them may do so one
/// after another. After this many visits, all are taken to vary.
const PATIENCE: u32 = 32;

#[derive(Clone, Copy, Default, PartialEq)]
enum Known {
    #[default]
    NotYet,
    Always(Operand),
    Varies,
}

#[derive(Default)]
struct Solver {
    known: SecondaryMap<Value, Known>,
    runs: SecondaryMap<Block, bool>,
    visits: SecondaryMap<Block, u32>,
    /// The blocks that read each value from another block.
    readers: SecondaryMap<Value, Vec<Block>>,
    work: std::collections::BTreeSet<Block>,
}

pub fn run(function: &mut Function, _: &mut Context) {
    let mut solver = Solver::default();
    for (block, data) in &function.blocks {
        data.params
            .iter()
            .for_each(|&param| solver.readers[param].push(block));
    }
    let homes = function.defining_blocks();
    for (block, data) in &function.blocks {
        data.operands()
            .filter_map(Operand::value)
            .filter(|&value| homes[value] != block)
            .for_each(|value| solver.readers[value].push(block));
    }
    solver.runs[function.entry()] = true;
    solver.work.insert(function.entry());
    function
        .params()
        .iter()
        .for_each(|&param| solver.learn(param, Known::Varies));
    while let Some(block) = solver.work.pop_first() {
        solver.visit(function, block);
    }

    let mut substitution = Substitution::default();
    for (value, known) in solver.known.iter() {
        if let Known::Always(constant) = known {
            substitution.insert(value, *constant);
        }
    }
    substitution.apply(function);
    function.retain_params(|param| !substitution.contains(param));
    for block in function.blocks.values_mut() {
        block.insts.retain(|inst| {
            !inst
                .results
                .first()
                .is_some_and(|&result| substitution.contains(result))
        });
        block.terminator.fold();
    }
    function.sort_blocks();
}

impl Solver {
    fn get(&self, operand: Operand) -> Known {
        operand
            .value()
            .map_or(Known::Always(operand), |value| self.known[value])
    }

    fn learn(&mut self, value: Value, new: Known) {
        let merged = match (self.known[value], new) {
            (Known::NotYet, other) | (other, Known::NotYet) => other,
            (old, new) => {
                if old == new {
                    old
                } else {
                    Known::Varies
                }
            }
        };
        if std::mem::replace(&mut self.known[value], merged) != merged {
            self.work.extend(
                self.readers[value]
                    .iter()
                    .filter(|&&block| self.runs[block]),
            );
        }
    }

    fn visit(&mut self, function: &Function, block: Block) {
        self.visits[block] += 1;
        if self.visits[block] == PATIENCE {
            function[block]
                .params
                .iter()
                .for_each(|&param| self.learn(param, Known::Varies));
        }
        for inst in &function[block].insts {
            let result = match inst
                .binary()
                .map(|(op, a, b)| (op, self.get(a), self.get(b)))
            {
                Some((op, Known::Always(a), Known::Always(b))) => {
                    Operand::fold(op, a, b).map_or(Known::Varies, Known::Always)
                }
                None if inst.op == Op::Copy => self.get(inst.args[0]),
                // An address must stay behind the instruction, or it would seem to reach only its
                // own object.
                None if inst.op == Op::ToPointer => match self.get(inst.args[0]) {
                    number @ Known::Always(Operand::Const(_)) => number,
                    _ => Known::Varies,
                },
                _ => Known::Varies,
            };
            inst.results
                .iter()
                .for_each(|&value| self.learn(value, result));
        }
        let terminator = &function[block].terminator;
        let only = match (
            &terminator.kind,
            terminator.args.first().map(|&arg| self.get(arg)),
        ) {
            (
                TerminatorKind::Branch(_) | TerminatorKind::Switch(_),
                Some(Known::Always(Operand::Const(constant))),
            ) => Some(terminator.edge_for(constant)),
            _ => None,
        };
        for (_, edge) in terminator
            .edges
            .iter()
            .enumerate()
            .filter(|&(index, _)| only.is_none_or(|only| only == index))
        {
            if !std::mem::replace(&mut self.runs[edge.to], true) {
                self.work.insert(edge.to);
            }
            function[edge.to]
                .params
                .iter()
                .zip(&edge.args)
                .for_each(|(&param, &arg)| self.learn(param, self.get(arg)));
        }
    }
}
