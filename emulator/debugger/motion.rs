//! Runs the program, in either direction, until a step is over or something stops it.

use super::commands::Motion;
use super::format::Format;
use super::history::LENGTH;
use super::{Debugger, Owner, Point, Trigger};
use crate::emulator::{Stop, convention, report};
use crate::isa::Architecture;
use crate::isa::debug_info::FileId;
use std::cmp::Ordering;
use std::io::ErrorKind;
use std::sync::atomic;

/// Where the program is, as far as stepping cares.
#[derive(Clone, Copy)]
struct Position {
    /// `None` in the library, and in the code that stores a function's parameters.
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

    fn has_returned(&self, owner: Owner) -> bool {
        if self.is_r16() {
            convention::stack_pointer(&self.history.machine) > owner.base
        } else {
            self.history.call_depth < owner.call_depth
        }
    }

    fn position(&self) -> Position {
        let (machine, info) = (&self.history.machine, self.info);
        let address = machine.pc();
        let place = info
            .place_at(address)
            .filter(|place| !info[place.file].is_library && !info.is_in_prologue(address));
        let base = info
            .code_at(address)
            .and_then(|code| code.stack_depth)
            .filter(|_| self.is_r16())
            .map(|depth| convention::stack_pointer(machine).wrapping_add(depth));
        let inlining = info.places_at(address).count().saturating_sub(1);
        Position {
            line: place.map(|place| (place.file, place.line)),
            calls: self.history.call_depth,
            base,
            inlining,
        }
    }

    /// `Err` has the report of whatever cut the motion short.
    pub(super) fn travel(&mut self, motion: Motion, is_forward: bool) -> Result<(), String> {
        let motion = if self.info.code.is_empty() && motion == Motion::Step {
            Motion::Instruction
        } else {
            motion
        };
        let mut start = self.position();
        if motion == Motion::Finish
            && let Some(frame) = self.frames().get(self.selected)
        {
            start = Position {
                base: start.base.map(|_| frame.base),
                inlining: frame.inlining,
                ..start
            };
            if !self.is_r16() {
                start.calls -= frame.callees as i64;
            }
        }
        self.selected = 0;
        loop {
            self.tick(is_forward)?;
            if motion == Motion::Continue {
                continue;
            }
            let now = self.position();
            let depth = now.depth_against(start);
            let is_over = match motion {
                Motion::Finish => depth.is_lt(),
                Motion::Next if self.info.code.is_empty() => depth.is_le(),
                Motion::Step | Motion::Next
                    if now.line.is_none()
                        || (motion == Motion::Next && depth.is_gt() && start.line.is_some()) =>
                {
                    false
                }
                // A return arrives in the middle of the caller's line, which is then finished too.
                Motion::Step | Motion::Next
                    if is_forward && depth.is_lt() && self.is_mid_line() =>
                {
                    start = now;
                    false
                }
                Motion::Step | Motion::Next => now.line != start.line || depth.is_ne(),
                _ => true,
            };
            if is_over {
                return if !is_forward && matches!(motion, Motion::Step | Motion::Next) {
                    self.rewind_line(motion)
                } else {
                    Ok(())
                };
            }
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
    fn rewind_line(&mut self, motion: Motion) -> Result<(), String> {
        let (line, mut overshoot) = (self.position(), 0);
        while self.history.backward().map_err(|stop| self.explain(stop))? {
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
        (0..overshoot)
            .try_for_each(|_| self.history.forward())
            .map_err(|stop| self.explain(stop))?;
        self.refresh_watches();
        Ok(())
    }

    /// One instruction.
    fn tick(&mut self, is_forward: bool) -> Result<(), String> {
        let moved = if is_forward {
            self.history.forward().map(|()| true)
        } else {
            self.history.backward()
        };
        if !moved.map_err(|stop| self.explain(stop))? {
            return Err(format!(
                "No more history: at most {LENGTH} instructions are kept, and none from before a \
                 `set`.\n{}",
                self.whereabouts(true)
            ));
        }
        self.has_exited = false;
        if self.interrupt.swap(false, atomic::Ordering::Relaxed) {
            return Err(format!("Paused.\n{}", self.whereabouts(true)));
        }
        self.check_points()
    }

    pub(super) fn check_points(&mut self) -> Result<(), String> {
        let machine = &self.history.machine;
        let mut report = String::new();
        for Point {
            number,
            text,
            trigger,
        } in &self.points
        {
            match trigger {
                Trigger::At(addresses, condition) if addresses.contains(&machine.pc()) => {
                    let holds = condition
                        .as_ref()
                        .map_or(Ok(true), |condition| self.holds(condition));
                    if let Err(problem) = &holds {
                        report.insert_str(
                            0,
                            &format!("error: in the condition of breakpoint {number}: {problem}\n"),
                        );
                    }
                    // As in gdb, an error stops it too, so that the user can see why.
                    if holds != Ok(false) {
                        report += &format!("Breakpoint {number}, ");
                    }
                }
                Trigger::Change {
                    frame: Some(owner), ..
                } if self.has_returned(*owner) => {
                    report += &format!(
                        "Watchpoint {number} deleted: the call that `{text}` belongs to is over.\n"
                    );
                }
                Trigger::Change {
                    value,
                    words,
                    shown,
                    ..
                } if self.words_of(*value) != *words => {
                    let now = self.viewer().show(*value, Format::Natural);
                    report.insert_str(
                        0,
                        &format!(
                            "Watchpoint {number}: {text}\nOld value = {shown}\nNew value = {now}\n"
                        ),
                    );
                }
                _ => {}
            }
        }
        if report.is_empty() {
            return Ok(());
        }
        self.refresh_watches();
        Err(report + &self.whereabouts(true))
    }

    pub(super) fn refresh_watches(&mut self) {
        let mut points = std::mem::take(&mut self.points);
        points.retain_mut(|point| {
            let Trigger::Change {
                value,
                words,
                shown,
                frame,
            } = &mut point.trigger
            else {
                return true;
            };
            (*words, *shown) = (
                self.words_of(*value),
                self.viewer().show(*value, Format::Natural),
            );
            frame.is_none_or(|owner| !self.has_returned(owner))
        });
        self.points = points;
    }

    fn explain(&mut self, stop: Stop) -> String {
        match stop {
            Stop::Halted(status) => {
                self.has_exited = true;
                format!("The program exited with status {status}.\n")
            }
            Stop::Fault(fault) => report::fault(fault, &self.history.machine, self.image, false),
            Stop::Io(error) if error.kind() == ErrorKind::Interrupted => {
                format!(
                    "Paused while waiting for input.\n{}",
                    self.whereabouts(true)
                )
            }
            Stop::Io(error) => format!("Input or output failed: {error}\n"),
            Stop::StepLimit => String::new(),
        }
    }
}
