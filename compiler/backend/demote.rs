//! Takes out of SSA form the values that the register allocator must not see, by keeping each in a
//! slot of its own.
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
//! There are three kinds. A value that is live across `setjmp` is needed again after a `longjmp`,
//! by which time the allocator would have given its place to another. A huge function may have more
//! long-lived values than can be followed in time. And values that outlive very many recursive
//! calls are better kept in the frame than pushed round each call. None of this costs much, as any
//! operand may be in memory.

use super::Context;
use crate::compiler::analysis::Callee;
use crate::compiler::analysis::lifetimes::{self, Lifetimes};
use crate::compiler::ir::{Block, Cfg, Function, Inst, Op, Operand, SETJMP, Slot, SlotData, Value};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;

/// With more calls than this in a recursive function, the pushes could grow as the calls times the
/// values.
const MOST_CALLS_WITH_PUSHES: usize = 48;

/// `None` if no value has to go, which is nearly always.
pub fn run(function: &Function, context: &Context) -> Option<Function> {
    let chosen = values_to_demote(function, context);
    if chosen.is_empty() {
        return None;
    }
    let mut function = function.clone();
    let mut slots: SecondaryMap<Value, Option<Slot>> = SecondaryMap::new();
    for value in chosen {
        let name = function.names[value].clone();
        slots[value] = Some(function.slots.push(SlotData { words: 1, name }));
    }
    for block in function.blocks.keys() {
        rewrite(&mut function, block, &slots);
    }
    Some(function)
}

fn values_to_demote(function: &Function, context: &Context) -> Vec<Value> {
    let (module, calls) = (context.module, &context.frames.calls);
    let reenters = |inst: &Inst| {
        Callee::of(inst, module).is_some_and(|callee| calls.may_reenter(function.symbol, callee))
    };
    let has_many_calls =
        function.insts().filter(|inst| reenters(inst)).count() > MOST_CALLS_WITH_PUSHES;
    if !function.is_frozen
        && !has_many_calls
        && lifetimes::all_affordable(function, function.names.len())
    {
        return Vec::new();
    }
    // A *barrier* is a call that no value may be live across.
    let is_setjmp = |inst: &Inst| {
        inst.callee()
            .is_some_and(|callee| &*module.symbols[callee].name == SETJMP)
    };
    choose(function, |inst| {
        is_setjmp(inst) || (has_many_calls && reenters(inst))
    })
}

/// A stretch of a block, by how many barriers come before it there.
#[derive(Clone, Copy, PartialEq)]
struct Stretch {
    block: Block,
    barriers: usize,
}

/// Where each value is defined and read, among the barriers.
struct Survey {
    defined_in: SecondaryMap<Value, Stretch>,
    /// The blocks that read each value outside the stretch that defines it.
    readers: SecondaryMap<Value, Vec<Block>>,
    /// Whether one of those reads comes after a barrier in its own block.
    is_read_past_barrier: SecondaryMap<Value, bool>,
    barriers: SecondaryMap<Block, usize>,
}

impl Survey {
    /// Each definition comes before its uses, so one walk will do.
    fn of(function: &Function, is_barrier: impl Fn(&Inst) -> bool) -> Self {
        let mut survey = Self {
            defined_in: SecondaryMap::with_default(Stretch {
                block: function.entry(),
                barriers: 0,
            }),
            readers: SecondaryMap::new(),
            is_read_past_barrier: SecondaryMap::new(),
            barriers: SecondaryMap::new(),
        };
        for (block, data) in &function.blocks {
            let mut here = Stretch { block, barriers: 0 };
            survey.define(&data.params, here);
            for inst in &data.insts {
                survey.read(inst.args.iter().copied(), here);
                if is_barrier(inst) {
                    here.barriers += 1;
                }
                survey.define(&inst.results, here);
            }
            survey.read(data.terminator.operands(), here);
            survey.barriers[block] = here.barriers;
        }
        survey
    }

    fn define(&mut self, values: &[Value], here: Stretch) {
        for &value in values {
            self.defined_in[value] = here;
        }
    }

    fn read(&mut self, operands: impl Iterator<Item = Operand>, here: Stretch) {
        for value in operands.filter_map(Operand::value) {
            if self.defined_in[value] != here {
                self.is_read_past_barrier[value] |= here.barriers > 0;
                self.readers[value].push(here.block);
            }
        }
    }

    /// Whether a value that is live out of a block has passed a barrier in it.
    fn crosses_in(&self, value: Value, block: Block) -> bool {
        let definition = self.defined_in[value];
        let barriers_before_it = if block == definition.block {
            definition.barriers
        } else {
            0
        };
        self.barriers[block] > barriers_before_it
    }
}

/// The values that are live across a barrier, or that live too long.
fn choose(function: &Function, is_barrier: impl Fn(&Inst) -> bool) -> Vec<Value> {
    let survey = Survey::of(function, is_barrier);
    let cfg = Cfg::new(function);
    let mut lifetimes = Lifetimes::new(function, &cfg);
    let mut chosen = Vec::new();
    for (value, readers) in survey.readers.iter() {
        if readers.is_empty() {
            continue;
        }
        if survey.is_read_past_barrier[value] {
            chosen.push(value);
            continue;
        }
        // The walk that measures its life meets each block that it is live out of.
        let mut crosses = false;
        let is_affordable = lifetimes.can_afford(readers.clone(), |block| {
            crosses |= survey.crosses_in(value, block);
            block == survey.defined_in[value].block
        });
        if crosses || !is_affordable {
            chosen.push(value);
        }
    }
    chosen
}

fn rewrite(function: &mut Function, block: Block, slots: &SecondaryMap<Value, Option<Slot>>) {
    let mut data = std::mem::take(&mut function[block]);
    let mut rewriter = Rewriter {
        function,
        slots,
        insts: Vec::new(),
    };
    rewriter.store(
        &data.params,
        data.insts
            .first()
            .map_or(data.terminator.origin, |first| first.origin),
    );
    for mut inst in std::mem::take(&mut data.insts) {
        rewriter.load(&mut inst.args, inst.origin);
        let (results, origin) = (inst.results.clone(), inst.origin);
        rewriter.insts.push(inst);
        rewriter.store(&results, origin);
    }
    let origin = data.terminator.origin;
    rewriter.load(data.terminator.operands_mut(), origin);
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
                self.insts
                    .push(Inst::new(Op::Store { volatile: false }, &args, &[], origin));
            }
        }
    }

    fn load<'b>(&mut self, operands: impl IntoIterator<Item = &'b mut Operand>, origin: Origin) {
        for operand in operands {
            if let Some(slot) = operand.value().and_then(|value| self.slots[value]) {
                let loaded = self.function.new_value();
                self.insts.push(Inst::new(
                    Op::Load { volatile: false },
                    &[Operand::Slot(slot, 0)],
                    &[loaded],
                    origin,
                ));
                *operand = loaded.into();
            }
        }
    }
}
