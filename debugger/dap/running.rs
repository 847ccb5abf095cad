//! The requests that move the program, and the events that say where it stopped.

use super::adapter::{Adapter, Group, Reply, THREAD};
use super::requests::Step;
use crate::debugger::motion::{Direction, Motion, Pause};
use crate::debugger::points::{Cause, Hit};
use crate::debugger::running::describe_hits;
use crate::emulator::{Stop, report};
use serde_json::{Value as Json, json};

/// About a tenth of a second's worth.
const INSTRUCTIONS_IN_SLICE: u64 = 1_000_000;

impl Adapter<'_, '_> {
    pub fn start(&mut self) -> Reply {
        if std::mem::replace(&mut self.has_started, true) {
            return Ok(json!({}));
        } else if self.launch.no_debug {
            self.debugger.points.clear();
        } else if self.launch.stop_on_entry {
            return self.set_off(Motion::Step, Direction::Forwards, "entry");
        }
        match self.debugger.hits(&[]) {
            hits if hits.is_empty() => return self.go(Motion::Continue, Direction::Forwards),
            hits => self.report_hits(&hits),
        }
        Ok(json!({}))
    }

    pub fn restart(&mut self) -> Reply {
        self.debugger.reset(None)?;
        (self.has_started, self.journey, self.exception) = (false, None, None);
        self.start()
    }

    pub fn step(&mut self, motion: Motion, direction: Direction, request: Step) -> Reply {
        let motion = match (request.granularity.as_deref(), motion, direction) {
            (Some("instruction"), Motion::Next, Direction::Forwards) => Motion::NextInstruction,
            (Some("instruction"), ..) => Motion::Instruction,
            _ => motion,
        };
        self.go(motion, direction)
    }

    pub fn go(&mut self, motion: Motion, direction: Direction) -> Reply {
        self.debugger.selected = 0;
        if direction == Direction::Forwards && self.debugger.has_exited {
            return Err("the program has exited".into());
        } else if motion == Motion::Continue
            && direction == Direction::Forwards
            && self.exception.is_some()
        {
            // No program gets past a fault.
            self.exit(report::FAULT_STATUS);
            return Ok(json!({"allThreadsContinued": true}));
        }
        self.set_off(motion, direction, "step")
    }

    fn set_off(&mut self, motion: Motion, direction: Direction, reason: &'static str) -> Reply {
        self.journey = Some((self.debugger.journey(motion, direction), reason));
        (self.has_started, self.exception) = (true, None);
        self.containers.clear();
        Ok(json!({"allThreadsContinued": true}))
    }

    pub fn pause(&mut self) -> Reply {
        if self.journey.take().is_some() {
            self.stopped(json!({"reason": "pause"}));
        }
        Ok(json!({}))
    }

    pub fn run_slice(&mut self) {
        let Some((mut journey, reason)) = self.journey.take() else {
            return;
        };
        match self.debugger.travel(&mut journey, INSTRUCTIONS_IN_SLICE) {
            Pause::OutOfTime | Pause::Interrupted | Pause::Stopped(Stop::StepLimit) => {
                self.journey = Some((journey, reason));
                self.send_output();
            }
            Pause::Arrived => self.stopped(json!({"reason": reason})),
            Pause::NoHistory => {
                self.stopped(json!({"reason": "step", "description": "No more history"}))
            }
            Pause::Hit(hits) => self.report_hits(&hits),
            Pause::Stopped(Stop::Halted(status)) => self.exit(status),
            Pause::Stopped(Stop::Fault(fault)) => {
                let (machine, image) = (&self.debugger.history.machine, self.debugger.image);
                self.raise(
                    report::headline(fault, machine),
                    report::fault(fault, machine, image, false),
                );
            }
            Pause::Stopped(Stop::Io(error)) => {
                let problem = format!("input or output failed: {error}");
                self.raise(problem.clone(), problem + "\n");
            }
        }
    }

    fn raise(&mut self, headline: String, report: String) {
        self.send_output();
        self.wire.print("stderr", &report);
        if self.launch.no_debug {
            return self.exit(report::FAULT_STATUS);
        }
        self.stopped(json!({"reason": "exception", "description": headline, "text": headline}));
        self.exception = Some((headline, report));
    }

    pub fn exception_info(&self) -> Reply {
        let (headline, report) = self
            .exception
            .as_ref()
            .ok_or("the program is at no fault")?;
        Ok(json!({
            "exceptionId": "fault",
            "description": headline,
            "breakMode": "always",
            "details": {"message": headline, "stackTrace": report},
        }))
    }

    fn report_hits(&mut self, hits: &[Hit]) {
        let is_in = |group| {
            self.groups
                .get(&group)
                .is_some_and(|it| it.contains(&hits[0].number))
        };
        let reason = match hits[0].cause {
            Cause::Reached { .. } if is_in(Group::Functions) => "function breakpoint",
            Cause::Reached { .. } if is_in(Group::Instructions) => "instruction breakpoint",
            Cause::Reached { .. } => "breakpoint",
            _ => "data breakpoint",
        };
        // The whole lines are about values and conditions.
        let text = describe_hits(hits);
        self.send_output();
        self.wire
            .print("console", text.trim_end_matches(|c| c != '\n'));
        for hit in hits
            .iter()
            .filter(|it| matches!(it.cause, Cause::Returned { .. }))
        {
            let breakpoint = json!({"id": hit.number, "verified": false});
            self.wire.event(
                "breakpoint",
                json!({"reason": "removed", "breakpoint": breakpoint}),
            );
        }
        let numbers: Vec<usize> = hits.iter().map(|hit| hit.number).collect();
        self.stopped(json!({"reason": reason, "hitBreakpointIds": numbers}));
    }

    fn stopped(&mut self, mut body: Json) {
        self.send_output();
        self.containers.clear();
        (body["threadId"], body["allThreadsStopped"]) = (THREAD.into(), true.into());
        self.wire.event("stopped", body);
    }

    fn exit(&mut self, status: u8) {
        self.send_output();
        let warning = report::warning(&self.debugger.history.machine);
        self.wire.print("stderr", warning.unwrap_or_default());
        self.wire.event("exited", json!({"exitCode": status}));
        self.terminate();
    }

    pub fn terminate(&mut self) {
        (self.journey, self.debugger.has_exited) = (None, true);
        self.wire.event("terminated", json!({}));
    }
}
