//! Keeps a copy of what a run reads and prints, so that other machines can be given the same input
//! and held to the same output.

use crate::emulator::Devices;
use std::io::{self, Read, Write};

/// A program may read or print for ever, so only this much is kept of each.
const MOST_BYTES: usize = 1 << 20;

/// What went through a run's console.
#[derive(Default)]
pub struct Transcript {
    pub(super) input: Tape,
    pub(super) output: Tape,
}

#[derive(Default)]
pub(super) struct Tape {
    pub bytes: Vec<u8>,
    /// A read found the end of the stream.
    pub has_ended: bool,
    /// There was too much to keep, or the stream failed.
    pub has_gaps: bool,
}

impl Transcript {
    /// A console on the given streams, which this transcript listens to.
    pub fn record<'a>(&'a mut self, input: impl Read + 'a, output: impl Write + 'a) -> Devices<'a> {
        Devices::new(Tap(input, &mut self.input), Tap(output, &mut self.output))
    }

    pub(super) fn has_gaps(&self) -> bool {
        self.input.has_gaps || self.output.has_gaps
    }
}

impl Tape {
    /// `result` says how much of `buffer` went through.
    fn note(&mut self, buffer: &[u8], result: &io::Result<usize>) {
        match *result {
            Ok(length) if self.bytes.len() + length <= MOST_BYTES => {
                self.bytes.extend(&buffer[..length])
            }
            _ => self.has_gaps = true,
        }
    }
}

/// A stream, and the tape that copies it.
struct Tap<'a, S>(S, &'a mut Tape);

impl<S: Read> Read for Tap<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(stream, tape) = self;
        let result = stream.read(buffer);
        tape.note(buffer, &result);
        tape.has_ended |= matches!(result, Ok(0));
        result
    }
}

impl<S: Write> Write for Tap<'_, S> {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        let Self(stream, tape) = self;
        let result = stream.write(buffer);
        tape.note(buffer, &result);
        result
    }

    fn flush(&mut self) -> io::Result<()> {
        let Self(stream, tape) = self;
        stream.flush().inspect_err(|_| tape.has_gaps = true)
    }
}
