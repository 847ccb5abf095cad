//! The form in which `r16c` says things: for people, or for an editor.

use crate::console::{self, say};
use clap::{Args, ValueEnum};
use r16c::internal::printable;
use r16c::{Diagnostics, Message, MessageKind};

#[derive(Args)]
#[group(skip)]
pub struct Style {
    /// Also -fdiagnostics-format=: with source lines, as file:line:column: lines, or as JSON lines
    #[arg(
        long = "diagnostics-format",
        value_name = "FORM",
        default_value = "text"
    )]
    form: Form,
    /// Also -fdiagnostics-color=
    #[arg(
        long = "diagnostics-color",
        value_name = "WHEN",
        default_value = "auto"
    )]
    colour: Colour,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    Text,
    Short,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum Colour {
    Auto,
    Always,
    Never,
}

impl Style {
    fn is_coloured(&self) -> bool {
        match self.colour {
            Colour::Auto => console::uses_colour(),
            Colour::Always => true,
            Colour::Never => false,
        }
    }

    /// It is all one write, so that the messages of `make -j` do not run into each other.
    pub fn show(&self, diagnostics: &Diagnostics) {
        let messages = diagnostics.messages().iter();
        say(&match self.form {
            Form::Text if self.is_coloured() => diagnostics.coloured().into(),
            Form::Text => diagnostics.to_string(),
            Form::Short => messages.map(|it| it.short(self.is_coloured())).collect(),
            Form::Json => messages.map(Message::json).collect(),
        });
    }

    /// For something that is about no place in a source.
    pub fn tell(&self, kind: MessageKind, text: &str) {
        say(&match self.form {
            Form::Text => printable::text(&format!("{}: {text}\n", kind.name())),
            Form::Short => Message::general(kind, text).short(self.is_coloured()),
            Form::Json => Message::general(kind, text).json(),
        });
    }
}
