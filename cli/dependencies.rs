//! `-M` and its kin: a rule for make that says which files an output was made from.
//!
//! ```text
//! main.o: main.c include/shapes.h
//! include/shapes.h:               only with -MP
//! ```

use crate::console::Failure;
use clap::{ArgGroup, Args};
use r16c::internal::Dependency;
use std::path::{Path, PathBuf};

/// A rule goes on to a new line where it would pass this, as gcc's does.
const WIDTH: usize = 72;

#[derive(Args)]
#[group(skip)]
#[command(group = ArgGroup::new("rule").multiple(true))]
pub struct Arguments {
    /// Also -M: print a rule that lists each source's headers, and compile nothing
    #[arg(long = "M", group = "rule")]
    only: bool,
    /// Also -MM: the same without the headers of -isystem
    #[arg(long = "MM", group = "rule")]
    only_without_system: bool,
    /// Also -MD: compile, and write that rule to the output's name with .d
    #[arg(long = "MD", group = "rule")]
    too: bool,
    /// Also -MMD: the same without the headers of -isystem
    #[arg(long = "MMD", group = "rule")]
    too_without_system: bool,
    /// Also -MF: write the rule to this file
    #[arg(long = "MF", value_name = "FILE", requires = "rule")]
    pub rule_file: Option<PathBuf>,
    /// Also -MT: the rule's target, exactly so
    #[arg(long = "MT", value_name = "TARGET", requires = "rule")]
    exact_targets: Vec<String>,
    /// Also -MQ: the rule's target, quoted for make
    #[arg(long = "MQ", value_name = "TARGET", requires = "rule")]
    quoted_targets: Vec<PathBuf>,
    /// Also -MP: add an empty rule for each header, so that make goes on if one is removed
    #[arg(long = "MP", requires = "rule")]
    has_empty_rules: bool,
}

impl Arguments {
    /// Whether the rule takes the place of any other output.
    pub fn is_all_that_is_wanted(&self) -> bool {
        self.only || self.only_without_system
    }

    pub fn is_wanted(&self) -> bool {
        self.is_all_that_is_wanted() || self.too || self.too_without_system
    }

    /// `output` is the target, unless the options name others.
    pub fn rule(
        &self,
        output: &Path,
        sources: &[&Path],
        headers: &[Dependency],
    ) -> Result<String, Failure> {
        let mut words = self.exact_targets.clone();
        for target in &self.quoted_targets {
            words.push(quoted(target)?);
        }
        if words.is_empty() {
            words.push(quoted(output)?);
        }
        let mut text = String::new();
        add_wrapped(&mut text, &words);
        text.push(':');

        let leaves_out_system = self.only_without_system || self.too_without_system;
        let headers = headers
            .iter()
            .filter(|it| !(it.is_system && leaves_out_system));
        let headers: Vec<String> = headers
            .map(|it| quoted(&it.path))
            .collect::<Result<_, _>>()?;
        let sources: Vec<String> = sources
            .iter()
            .map(|it| quoted(it))
            .collect::<Result<_, _>>()?;
        add_wrapped(&mut text, &sources);
        add_wrapped(&mut text, &headers);
        text.push('\n');
        if self.has_empty_rules {
            text.extend(headers.iter().map(|header| format!("{header}:\n")));
        }
        Ok(text)
    }
}

fn add_wrapped(text: &mut String, words: &[String]) {
    for word in words {
        let column = text.rsplit('\n').next().map_or(0, str::len);
        if column > 0 {
            *text += if column + word.len() > WIDTH {
                " \\\n "
            } else {
                " "
            };
        }
        *text += word;
    }
}

/// A file's name as make must be given it.
fn quoted(path: &Path) -> Result<String, Failure> {
    let name = path.to_str().filter(|name| !name.contains(['\n', '\r']));
    let Some(mut name) = name else {
        let problem = "make cannot be given a name with a line end in it, or one that is not UTF-8";
        return Err(Failure::io("write a rule for", path, &problem));
    };
    while let Some(rest) = name.strip_prefix("./") {
        name = rest.trim_start_matches('/');
    }
    let mut text = String::new();
    for character in name.chars() {
        match character {
            '$' => text.push('$'),
            // Make halves the backslashes before each of these.
            ' ' | '\t' | '#' | ':' => {
                let backslashes = text.len() - text.trim_end_matches('\\').len();
                text += &"\\".repeat(backslashes + 1);
            }
            _ => {}
        }
        text.push(character);
    }
    Ok(text)
}
