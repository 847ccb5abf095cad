//! `r16 debug`: the terminal's side of the debugger.

use crate::console::{self, Failure};
use crate::files::Files;
use crate::pausable::{self, Pausable};
use crate::prompt::Prompt;
use crate::run;
use r16c::internal::Debugger;
use r16c::{Architecture, Devices, Image};
use std::fs::File;
use std::io::{self, IsTerminal, Write};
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
#[derive(Default)]
pub struct Paths {
    /// The image, or the sources and their headers.
    pub program: Vec<PathBuf>,
    pub input: Option<PathBuf>,
    pub disk: Option<PathBuf>,
}

impl Paths {
    /// Opens the input, unless one of the files would be written over another.
    pub fn open_input(&self, input: Option<&Path>) -> Result<Option<File>, Failure> {
        let mut files = Files::default();
        files.reads("part of the program", &self.program);
        files.reads("the program's input", input.map(PathBuf::from).as_slice());
        files.uses_devices(self.disk.as_deref());
        files.check()?;
        let open = |path| File::open(path).map_err(|error| Failure::io("read", path, &error));
        input.map(open).transpose()
    }

    /// When commands are piped in, the program's input is the file, or else empty. At a terminal it
    /// may be typed.
    fn connect_devices(
        &self,
        input: Option<&Path>,
        machine: Architecture,
    ) -> Result<Devices<'static>, Failure> {
        let file = match self.open_input(input)? {
            Some(file) => Some(file),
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

pub fn message(failure: Failure) -> String {
    match failure {
        Failure::Message(message) => message,
        Failure::Reported => String::new(),
    }
}

fn failure(error: impl std::fmt::Display) -> Failure {
    Failure::Message(error.to_string())
}

pub fn debug(image: &Image, argv: Vec<Vec<u8>>, mut paths: Paths) -> Result<u8, Failure> {
    let connect = move |redirected: Option<&Path>| {
        let input = redirected.map(PathBuf::from).or(paths.input.clone());
        let devices = paths
            .connect_devices(input.as_deref(), image.architecture())
            .map_err(message)?;
        // As in gdb, later runs keep the redirection.
        paths.input = input;
        Ok(devices)
    };
    let mut debugger =
        Debugger::new(image, argv, Box::new(connect), &INTERRUPT).map_err(Failure::Message)?;
    ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed)).map_err(failure)?;
    console::say(&debugger.opening_warning().unwrap_or_default());
    let mut prompt = Prompt::new()?;
    if matches!(prompt, Prompt::Typed(_)) {
        debugger.note_terminal();
    }
    loop {
        let Some(text) = prompt.read(&debugger)? else {
            return Ok(0);
        };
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
