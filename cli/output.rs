//! Writes output files without ever losing anything: not an input, and not the old output if the write fails.

use crate::console::{self, Failure};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// `-` is standard output. Gives the status for success.
pub fn write(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<u8, Failure> {
    if path == Path::new("-") {
        return console::print(bytes);
    }
    refuse_inputs(path, inputs)?;
    let is_source = |extension: &std::ffi::OsStr| ["rc", "c", "h"].iter().any(|source| extension == *source);
    if path.is_file() && path.extension().is_some_and(is_source) && bytes.starts_with(b"R16\0") {
        return Err(Failure::Message(format!("refusing to write an image over the source file {}", path.display())));
    }
    match replace(path, bytes) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::io("write", path, &error)),
        _ => Ok(0),
    }
}

pub fn refuse_inputs(path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    match inputs.iter().find(|input| path.is_file() && same_file::is_same_file(input, path).unwrap_or(false)) {
        Some(input) => {
            Err(Failure::Message(format!("refusing to write over the input {}; choose another name", input.display())))
        }
        None => Ok(()),
    }
}

/// Writes beside the file and then renames. A device or a pipe cannot be replaced, so it is written directly.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) || path.starts_with("/dev") {
        return std::fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new()
        .make_in(folder, |temporary| std::fs::File::create_new(temporary))
        .map_err(|error| io::Error::from(error.kind()))?;
    file.write_all(bytes)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
