//! Writes an output file. The old one is replaced only once the new one is whole, by writing beside
//! it and renaming.

use crate::console::{self, Failure};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Destination {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which can be written to but not replaced.
    Stream,
    /// An ordinary file that may not exist yet, by a path with no symbolic links in it.
    File(PathBuf),
}

pub fn destination(path: &Path) -> io::Result<Destination> {
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    if path == Path::new("-") {
        Ok(Destination::StandardOutput)
    } else if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        Err(io::Error::other("it is a folder"))
    } else if descriptors.iter().any(|name| path.starts_with(name))
        || (path.exists() && !path.is_file())
    {
        Ok(Destination::Stream)
    } else {
        follow_links(path).map(Destination::File)
    }
}

/// Unlike `canonicalize`, this also follows a link whose target is not there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path).canonicalize()?;
        match path.read_link() {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(path.file_name().unwrap_or_default())),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn folder_of(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}

/// Finds out whether `target` could be written, without changing it.
pub fn check_writable(target: &Path) -> io::Result<()> {
    match target.metadata() {
        Ok(metadata) if metadata.permissions().readonly() => {
            Err(io::Error::other("it is read-only"))
        }
        Ok(_) => File::options().write(true).open(target).map(drop),
        Err(error) if error.kind() == ErrorKind::NotFound => temporary_beside(target).map(drop),
        Err(error) => Err(error),
    }
}

/// `path` must have passed `Files::check`.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let written = match destination(path) {
        Ok(Destination::StandardOutput) => return console::print(bytes).map(drop),
        Ok(Destination::Stream) => fs::write(path, bytes),
        Ok(Destination::File(target)) => replace(&target, bytes),
        Err(error) => Err(error),
    };
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::io("write", path, &error))
        }
        _ => Ok(()),
    }
}

fn replace(target: &Path, bytes: &[u8]) -> io::Result<()> {
    match write_and_rename(target, bytes) {
        // A folder may take no new names though a file in it may be changed, and a mounted file
        // cannot be renamed over.
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::PermissionDenied
                    | ErrorKind::ReadOnlyFilesystem
                    | ErrorKind::ResourceBusy
            ) =>
        {
            fs::write(target, bytes)
        }
        other => other,
    }
}

fn write_and_rename(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = temporary_beside(target)?;
    file.as_file_mut().write_all(bytes)?;
    if let Ok(metadata) = target.metadata() {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(target)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// The error leaves out the temporary name, which would mean nothing to the user.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let made = tempfile::Builder::new()
        .make_in(folder_of(target), |temporary| File::create_new(temporary));
    made.map_err(|error| error.kind().into())
}
