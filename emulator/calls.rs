//! Keeps a list of the calls under way, by watching every instruction. The profiler and the
//! debugger use it; a run at full speed has only `unwind`.
//!
//! The end of a call is told from where control arrives, and not from a return instruction. Off r16
//! there is often none, and a `longjmp` ends several calls at once.

use super::Machine;
use super::convention::{self, Link};
use crate::isa::debug_info::{DebugInfo, Transfer};
use crate::isa::r16::Opcode;
use crate::isa::{ADDRESSES, Architecture};

/// No stack holds more, so any further calls are jumps that only look like calls.
const MOST_CALLS: usize = ADDRESSES;

#[derive(Clone, Copy)]
pub struct Call {
    /// The instruction that made it. A tail call keeps that of the call which it replaces.
    pub address: u16,
    /// The stack pointer at the callee's first instruction.
    pub entry_sp: u16,
    target: u16,
    return_address: u16,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// Debug information describes the caller.
    Compiled,
    Guessed(Link),
}

/// What is known of an instruction before it runs.
#[derive(Clone, Copy)]
enum Site {
    Compiled(Option<Transfer>),
    /// With a link if it looks like a call.
    Unmarked(Option<Link>),
}

/// What one instruction did to the list.
#[derive(Default)]
pub struct Effect {
    /// The innermost first.
    pub ended: Vec<Call>,
    /// Whether a call began after those ended.
    pub has_begun: bool,
}

#[derive(Default)]
pub struct Calls {
    /// The innermost last.
    pub active: Vec<Call>,
    /// Each instruction that has run, with the address after it. Patches change neither.
    sites: Vec<Option<(Site, u16)>>,
}

/// On r16, the opcode at `address`.
pub fn r16_opcode(machine: &Machine, address: u16) -> Option<Opcode> {
    match machine.architecture() {
        Architecture::R16 => Opcode::from_number(machine.word(address) >> 8),
        _ => None,
    }
}

fn function_at(info: &DebugInfo, address: u16) -> Option<u16> {
    info.symbol_at(address).map(|symbol| symbol.address)
}

fn starts_compiled_function(info: &DebugInfo, address: u16) -> bool {
    info.symbol_at(address)
        .is_some_and(|symbol| symbol.address == address && symbol.body.is_some())
}

impl Calls {
    /// Takes note of the instruction at `address`, which has just been executed.
    pub fn follow(&mut self, address: u16, machine: &Machine, info: &DebugInfo) -> Effect {
        let mut step = Step {
            address,
            machine,
            info,
            active: &mut self.active,
            effect: Effect::default(),
        };
        if machine.architecture() == Architecture::R16 {
            step.follow_r16();
        } else if machine.pc() != address {
            self.sites.resize(ADDRESSES, None);
            let (site, next) = *self.sites[usize::from(address)].get_or_insert_with(|| step.site());
            step.follow(site, next);
        }
        step.effect
    }
}

struct Step<'a> {
    address: u16,
    machine: &'a Machine,
    info: &'a DebugInfo,
    active: &'a mut Vec<Call>,
    effect: Effect,
}

impl Step<'_> {
    fn begin(&mut self, return_address: u16, origin: Origin) {
        if self.active.len() < MOST_CALLS {
            self.effect.has_begun = true;
            self.active.push(Call {
                address: self.address,
                entry_sp: convention::stack_pointer(self.machine),
                target: self.machine.pc(),
                return_address,
                origin,
            });
        }
    }

    /// Says whether the innermost call was over.
    fn end_if(&mut self, is_over: impl Fn(&Call) -> bool) -> bool {
        let ended = self.active.pop_if(|call| is_over(call));
        self.effect.ended.extend(ended);
        ended.is_some()
    }

    fn replace_innermost(&mut self) {
        if let Some(call) = self.active.last_mut() {
            self.effect.ended.push(*call);
            self.effect.has_begun = true;
            call.target = self.machine.pc();
        }
    }

    fn follow_r16(&mut self) {
        let (info, pc) = (self.info, self.machine.pc());
        let sp = convention::stack_pointer(self.machine);
        let is_call = match r16_opcode(self.machine, self.address) {
            Some(Opcode::Cal | Opcode::Int) => true,
            Some(Opcode::Jmp) => {
                starts_compiled_function(info, pc)
                    && info.symbol_at(pc) != info.symbol_at(self.address)
            }
            Some(Opcode::Ret) => {
                while self.end_if(|call| call.entry_sp < sp) {}
                false
            }
            _ => false,
        };
        if is_call && pc != self.address {
            self.end_if(|call| call.entry_sp == sp);
            self.begin(self.machine.word(sp), Origin::Guessed(Link::Pushed));
        }
    }

    fn site(&self) -> (Site, u16) {
        let site = match self.info.calling_at(self.address) {
            Some(calling) => Site::Compiled(calling.transfer),
            None => Site::Unmarked(convention::link_of_call_at(self.machine, self.address)),
        };
        let decoded = self.machine.instruction_at(self.address);
        let length = decoded.map_or(0, |(_, length)| length);
        (site, self.address.wrapping_add(length))
    }

    /// `next` is the address after the instruction.
    fn follow(&mut self, site: Site, next: u16) {
        let (info, pc) = (self.info, self.machine.pc());
        match site {
            Site::Compiled(Some(Transfer::Call)) => self.begin(next, Origin::Compiled),
            Site::Compiled(Some(Transfer::TailCall)) => self.replace_innermost(),
            Site::Compiled(Some(Transfer::Return)) => self.end_calls(),
            _ if pc == next => {}
            // Such a jump is to one of the library's small routines, or is in inline assembly.
            Site::Compiled(None) => {
                if function_at(info, pc) == Some(pc) && function_at(info, self.address) != Some(pc)
                {
                    self.begin(next, Origin::Compiled);
                }
            }
            Site::Unmarked(Some(link)) => self.begin(next, Origin::Guessed(link)),
            Site::Unmarked(None) if starts_compiled_function(info, pc) => {
                let back = convention::return_address_at_entry(self.machine);
                match self.active.last() {
                    Some(call) if call.return_address == back => self.replace_innermost(),
                    _ => self.begin(back, Origin::Guessed(Link::InRegister)),
                }
            }
            Site::Unmarked(None) => self.end_calls(),
        }
    }

    /// Ends the calls that a jump has left.
    fn end_calls(&mut self) {
        let (machine, info, pc) = (self.machine, self.info, self.machine.pc());
        let height = |sp: u16| convention::height(machine, sp);
        let sp = convention::stack_pointer(machine);
        if let Some(entry_sp) = convention::entry_sp(machine, info, pc, sp) {
            // Functions that push nothing share a stack pointer, so there the function decides.
            let function = function_at(info, pc);
            while self.end_if(|call| {
                height(call.entry_sp) > height(entry_sp)
                    || (call.entry_sp == entry_sp && function_at(info, call.target) != function)
            }) {}
            return;
        }
        // Assembly that compiled code has called may do as it likes with the stack for a while.
        while self
            .end_if(|call| call.origin != Origin::Compiled && height(call.entry_sp) > height(sp))
        {
        }
        // A recursive callee may jump to its own return address, but then it has pushed something.
        self.end_if(|call| match call.origin {
            Origin::Compiled => call.return_address == pc,
            Origin::Guessed(Link::InRegister) => call.return_address == pc && call.entry_sp == sp,
            Origin::Guessed(Link::Pushed) => false,
        });
    }
}
