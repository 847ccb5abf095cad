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

use super::Context;
use crate::compiler::analysis::Frequencies;
use crate::compiler::ir::{
    Bias, Block, Builder, Edge, Function, Inlining, Inst, Module, Operand, SymbolId, Terminator,
    Value,
};
use rustc_hash::FxHashMap;

/// The most instructions in the test and the return together: about what the call costs.
const MOST_INSTRUCTIONS: usize = 4;
/// The test may come after two jumps, which lowering and `tail-calls` leave at a function's start.
const LONGEST_PATH: usize = 3;
/// A function that is estimated to call itself less often than this in one call is walking a list
/// and not a tree, and meets its base case only once.
const FEWEST_CALLS: f32 = 0.9;

struct BaseCase {
    callee: Function,
    /// The blocks from the entry to the first branch.
    path: Vec<Block>,
    /// The edge of that branch that leads straight to a return.
    edge: usize,
}

/// What each of the callee's values has become in the caller.
type Copies = FxHashMap<Value, Operand>;

pub fn run(module: &mut Module, context: &mut Context) {
    let mut cases: FxHashMap<SymbolId, BaseCase> = FxHashMap::default();
    for function in module.functions() {
        if let Some(case) = BaseCase::of(function) {
            cases.insert(function.symbol, case);
        }
    }
    let case_for = |inst: &Inst| cases.get(&inst.callee()?);
    for function in module.functions_mut() {
        if !function.insts().any(|inst| case_for(inst).is_some()) {
            continue;
        }
        for block in function.blocks.keys() {
            let insts = std::mem::take(&mut function[block].insts);
            let terminator = function[block].terminator.clone();
            let mut ir = Builder::new(function, block, terminator.origin);
            for inst in insts {
                if let Some(case) = case_for(&inst) {
                    context.remarks.add(inst.origin, || {
                        "the base case is tested here, to save the call".into()
                    });
                    case.guard_call(&mut ir, inst);
                } else {
                    ir.push(inst);
                }
            }
            ir.terminate(terminator);
        }
        function.sort_blocks();
    }
}

impl BaseCase {
    fn of(function: &Function) -> Option<Self> {
        if !function.calls_itself() || function.inlining == Inlining::Never || function.is_frozen {
            return None;
        }
        let mut path = vec![function.entry()];
        let mut branch = &function[function.entry()].terminator;
        while let Some(edge) = branch.as_jump()
            && path.len() < LONGEST_PATH
        {
            path.push(edge.to);
            branch = &function[edge.to].terminator;
        }
        branch.condition()?;
        let edge = branch
            .edges
            .iter()
            .position(|edge| returns_cheaply(function, &path, edge.to))?;
        (calls_of_itself(function) > FEWEST_CALLS).then(|| Self {
            callee: function.clone(),
            path,
            edge,
        })
    }

    /// Adds the test and the call, and leaves the builder in the block where their results meet.
    fn guard_call(&self, ir: &mut Builder, mut call: Inst) {
        ir.origin = call.origin;
        let mut copies = Copies::default();
        let mut terminator = self.copy_block(ir, self.path[0], call.call_arguments(), &mut copies);
        for &block in &self.path[1..] {
            terminator = self.copy_block(ir, block, &terminator.edges[0].args, &mut copies);
        }
        let early_return = ir.function.new_block();
        let after = ir.function.new_block();
        let returns_if_true = self.edge == Terminator::TRUE_EDGE;
        ir.leave_if(
            terminator.args[0],
            returns_if_true,
            early_return,
            Bias::Unknown,
        );

        // The call's old results become the join's parameters, so their uses need no change.
        ir.function[after].params = call.results.to_vec();
        for result in &mut call.results {
            *result = ir.function.new_value_like(*result);
        }
        let results: Vec<Operand> = call.results.iter().map(|&result| result.into()).collect();
        ir.push(call);
        ir.jump(after, &results);

        ir.block = early_return;
        let Edge { to, args } = &terminator.edges[self.edge];
        let returned = self.copy_block(ir, *to, args, &mut copies).args;
        ir.jump(after, &returned);
        ir.block = after;
    }

    /// Adds a block's instructions, and gives its terminator in terms of the copies.
    fn copy_block(
        &self,
        ir: &mut Builder,
        block: Block,
        arguments: &[Operand],
        copies: &mut Copies,
    ) -> Terminator {
        let data = &self.callee[block];
        for (&param, &argument) in data.params.iter().zip(arguments) {
            copies.insert(param, argument);
        }
        for inst in &data.insts {
            let args: Vec<Operand> = inst.args.iter().map(|&arg| copy_of(arg, copies)).collect();
            copies.insert(inst.result(), ir.compute(inst.op.clone(), &args));
        }
        let mut terminator = data.terminator.clone();
        for operand in terminator.operands_mut() {
            *operand = copy_of(*operand, copies);
        }
        terminator
    }
}

fn copy_of(operand: Operand, copies: &Copies) -> Operand {
    operand.value().map_or(operand, |value| copies[&value])
}

/// Whether `path` and then `last` do a little arithmetic and return. If the test fails the callee
/// repeats it, so it must have no effect; and the caller cannot name the callee's slots.
fn returns_cheaply(function: &Function, path: &[Block], last: Block) -> bool {
    let mut instructions = 0;
    for &block in path.iter().chain([&last]) {
        let data = &function[block];
        let is_arithmetic = data
            .insts
            .iter()
            .all(|inst| inst.is_pure() && inst.binary().is_some());
        if !is_arithmetic || data.operands().any(|operand| operand.slot().is_some()) {
            return false;
        }
        instructions += data.insts.len();
    }
    function[last].terminator.is_return() && instructions <= MOST_INSTRUCTIONS
}

/// How often one call of the function is estimated to call it again.
fn calls_of_itself(function: &Function) -> f32 {
    let frequencies = Frequencies::of(function);
    let mut total = 0.0;
    for (block, data) in &function.blocks {
        let calls = data
            .insts
            .iter()
            .filter(|inst| inst.callee() == Some(function.symbol));
        total += frequencies.of_block[block] * calls.count() as f32;
    }
    total
}
