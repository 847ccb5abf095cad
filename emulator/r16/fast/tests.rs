//! Every handler against the single step, in random programs that are made from the table's rows.

use super::code::Code;
use super::decode::{LONGEST_BLOCK, add_block, decode_block};
use super::form::{Form, Kind};
use super::{fusions, handlers};
use crate::emulator::Devices;
use crate::emulator::r16::machine::Machine;
use crate::isa::Image;
use crate::isa::r16::memory_map::{CODE, INSTRUCTION_WORDS, STACK_HIGH, STACK_LOW};
use crate::isa::r16::{Instruction, Opcode, Operand, Register};
use fastrand::Rng;
use std::io::Cursor;

/// Room for the code. Data follows it.
const INSTRUCTIONS: u16 = 40;
const DATA: u16 = CODE + INSTRUCTIONS * INSTRUCTION_WORDS;

fn any_instruction_address(rng: &mut Rng) -> u16 {
    CODE + rng.u16(..INSTRUCTIONS) * INSTRUCTION_WORDS
}

/// Most numbers are addresses that matter: of code, of data, or at an edge.
fn any_word(rng: &mut Rng) -> u16 {
    match rng.u8(..12) {
        0 => 0,
        1 | 2 => rng.u16(1..18),
        3 => any_instruction_address(rng),
        4 => rng.u16(CODE - 2..DATA),
        5 => rng.u16(STACK_LOW - 2..STACK_LOW + 3),
        6 => rng.u16(STACK_HIGH - 12..),
        7 => rng.u16(..),
        _ => rng.u16(DATA..DATA + 8),
    }
}

fn any_operand(rng: &mut Rng, kind: Kind) -> Operand {
    let general = Register::GENERAL[rng.usize(..4)];
    let register = if rng.u8(..8) == 0 {
        Register::Sp
    } else {
        general
    };
    match kind {
        Kind::C => match rng.u8(..3) {
            0 => Operand::Constant(any_word(rng)),
            1 => Operand::Memory(any_word(rng)),
            _ => Operand::Register(register),
        },
        Kind::A => Operand::Register(Register::Acu),
        Kind::I => Operand::Indirect(register),
        Kind::P => Operand::Indirect(Register::Acu),
        Kind::K => Operand::Constant(any_instruction_address(rng)),
        Kind::S => Operand::Register(Register::Sp),
        Kind::Z => Operand::Constant(0),
    }
}

/// Appends instructions that are likely to decode as `row`.
fn append_row(rng: &mut Rng, row: &[Form], program: &mut Vec<Instruction>) {
    for &form @ Form(mut opcode, a, b) in row {
        let mut operands = [any_operand(rng, a), any_operand(rng, b)];
        match (opcode, operands[0]) {
            (Opcode::Mov, Operand::Constant(word)) => operands[0] = Operand::Memory(word),
            // The rest of the row is the start of the function.
            (Opcode::Cal, Operand::Constant(_)) if a == Kind::K => {
                let next = CODE + (program.len() as u16 + 1) * INSTRUCTION_WORDS;
                operands[0] = Operand::Constant(next);
            }
            _ if form == Form::STEP => opcode = Opcode::Reg,
            _ => {}
        }
        program.push(Instruction { opcode, operands });
    }
}

/// Starts with `first`, and goes on with other rows and with instructions of any form at all.
fn any_image(rng: &mut Rng, first: &[Form]) -> Image {
    let mut program = Vec::new();
    append_row(rng, first, &mut program);
    while program.len() < INSTRUCTIONS.into() {
        let [a, b] = [(); 2].map(|()| Kind::ALL[rng.usize(..Kind::ALL.len())]);
        let row = match rng.u8(..8) {
            0 => &[Form::JUMP],
            1..4 => &[Form(Opcode::ALL[rng.usize(..Opcode::ALL.len())], a, b)],
            _ => fusions::ROWS[rng.usize(..fusions::ROWS.len())],
        };
        append_row(rng, row, &mut program);
    }
    let [low, high] = match rng.u8(..4) {
        0 => [STACK_LOW, STACK_HIGH],
        1 => [DATA, DATA + 6],
        _ => [0, 0],
    };
    let mut words = vec![0x3152, 0x36, 1, DATA + 8, low, high];
    words.resize(CODE.into(), 0);
    words.extend(
        program[..INSTRUCTIONS.into()]
            .iter()
            .flat_map(|it| it.encode()),
    );
    words.extend((0..8).map(|_| any_word(rng)));
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    Image::from_bytes(&bytes).unwrap()
}

/// Two machines in the same state, one to run in blocks and one in single steps.
struct Pair {
    fast: Machine,
    simple: Machine,
    code: Code,
}

impl Pair {
    fn new(image: &Image) -> Self {
        Self {
            fast: Machine::new(image),
            simple: Machine::new(image),
            code: Code::new(image.stack_guard(), None),
        }
    }

    /// Gives the registers new values. The blocks stay, so that stale ones would show.
    fn restart(&mut self, rng: &mut Rng, pc: u16) {
        for register in Register::ALL {
            let value = if register == Register::Pc {
                pc
            } else {
                any_word(rng)
            };
            self.fast.set_register(register, value);
            self.simple.set_register(register, value);
        }
    }

    /// Runs both machines until `limit`, and checks that they end alike.
    fn compare(&mut self, limit: u64, devices: &mut [Devices; 2]) {
        let stop = self
            .fast
            .run_until(limit, &mut self.code, &mut devices[0], None);
        let mut expected = Ok(());
        while expected.is_ok() && self.simple.instructions < limit {
            expected = self.simple.step(&mut devices[1]);
        }
        assert_eq!(format!("{stop:?}"), format!("{expected:?}"));
        assert_eq!(self.fast.instructions, self.simple.instructions);
        assert_eq!(self.fast.cycles(), self.simple.cycles());
        assert!(self.fast.cells == self.simple.cells);
    }
}

fn two_consoles(outputs: &mut [Vec<u8>; 2]) -> [Devices<'_>; 2] {
    let input: Vec<u8> = (0..=u8::MAX).cycle().take(2000).collect();
    outputs
        .each_mut()
        .map(|output| Devices::new(Cursor::new(input.clone()), output))
}

fn assert_same_disk([fast, simple]: [Devices; 2]) {
    assert!((0..=u16::MAX).all(|location| fast.read_disk(location) == simple.read_disk(location)));
}

#[test]
fn every_row_runs_to_its_end_and_agrees_with_single_steps() {
    let mut outputs = Default::default();
    let (mut rng, mut devices) = (Rng::with_seed(16), two_consoles(&mut outputs));
    for &row in fusions::ROWS {
        assert_eq!(
            fusions::longest(row).unwrap().0,
            row.len(),
            "a shorter row hides {row:?}"
        );
        let length = row.iter().filter(|&&form| form != Form::STEP).count() as u64;
        let (mut tries, mut whole_runs) = (0, 0);
        while whole_runs < 8 {
            tries += 1;
            assert!(tries < 2000, "{row:?} seldom runs to its end");
            let mut pair = Pair::new(&any_image(&mut rng, row));
            // HLT ends the block, so that no longer row can take this one's place.
            let end = CODE + row.len() as u16 * INSTRUCTION_WORDS;
            pair.fast.set_word(end, 0);
            pair.simple.set_word(end, 0);
            let block = decode_block(&pair.fast, &mut pair.code);
            if !block
                .iter()
                .map(|slot| slot.form)
                .take(row.len())
                .eq(row.iter().copied())
            {
                continue;
            }
            add_block(&pair.fast, &mut pair.code);
            for _ in 0..8 {
                pair.restart(&mut rng, CODE);
                let executed = pair
                    .fast
                    .burst(1, &pair.code, &mut devices[0], None)
                    .unwrap();
                pair.compare(pair.fast.instructions, &mut devices);
                whole_runs += u32::from(executed >= length);
            }
        }
    }
    assert_same_disk(devices);
    assert!(outputs[0] == outputs[1] && !outputs[0].is_empty());
}

#[test]
fn programs_that_rewrite_themselves_agree_with_single_steps() {
    let mut outputs = Default::default();
    let (mut rng, mut devices) = (Rng::with_seed(16), two_consoles(&mut outputs));
    let (mut forgotten, mut with_variables) = (0, 0);
    for _ in 0..1200 {
        let mut pair = Pair::new(&any_image(&mut rng, &[]));
        for _ in 0..40 {
            let start = any_instruction_address(&mut rng);
            let had_block = pair.code.block_at(start).is_some();
            pair.restart(&mut rng, start);
            let longest = [4 * LONGEST_BLOCK, 2 * handlers::LONGEST_BURST][rng.usize(..2)];
            pair.compare(pair.fast.instructions + rng.u64(..longest), &mut devices);
            forgotten += u32::from(had_block && pair.code.block_at(start).is_none());
        }
        with_variables += u32::from(pair.code.has_run_into_variable);
    }
    assert_same_disk(devices);
    assert!(outputs[0] == outputs[1] && !outputs[0].is_empty());
    assert!(
        forgotten > 100 && with_variables > 100,
        "{forgotten}, {with_variables}"
    );
}
