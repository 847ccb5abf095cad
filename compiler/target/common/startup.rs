//! Puts a whole program in order: start-up code, code, data, and then the stack and the heap. The
//! start-up code is made of the pieces in the machine's `runtime/target/NAME/start/`.

use super::stack_space;
use super::words::{AND, GUARD, INPUT, OUTPUT, POWERS, STATUS};
use crate::compiler::asm::{self, Calling, Expr, Item, START_LABEL, Statement, Transfer};
use crate::compiler::backend::data::reserve;
use crate::compiler::ir::{STACK_LIMIT, STACK_MARGIN};
use crate::compiler::source::Reporter;
use crate::compiler::target::arguments;
use crate::compiler::target::program::{Program, has_start_code, parse_piece};
use crate::isa::{Architecture, Operand};
use crate::runtime::Library;
use rustc_hash::FxHashSet;

/// A program gets each of these words if it mentions it. A margin of zero tells the heap that the
/// stack is elsewhere.
const WORDS_ON_DEMAND: [&str; 5] = [INPUT, OUTPUT, STATUS, STACK_MARGIN, STACK_LIMIT];

/// The parts of a program, in their usual order.
pub struct Sections {
    /// What has to be at address 0: the start-up code, or else the user's assembly.
    pub first: Vec<Statement>,
    pub code: Vec<Statement>,
    pub assembly: Vec<Statement>,
    pub data: Vec<Statement>,
    pub zeroed: Vec<Statement>,
}

/// For a machine that can reach any address from anywhere.
pub fn arrange(program: &Program, reporter: &mut Reporter) -> Vec<Statement> {
    let sections = sections(program, reporter);
    let mut statements = [sections.first, sections.code, sections.assembly].concat();
    // A pointer to data is half of its address. A whole program has `__status` at the least.
    if !sections.data.is_empty() || !sections.zeroed.is_empty() {
        statements.push(Item::Align.into());
    }
    statements.extend(sections.data);
    statements.extend(sections.zeroed);
    add_stack(&mut statements, program);
    statements
}

pub fn add_stack(statements: &mut Vec<Statement>, program: &Program) {
    if has_start_code(program.module, program.assembly) {
        arguments::add_area(statements, program);
        stack_space::add(statements, program);
    }
}

pub fn sections(program: &Program, reporter: &mut Reporter) -> Sections {
    let generated = program.generated;
    let mut sections = Sections {
        first: program.assembly.to_vec(),
        code: generated.code.clone(),
        assembly: Vec::new(),
        data: generated.data.clone(),
        zeroed: generated.zeroed.clone(),
    };
    if has_start_code(program.module, program.assembly) {
        sections.assembly = std::mem::replace(&mut sections.first, start_code(program, reporter));
        sections.zeroed.extend(program.argument_areas());
        add_what_is_mentioned(&mut sections, &WORDS_ON_DEMAND, program, reporter);
    } else if !generated.code.is_empty() && asm::defines(program.assembly, START_LABEL) {
        // The stack is then the program's own business, but the code may still name its guard.
        let words = [&WORDS_ON_DEMAND[..], &[GUARD]].concat();
        add_what_is_mentioned(&mut sections, &words, program, reporter);
    }
    sections
}

fn start_code(program: &Program, reporter: &mut Reporter) -> Vec<Statement> {
    let piece = |name| program.library.start_piece(name);
    let mut text = piece("start.s").to_string();
    if arguments::are_read(program) {
        text += piece("arguments.s");
    }
    let exit = program.module.exit().map(|exit| &*exit.name);
    text += &match exit {
        Some(exit) => piece("main_then_exit.s").replace("EXIT", exit),
        None => piece("main.s").into(),
    };
    let mut statements = parse_piece("runtime/start.s", &text, program.architecture, reporter);
    for statement in &mut statements {
        if let Item::Instruction(_, operands) = &statement.item
            && let [Operand::Constant(Expr::Symbol(callee))] = &operands[..]
            && (&**callee == "main" || Some(&**callee) == exit)
        {
            statement.calling = Some(Box::new(Calling {
                transfer: Some(Transfer::Call),
                ..Calling::default()
            }));
        }
    }
    statements.extend(arguments::record(program, reporter));
    statements
}

/// The emitters name these words and the library's routines, after the linker has done its work.
fn add_what_is_mentioned(
    sections: &mut Sections,
    words: &[&str],
    program: &Program,
    reporter: &mut Reporter,
) {
    let parts = [&sections.first, &sections.code, &sections.assembly];
    let statements = parts.into_iter().flatten();
    let mentioned: FxHashSet<&str> = statements
        .flat_map(|statement| statement.item.mentions())
        .map(|name| &**name)
        .collect();
    let is_missing = |name: &str| {
        let is_wanted = mentioned.contains(name) || program.module.external(name).is_some();
        is_wanted && !asm::defines(program.assembly, name)
    };
    let mut routines = Vec::new();
    for name in [AND, POWERS].into_iter().filter(|name| is_missing(name)) {
        routines.extend(routine(
            name,
            program.library,
            program.architecture,
            reporter,
        ));
    }
    for &name in words.iter().filter(|name| is_missing(name)) {
        sections.zeroed.extend(reserve(name.into(), 1));
    }
    sections.assembly.extend(routines);
}

fn routine(
    name: &str,
    library: Library,
    architecture: Architecture,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    match library.source_defining(name) {
        Some(file) => parse_piece(file.path, file.text, architecture, reporter),
        None => Vec::new(),
    }
}
