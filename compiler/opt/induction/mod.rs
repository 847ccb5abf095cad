//! Induction variable elimination: steps the thing that the loop needs, in place of the counter
//! that it came from.
//!
//! A counter that is only multiplied becomes the product (`scale`), and one that only counts runs
//! down to zero (`count_down`). A second stepped variable would cost as much as it saves, so the
//! old counter has to go. For the same reason, two that step together become one (`merge`).

mod count_down;
mod merge;
mod replace;
mod scale;

use super::counter::Counter;
use super::{Context, dead_code, loop_form, simplify};
use crate::compiler::analysis::{Definitions, Loop};
use crate::compiler::ir::{Block, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

/// The uses that any counter and its next value have: the step, the test and the back edge.
const OWN_USES: usize = 3;

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() {
        return;
    }
    let (_, loops) = loop_form::normalise(function);
    let definitions = Definitions::of(function);
    let defining_blocks = function.defining_blocks();
    let use_counts = function.use_counts();
    let mut is_changed_header: SecondaryMap<Block, bool> = SecondaryMap::new();
    for this_loop in &loops.all {
        // The analyses no longer describe a loop around one that has been changed.
        if this_loop
            .blocks
            .iter()
            .any(|&block| is_changed_header[block])
        {
            continue;
        }
        if context.costs.has_accumulator && merge::apply(function, this_loop, &definitions) {
            is_changed_header[this_loop.header] = true;
            continue;
        }
        let Some(counter) = Counter::find(function, this_loop, &definitions, &defining_blocks)
        else {
            continue;
        };
        let Some(users) = find_users(function, this_loop, counter, &use_counts) else {
            continue;
        };
        let outcome = match users[..] {
            [] if context.costs.prefers_equality => count_down::apply(function, counter),
            _ => {
                let is_invariant = |operand| !this_loop.defines(operand, &defining_blocks);
                scale::apply(function, counter, &users, is_invariant, &context.summaries)
            }
        };
        if let Some(outcome) = outcome {
            let text = || format!("loop rewritten: its counter {outcome}");
            context.remarks.add(counter.origin(function), text);
            is_changed_header[this_loop.header] = true;
        }
    }
    if is_changed_header.values().any(|&is_changed| is_changed) {
        // The old counters now only feed themselves.
        simplify::run(function, context);
        dead_code::run(function, context);
    }
}

/// The block and index of each instruction in the loop that works with the counter. `None` if
/// anything else needs it too, such as the code after the loop.
fn find_users(
    function: &Function,
    this_loop: &Loop,
    counter: Counter,
    use_counts: &SecondaryMap<Value, u32>,
) -> Option<Vec<(Block, usize)>> {
    let test = function[counter.back_edge.from].terminator.args[0].value()?;
    let mut users = Vec::new();
    for &block in &this_loop.blocks {
        for (index, inst) in function[block].insts.iter().enumerate() {
            let is_step_or_test =
                inst.results.contains(&counter.next) || inst.results.contains(&test);
            if inst.args.contains(&Operand::Value(counter.value)) && !is_step_or_test {
                users.push((block, index));
            }
        }
    }
    let uses = (use_counts[counter.value] + use_counts[counter.next]) as usize;
    let is_test_shared = test != counter.value && test != counter.next && use_counts[test] > 1;
    (uses == users.len() + OWN_USES && !is_test_shared).then_some(users)
}
