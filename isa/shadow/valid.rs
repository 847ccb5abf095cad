//! Checks every index of a shadow program once, so that the sanitiser can follow them freely.

use super::indices::{DeclarationId, Register, StepId, SymbolId};
use super::step::{Callee, Operand, Step};
use super::tables::{Function, Local, Meaning, Program, Routine, Storage};

/// A `long long` has this many words.
const WIDEST_INTEGER: usize = 4;

impl Program {
    /// The debug information has `place_count` places.
    pub fn is_valid(&self, place_count: usize) -> bool {
        let mut sites = self.declarations.iter().map(|it| it.site);
        self.places.iter().flatten().all(|&it| it < place_count)
            && sites.all(|site| site.index() < self.places.len())
            && self.symbols.iter().all(|it| self.is_meaning(&it.meaning))
            && self.functions.iter().all(|function| {
                let program = self;
                Context { program, function }.is_valid()
            })
    }

    fn is_meaning(&self, meaning: &Meaning) -> bool {
        match meaning {
            Meaning::Data {
                declaration,
                pointers,
                ..
            } => self.declares(*declaration) && pointers.iter().all(|it| self.names(it.target)),
            Meaning::Code(Routine::Shadowed(function)) => function.index() < self.functions.len(),
            Meaning::Code(_) | Meaning::Unknown => true,
        }
    }

    fn declares(&self, declaration: DeclarationId) -> bool {
        declaration.index() < self.declarations.len()
    }

    fn names(&self, symbol: SymbolId) -> bool {
        symbol.index() < self.symbols.len()
    }
}

struct Context<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Context<'_> {
    fn is_valid(&self) -> bool {
        let Self { program, function } = self;
        let are_scopes_in_order = function.scopes.iter().enumerate().all(|(index, scope)| {
            let mut locals = scope.locals.iter();
            scope.outer.index() < index.max(1)
                && locals.all(|local| local.index() < function.locals.len())
        });
        let mut sites = function.sites.iter();
        are_scopes_in_order
            && !function.scopes.is_empty()
            && function.sites.len() == function.steps.len()
            && sites.all(|site| site.index() < program.places.len())
            && self.are_registers(&function.parameters)
            && function.locals.iter().all(|local| self.is_local(local))
            && function.steps.iter().all(|step| self.is_step(step))
    }

    fn is_local(&self, local: &Local) -> bool {
        let Some(declaration) = self.program.declarations.get(local.declaration.index()) else {
            return false;
        };
        let registers = match local.storage {
            Storage::Registers => declaration.words.into(),
            Storage::Memory | Storage::Dynamic => 1,
        };
        local.register.index() + registers <= self.function.registers as usize
    }

    fn are_registers(&self, registers: &[Register]) -> bool {
        registers.iter().all(|it| it.0 < self.function.registers)
    }

    fn are_steps(&self, steps: &[StepId]) -> bool {
        let count = self.function.steps.len();
        steps.iter().all(|step| step.index() < count)
    }

    fn are_operands(&self, operands: &[Operand]) -> bool {
        operands.iter().all(|&operand| match operand {
            Operand::Register(it) | Operand::Local(it, _) => self.are_registers(&[it]),
            Operand::Number(_) => true,
            Operand::Symbol(symbol, _) => self.program.names(symbol),
            Operand::Unset(declaration) => self.program.declares(declaration),
        })
    }

    fn is_number(&self, words: &[Operand]) -> bool {
        (1..=WIDEST_INTEGER).contains(&words.len()) && self.are_operands(words)
    }

    fn computes(&self, to: Register, operands: &[Operand]) -> bool {
        self.are_registers(&[to]) && self.are_operands(operands)
    }

    fn is_step(&self, step: &Step) -> bool {
        match *step {
            Step::Tick(_) | Step::Halt => true,
            Step::Receive { to, known } => self.are_registers(&[to, known]),
            Step::Copy { to, from }
            | Step::ToPointer { to, from }
            | Step::Load { to, address: from }
            | Step::Widen { to, pointer: from } => self.computes(to, &[from]),
            Step::Binary {
                to, left, right, ..
            } => self.computes(to, &[left, right]),
            Step::Narrow { to, pointer, words } => self.computes(to, &[pointer, words]),
            Step::Store { address, value } => self.are_operands(&[address, value]),
            Step::Use(object, _) | Step::Protect { object, .. } => self.are_operands(&[object]),
            Step::Jump(step) | Step::AfterCall(step) => self.are_steps(&[step]),
            Step::Branch { condition, yes, no } => {
                self.are_operands(&[condition]) && self.are_steps(&[yes, no])
            }
            Step::Switch {
                value,
                ref cases,
                otherwise,
            } => {
                let mut targets = cases.iter().map(|&(_, target)| target);
                self.are_operands(&[value])
                    && targets.all(|it| self.are_steps(&[it]))
                    && self.are_steps(&[otherwise])
            }
            Step::Call {
                callee,
                ref arguments,
                ref results,
            } => {
                let is_callee = match callee {
                    Callee::Direct(symbol) => self.program.names(symbol),
                    Callee::Pointer(pointer) => self.are_operands(&[pointer]),
                    Callee::Foreign => true,
                };
                is_callee && self.are_operands(arguments) && self.are_registers(results)
            }
            Step::Return(ref words) => self.are_operands(words),
            Step::Enter(scope) => scope.index() < self.function.scopes.len(),
            Step::Make {
                local,
                address,
                words,
            } => {
                let local = self.function.locals.get(local.index());
                local.is_some_and(|it| self.computes(it.register, &[address, words]))
            }
            Step::CheckIndex {
                pointer, ref index, ..
            } => self.are_operands(&[pointer]) && self.is_number(index),
            Step::CheckArithmetic {
                ref left,
                ref right,
                ..
            } => self.is_number(left) && self.is_number(right),
            Step::CheckConversion {
                ref float, bits, ..
            } => self.is_number(float) && (1..=64).contains(&bits),
        }
    }
}
