//! Divides a command into compilations, and works out where the results of each go.
//!
//! A link is one compilation of all the inputs. With `-c`, `-fsyntax-only` or `-M`, each source is
//! compiled by itself.

use crate::arguments::Arguments;
use crate::console::Failure;
use crate::files::{Content, Files};
use crate::inputs::Input;
use crate::output::{self, Destination};
use r16c::internal::{Dependency, InputKind, Language, Stage, kind_of};
use std::path::{Path, PathBuf};

pub struct Compilation<'a> {
    pub inputs: &'a [Input],
    /// Where the image, the object or the stage's text goes, if it is wanted.
    pub output: Option<PathBuf>,
    /// Where `-MD` writes its rule.
    pub rule_file: Option<PathBuf>,
}

pub struct Plan<'a> {
    inputs: &'a [Input],
    pub compilations: Vec<Compilation<'a>>,
    /// Where `-M` writes the rules of all the sources.
    pub all_rules: Option<PathBuf>,
}

impl<'a> Plan<'a> {
    pub fn new(arguments: &Arguments, inputs: &'a [Input]) -> Self {
        let dependencies = &arguments.dependencies;
        if dependencies.is_all_that_is_wanted() {
            // Nothing else has headers.
            let is_c = |it: &&[Input]| kind_of(&it[0].source) == InputKind::Text(Language::Rc);
            let without_output = |inputs| Compilation {
                inputs,
                output: None,
                rule_file: None,
            };
            let named = dependencies.rule_file.clone().or(arguments.output.clone());
            return Self {
                inputs,
                compilations: inputs.chunks(1).filter(is_c).map(without_output).collect(),
                all_rules: Some(named.unwrap_or("-".into())),
            };
        }
        let together = if arguments.stage() == Stage::Object {
            1
        } else {
            inputs.len()
        };
        Self {
            inputs,
            compilations: inputs
                .chunks(together)
                .map(|it| Compilation::new(arguments, it))
                .collect(),
            all_rules: None,
        }
    }

    pub fn list_files(&self, arguments: &Arguments) -> Files {
        let mut files = Files::default();
        let content = match arguments.stage() {
            Stage::Preprocessed | Stage::Macros => Content::C,
            Stage::Assembly => Content::Assembly,
            Stage::Ir => Content::Ir,
            _ => Content::Other,
        };
        for input in self.inputs {
            match &input.path {
                Some(path) => files.reads("an input", std::slice::from_ref(path)),
                None => files.reads_standard_input(),
            }
        }
        for path in self.compilations.iter().filter_map(|it| it.output.as_ref()) {
            files.writes("the output", path, content);
        }
        let rule_files = self.compilations.iter().map(|it| &it.rule_file);
        for path in rule_files.chain([&self.all_rules]).flatten() {
            files.writes("the rule for make", path, Content::Other);
        }
        if let Some(path) = &arguments.explain {
            files.writes("the page", path, Content::Other);
        }
        if arguments.run || arguments.interpret || arguments.experiments.check_passes {
            arguments.running.list_files(&mut files);
        }
        files
    }
}

impl<'a> Compilation<'a> {
    fn new(arguments: &Arguments, inputs: &'a [Input]) -> Self {
        let named_after_input = |extension| Some(inputs[0].output_name(extension));
        let output = match arguments.stage() {
            Stage::Object if arguments.syntax_only => None,
            _ if arguments.output.is_some() => arguments.output.clone(),
            _ if arguments.run || arguments.interpret || arguments.explain.is_some() => None,
            Stage::Image if arguments.raw => named_after_input("raw"),
            Stage::Image => named_after_input("bin"),
            Stage::Object => named_after_input("o"),
            Stage::Assembly if arguments.assembly => named_after_input("s"),
            _ => Some("-".into()),
        };
        let dependencies = &arguments.dependencies;
        // A link of objects reads no headers, and its rule could take the place of an object's.
        let has_source = inputs.iter().any(is_text);
        let rule_file = match (&dependencies.rule_file, named_output(arguments)) {
            _ if !dependencies.is_wanted() || !has_source => None,
            (Some(named), _) => Some(named.clone()),
            (None, Some(output)) => Some(output.with_extension("d")),
            (None, None) => named_after_input("d"),
        };
        Self {
            inputs,
            output,
            rule_file,
        }
    }

    pub fn rule(&self, arguments: &Arguments, headers: &[Dependency]) -> Result<String, Failure> {
        let target = match (arguments.stage(), named_output(arguments), &self.output) {
            (stage, Some(named), _) if stage != Stage::Preprocessed => named.into(),
            (Stage::Image, None, Some(image)) => image.clone(),
            _ => self.inputs[0].output_name("o"),
        };
        let sources = self.inputs.iter().filter(|it| is_text(it));
        let sources: Vec<&Path> = sources.filter_map(|it| it.path.as_deref()).collect();
        arguments.dependencies.rule(&target, &sources, headers)
    }
}

fn is_text(input: &Input) -> bool {
    matches!(kind_of(&input.source), InputKind::Text(_))
}

/// What `-o` names, if that is a file.
fn named_output(arguments: &Arguments) -> Option<&Path> {
    let is_file = |path: &&Path| matches!(output::destination(path), Ok(Destination::File(_)));
    arguments.output.as_deref().filter(is_file)
}
