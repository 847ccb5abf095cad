//! Random programs that jump about and rewrite themselves: the emulator against the model, a whole
//! run against single steps, and the debugger's steps backwards against its steps forwards.

use super::assemble;
use super::model::Model;
use crate::support;
use fastrand::Rng;
use r16c::internal::{Debugger, Profile, report, run_observed};
use r16c::{Architecture, Devices, Image, Machine, Stop};
use std::io::sink;
use std::mem::discriminant;
use std::sync::atomic::AtomicBool;

const MACHINES: [Architecture; 4] = [
    Architecture::Govm,
    Architecture::Banana,
    Architecture::Meme,
    Architecture::Ciph,
];
const LINES: usize = 24;
const STEPS: u64 = 150;
const INPUT: &[u8] = b"\xFF\0in";

/// The forms of a machine's instructions, its usual registers, and its special ones.
///
/// In a form, a `/` parts the mnemonics to choose from. `R` is any register and `G` a usual one.
/// `W` is a word, `L` a label, `N` a small number, and `O` any operand of meme's.
fn vocabulary(architecture: Architecture) -> [&'static str; 3] {
    match architecture {
        Architecture::Govm => [
            "add/sub/mul/div/mov/cmp R, R|xor/and/or/not/cmp R, R|adi/sbi/mli/dvi R, W|mvi R, W|\
             pus/pus/pop/inc/dec/prt/pr8/jpi R|lod/ld8 R, [W]|str/st8 [W], R|nop/nop/nop/hlt|\
             jmp/jif/jid/jiz/jie/jne/jig/jis/jeg/jes L",
            "ra rb rc rd",
            "pc bp sp",
        ],
        Architecture::Banana => [
            "load G, R|load G, W|load G, N|load G, [W]|store R, [W]|not R|jump_conditional R, L|\
             add/subtract/multiply/divide R, R|and/or/nand/xor/shift_right/shift_left R, R|\
             greater/greater_equal/less/less_equal/equal/not_equal R, R|jump/jump_if_carry L|\
             debug/debug/debug/halt",
            "r0 r1 r13",
            "acc carry",
        ],
        Architecture::Meme => [
            "mov O, O|mov R, W|tst O, O|add/sub/mul/divn/rem O, O|psh/pop/ptc O|psh L|\
             jmp/jeq/jne/jle/jme L|jeq/jle O|nop/nop/ret/call/halt|flc/clf/stf/ldf O, O|\
             mvf/fad/fsb/fmu/fdv N, N|mvf 0, 10",
            "aaa ggg acc epb",
            "esp rip",
        ],
        _ => [
            "put/psh W|put W|put/psh/mov [W]|put/psh/pop/pek/not/shl/shr R|put/mov G|mov G, r7|\
             add/sub/mul/div/psh/pop|add/sub/mul/div/and/or/xor/swap/cmp G, G|inc/dec G|\
             inc/dec/pek sp, N|pek R, N|jmp/jnz L|nop/nop/nop/ret",
            "imm r0 r7",
            "pc sp fp",
        ],
    }
}

fn choose<'a>(random: &mut Rng, choices: &'a str, separator: char) -> &'a str {
    random
        .choice(choices.split(separator).collect::<Vec<_>>())
        .unwrap()
}

/// Replaces each capital letter of `form`.
fn fill(form: &str, architecture: Architecture, random: &mut Rng) -> String {
    let [_, usual, special] = vocabulary(architecture);
    let mut text = String::new();
    for letter in form.chars() {
        let choices = match letter {
            'G' => usual,
            'R' if random.u8(..5) == 0 => special,
            'R' => usual,
            'O' => "W N R R [W] [R]",
            'W' if random.u8(..8) == 0 && architecture != Architecture::Meme => "65535 32768 65534",
            'W' => "L L+1 L+2 N 16383 300 301 __input __input __output __status __status __guard",
            'N' => "0 1 1 2 3 10",
            'L' => {
                text += &format!("line{}", random.usize(..LINES));
                continue;
            }
            _ => {
                text.push(letter);
                continue;
            }
        };
        text += &fill(choose(random, choices, ' '), architecture, random);
    }
    text
}

fn program(architecture: Architecture, seed: u64) -> (String, Image) {
    let (mut random, mut text) = (Rng::with_seed(seed), String::new());
    for line in 0..LINES {
        let form = choose(&mut random, vocabulary(architecture)[0], '|');
        let (mnemonics, operands) = form.split_once(' ').unwrap_or((form, ""));
        let mnemonic = choose(&mut random, mnemonics, '/');
        text += &format!(
            "line{line}: {mnemonic} {}\n",
            fill(operands, architecture, &mut random)
        );
    }
    text += "__input: .word 0\n__output: .word 0\n__status: .word 0\n__guard: .word 0\n";
    let image = assemble(architecture, &text);
    (text, image)
}

fn devices(output: &mut Vec<u8>) -> Devices<'_> {
    let mut devices = Devices::new(INPUT, output);
    devices.divert_aside(sink());
    devices
}

/// Steps both until they stop, or until there is no instruction for the model to read.
fn compare_with_model(image: &Image, text: &str) {
    let (mut machine, mut model, mut output) =
        (Machine::new(image), Model::new(image, INPUT), vec![]);
    let mut devices = devices(&mut output);
    for step in 1..=STEPS {
        let address = machine.pc();
        let Ok((instruction, length)) = machine.instruction_at(address) else {
            break;
        };
        let context = format!("step {step}, at {address}: {instruction}\n{text}");
        let before: Vec<_> = machine.registers().collect();
        let expected = model.execute(&instruction.to_string(), length);
        match (machine.run(&mut devices, Some(step)), expected) {
            (Stop::StepLimit, Ok(())) => {}
            (Stop::Halted(status), Err(Stop::Halted(expected))) => {
                assert_eq!(
                    (status, machine.cycles()),
                    (expected, model.cycles),
                    "{context}"
                );
                break;
            }
            (Stop::Fault(fault), Err(Stop::Fault(expected))) => {
                assert_eq!(discriminant(&fault), discriminant(&expected), "{context}");
                assert_eq!(
                    (machine.pc(), machine.registers().collect()),
                    (address, before)
                );
                break;
            }
            endings => panic!("{endings:?}: {context}"),
        }
        assert_eq!(
            (machine.pc(), machine.cycles()),
            (model.pc, model.cycles),
            "{context}"
        );
        for (name, value) in machine.registers() {
            assert_eq!(
                value,
                *model.registers.get(name).unwrap_or(&0),
                "{name}: {context}"
            );
        }
        if let Some((_, status)) = machine.other_state().first() {
            assert_eq!(status, model.status, "{context}");
        }
    }
    drop(devices);
    assert_eq!(output, model.output, "{text}");
    assert!(machine.memory() == model.words(), "{text}");
}

#[test]
fn each_step_agrees_with_the_model() {
    support::for_each_seed(|seed| {
        for architecture in MACHINES {
            let (text, image) = program(architecture, seed);
            compare_with_model(&image, &text);
        }
    });
}

#[test]
fn a_whole_run_agrees_with_observed_steps() {
    support::for_each_seed(|seed| {
        for architecture in MACHINES {
            let (text, image) = program(architecture, seed);
            let [whole, observed] = [None, Some(Profile::new(&image))].map(|profile| {
                let (mut machine, mut output) = (Machine::new(&image), Vec::new());
                let (mut devices, limit) = (devices(&mut output), Some(10 * STEPS));
                let stop = match profile {
                    Some(mut it) => run_observed(&mut machine, &mut devices, limit, &mut [&mut it]),
                    None => machine.run(&mut devices, limit),
                };
                drop(devices);
                let report = report::step_limit(&machine, &image, false);
                let registers: Vec<_> = machine.registers().collect();
                let state = (
                    stop,
                    report,
                    machine.cycles(),
                    registers,
                    machine.other_state(),
                    output,
                );
                (format!("{state:?}"), machine)
            });
            assert_eq!(whole.0, observed.0, "{text}");
            assert!(whole.1.memory() == observed.1.memory(), "{text}");
        }
    });
}

#[test]
fn going_back_undoes_every_instruction() {
    support::for_each_seed(|seed| {
        let (text, image) = program(MACHINES[seed as usize % MACHINES.len()], seed);
        let connect = Box::new(|_: Option<&_>| {
            let mut devices = Devices::new(INPUT, sink());
            devices.divert_aside(sink());
            Ok(devices)
        });
        let interrupt = AtomicBool::new(false);
        let mut debugger = Debugger::new(&image, Vec::new(), connect, &interrupt).unwrap();
        let mut state_after = |motion: &str| {
            debugger.execute(motion);
            ["info registers", "x/160x 0", "x/8x 65520", "backtrace"].map(|it| debugger.execute(it))
        };
        let (start, end) = (state_after(""), state_after("stepi 100"));
        assert_eq!(state_after("reverse-continue")[..3], start[..3], "{text}");
        assert_eq!(state_after("stepi 100"), end, "{text}");
    });
}
