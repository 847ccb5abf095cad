//! `--plugin`: a pass that is another program, in any language.
//!
//! The module is printed, as text or as JSON, and the program prints a new one. The text says less
//! than the module knew, so reading it back takes three more steps:
//!
//! 1. `symbols` keeps what the plugin did not change, and refuses what the rest of the program
//!    cannot do without.
//! 2. The verifier checks it, whatever the options. No later pass has to doubt its input.
//! 3. `origins` finds each instruction's line of the source again.

mod origins;
mod symbols;

use super::command::Command;
use super::ir::json::{self, SourceLines};
use super::ir::{Module, parse, print, verify};
use super::opt::Context;
use super::source::{Diagnostic, FileId, SourceMap};

/// What goes down the pipes.
#[derive(Clone, Copy, Debug)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Debug)]
pub struct Plugin {
    pub name: String,
    pub command: Command,
    pub format: Format,
}

impl Plugin {
    pub fn about(&self) -> String {
        format!("A plugin, which runs: {}", self.command.line())
    }

    pub fn run(
        &self,
        module: &mut Module,
        context: &mut Context,
        sources: &mut SourceMap,
    ) -> Result<(), Diagnostic> {
        let who = format!("the plugin `{}`", self.name);
        let text = self.exchange(&who, module, sources)?;

        // It is a source file for as long as an error might have to point into it.
        let name = match self.format {
            Format::Text => format!("<output of {}>", self.name),
            Format::Json => format!("<output of {}, as IR text>", self.name),
        };
        let file = sources.add(&name, &text, false);
        let file = file.map_err(|problem| unusable(&who, "unreadable output", &problem))?;
        let revised = read(file, sources, module);
        let revised = revised.map_err(|error| error.after(&format!("{who} gave")))?;
        sources.forget_last_file();

        if let Some(revised) = revised {
            *module = revised;
            context.analyse_afresh(module);
        }
        Ok(())
    }

    /// Runs the program, and gives its answer as IR text.
    fn exchange(
        &self,
        who: &str,
        module: &Module,
        sources: &SourceMap,
    ) -> Result<Vec<u8>, Diagnostic> {
        let input = match self.format {
            Format::Text => print::module(module),
            Format::Json => json::module(module, None, SourceLines(sources)),
        };
        let has_input = !input.is_empty();
        let output = self.command.run(who, input)?;
        if has_input && output.trim_ascii().is_empty() {
            let error = Diagnostic::general(format!("{who} printed nothing"));
            return Err(error.help("it must print the whole module to standard output"));
        }
        match self.format {
            Format::Text => Ok(output),
            Format::Json => match json::to_text(&output) {
                Ok(text) => Ok(text.into_bytes()),
                Err(problem) => Err(unusable(who, "bad JSON", &problem)),
            },
        }
    }
}

fn unusable(who: &str, what: &str, problem: &str) -> Diagnostic {
    Diagnostic::general(format!("{who} gave {what}: {problem}"))
}

/// `None` if nothing has changed. An error starts with "invalid IR", as the verifier's do.
fn read(file: FileId, sources: &SourceMap, old: &Module) -> Result<Option<Module>, Diagnostic> {
    let invalid = |error: Diagnostic| error.after("invalid IR:");
    let mut new = symbols::without_contents(old);
    parse::parse_revision(file, sources, &mut new, old).map_err(invalid)?;
    let changed = symbols::reconcile(&mut new, old).map_err(invalid)?;
    if changed.is_empty() {
        return Ok(None);
    }
    verify::accept_text(&mut new)?;
    for id in changed {
        origins::restore(id, &mut new, old, sources);
        if let Some(function) = new.symbols[id].function_mut() {
            function.sort_blocks();
        }
    }
    Ok(Some(new))
}
