//! `r16 debug`: the terminal's side of the debugger.

use crate::console::{self, Failure};
use r16c::internal::Debugger;
use r16c::{Devices, Image};
use rustyline::error::ReadlineError;
use std::io::{self, BufRead, IsTerminal, Read, Write};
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

/// When commands are piped in, the program's input is the file, or else empty. At a terminal it may be typed.
pub fn debug(image: &Image, mut input: Option<PathBuf>, disk: Option<&Path>) -> Result<u8, Failure> {
    let is_interactive = io::stdin().is_terminal();
    let connect = move |redirected: Option<&Path>| {
        input = redirected.map(Path::to_path_buf).or(input.take());
        let source: Box<dyn Read> = match &input {
            Some(path) => {
                Box::new(std::fs::File::open(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
            }
            None if is_interactive => Box::new(io::stdin()),
            None => Box::new(io::empty()),
        };
        let mut devices = Devices::new(source, ProgramOutput);
        disk.map_or(Ok(()), |path| {
            devices.attach_disk(path).map_err(|error| format!("cannot use the disk {}: {error}", path.display()))
        })?;
        Ok(devices)
    };
    let mut debugger = Debugger::new(image, Box::new(connect), &INTERRUPT).map_err(Failure::Message)?;
    ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed))
        .map_err(|error| Failure::Message(error.to_string()))?;
    let mut editor = is_interactive
        .then(rustyline::DefaultEditor::new)
        .transpose()
        .map_err(|error| Failure::Message(error.to_string()))?;
    if is_interactive {
        console::print(b"Type `help` for the commands, or `start` to go to the first line.\n")?;
    }
    while let Some(line) = read_command(editor.as_mut()) {
        INTERRUPT.store(false, Ordering::Relaxed);
        let Some(answer) = debugger.execute(&line) else { break };
        let line_end = if IS_MID_LINE.swap(false, Ordering::Relaxed) { "\n" } else { "" };
        console::print(format!("{line_end}{answer}").as_bytes())?;
    }
    Ok(0)
}

fn read_command(editor: Option<&mut rustyline::DefaultEditor>) -> Option<String> {
    let Some(editor) = editor else {
        let mut line = Vec::new();
        return io::stdin()
            .lock()
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&length| length > 0)
            .map(|_| String::from_utf8_lossy(&line).into());
    };
    loop {
        match editor.readline("(r16) ") {
            Err(ReadlineError::Interrupted) => {}
            other => return other.ok().inspect(|line| _ = editor.add_history_entry(line)),
        }
    }
}
