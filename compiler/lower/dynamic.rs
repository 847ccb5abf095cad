//! Variable-length arrays and `alloca`, whose sizes are known only when the program runs.
//!
//! Frames are static on these machines, so such an object gets its room from the library, which
//! keeps a list of them, the newest first (`runtime/stdlib/dynamic.rc`). A mark is the head of that
//! list at some moment, and every way out of a scope gives back all that is newer than its mark.
//!
//! ```text
//! source              IR
//! {                   %mark = load @__newest_array
//!     int a[n];       %a = call @__take_room(@__newest_array, %n)
//!     ...             ...
//! }                   call @__give_back_room(@__newest_array, %mark)
//! ```
//!
//! `alloca` has a list of its own, since its objects last until their function returns.

use super::lowering::{Lowering, Mark};
use crate::compiler::ir::{Op, Operand, SlotData};
use crate::compiler::sema::tree::{LabelId, VariableArray};

const ARRAYS: &str = "__newest_array";
const ALLOCAS: &str = "__newest_alloca";

impl Lowering<'_> {
    pub fn variable_array(&mut self, array: &VariableArray) {
        self.ir.origin = self.body.locals[array.pointer].span.into();
        let mut words = self.value(&array.factors[0])[0];
        for factor in &array.factors[1..] {
            let factor = self.value(factor);
            words = self.call_library("__size_product", &[&[words], &factor], 1)[0];
        }
        let mark = self.mark(ARRAYS);
        self.array_marks.push(mark);
        let address = self.call_library("__take_room", &[&[mark.list], &[words]], 1);
        let pointer = Operand::Slot(self.slots[array.pointer], 0);
        self.ir
            .effect(Op::Store { volatile: false }, &[pointer, address[0]]);
        if array.is_cleared {
            self.call_library("memset", &[&address, &[0.into()], &[words]], 1);
        }
    }

    /// Gives back all but the first `kept` of the arrays that are in scope.
    pub fn give_back_arrays(&mut self, kept: usize) {
        if let Some(&mark) = self.array_marks.get(kept) {
            self.give_back(mark);
        }
    }

    pub fn prepare_jump(&mut self, to: LabelId) {
        self.give_back_arrays(self.body.arrays_at[to]);
    }

    pub fn prepare_for_alloca(&mut self) {
        if self
            .body
            .alloca
            .is_some_and(|id| self.linker.library_name(id).is_some())
        {
            self.alloca_mark = Some(self.mark(ALLOCAS));
        }
    }

    pub fn prepare_return(&mut self) {
        self.give_back_arrays(0);
        if let Some(mark) = self.alloca_mark {
            self.give_back(mark);
        }
    }

    /// `longjmp` leaves scopes unseen, so `setjmp` gives back their objects when it returns again.
    pub fn marks_for_setjmp(&mut self) -> Vec<Mark> {
        match self.linker.has_dynamic_objects() {
            true => vec![self.mark(ARRAYS), self.mark(ALLOCAS)],
            false => Vec::new(),
        }
    }

    fn mark(&mut self, list: &str) -> Mark {
        let list = Operand::Symbol(self.linker.library_symbol(list), 0);
        let slot = self.ir.function.slots.push(SlotData {
            words: 1,
            name: Some("mark".into()),
        });
        let newest = self.ir.compute(Op::Load { volatile: false }, &[list]);
        let store = Op::Store { volatile: false };
        self.ir.effect(store, &[Operand::Slot(slot, 0), newest]);
        Mark { list, slot }
    }

    pub fn give_back(&mut self, Mark { list, slot }: Mark) {
        let newest = self
            .ir
            .compute(Op::Load { volatile: false }, &[Operand::Slot(slot, 0)]);
        self.call_library("__give_back_room", &[&[list], &[newest]], 0);
    }
}
