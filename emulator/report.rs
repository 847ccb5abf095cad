//! Explains why a program stopped early: the cause, the instruction, its source line, and how it
//! got there.

use super::{Fault, Machine, backtrace, unwind};
use crate::isa::r16::memory_map::StackGuard;
use crate::isa::{Architecture, Image};
use crate::printable::{self, Snippets};
use codespan_reporting::diagnostic::{Diagnostic, Label};

/// The library's routine that faults when an object of variable size does not fit.
const NO_ROOM: &str = "__stack_overflow";

pub fn fault(fault: Fault, machine: &Machine, image: &Image, is_coloured: bool) -> String {
    let help = (fault == Fault::StackOverflow).then(|| overflow_help(machine, image));
    describe(
        &format!("machine fault: {fault}"),
        machine,
        image,
        is_coloured,
    ) + &help.unwrap_or_default()
}

fn overflow_help(machine: &Machine, image: &Image) -> String {
    const ADVICE: &str = "look for a recursion that never ends";
    let routine = image.debug_info_or_empty().symbol_at(machine.pc());
    if routine.is_some_and(|routine| routine.name == NO_ROOM) {
        return "help: a variable-length array or `alloca` needs more than the free memory\n"
            .into();
    }
    let guard = machine.stack_guard();
    let size = match unwind::reserved_stack(image.debug_info_or_empty()) {
        _ if machine.architecture() == Architecture::R16 => guard.high.saturating_sub(guard.low),
        Some((low, high)) => high.wrapping_sub(low) / machine.span(1),
        None => return format!("help: {ADVICE}\n"),
    };
    let place = if guard == StackGuard::RESERVED {
        "the reserved stack"
    } else {
        "the stack"
    };
    format!(
        "help: {place} holds {size} words; {ADVICE}, or set the size with `r16c --stack WORDS`\n"
    )
}

pub fn step_limit(machine: &Machine, image: &Image, is_coloured: bool) -> String {
    describe(
        &format!(
            "stopped at the step limit of {} instructions",
            machine.instructions()
        ),
        machine,
        image,
        is_coloured,
    )
}

fn describe(message: &str, machine: &Machine, image: &Image, is_coloured: bool) -> String {
    let info = image.debug_info_or_empty();
    let frames = backtrace::frames(&unwind::activations(machine, image), info);
    let instruction = machine
        .instruction_at(machine.pc())
        .map(|(instruction, _)| format!(": {instruction}"))
        .unwrap_or_default();
    // The user's own line says more than a line of the library.
    let places = frames.iter().filter_map(|frame| frame.place);
    let place = places
        .clone()
        .find(|place| !info[place.file].is_library)
        .or(places.clone().next());
    let mut diagnostic = Diagnostic::error()
        .with_message(message)
        .with_note(format!("at address {}{instruction}", machine.pc()));
    let mut snippets = Snippets::default();
    if let Some(place) = place {
        let file = &info[place.file];
        if info
            .line_text(place.file, place.line)
            .is_some_and(printable::suits_snippet)
        {
            let first_line = file.text[place.bytes.clone()]
                .lines()
                .next()
                .map_or(0, str::len);
            let bytes = place.bytes.start..place.bytes.start + first_line;
            let label = if frames[0].place == Some(place) {
                ""
            } else {
                "inside this call"
            };
            let id = snippets.add_file(&file.name, &file.text);
            diagnostic
                .labels
                .push(Label::primary(id, bytes).with_message(label));
        }
    }
    let advice = match image.debug_info() {
        Ok(_) => String::new(),
        Err(missing) => format!("help: {missing} to see source lines and function names\n"),
    };
    let backtrace = printable::text(&backtrace::format(&frames, info));
    format!(
        "{}backtrace:\n{backtrace}{advice}",
        snippets.draw(diagnostic, is_coloured)
    )
}
