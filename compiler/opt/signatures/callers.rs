//! Finds what all the calls of each function have in common.

use crate::compiler::ir::{Module, Operand, SymbolId};
use cranelift_entity::SecondaryMap;

#[derive(Clone)]
pub struct Calls {
    pub arguments: Vec<Passed>,
    pub reads_results: bool,
}

/// What the calls pass for one parameter. A recursive call that hands it on adds nothing new.
#[derive(Clone, Copy, PartialEq)]
pub enum Passed {
    NothingYet,
    Always(Operand),
    Various,
}

impl Passed {
    /// A slot's address means nothing in another function, so it is no constant.
    fn and(self, argument: Operand) -> Self {
        let is_constant = matches!(argument, Operand::Const(_) | Operand::Symbol(..));
        match self {
            Self::NothingYet if is_constant => Self::Always(argument),
            Self::Always(constant) if constant == argument => self,
            _ => Self::Various,
        }
    }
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
                arguments: vec![Passed::NothingYet; arguments.len()],
                reads_results: false,
            });
            for (index, (passed, &arg)) in calls.arguments.iter_mut().zip(arguments).enumerate() {
                if callee != function.symbol || arg != function.params()[index].into() {
                    *passed = passed.and(arg);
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
