//! Reads the debugger's commands: from a pipe, or at a terminal with editing, history and Tab.

use crate::console::{self, Failure};
use r16c::internal::{Debugger, Vocabulary};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use std::io::{self, BufRead, IsTerminal};
use std::path::Path;

pub struct Words(Vocabulary);

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.0.complete(&line[..cursor]))
    }
}

impl Hinter for Words {
    type Hint = String;
}
impl Highlighter for Words {}
impl Validator for Words {}
impl Helper for Words {}

pub enum Prompt {
    Piped,
    Typed(Box<Editor<Words, DefaultHistory>>),
}

fn terminal_failure(error: ReadlineError) -> Failure {
    Failure::io("read", Path::new("the terminal"), &error)
}

impl Prompt {
    pub fn new() -> Result<Self, Failure> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Piped);
        }
        let config = Config::builder().completion_type(CompletionType::List);
        let editor = Editor::with_config(config.build()).map_err(terminal_failure)?;
        console::print(b"Type `help` for the commands, or `start` to go to the first line.\n")?;
        Ok(Self::Typed(editor.into()))
    }

    /// `None` at the end of the commands.
    pub fn read(&mut self, debugger: &Debugger) -> Result<Option<String>, Failure> {
        let Self::Typed(editor) = self else {
            let mut line = Vec::new();
            let read = io::stdin().lock().read_until(b'\n', &mut line);
            let length =
                read.map_err(|it| Failure::io("read", Path::new("standard input"), &it))?;
            return Ok((length > 0).then(|| String::from_utf8_lossy(&line).into()));
        };
        editor.set_helper(Some(Words(debugger.vocabulary())));
        loop {
            match editor.readline("(r16) ") {
                Ok(text) => {
                    _ = editor.add_history_entry(&text);
                    return Ok(Some(text));
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    console::print(b"error: that line is not UTF-8, so it was dropped\n")?;
                }
                Err(error) => return Err(terminal_failure(error)),
            }
        }
    }
}
