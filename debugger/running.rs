//! The commands that move the program, and what they say when it stops.

use super::history::LENGTH;
use super::motion::{Direction, Motion, Pause};
use super::points::{Cause, Hit};
use super::state::{Access, Answer, Debugger, Trigger};
use crate::compiler::is_in_memory;
use crate::emulator::backtrace::Frame;
use crate::emulator::{Stop, report};
use crate::isa::debug_info::Function;
use std::io::ErrorKind;
use std::path::Path;

pub fn watch_name(access: Access) -> &'static str {
    match access {
        Access::Change => "Watchpoint",
        Access::Read => "Read watchpoint",
        Access::Any => "Access watchpoint",
    }
}

/// Splits at spaces, except inside quotes.
fn words(text: &str) -> Result<Vec<String>, String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in text.chars() {
        match quote {
            Some(opener) if c == opener => quote = None,
            None if c.is_whitespace() => words.extend(word.take()),
            None if c == '<' => words.extend(word.take().into_iter().chain(["<".into()])),
            None if matches!(c, '"' | '\'') => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    quote.map_or(Ok(words), |it| Err(format!("a {it} is not closed")))
}

pub fn describe_hits(hits: &[Hit]) -> String {
    let (mut first, mut last) = (String::new(), String::new());
    for Hit {
        number,
        cause,
        problem,
    } in hits
    {
        if let Some(problem) = problem {
            first += &format!("error: in the condition of breakpoint {number}: {problem}\n");
        }
        match cause {
            Cause::Reached { is_temporary: true } => {
                last += &format!("Temporary breakpoint {number}, ")
            }
            Cause::Reached { .. } => last += &format!("Breakpoint {number}, "),
            Cause::Changed { text, old, new } => {
                first += &format!("Watchpoint {number}: {text}\n");
                first += &format!("Old value = {old}\nNew value = {new}\n");
            }
            Cause::Accessed {
                text,
                access,
                value,
            } => {
                first += &format!(
                    "{} {number}: {text}\nValue = {value}\n",
                    watch_name(*access)
                );
            }
            Cause::Returned { text } => {
                first += &format!("Watchpoint {number} deleted: ");
                first += &format!("the call that `{text}` belongs to is over.\n");
            }
        }
    }
    first + &last
}

impl<'a> Debugger<'a> {
    /// As in gdb, later runs keep the arguments.
    pub(super) fn set_arguments(&mut self, words: Vec<String>) {
        self.argv.resize(1, b"program".into());
        self.argv.extend(words.into_iter().map(String::into_bytes));
    }

    pub(super) fn set_arguments_from(&mut self, text: &str) -> Answer {
        self.set_arguments(words(text)?);
        Ok(String::new())
    }

    pub(super) fn restart(&mut self, argument: &str, motion: Motion) -> Answer {
        let mut words = words(argument)?;
        let input = words
            .iter()
            .position(|word| word == "<")
            .map(|sign| words.split_off(sign));
        let input = input.map(|words| words[1..].join(" "));
        if !words.is_empty() {
            self.set_arguments(words);
        }
        self.reset(input.as_deref().map(Path::new))?;
        self.refresh_watches();
        for point in &mut self.points {
            point.hits = 0;
        }
        match self.hits(&[]) {
            hits if hits.is_empty() => self.go(motion, Direction::Forwards, 1),
            hits => Ok(self.describe_pause(Pause::Hit(hits), true)),
        }
    }

    fn require_program(&self, direction: Direction) -> Result<(), String> {
        let advice = "`run` starts it again, and `reverse-step` goes back";
        match self.has_exited && direction == Direction::Forwards {
            true => Err(format!("the program has exited; {advice}")),
            false => Ok(()),
        }
    }

    pub(super) fn go(&mut self, motion: Motion, direction: Direction, mut count: usize) -> Answer {
        self.require_program(direction)?;
        if motion == Motion::Continue && count != 1 {
            self.pass_this_breakpoint(std::mem::replace(&mut count, 1).saturating_sub(1))?;
        }
        let (before, mut pause) = (self.frame(), Pause::Arrived);
        while count > 0 && matches!(pause, Pause::Arrived) {
            let mut journey = self.journey(motion, direction);
            pause = self.travel(&mut journey, u64::MAX);
            count -= 1;
        }
        let (has_arrived, now) = (matches!(pause, Pause::Arrived), self.frame());
        let identity = |it: Frame<'a>| (it.base, it.place.map(|place| &place.function));
        let mut text = self.describe_pause(pause, identity(now) != identity(before));
        match motion {
            _ if !has_arrived => {}
            Motion::Instruction | Motion::NextInstruction if now.place.is_some() => {
                text += &self.instruction(now.address);
            }
            Motion::Finish if direction == Direction::Forwards => {
                text += &self.returned_value(&before)
            }
            _ => {}
        }
        Ok(text + &self.displays())
    }

    fn pass_this_breakpoint(&mut self, times: usize) -> Result<(), String> {
        let pc = self.history.machine.pc();
        let mut points = self.points.iter_mut();
        let here = points.find(|it| matches!(&it.trigger, Trigger::At(it) if it.contains(&pc)));
        here.ok_or("a count needs the program to be at a breakpoint")?
            .ignored = times;
        Ok(())
    }

    pub(super) fn go_to(&mut self, location: &str, is_goal_good_in_call: bool) -> Answer {
        self.require_program(Direction::Forwards)?;
        let goals = self.addresses(location)?;
        let journey = self.journey(Motion::Finish, Direction::Forwards);
        let pause = self.travel(
            &mut journey.ending_at(goals, is_goal_good_in_call),
            u64::MAX,
        );
        Ok(self.describe_pause(pause, true) + &self.displays())
    }

    /// What the function of a frame that has just been left gave, if that is known.
    fn returned_value(&mut self, frame: &Frame) -> String {
        let start = self.info.symbol_at(frame.address).map(|it| it.address);
        let mut functions = self.info.details.functions.iter();
        if let Some(Function {
            ty,
            convention: Some(convention),
            ..
        }) = functions.find(|it| Some(it.address) == start)
            && let Some(result) = self.types[ty.0].signature().map(|it| it.result.clone())
            && frame.inlining == 0
            && !result.is_void()
            && !is_in_memory(&result)
        {
            let value = self.result(&result, convention);
            let shown = self.show(&value);
            return format!("Value returned is ${} = {shown}\n", self.remember(&value));
        }
        String::new()
    }

    fn describe_pause(&mut self, pause: Pause, names_frame: bool) -> String {
        self.console.next_to_list = None;
        let machine = &self.history.machine;
        let opening = match pause {
            Pause::Arrived | Pause::OutOfTime => return self.whereabouts(names_frame),
            Pause::Hit(hits) => describe_hits(&hits),
            Pause::Interrupted | Pause::Stopped(Stop::StepLimit) => "Paused.\n".into(),
            Pause::NoHistory => format!(
                "No more history: at most {LENGTH} instructions are kept, and none from before a \
                 `set`.\n"
            ),
            Pause::Stopped(Stop::Halted(status)) => {
                let warning = report::warning(machine).unwrap_or_default();
                return format!("{warning}The program exited with status {status}.\n");
            }
            Pause::Stopped(Stop::Fault(fault)) => {
                return report::fault(fault, machine, self.image, false);
            }
            Pause::Stopped(Stop::Io(error)) if error.kind() == ErrorKind::Interrupted => {
                "Paused while waiting for input.\n".into()
            }
            Pause::Stopped(Stop::Io(error)) => return format!("Input or output failed: {error}\n"),
        };
        opening + &self.whereabouts(true)
    }
}
