//! Puts a whole program in order: start-up code, code, data, and then the stack and heap in the RAM
//! that is left. The start-up code is made of the pieces in `runtime/target/r16/start/`.
//!
//! The reserved stack has only 256 words. A program keeps it if the call graph proves that to be
//! enough. Otherwise the stack grows down through the free RAM, and the heap grows up to meet it.

use super::description::LIBRARY;
use crate::compiler::asm::{self, Statement};
use crate::compiler::backend::stack::{self, Stack, StackNeed};
use crate::compiler::ir::{STACK_LIMIT, STACK_MARGIN};
use crate::compiler::source::Reporter;
use crate::compiler::target::arguments;
use crate::compiler::target::program::{Program, has_start_code, parse_piece, stack_limit};
use crate::isa::Architecture;
use crate::isa::r16::memory_map::{STACK_HIGH, STACK_LOW};

const RESERVED_WORDS: u32 = (STACK_HIGH - STACK_LOW) as u32;

/// Where the stack is, once that has been decided.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Reserved,
    /// This many words after the data.
    Sized(u16),
    /// All the RAM that the heap does not take.
    FreeRam,
}

pub fn arrange(program: &Program, reporter: &mut Reporter) -> Vec<Statement> {
    let place = match (program.stack, program.stack_need) {
        (Stack::Words(words), _) => Place::Sized(words),
        (Stack::Reserved, _) | (_, StackNeed::Proven(..=RESERVED_WORDS)) => Place::Reserved,
        (Stack::Automatic, _) => Place::FreeRam,
    };
    let statements = arrange_with(program, place, reporter);
    // A program that all but fills RAM has more room in the reserved stack after all.
    if place == Place::FreeRam
        && asm::free_words(&statements, Architecture::R16) < RESERVED_WORDS.into()
    {
        return arrange_with(program, Place::Reserved, reporter);
    }
    statements
}

fn arrange_with(program: &Program, place: Place, reporter: &mut Reporter) -> Vec<Statement> {
    let Program {
        module,
        generated,
        assembly,
        ..
    } = *program;
    let mut zeroed = generated.zeroed.clone();
    let mut start = Vec::new();
    // The machine starts at the first instruction. Without start-up code that is the assembly's.
    let mut code = [assembly, &generated.code];
    let is_whole = has_start_code(module, assembly);
    if is_whole {
        start = parse(&start_code(program, place), reporter);
        start.extend(arguments::record(program, reporter));
        zeroed.extend(program.argument_areas());
        code.reverse();
    }
    let heap_words = parse(&heap_words(program, place), reporter);
    let mut statements = [
        &start,
        code[0],
        code[1],
        &generated.data,
        &heap_words,
        &zeroed,
    ]
    .concat();
    if is_whole {
        arguments::add_area(&mut statements, program);
        statements.extend(parse(&stack_and_heap(program, place), reporter));
    }
    statements
}

fn piece(name: &str) -> &'static str {
    LIBRARY.start_piece(name)
}

fn parse(text: &str, reporter: &mut Reporter) -> Vec<Statement> {
    parse_piece("runtime/start.s", text, Architecture::R16, reporter)
}

/// Whether recursive functions check that the stack has not met the heap.
fn is_stack_checked(program: &Program, place: Place) -> bool {
    place == Place::FreeRam
        && stack_limit(program.module, program.assembly, program.stack).is_some()
}

fn start_code(program: &Program, place: Place) -> String {
    let mut text = piece("start.s").to_string();
    if place != Place::Reserved {
        text += piece("move_stack.s");
    }
    if arguments::are_read(program) {
        text += piece("arguments.s");
    }
    match program.module.exit() {
        Some(exit) => {
            text + &piece("main_then_exit.s").replace("CAL exit", &format!("CAL {}", exit.name))
        }
        None => text + piece("main.s"),
    }
}

/// The labels and bounds that come after all the data.
fn stack_and_heap(program: &Program, place: Place) -> String {
    let has_heap = program.module.external("__heap_start").is_some();
    let own_heap = if has_heap { piece("whole_heap.s") } else { "" };
    match place {
        Place::Reserved => own_heap.into(),
        Place::Sized(words) => {
            piece("sized_stack.s").replace("WORDS", &words.to_string()) + own_heap
        }
        Place::FreeRam if has_heap => {
            // Unless all that pushes also checks, the machine's guard must keep it out of the heap.
            let always_checks =
                is_stack_checked(program, place) && program.stack_need != StackNeed::Assembly;
            let lowest = if always_checks {
                "__heap_start"
            } else {
                "__heap_end"
            };
            piece("shared_stack.s").replace("LOWEST", lowest)
        }
        Place::FreeRam => piece("whole_stack.s").into(),
    }
}

/// The two words through which the heap learns of the stack, if it uses them.
fn heap_words(program: &Program, place: Place) -> String {
    let is_needed =
        |name| program.module.external(name).is_some() && !asm::defines(program.assembly, name);
    if !is_needed(STACK_LIMIT) && !is_needed(STACK_MARGIN) {
        return String::new();
    }
    let mut margin = 0;
    if is_stack_checked(program, place) {
        margin = stack::margin(program.module, &program.generated.frames);
        // Assembly checks nothing, so it is given the reserved stack's worth.
        if program.stack_need == StackNeed::Assembly {
            margin += RESERVED_WORDS;
        }
    }
    piece("heap_words.s").replace("MARGIN", &margin.min(u16::MAX.into()).to_string())
}
