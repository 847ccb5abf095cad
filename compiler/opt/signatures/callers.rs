//! Finds what all the calls of each function have in common.

use crate::compiler::ir::{Module, Operand, SymbolId};
use cranelift_entity::SecondaryMap;

#[derive(Clone)]
pub struct Calls {
    /// For each parameter, the constant that every call passes, if there is one.
    pub constants: Vec<Option<Operand>>,
    pub reads_results: bool,
}

/// `None` for a function whose signature must stay as it is.
pub type Callers = SecondaryMap<SymbolId, Option<Calls>>;

pub fn survey(module: &Module) -> Callers {
    let mut callers = Callers::new();
    let mut must_stay = module.has_unseen_callers();
    for function in module.functions() {
        let use_counts = function.use_counts();
        for call in function.insts() {
            let Some(callee) = call.callee() else {
                continue;
            };
            must_stay[callee] |= function.is_frozen;
            let arguments = call.call_arguments();
            let calls = callers[callee].get_or_insert_with(|| Calls {
                constants: arguments.iter().map(|&arg| as_constant(arg)).collect(),
                reads_results: false,
            });
            for (constant, &arg) in calls.constants.iter_mut().zip(arguments) {
                if *constant != Some(arg) {
                    *constant = None;
                }
            }
            calls.reads_results |= call.results.iter().any(|&result| use_counts[result] > 0);
        }
    }
    for (id, symbol) in &module.symbols {
        let can_change = symbol
            .function()
            .is_some_and(|function| !function.is_frozen && !function.has_assembly());
        if must_stay[id] || !can_change {
            callers[id] = None;
        }
    }
    callers
}

/// A slot's address means nothing in another function.
fn as_constant(operand: Operand) -> Option<Operand> {
    matches!(operand, Operand::Const(_) | Operand::Symbol(..)).then_some(operand)
}
