//! Chooses the rows of `fusions`, by counting what programs execute.
//!
//! When the compiler's output has changed much, put many images in a folder, each `NAME.bin` with
//! its input in `NAME.in`, and replace the rows with what this prints:
//!
//! ```text
//! IMAGES=folder cargo test --release --lib census -- --ignored --nocapture
//! ```
//!
//! Every sequence of forms that runs within a block is a candidate, and the best scores win. Each
//! form also gets a row to itself, however rare it is.

use super::code::Code;
use super::decode::decode_block;
use super::form::Form;
use super::fusions;
use crate::emulator::Devices;
use crate::emulator::r16::machine::Machine;
use crate::isa::Image;
use crate::isa::r16::memory_map::{CODE, INSTRUCTION_WORDS};
use crate::isa::r16::{Instruction, Opcode, Operand, Register};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// Each row costs time to compile, and twice as many were measured to be no faster.
const FUSED_ROWS: usize = 1000;
/// As many forms as `Fused` takes.
const LONGEST_ROW: usize = 5;
/// What each form multiplies a row's score by. Programs that were not counted are more likely to
/// share a short row than a long one.
const LENGTH_PENALTY: f64 = 0.5;
const STEPS_PER_PROGRAM: u64 = 1_000_000;

/// Forms, by their numbers.
type Row = Vec<u16>;

/// How often each sequence runs, for each instruction that the program executes.
fn frequencies(image: &Image, input: &[u8]) -> FxHashMap<Row, f64> {
    let mut machine = Machine::new(image);
    let mut devices = Devices::new(input, std::io::sink());
    let mut code = Code::new(machine.stack_guard(), None);
    let mut blocks = FxHashMap::default();
    // How often each block is left after each number of slots.
    let mut counts: FxHashMap<(u16, usize), u32> = FxHashMap::default();
    'run: while machine.instructions < STEPS_PER_PROGRAM {
        let (start, before) = (machine.pc(), machine.instructions);
        let block = blocks
            .entry(start)
            .or_insert_with(|| decode_block(&machine, &mut code));
        let mut length = 0;
        for slot in block.iter() {
            length += 1;
            while machine.instructions < before + slot.cost.instructions() {
                if machine.step(&mut devices).is_err() {
                    break 'run;
                }
            }
            if matches!(slot.form.0, Opcode::Jeq | Opcode::Jnz)
                && machine.pc() != slot.address + INSTRUCTION_WORDS
            {
                break;
            }
        }
        *counts.entry((start, length)).or_default() += 1;
    }
    let mut frequencies = FxHashMap::default();
    for ((start, length), count) in counts {
        let slots = &blocks[&start][..length];
        let forms: Row = slots.iter().map(|slot| slot.form.number()).collect();
        for row in (1..=LONGEST_ROW).flat_map(|length| forms.windows(length)) {
            *frequencies.entry(row.to_vec()).or_default() +=
                f64::from(count) / machine.instructions as f64;
        }
    }
    frequencies
}

/// Every form that a slot can have.
fn all_forms() -> BTreeSet<u16> {
    let mut operands = vec![
        Operand::Constant(0),
        Operand::Constant(1),
        Operand::Memory(1000),
    ];
    for register in [Register::R0, Register::Acu, Register::Sp] {
        operands.extend([Operand::Register(register), Operand::Indirect(register)]);
    }
    let mut header = b"R16\0\x01\0\x40\0".to_vec();
    header.resize(2 * usize::from(CODE), 0);
    let mut machine = Machine::new(&Image::from_bytes(&header).unwrap());
    let mut code = Code::new(machine.stack_guard(), None);
    let mut forms = BTreeSet::from([Form::JUMP.number()]);
    for opcode in Opcode::ALL {
        for &a in &operands {
            for &b in &operands {
                let operands = [a, b];
                for (address, word) in (CODE..).zip(Instruction { opcode, operands }.encode()) {
                    machine.set_word(address, word);
                }
                forms.insert(decode_block(&machine, &mut code)[0].form.number());
            }
        }
    }
    forms
}

#[test]
fn each_form_has_a_row_to_itself() {
    for form in all_forms().into_iter().map(Form::from_number) {
        assert!(fusions::longest(&[form]).is_some(), "{form:?}");
    }
}

fn print_table(rows: Vec<Row>) {
    let mut line = String::from("   ");
    for row in rows {
        let mut forms = Vec::new();
        for Form(opcode, a, b) in row.into_iter().map(Form::from_number) {
            forms.push(format!("{opcode:?} {a:?} {b:?}"));
        }
        let text = format!(" {};", forms.join(", "));
        if line.len() + text.len() > 100 {
            println!("{line}");
            line.truncate(3);
        }
        line += &text;
    }
    println!("{line}");
}

#[test]
#[ignore = "a tool, which prints the rows of the table"]
fn print_rows() {
    let folder = std::env::var("IMAGES").expect("IMAGES should name a folder of images");
    let entries = std::fs::read_dir(folder).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension() == Some("bin".as_ref()));
    files.sort();
    let mut scores: FxHashMap<Row, f64> = FxHashMap::default();
    for file in files {
        let image = Image::from_bytes(&std::fs::read(&file).unwrap()).unwrap();
        let input = std::fs::read(file.with_extension("in")).unwrap_or_default();
        for (row, frequency) in frequencies(&image, &input) {
            // The square root puts a little use by many programs above much use by one.
            let score = frequency.sqrt() * LENGTH_PENALTY.powi(row.len() as i32);
            *scores.entry(row).or_default() += score;
        }
    }
    let mut rows: Vec<Row> = scores.keys().cloned().collect();
    rows.sort_by(|a, b| scores[b].total_cmp(&scores[a]));
    rows.retain(|row| row.len() > 1);
    rows.truncate(FUSED_ROWS);
    rows.extend(all_forms().into_iter().map(|form| vec![form]));
    rows.sort_by_key(|row| (Reverse(row.len()), row.clone()));
    print_table(rows);
}
