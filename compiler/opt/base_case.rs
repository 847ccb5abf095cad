//! Tests for a recursion's base case before the call (partial inlining).
//!
//! ```text
//! before                          after
//! %n = call @count(%left)         b0: branch %left, b1, b2(0)
//!                                 b1: %m = call @count(%left)
//!                                     jump b2(%m)
//!                                 b2(%n):
//! ```
//!
//! Where a function calls itself more than once, about half of all its calls do nothing but test
//! and return.

use super::{Context, hotness};
use crate::compiler::ir::{
    Bias, Block, Builder, Edge, Function, Inlining, Inst, Module, Op, Operand, SymbolId,
    Terminator, TerminatorKind, Value,
};
use rustc_hash::FxHashMap;

/// The most instructions in the test and the return together.
const LONGEST: usize = 4;
/// A function that is estimated to call itself less often than this in one call seldom meets its
/// base case.
const FEWEST_CALLS: f32 = 0.9;

/// The blocks from the entry to its first branch, and the edge of that branch that leads straight
/// to a return.
struct BaseCase {
    callee: Function,
    path: Vec<Block>,
    edge: usize,
}

pub fn run(module: &mut Module, context: &mut Context) {
    let cases: FxHashMap<SymbolId, BaseCase> = module
        .functions()
        .filter_map(|function| Some((function.symbol, BaseCase::of(function)?)))
        .collect();
    let case_for = |inst: &Inst| cases.get(&inst.callee()?);
    for function in module
        .functions_mut()
        .filter(|function| function.insts().any(|inst| case_for(inst).is_some()))
    {
        for block in function.blocks.keys() {
            let (insts, terminator) = (
                std::mem::take(&mut function[block].insts),
                function[block].terminator.clone(),
            );
            let mut ir = Builder::new(function, block, terminator.origin);
            for inst in insts {
                match case_for(&inst) {
                    Some(case) => {
                        context.remark(inst.origin, || {
                            "the base case is tested here, to save the call".into()
                        });
                        case.guard(&mut ir, inst);
                    }
                    None => ir.push(inst),
                }
            }
            ir.terminate(terminator);
        }
        function.sort_blocks();
    }
}

impl BaseCase {
    fn of(function: &Function) -> Option<Self> {
        let is_own_call = |inst: &Inst| inst.callee() == Some(function.symbol);
        if function.inlining == Inlining::Never
            || function.is_frozen
            || !function.insts().any(is_own_call)
        {
            return None;
        }
        let next = |&block: &Block| {
            Some(&function[block].terminator)
                .filter(|it| it.kind == TerminatorKind::Jump)
                .map(|it| it.edges[0].to)
        };
        let path: Vec<Block> = std::iter::successors(Some(function.entry()), next)
            .take(3)
            .collect();
        let branch = Some(&function[*path.last()?].terminator)
            .filter(|terminator| terminator.condition().is_some())?;
        let is_cheap = |inst: &Inst| inst.is_pure() && matches!(inst.op, Op::Binary { .. });
        let edge = branch.edges.iter().position(|edge| {
            let blocks = || path.iter().chain([&edge.to]).map(|&block| &function[block]);
            function[edge.to].terminator.kind == TerminatorKind::Return
                && blocks()
                    .flat_map(|block| &block.insts)
                    .enumerate()
                    .all(|(count, inst)| count < LONGEST && is_cheap(inst))
                && !blocks()
                    .flat_map(|block| block.operands())
                    .any(|operand| matches!(operand, Operand::Slot(..)))
        })?;
        let frequencies = hotness::frequencies(function);
        let calls = function.blocks.iter().map(|(block, data)| {
            frequencies.of_block[block]
                * data.insts.iter().filter(|inst| is_own_call(inst)).count() as f32
        });
        (calls.sum::<f32>() > FEWEST_CALLS).then(|| Self {
            callee: function.clone(),
            path,
            edge,
        })
    }

    /// Adds the test and the call, and leaves the builder in the block where their results meet.
    fn guard(&self, ir: &mut Builder, mut call: Inst) {
        ir.origin = call.origin;
        let (mut copies, mut arguments) = (FxHashMap::default(), call.args[1..].to_vec());
        let mut terminator = self.copy(ir, self.path[0], &arguments, &mut copies);
        for &block in &self.path[1..] {
            arguments = terminator.edges.swap_remove(0).args;
            terminator = self.copy(ir, block, &arguments, &mut copies);
        }
        let (early, after) = (ir.function.new_block(), ir.function.new_block());
        ir.leave_if(terminator.args[0], self.edge == 0, early, Bias::Unknown);
        ir.function[after].params = call.results.to_vec();
        call.results
            .iter_mut()
            .for_each(|result| *result = ir.function.new_value_like(*result));
        let results: Vec<Operand> = call.results.iter().map(|&result| result.into()).collect();
        ir.push(call);
        ir.jump(after, &results);

        ir.block = early;
        let Edge { to, args } = &terminator.edges[self.edge];
        let returned = self.copy(ir, *to, args, &mut copies).args;
        ir.jump(after, &returned);
        ir.block = after;
    }

    /// Adds a block's instructions, and gives its exit in terms of the copies.
    fn copy(
        &self,
        ir: &mut Builder,
        block: Block,
        arguments: &[Operand],
        copies: &mut FxHashMap<Value, Operand>,
    ) -> Terminator {
        let data = &self.callee[block];
        let copy_of = |copies: &FxHashMap<Value, Operand>, operand: Operand| {
            operand.value().map_or(operand, |value| copies[&value])
        };
        copies.extend(data.params.iter().copied().zip(arguments.iter().copied()));
        for inst in &data.insts {
            let args: Vec<Operand> = inst.args.iter().map(|&arg| copy_of(copies, arg)).collect();
            copies.insert(inst.results[0], ir.compute(inst.op.clone(), &args));
        }
        let mut terminator = data.terminator.clone();
        terminator
            .operands_mut()
            .for_each(|operand| *operand = copy_of(copies, *operand));
        terminator
    }
}
