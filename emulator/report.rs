//! Explains why a program stopped early: the cause, the instruction, its source line, and how it got there.

use super::{Fault, Machine, backtrace};
use crate::isa::Image;
use crate::isa::memory_map::StackGuard;
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, termcolor::Buffer};

pub fn fault(fault: Fault, machine: &Machine, image: &Image, is_coloured: bool) -> String {
    let guard = machine.stack_guard();
    let size = guard.high.saturating_sub(guard.low);
    let help = (fault == Fault::StackOverflow).then(|| {
        let place = if guard == StackGuard::RESERVED { "the reserved stack" } else { "the stack" };
        format!("help: {place} holds {size} words; look for a recursion that never ends, or set the size with `r16c --stack WORDS`\n")
    });
    describe(&format!("machine fault: {fault}"), machine, image, is_coloured) + &help.unwrap_or_default()
}

pub fn step_limit(machine: &Machine, image: &Image, is_coloured: bool) -> String {
    describe(
        &format!("stopped at the step limit of {} instructions", machine.instructions()),
        machine,
        image,
        is_coloured,
    )
}

fn describe(message: &str, machine: &Machine, image: &Image, is_coloured: bool) -> String {
    let info = image.debug_info_or_empty();
    let frames = backtrace::frames(machine, info);
    let instruction =
        machine.instruction_at(machine.pc()).map(|instruction| format!(": {instruction}")).unwrap_or_default();
    // The user's own line says more than a line of the library.
    let places = frames.iter().filter_map(|frame| frame.place);
    let place = places.clone().find(|place| !info[place.file].is_library).or(places.clone().next());
    let mut diagnostic =
        Diagnostic::error().with_message(message).with_note(format!("at address {}{instruction}", machine.pc()));
    let file = place.map_or(SimpleFile::new("", ""), |place| {
        SimpleFile::new(info[place.file].name.as_str(), info[place.file].text.as_str())
    });
    if let Some(place) = place {
        let first_line = file.source()[place.bytes.clone()].lines().next().map_or(0, str::len);
        let label = if frames[0].place == Some(place) { "" } else { "inside this call" };
        diagnostic
            .labels
            .push(Label::primary((), place.bytes.start..place.bytes.start + first_line).with_message(label));
    }
    let mut buffer = if is_coloured { Buffer::ansi() } else { Buffer::no_color() };
    let drawn = term::emit_to_write_style(&mut buffer, &term::Config::default(), &file, &diagnostic);
    let head =
        drawn.map_or_else(|_| format!("error: {message}\n"), |()| String::from_utf8_lossy(buffer.as_slice()).into());
    let advice = if image.debug_info().is_none() {
        "help: compile with `-g` to see source lines and function names\n"
    } else {
        ""
    };
    format!("{head}backtrace:\n{}{advice}", backtrace::format(&frames, info))
}
