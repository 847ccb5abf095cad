//! What is known while a function is lowered. The other files add their methods to [`Lowering`].

use super::room::Room;
use super::words::Words;
use crate::compiler::description::Abi;
use crate::compiler::ir::{
    Block, Builder, Operand, Scope, Slot, SlotData, SymbolId, Terminator, TerminatorKind,
};
use crate::compiler::sema::tree::{Body, GlobalId, LabelId, LocalId};
use crate::compiler::sema::types::Signature;
use crate::compiler::source::{Name, Span};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What a function needs from the rest of the program. Each `GlobalId` is one of its own file's.
pub trait Linker {
    fn symbol(&mut self, global: GlobalId) -> SymbolId;
    /// The library's own definition of a name, even if the program has another.
    fn library_symbol(&mut self, name: &str) -> SymbolId;
    /// Read-only data.
    fn constant(&mut self, words: Vec<u16>, name: &str, span: Span) -> SymbolId;
    /// Notes that assembly uses the symbol.
    fn export(&mut self, symbol: SymbolId);
    /// The global's name, if the program leaves it to the library.
    fn library_name(&self, global: GlobalId) -> Option<Name>;
    fn never_returns(&self, global: GlobalId) -> bool;
    /// Whether any of the program's files has a variable-length array or calls `alloca`.
    fn has_dynamic_objects(&self) -> bool;
    /// Whether two structs of this size may share some of their words but not all.
    fn structs_may_overlap(&self, words: u32) -> bool;
    /// The signature that a function was defined with, which may say more than a declaration.
    fn defined_signature(&self, function: SymbolId) -> Option<Rc<Signature>>;
    fn marking(&self, function: &str) -> Marking;
}

/// Which of `marks.rs`'s marks a function gets.
#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    None,
    /// Only those about when objects exist. The library's arithmetic and casts are taken on trust.
    Lifetimes,
    All,
}

/// A function's scopes.
#[derive(Default)]
pub struct Scopes {
    /// The one that each is inside. The first is inside itself.
    pub outer: PrimaryMap<Scope, Scope>,
    pub of: SecondaryMap<Slot, Scope>,
    /// The text of each loop, for a debugger.
    pub loops: Vec<Span>,
}

pub struct Lowering<'a> {
    pub linker: &'a mut dyn Linker,
    pub abi: Abi,
    pub ir: Builder<'a>,
    pub body: &'a Body,
    pub slots: PrimaryMap<LocalId, Slot>,
    pub room: Room,
    pub labels: FxHashMap<LabelId, Block>,
    /// The compound assignments that are under way.
    pub updates: Vec<Update>,
    /// Where the caller wants a result that is too big for words.
    pub result_address: Option<Operand>,
    pub variadic_arguments: Option<Operand>,
    /// Where this function's own variadic calls put their arguments.
    pub outgoing: Option<Slot>,
    /// One for each variable-length array that is in scope, the innermost last.
    pub array_checkpoints: Vec<Checkpoint>,
    pub alloca_checkpoint: Option<Checkpoint>,
    pub marking: Marking,
    pub scopes: Scopes,
    pub scope: Scope,
}

/// What the head of one of `dynamic.rs`'s lists was, kept in a slot.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub list: Operand,
    pub slot: Slot,
}

/// The two sides of a compound assignment's operation.
pub struct Update {
    pub previous: Words,
    pub operand: Words,
}

impl Lowering<'_> {
    /// Returns these words, with zeros for any that are missing.
    pub fn leave(&mut self, mut words: Words) {
        self.prepare_return();
        words.resize(self.ir.function.result_count, 0.into());
        self.ir.terminate(Terminator::without_edges(
            TerminatorKind::Return,
            &words,
            self.ir.origin,
        ));
        self.ir.block = self.ir.function.new_block();
    }

    /// Memory that lasts until the end of the statement.
    pub fn temporary(&mut self, words: usize) -> Operand {
        let slot = self.ir.function.slots.push(SlotData {
            words: words as u32,
            name: None,
        });
        self.room.take(slot, words as u32);
        Operand::Slot(slot, 0)
    }

    /// Runs `lower` with new instructions pointing at `span`.
    pub fn at<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.ir.origin, span.into());
        let result = lower(self);
        self.ir.origin = outer;
        result
    }
}
