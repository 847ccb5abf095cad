//! Input for a program under the debugger, which Ctrl-C can break into while the program waits for
//! it.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

/// A read fails as `Interrupted` if the flag is set while it waits, and has then taken nothing.
pub struct Pausable {
    pub file: File,
    pub interrupt: &'static AtomicBool,
}

impl Read for Pausable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !is_ready(&self.file)? {
            if self.interrupt.swap(false, Ordering::Relaxed) {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        self.file.read(buffer)
    }
}

/// Standard input without the buffer of `io::stdin`, which could hide waiting bytes from
/// [`is_ready`].
#[cfg(unix)]
pub fn standard_input() -> io::Result<File> {
    Ok(std::os::fd::AsFd::as_fd(&io::stdin())
        .try_clone_to_owned()?
        .into())
}

#[cfg(windows)]
pub fn standard_input() -> io::Result<File> {
    Ok(std::os::windows::io::AsHandle::as_handle(&io::stdin())
        .try_clone_to_owned()?
        .into())
}

/// Waits a moment for something to read.
#[cfg(unix)]
fn is_ready(file: &File) -> io::Result<bool> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    /// Too short for anyone to notice after pressing Ctrl-C.
    const MOMENT: Timespec = Timespec {
        tv_sec: 0,
        tv_nsec: 50_000_000,
    };
    match poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&MOMENT)) {
        Ok(count) => Ok(count > 0),
        Err(rustix::io::Errno::INTR) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

/// There is no `poll` here, so a read waits for as long as it takes.
#[cfg(not(unix))]
fn is_ready(_: &File) -> io::Result<bool> {
    Ok(true)
}
