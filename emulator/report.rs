//! Explains why a program stopped early: the cause, the instruction, its source line, and how it
//! got there.

use super::backtrace::{self, Frame};
use super::sanitiser::{Finding, Verdict};
use super::{Fault, Machine, unwind};
use crate::isa::debug_info::{DebugInfo, FileId, Place, PlaceId};
use crate::isa::r16::memory_map::StackGuard;
use crate::isa::shadow::Site;
use crate::isa::{Architecture, Image};
use crate::printable::{self, Snippets};
use codespan_reporting::diagnostic::{Diagnostic, Label, LabelStyle};
use rustc_hash::FxHashMap;

/// What a command exits with after a fault.
pub const FAULT_STATUS: u8 = 125;
/// The library's routine that faults when an object of variable size does not fit.
const NO_ROOM: &str = "__stack_overflow";
/// The places that leak less than these are only counted.
const MOST_FINDINGS: usize = 20;

pub fn fault(fault: Fault, machine: &Machine, image: &Image, is_coloured: bool) -> String {
    if let (Fault::FailedCheck, Some(Verdict::Found(findings))) = (fault, verdict(machine)) {
        return findings_in_full(findings, image.debug_info_or_empty(), is_coloured);
    }
    let help = (fault == Fault::StackOverflow).then(|| overflow_help(machine, image));
    describe(
        &format!("machine fault: {fault}"),
        machine,
        image,
        is_coloured,
    ) + &help.unwrap_or_default()
}

/// What stopped the program, in one line.
pub fn headline(fault: Fault, machine: &Machine) -> String {
    match (fault, verdict(machine)) {
        (Fault::FailedCheck, Some(Verdict::Found(findings))) => findings[0].headline.clone(),
        _ => fault.to_string(),
    }
}

/// What the user should know of a checked run, however it ended.
pub fn warning(machine: &Machine) -> Option<&'static str> {
    matches!(verdict(machine), Some(Verdict::LostTrack)).then_some(
        "warning: `--sanitize` stopped checking, as control went where the C source does not lead\n",
    )
}

fn verdict(machine: &Machine) -> Option<&Verdict> {
    Some(machine.sanitiser.as_ref()?.verdict())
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

/// `message`, and then where the machine is: its instruction, the source line and the backtrace.
pub fn describe(message: &str, machine: &Machine, image: &Image, is_coloured: bool) -> String {
    let info = image.debug_info_or_empty();
    let frames = backtrace::frames(&unwind::activations(machine, image), info);
    let instruction = machine
        .instruction_at(machine.pc())
        .map(|(instruction, _)| format!(": {instruction}"))
        .unwrap_or_default();
    let diagnostic = Diagnostic::error()
        .with_message(message)
        .with_note(format!("at address {}{instruction}", machine.pc()));
    let mut drawing = Drawing::new(diagnostic, info);
    drawing.point_at_innermost(&frames);
    let advice = match image.debug_info() {
        Ok(_) => String::new(),
        Err(missing) => format!("help: {missing} to see source lines and function names\n"),
    };
    let backtrace = printable::text(&backtrace::format(&frames, info));
    format!(
        "{}backtrace:\n{backtrace}{advice}",
        drawing.draw(is_coloured)
    )
}

fn findings_in_full(findings: &[Finding], info: &DebugInfo, is_coloured: bool) -> String {
    let shown = findings.iter().take(MOST_FINDINGS);
    let mut text: String = shown.map(|it| finding(it, info, is_coloured)).collect();
    if findings.len() > MOST_FINDINGS {
        text += &format!("... and {} more\n", findings.len() - MOST_FINDINGS);
    }
    text
}

fn finding(finding: &Finding, info: &DebugInfo, is_coloured: bool) -> String {
    let diagnostic = Diagnostic::error()
        .with_message(&finding.headline)
        .with_notes(finding.notes.clone());
    let mut drawing = Drawing::new(diagnostic, info);
    let calls = frames_at(&finding.calls, info);
    drawing.point_at_innermost(&calls);
    let mut lists = String::new();
    if !calls.is_empty() {
        lists += &format!("backtrace:\n{}", backtrace::format(&calls, info));
    }
    for remark in &finding.remarks {
        let frames = frames_at(&remark.sites, info);
        let place = frames.first().and_then(|frame| frame.place);
        let Some(place) = place.filter(|it| !info[it.file].is_library) else {
            continue;
        };
        let style = match calls.is_empty() {
            true => LabelStyle::Primary,
            false => LabelStyle::Secondary,
        };
        drawing.label(style, place, &format!("{} here", remark.event));
        if remark.is_in_call {
            lists += &format!("{} by:\n{}", remark.event, backtrace::format(&frames, info));
        } else {
            let note = format!(
                "{} at {}:{}",
                remark.event, info[place.file].name, place.line
            );
            drawing.diagnostic.notes.push(note);
        }
    }
    drawing.draw(is_coloured) + &printable::text(&lists)
}

/// The sanitiser's own calls, which no optimisation has changed.
fn frames_at<'a>(sites: &[Site], info: &'a DebugInfo) -> Vec<Frame<'a>> {
    let places = info.shadow.as_ref().map_or(&[][..], |it| &it.places);
    let frame = |(callees, site): (usize, &Site)| Frame {
        address: 0,
        place: places
            .get(site.index())
            .and_then(|it| it.map(|id| &info[PlaceId(id)])),
        base: 0,
        inlining: 0,
        callees,
    };
    sites.iter().enumerate().map(frame).collect()
}

/// A message, with the snippets of source that its labels point into.
struct Drawing<'a> {
    diagnostic: Diagnostic<usize>,
    info: &'a DebugInfo,
    snippets: Snippets,
    files: FxHashMap<FileId, usize>,
}

impl<'a> Drawing<'a> {
    fn new(diagnostic: Diagnostic<usize>, info: &'a DebugInfo) -> Self {
        Self {
            diagnostic,
            info,
            snippets: Snippets::default(),
            files: FxHashMap::default(),
        }
    }

    /// The user's own line says more than a line of the library.
    fn point_at_innermost(&mut self, frames: &[Frame]) {
        let mut places = frames.iter().filter_map(|frame| frame.place);
        let own = places.clone().find(|it| !self.info[it.file].is_library);
        if let Some(place) = own.or(places.next()) {
            let is_innermost = frames[0].place == Some(place);
            let message = if is_innermost { "" } else { "inside this call" };
            self.label(LabelStyle::Primary, place, message);
        }
    }

    fn label(&mut self, style: LabelStyle, place: &Place, message: &str) {
        let line = self.info.line_text(place.file, place.line);
        if !line.is_some_and(printable::suits_snippet) {
            return;
        }
        let file = &self.info[place.file];
        let first_line = file.text[place.bytes.clone()].lines().next();
        let bytes = place.bytes.start..place.bytes.start + first_line.map_or(0, str::len);
        let id = self.files.entry(place.file);
        let id = *id.or_insert_with(|| self.snippets.add_file(&file.name, &file.text));
        let label = Label::new(style, id, bytes).with_message(message);
        self.diagnostic.labels.push(label);
    }

    fn draw(self, is_coloured: bool) -> String {
        self.snippets.draw(self.diagnostic, is_coloured)
    }
}
