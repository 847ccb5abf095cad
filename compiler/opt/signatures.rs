//! Trims the signatures of functions whose callers are all known.
//!
//! ```text
//! before                          after
//! function @print(%n, %base) -> 1 function @print(%n) -> 0         with 10 in place of %base
//! call @print(%x, 10)             call @print(%x)
//! ```
//!
//! A parameter goes if it is unused or every call passes the same constant, and the results go if
//! no call reads them.

use super::Context;
use crate::compiler::ir::{Module, Operand, Substitution, SymbolId, TerminatorKind};
use cranelift_entity::SecondaryMap;

#[derive(Clone, Default)]
struct Calls {
    /// For each parameter, the constant that every call so far has passed.
    constants: Option<Vec<Option<Operand>>>,
    reads_results: bool,
}

pub fn run(module: &mut Module, _: &mut Context) {
    let mut calls: SecondaryMap<SymbolId, Calls> = SecondaryMap::new();
    let mut is_fixed = module.has_unseen_callers();
    for function in module.functions() {
        let use_counts = function.use_counts();
        for (call, callee) in function
            .insts()
            .filter_map(|inst| Some((inst, inst.callee()?)))
        {
            is_fixed[callee] |= function.is_frozen;
            let constants = calls[callee]
                .constants
                .get_or_insert_with(|| call.args[1..].iter().copied().map(Some).collect());
            for (constant, &arg) in constants.iter_mut().zip(&call.args[1..]) {
                *constant = constant.filter(|&same| {
                    same == arg && matches!(arg, Operand::Const(_) | Operand::Symbol(..))
                });
            }
            calls[callee].reads_results |=
                call.results.iter().any(|&result| use_counts[result] > 0);
        }
    }
    let mut kept: SecondaryMap<SymbolId, Option<Vec<bool>>> = SecondaryMap::new();
    for function in module
        .functions_mut()
        .filter(|function| !is_fixed[function.symbol])
    {
        let Calls {
            constants: Some(constants),
            reads_results,
        } = &calls[function.symbol]
        else {
            continue;
        };
        if !function.blocks.values().all(|block| block.can_be_copied()) {
            continue;
        }
        if !reads_results {
            function.result_count = 0;
            function
                .blocks
                .values_mut()
                .filter(|block| block.terminator.kind == TerminatorKind::Return)
                .for_each(|block| block.terminator.args.clear());
        }
        let mut substitution = Substitution::default();
        function
            .params()
            .iter()
            .zip(constants)
            .for_each(|(&param, constant)| {
                constant
                    .iter()
                    .for_each(|&it| substitution.insert(param, it))
            });
        substitution.apply(function);
        let (use_counts, entry) = (function.use_counts(), function.entry());
        kept[function.symbol] = Some(
            function
                .params()
                .iter()
                .map(|&param| use_counts[param] > 0)
                .collect(),
        );
        function[entry]
            .params
            .retain(|&param| use_counts[param] > 0);
    }
    for call in module
        .functions_mut()
        .flat_map(|function| function.insts_mut())
    {
        if let Some((callee, kept)) = call
            .callee()
            .and_then(|callee| Some((callee, kept[callee].as_ref()?)))
        {
            let mut kept = std::iter::once(&true).chain(kept);
            call.args.retain(|_| kept.next() == Some(&true));
            call.results.retain(|_| calls[callee].reads_results);
        }
    }
}
