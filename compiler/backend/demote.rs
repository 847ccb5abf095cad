//! Takes out of SSA form the values that the register allocator must not see, by keeping each in a slot of its own.
//!
//! ```text
//! before                          after
//! %x = input                      %x = input
//! call @__setjmp(@buffer)         store $0, %x
//! output %x                       call @__setjmp(@buffer)
//!                                 %1 = load $0
//!                                 output %1
//! ```
//!
//! There are three kinds. A value that is live across `setjmp` is needed again after a `longjmp`, by which time the
//! allocator would have given its place to another. A huge function may have more long-lived values than can be followed
//! in time. And values that outlive very many recursive calls are better kept in the frame than pushed round each call.
//! None of this costs much, as any operand may be in memory.

use crate::compiler::ir::lifetimes::{self, Lifetimes};
use crate::compiler::ir::{
    Block, CallGraph, Callee, Cfg, Function, Inst, Module, Op, Operand, SETJMP, Slot, SlotData, Value,
};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;
use std::borrow::Cow;

/// With more calls than this in a recursive function, the pushes could grow as the calls times the values.
const MOST_CALLS_WITH_PUSHES: usize = 48;

pub fn run<'a>(function: &'a Function, module: &Module, calls: &CallGraph) -> Cow<'a, Function> {
    let reenters =
        |inst: &Inst| Callee::of(inst, module).is_some_and(|callee| calls.may_reenter(function.symbol, callee));
    let has_many_calls = function.insts().filter(|inst| reenters(inst)).count() > MOST_CALLS_WITH_PUSHES;
    if !function.is_frozen && !has_many_calls && lifetimes::all_affordable(function, function.names.len()) {
        return Cow::Borrowed(function);
    }
    let is_setjmp = |inst: &Inst| inst.callee().is_some_and(|callee| &*module.symbols[callee].name == SETJMP);
    let chosen = choose(function, |inst| is_setjmp(inst) || (has_many_calls && reenters(inst)));
    if chosen.is_empty() {
        return Cow::Borrowed(function);
    }
    let mut function = function.clone();
    let mut slots: SecondaryMap<Value, Option<Slot>> = SecondaryMap::new();
    for value in chosen {
        slots[value] = Some(function.slots.push(SlotData { words: 1, name: function.names[value].clone() }));
    }
    for block in function.blocks.keys() {
        rewrite(&mut function, block, &slots);
    }
    Cow::Owned(function)
}

/// A stretch of a block, by how many barriers come before it there.
#[derive(Clone, Copy, PartialEq)]
struct Stretch {
    block: Block,
    barriers: usize,
}

/// The values that are live across a barrier, or that live too long.
fn choose(function: &Function, is_barrier: impl Fn(&Inst) -> bool) -> Vec<Value> {
    let mut defined_in = SecondaryMap::with_default(Stretch { block: function.entry(), barriers: 0 });
    let mut barriers: SecondaryMap<Block, usize> = SecondaryMap::new();
    let mut readers: SecondaryMap<Value, Vec<Block>> = SecondaryMap::new();
    let mut is_chosen: SecondaryMap<Value, bool> = SecondaryMap::new();
    // Each definition comes before its uses, so one walk finds what crosses a barrier on the way to a use in its block.
    for (block, data) in &function.blocks {
        let mut here = Stretch { block, barriers: 0 };
        let mut read = |operand: Operand, here: Stretch, defined_in: &SecondaryMap<Value, Stretch>| {
            let Some(value) = operand.value().filter(|&value| defined_in[value] != here) else { return };
            is_chosen[value] |= here.barriers > 0;
            readers[value].push(block);
        };
        data.params.iter().for_each(|&param| defined_in[param] = here);
        for inst in &data.insts {
            inst.args.iter().for_each(|&arg| read(arg, here, &defined_in));
            here.barriers += usize::from(is_barrier(inst));
            inst.results.iter().for_each(|&result| defined_in[result] = here);
        }
        data.exit.operands().for_each(|operand| read(operand, here, &defined_in));
        barriers[block] = here.barriers;
    }

    // The rest can cross one only in a block that they are live out of.
    let cfg = Cfg::new(function);
    let mut lifetimes = Lifetimes::new(function, &cfg);
    let mut chosen = Vec::new();
    for (value, readers) in readers.iter_mut().filter(|(_, readers)| !readers.is_empty()) {
        let (definition, mut crosses) = (defined_in[value], is_chosen[value]);
        let is_affordable = !crosses
            && lifetimes.can_afford(std::mem::take(readers), |block| {
                let is_defined_here = block == definition.block;
                crosses |= barriers[block] > if is_defined_here { definition.barriers } else { 0 };
                is_defined_here
            });
        if crosses || !is_affordable {
            chosen.push(value);
        }
    }
    chosen
}

fn rewrite(function: &mut Function, block: Block, slots: &SecondaryMap<Value, Option<Slot>>) {
    let mut data = std::mem::take(&mut function[block]);
    let mut rewriter = Rewriter { function, slots, insts: Vec::new() };
    rewriter.store(&data.params, data.insts.first().map_or(data.exit.origin, |first| first.origin));
    for mut inst in std::mem::take(&mut data.insts) {
        rewriter.load(&mut inst.args, inst.origin);
        let (results, origin) = (inst.results.clone(), inst.origin);
        rewriter.insts.push(inst);
        rewriter.store(&results, origin);
    }
    let origin = data.exit.origin;
    rewriter.load(data.exit.operands_mut(), origin);
    data.insts = rewriter.insts;
    function[block] = data;
}

struct Rewriter<'a> {
    function: &'a mut Function,
    slots: &'a SecondaryMap<Value, Option<Slot>>,
    insts: Vec<Inst>,
}

impl Rewriter<'_> {
    fn store(&mut self, values: &[Value], origin: Origin) {
        for &value in values {
            if let Some(slot) = self.slots[value] {
                let args = [Operand::Slot(slot, 0), value.into()];
                self.insts.push(Inst::new(Op::Store { volatile: false }, &args, &[], origin));
            }
        }
    }

    fn load<'b>(&mut self, operands: impl IntoIterator<Item = &'b mut Operand>, origin: Origin) {
        for operand in operands {
            if let Some(slot) = operand.value().and_then(|value| self.slots[value]) {
                let loaded = self.function.new_value();
                self.insts.push(Inst::new(Op::Load { volatile: false }, &[Operand::Slot(slot, 0)], &[loaded], origin));
                *operand = loaded.into();
            }
        }
    }
}
