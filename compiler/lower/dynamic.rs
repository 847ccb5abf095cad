//! Variable-length arrays and `alloca`, whose sizes are known only when the program runs.
//!
//! Frames are static on these machines, so such an object gets its room from the library, which
//! keeps a list of them, the newest first (`runtime/stdlib/dynamic.rc`). A checkpoint is the head of
//! that list at some moment, and every way out of a scope gives back all that is newer than its own.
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

use super::lowering::{Checkpoint, Lowering};
use crate::compiler::ir::{Mark, Op, Operand, SlotData};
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
        let checkpoint = self.checkpoint(ARRAYS);
        self.array_checkpoints.push(checkpoint);
        let address = self.call_library("__take_room", &[&[checkpoint.list], &[words]], 1);
        let slot = self.slots[array.pointer];
        let (pointer, address) = (Operand::Slot(slot, 0), address[0]);
        self.scopes.of[slot] = self.scope;
        self.mark(Mark::VariableArray, &[pointer, address, words]);
        self.ir
            .effect(Op::Store { volatile: false }, &[pointer, address]);
        if array.is_cleared {
            self.call_library("memset", &[&[address], &[0.into()], &[words]], 1);
        }
    }

    /// Gives back all but the first `kept` of the arrays that are in scope.
    pub fn give_back_arrays(&mut self, kept: usize) {
        if let Some(&checkpoint) = self.array_checkpoints.get(kept) {
            self.give_back(checkpoint);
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
            self.alloca_checkpoint = Some(self.checkpoint(ALLOCAS));
        }
    }

    pub fn prepare_return(&mut self) {
        self.give_back_arrays(0);
        if let Some(checkpoint) = self.alloca_checkpoint {
            self.give_back(checkpoint);
        }
    }

    /// `longjmp` leaves scopes unseen, so `setjmp` gives back their objects when it returns again.
    pub fn checkpoints_for_setjmp(&mut self) -> Vec<Checkpoint> {
        match self.linker.has_dynamic_objects() {
            true => vec![self.checkpoint(ARRAYS), self.checkpoint(ALLOCAS)],
            false => Vec::new(),
        }
    }

    fn checkpoint(&mut self, list: &str) -> Checkpoint {
        let list = Operand::Symbol(self.linker.library_symbol(list), 0);
        let slot = self.ir.function.slots.push(SlotData {
            words: 1,
            name: Some("mark".into()),
        });
        let newest = self.ir.compute(Op::Load { volatile: false }, &[list]);
        let store = Op::Store { volatile: false };
        self.ir.effect(store, &[Operand::Slot(slot, 0), newest]);
        Checkpoint { list, slot }
    }

    pub fn give_back(&mut self, Checkpoint { list, slot }: Checkpoint) {
        let newest = self
            .ir
            .compute(Op::Load { volatile: false }, &[Operand::Slot(slot, 0)]);
        self.call_library("__give_back_room", &[&[list], &[newest]], 0);
    }
}
