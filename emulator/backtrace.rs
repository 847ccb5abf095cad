//! Finds the calls that are under way.
//!
//! Debug information says how deep the stack is at each compiled instruction, which gives its
//! return address exactly. In assembly, or with no debug information, the nearest word that points
//! just after a call is taken to be one.

use super::Machine;
use super::calls::{self, Transfer};
use crate::isa::debug_info::{DebugInfo, Place};
use crate::isa::r16::Register;
use crate::isa::r16::memory_map::{INSTRUCTION_WORDS, STACK_HIGH};

/// The longest run of frames that is looked for when folding a recursion.
const LONGEST_CYCLE: usize = 16;
/// How many lines a backtrace keeps at each end.
const MOST_AT_EACH_END: usize = 25;

/// One call, which may have been inlined.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub address: u16,
    pub place: Option<&'a Place>,
    /// Where its return address is.
    pub base: u16,
    /// How many inlined calls it is inside.
    pub inlining: usize,
}

/// The innermost first. The start-up code is left out.
pub fn frames<'a>(machine: &Machine, info: &'a DebugInfo) -> Vec<Frame<'a>> {
    let top = if machine.stack_guard().is_on() {
        machine.stack_guard().high
    } else {
        STACK_HIGH
    };
    let call_before = |slot: u16| machine.word(slot).wrapping_sub(INSTRUCTION_WORDS);
    let is_return_address = |&slot: &u16| {
        machine
            .instruction_at(call_before(slot))
            .is_ok_and(|(it, _)| calls::transfer(&it) == Transfer::Call)
    };
    let (mut frames, mut address, mut sp) =
        (Vec::new(), machine.pc(), machine.register(Register::Sp));
    loop {
        let depth = info.code_at(address).and_then(|code| code.stack_depth);
        let base = depth
            .map_or_else(
                || (sp..top).find(is_return_address),
                |depth| sp.checked_add(depth),
            )
            .unwrap_or(top);
        let places: Vec<&Place> = info.places_at(address).collect();
        if places.first().is_none_or(|place| {
            frames.is_empty() || place.function != "_start" || !info[place.file].is_library
        }) {
            let places = places
                .iter()
                .copied()
                .map(Some)
                .chain(places.is_empty().then_some(None))
                .rev()
                .enumerate();
            frames.extend(
                places
                    .map(|(inlining, place)| Frame {
                        address,
                        place,
                        base,
                        inlining,
                    })
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev(),
            );
        }
        if base >= top || !is_return_address(&base) {
            return frames;
        }
        (address, sp) = (call_before(base), base + 1);
    }
}

impl Frame<'_> {
    pub fn describe(&self, info: &DebugInfo) -> String {
        let Some(place) = self.place else {
            return format!("address {}", self.address);
        };
        let inlined = if place.inlined_at.is_some() {
            " (inlined)"
        } else {
            ""
        };
        format!(
            "{}{inlined} at {}:{}",
            place.function, info[place.file].name, place.line
        )
    }
}

/// One line for each frame, with repeats folded.
pub fn format(frames: &[Frame], info: &DebugInfo) -> String {
    let same = |a: &[Frame], b: &[Frame]| {
        a.len() == b.len()
            && a.iter()
                .zip(b)
                .all(|(a, b)| (a.address, a.inlining) == (b.address, b.inlining))
    };
    let (mut lines, mut next) = (Vec::new(), 0);
    while next < frames.len() {
        let rest = &frames[next..];
        let repeats = |length: usize| {
            (
                length,
                rest.chunks(length)
                    .take_while(|chunk| same(chunk, &rest[..length]))
                    .count(),
            )
        };
        let (length, times) = (1..=LONGEST_CYCLE.min(rest.len()))
            .map(repeats)
            .find(|&(_, times)| times > 3)
            .unwrap_or((1, 1));
        lines.extend(
            rest[..length]
                .iter()
                .zip(next..)
                .map(|(frame, number)| format!("#{number:<2} {}\n", frame.describe(info))),
        );
        if times > 1 {
            let what = if length == 1 {
                "that frame repeats".into()
            } else {
                format!("those {length} frames repeat")
            };
            lines.push(format!("    ... {what} {} more times\n", times - 1));
        }
        next += length * times;
    }
    if lines.len() > 2 * MOST_AT_EACH_END {
        lines.splice(
            MOST_AT_EACH_END..lines.len() - MOST_AT_EACH_END,
            ["    ... more frames\n".into()],
        );
    }
    lines.concat()
}
