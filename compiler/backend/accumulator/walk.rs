//! Goes through one block, marks the operands that are in ACU, and adds the stores that are needed.

use super::estimate;
use super::plan::Plan;
use super::state::{Acu, load, store};
use crate::compiler::backend::mir::{Arg, Inst, Location, Op, Opcode};
use crate::compiler::ir::{Block, Terminator, Value};

/// A value that can go either to ACU or to its own location goes to ACU if it is more likely than
/// not to be finished with there. Then it needs no location; otherwise the detour costs a store.
const EVEN_CHANCE: f32 = 0.5;

/// Adds the block's new code to `output`, and gives what ACU holds after its terminator.
pub fn block<O: Opcode>(plan: &mut Plan<O>, block: Block, output: &mut Vec<Inst<O>>) -> Acu {
    let data = &plan.function.blocks[block];
    let mut walk = Walk {
        acu: plan.at_start[block].unwrap_or(Acu::Empty),
        plan,
        block,
        output,
    };
    for (index, inst) in data.body().iter().enumerate() {
        walk.instruction(inst.clone(), index);
    }
    walk.terminator(data.terminator().clone());

    // A successor that is not a join has nobody else to suit, so it starts where this block ends.
    let acu = walk.acu;
    for edge in &data.edges {
        if !plan.is_join(edge.to) {
            let is_needed = acu
                .variable()
                .is_some_and(|variable| plan.is_live_in(edge.to, variable));
            plan.at_start[edge.to] = Some(if is_needed { acu } else { Acu::Empty });
        }
    }
    acu
}

struct Walk<'a, 'b, O> {
    plan: &'a mut Plan<'b, O>,
    block: Block,
    acu: Acu,
    output: &'a mut Vec<Inst<O>>,
}

impl<O: Opcode> Walk<'_, '_, O> {
    fn instruction(&mut self, mut inst: Inst<O>, index: usize) {
        self.read_from_acu(&mut inst);
        let target_for_acu = self.target_for_acu(&inst, index);
        if inst.clobbers_scratch() || target_for_acu.is_some() {
            // Storing as late as possible means that a value which dies first is never stored at
            // all. A store leaves ACU as it is, so the instruction can still read from there.
            self.store_if_dirty(&inst);
            self.acu = Acu::Empty;
        }
        if let Some(position) = target_for_acu
            && let Arg::Var(result) = &mut inst.targets[position]
        {
            result.at = Some(Location::Scratch);
            if !result.is_dead {
                self.acu = Acu::Dirty(result.variable);
            }
        }
        self.output.push(inst);
    }

    fn terminator(&mut self, mut inst: Inst<O>) {
        self.read_from_acu(&mut inst);
        // JEQ can only compare with ACU.
        if let Some(test) = O::SCRATCH_TEST
            && inst.compares_with_scratch()
            && !inst.sources.iter().any(Arg::is_in_scratch)
        {
            self.plan.at_end[self.block] = Some(Acu::Empty);
            self.store_if_dirty(&inst);
            self.bring_comparison_to_acu(&mut inst, test.subtract);
        } else {
            self.plan.at_end[self.block] = Some(self.acu);
            if let Acu::Dirty(variable) = self.acu
                && estimate::should_store_before_branch(self.plan, self.block, variable)
            {
                self.store_if_dirty(&inst);
            }
        }
        self.output.push(inst);
    }

    /// Points the instruction's reads of the held variable at ACU. If they are its last (a *kill*),
    /// ACU is free again.
    fn read_from_acu(&mut self, inst: &mut Inst<O>) {
        let Some(variable) = self.acu.variable() else {
            return;
        };
        for var in inst.reads_mut() {
            if var.variable == variable {
                var.at = Some(Location::Scratch);
            }
        }
        if inst.kills(variable) {
            self.acu = Acu::Empty;
        }
    }

    fn store_if_dirty(&mut self, next: &Inst<O>) {
        if let Acu::Dirty(variable) = self.acu {
            self.output.push(store(variable, next.origin));
            self.acu = Acu::Clean(variable);
        }
    }

    /// Which of the targets of instruction number `index` goes to ACU, if any does.
    fn target_for_acu(&self, inst: &Inst<O>, index: usize) -> Option<usize> {
        let should_go = |target: &Arg| {
            target.direct().is_some_and(|var| {
                !var.is_dead && self.is_likely_to_die_in_acu(var.variable, index)
            })
        };
        let first = inst.targets.first()?;
        if inst.delivers_in_scratch() {
            // A computation or a call has no choice.
            Some(0)
        } else if inst.op == Op::Enter && self.plan.is_private {
            // `enter` writes the parameters. Of several, the last is taken, as its argument is
            // usually computed last.
            inst.targets.iter().rposition(should_go)
        } else if inst.is_move() {
            // A move can go anywhere, but is not worth forcing a store for. If its source was in
            // ACU and has just been killed, which left ACU empty, then a target in ACU makes it no
            // instruction at all.
            let would_force_store = match self.acu {
                Acu::Dirty(held) => !self.will_be_stored(held, index),
                _ => false,
            };
            let only_renames = self.acu == Acu::Empty
                && inst.sources[0].is_in_scratch()
                && first.direct().is_some();
            (only_renames
                || (!would_force_store
                    && should_go(first)
                    && !self.is_wanted_elsewhere(first, index)))
            .then_some(0)
        } else {
            None
        }
    }

    /// Whether the next to read the target of instruction number `index` is a call that takes it in
    /// some other place than ACU.
    fn is_wanted_elsewhere(&self, target: &Arg, index: usize) -> bool {
        let function = self.plan.function;
        let is_it =
            |arg: &Arg| arg.var().map(|var| var.variable) == target.var().map(|var| var.variable);
        let mut later = function.blocks[self.block].insts[index + 1..].iter();
        let reader = later.find(|inst| inst.clobbers_scratch() || inst.args().any(is_it));
        let Some(call) = reader.filter(|inst| inst.callee().is_some()) else {
            return false;
        };
        let expected = self.plan.frames.expected_locations(call, function.symbol);
        let mut arguments = call.sources.iter().zip(expected.sources);
        !arguments.any(|(arg, location)| is_it(arg) && location == Some(Location::Scratch))
    }

    /// Whether it has to leave ACU after instruction number `index` in any case.
    fn will_be_stored(&self, variable: Value, index: usize) -> bool {
        estimate::store_chance(self.plan, self.block, index + 1, variable) >= 1.0
    }

    fn is_likely_to_die_in_acu(&self, variable: Value, written_at: usize) -> bool {
        estimate::store_chance(self.plan, self.block, written_at + 1, variable) < EVEN_CHANCE
    }

    /// For `if a == b` with neither in ACU. Either of two ways takes one instruction.
    fn bring_comparison_to_acu(&mut self, test: &mut Inst<O>, subtract: O) {
        // Loading `a` lets the next test of a chain, as in a `switch`, compare it for nothing. It
        // is not possible if `b` is read through a pointer in ACU.
        let if_different = self.plan.function.blocks[self.block].edges[Terminator::FALSE_EDGE].to;
        let other_needs_acu = test.sources[1]
            .pointer()
            .is_some_and(|pointer| pointer.is_in_scratch());
        if let Arg::Var(var) = test.sources[0]
            && !var.is_kill
            && !other_needs_acu
            && estimate::is_compared_soon(self.plan, if_different, var.variable)
        {
            self.output.push(load(var, test.origin));
            test.sources[0] = var.placed(Location::Scratch).into();
            self.acu = Acu::Clean(var.variable);
            return;
        }
        // Otherwise `a - b` is better. There is no "jump if not equal", but once ACU has the
        // difference, JEQ 0 and JNZ are opposites. So either block can be laid out next.
        let difference = Arg::Var(self.plan.difference);
        self.output.push(Inst::new(
            Op::Machine(subtract),
            &[difference],
            &test.sources,
            test.origin,
        ));
        test.sources = [difference, Arg::ZERO].into();
        self.acu = Acu::Empty;
    }
}
