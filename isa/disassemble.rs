//! Turns an image into assembly that assembles to the same image.
//!
//! Code is told from data by following control flow from the entry point, and from every word that
//! could be the address of a function. A wrong guess only costs readability: words are printed as
//! an instruction only when that instruction encodes back to exactly those words.

use super::Image;
use super::r16::instruction::format_instruction;
use super::r16::memory_map::{CODE, INSTRUCTION_WORDS, StackGuard};
use super::r16::{Instruction, Opcode, Operand};
use std::collections::{BTreeMap, BTreeSet};

const STEP: usize = INSTRUCTION_WORDS as usize;
const WORDS_PER_LINE: usize = 8;

/// Assembly for the whole of `image`, with each line's address in a comment.
pub fn disassemble(image: &Image) -> String {
    let memory = image.memory();
    let code = find_code(memory);
    let labels: BTreeSet<usize> = code
        .values()
        .filter_map(jump_target)
        .filter(|to| code.contains_key(to))
        .collect();
    let mut text = String::new();
    if let guard @ StackGuard { low, high } = image.stack_guard()
        && guard != StackGuard::RESERVED
    {
        text += &format!("        .stack {low}, {high}\n");
    }
    if image.words().is_empty() {
        // The assembler takes a file with nothing in it for a mistake.
        text += "        .zero 0\n";
    }
    let mut address = usize::from(CODE);
    while address < memory.len() {
        let (line, length) = match code.get(&address) {
            Some(instruction) => (with_label(instruction, &labels), STEP),
            None => {
                let end = code
                    .range(address..)
                    .next()
                    .map_or(memory.len(), |(&next, _)| next);
                let words = &memory[address..end.min(address + WORDS_PER_LINE)];
                (
                    format!(
                        ".word {}",
                        words
                            .iter()
                            .map(u16::to_string)
                            .collect::<Vec<_>>()
                            .join(", ")
                    ),
                    words.len(),
                )
            }
        };
        let label = if labels.contains(&address) {
            format!("L{address}:")
        } else {
            String::new()
        };
        let symbol = image.debug_info_or_empty().symbol_at(address as u16);
        if let Some(symbol) = symbol.filter(|symbol| usize::from(symbol.address) == address) {
            text += &format!("; {}\n", symbol.name.escape_debug());
        }
        text += &format!("{label:8}{line:31} ; {address}\n");
        address += length;
    }
    text
}

fn jump_target(instruction: &Instruction) -> Option<usize> {
    match instruction.operands[0] {
        Operand::Constant(target) if instruction.opcode.is_jump() => Some(target.into()),
        _ => None,
    }
}

fn with_label(instruction: &Instruction, labels: &BTreeSet<usize>) -> String {
    let mut operands: Vec<_> = instruction
        .written_operands()
        .iter()
        .map(|operand| operand.map(u16::to_string))
        .collect();
    if let Some(target) = jump_target(instruction).filter(|target| labels.contains(target)) {
        operands[0] = Operand::Constant(format!("L{target}"));
    }
    format_instruction(instruction.opcode, &operands)
}

/// The instructions of the image by address, none overlapping another.
fn find_code(memory: &[u16]) -> BTreeMap<usize, Instruction> {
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
        pending.extend(jump_target(&instruction));
        if !matches!(instruction.opcode, Opcode::Hlt | Opcode::Jmp | Opcode::Ret) {
            pending.push(address + STEP);
        }
    }
    code
}
