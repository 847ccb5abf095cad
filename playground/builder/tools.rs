//! Runs other programs and uses files, with errors that name the program or the file.

use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// WebAssembly with no operating system under it.
pub const TARGET: &str = "wasm32-unknown-unknown";

/// The cargo that compiled the builder.
pub fn cargo() -> Command {
    Command::new(env!("CARGO"))
}

pub fn npm() -> Command {
    Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
}

/// Gives what the command prints. Its messages go straight to the user.
pub fn run(command: &mut Command) -> Result<Vec<u8>> {
    let ended = command.stderr(Stdio::inherit()).output();
    let program = command.get_program().display();
    let ended = ended.with_context(|| format!("cannot start `{program}`; is it installed?"))?;
    ensure!(ended.status.success(), "{command:?} failed");
    Ok(ended.stdout)
}

pub fn read(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

pub fn write(path: impl AsRef<Path>, text: String) -> Result<()> {
    let path = path.as_ref();
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}

/// The files in a folder, in the order of their names.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir();
    let mut files = Vec::new();
    for entry in entries.with_context(|| format!("cannot list {}", folder.display()))? {
        files.push(entry?.path());
    }
    files.retain(|path| path.is_file());
    files.sort();
    Ok(files)
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}
