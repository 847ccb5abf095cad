//! Turns the calls that are under way into frames, with one for each inlined call too, and prints
//! them.

use super::unwind::Activation;
use crate::isa::debug_info::{DebugInfo, Place};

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
    /// How many calls lie between it and the running function, not counting inlined ones.
    pub callees: usize,
}

/// The innermost first. The start-up code is left out.
pub fn frames<'a>(activations: &[Activation], info: &'a DebugInfo) -> Vec<Frame<'a>> {
    let mut frames = Vec::new();
    for (callees, &Activation { address, base }) in activations.iter().enumerate() {
        let mut places: Vec<Option<&Place>> = info.places_at(address).map(Some).collect();
        match places.first() {
            Some(Some(place)) if callees > 0 && info.is_start_up(place) => {
                continue;
            }
            Some(_) => {}
            None => places.push(None),
        }
        for (index, &place) in places.iter().enumerate() {
            frames.push(Frame {
                address,
                place,
                base,
                inlining: places.len() - 1 - index,
                callees,
            });
        }
    }
    frames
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
                .all(|(a, b)| (a.address, a.place) == (b.address, b.place))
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
