//! Decides whether the library is compiled with files, so that a program with none pays nothing.
//!
//! Without files every stream is the console, and `getchar` can be one instruction. With them, one
//! general source stands in for the console's two, and the rest of the library sees `HAS_FILES`.

use super::ir::Content;
use super::link::Linkable;
use super::sema::tree::{Definition, Linkage};
use super::source::{Name, SourceMap};
use crate::runtime::{File, Library};
use rustc_hash::FxHashSet;

/// A program has files if it uses any function from here, or one that only the general streams have.
const FILE_FUNCTIONS: &str = "runtime/files/";
const CONSOLE_STREAMS: [&str; 2] = ["runtime/stdio/console.rc", "runtime/stdio/streams.rc"];
const GENERAL_STREAMS: &str = "stdio/streams_with_files.rc";

/// `strerror` always has the messages for these.
const COMMON_ERRORS: [&str; 5] = ["EDOM", "EILSEQ", "EINVAL", "ENOMEM", "ERANGE"];

pub struct Variant {
    has_files: bool,
    /// Whether `strerror` needs its other messages.
    has_posix_errors: bool,
}

impl Variant {
    pub fn for_program(input: &Linkable, sources: &SourceMap, library: Library) -> Self {
        let mut variant = Self {
            has_files: false,
            has_posix_errors: names_a_posix_error(sources, library),
        };
        for name in undefined_names(input) {
            let Some(source) = library.source_defining(name) else {
                continue;
            };
            variant.has_files |=
                source.path.starts_with(FILE_FUNCTIONS) || source.path.ends_with(GENERAL_STREAMS);
            variant.has_posix_errors |= library.header_declaring(name) == Some("unistd.h");
        }
        variant.has_posix_errors |= variant.has_files;
        variant
    }

    /// The source to compile when `file` is asked for.
    pub fn version_of(&self, file: &'static File, library: Library) -> &'static File {
        if self.has_files && CONSOLE_STREAMS.contains(&file.path) {
            library.source(GENERAL_STREAMS).unwrap_or(file)
        } else {
            file
        }
    }

    /// Definitions for the library's `#if`s.
    pub fn macros(&self) -> String {
        format!(
            "#define HAS_FILES {}\n#define HAS_POSIX_ERRORS {}\n",
            u8::from(self.has_files),
            u8::from(self.has_posix_errors)
        )
    }
}

/// The names that the program's C, IR and assembly use, and that none of them defines.
fn undefined_names(input: &Linkable) -> FxHashSet<&Name> {
    let mut used: FxHashSet<&Name> = input.assembly_mentions.keys().collect();
    let mut defined: FxHashSet<&Name> = input.assembly_defines.keys().collect();
    for symbol in input.module.symbols.values() {
        match symbol.content {
            Content::External => used.insert(&symbol.name),
            _ => defined.insert(&symbol.name),
        };
    }
    for global in input.units.iter().flat_map(|unit| unit.globals.values()) {
        if global.linkage != Linkage::External {
            continue;
        }
        if !matches!(global.definition, Definition::Elsewhere) {
            defined.insert(&global.name);
        } else if global.first_use.is_some() {
            used.insert(&global.name);
        }
    }
    &used - &defined
}

/// An enumerator leaves no trace in the typed tree, so this searches the program's text. A word in
/// a comment costs only the room for some messages.
fn names_a_posix_error(sources: &SourceMap, library: Library) -> bool {
    let mut candidates = FxHashSet::default();
    let mut includes_errno = false;
    for file in sources.files.values() {
        if file.is_library {
            includes_errno |= file.name.ends_with("errno.h");
        } else {
            let words = file.text.split(|c: char| !c.is_alphanumeric() && c != '_');
            candidates.extend(words.filter(|word| word.starts_with('E')));
        }
    }
    let is_posix_error = |word: &&str| {
        !COMMON_ERRORS.contains(word) && library.header_declaring(word) == Some("errno.h")
    };
    includes_errno && candidates.iter().any(is_posix_error)
}
