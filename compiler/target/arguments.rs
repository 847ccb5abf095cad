//! Makes room for the command line in a program whose `main` reads it. `isa/arguments.rs` has the
//! layout, and fills it in when the program is loaded.

use super::program::{Program, parse_piece};
use crate::compiler::asm::{self, Item, Statement};
use crate::compiler::backend::data::reserve;
use crate::compiler::backend::stack::{Stack, StackNeed};
use crate::compiler::source::Reporter;
use crate::isa::arguments::MARK;

/// The arguments get one part in this many of the free memory. The stack and heap need the rest.
const PARTS: i64 = 16;
/// Where memory is short they get this much, if it is no more than a quarter of what is free.
const USUAL_LINE_WORDS: i64 = 256;

/// A `main` in assembly might.
pub fn are_read(program: &Program) -> bool {
    let Some(main) = program.module.main().and_then(|main| main.function()) else {
        return true;
    };
    let uses = main.use_counts();
    main.params().iter().any(|&param| uses[param] > 0)
}

/// What follows the start-up code, for the loader to find.
pub fn record(program: &Program, reporter: &mut Reporter) -> Vec<Statement> {
    if !are_read(program) {
        return Vec::new();
    }
    let [first, second] = MARK;
    let (align, to_words) = match program.architecture.addresses_per_word() {
        1 => ("", ""),
        _ => (".align", "/2"),
    };
    let text = format!(
        "{align}
        __arguments: .word {first}, {second}, __argv{to_words}, (__argv_end - __argv){to_words}
        __argc: .word 0
        __envp: .word 0\n"
    );
    parse_piece("runtime/start.s", &text, program.architecture, reporter)
}

/// Adds the area after all the code and data. It is not stored in the image.
pub fn add_area(statements: &mut Vec<Statement>, program: &Program) {
    if !are_read(program) {
        return;
    }
    let known_stack = match (program.stack, program.stack_need) {
        (Stack::Words(words), _) => words.into(),
        (Stack::Automatic, StackNeed::Proven(words)) => words.into(),
        _ => 0,
    };
    let free = asm::free_words(statements, program.architecture) - known_stack;
    let share = (free / PARTS).max(USUAL_LINE_WORDS.min(free / 4));
    // With no arguments, `argv` still needs its null pointer.
    statements.extend(reserve("__argv".into(), share.max(1) as u32));
    statements.push(Item::Label("__argv_end".into()).into());
}
