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
//! There are two kinds. A value that is live across `setjmp` is needed again after a `longjmp`, by which time the
//! allocator would have given its place to another. And liveness takes time for each block that each value lives
//! through, so past a budget the long-lived values go too. That costs little, as any operand may be in memory.

use crate::compiler::ir::{Block, Cfg, Function, Inst, Module, Op, Operand, SETJMP, Slot, SlotData, Value};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;
use std::borrow::Cow;

/// A value may always live through this many blocks.
const SHORT_LIFE: usize = 32;
/// How many longer-lived values a function may have in each block, on average. Ordinary programs have under ten.
const LONG_LIVES: usize = 48;

pub fn run<'a>(function: &'a Function, module: &Module) -> Cow<'a, Function> {
    if !function.is_frozen && function.blocks.len() <= SHORT_LIFE {
        return Cow::Borrowed(function);
    }
    let chosen = choose(function, module);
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

/// Walks backwards from the uses of each value to its definition, which finds the blocks that it is live in.
fn choose(function: &Function, module: &Module) -> Vec<Value> {
    let (cfg, homes) = (Cfg::new(function), function.homes());
    let is_setjmp = |inst: &Inst| inst.callee().is_some_and(|callee| &*module.symbols[callee].name == SETJMP);
    let mut calls_setjmp: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut users: SecondaryMap<Value, Vec<Block>> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        calls_setjmp[block] = function.is_frozen && data.insts.iter().any(is_setjmp);
        for value in data.operands().filter_map(Operand::value) {
            if homes[value] != block || calls_setjmp[block] {
                users[value].push(block);
            }
        }
    }

    let mut budget = LONG_LIVES * function.blocks.len();
    let mut last_visitor: SecondaryMap<Block, Option<Value>> = SecondaryMap::new();
    let mut chosen = Vec::new();
    for (value, work) in users.iter_mut().filter(|(_, users)| !users.is_empty()) {
        let mut life: usize = 0;
        while let Some(block) = work.pop() {
            if last_visitor[block].replace(value) == Some(value) {
                continue;
            }
            life += 1;
            if calls_setjmp[block] || life > SHORT_LIFE + budget {
                chosen.push(value);
                break;
            }
            if block != homes[value] {
                work.extend(cfg.edges_into(block).map(|edge| edge.from));
            }
        }
        budget = budget.saturating_sub(life.saturating_sub(SHORT_LIFE));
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
