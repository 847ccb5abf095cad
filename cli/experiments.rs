//! The options that change which passes and which allocator run, and that look between the steps.

use crate::console::Failure;
use crate::time_limit::TimeLimit;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use r16c::internal::{
    AnyPass, Command, Format, PASSES, Plugin, Request, Stage, Target, closest, target_of,
};
use r16c::{Allocator, Architecture};
use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::Path;

/// For `--print-after`.
const ALL: &str = "all";

#[derive(Args)]
#[group(id = "experiments")]
pub struct Arguments {
    /// List the passes and the back end's steps, and the passes that this -O level runs
    #[arg(long)]
    pub list_passes: bool,
    /// Run these passes in place of the level's own
    #[arg(
        long,
        value_name = "PASS,...",
        value_delimiter = ',',
        value_parser = AnyName(pass_names().collect()),
        hide_possible_values = true,
    )]
    passes: Option<Vec<String>>,
    /// Leave out a pass
    #[arg(
        long,
        value_name = "PASS",
        value_delimiter = ',',
        value_parser = AnyName(pass_names().collect()),
        hide_possible_values = true,
    )]
    disable_pass: Vec<String>,
    /// Define a pass that is another program; without --passes, it runs after the level's own
    #[arg(long, value_name = "NAME=COMMAND", value_parser = definition)]
    plugin: Vec<Definition>,
    /// Give plugins the IR as JSON, and take it back so
    #[arg(long, requires = "plugin")]
    plugin_json: bool,
    #[command(flatten)]
    time_limit: TimeLimit,
    /// The register allocator [default: priority]
    #[arg(long, value_name = "NAME", value_parser = allocator())]
    allocator: Option<Allocator>,
    /// Have this program allocate registers, through JSON
    #[arg(long, value_name = "COMMAND", value_parser = Command::parse, conflicts_with = "allocator")]
    allocator_command: Option<Command>,
    /// Give variables only this many registers [default: all that the machine has for them]
    #[arg(long, value_name = "N")]
    registers: Option<usize>,
    /// Print the code to standard error each time that a pass or a step has run; or `all`
    #[arg(
        long,
        value_name = "PASS",
        value_delimiter = ',',
        value_parser = AnyName(every_printable_name()),
        hide_possible_values = true,
    )]
    print_after: Vec<String>,
    /// Show only this function, in --print-after and in --emit ir, ir-json, cfg, liveness,
    /// interference or allocation
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Check the code after each pass and step, and check register allocation
    #[arg(long)]
    verify: bool,
    /// Interpret the program on standard input after each pass, and name the first pass that
    /// changes its result
    #[arg(long, conflicts_with_all = ["run", "interpret"])]
    pub check_passes: bool,
}

impl Arguments {
    pub fn add_to(&self, request: &mut Request) -> Result<(), Failure> {
        request.options.passes.clone_from(&self.passes);
        request.options.allocator = self.allocator.unwrap_or_default();
        request.options.verify = self.verify;
        request.added_passes = self.plugins().into_iter().map(AnyPass::Plugin).collect();
        request.disabled_passes.clone_from(&self.disable_pass);
        request.allocator_command = self
            .allocator_command
            .clone()
            .map(|it| self.time_limit.applied_to(it));
        request.registers = self.registers.unwrap_or(request.target.registers);
        request.function.clone_from(&self.function);
        request.print_after.clone_from(&self.print_after);
        if self.print_after.iter().any(|name| name == ALL) {
            let names = self.plugin_names().chain(printable_names(request.target));
            request.print_after = names.map(String::from).collect();
        }
        if self.check_passes {
            io::stdin()
                .read_to_end(request.check_passes.insert(Vec::new()))
                .map_err(|error| Failure::io("read", Path::new("standard input"), &error))?;
        }
        Ok(())
    }

    pub fn plugins(&self) -> Vec<Plugin> {
        let format = if self.plugin_json {
            Format::Json
        } else {
            Format::Text
        };
        let plugin = |definition: &Definition| Plugin {
            name: definition.name.clone(),
            command: self.time_limit.applied_to(definition.command.clone()),
            format,
        };
        self.plugin.iter().map(plugin).collect()
    }

    fn plugin_names(&self) -> impl Iterator<Item = &str> {
        self.plugin.iter().map(|plugin| plugin.name.as_str())
    }

    /// Why the options cannot all do what they say, if they cannot.
    pub fn conflict(&self, stage: Stage, back_end: Target) -> Option<String> {
        self.unknown_name()
            .or_else(|| self.plugin_conflict(stage))
            .or_else(|| self.back_end_conflict(stage, back_end))
            .or_else(|| self.function_conflict(stage))
    }

    fn unknown_name(&self) -> Option<String> {
        let passes: Vec<&str> = self.plugin_names().chain(pass_names()).collect();
        let printable: Vec<&str> = self.plugin_names().chain(every_printable_name()).collect();
        for (option, names, known) in [
            (
                "--passes",
                self.passes.as_deref().unwrap_or_default(),
                &passes,
            ),
            ("--disable-pass", &self.disable_pass, &passes),
            ("--print-after", &self.print_after, &printable),
        ] {
            if let Some(name) = names.iter().find(|it| !known.contains(&it.as_str())) {
                let advice = match closest(name, known.iter().copied()) {
                    Some(right) => format!("did you mean `{right}`?"),
                    None => "--list-passes lists them".into(),
                };
                return Some(format!("{option}: there is no pass `{name}`; {advice}"));
            }
        }
        None
    }

    fn plugin_conflict(&self, stage: Stage) -> Option<String> {
        let mut seen = Vec::new();
        for name in self.plugin_names() {
            if seen.contains(&name) {
                return Some(format!("there are two plugins called `{name}`"));
            }
            seen.push(name);
        }
        let runs_commands = !seen.is_empty() || self.allocator_command.is_some();
        if self.time_limit.plugin_timeout.is_some() && !runs_commands {
            Some("--plugin-timeout needs --plugin or --allocator-command".into())
        } else if !seen.is_empty() && !stage.has_ir() {
            Some("a plugin works on the IR, and this command stops before that".into())
        } else {
            None
        }
    }

    fn back_end_conflict(&self, stage: Stage, back_end: Target) -> Option<String> {
        let (target, registers) = (back_end.architecture, back_end.registers);
        if self.registers > Some(registers) {
            return Some(format!("--registers is from 0 to {registers} on {target}"));
        }
        let names_allocator = self.allocator.is_some() || self.allocator_command.is_some();
        if names_allocator && !stage.has_back_end() {
            return Some("this command stops before register allocation".into());
        }
        let own: Vec<&str> = self
            .plugin_names()
            .chain(printable_names(back_end))
            .collect();
        let steps = (back_end.steps)();
        for name in self.print_after.iter().filter(|name| *name != ALL) {
            if !own.contains(&name.as_str()) {
                return Some(format!(
                    "the back end for {target} has no step `{name}`; --list-passes with --target \
                     lists its steps"
                ));
            } else if !stage.has_back_end() && steps.iter().any(|(step, _)| step == name) {
                return Some(format!(
                    "`{name}` is a step of the back end, and this command stops before that"
                ));
            }
        }
        None
    }

    fn function_conflict(&self, stage: Stage) -> Option<String> {
        let shows_functions =
            matches!(stage, Stage::Ir | Stage::IrJson | Stage::Cfg) || stage.shows_allocation();
        let prints = !self.print_after.is_empty() && stage.has_ir();
        (self.function.is_some() && !shows_functions && !prints).then(|| {
            "--function needs --print-after, or --emit ir, ir-json, cfg, liveness, interference or \
             allocation"
                .into()
        })
    }

    /// What to say about passes that were named and did not run, given what was printed.
    pub fn notes(&self, printed: &str) -> Vec<String> {
        let mut notes = Vec::new();
        for name in &self.print_after {
            if name != ALL && !printed.contains(&format!("; after {name}\n")) {
                notes.push(format!(
                    "`{name}` did not run, so nothing was printed after it"
                ));
            }
        }
        for Definition { name, .. } in &self.plugin {
            if self.passes.as_ref().is_some_and(|it| !it.contains(name)) {
                notes.push(format!(
                    "the plugin `{name}` did not run, as --passes leaves it out"
                ));
            }
        }
        notes
    }
}

#[derive(Clone)]
struct Definition {
    name: String,
    command: Command,
}

fn definition(text: &str) -> Result<Definition, String> {
    let is_name_part = |c: char| c.is_alphanumeric() || "-_.".contains(c);
    let (name, command) = text.split_once('=').ok_or("give NAME=COMMAND")?;
    if name.is_empty() || !name.chars().all(is_name_part) {
        return Err("a plugin's name is made of letters, digits, `-`, `_` and `.`".into());
    } else if every_printable_name().contains(&name) {
        return Err(format!("r16c uses the name `{name}` already"));
    }
    Ok(Definition {
        name: name.into(),
        command: Command::parse(command)?,
    })
}

fn allocator() -> impl TypedValueParser<Value = Allocator> {
    PossibleValuesParser::new(Allocator::ALL.iter().map(|allocator| allocator.name()))
        .try_map(|name| Allocator::from_name(&name).ok_or("there is no such allocator"))
}

/// Takes any name, since a plugin may have it, and offers these for the shell to complete.
#[derive(Clone)]
struct AnyName(Vec<&'static str>);

impl TypedValueParser for AnyName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        option: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, option, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

fn pass_names<'a>() -> impl Iterator<Item = &'a str> {
    PASSES.iter().map(|pass| -> &'a str { pass.name })
}

fn printable_names<'a>(back_end: Target) -> Vec<&'a str> {
    let mut names: Vec<&str> = pass_names().collect();
    names.extend(back_end.legalising_passes.iter().map(|pass| pass.name));
    for (name, _) in (back_end.steps)() {
        names.push(name);
    }
    names
}

/// What `--print-after` takes on one machine or another.
fn every_printable_name<'a>() -> Vec<&'a str> {
    let mut names = Vec::new();
    for &architecture in Architecture::ALL {
        for name in printable_names(target_of(architecture)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names.push(ALL);
    names
}
