//! Collects what a program prints, up to a limit, until the page takes it.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// A loop can print megabytes in a second, and a browser needs far longer to lay them out.
const MOST_BYTES: usize = 100_000;

/// The machine's devices write to one clone, and the run reads from another.
#[derive(Clone, Default)]
pub struct Console(Rc<RefCell<Printed>>);

#[derive(Default)]
struct Printed {
    untaken: Vec<u8>,
    total: usize,
}

impl Console {
    pub fn take(&self) -> Vec<u8> {
        std::mem::take(&mut self.0.borrow_mut().untaken)
    }
}

impl Write for Console {
    /// An error here stops the machine.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut printed = self.0.borrow_mut();
        let room = MOST_BYTES - printed.total;
        if room == 0 && !bytes.is_empty() {
            return Err(io::Error::other(format!(
                "the program printed more than {MOST_BYTES} bytes, which is all that the \
                 playground shows"
            )));
        }
        let taken = bytes.len().min(room);
        printed.untaken.extend_from_slice(&bytes[..taken]);
        printed.total += taken;
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
