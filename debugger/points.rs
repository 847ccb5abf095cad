//! Breakpoints and watchpoints: making them, and finding which of them a step has set off.

use super::state::{Access, Binding, Condition, Debugger, Point, Trigger, Watch, Watched};
use super::value::{Place, Problem, Value};
use super::variables;
use crate::compiler::sema::snippet::Subject;
use crate::compiler::sema::tree::ExprKind;
use crate::emulator::convention;
use crate::emulator::state::Change;
use crate::isa::debug_info::Location;
use crate::isa::{Architecture, Operand};

/// A point that has stopped the program.
pub struct Hit {
    pub number: usize,
    pub cause: Cause,
    /// Why its condition could not be worked out. As in gdb, that stops the program too.
    pub problem: Option<String>,
}

pub enum Cause {
    Reached {
        is_temporary: bool,
    },
    Changed {
        text: String,
        old: String,
        new: String,
    },
    Accessed {
        text: String,
        access: Access,
        value: String,
    },
    /// The watchpoint has gone with the call that it was about.
    Returned {
        text: String,
    },
}

impl<'a> Debugger<'a> {
    /// Gives its number. If the condition will not do, nothing is added.
    pub(super) fn add_point(
        &mut self,
        text: String,
        trigger: Trigger<'a>,
        condition: Option<&str>,
    ) -> Result<usize, String> {
        let condition = condition
            .map(|it| self.condition(it, &trigger))
            .transpose()?;
        self.last_point += 1;
        self.points.push(Point {
            number: self.last_point,
            text,
            trigger,
            condition,
            is_enabled: true,
            is_temporary: false,
            hits: 0,
            ignored: 0,
        });
        Ok(self.last_point)
    }

    pub(super) fn point(&mut self, number: usize) -> Result<&mut Point<'a>, String> {
        let point = self.points.iter_mut().find(|it| it.number == number);
        point.ok_or(format!("there is no breakpoint {number}"))
    }

    /// Finds at once what would be wrong with a condition every time.
    pub(super) fn condition(
        &mut self,
        text: &str,
        trigger: &Trigger<'a>,
    ) -> Result<Condition, String> {
        let frames = match trigger {
            Trigger::At(addresses) => addresses.iter().map(|&it| self.frame_at(it)).collect(),
            Trigger::Watch(watch) => vec![watch.frame],
        };
        let mut checked = Vec::new();
        for frame in frames {
            let expression = self.check(text, &frame)?;
            let Subject::Value(expr) = &expression.snippet.subject else {
                return Err("a condition is a value, and that is a type".into());
            };
            if matches!(
                *expr.kind,
                ExprKind::Assign {
                    reads_target: false,
                    ..
                }
            ) {
                return Err("that condition assigns; to compare, write `==`".into());
            } else if !expr.ty.is_scalar() {
                return Err("a condition is a number or a pointer".into());
            }
            checked.push(expression);
        }
        let text = text.into();
        Ok(Condition { text, checked })
    }

    /// A watch of an expression, in the selected frame.
    pub(super) fn watch(&mut self, text: &str, access: Access) -> Result<Trigger<'a>, String> {
        let frame = self.frame();
        let expression = self.check(text, &frame)?;
        let value = self
            .run_expression(&expression, &frame)
            .map_err(Problem::message)?;
        if matches!(
            value.place,
            Place::Memory(_) | Place::Register(_) | Place::ProgramCounter
        ) {
            return self.watch_place(value, access);
        }
        let variables: Vec<_> = (expression.bindings.iter())
            .filter_map(|binding| match binding {
                Binding::Variable(id) => Some(*id),
                _ => None,
            })
            .collect();
        let moves = variables
            .iter()
            .any(|&id| self.info[id].location == Location::OptimisedOut);
        if access != Access::Change || variables.is_empty() || moves {
            return Err(format!(
                "`{text}` is not in memory, so it cannot be watched"
            ));
        }
        let is_local = variables.iter().any(|&id| self.viewer().is_automatic(id));
        Ok(self.new_watch(Watched::Result(expression), &value, access, is_local))
    }

    pub(super) fn watch_place(
        &mut self,
        value: Value,
        access: Access,
    ) -> Result<Trigger<'a>, String> {
        let is_register = matches!(value.place, Place::Register(_) | Place::ProgramCounter);
        if value.length() == 0
            || (value.address().is_none() && !(is_register && access == Access::Change))
        {
            return Err("that is not in memory, so it cannot be watched".into());
        }
        let (frame, viewer) = (self.frame(), self.viewer());
        let is_local = variables::locals(self.info, &frame).into_iter().any(|id| {
            let holds = |address| self.covers(&self.variable(id, &frame), address);
            viewer.is_automatic(id) && value.address().is_some_and(holds)
        });
        Ok(self.new_watch(Watched::Place(value.clone()), &value, access, is_local))
    }

    fn new_watch(
        &self,
        subject: Watched,
        value: &Value,
        access: Access,
        is_local: bool,
    ) -> Trigger<'a> {
        let frame = self.frame();
        Trigger::Watch(Box::new(Watch {
            access,
            subject,
            frame,
            call_depth: is_local.then_some(self.history.call_depth - frame.callees as i64),
            words: self.viewer().words(value),
            shown: self.show(value),
        }))
    }

    fn covers(&self, value: &Value, address: u16) -> bool {
        let length = self.history.machine.span(value.length());
        value
            .address()
            .is_some_and(|start| address.wrapping_sub(start) < length)
    }

    fn has_returned(&self, watch: &Watch) -> bool {
        let machine = &self.history.machine;
        watch
            .call_depth
            .is_some_and(|depth| match machine.architecture() {
                // That stays right after a longjmp, where r16's count of calls does not.
                Architecture::R16 => convention::stack_pointer(machine) > watch.frame.base,
                _ => self.history.call_depth < depth,
            })
    }

    /// The addresses in the operands of the instruction that is about to run, if a point cares.
    pub(super) fn operand_addresses(&self) -> Vec<u16> {
        let cares =
            |it: &Point| matches!(&it.trigger, Trigger::Watch(it) if it.access != Access::Change);
        let machine = &self.history.machine;
        if !self.points.iter().any(cares) {
            return Vec::new();
        }
        let decoded = machine.instruction_at(machine.pc());
        let operands = decoded
            .map(|(instruction, _)| instruction.operands)
            .unwrap_or_default();
        let address = |operand| match operand {
            Operand::Memory(address) => Some(address),
            Operand::Indirect(register) => Some(machine.register(register)),
            Operand::Constant(_) | Operand::Register(_) => None,
        };
        operands.into_iter().filter_map(address).collect()
    }

    /// After a step, whose instruction had `operands` in memory.
    pub(super) fn hits(&mut self, operands: &[u16]) -> Vec<Hit> {
        let mut hits = Vec::new();
        // A condition is free to use all of the debugger.
        let mut points = std::mem::take(&mut self.points);
        points.retain_mut(|point| {
            let Some(cause) = self.cause(point, operands) else {
                return true;
            };
            let (is_over, number) = (matches!(cause, Cause::Returned { .. }), point.number);
            let holds = if is_over { Ok(true) } else { self.holds(point) };
            if holds == Ok(false) {
                return true;
            }
            point.hits += 1;
            if point.ignored > 0 && !is_over {
                point.ignored -= 1;
                return true;
            }
            let problem = holds.err();
            hits.push(Hit {
                number,
                cause,
                problem,
            });
            !is_over && !point.is_temporary
        });
        self.points = points;
        hits
    }

    fn cause(&mut self, point: &mut Point<'a>, operands: &[u16]) -> Option<Cause> {
        let watch = match &mut point.trigger {
            Trigger::At(addresses) => {
                let is_here = point.is_enabled && addresses.contains(&self.history.machine.pc());
                let is_temporary = point.is_temporary;
                return is_here.then_some(Cause::Reached { is_temporary });
            }
            Trigger::Watch(watch) => watch,
        };
        let text = || point.text.clone();
        if self.has_returned(watch) {
            return Some(Cause::Returned { text: text() });
        }
        let (old, access) = (self.update(watch), watch.access);
        match (old, &watch.subject) {
            _ if !point.is_enabled => None,
            (Some(old), _) if access != Access::Read => Some(Cause::Changed {
                text: text(),
                old,
                new: watch.shown.clone(),
            }),
            (_, Watched::Place(value)) if access != Access::Change => {
                let is_written = |&address: &u16| {
                    let mut changes = self.history.latest.iter();
                    changes.any(|change: &Change| change.is_write_to(address))
                };
                let mut own = operands.iter().filter(|&&it| self.covers(value, it));
                own.any(|it| access == Access::Any || !is_written(it))
                    .then(|| Cause::Accessed {
                        text: text(),
                        access,
                        value: watch.shown.clone(),
                    })
            }
            _ => None,
        }
    }

    /// If the value has changed, gives what it was.
    fn update(&mut self, watch: &mut Watch<'a>) -> Option<String> {
        let value = match &watch.subject {
            Watched::Place(value) => value.clone(),
            Watched::Result(expression) => self.run_expression(expression, &watch.frame).ok()?,
        };
        let words = self.viewer().words(&value);
        if words == watch.words {
            return None;
        }
        watch.words = words;
        let old = std::mem::replace(&mut watch.shown, self.show(&value));
        // A bit-field shares its words.
        (value.bits.is_none() || old != watch.shown).then_some(old)
    }

    fn holds(&mut self, point: &Point<'a>) -> Result<bool, String> {
        let Some(condition) = &point.condition else {
            return Ok(true);
        };
        let (index, frame) = match &point.trigger {
            Trigger::At(addresses) => {
                let pc = self.history.machine.pc();
                (addresses.iter().position(|&it| it == pc), self.frames()[0])
            }
            Trigger::Watch(watch) => (None, watch.frame),
        };
        let value = self.run_expression(&condition.checked[index.unwrap_or(0)], &frame);
        value
            .and_then(|it| self.viewer().truth(&it))
            .map_err(Problem::message)
    }

    /// Takes in any change that was not made by a step.
    pub(super) fn refresh_watches(&mut self) {
        let mut points = std::mem::take(&mut self.points);
        points.retain_mut(|point| match &mut point.trigger {
            Trigger::At(_) => true,
            Trigger::Watch(watch) => {
                self.update(watch);
                !self.has_returned(watch)
            }
        });
        self.points = points;
    }
}
