//! Finds the calls that are under way from a machine's registers and memory alone.
//!
//! Debug information says how deep the stack is at each compiled instruction, and where the return
//! address is if it is not there. In assembly, or with no debug information, the nearest word of
//! the stack that points just after a call is taken to be one.

use super::Machine;
use super::convention::{self, after_popping, height, link_of_call_at, return_slot};
use crate::isa::debug_info::{DebugInfo, Transfer};
use crate::isa::r16::memory_map::{INSTRUCTION_WORDS, STACK_HIGH};
use crate::isa::{ADDRESSES, Architecture, Image, Operand};
use std::ops::RangeInclusive;

/// No instruction takes more addresses.
const LONGEST_INSTRUCTION: u16 = 4;

/// A function that is running, or that waits for a call to return.
#[derive(Clone, Copy)]
pub struct Activation {
    pub address: u16,
    /// Where its return address is, or would be if it were pushed.
    pub base: u16,
}

/// The innermost first.
pub fn activations(machine: &Machine, image: &Image) -> Vec<Activation> {
    let info = image.debug_info_or_empty();
    if machine.architecture() == Architecture::R16 {
        return on_r16(machine, info);
    }
    let unwinder = Unwinder {
        machine,
        info,
        stack: stack_bounds(image),
    };
    unwinder.unwind()
}

fn on_r16(machine: &Machine, info: &DebugInfo) -> Vec<Activation> {
    let top = if machine.stack_guard().is_on() {
        machine.stack_guard().high
    } else {
        STACK_HIGH
    };
    let call_before = |slot: u16| machine.word(slot).wrapping_sub(INSTRUCTION_WORDS);
    let is_return_address = |&slot: &u16| link_of_call_at(machine, call_before(slot)).is_some();
    let mut found = Vec::new();
    let (mut address, mut sp) = (machine.pc(), convention::stack_pointer(machine));
    loop {
        let base = match info.code_at(address).and_then(|code| code.stack_depth) {
            Some(depth) => sp.checked_add(depth),
            None => (sp..top).find(is_return_address),
        };
        let base = base.unwrap_or(top);
        found.push(Activation { address, base });
        if base >= top || !is_return_address(&base) {
            return found;
        }
        (address, sp) = (call_before(base), base + 1);
    }
}

/// The addresses that a compiled program sets aside for its stack, off r16.
pub fn reserved_stack(info: &DebugInfo) -> Option<(u16, u16)> {
    let label = |name: &str| info.symbols.iter().find(|symbol| symbol.name == name);
    Some((
        label("__stack_low")?.address,
        label("__stack_high")?.address,
    ))
}

/// Where a word may be taken for a return address. Code is full of such words, so it is left out.
fn stack_bounds(image: &Image) -> Option<RangeInclusive<u16>> {
    if let Some((low, high)) = reserved_stack(image.debug_info_or_empty()) {
        return Some(low..=high.wrapping_sub(1));
    }
    let architecture = image.architecture();
    let end = u16::try_from(image.raw().len() / architecture.bytes_per_address()).ok()?;
    // Only compiled code is known to keep a stack pointer in banana's `r13`.
    (architecture != Architecture::Banana).then_some(end..=u16::MAX)
}

struct Unwinder<'a> {
    machine: &'a Machine,
    info: &'a DebugInfo,
    stack: Option<RangeInclusive<u16>>,
}

impl Unwinder<'_> {
    fn unwind(&self) -> Vec<Activation> {
        let (machine, info) = (self.machine, self.info);
        let mut found = Vec::new();
        let (mut address, mut sp) = (machine.pc(), convention::stack_pointer(machine));
        // A damaged return address can make a function its own caller.
        while found.len() < ADDRESSES / 2 {
            let entry_sp = convention::entry_sp(machine, info, address, sp);
            let base = return_slot(machine, entry_sp.unwrap_or(sp));
            found.push(Activation { address, base });
            let caller = match entry_sp {
                _ if info
                    .place_at(address)
                    .is_some_and(|place| info.is_start_up(place)) =>
                {
                    None
                }
                Some(entry_sp) => self.caller_of_compiled(address, entry_sp),
                None if found.len() == 1 => self.jumper(address, sp).or_else(|| self.search(sp)),
                None => self.search(sp),
            };
            match caller {
                Some(caller) => (address, sp) = caller,
                None => break,
            }
        }
        found
    }

    /// The call that returns to `back`.
    fn call_before(&self, back: u16) -> Option<u16> {
        // The jumps to the library's small routines are not marked, so the pattern finds those.
        self.instruction_before(back, |address| {
            match self.info.calling_at(address).and_then(|it| it.transfer) {
                Some(transfer) => transfer == Transfer::Call,
                None => link_of_call_at(self.machine, address).is_some(),
            }
        })
    }

    fn instruction_before(&self, end: u16, is_wanted: impl Fn(u16) -> bool) -> Option<u16> {
        (end.saturating_sub(LONGEST_INSTRUCTION)..end).find(|&address| {
            let decoded = self.machine.instruction_at(address);
            decoded.is_ok_and(|(_, length)| length == end - address) && is_wanted(address)
        })
    }

    /// Like the two below, this gives the call and the stack pointer there.
    fn caller_of_compiled(&self, address: u16, entry_sp: u16) -> Option<(u16, u16)> {
        let back = match self.info.calling_at(address)?.return_address {
            Some(holder) => convention::read(self.machine, holder)?,
            None => self.machine.word(return_slot(self.machine, entry_sp)),
        };
        Some((self.call_before(back)?, entry_sp))
    }

    /// A routine in assembly may keep its return address in a register, or in one of its own jumps.
    /// Old ones linger there, so only one that follows a jump to this very routine counts.
    fn jumper(&self, address: u16, sp: u16) -> Option<(u16, u16)> {
        let (machine, routine) = (self.machine, self.info.symbol_at(address)?);
        let last_operand = |address: u16| {
            let (instruction, _) = machine.instruction_at(address).ok()?;
            match instruction.operands.last()? {
                &Operand::Constant(word) => Some(word),
                _ => None,
            }
        };
        let registers = machine.architecture().registers();
        let mut candidates: Vec<u16> = registers.map(|it| machine.register(it)).collect();
        for code in &self.info.code {
            if self.info.symbol_at(code.address) == Some(routine) {
                candidates.extend(last_operand(code.address));
            }
        }
        // A recursive routine holds the addresses after its own calls, which are not under way.
        let enters = |jump: u16| {
            last_operand(jump) == Some(routine.address)
                && self.info.symbol_at(jump) != Some(routine)
                && (self.info.calling_at(jump).is_some()
                    || link_of_call_at(machine, jump) == Some(convention::Link::InRegister))
        };
        let jump = candidates
            .into_iter()
            .find_map(|back| self.instruction_before(back, enters))?;
        // If the return address has been pushed too, the search knows the stack pointer better.
        let pushed = self.search(sp).filter(|&(call, _)| call == jump);
        pushed.or(Some((jump, sp)))
    }

    /// Looks down the stack for a return address.
    fn search(&self, sp: u16) -> Option<(u16, u16)> {
        let (machine, stack) = (self.machine, self.stack.as_ref()?);
        let is_beyond = !convention::points_to_last_pushed(machine);
        let mut slot = after_popping(machine, sp, is_beyond.into());
        while stack.contains(&slot) {
            let next = after_popping(machine, slot, 1);
            if let Some(call) = self.call_before(machine.word(slot)) {
                return Some((call, self.sp_at_call(call, slot)));
            }
            if height(machine, next) > height(machine, slot) {
                break;
            }
            slot = next;
        }
        None
    }

    /// The stack pointer at a call whose return address was found in `slot`. For a call in
    /// assembly, it is as if that had been popped, so that the search goes on beyond it.
    fn sp_at_call(&self, call: u16, slot: u16) -> u16 {
        let machine = self.machine;
        let is_compiled = self.info.calling_at(call).is_some();
        match (machine.architecture(), is_compiled) {
            (Architecture::Ciph, true) => convention::after_pushing(machine, slot, 1),
            (Architecture::Meme, false) => after_popping(machine, slot, 1),
            _ => slot,
        }
    }
}
