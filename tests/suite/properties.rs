//! Round trips, and the fast emulator against the simple one. Each run uses the same seed.

use crate::support::{self, request};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use r16c::internal::{Instruction, Opcode, Operand, Register, Stage, disassemble, run_observed};
use r16c::{Devices, Image, Level, Machine, Source};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(16),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Most numbers fall on or near the code, so that programs jump about and rewrite themselves.
fn word() -> impl Strategy<Value = u16> {
    prop_oneof![
        6 => (0..30u16).prop_map(|index| 64 + 3 * index),
        3 => 60..170u16,
        2 => 0..17u16,
        1 => 65015..=65535u16,
        1 => any::<u16>(),
    ]
}

fn operand() -> impl Strategy<Value = Operand> {
    let register = || prop_oneof![3 => Just(Register::Acu), 5 => select(&Register::ALL[..])];
    prop_oneof![
        4 => word().prop_map(Operand::Constant),
        4 => register().prop_map(Operand::Register),
        2 => word().prop_map(Operand::Memory),
        1 => register().prop_map(Operand::Indirect),
    ]
}

fn instruction() -> impl Strategy<Value = Instruction> {
    let opcode = prop_oneof![
        4 => select(&Opcode::ALL[..]),
        3 => select(&Opcode::ALL[1..12]),
        2 => Just(Opcode::Mov),
        1 => Just(Opcode::Jnz),
    ];
    (opcode, [operand(), operand()]).prop_map(|(opcode, mut operands)| {
        operands[opcode.operand_count()..].fill(Operand::UNUSED);
        if let (Opcode::Mov, Operand::Constant(address)) = (opcode, operands[0]) {
            operands[0] = Operand::Memory(address);
        }
        Instruction { opcode, operands }
    })
}

fn image() -> impl Strategy<Value = Image> {
    let words =
        prop_oneof![30 => instruction().prop_map(Instruction::encode), 1 => any::<[u16; 3]>()];
    let guard = prop_oneof![Just([65279, 65535]), Just([0, 0]), [word(), word()]];
    (vec(words, 0..40), guard).prop_map(|(code, [low, high])| {
        let mut words = vec![0x3152, 0x36, 1, 64 + 3 * code.len() as u16, low, high];
        words.resize(64, 0);
        words.extend(code.concat());
        Image::from_bytes(
            &words
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect::<Vec<_>>(),
        )
        .unwrap()
    })
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn decoding_undoes_encoding(instruction in instruction()) {
        prop_assert_eq!(Instruction::decode(instruction.encode()), Ok(instruction));
    }

    #[test]
    fn assembling_undoes_disassembling(image in image()) {
        let again = support::image(&[Source::new("image.s", disassemble(&image))], Level::O2);
        prop_assert_eq!(again.to_bytes(), image.to_bytes());
    }

    #[test]
    fn the_fast_emulator_agrees_with_single_steps(
        image in image(),
        limit in prop_oneof![0..200u64, 200..6000u64],
    ) {
        let [fast, simple] = [true, false].map(|is_fast| {
            let (mut machine, mut output) = (Machine::new(&image), Vec::new());
            let mut devices = Devices::new(&b"some input"[..], &mut output);
            let stop = if is_fast {
                machine.run(&mut devices, Some(limit))
            } else {
                run_observed(&mut machine, &mut devices, Some(limit), &mut [])
            };
            drop(devices);
            let registers = Register::ALL.map(|register| machine.register(register));
            (
                (
                    format!("{stop:?}"),
                    machine.instructions(),
                    machine.cycles(),
                    registers,
                    output,
                ),
                machine,
            )
        });
        prop_assert_eq!(fast.0, simple.0);
        prop_assert!(fast.1.memory() == simple.1.memory());
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn ir_text_reads_back_as_the_same_program(
        seed in any::<u64>(),
        level in select(&support::LEVELS[..]),
    ) {
        let (text, expected) = crate::random::sample(seed);
        let reprint = |text: String| {
            support::text(
                &[Source::new("main.ir", text)],
                Stage::Ir,
                support::with_passes(request(level), []),
            )
        };
        let first = support::text(&support::rc(text), Stage::Ir, request(level));
        // Reading numbers the values afresh, so it is the second printing that must stay the same.
        let second = reprint(first.clone());
        prop_assert_eq!(first.lines().count(), second.lines().count());
        prop_assert_eq!(&reprint(second.clone()), &second);
        prop_assert_eq!(
            support::run(
                &support::image(&[Source::new("main.ir", second)], level),
                b""
            )
            .output,
            expected
        );
    }
}
