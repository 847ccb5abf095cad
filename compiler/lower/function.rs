//! Lowers one function: its frame, its parameters and its end.

use super::lowering::{Linker, Lowering, Marking, Scopes};
use super::places::Place;
use super::room::{Room, Sharing};
use super::words::{Words, is_in_memory, result_words, size, word_order};
use crate::compiler::description::Abi;
use crate::compiler::ir::{Builder, Function, Inlining, Operand, Scope, Slot, SlotData, SymbolId};
use crate::compiler::sema::tree::{self, Body, Global, LocalId};
use crate::compiler::sema::types::Signature;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

/// Where a function's locals are.
pub struct Locals {
    /// The slot that holds each, and where in it.
    pub slots: PrimaryMap<LocalId, (Slot, u16)>,
    pub scopes: Scopes,
    /// Marked code still needs this applied, since the sanitiser tells objects apart by their slots.
    pub sharing: Sharing,
}

pub fn lower(
    symbol: SymbolId,
    global: &Global,
    body: &Body,
    abi: Abi,
    linker: &mut dyn Linker,
) -> (Function, Locals) {
    let signature = global
        .ty
        .signature()
        .expect("a global with a body is a function");
    // Even `void main` gives an exit status.
    let is_main = &*global.name == "main";
    let mut function = Function::new(symbol, result_words(&signature.result).max(is_main.into()));
    function.inlining = match global.attributes.inlining {
        tree::Inlining::Allowed => Inlining::Allowed,
        tree::Inlining::Never => Inlining::Never,
        tree::Inlining::Always => Inlining::Always,
    };
    let mut slots = PrimaryMap::new();
    for local in body.locals.values() {
        slots.push(function.slots.push(SlotData {
            words: local.ty.size().unwrap_or(0),
            name: local.name.clone(),
        }));
    }

    let entry = function.entry();
    let mut scopes = Scopes::default();
    let scope = scopes.outer.push(Scope::default());
    let marking = linker.marking(&global.name);
    let mut lowering = Lowering {
        marking,
        scopes,
        scope,
        linker,
        abi,
        ir: Builder::new(&mut function, entry, global.span.into()),
        body,
        slots,
        room: Room::default(),
        labels: FxHashMap::default(),
        updates: Vec::new(),
        result_address: None,
        variadic_arguments: None,
        outgoing: None,
        array_checkpoints: Vec::new(),
        alloca_checkpoint: None,
    };
    lowering.receive_parameters(signature);
    lowering.prepare_for_alloca();
    lowering.statement(&body.code);
    lowering.ir.origin = body.span.into();
    let result = match is_main {
        true => Words::new(),
        false => lowering.missing_result(),
    };
    lowering.leave(result);
    let Lowering {
        room,
        slots,
        scopes,
        ..
    } = lowering;
    function.sort_blocks();
    let sharing = room.share(&function);
    if marking == Marking::None {
        sharing.apply(&mut function);
    }
    let slots = slots
        .values()
        .map(|&slot| sharing.moves[slot].unwrap_or((slot, 0)))
        .collect();
    (
        function,
        Locals {
            slots,
            scopes,
            sharing,
        },
    )
}

/// How many words each argument is passed as. The hidden ones come last.
fn parameter_words(body: &Body, signature: &Signature) -> Vec<usize> {
    let types = body.parameters.iter().map(|&id| &body.locals[id].ty);
    let mut counts: Vec<usize> = types
        .map(|ty| if is_in_memory(ty) { 1 } else { size(ty) })
        .collect();
    counts.extend(signature.is_variadic.then_some(1));
    counts.extend(is_in_memory(&signature.result).then_some(1));
    counts
}

/// For each word of each argument, which of the IR function's parameters it is.
pub fn parameter_positions(body: &Body, signature: &Signature, abi: Abi) -> Vec<Vec<usize>> {
    let mut numbers = (0..).map(Operand::Const);
    let groups: Vec<Words> = parameter_words(body, signature)
        .into_iter()
        .map(|count| numbers.by_ref().take(count).collect())
        .collect();
    let order = word_order(&groups, abi);
    let position = |word: &Operand| order.iter().position(|it| it == word);
    let positions = |group: &Words| group.iter().filter_map(position).collect();
    groups.iter().map(positions).collect()
}

impl Lowering<'_> {
    fn receive_parameters(&mut self, signature: &Signature) {
        let body = self.body;
        let names = body
            .parameters
            .iter()
            .map(|&id| body.locals[id].name.clone());
        let groups = parameter_words(body, signature)
            .into_iter()
            .zip(names.chain(std::iter::repeat(None)));
        let function = &mut self.ir.function;
        let mut groups: Vec<Words> = groups
            .map(|(words, name)| {
                (0..words)
                    .map(|_| function.names.push(name.clone()).into())
                    .collect()
            })
            .collect();
        let entry = function.entry();
        function[entry].params = word_order(&groups, self.abi)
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
            self.protect(id, true);
        }
    }
}
