//! The console and the disk.

use super::Stop;
use crate::isa::image::words_from_bytes;
use crate::isa::r16::memory_map::WORDS;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// A run that goes one step at a time flushes its output this often, which is many times a second.
const STEPS_BETWEEN_FLUSHES: u64 = 1 << 14;
/// The same for a run at full speed.
const FAST_STEPS_BETWEEN_FLUSHES: u64 = 1 << 24;

/// Why a disk's file is open.
#[derive(Clone, Copy)]
pub enum DiskUse {
    /// Runs may share a disk.
    Run,
    /// A run would go on writing to the old file, and its writes would be lost.
    Replace,
}

/// Locks a disk's file until it is closed, and says whether this use may go ahead. Where there are
/// no locks, it always may.
#[cfg(unix)]
pub fn lock_disk(file: &File, purpose: DiskUse) -> bool {
    use rustix::fs::{FlockOperation, flock};
    let operation = match purpose {
        DiskUse::Run => FlockOperation::NonBlockingLockShared,
        DiskUse::Replace => FlockOperation::NonBlockingLockExclusive,
    };
    flock(file, operation) != Err(rustix::io::Errno::WOULDBLOCK)
}

#[cfg(not(unix))]
pub fn lock_disk(_: &File, _: DiskUse) -> bool {
    true
}

/// What a machine reads and writes: console input, console output and a disk.
pub struct Devices<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    output: BufWriter<Box<dyn Write + 'a>>,
    /// Where banana's `debug` prints.
    aside: Box<dyn Write + 'a>,
    /// A terminal can give more after Ctrl-D, but the machine's input ends only once.
    has_input_ended: bool,
    /// Bytes that the debugger stepped back over, the next one last.
    unread: Vec<u8>,
    /// How many bytes of output the debugger stepped back over, which must not appear twice.
    unwritten: usize,
    disk: Vec<u16>,
    disk_file: Option<File>,
}

impl<'a> Devices<'a> {
    /// A console on the given streams, and an empty disk in memory.
    pub fn new(input: impl Read + 'a, output: impl Write + 'a) -> Self {
        Self {
            input: BufReader::new(Box::new(input)),
            output: BufWriter::new(Box::new(output)),
            aside: Box::new(io::stderr()),
            has_input_ended: false,
            unread: Vec::new(),
            unwritten: 0,
            disk: vec![0; WORDS],
            disk_file: None,
        }
    }

    /// Sends what banana's `debug` instruction prints to `stream`, and not to standard error.
    #[doc(hidden)]
    pub fn divert_aside(&mut self, stream: impl Write + 'a) {
        self.aside = Box::new(stream);
    }

    /// Backs the disk with a file, which is made if it is missing. Each write reaches the file at
    /// once, so none is lost however the run ends. Only r16 has a disk.
    pub fn attach_disk(&mut self, path: &Path) -> io::Result<()> {
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)?;
        // Reading a pipe or a terminal to its end could take for ever.
        if file.stream_position().is_err() {
            return Err(io::Error::other(
                "a disk must be an ordinary file, and not a pipe or a terminal",
            ));
        }
        if !lock_disk(&file, DiskUse::Run) {
            return Err(io::Error::other("`r16 disk` is changing it"));
        }
        let mut bytes = Vec::new();
        (&mut file)
            .take(2 * WORDS as u64 + 1)
            .read_to_end(&mut bytes)?;
        if bytes.len() > 2 * WORDS {
            return Err(io::Error::other(format!(
                "too large for a disk, which holds {} bytes",
                2 * WORDS
            )));
        }
        // An odd last byte is the low half of a word.
        bytes.resize(2 * WORDS, 0);
        self.disk = words_from_bytes(&bytes).collect();
        self.disk_file = Some(file);
        Ok(())
    }

    /// The next byte of input. Output is flushed first if there may be a wait, so that prompts
    /// appear.
    pub(crate) fn read_byte(&mut self) -> io::Result<Option<u8>> {
        if let Some(byte) = self.unread.pop() {
            return Ok(Some(byte));
        }
        if self.has_input_ended {
            return Ok(None);
        }
        if self.input.buffer().is_empty() {
            self.output.flush()?;
        }
        let byte = self.input.fill_buf()?.first().copied();
        match byte {
            Some(_) => self.input.consume(1),
            None => self.has_input_ended = true,
        }
        Ok(byte)
    }

    pub(crate) fn write_byte(&mut self, byte: u8) -> io::Result<()> {
        if self.unwritten > 0 {
            self.unwritten -= 1;
            return Ok(());
        }
        self.output.write_all(&[byte])
    }

    pub(crate) fn write_aside(&mut self, text: &str) -> io::Result<()> {
        self.flush()?;
        self.aside.write_all(text.as_bytes())
    }

    pub(crate) fn unread_byte(&mut self, byte: u8) {
        self.unread.push(byte);
    }

    pub(crate) fn unwrite_byte(&mut self) {
        self.unwritten += 1;
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// Lets what was printed before a long computation appear. `steps` counts up, or down, by one
    /// for each call.
    pub(crate) fn show_progress(&mut self, steps: u64) -> io::Result<()> {
        if steps.is_multiple_of(STEPS_BETWEEN_FLUSHES) {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Serves a run at full speed by a machine that has `executed` instructions so far. It goes in
    /// stretches, with the output flushed after each, so that a long computation shows its
    /// progress.
    pub(crate) fn serve(
        &mut self,
        mut executed: u64,
        max_steps: Option<u64>,
        mut run_until: impl FnMut(u64, &mut Self) -> Result<(), Stop>,
    ) -> Stop {
        let limit = max_steps.unwrap_or(u64::MAX);
        loop {
            executed = limit.min(executed.saturating_add(FAST_STEPS_BETWEEN_FLUSHES));
            match (run_until(executed, self), self.flush()) {
                (Ok(()), Ok(())) if executed < limit => {}
                (Ok(()), Ok(())) => return Stop::StepLimit,
                (Err(stop @ Stop::Fault(_)), _) | (Err(stop), Ok(())) => return stop,
                (_, Err(error)) => return Stop::Io(error),
            }
        }
    }

    pub(crate) fn read_disk(&self, location: u16) -> u16 {
        self.disk[usize::from(location)]
    }

    pub(crate) fn write_disk(&mut self, location: u16, value: u16) -> io::Result<()> {
        if let Some(file) = &mut self.disk_file {
            file.seek(SeekFrom::Start(2 * u64::from(location)))?;
            file.write_all(&value.to_le_bytes())?;
        }
        self.disk[usize::from(location)] = value;
        Ok(())
    }
}
