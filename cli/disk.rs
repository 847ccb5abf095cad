//! `r16 disk`: moves files between the host and a disk.
//!
//! A command reads the whole disk and changes that copy. The disk's file is replaced only if all of
//! the command succeeds. A byte on the host is a word on the disk.

use crate::console::{self, Failure};
use crate::files::{Content, Files};
use crate::output;
use r16c::internal::file_system::{DISK_BYTES, Disk, DiskError, DiskFile, DiskUse, lock_disk};
use r16c::internal::printable;
use same_file::Handle;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Action {
    /// Print the size and name of each file
    List,
    /// Copy files onto the disk, in place of any of the same name; a missing disk is made
    Put {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Store each two bytes as one word, the low byte first
        #[arg(long)]
        words: bool,
    },
    /// Copy a file from the disk into the current folder
    Get {
        name: OsString,
        /// Write it here, replacing what is there; - is standard output
        #[arg(short, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Write each word as two bytes, the low one first
        #[arg(long)]
        words: bool,
        /// Write the low byte of each word, and drop the high one
        #[arg(long, conflicts_with = "words")]
        low_bytes: bool,
    },
    /// Delete a file from the disk
    Remove { name: OsString },
}

pub fn execute(path: &Path, action: Action) -> Result<u8, Failure> {
    // A disk cannot be standard output, so here `-` is a name like any other.
    let path = if path == Path::new("-") {
        Path::new("./-")
    } else {
        path
    };
    match action {
        Action::List => list(path)?,
        Action::Put { files, words } => put(path, &files, words)?,
        Action::Get {
            name,
            output,
            words,
            low_bytes,
        } => {
            let file = find(&read_disk(path, &open(path)?)?, path, &name)?;
            let bytes = match (words, low_bytes) {
                (true, _) => file.words.iter().flat_map(|it| it.to_le_bytes()).collect(),
                (_, true) => file.words.iter().map(|&word| word as u8).collect(),
                _ => as_bytes(&file)?,
            };
            match output {
                Some(output) => write_out(path, &output, &bytes)?,
                None => write_in_current_folder(path, &file.name, &bytes)?,
            }
        }
        Action::Remove { name } => change(path, &[], |disk| {
            let file = find(disk, path, &name)?;
            disk.remove(&file.name)
                .map_err(|error| unusable(path, &error))
        })?,
    }
    Ok(0)
}

fn unusable(path: &Path, problem: &dyn std::fmt::Display) -> Failure {
    Failure::io("use the disk", path, problem)
}

fn open(path: &Path) -> Result<File, Failure> {
    // To open a pipe could take for ever.
    if path.exists() && !path.is_file() {
        return Err(unusable(path, &"it is not an ordinary file"));
    }
    File::open(path).map_err(|error| unusable(path, &error))
}

/// It stops a little past the size of a disk, since a device may have no end.
fn read_bounded(file: &File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(DISK_BYTES as u64 + 2).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_disk(path: &Path, file: &File) -> Result<Disk, Failure> {
    let bytes = read_bounded(file).map_err(|error| unusable(path, &error))?;
    Disk::from_bytes(&bytes).map_err(|error| unusable(path, &error))
}

/// Makes a change to the disk, while no run or other command has it. `inputs` must not be lost.
fn change(
    path: &Path,
    inputs: &[PathBuf],
    edit: impl FnOnce(&mut Disk) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let file = open(path)?;
    let mut files = Files::default();
    files.reads("a file to put", inputs);
    files.writes("the disk", path, Content::Other);
    files.check()?;
    // Another command may have replaced the disk between the opening and the locking.
    let is_current =
        || file.try_clone().and_then(Handle::from_file).ok() == Handle::from_path(path).ok();
    if !lock_disk(&file, DiskUse::Replace) || !is_current() {
        return Err(unusable(path, &"another command is using it"));
    }
    let mut disk = read_disk(path, &file)?;
    disk.check().map_err(|error| unusable(path, &error))?;
    edit(&mut disk)?;
    output::write(path, &disk.to_bytes())
}

fn list(path: &Path) -> Result<(), Failure> {
    let disk = read_disk(path, &open(path)?)?;
    let mut text = String::new();
    for file in disk.files() {
        let unit = as_bytes(&file).map_or("words", |_| "bytes");
        text += &format!("{:>5} {unit}  {}\n", file.words.len(), shown(&file.name));
    }
    let soundness = disk.check();
    if soundness.is_ok() {
        text += &format!("{:>5} free\n", disk.room());
    }
    console::print(text.as_bytes())?;
    soundness.map_err(|error| Failure::io("list all of", path, &error))
}

fn put(path: &Path, inputs: &[PathBuf], packs_words: bool) -> Result<(), Failure> {
    let mut files: Vec<DiskFile> = Vec::new();
    for input in inputs {
        let file = read_input(input, packs_words)?;
        if files.iter().any(|other| other.name == file.name) {
            let problem = "another of the files has that name, and a disk has no folders";
            return Err(Failure::io("put", input, &problem));
        }
        files.push(file);
    }
    let put_all = |disk: &mut Disk| {
        let refusal = |input: &Path, error: DiskError| Failure::io("put", input, &error);
        // All the old versions go first, to leave the most room.
        for (file, input) in files.iter().zip(inputs) {
            disk.remove(&file.name).map_err(|it| refusal(input, it))?;
        }
        for (file, input) in files.iter().zip(inputs) {
            disk.put(file).map_err(|it| refusal(input, it))?;
        }
        Ok(())
    };
    if !path.exists() {
        // A command that is bound to fail should leave no blank disk behind.
        put_all(&mut Disk::blank())?;
        let made = File::options().append(true).create(true).open(path);
        made.map_err(|error| unusable(path, &error))?;
    }
    change(path, inputs, put_all)
}

fn read_input(path: &Path, packs_words: bool) -> Result<DiskFile, Failure> {
    let read = File::open(path).and_then(|file| read_bounded(&file));
    let bytes = read.map_err(|error| Failure::io("read", path, &error))?;
    let mut words = Vec::new();
    if !packs_words {
        words.extend(bytes.into_iter().map(u16::from));
    } else if bytes.len().is_multiple_of(2) {
        words.extend(bytes.chunks(2).map(|it| u16::from_le_bytes([it[0], it[1]])));
    } else {
        let problem = "`--words` needs an even number of bytes";
        return Err(Failure::io("put", path, &problem));
    }
    let name = path.file_name().unwrap_or_default();
    let name = name.as_encoded_bytes().to_vec();
    Ok(DiskFile { name, words })
}

/// A name as `list` prints it, with `\xNN` for each byte that is not plain text.
fn shown(name: &[u8]) -> String {
    let escaped =
        |bytes: &[u8]| -> String { bytes.iter().map(|it| format!("\\x{it:02x}")).collect() };
    let mut text = String::new();
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            let alone = character.to_string();
            if character.is_control() || printable::text(&alone) != alone {
                text += &escaped(alone.as_bytes());
            } else {
                text.push(character);
            }
        }
        text += &escaped(chunk.invalid());
    }
    text
}

/// `name` is the file's own, or else what `list` prints for it.
fn find(disk: &Disk, path: &Path, name: &OsStr) -> Result<DiskFile, Failure> {
    let (mut files, name) = (disk.files(), name.as_encoded_bytes());
    let exact = files.iter().position(|file| file.name == name);
    let listed = || {
        files
            .iter()
            .position(|it| shown(&it.name).as_bytes() == name)
    };
    if let Some(index) = exact.or_else(listed) {
        return Ok(files.swap_remove(index));
    }
    disk.check().map_err(|error| unusable(path, &error))?;
    let (path, name) = (path.display(), shown(name));
    Err(Failure::Message(format!(
        "{path} has no file `{name}`; `r16 disk {path} list` shows what it has"
    )))
}

fn as_bytes(file: &DiskFile) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    for (position, &word) in file.words.iter().enumerate() {
        let Ok(byte) = u8::try_from(word) else {
            return Err(Failure::Message(format!(
                "`{}` has {word} at position {position}, which does not fit in a byte; \
                 use `--words` to keep all of each word, or `--low-bytes` to keep its low half",
                shown(&file.name)
            )));
        };
        bytes.push(byte);
    }
    Ok(bytes)
}

fn write_out(disk: &Path, output: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let mut files = Files::default();
    files.reads("the disk", &[disk.into()]);
    files.writes("the output", output, Content::Other);
    files.check()?;
    output::write(output, bytes)
}

/// The name comes from the disk, so it may lead neither out of the folder nor to a file of the
/// user's.
fn write_in_current_folder(disk: &Path, name: &[u8], bytes: &[u8]) -> Result<(), Failure> {
    let text = shown(name);
    let path = Path::new(&text);
    if text.as_bytes() != name || path.file_name() != Some(OsStr::new(&text)) || text == "-" {
        return Err(Failure::Message(format!(
            "`{text}` is not a plain name for a file here; choose one with `-o`"
        )));
    }
    if path.symlink_metadata().is_err() {
        return write_out(disk, path, bytes);
    }
    if path.is_file() && fs::read(path).is_ok_and(|existing| existing == bytes) {
        return Ok(());
    }
    Err(Failure::Message(format!(
        "refusing to replace {text}, which differs from the disk's; say where to write with `-o`"
    )))
}
