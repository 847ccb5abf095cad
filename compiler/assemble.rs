//! Checks that the assembly is a whole program, and has the assembler make its image.

use super::asm::{self, Item, Linked, Statement};
use super::back_end::Code;
use super::backend::stack::Stack;
use super::front_end::Program;
use super::ir::{Content, Op, Operand, Symbol};
use super::job::Job;
use super::request::Stage;
use super::source::{Diagnostic, Name, Span};
use super::target::{self, START_LABEL};
use crate::isa::Architecture;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

pub fn run(program: &Program, code: &Code, job: &mut Job) -> Option<Linked> {
    let request = job.request;
    // A page can show a part of a program, whose image nobody runs.
    if request.stage == Stage::Page && !code.module.has_entry() {
        let statements = [&code.statements[..], &stand_ins(&code.statements)].concat();
        return asm::link(
            &statements,
            &local_arrays(code),
            request.options.target,
            &mut job.reporter,
        );
    }
    check_definitions(program, code, job)?;
    let moves_stack =
        request.stage == Stage::Image && matches!(request.options.stack, Stack::Words(_));
    if moves_stack && !target::has_start_code(&code.module, &program.assembly) {
        let error = Diagnostic::general(
            "`--stack` cannot move the stack of a program that has its own start-up code",
        );
        return job.fail(error.help(match request.options.target {
            Architecture::R16 => "set SP there, and give its bounds with `.stack LOW, HIGH`",
            _ => "set the stack up there, and label the word beyond it `__guard`",
        }));
    }
    let linked = asm::link(
        &code.statements,
        &local_arrays(code),
        request.options.target,
        &mut job.reporter,
    )?;
    if request.options.target.addresses_per_word() > 1 && program.has_own_assembly {
        check_alignment(code, &linked, job)?;
    }
    Some(linked)
}

/// A pointer to data is half of a byte address, so it cannot point to an odd one.
fn check_alignment(code: &Code, linked: &Linked, job: &mut Job) -> Option<()> {
    let module = &code.module;
    let mut operands: Vec<Operand> = Vec::new();
    for block in module.functions().flat_map(|it| it.blocks.values()) {
        // Inline assembly names its symbols by their own addresses.
        let compiled = block.insts.iter().filter(|it| !matches!(it.op, Op::Asm(_)));
        operands.extend(compiled.flat_map(|inst| &inst.args));
        operands.extend(block.terminator.operands());
    }
    for data in module.symbols.values().filter_map(Symbol::data) {
        operands.extend(&data.initial);
    }
    let symbols = operands.into_iter().filter_map(Operand::symbol);
    let objects = symbols
        .map(|id| &module.symbols[id])
        .filter(|it| !it.is_code());
    let names: FxHashSet<&Name> = objects.map(|symbol| &symbol.name).collect();
    for (statement, address) in code.statements.iter().zip(&linked.addresses) {
        if let Item::Label(name) = &statement.item
            && !address.is_multiple_of(2)
            && names.contains(name)
        {
            let message = format!("`{name}` is at an odd address, where no pointer can point");
            let error = Diagnostic::error(statement.origin.span, message);
            job.reporter.report(error.help("put `.align` before it"));
        }
    }
    job.reporter.checkpoint()
}

/// The size of each function's objects in the area that frames share, to name if there is no room.
fn local_arrays(code: &Code) -> Vec<(usize, String)> {
    let mut arrays = Vec::new();
    for (id, frame) in code.generated.frames.of.iter() {
        if frame.objects.base.is_some() && frame.objects.words > 0 {
            let (function, area) = (&code.module.symbols[id].name, &code.generated.frames_label);
            arrays.push((
                frame.objects.words as usize,
                format!("the locals of {function}, in {area}"),
            ));
        }
    }
    arrays
}

/// Gives the address 0 to each name that only the rest of the program could define.
fn stand_ins(statements: &[Statement]) -> Vec<Statement> {
    let mut missing: BTreeSet<&Name> = statements
        .iter()
        .flat_map(|statement| statement.item.mentions())
        .collect();
    for name in statements
        .iter()
        .filter_map(|statement| statement.item.defines())
    {
        missing.remove(name);
    }
    missing
        .into_iter()
        .map(|name| Item::Equ(name.clone(), 0.into()).into())
        .collect()
}

/// Where the file that first uses an undefined symbol declares it, if that is somewhere else.
fn declaration_of(symbol: &Symbol, program: &Program) -> Option<Span> {
    let units = program.lowered.units.iter();
    let mut globals = units.flat_map(|unit| unit.globals.values());
    let global = globals.find(|it| it.name == symbol.name && it.first_use == Some(symbol.span))?;
    (global.span != symbol.span).then_some(global.span)
}

fn check_definitions(program: &Program, code: &Code, job: &mut Job) -> Option<()> {
    let items = || code.statements.iter().map(|statement| &statement.item);
    let defined: FxHashSet<&str> = items()
        .filter_map(Item::defines)
        .map(|name| &**name)
        .collect();
    if program.has_compiled_source && !defined.contains(START_LABEL) {
        let error = Diagnostic::general("the program has no function `main`")
            .suggest("main", defined.iter().copied())
            .note("give all of a program's files at once, or compile each with `-c` and link the objects");
        return job.fail(error);
    }
    if items().all(|item| {
        matches!(
            item,
            Item::Label(_) | Item::Equ(..) | Item::Stack(..) | Item::Align
        )
    }) {
        return job.fail(Diagnostic::general(
            "the program is empty: it has no instructions",
        ));
    }
    for symbol in code.module.symbols.values() {
        let name = &*symbol.name;
        if !matches!(symbol.content, Content::External) || defined.contains(name) {
            continue;
        }
        let mut error = Diagnostic::error(
            symbol.span,
            format!("`{name}` is declared, but never defined"),
        )
        .label("used here");
        if let Some(declaration) = declaration_of(symbol, program) {
            error = error.secondary(declaration, "declared here");
        }
        job.reporter
            .report(match job.request.target.library.header_declaring(name) {
                Some(header) => error.help(format!(
                    "it is a macro or a type; add `#include <{header}>`"
                )),
                None => error
                    .suggest(name, defined.iter().copied())
                    .help("define it, or add the file that does to the command"),
            });
    }
    job.reporter.checkpoint()
}
