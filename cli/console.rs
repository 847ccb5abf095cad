//! Printing, and ending with the right status. It is no error when the reader of standard output
//! closes it.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

pub enum Failure {
    Message(String),
    /// The diagnostics have been shown.
    Reported,
}

impl Failure {
    pub fn io(verb: &str, path: &Path, error: &dyn std::fmt::Display) -> Self {
        Self::Message(format!("cannot {verb} {}: {error}", path.display()))
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn say(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Writes to standard output, and gives the status for success.
pub fn print(bytes: &[u8]) -> Result<u8, Failure> {
    match io::stdout()
        .write_all(bytes)
        .and_then(|()| io::stdout().flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io("write", Path::new("standard output"), &error))
        }
        _ => Ok(0),
    }
}

pub fn uses_colour() -> bool {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|value| value == "dumb");
    io::stderr().is_terminal() && !is_declined && !is_dumb
}

pub fn print_completions(
    shell: clap_complete::Shell,
    mut command: clap::Command,
) -> Result<u8, Failure> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    print(&script)
}
