//! Makes a copy of a function for each function that it is given to call (procedure cloning).
//!
//! ```text
//! before                          after
//! function @sort(%a, %less)       function @sort_for_by_age(%a)
//!     call %less(...)                 call @by_age(...)
//! call @sort(%a, @by_age)         call @sort_for_by_age(%a)
//! ```
//!
//! The call through a pointer becomes a direct one, which `inline` can then remove. A copy that
//! hands the pointer on gets a copy of that callee in turn.

use super::{Context, dead_symbols, signatures};
use crate::compiler::ir::{
    Content, Function, Inlining, Inst, Module, Op, Operand, Substitution, SymbolId, fit_calls,
};
use crate::compiler::level::Level;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many IR instructions may be copied in all: enough for `qsort` with a few comparisons.
const BUDGET: usize = 1200;
/// How many functions a pointer is followed through, on its way to being called.
const LONGEST_CHAIN: usize = 4;

/// A function, and the position of one of its parameters.
type Parameter = (SymbolId, usize);

pub fn run(module: &mut Module, context: &mut Context) {
    let called = called_parameters(module);
    if called.is_empty() || context.level != Level::O2 {
        return;
    }
    let mut cloner = Cloner {
        called,
        clones: FxHashMap::default(),
        budget: BUDGET,
    };
    // Each copy is added at the end, so its own calls get their turn.
    let mut next = SymbolId::from_u32(0);
    while module.symbols.is_valid(next) {
        cloner.redirect_calls_in(next, module, context);
        next = SymbolId::from_u32(next.as_u32() + 1);
    }
    if !cloner.clones.is_empty() {
        // The calls that have become direct may not match their callees.
        fit_calls(module);
        dead_symbols::run(module, context);
        signatures::run(module, context);
    }
}

/// The parameters that are called, or that are passed to one that is.
fn called_parameters(module: &Module) -> FxHashSet<Parameter> {
    let mut called = FxHashSet::default();
    for _ in 0..LONGEST_CHAIN {
        let before = called.len();
        for function in module
            .functions()
            .filter(|function| can_be_cloned(function))
        {
            for call in function.insts().filter(|inst| inst.op == Op::Call) {
                for (position, &arg) in call.args.iter().enumerate() {
                    let is_called = position == 0
                        || call
                            .callee()
                            .is_some_and(|callee| called.contains(&(callee, position - 1)));
                    if is_called
                        && let Some(index) = function
                            .params()
                            .iter()
                            .position(|&param| arg == param.into())
                    {
                        called.insert((function.symbol, index));
                    }
                }
            }
        }
        if called.len() == before {
            break;
        }
    }
    called
}

/// One that is marked `noinline` is to stay as it was written.
fn can_be_cloned(function: &Function) -> bool {
    !function.is_frozen && !function.has_assembly() && function.inlining != Inlining::Never
}

struct Cloner {
    called: FxHashSet<Parameter>,
    /// The copy that was made for each parameter and callback.
    clones: FxHashMap<(Parameter, SymbolId), SymbolId>,
    budget: usize,
}

impl Cloner {
    fn redirect_calls_in(&mut self, caller: SymbolId, module: &mut Module, context: &mut Context) {
        let Some(function) = module.symbols[caller].function().filter(|it| !it.is_frozen) else {
            return;
        };
        let is_call = |inst: &Inst| inst.callee().is_some();
        let calls: Vec<Inst> = function
            .insts()
            .filter(|inst| is_call(inst))
            .cloned()
            .collect();
        let targets: Vec<Operand> = calls
            .iter()
            .map(|call| self.best_target(call, module, context))
            .collect();
        let insts = module.symbols[caller]
            .function_mut()
            .into_iter()
            .flat_map(Function::insts_mut);
        for (call, target) in insts.filter(|inst| is_call(inst)).zip(targets) {
            call.args[0] = target;
        }
    }

    fn best_target(&mut self, call: &Inst, module: &mut Module, context: &mut Context) -> Operand {
        let mut target = call.args[0];
        for (index, &arg) in call.call_arguments().iter().enumerate() {
            if let (Operand::Symbol(callee, _), Operand::Symbol(callback, 0)) = (target, arg)
                && self.called.contains(&(callee, index))
                && module.symbols[callback].function().is_some()
                && let Some(clone) = self.clone_for((callee, index), callback, module)
            {
                target = Operand::Symbol(clone, 0);
                let name = |id: SymbolId| &module.symbols[id].name;
                context.remarks.add(call.origin, || {
                    format!("`{}` copied for `{}`", name(callee), name(callback))
                });
            }
        }
        target
    }

    fn clone_for(
        &mut self,
        parameter: Parameter,
        callback: SymbolId,
        module: &mut Module,
    ) -> Option<SymbolId> {
        if let Some(&clone) = self.clones.get(&(parameter, callback)) {
            return Some(clone);
        }
        let (original, index) = parameter;
        let function = module.symbols[original].function()?;
        self.budget = self.budget.checked_sub(function.insts().count())?;
        let mut function = function.clone();
        let mut substitution = Substitution::default();
        substitution.insert(function.params()[index], Operand::Symbol(callback, 0));
        substitution.apply(&mut function);

        let name = format!(
            "{}_for_{}",
            module.symbols[original].name, module.symbols[callback].name
        );
        let clone = module.add_symbol(name, original, Content::Removed);
        function.symbol = clone;
        for other in (0..function.params().len()).filter(|&other| other != index) {
            if self.called.contains(&(original, other)) {
                self.called.insert((clone, other));
            }
        }
        module.symbols[clone].content = Content::Function(function);
        self.clones.insert((parameter, callback), clone);
        Some(clone)
    }
}
