//! Lowers one function: its frame, its parameters and its end.

use super::Words;
use super::calls::{is_in_memory, result_words, word_order};
use super::places::Place;
use super::program::{Declared, Program};
use super::room::Room;
use crate::compiler::ir::{
    Block, Builder, Exit, ExitKind, Function, Inlining, Operand, Slot, SlotData, SymbolId,
};
use crate::compiler::sema::tree::{self, Body, LabelId, LocalId};
use crate::compiler::sema::types::{Signature, Type};
use crate::compiler::source::Span;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

pub struct Lowering<'a, 'b, 'c> {
    pub program: &'a mut Program<'b, 'c>,
    pub unit: usize,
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
}

/// The two sides of a compound assignment's operation.
pub struct Update {
    pub previous: Words,
    pub operand: Words,
}

pub fn lower(program: &mut Program, symbol: SymbolId, declared: Declared, body: &Body) -> Function {
    let global = program.result.global(declared);
    let signature = global
        .ty
        .signature()
        .expect("a global with a body is a function")
        .clone();
    let (span, is_main) = (global.span, &*global.name == "main");
    // Even `void main` gives an exit status.
    let mut function = Function::new(symbol, result_words(&signature.result).max(is_main.into()));
    function.inlining = match global.inlining {
        tree::Inlining::Allowed => Inlining::Allowed,
        tree::Inlining::Never => Inlining::Never,
        tree::Inlining::Always => Inlining::Always,
    };
    let slot_for = |local: &tree::Local| SlotData {
        words: local.ty.size().unwrap_or(0),
        name: local.name.clone(),
    };
    let slots: PrimaryMap<_, _> = body
        .locals
        .values()
        .map(|local| function.slots.push(slot_for(local)))
        .collect();

    let entry = function.entry();
    let ir = Builder::new(&mut function, entry, span.into());
    let (room, labels, updates, result_address, variadic_arguments, outgoing) = Default::default();
    let mut lowering = Lowering {
        program,
        unit: declared.unit,
        ir,
        body,
        slots,
        room,
        labels,
        updates,
        result_address,
        variadic_arguments,
        outgoing,
    };
    lowering.receive_parameters(&signature);
    lowering.statement(&body.code);
    lowering.ir.origin = body.span.into();
    lowering.leave(Words::new());
    let Lowering { room, slots, .. } = lowering;
    function.sort_blocks();
    let moves = room.share(&mut function);
    for (local, &slot) in &slots {
        program
            .result
            .local_slots
            .insert((symbol, local), moves[slot].unwrap_or((slot, 0)));
    }
    function
}

impl Lowering<'_, '_, '_> {
    fn receive_parameters(&mut self, signature: &Signature) {
        let locals = self.body.parameters.iter().map(|&id| &self.body.locals[id]);
        let mut groups: Vec<_> = locals
            .map(|local| {
                (
                    if is_in_memory(&local.ty) {
                        1
                    } else {
                        size(&local.ty)
                    },
                    local.name.clone(),
                )
            })
            .collect();
        groups.extend(signature.is_variadic.then_some((1, None)));
        groups.extend(is_in_memory(&signature.result).then_some((1, None)));
        let function = &mut self.ir.function;
        let mut groups: Vec<Words> = groups
            .into_iter()
            .map(|(words, name)| {
                (0..words)
                    .map(|_| function.names.push(name.clone()).into())
                    .collect()
            })
            .collect();
        let entry = function.entry();
        function[entry].params = word_order(&groups)
            .into_iter()
            .filter_map(Operand::value)
            .collect();

        self.result_address = groups
            .pop_if(|_| is_in_memory(&signature.result))
            .map(|words| words[0]);
        self.variadic_arguments = groups
            .pop_if(|_| signature.is_variadic)
            .map(|words| words[0]);
        for (&id, words) in self.body.parameters.iter().zip(groups) {
            let place = Place::new(Operand::Slot(self.slots[id], 0), &self.body.locals[id].ty);
            self.store(&place, &words);
        }
    }

    /// Returns these words, with zeros for any that are missing.
    pub fn leave(&mut self, mut words: Words) {
        words.resize(self.ir.function.result_count, 0.into());
        self.ir
            .exit(Exit::leave(ExitKind::Return, &words, self.ir.origin));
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

/// The size in words; 0 for `void`.
pub fn size(ty: &Type) -> usize {
    ty.size().unwrap_or(0) as usize
}
