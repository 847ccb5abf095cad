//! Finds the variables that are in scope in a frame, and where each is just now.

use super::value::{Place, Value, Viewer, size};
use crate::compiler::sema::types::Type;
use crate::emulator::backtrace::Frame;
use crate::emulator::convention;
use crate::isa::debug_info::{DebugInfo, FileId, Location, Part, Residence, Term, VariableId};
use std::ops::Range;

pub fn is_inside(frame: &Frame, file: Option<FileId>, scope: &Range<usize>) -> bool {
    let place = frame.place.filter(|place| Some(place.file) == file);
    place.is_some_and(|place| scope.contains(&place.bytes.start))
}

/// The locals that are in scope in a frame, in the order of their declarations.
pub fn locals(info: &DebugInfo, frame: &Frame) -> Vec<VariableId> {
    let is_in_scope = |&id: &VariableId| {
        let scope = info[id].scope.as_ref();
        scope.is_some_and(|scope| is_inside(frame, Some(info[id].file), scope))
    };
    let mut locals: Vec<VariableId> = all(info).filter(is_in_scope).collect();
    locals.sort_by_key(|&id| info[id].scope.as_ref().map(|scope| scope.start));
    locals
}

pub fn globals(info: &DebugInfo) -> impl Iterator<Item = VariableId> {
    all(info).filter(|&id| info[id].scope.is_none())
}

fn all(info: &DebugInfo) -> impl Iterator<Item = VariableId> + use<> {
    (0..info.variables.len()).map(VariableId)
}

impl Viewer<'_> {
    pub fn variable(&self, id: VariableId, ty: &Type, frame: &Frame) -> Value {
        let address = match self.info[id].location {
            Location::Address(address) => address,
            Location::Stack(words) => self.on_stack(frame, words),
            Location::OptimisedOut => return self.optimised_variable(id, ty, frame),
        };
        Value::new(ty.clone(), Place::Memory(address))
    }

    /// A static local has a label of its own. Other functions reuse the memory of any other.
    pub fn is_automatic(&self, id: VariableId) -> bool {
        let variable = &self.info[id];
        let has_label = |address: u16| {
            let symbol = self.info.symbol_at(address);
            symbol.is_some_and(|it| it.address == address && !it.name.starts_with("__frames"))
        };
        let is_static = matches!(variable.location, Location::Address(it) if has_label(it));
        variable.scope.is_some() && !is_static
    }

    fn on_stack(&self, frame: &Frame, words: u16) -> u16 {
        convention::after_pushing(self.machine, frame.base, words)
    }

    fn optimised_variable(&self, id: VariableId, ty: &Type, frame: &Frame) -> Value {
        let holds_here = |it: &&Residence| {
            (it.first..=it.last).contains(&frame.address)
                && it.inlining == frame.inlining
                && !(it.is_lost_in_call && frame.callees > 0)
        };
        let mut words = vec![None; size(ty).into()];
        for residence in self.info.details.residences_of(id).filter(holds_here) {
            match (residence.part, self.work_out(&residence.formula, frame)) {
                (Part::Address, Some(pointer)) => {
                    return Value::new(ty.clone(), Place::Memory(self.address_in(ty, pointer)));
                }
                (Part::Word(index), found) if usize::from(index) < words.len() => {
                    words[usize::from(index)] = found;
                }
                _ => {}
            }
        }
        Value::new(ty.clone(), Place::Held(words))
    }

    fn work_out(&self, formula: &[Term], frame: &Frame) -> Option<u16> {
        let mut stack = Vec::new();
        for &term in formula {
            let word = match term {
                Term::Number(number) => number,
                Term::In(holder) => convention::read(self.machine, holder)?,
                Term::OnStack(words) => self.machine.word(self.on_stack(frame, words)),
                Term::StackAddress(words) => self.on_stack(frame, words) / self.machine.span(1),
                Term::Apply(operator) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    operator.evaluate(left, right)
                }
            };
            stack.push(word);
        }
        stack.pop()
    }
}
