//! `r16 debug`: the terminal's side of the debugger.

use crate::console::{self, Failure};
use crate::files::Files;
use crate::pausable::{self, Pausable};
use crate::run;
use r16c::internal::Debugger;
use r16c::{Architecture, Devices, Image};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPT: AtomicBool = AtomicBool::new(false);
/// Whether the program's output stops in the middle of a line.
static IS_MID_LINE: AtomicBool = AtomicBool::new(false);

struct ProgramOutput;

impl Write for ProgramOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        IS_MID_LINE.store(bytes.last() != Some(&b'\n'), Ordering::Relaxed);
        io::stdout().write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

/// The files that a debugging run uses.
pub struct Paths {
    /// The image, or the sources and their headers.
    pub program: Vec<PathBuf>,
    pub input: Option<PathBuf>,
    pub disk: Option<PathBuf>,
}

impl Paths {
    /// When commands are piped in, the program's input is the file, or else empty. At a terminal it
    /// may be typed.
    fn connect_devices(
        &self,
        input: Option<&Path>,
        machine: Architecture,
    ) -> Result<Devices<'static>, Failure> {
        let mut files = Files::default();
        files.reads("part of the program", &self.program);
        files.reads("the program's input", input.map(PathBuf::from).as_slice());
        files.uses_devices(self.disk.as_deref());
        files.check()?;

        let file = match input {
            Some(path) => {
                Some(File::open(path).map_err(|error| Failure::io("read", path, &error))?)
            }
            None if io::stdin().is_terminal() => Some(pausable::standard_input().map_err(failure)?),
            None => None,
        };
        let devices = match file {
            Some(file) => Devices::new(
                Pausable {
                    file,
                    interrupt: &INTERRUPT,
                },
                ProgramOutput,
            ),
            None => Devices::new(io::empty(), ProgramOutput),
        };
        run::with_disk(devices, self.disk.as_deref(), machine)
    }
}

fn failure(error: impl std::fmt::Display) -> Failure {
    Failure::Message(error.to_string())
}

pub fn debug(image: &Image, mut paths: Paths) -> Result<u8, Failure> {
    let connect = move |redirected: Option<&Path>| {
        let input = redirected.map(PathBuf::from).or(paths.input.clone());
        let devices = paths
            .connect_devices(input.as_deref(), image.architecture())
            .map_err(|failure| match failure {
                Failure::Message(message) => message,
                Failure::Reported => String::new(),
            })?;
        // As in gdb, later runs keep the redirection.
        paths.input = input;
        Ok(devices)
    };
    let mut debugger =
        Debugger::new(image, Box::new(connect), &INTERRUPT).map_err(Failure::Message)?;
    ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed)).map_err(failure)?;
    console::say(&debugger.opening_warning().unwrap_or_default());
    let mut editor = None;
    if io::stdin().is_terminal() {
        editor = Some(DefaultEditor::new().map_err(failure)?);
        console::print(b"Type `help` for the commands, or `start` to go to the first line.\n")?;
    }
    loop {
        let text = match &mut editor {
            Some(editor) => read_typed(editor)?,
            None => read_piped()?,
        };
        let Some(text) = text else { return Ok(0) };
        // Text that was pasted may hold several commands.
        for line in text.strip_suffix('\n').unwrap_or(&text).split('\n') {
            INTERRUPT.store(false, Ordering::Relaxed);
            let Some(answer) = debugger.execute(line) else {
                return Ok(0);
            };
            let line_end = if IS_MID_LINE.swap(false, Ordering::Relaxed) {
                "\n"
            } else {
                ""
            };
            console::print(format!("{line_end}{answer}").as_bytes())?;
        }
    }
}

/// `None` at the end of the commands.
fn read_piped() -> Result<Option<String>, Failure> {
    let mut line = Vec::new();
    let read = io::stdin().lock().read_until(b'\n', &mut line);
    let length = read.map_err(|error| Failure::io("read", Path::new("standard input"), &error))?;
    Ok((length > 0).then(|| String::from_utf8_lossy(&line).into()))
}

/// `None` once the user ends the input.
fn read_typed(editor: &mut DefaultEditor) -> Result<Option<String>, Failure> {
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
            Err(error) => return Err(Failure::io("read", Path::new("the terminal"), &error)),
        }
    }
}
