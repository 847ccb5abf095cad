//! The options that choose a dialect of C.

use crate::console::say;
use clap::{Args, ValueEnum};
use r16c::internal::{Dialect, Strictness, printable};

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// Also -std=: c89, c99, c11, c17 or c23, or the same with gnu for c [default: gnu11]
    #[arg(long, value_name = "STANDARD")]
    std: Option<String>,
    /// Also -pedantic-errors: refuse whatever that standard does not allow
    #[arg(long)]
    pedantic_errors: bool,
    /// Also -trigraphs: read ??! as | and so on
    #[arg(long)]
    trigraphs: bool,
    /// -fpermissive makes mismatched pointers and C89's habits warnings; -fwrapv makes signed
    /// overflow wrap round
    #[arg(short = 'f', value_name = "RULE", hide_possible_values = true)]
    rules: Vec<Rule>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Rule {
    Permissive,
    Wrapv,
    NoPermissive,
    NoWrapv,
}

/// Whether this is one of the long options that gcc spells with a single dash.
pub fn is_long_option(word: &str) -> bool {
    word.starts_with("-std=") || word == "-pedantic-errors" || word == "-trigraphs"
}

impl Arguments {
    pub fn dialect(&self) -> Dialect {
        let mut dialect = self.std.as_deref().map(standard).unwrap_or_default();
        dialect.has_trigraphs = self.trigraphs;
        for rule in &self.rules {
            match rule {
                Rule::Permissive => dialect.strictness = Strictness::Permissive,
                Rule::NoPermissive => dialect.strictness = Strictness::Usual,
                Rule::Wrapv => dialect.signed_overflow_wraps = true,
                Rule::NoWrapv => dialect.signed_overflow_wraps = false,
            }
        }
        if self.pedantic_errors {
            dialect.strictness = Strictness::Pedantic;
        }
        dialect
    }
}

/// An unknown name is no error, since released versions took any.
fn standard(name: &str) -> Dialect {
    Dialect::named(name).unwrap_or_else(|| {
        say(&printable::text(&format!(
            "note: there is no standard `{name}`, so this is gnu11; `r16c --help` lists them\n"
        )));
        Dialect::default()
    })
}
