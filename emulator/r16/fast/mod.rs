//! The run loop: threaded code, decoded once.
//!
//! Each address that is executed gets an [`Op`]: a handler specialised for the instruction's opcode
//! and operand modes, and often for the instruction or two after it as well. A handler ends by
//! calling the next one, which the Rust compiler turns into a jump, with PC and ACU in host
//! registers.
//!
//! Handlers cover only what is common and cannot go wrong. For anything else (a device, a fault, a
//! write to decoded code) they give up before having any effect, and [`Machine::step`] executes
//! that one instruction. So the meaning of the machine is written once, and this module can only be
//! slow, or disagree with it in a test.

mod decode;
mod handlers;

use super::machine::{Machine, RAM, boxed_array};
use crate::emulator::{Devices, Stop};
use crate::isa::r16::Register;
use crate::isa::r16::memory_map::{CODE, WORDS};
use handlers::{Cost, Op, Program};

/// The most words that one [`Op`] stands for.
const LONGEST_OP: u16 = 9;

impl Machine {
    /// Runs until the program stops, or until `max_steps` instructions have been executed in all.
    pub fn run(&mut self, devices: &mut Devices, max_steps: Option<u64>) -> Stop {
        let mut program = Program {
            ops: boxed_array(Op::UNDECODED),
            watched: boxed_array(false),
            guard: self.stack_guard(),
        };
        program.watched[RAM..][..CODE.into()].fill(true);
        devices.serve(self.instructions, max_steps, |limit, devices| {
            self.run_until(limit, &mut program, devices)
        })
    }

    fn run_until(
        &mut self,
        limit: u64,
        program: &mut Program,
        devices: &mut Devices,
    ) -> Result<(), Stop> {
        while self.instructions < limit {
            if limit - self.instructions > Cost::LONGEST_BURST {
                let (pc, acu) = (self.pc(), self.register(Register::Acu));
                let cost = handlers::burst(program, &mut self.cells, pc, acu);
                self.instructions += cost.instructions();
                self.accesses += cost.accesses();
                if cost.ends_burst() || decode::decode(self, program) {
                    continue;
                }
            }
            self.step(devices)?;
            if let Some((address, _)) = self.last_write {
                forget_code_at(program, address);
            }
        }
        Ok(())
    }
}

/// Makes every [`Op`] that covers `address` be decoded again.
fn forget_code_at(program: &mut Program, address: u16) {
    if std::mem::take(&mut program.watched[RAM + usize::from(address)]) {
        for start in address - (LONGEST_OP - 1)..=address {
            program.ops[usize::from(start) % WORDS].forget();
        }
    }
}
