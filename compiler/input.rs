//! One input file, and the kind of thing that it holds.

use super::object::{Binary, OBJECT_MAGIC};
use super::source::limits;
use std::io::{self, Read};
use std::path::Path;

/// One input file. Objects and archives are known by their content. Otherwise a name that ends in
/// `.s` or `.asm` means assembly, `.ir` means IR text, and any other means RC.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    /// What `-x` says, in spite of the name.
    language: Option<Language>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Rc,
    Assembly,
    Ir,
}

#[derive(Clone, Copy, PartialEq)]
pub enum InputKind {
    Text(Language),
    /// Or what was meant as one, which the link will refuse.
    Object,
    Archive,
}

impl Source {
    /// A file held in memory. Messages use its name, and `#include "..."` looks beside it.
    pub fn new(name: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: text.into(),
            language: None,
        }
    }

    /// Reads a file from disk.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        read_source(&path.to_string_lossy(), std::fs::File::open(path)?, None)
    }
}

/// Gives up early on a file that is too long or endless.
pub fn read_source(
    name: &str,
    mut file: impl Read,
    language: Option<Language>,
) -> io::Result<Source> {
    let mut bytes = Vec::new();
    (&mut file)
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    if Binary::recognise(&bytes).is_some() {
        file.take(limits::OBJECT_BYTES as u64)
            .read_to_end(&mut bytes)?;
    }
    if bytes.len() > limits::OBJECT_BYTES {
        let limit = limits::OBJECT_BYTES >> 20;
        return Err(io::Error::other(format!(
            "it is over the size limit of {limit} MiB"
        )));
    }
    Ok(Source {
        language,
        ..Source::new(name, bytes)
    })
}

pub fn kind_of(source: &Source) -> InputKind {
    let extension = source
        .name
        .rsplit_once('.')
        .map(|(_, it)| it.to_ascii_lowercase());
    // An object's start has a zero, so one that has lost its start or been cut short is no text.
    let is_no_text = || source.bytes.contains(&0) || OBJECT_MAGIC.starts_with(&source.bytes);
    match (
        Binary::recognise(&source.bytes),
        source.language,
        extension.as_deref(),
    ) {
        (Some(Binary::Archive), ..) => InputKind::Archive,
        (Some(_), ..) => InputKind::Object,
        (_, Some(language), _) => InputKind::Text(language),
        (.., Some("o" | "obj" | "a")) if is_no_text() => InputKind::Object,
        (.., Some("s" | "asm")) => InputKind::Text(Language::Assembly),
        (.., Some("ir")) => InputKind::Text(Language::Ir),
        _ => InputKind::Text(Language::Rc),
    }
}
