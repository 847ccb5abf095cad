//! Begins and ends locals, as control goes into and out of their scopes and functions.

use super::mistake::{Checked, lose_track};
use super::objects::{Kind, Life, Object, declared};
use super::state::{Frame, Run};
use super::word::Word;
use crate::isa::shadow::{Function, FunctionId, Local, Register, ScopeId, StepId, Storage};

/// The machine's stack overflows long before these, unless its recursion has become a loop.
const MOST_FRAMES: usize = 1 << 20;
const MOST_REGISTERS: usize = 1 << 25;

/// A scope, and then each one that it is inside.
pub fn outwards(function: &Function, scope: Option<ScopeId>) -> impl Iterator<Item = ScopeId> {
    std::iter::successors(scope, |scope| {
        (scope.0 > 0).then(|| function.scopes[scope.index()].outer)
    })
}

pub fn locals_of(function: &Function, scope: ScopeId) -> impl Iterator<Item = &Local> {
    let locals = function.scopes[scope.index()].locals.iter();
    locals.map(|local| &function.locals[local.index()])
}

impl<'a> Run<'a> {
    /// Parameters that get no argument are plain numbers.
    pub fn push_frame(
        &mut self,
        id: FunctionId,
        arguments: &[Word],
        is_called_back: bool,
    ) -> Checked {
        let (function, state) = (&self.program.functions[id.index()], &mut *self.state);
        let base = state.registers_in_use;
        let end = base + function.registers as usize;
        if state.frames.len() == MOST_FRAMES || end > MOST_REGISTERS {
            return lose_track();
        }
        if end > state.registers.len() {
            state.registers.resize(end, Word::default());
        }
        (state.base, state.registers_in_use) = (base, end);
        state.frames.push(Frame {
            function: id,
            next: StepId(0),
            base,
            first_owned: state.owned.len(),
            scope: None,
            is_called_back,
        });
        for (index, &parameter) in function.parameters.iter().enumerate() {
            *self.register(parameter) = arguments.get(index).copied().unwrap_or_default();
        }
        Ok(())
    }

    pub fn pop_frame(&mut self) -> Frame {
        let frame = *self.frame();
        let (function, life) = (
            self.function_of(&frame),
            Life::Returned(self.site_of(&frame)),
        );
        for scope in outwards(function, frame.scope) {
            self.end_scope(function, scope, &life);
        }
        let state = &mut *self.state;
        for id in state.owned.drain(frame.first_owned..) {
            state.objects[id].life = life.clone();
        }
        state.frames.pop();
        state.registers_in_use = frame.base;
        state.base = state.frames.last().map_or(0, |caller| caller.base);
        frame
    }

    pub fn enter(&mut self, function: &Function, target: ScopeId) {
        let Some(mut left) = self.frame().scope.replace(target) else {
            return self.begin_scope(function, target);
        };
        // Both climb until they meet. An inner scope has the higher number.
        let mut entered = target;
        while left != entered {
            if left > entered {
                self.end_scope(function, left, &Life::OutOfScope);
                left = function.scopes[left.index()].outer;
            } else {
                self.begin_scope(function, entered);
                entered = function.scopes[entered.index()].outer;
            }
        }
    }

    fn begin_scope(&mut self, function: &Function, scope: ScopeId) {
        for local in locals_of(function, scope) {
            let words = self.program.declarations[local.declaration.index()].words;
            match local.storage {
                Storage::Registers => {
                    for offset in 0..words {
                        let register = Register(local.register.0 + u32::from(offset));
                        *self.register(register) =
                            Word::never_set(declared(local.declaration), offset);
                    }
                }
                Storage::Memory => {
                    let address = self.register(local.register).value;
                    self.begin(local, address, words);
                }
                Storage::Dynamic => *self.register(local.register) = Word::default(),
            }
        }
    }

    fn end_scope(&mut self, function: &Function, scope: ScopeId, life: &Life) {
        for local in locals_of(function, scope) {
            if local.storage != Storage::Registers {
                self.end(local, life.clone());
            }
        }
    }

    pub fn make_again(&mut self, local: &Local, address: u16, words: u16) {
        self.end(local, Life::OutOfScope);
        self.begin(local, address, words);
    }

    fn begin(&mut self, local: &Local, address: u16, words: u16) {
        let object = Object::new(Kind::Declared(local.declaration), address, words);
        *self.register(local.register) = self.make(object);
    }

    fn end(&mut self, local: &Local, life: Life) {
        if let Some(id) = self.register(local.register).target() {
            self.state.objects[id].life = life;
        }
    }

    /// Gives a pointer to a new object, none of whose words is set.
    pub fn make(&mut self, object: Object) -> Word {
        let state = &mut *self.state;
        let registers = &state.registers[..state.registers_in_use];
        state.objects.sweep_if_due(registers);
        state.objects.make(object)
    }
}
