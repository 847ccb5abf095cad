//! The loop that runs the shadow's steps, from one word that the machine sends to the next.

use super::mistake::{Access, Checked, Decision, Mistake, fail, lose_track, require_set};
use super::objects::Kind;
use super::state::Run;
use super::word::{self, Word};
use crate::isa::shadow::{Function, Operator, Purpose, Register, Step, StepId};

/// Every loop waits for the machine, so only a damaged program takes this many steps in a row.
const LONGEST_STRETCH: usize = 10_000_000;

/// What comes after a step.
enum Flow {
    Next,
    Jump(StepId),
    /// Another frame, or another place in this one.
    FrameChanged,
}

impl<'a> Run<'a> {
    /// Takes a word from the machine, and runs until another is needed.
    #[inline(always)]
    pub fn receive(&mut self, word: u16) -> Checked {
        let (function, waiting) = match self.hand_to_waiting_step(word) {
            Some(position) => position,
            // Its first step is the tick that has just come.
            None => (self.call_back(word)?, StepId(0)),
        };
        self.run(function, StepId(waiting.0 + 1))
    }

    /// Gives that step's position, or `None` if it waits for another word.
    #[inline(always)]
    fn hand_to_waiting_step(&mut self, word: u16) -> Option<(&'a Function, StepId)> {
        let (function, waiting) = self.position()?;
        match *function.steps.get(waiting.index())? {
            Step::Receive { to, known } => self.adopt(to, known, word),
            Step::Tick(number) if number == word => {}
            _ => return None,
        }
        Some((function, waiting))
    }

    /// The machine is right. If it differs, something with no shadow has written the word.
    #[inline(always)]
    fn adopt(&mut self, to: Register, known: Register, value: u16) {
        let known = *self.register(known);
        let differs = (known.value ^ value) & !known.unset != 0;
        // The shadow never knew the words that `setjmp` wrote.
        let is_stale = differs
            && !matches!(
                self.state.objects[known.object].kind,
                Kind::JumpTarget { .. }
            );
        *self.register(to) = match is_stale {
            true => Word::number(value),
            false => Word { value, ..known },
        };
    }

    #[inline(always)]
    fn position(&self) -> Option<(&'a Function, StepId)> {
        let frame = self.state.frames.last()?;
        Some((self.function_of(frame), frame.next))
    }

    #[inline(always)]
    fn run(&mut self, mut function: &'a Function, mut next: StepId) -> Checked {
        for _ in 0..LONGEST_STRETCH {
            let step = match function.steps.get(next.index()) {
                Some(Step::Tick(_) | Step::Receive { .. } | Step::Halt) => {
                    self.frame().next = next;
                    return Ok(());
                }
                Some(step) => step,
                None => break,
            };
            next.0 += 1;
            // Only a mistake and a call need the frame to say where it is.
            match self.execute(step, function, next) {
                Ok(Flow::Next) => {}
                Ok(Flow::Jump(target)) => next = target,
                Ok(Flow::FrameChanged) => match self.position() {
                    Some(position) => (function, next) = position,
                    None => return Ok(()),
                },
                Err(interruption) => {
                    self.frame().next = next;
                    return Err(interruption);
                }
            }
        }
        lose_track()
    }

    #[inline(always)]
    fn execute(&mut self, step: &Step, function: &'a Function, next: StepId) -> Checked<Flow> {
        match *step {
            Step::Tick(_) | Step::Receive { .. } | Step::Halt => {}
            Step::Copy { to, from } => *self.register(to) = self.read(from),
            Step::Binary {
                to,
                operator,
                left,
                right,
            } => {
                let (left, right) = (self.read(left), self.read(right));
                let divides = matches!(operator, Operator::Divide(_) | Operator::Remainder(_));
                if divides && require_set(right, Decision::Divisor)? == 0 {
                    return fail(Mistake::DivisionByZero);
                }
                *self.register(to) = word::apply(operator, left, right);
            }
            Step::Load { to, address } => {
                let word = self.word_at(self.read(address), Access::Read)?;
                *self.register(to) = word.copied().unwrap_or_default();
            }
            Step::Store { address, value } => {
                let value = self.read(value);
                if let Some(word) = self.word_at(self.read(address), Access::Write)? {
                    *word = value;
                }
            }
            Step::Use(value, purpose) => check_use(self.read(value), purpose)?,

            Step::Jump(target) => return Ok(Flow::Jump(target)),
            Step::Branch { condition, yes, no } => {
                let condition = self.read(condition);
                let holds = condition.ones() != 0 || require_set(condition, Decision::Branch)? != 0;
                return Ok(Flow::Jump(if holds { yes } else { no }));
            }
            Step::Switch {
                value,
                ref cases,
                otherwise,
            } => {
                let value = require_set(self.read(value), Decision::Branch)?;
                let case = cases.binary_search_by_key(&value, |case| case.0);
                return Ok(Flow::Jump(case.map_or(otherwise, |index| cases[index].1)));
            }
            Step::Call {
                callee,
                ref arguments,
                ref results,
            } => {
                self.frame().next = next;
                self.call(callee, arguments, results)?;
                return Ok(Flow::FrameChanged);
            }
            Step::AfterCall(call) => {
                self.frame().next = next;
                self.after_call(&function.steps[call.index()])?;
            }
            Step::Return(ref words) => {
                self.frame().next = next;
                self.return_words(words);
                return Ok(Flow::FrameChanged);
            }

            Step::Enter(scope) => self.enter(function, scope),
            Step::Make {
                local,
                address,
                words,
            } => {
                let words = require_set(self.read(words), Decision::Size)?;
                self.make_again(
                    &function.locals[local.index()],
                    self.read(address).value,
                    words,
                );
            }
            Step::Protect {
                object,
                is_read_only,
            } => {
                if let Some(id) = self.read(object).target() {
                    self.state.objects[id].is_read_only = is_read_only;
                }
            }

            Step::ToPointer { to, from } => *self.register(to) = self.as_pointer(self.read(from)),
            Step::Narrow { to, pointer, words } => {
                *self.register(to) = Self::narrowed(self.read(pointer), self.read(words));
            }
            Step::Widen { to, pointer } => *self.register(to) = self.widened(self.read(pointer)),
            Step::CheckIndex {
                pointer,
                stride,
                ref index,
            } => self.check_index(self.read(pointer), stride, index)?,
            Step::CheckArithmetic {
                operation,
                ref left,
                ref right,
            } => self.check_arithmetic(operation, left, right)?,
            Step::CheckConversion {
                ref float,
                bits,
                sign,
            } => self.check_conversion(float, bits, sign)?,
        }
        Ok(Flow::Next)
    }
}

/// Only the low byte of either leaves the machine.
fn check_use(word: Word, purpose: Purpose) -> Checked {
    let decision = match purpose {
        Purpose::Output => Decision::Output,
        Purpose::ExitStatus => Decision::ExitStatus,
    };
    match word.unset as u8 {
        0 => Ok(()),
        _ => fail(Mistake::Unset(decision, word)),
    }
}
