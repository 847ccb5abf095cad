//! Runs the program, in either direction, until a step is over or something stops it.

use super::points::Hit;
use super::state::Debugger;
use crate::emulator::{Stop, convention};
use crate::isa::Architecture;
use crate::isa::debug_info::FileId;
use std::cmp::Ordering;
use std::sync::atomic;

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Instruction,
    /// One instruction, or all of a call.
    NextInstruction,
    /// To another line, in whatever function.
    Step,
    /// To another line, over any calls.
    Next,
    /// To a later line, and from the head of a loop to one after the loop.
    Until,
    /// Out of the selected frame.
    Finish,
    Continue,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forwards,
    Backwards,
}

/// Why the program is not running.
pub enum Pause {
    Arrived,
    Hit(Vec<Hit>),
    Stopped(Stop),
    /// By Ctrl-C.
    Interrupted,
    /// It has had the instructions that it was allowed, and its journey can go on.
    OutOfTime,
    NoHistory,
}

/// A motion that is under way.
pub struct Journey {
    motion: Motion,
    direction: Direction,
    start: Position,
    /// It also ends at any of these addresses.
    goals: Vec<u16>,
    /// Even in a call that it has made.
    is_goal_good_in_call: bool,
}

impl Journey {
    pub fn ending_at(self, goals: Vec<u16>, is_goal_good_in_call: bool) -> Self {
        Self {
            goals,
            is_goal_good_in_call,
            ..self
        }
    }
}

/// Where the program is, as far as stepping cares.
#[derive(Clone, Copy)]
struct Position {
    address: u16,
    /// `None` in the library, in the code that stores a function's parameters, and at an instruction
    /// that has been taken away from its line.
    line: Option<(FileId, usize)>,
    calls: i64,
    /// Where the return address is, in compiled code for r16. It stays right after a longjmp, where
    /// r16's count of calls does not.
    base: Option<u16>,
    inlining: usize,
}

impl Position {
    /// `Greater` if this is inside a call that `other` made.
    fn depth_against(self, other: Position) -> Ordering {
        let by_calls = self
            .base
            .zip(other.base)
            .map_or(self.calls.cmp(&other.calls), |(own, other)| other.cmp(&own));
        by_calls.then(self.inlining.cmp(&other.inlining))
    }
}

impl Debugger<'_> {
    fn is_r16(&self) -> bool {
        self.image.architecture() == Architecture::R16
    }

    fn position(&self) -> Position {
        let (machine, info) = (&self.history.machine, self.info);
        let address = machine.pc();
        let frame = self.frame_at(address);
        let place = frame
            .place
            .filter(|place| !info[place.file].is_library && !info.is_in_prologue(address))
            .filter(|_| !info.details.is_displaced(address));
        let base = info
            .code_at(address)
            .and_then(|code| code.stack_depth)
            .filter(|_| self.is_r16())
            .map(|depth| convention::stack_pointer(machine).wrapping_add(depth));
        Position {
            address,
            line: place.map(|place| (place.file, place.line)),
            calls: self.history.call_depth,
            base,
            inlining: frame.inlining,
        }
    }

    pub(super) fn journey(&mut self, motion: Motion, direction: Direction) -> Journey {
        let motion = match motion {
            Motion::Step if self.info.code.is_empty() => Motion::Instruction,
            Motion::Next | Motion::Until if self.info.code.is_empty() => Motion::NextInstruction,
            _ => motion,
        };
        let mut start = self.position();
        if motion == Motion::Until {
            start.line = start
                .line
                .map(|(file, line)| (file, self.end_of_loop(file, line)));
        } else if motion == Motion::Finish {
            let frame = self.frame();
            start.base = start.base.map(|_| frame.base);
            start.inlining = frame.inlining;
            start.calls -= frame.callees as i64;
        }
        self.selected = 0;
        self.refresh_watches();
        Journey {
            motion,
            direction,
            start,
            goals: Vec::new(),
            is_goal_good_in_call: false,
        }
    }

    /// The last line of any loop that starts on this one, or else this one.
    fn end_of_loop(&self, file: FileId, line: usize) -> usize {
        let text = self.info[file].text.as_bytes();
        let line_of = |byte: usize| 1 + text.iter().take(byte).filter(|&&it| it == b'\n').count();
        let loops = self.info.details.loops.iter();
        let own = loops.filter(|(own, bytes)| *own == file && line_of(bytes.start) == line);
        own.map(|(_, bytes)| line_of(bytes.end))
            .max()
            .unwrap_or(line)
    }

    pub(super) fn travel(&mut self, journey: &mut Journey, most_instructions: u64) -> Pause {
        for _ in 0..most_instructions {
            if let Err(pause) = self.tick(journey.direction) {
                return pause;
            }
            if !self.has_arrived(journey) {
                continue;
            }
            let is_by_line = matches!(journey.motion, Motion::Step | Motion::Next);
            if is_by_line
                && journey.direction == Direction::Backwards
                && let Err(stop) = self.rewind_line(journey.motion)
            {
                return Pause::Stopped(stop);
            }
            return Pause::Arrived;
        }
        Pause::OutOfTime
    }

    fn has_arrived(&self, journey: &mut Journey) -> bool {
        if journey.motion == Motion::Continue {
            return false;
        }
        let (now, start) = (self.position(), journey.start);
        let depth = now.depth_against(start);
        if journey.goals.contains(&now.address) && (journey.is_goal_good_in_call || depth.is_le()) {
            return true;
        }
        match journey.motion {
            Motion::Instruction => true,
            Motion::NextInstruction => now.calls <= start.calls,
            Motion::Finish => depth.is_lt(),
            _ if now.line.is_none() => false,
            Motion::Next | Motion::Until if depth.is_gt() && start.line.is_some() => false,
            Motion::Until if depth.is_eq() => now.line > start.line,
            // A return arrives in the middle of the caller's line, which is then finished too.
            _ if journey.direction == Direction::Forwards
                && depth.is_lt()
                && self.is_mid_line() =>
            {
                journey.start = now;
                false
            }
            _ => now.line != start.line || depth.is_ne(),
        }
    }

    fn is_mid_line(&self) -> bool {
        let line = |address: u16| self.info.places_at(address).last().map(|place| place.line);
        let address = self.history.machine.pc();
        let code = &self.info.code;
        let before = code[..code.partition_point(|it| it.address < address)].last();
        line(address) == before.and_then(|before| line(before.address))
    }

    /// Going backwards reaches a line at its end, and goes on to its start.
    fn rewind_line(&mut self, motion: Motion) -> Result<(), Stop> {
        let (line, mut overshoot) = (self.position(), 0);
        while self.history.backward()? {
            let now = self.position();
            overshoot = if now.line == line.line && now.depth_against(line).is_eq() {
                0
            } else {
                overshoot + 1
            };
            let is_in_call =
                now.depth_against(line).is_gt() && (motion == Motion::Next || now.line.is_none());
            if overshoot > 0 && !is_in_call {
                break;
            }
        }
        (0..overshoot).try_for_each(|_| self.history.forward())?;
        self.refresh_watches();
        Ok(())
    }

    /// One instruction.
    fn tick(&mut self, direction: Direction) -> Result<(), Pause> {
        let operands = if direction == Direction::Forwards {
            let operands = self.operand_addresses();
            if let Err(stop) = self.history.forward() {
                self.has_exited = matches!(stop, Stop::Halted(_));
                return Err(Pause::Stopped(stop));
            }
            operands
        } else if self.history.backward().map_err(Pause::Stopped)? {
            self.operand_addresses()
        } else {
            return Err(Pause::NoHistory);
        };
        self.has_exited = false;
        let hits = self.hits(&operands);
        if !hits.is_empty() {
            Err(Pause::Hit(hits))
        } else if self.interrupt.swap(false, atomic::Ordering::Relaxed) {
            Err(Pause::Interrupted)
        } else {
            Ok(())
        }
    }
}
