//! The options that choose a dialect of C.

use crate::messages::Style;
use clap::{Args, ValueEnum};
use r16c::internal::{Dialect, MessageKind, Strictness};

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

impl Arguments {
    pub fn dialect(&self, style: &Style) -> Dialect {
        let mut dialect = self
            .std
            .as_deref()
            .map(|name| standard(name, style))
            .unwrap_or_default();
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
fn standard(name: &str, style: &Style) -> Dialect {
    Dialect::named(name).unwrap_or_else(|| {
        let text =
            format!("there is no standard `{name}`, so this is gnu11; `r16c --help` lists them");
        style.tell(MessageKind::Note, &text);
        Dialect::default()
    })
}
