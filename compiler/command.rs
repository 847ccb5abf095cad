//! Runs a user's program as a filter: a plugin, or a register allocator.
//!
//! The command is split into words as a shell would split it, but no shell runs, so `$`, `*`, `|`
//! and `>` are plain text. Each of the three pipes has a thread of its own. With fewer, a program
//! that answers before it has read everything would wait for us while we waited for it.

use super::source::Diagnostic;
use crate::printable;
use std::io::{self, Read, Write};
use std::process::{self, Child, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

/// Several times the JSON of the biggest program that fits in any of the machines.
const MOST_OUTPUT_BYTES: usize = 32 << 20;
/// How much is kept of what a program writes to standard error.
const MOST_ERROR_BYTES: usize = 1 << 20;
/// How much of that a failure quotes. It is the end, where Python says what went wrong.
const QUOTED_LINES: usize = 20;
/// How often to look whether the program has ended.
const POLLING_INTERVAL: Duration = Duration::from_millis(1);
/// What an ended program wrote arrives at once, unless a child of its own holds the pipe open.
const WAIT_FOR_LAST_WORDS: Duration = Duration::from_secs(1);
/// Some Windows programs start their output with this, and JSON does not allow it.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Debug)]
pub struct Command {
    program: String,
    arguments: Vec<String>,
    pub time_limit: Duration,
}

impl Command {
    const DEFAULT_SECONDS: u32 = 10;

    pub fn parse(line: &str) -> Result<Self, String> {
        let words = shell_words::split(line);
        Self::from_words(words.map_err(|error| format!("the command has a {error}"))?)
    }

    pub fn from_words(mut words: Vec<String>) -> Result<Self, String> {
        if words.is_empty() {
            return Err("the command is empty".into());
        }
        Ok(Self {
            program: words.remove(0),
            arguments: words,
            time_limit: Duration::from_secs(Self::DEFAULT_SECONDS.into()),
        })
    }

    /// The command as it would be typed.
    pub fn line(&self) -> String {
        shell_words::join([&self.program].into_iter().chain(&self.arguments))
    }

    /// Gives the program's standard output. Messages call it `who`.
    pub fn run(&self, who: &str, input: String) -> Result<Vec<u8>, Diagnostic> {
        let mut running = Running::start(self, input).map_err(|error| {
            let program = &self.program;
            Diagnostic::general(format!("{who} could not start: `{program}`: {error}"))
        })?;
        let ending = running.wait(self.time_limit);
        let said = running.stop();
        match ending {
            Ok(output) => {
                // It is how the program's author debugs it.
                _ = io::stderr().write_all(printable::text(&said).as_bytes());
                Ok(output
                    .strip_prefix(BYTE_ORDER_MARK)
                    .unwrap_or(&output)
                    .into())
            }
            Err(failure) => Err(failure.describe(who, &said)),
        }
    }
}

enum Failure {
    Status(ExitStatus),
    TooSlow(Duration),
    TooMuchOutput,
    Io(io::Error),
}

impl Failure {
    fn describe(&self, who: &str, said: &str) -> Diagnostic {
        let cause = match self {
            Self::Status(status) => match status.code() {
                Some(code) => format!("failed with status {code}"),
                None => format!("crashed ({status})"),
            },
            Self::TooSlow(limit) => format!("did not finish in {} s", limit.as_secs()),
            Self::TooMuchOutput => format!("wrote over {} MiB", MOST_OUTPUT_BYTES >> 20),
            Self::Io(error) => format!("could not be waited for: {error}"),
        };
        let mut error = Diagnostic::general(format!("{who} {cause}"));
        let lines: Vec<&str> = said.lines().collect();
        let last_lines = &lines[lines.len().saturating_sub(QUOTED_LINES)..];
        if !last_lines.is_empty() {
            error = error.note(format!("it said:\n{}", last_lines.join("\n")));
        }
        if let Self::TooSlow(_) = self {
            error = error.help("if it is only slow, `--plugin-timeout` gives it longer");
        }
        error
    }
}

struct Running {
    child: Child,
    /// Each gets all that came down its pipe, once that has closed.
    output: Receiver<Vec<u8>>,
    errors: Receiver<Vec<u8>>,
}

impl Running {
    fn start(command: &Command, input: String) -> io::Result<Self> {
        let mut child = process::Command::new(&command.program)
            .args(&command.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut stdin), Some(stdout), Some(mut stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        // It is no error if the program does not read it all.
        in_background(move || stdin.write_all(input.as_bytes()))?;
        let output = in_background(move || read_at_most(stdout, MOST_OUTPUT_BYTES + 1))?;
        let errors = in_background(move || {
            let first = read_at_most(&mut stderr, MOST_ERROR_BYTES);
            _ = io::copy(&mut stderr, &mut io::sink());
            first
        })?;
        Ok(Self {
            child,
            output,
            errors,
        })
    }

    fn wait(&mut self, limit: Duration) -> Result<Vec<u8>, Failure> {
        let start = Instant::now();
        let output = self.output.recv_timeout(limit);
        let output = output.map_err(|_| Failure::TooSlow(limit))?;
        if output.len() > MOST_OUTPUT_BYTES {
            return Err(Failure::TooMuchOutput);
        }
        // A program may close its output and still go on.
        loop {
            match self.child.try_wait().map_err(Failure::Io)? {
                Some(status) if status.success() => return Ok(output),
                Some(status) => return Err(Failure::Status(status)),
                None if start.elapsed() > limit => return Err(Failure::TooSlow(limit)),
                None => thread::sleep(POLLING_INTERVAL),
            }
        }
    }

    /// Makes sure that the program has ended, and gives what it wrote to standard error.
    fn stop(mut self) -> String {
        _ = self.child.kill();
        _ = self.child.wait();
        let said = self.errors.recv_timeout(WAIT_FOR_LAST_WORDS);
        String::from_utf8_lossy(&said.unwrap_or_default()).into()
    }
}

fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<Receiver<T>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || _ = sender.send(work()))?;
    Ok(receiver)
}

fn read_at_most(pipe: impl Read, limit: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    // After an error, what has arrived is all that there is.
    _ = pipe.take(limit as u64).read_to_end(&mut bytes);
    bytes
}
