//! The run loop: threaded code, decoded a block at a time.
//!
//! A plain emulator spends its time on decoding each instruction, on counting it, and above all on
//! the hard-to-predict jump to the code that carries it out. This one does less of all three.
//!
//! - **Blocks.** The first time that control reaches an address, `decode` turns the instructions
//!   from there on into a list of slots. A block runs on past conditional jumps, which are its side
//!   exits, and follows JMP and CAL to their targets. Blocks may overlap.
//! - **Counts.** Each slot knows what its block has cost up to there. So instructions and cycles
//!   are counted, and the step limit is checked, only where the block is left.
//! - **Fusion.** `fusions` lists common sequences of instructions, and each has a handler that the
//!   Rust compiler has specialised for it. A handler ends by calling the next one, which compiles
//!   to a jump, so ACU and the counts stay in the host's registers.
//!
//! ```text
//!                          form         handler             cost so far
//! .loop: SUB R0, [R1]      Sub C I  \                       1 instruction,  1 access
//!        MOV R0, ACU       Mov C A  /   one for these two   2 instructions, 1 access
//!        JMP .test                      none
//! .test: ADD R1, 1         Add C C  \                       4 instructions, 1 access
//!        MOV R1, ACU       Mov C A   |  one for the three   5 instructions, 1 access
//!        JNZ .loop, [ACU]  Jnz K P  /                       6 instructions, 2 accesses
//! ```
//!
//! Blocks jump straight to one another for about a thousand instructions, which is called a burst,
//! and then return to the loop in this file. `form` explains the letters.
//!
//! Handlers cover only the usual case. At anything else (a fault, a write to decoded code, HLT, an
//! interrupt) they give up before that instruction has any effect, and [`Machine::step`] executes
//! it. `step` is the definition of the machine, and the tests hold every handler to it.
//!
//! When a step writes to decoded code, all blocks are thrown away. `code` then treats that word as
//! a variable and keeps it out of blocks, so a program that goes on patching it pays only for
//! single steps of the one instruction.

#[cfg(test)]
mod census;
mod code;
mod decode;
mod form;
mod fusions;
mod handlers;
#[cfg(test)]
mod tests;

use super::machine::Machine;
use crate::emulator::listener::Listener;
use crate::emulator::{Devices, Stop};
use code::{Code, Context};
use decode::LONGEST_BLOCK;
use handlers::LONGEST_BURST;

impl Machine {
    /// Runs until the program stops, or until `max_steps` instructions have been executed in all.
    pub fn run(
        &mut self,
        devices: &mut Devices,
        max_steps: Option<u64>,
        mut listener: Option<&mut Listener>,
    ) -> Stop {
        let port = listener.as_ref().map(|it| it.port);
        let mut code = Code::new(self.stack_guard(), port);
        devices.serve(self.instructions, max_steps, |limit, devices| {
            // Code that was patched only once, or loaded over other code, gets another chance.
            if code.has_run_into_variable {
                code = Code::new(self.stack_guard(), port);
            }
            self.run_until(limit, &mut code, devices, listener.as_deref_mut())
        })
    }

    fn run_until(
        &mut self,
        limit: u64,
        code: &mut Code,
        devices: &mut Devices,
        mut listener: Option<&mut Listener>,
    ) -> Result<(), Stop> {
        while self.instructions < limit {
            // The last block to start may run to its end, and must not pass the limit.
            let left = limit - self.instructions;
            let allowed = left.saturating_sub(LONGEST_BLOCK).min(LONGEST_BURST);
            if allowed > 0 {
                if self.burst(allowed, code, devices, listener.as_deref_mut())? >= allowed {
                    continue;
                }
                // The burst ended early: at a block to decode, or at a handler that gave up.
                if code.block_at(self.pc()).is_none() {
                    decode::add_block(self, code);
                    continue;
                }
            }
            self.step_heard(devices, listener.as_deref_mut())?;
            if let Some((address, old)) = self.last_write
                && old != self.word(address)
            {
                code.note_change(address);
            }
        }
        Ok(())
    }

    /// Runs blocks for about `allowed` instructions, and returns how many were executed.
    fn burst(
        &mut self,
        allowed: u64,
        code: &Code,
        devices: &mut Devices,
        listener: Option<&mut Listener>,
    ) -> Result<u64, Stop> {
        let mut context = Context {
            code,
            devices,
            receive: listener.map(|it| &mut *it.receive as _),
            error: None,
        };
        let cost = handlers::burst(&mut context, &mut self.cells, allowed);
        self.instructions += cost.instructions();
        self.accesses += cost.accesses();
        context.error.map_or(Ok(cost.instructions()), Err)
    }
}
