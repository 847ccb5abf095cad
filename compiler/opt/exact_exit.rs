//! Replaces a counter's `<` with `!=` (linear function test replacement).
//!
//! A counter that starts below its limit and steps by one must hit the limit exactly. Equality is
//! the cheapest test, and it makes the number of passes a plain subtraction, which `induction` and
//! `unroll` need. `rotate` supplies the guard that proves the start to be below the limit.

use crate::compiler::ir::{BinOp, Block, Builder, Definitions, Function, Loop, Operand, Value};
use cranelift_entity::SecondaryMap;

/// A header's test, as "go on while `counter` has not reached `limit + beyond`".
pub struct Inequality {
    counter: Value,
    start: Operand,
    limit: Operand,
    beyond: u16,
    /// The header's edge that stays in the loop.
    stays: usize,
}

pub fn find(
    function: &Function,
    each: &Loop,
    definitions: &Definitions,
    homes: &SecondaryMap<Value, Block>,
) -> Option<Inequality> {
    let header = &function[each.header];
    let stays = header
        .terminator
        .edges
        .iter()
        .position(|edge| each.contains(edge.to))?;
    let (op, a, b) = definitions
        .binary(header.terminator.condition()?)
        .filter(|(op, ..)| op.is_ordering())?;
    let (op, low, high) = if stays == 0 {
        (op, a, b)
    } else {
        (op.opposite(), b, a)
    };
    let is_inclusive = op.unsigned() == BinOp::ULe;
    [(low, high, 1), (high, low, -1)]
        .into_iter()
        .find_map(|(counter, limit, direction)| {
            let index = header
                .params
                .iter()
                .position(|&param| counter == param.into())?;
            let (start, next) = (
                function[each.entries[0]].args[index],
                function[each.back_edges[0]].args[index],
            );
            let step = Some(definitions.split(next))
                .filter(|&(base, _)| base == counter)
                .map(|(_, step)| i32::from(step as i16))?;
            if step.signum() != direction
                || limit
                    .value()
                    .is_some_and(|value| each.contains(homes[value]))
            {
                return None;
            }
            let beyond = match (start.constant(), limit.constant()) {
                (Some(start), Some(limit)) => {
                    let number = |word: u16| {
                        if op.is_signed() {
                            i32::from(word as i16)
                        } else {
                            i32::from(word)
                        }
                    };
                    let distance =
                        (number(limit) - number(start)) * direction + i32::from(is_inclusive);
                    let end =
                        number(start) + (distance.max(1) + step.abs() - 1) / step.abs() * step;
                    (number(end as u16) == end).then_some(end - number(limit))?
                }
                // With `<=`, a limit at the very end of the range is never passed, unless overflow
                // is ruled out.
                (_, constant)
                    if step == direction
                        && (!is_inclusive
                            || definitions.is_nsw(next)
                            || constant.is_some_and(|limit| (1..0x7FFF).contains(&limit))) =>
                {
                    if is_inclusive {
                        step
                    } else {
                        0
                    }
                }
                _ => return None,
            };
            Some(Inequality {
                counter: header.params[index],
                start,
                limit,
                beyond: beyond as u16,
                stays,
            })
        })
}

impl Inequality {
    pub fn has_constant_bounds(&self) -> bool {
        self.start.constant().and(self.limit.constant()).is_some()
    }

    pub fn rewrite(&self, function: &mut Function, header: Block, preheader: Block) {
        let origin = function[header].terminator.origin;
        let end =
            Builder::new(function, preheader, origin).binary(BinOp::Add, self.limit, self.beyond);
        let test = Builder::new(function, header, origin).binary(
            [BinOp::Ne, BinOp::Eq][self.stays],
            self.counter,
            end,
        );
        function[header].terminator.args[0] = test;
    }
}
