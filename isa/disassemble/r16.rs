//! Finds the code in an r16 image, by following control flow from the entry point, and from every
//! word that could be the address of a function.

use crate::isa::r16::memory_map::{CODE, INSTRUCTION_WORDS};
use crate::isa::r16::{Instruction, Opcode, Operand};
use std::collections::BTreeMap;

const STEP: usize = INSTRUCTION_WORDS as usize;

/// The instructions of the image by address, none overlapping another.
pub fn find_code(memory: &[u16]) -> BTreeMap<usize, Instruction> {
    let exact_at = |address: usize| {
        let words: [u16; STEP] = memory.get(address..address + STEP)?.try_into().ok()?;
        Instruction::decode(words)
            .ok()
            .filter(|instruction| address >= CODE.into() && instruction.encode() == words)
    };
    // Small numbers decode as HLT, so a guessed entry point must start with something else.
    let guesses = memory.iter().rev().map(|&word| usize::from(word));
    let mut pending: Vec<usize> = guesses
        .filter(|&to| exact_at(to).is_some_and(|at| at.opcode != Opcode::Hlt))
        .collect();
    pending.push(CODE.into());
    let mut code = BTreeMap::new();
    while let Some(address) = pending.pop() {
        let overlaps = code
            .range(address.saturating_sub(STEP - 1)..address + STEP)
            .next()
            .is_some();
        let Some(instruction) = exact_at(address).filter(|_| !overlaps) else {
            continue;
        };
        code.insert(address, instruction);
        if let Operand::Constant(target) = instruction.operands[0]
            && instruction.opcode.is_jump()
        {
            pending.push(target.into());
        }
        if !matches!(instruction.opcode, Opcode::Hlt | Opcode::Jmp | Opcode::Ret) {
            pending.push(address + STEP);
        }
    }
    code
}
