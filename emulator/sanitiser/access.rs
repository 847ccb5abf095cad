//! Checks a load or a store, and moves a pointer's bounds.

use super::mistake::{Access, Checked, Decision, Mistake, fail, require_set};
use super::state::Run;
use super::word::{ObjectId, Word};

impl Run<'_> {
    /// What is known of the word that `pointer` names. `None` if that is in no object.
    #[inline(always)]
    pub fn word_at(&mut self, pointer: Word, access: Access) -> Checked<Option<&mut Word>> {
        let address = require_set(pointer, Decision::Address)?;
        let pointer = match pointer.object {
            ObjectId::NULL => return fail(Mistake::Null(access, address)),
            ObjectId::NONE if address == 0 => return fail(Mistake::Null(access, 0)),
            ObjectId::NONE => match self.look_up(address) {
                Some(pointer) => pointer,
                None => return Ok(None),
            },
            _ => pointer,
        };
        let object = &self.state.objects[pointer.object];
        if !object.is_live() {
            fail(Mistake::Ended(access, pointer))
        } else if !(pointer.start..pointer.end).contains(&address) {
            fail(Mistake::OutOfBounds(access, pointer))
        } else if access == Access::Write && object.is_read_only {
            fail(Mistake::ReadOnly(pointer))
        } else {
            Ok(Some(&mut self.state.objects.memory[usize::from(address)]))
        }
    }

    /// A pointer that was made of a number may reach anything, so all that there is to go by is
    /// what lies at its address.
    pub fn look_up(&self, address: u16) -> Option<Word> {
        let objects = &self.state.objects;
        let id = objects.owners[usize::from(address)];
        // A dead frame's words may be anyone's by now, but a freed block's are still the heap's.
        let is_surely_freed = objects[id].is_on_heap() && !self.state.has_run_foreign_code;
        (objects[id].is_live() || is_surely_freed).then(|| Word {
            value: address,
            ..objects.pointer_to(id)
        })
    }

    /// An integer keeps the object that it came from, unless it has left that. One just past the
    /// end may well be meant for the neighbour.
    pub fn as_pointer(&self, integer: Word) -> Word {
        let whole = self.widened(integer);
        let is_inside = whole.object.exists() && (whole.start..whole.end).contains(&whole.value);
        match is_inside || !integer.is_set() {
            true => whole,
            false => Word::number(integer.value),
        }
    }

    pub fn widened(&self, pointer: Word) -> Word {
        match pointer.target() {
            Some(id) => Word {
                value: pointer.value,
                ..self.state.objects.pointer_to(id)
            },
            None => pointer,
        }
    }

    /// Bounds only shrink, so a row that is outside its array has none at all.
    pub fn narrowed(pointer: Word, words: Word) -> Word {
        if pointer.target().is_none() || !words.is_set() {
            return pointer;
        }
        Word {
            start: pointer.start.max(pointer.value),
            end: pointer.end.min(pointer.value.saturating_add(words.value)),
            ..pointer
        }
    }
}
