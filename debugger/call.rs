//! Calls one of the program's functions from an expression.
//!
//! The machine is set up as a caller would leave it, with 0 as the return address, and runs until it
//! gets there. Then its registers and its working memory are put back, and the program's data stays
//! as the function left it.
//!
//! Frames are static and overlaid, so the callee's may lie just where the stopped function has its
//! locals. A local that an argument points to is therefore moved out of the way for the call.

use super::excursion::{Excursion, Plan, Word};
use super::state::Debugger;
use super::value::{Place, Problem, Value, size};
use super::variables;
use crate::compiler::is_in_memory;
use crate::compiler::sema::types::{Kind, Length, Type};
use crate::emulator::{convention, unwind};
use crate::isa::debug_info::Convention;
use crate::isa::{ADDRESSES, Architecture};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Off r16 a stack may be just as deep as the program needs. A smaller one than this is not used.
const STACK_WORDS: u16 = 256;

impl<'a> Debugger<'a> {
    pub(super) fn known_words(&self, value: &Value) -> Result<Vec<u16>, Problem> {
        if let Place::PointerInto(..) = value.place {
            return Err("that is not in the program's memory, so nothing can point to it".into());
        }
        let words: Option<Vec<u16>> = self.viewer().words(value).into_iter().collect();
        words.ok_or(Problem::OptimisedOut)
    }

    /// What a function has just returned in its registers.
    pub(super) fn result(&self, ty: &Type, convention: &Convention) -> Value {
        let holders = convention.results.iter().take(size(ty).into());
        let words = holders.map(|&it| convention::read(&self.history.machine, it));
        Value::new(ty.clone(), Place::Held(words.collect()))
    }

    pub(super) fn call(&mut self, function: &Value, arguments: &[Value]) -> Result<Value, Problem> {
        let mut functions = self.info.details.functions.iter();
        let callee = functions.find(|it| Some(it.address) == function.address());
        let callee = callee.ok_or("only a C function in an image made with `-g` can be called")?;
        let (name, ty) = (&callee.name, self.types[callee.ty.0].clone());
        let (Some(convention), Some(signature)) = (&callee.convention, ty.signature()) else {
            let reason = "it has been optimised for its own callers; compile with -O0";
            return Err(format!("`{name}` cannot be called: {reason}").into());
        };
        let frames = self.info.details.frames;
        let frames = frames..self.viewer().after(frames, convention.frame_words);
        let endangered = self.locals_within(&frames);
        self.refuse_pointers_to(&endangered, arguments, name)?;

        let mut plan = Plan::default();
        let fixed = signature.parameters.as_ref().map_or(0, Vec::len);
        for argument in arguments.iter().take(fixed) {
            let words = match is_in_memory(&argument.ty) {
                true => vec![Word::InGuest(
                    plan.add_guest(self.known_words(argument)?, None),
                    0,
                )],
                false => self.words_to_pass(argument, &endangered, &mut plan)?,
            };
            plan.arguments.push(words);
        }
        if signature.is_variadic {
            let mut words = Vec::new();
            for argument in arguments.iter().skip(fixed) {
                words.extend(self.words_to_pass(argument, &endangered, &mut plan)?);
            }
            let guest = plan.add_guest(vec![0; words.len()], None);
            plan.arguments.push(vec![Word::InGuest(guest, 0)]);
            plan.variadic = Some((guest, words));
        }
        if is_in_memory(&signature.result) {
            let guest = plan.add_guest(vec![0; size(&signature.result).into()], None);
            plan.arguments.push(vec![Word::InGuest(guest, 0)]);
        }
        let made = self.make_call(callee.address, &plan, convention, frames, &signature.result);
        made.map_err(|problem| format!("the call of `{name}` was abandoned: {problem}").into())
    }

    /// The addresses of each local of the calls under way that lies in `area`.
    fn locals_within(&self, area: &Range<u16>) -> Vec<Range<u16>> {
        let mut found = Vec::new();
        for frame in self.frames() {
            for id in variables::locals(self.info, &frame) {
                let local = self.variable(id, &frame);
                let start = local.address().filter(|start| area.contains(start));
                found.extend(start.map(|it| it..self.viewer().after(it, local.length())));
            }
        }
        found
    }

    /// Follows pointers by their types, from the arguments and the globals. Only an argument itself
    /// can be pointed at a local's new place.
    fn refuse_pointers_to(
        &self,
        endangered: &[Range<u16>],
        arguments: &[Value],
        name: &str,
    ) -> Result<(), Problem> {
        let (viewer, frame) = (self.viewer(), self.frame());
        let globals = variables::globals(self.info).map(|id| self.variable(id, &frame));
        let pointees = arguments
            .iter()
            .map(|it| viewer.target(it).unwrap_or(it.clone()));
        let mut waiting: Vec<Value> = globals.chain(pointees).collect();
        let mut seen = FxHashSet::default();
        // The count bounds the walk of a damaged type.
        for _ in 0..if endangered.is_empty() {
            0
        } else {
            4 * ADDRESSES
        } {
            let Some(value) = waiting.pop() else { break };
            if let Kind::Array(element, Length::Fixed(count)) = &value.ty.kind {
                let indices = (0..*count).filter(|_| !element.is_arithmetic());
                waiting.extend(indices.map(|it| viewer.element(&value, element, it as u16)));
            } else if let Some(layout) = value.ty.layout() {
                let members = layout.members.iter();
                waiting
                    .extend(members.map(|it| viewer.part(&value, it.offset as u16, &it.ty, None)));
            } else if let Ok(target) = viewer.target(&value)
                && let Some(address) = target.address().filter(|&it| seen.insert(it))
            {
                if endangered.iter().any(|local| local.contains(&address)) {
                    let reason = "its frame would overwrite a local that a pointer leads to";
                    return Err(format!("`{name}` cannot be called from here: {reason}").into());
                }
                waiting.push(target);
            }
        }
        Ok(())
    }

    fn words_to_pass(
        &self,
        argument: &Value,
        endangered: &[Range<u16>],
        plan: &mut Plan,
    ) -> Result<Vec<Word>, Problem> {
        if let Place::PointerInto(words, offset) = &argument.place {
            let words: Option<Vec<u16>> = words.iter().copied().collect();
            let guest = plan.add_guest(words.ok_or(Problem::OptimisedOut)?, None);
            return Ok(vec![Word::InGuest(guest, *offset)]);
        }
        let machine = &self.history.machine;
        let target = self.viewer().target(argument).ok();
        if let Some(address) = target.and_then(|it| it.address())
            && let Some(local) = (endangered.iter().find(|it| it.contains(&address)))
                .or(endangered.iter().find(|it| it.end == address))
        {
            let addresses = local.clone().step_by(machine.span(1).into());
            let guest = plan.add_guest(
                addresses.map(|it| machine.word(it)).collect(),
                Some(local.start),
            );
            return Ok(vec![Word::InGuest(
                guest,
                (address - local.start) / machine.span(1),
            )]);
        }
        Ok(self
            .known_words(argument)?
            .into_iter()
            .map(Word::Plain)
            .collect())
    }

    /// The highest run of so many zeros that is not a part of the stack, or else the stack's far end.
    fn spare_memory(&self, words: usize) -> Result<Range<u16>, String> {
        let machine = &self.history.machine;
        let (low, high) = self.stack_bounds();
        let (step, mut run) = (machine.span(1), 0);
        // Off r16 the data, with the console's words, lies below the stack. The last word is left
        // out, since nothing could point just after it.
        let floor = if machine.architecture() == Architecture::R16 {
            0
        } else {
            high.saturating_add(step)
        };
        for address in (floor..u16::MAX - step).step_by(step.into()).rev() {
            let is_free = machine.word(address) == 0 && !(low..=high).contains(&address);
            run = if is_free { run + 1 } else { 0 };
            if run >= words {
                return Ok(address..address + machine.span(words as u16));
            }
        }
        let length = machine.span(words.min(ADDRESSES / 4) as u16);
        match high.saturating_sub(low) / 2 > length && words < ADDRESSES / 4 {
            true if machine.architecture() == Architecture::Ciph => Ok(high - length..high),
            true => Ok(low..low + length),
            false => Err("there is no free memory for its arguments".into()),
        }
    }

    fn stack_bounds(&self) -> (u16, u16) {
        let guard = self.history.machine.stack_guard();
        unwind::reserved_stack(self.info)
            .filter(|_| !guard.is_on())
            .unwrap_or((guard.low, guard.high))
    }

    fn make_call(
        &mut self,
        address: u16,
        plan: &Plan,
        convention: &Convention,
        frames: Range<u16>,
        result: &Type,
    ) -> Result<Value, String> {
        let (info, machine) = (self.info, &self.history.machine);
        let (low, high) = self.stack_bounds();
        let is_r16 = machine.architecture() == Architecture::R16;
        let needs_stack = !is_r16 && high.wrapping_sub(low) < machine.span(STACK_WORDS);
        let guest_words: usize = plan.guests.iter().map(|it| it.words.len() + 1).sum();
        let stack_words = if needs_stack { STACK_WORDS } else { 0 };
        let spare = self.spare_memory(guest_words + usize::from(stack_words))?;
        let stack = spare.start..spare.start + machine.span(stack_words);
        let mut homes = vec![stack.end];
        for guest in &plan.guests {
            homes.push(homes[homes.len() - 1] + machine.span(guest.words.len() as u16 + 1));
        }

        let (machine, devices) = (&mut self.history.machine, &mut self.history.devices);
        let mut excursion = Excursion::new(machine, info);
        if needs_stack {
            excursion.entry_sp = convention::empty_stack(machine, stack);
        }
        excursion.pass_arguments(machine, plan, &homes, convention);
        excursion.enter(machine, info, address);
        let ended = machine.without_checks(|it| excursion.run(it, devices, info, self.interrupt));

        let guest = |index: usize| {
            let length = plan.guests[index].words.len() as u16;
            let machine = &self.history.machine;
            (0..length)
                .map(|it| machine.word(homes[index] + machine.span(it)))
                .collect()
        };
        let afterwards: Vec<Vec<u16>> = (0..plan.guests.len()).map(guest).collect();
        let mut value = match afterwards.last().filter(|_| is_in_memory(result)) {
            Some(words) => Value::new(
                result.clone(),
                Place::Held(words.iter().copied().map(Some).collect()),
            ),
            None => self.result(result, convention),
        };
        self.follow_guests_home(&mut value, plan, &homes, &afterwards);

        let (machine, devices) = (&mut self.history.machine, &mut self.history.devices);
        let working = [&info.details.scratch[..], &[frames, spare]].concat();
        let mut has_changed = excursion.come_back(machine, devices, info, &working)?;
        for (guest, words) in plan.guests.iter().zip(afterwards) {
            if let Some(home) = guest.home.filter(|_| words != guest.words) {
                for (index, word) in (0..).zip(words) {
                    machine.set_word(home + machine.span(index), word);
                }
                has_changed = true;
            }
        }
        if has_changed {
            self.history.forget();
        }
        ended.map(|()| value)
    }

    /// A result such as `strchr`'s may point into a guest.
    fn follow_guests_home(
        &self,
        result: &mut Value,
        plan: &Plan,
        homes: &[u16],
        contents: &[Vec<u16>],
    ) {
        let viewer = self.viewer();
        let Some(address) = viewer.target(result).ok().and_then(|it| it.address()) else {
            return;
        };
        for (index, guest) in plan.guests.iter().enumerate() {
            if (homes[index]..homes[index + 1]).contains(&address) {
                let step = viewer.machine.span(1);
                let offset = (address - homes[index]) / step;
                result.place = match guest.home {
                    Some(home) => Place::Held(vec![Some(home / step + offset)]),
                    None => Place::PointerInto(
                        contents[index].iter().copied().map(Some).collect(),
                        offset,
                    ),
                };
            }
        }
    }
}
