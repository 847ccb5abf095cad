//! Induction variable elimination: steps the thing that the loop needs, in place of the counter
//! that it came from.
//!
//! ```text
//! before                          after
//! b1(%i):                         b1(%at):
//!     %at = mul %i, 3                 output %at
//!     output %at                      %next = add %at, 3
//!     %j = add %i, 1                  %c = ne %next, 300
//!     %c = ne %j, 100
//! ```
//!
//! A counter that is only multiplied becomes the product, and one that only counts runs down to
//! zero. A second stepped variable would cost as much as it saves, so the counter has to go.

use super::counter::Counter;
use super::{Context, dead_code};
use crate::compiler::ir::{
    BinOp, Block, Builder, Definitions, Function, Inst, Loop, Loops, Operand, Value,
};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function, context: &mut Context) {
    if function.has_cycles() && replace_counters(function, context) {
        super::simplify::run(function, context);
        dead_code::run(function, context);
    }
}

fn replace_counters(function: &mut Function, context: &mut Context) -> bool {
    let (_, loops) = Loops::normalise(function);
    let (definitions, homes, use_counts) = (
        Definitions::of(function),
        function.defining_blocks(),
        function.use_counts(),
    );
    let mut changed: SecondaryMap<Block, bool> = SecondaryMap::new();
    for each in &loops.all {
        // The analyses no longer describe a loop around one that has been changed.
        let Some(counter) = Counter::find(function, each, &definitions, &homes)
            .filter(|_| !each.blocks.iter().any(|&block| changed[block]))
        else {
            continue;
        };
        if let Some(outcome) = replace(function, each, counter, &use_counts) {
            context.remark(function[counter.back_edge.from].terminator.origin, || {
                format!("loop rewritten: its counter {outcome}")
            });
            changed[each.header] = true;
        }
    }
    changed.values().any(|&changed| changed)
}

/// Says what became of the counter.
fn replace(
    function: &mut Function,
    each: &Loop,
    counter: Counter,
    use_counts: &SecondaryMap<Value, u32>,
) -> Option<&'static str> {
    let (value, next) = (Operand::Value(counter.value), Operand::Value(counter.next));
    let condition = function[counter.back_edge.from].terminator.args[0];
    let is_own = |inst: &Inst| {
        inst.results
            .first()
            .is_some_and(|&result| result == counter.next || condition == result.into())
    };
    let mut users = Vec::new();
    for &block in &each.blocks {
        for (index, inst) in function[block]
            .insts
            .iter()
            .enumerate()
            .filter(|(_, inst)| inst.args.contains(&value) && !is_own(inst))
        {
            let (op, a, b) = inst.binary()?;
            users.push((
                block,
                index,
                op,
                if a == value || !op.is_commutative() {
                    b
                } else {
                    a
                },
            ));
        }
    }
    // Besides those users there must be only the step, the test and the back edge.
    let is_test_shared = condition != value
        && condition != next
        && condition.value().is_some_and(|test| use_counts[test] > 1);
    if (use_counts[counter.value] + use_counts[counter.next]) as usize != users.len() + 3
        || is_test_shared
    {
        return None;
    }
    match users[..] {
        [] if condition != next || counter.step != u16::MAX => {
            let passes = match (counter.passes(), counter.step) {
                (Some(passes), _) => passes.into(),
                (None, 1 | u16::MAX) => {
                    let end = counter.end(function);
                    let (high, low) = if counter.step == 1 {
                        (end, counter.start)
                    } else {
                        (counter.start, end)
                    };
                    counter.before(function).binary(BinOp::Sub, high, low)
                }
                _ => return None,
            };
            step_instead(function, each, counter, passes, u16::MAX, 0.into());
            Some("counts down to zero")
        }
        [(block, index, op @ (BinOp::Mul | BinOp::Shl), Operand::Const(factor))] => {
            // An even factor could wrap round to the end too early.
            let step = op.evaluate(counter.step, factor)?;
            let spans_less_than_all = counter
                .passes()
                .is_some_and(|passes| passes.checked_mul((step as i16).unsigned_abs()).is_some());
            if step == 0 || !(spans_less_than_all || (op == BinOp::Mul && factor % 2 == 1)) {
                return None;
            }
            let bounds = [counter.start, counter.end(function)];
            let [start, end] =
                bounds.map(|bound| counter.before(function).binary(op, bound, factor));
            let scaled = step_instead(function, each, counter, start, step, end);
            function[block].insts[index].become_copy(scaled);
            Some("steps by the product")
        }
        _ => None,
    }
}

/// Adds a variable to the loop, and makes it the one that is tested.
fn step_instead(
    function: &mut Function,
    each: &Loop,
    counter: Counter,
    start: Operand,
    step: u16,
    end: Operand,
) -> Operand {
    let Counter {
        entry,
        back_edge,
        value,
        ..
    } = counter;
    let (variable, origin) = (
        function.new_value_like(value),
        function[back_edge.from].terminator.origin,
    );
    let next = Builder::new(function, back_edge.from, origin).binary(BinOp::Add, variable, step);
    function[each.header].params.push(variable);
    function[entry].args.push(start);
    function[back_edge].args.push(next);
    counter.set_test(function, next, end);
    variable.into()
}
