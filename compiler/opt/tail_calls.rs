//! Turns a function's last call of itself into a jump. If the result is still to be added to or
//! multiplied by something, that work moves into an accumulator.
//!
//! ```text
//! before                          after
//! %r = call @factorial(%m)        %next = mul %product, %n
//! %s = mul %n, %r                 jump top(%m, %next)
//! return %s                       ... and every other return multiplies its result by %product
//! ```
//!
//! Where all the callers are known, the accumulator becomes a parameter. An earlier call of the
//! function whose result only joins the accumulator can then take it along, and it need not be
//! saved across that call.

use super::Context;
use crate::compiler::ir::{
    BinOp, Block, BlockData, Builder, Edge, Function, Inst, Module, Operand, Substitution,
    SymbolId, Terminator, TerminatorKind,
};
use cranelift_entity::SecondaryMap;

pub fn run(module: &mut Module, context: &mut Context) {
    let has_unseen_callers = module.has_unseen_callers();
    // For each function that gains a parameter: how many it now has, and what other callers pass
    // for the new one.
    let mut extended: SecondaryMap<SymbolId, Option<(usize, Operand)>> = SecondaryMap::new();
    for function in module.functions_mut() {
        let id = function.symbol;
        // A slot could still be in use in the call, through a pointer.
        if function.insts().all(|inst| inst.callee() != Some(id))
            || function
                .operands()
                .any(|operand| matches!(operand, Operand::Slot(..)))
        {
            continue;
        }
        copy_returns(function);
        extended[id] = make_loop(function, !has_unseen_callers[id], context)
            .map(|first| (function.params().len(), first));
    }
    for call in module
        .symbols
        .values_mut()
        .filter_map(|symbol| symbol.function_mut())
        .flat_map(Function::insts_mut)
    {
        let short = call
            .callee()
            .and_then(|callee| extended[callee])
            .filter(|&(count, _)| call.args.len() == count);
        call.args.extend(short.map(|(_, identity)| identity));
    }
}

/// Replaces each jump to a block that only returns, so that a call and its return are side by side.
fn copy_returns(function: &mut Function) {
    for block in function.blocks.keys().rev() {
        if let (TerminatorKind::Jump, [Edge { to, args }]) = (
            &function[block].terminator.kind,
            &function[block].terminator.edges[..],
        ) && function[*to].insts.is_empty()
            && function[*to].terminator.kind == TerminatorKind::Return
        {
            let (mut terminator, mut substitution) =
                (function[*to].terminator.clone(), Substitution::default());
            function[*to]
                .params
                .iter()
                .zip(args)
                .for_each(|(&param, &arg)| substitution.insert(param, arg));
            substitution.apply_to(&mut terminator.args);
            function[block].terminator = terminator;
        }
    }
    function.sort_blocks();
}

/// A block that ends in a call of its own function, then at most one operation on the result, then
/// a return.
fn tail_call(block: &BlockData, id: SymbolId) -> Option<Option<(BinOp, Operand)>> {
    let returns = |inst: &Inst| {
        block.terminator.kind == TerminatorKind::Return
            && block
                .terminator
                .args
                .iter()
                .copied()
                .eq(inst.results.iter().map(|&it| it.into()))
    };
    match &block.insts[..] {
        [.., call] if call.callee() == Some(id) && returns(call) => Some(None),
        [.., call, last] if call.callee() == Some(id) && returns(last) => {
            match (last.binary()?, Operand::Value(call.results[0])) {
                ((op @ (BinOp::Add | BinOp::Mul), a, b), result)
                    if (a == result) != (b == result) =>
                {
                    Some(Some((op, if a == result { b } else { a })))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// Gives the first value of the new parameter, if it adds one.
fn make_loop(
    function: &mut Function,
    may_add_param: bool,
    context: &mut Context,
) -> Option<Operand> {
    let (id, entry) = (function.symbol, function.entry());
    let operation = function
        .blocks
        .values()
        .find_map(|block| tail_call(block, id).flatten())
        .map(|(op, _)| op);
    let qualifies = |block: &BlockData| {
        tail_call(block, id).is_some_and(|step| step.is_none_or(|(op, _)| Some(op) == operation))
    };
    let (tails, others): (Vec<Block>, Vec<Block>) = function
        .blocks
        .keys()
        .filter(|&block| function[block].terminator.edges.is_empty())
        .partition(|&block| qualifies(&function[block]));
    // Endless recursion is a bug, and a stack overflow shows it where an endless loop would not.
    if tails.is_empty() || others.is_empty() {
        return None;
    }
    let (use_counts, mut is_passed) = (function.use_counts(), false);
    let accumulator = operation.map(|op| (op, function.names.push(Some("accumulator".into()))));
    let top = function.new_block();
    for block in tails {
        let step = tail_call(&function[block], id).flatten();
        let insts = &mut function[block].insts;
        let call = insts
            .drain(insts.len() - 1 - usize::from(step.is_some())..)
            .next()?;
        context.remark(call.origin, || "this recursive call became a loop".into());
        let mut args = call.args[1..].to_vec();
        if let Some((op, so_far)) = accumulator {
            let operand = step.map(|(_, operand)| operand);
            let is_sole_result = |inst: &&mut Inst| {
                inst.callee() == Some(id)
                    && operand == Some(inst.results[0].into())
                    && use_counts[inst.results[0]] == 1
            };
            args.push(
                match (
                    operand,
                    insts
                        .iter_mut()
                        .find(is_sole_result)
                        .filter(|_| may_add_param),
                ) {
                    (None, _) => so_far.into(),
                    (Some(result), Some(earlier)) => {
                        earlier.args.push(so_far.into());
                        is_passed = true;
                        result
                    }
                    (Some(operand), None) => {
                        Builder::new(function, block, call.origin).binary(op, so_far, operand)
                    }
                },
            );
        }
        function[block].terminator = Terminator::jump(Edge { to: top, args }, call.origin);
    }
    for (block, (op, so_far)) in others
        .into_iter()
        .filter_map(|block| Some(block).zip(accumulator))
    {
        if let Terminator {
            kind: TerminatorKind::Return,
            args,
            origin,
            ..
        } = function[block].terminator.clone()
        {
            function[block].terminator.args[0] =
                Builder::new(function, block, origin).binary(op, args[0], so_far);
        }
    }
    function[top] = std::mem::take(&mut function[entry]);
    function[top]
        .params
        .extend(accumulator.map(|(_, so_far)| so_far));
    let identity = operation.map(|op| Operand::Const(u16::from(op == BinOp::Mul)));
    let count = function[top].params.len() - usize::from(identity.is_some() && !is_passed);
    function[entry].params = (0..count)
        .map(|index| function.new_value_like(function[top].params[index]))
        .collect();
    let args = function
        .params()
        .iter()
        .map(|&param| param.into())
        .chain(identity.filter(|_| !is_passed))
        .collect();
    function[entry].terminator =
        Terminator::jump(Edge { to: top, args }, function[top].terminator.origin);
    function.sort_blocks();
    identity.filter(|_| is_passed)
}
