//! Unrolls a short loop completely, where much of its body then becomes constant.
//!
//! ```text
//! before                                  after, if step is {-1, 1}
//! for (k = 0; k < 2; k++)                 visit(x - 1);
//!     visit(x + step[k]);                 visit(x + 1);
//! ```
//!
//! It comes before the other loop passes, so that they see the loop around this one as innermost.

use super::copy::Copier;
use super::counter::{CountedLoop, Counter, counted_loops};
use super::unroll::expand;
use super::unroll::plan::Plan;
use super::{Context, clean_up, globals, loop_form, simplify};
use crate::compiler::analysis::Loop;
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::ir::{Function, Module, Operand, Regions};
use rustc_hash::FxHashSet;

/// That covers a loop over the bits of a word.
const MOST_ITERATIONS: usize = 16;
/// The most instructions that may be left of all the copies together.
const LARGEST_RESULT: usize = 200;
/// At least one instruction must go for this many that stay.
const MOST_KEPT_FOR_EACH_SAVED: usize = 3;

pub fn run(module: &mut Module, context: &mut Context) {
    let mut written = Regions::NONE;
    for inst in module.functions().flat_map(Function::insts) {
        written |= inst.effects.writes;
    }
    let mut changed = Vec::new();
    for function in module.functions_mut() {
        if flatten_loops(function, written, context) {
            simplify::run(function, context);
            changed.push(function.symbol);
        }
    }
    if changed.is_empty() {
        return;
    }
    // The tables are now read at fixed addresses.
    globals::run(module, context);
    for function in module
        .functions_mut()
        .filter(|it| changed.contains(&it.symbol))
    {
        clean_up::run(function, context);
    }
}

/// `written` is all the memory that the program ever writes. Says whether anything changed.
fn flatten_loops(function: &mut Function, written: Regions, context: &mut Context) -> bool {
    if !function.has_cycles() || !can_afford_values(function) {
        return false;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let mut copier = Copier::default();
    for CountedLoop {
        this_loop, counter, ..
    } in counted_loops(function, &cfg, &loops, context)
    {
        let Some(iterations @ ..=MOST_ITERATIONS) = counter.iterations().map(usize::from) else {
            continue;
        };
        let size = this_loop.size(function);
        let kept = size - saved(function, this_loop, counter, written);
        let pays =
            kept <= MOST_KEPT_FOR_EACH_SAVED * (size - kept) && kept * iterations <= LARGEST_RESULT;
        if pays && context.spend_on_loop((kept * iterations).saturating_sub(size)) {
            context.remarks.add(counter.origin(function), || {
                "loop unrolled completely".into()
            });
            expand::run(
                function,
                this_loop,
                counter,
                Plan::Complete(iterations),
                &mut copier,
            );
        }
    }
    let has_changed = copier.has_copied();
    copier.finish(function);
    has_changed
}

/// How many of a loop's instructions and terminators go if its counter is a constant.
fn saved(function: &Function, this_loop: &Loop, counter: Counter, written: Regions) -> usize {
    let mut known = FxHashSet::from_iter([counter.value]);
    let mut count = 0;
    for data in this_loop.blocks.iter().map(|&block| &function[block]) {
        let is_known = |known: &FxHashSet<_>, operand: &Operand| {
            operand.value().is_none_or(|value| known.contains(&value))
        };
        for inst in &data.insts {
            if inst.is_pure()
                && !inst.effects.reads.meets(written)
                && inst.args.iter().all(|arg| is_known(&known, arg))
            {
                known.insert(inst.result());
                count += 1;
            }
        }
        count += usize::from(data.terminator.args.iter().all(|arg| is_known(&known, arg)));
    }
    count
}
