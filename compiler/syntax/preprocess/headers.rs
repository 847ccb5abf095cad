//! Finds headers and embedded files, and reads each one once for the whole compilation.

use crate::compiler::source::{Diagnostic, Dialect, FileId, Reporter, Span, read_limited};
use crate::compiler::syntax::{lexer, token::Token};
use crate::runtime::{self, Library};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Where the user's headers may be, in the order of searching.
#[derive(Clone, Debug, Default)]
pub struct HeaderPaths {
    /// `-iquote`: only for a name in quotes.
    pub quoted: Vec<PathBuf>,
    /// `-isystem`: after the `-I` folders.
    pub system: Vec<PathBuf>,
    /// `-nostdinc`.
    pub leaves_out_library: bool,
    /// `-include`: these are read before each source.
    pub forced: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum FolderKind {
    Quoted,
    Usual,
    System,
}

/// A file of the user's that has been read for an `#include` or an `#embed`.
#[derive(Clone, Debug)]
pub struct Dependency {
    /// As the search made it, and not canonical.
    pub path: PathBuf,
    pub is_system: bool,
}

/// A file that a directive asks for, and where to look: in the folder `beside`, then in the folders
/// of the command line, then in the library. The library sees only its own headers.
pub(super) struct Search {
    pub name: String,
    pub span: Span,
    pub from: FileId,
    pub beside: Option<PathBuf>,
    pub is_quoted: bool,
    pub first_folder: usize,
}

impl Search {
    fn unreadable(&self, problem: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(self.span, format!("cannot read `{}`: {problem}", self.name))
    }
}

pub struct Headers {
    folders: Vec<(PathBuf, FolderKind)>,
    leaves_out_library: bool,
    library: Library,
    on_disk: FxHashMap<PathBuf, FileId>,
    embedded: FxHashMap<PathBuf, Rc<[u8]>>,
    built_in: FxHashMap<&'static str, FileId>,
    tokens: FxHashMap<FileId, Rc<[Token]>>,
    /// In the order that they were first read.
    pub dependencies: Vec<Dependency>,
}

impl Headers {
    /// `usual` has the `-I` folders.
    pub fn new(usual: &[PathBuf], paths: &HeaderPaths, library: Library) -> Self {
        let mut folders = Vec::new();
        folders.extend(
            paths
                .quoted
                .iter()
                .map(|it| (it.clone(), FolderKind::Quoted)),
        );
        // A folder that is named both ways is a system folder, as in gcc.
        let usual = usual.iter().filter(|it| !paths.system.contains(it));
        folders.extend(usual.map(|it| (it.clone(), FolderKind::Usual)));
        folders.extend(
            paths
                .system
                .iter()
                .map(|it| (it.clone(), FolderKind::System)),
        );
        Self {
            folders,
            leaves_out_library: paths.leaves_out_library,
            library,
            on_disk: FxHashMap::default(),
            embedded: FxHashMap::default(),
            built_in: FxHashMap::default(),
            tokens: FxHashMap::default(),
            dependencies: Vec::new(),
        }
    }

    pub(super) fn tokens(
        &mut self,
        id: FileId,
        dialect: Dialect,
        reporter: &mut Reporter,
    ) -> Result<Rc<[Token]>, Diagnostic> {
        if let Some(known) = self.tokens.get(&id) {
            return Ok(known.clone());
        }
        let file = &reporter.sources.files[id];
        let (text, start) = (file.text.clone(), file.start);
        let tokens: Rc<[Token]> = lexer::tokenise(&text, start, dialect, reporter)?.into();
        self.tokens.insert(id, tokens.clone());
        Ok(tokens)
    }

    pub(super) fn library_defines(&self, name: &str) -> bool {
        self.library.source_defining(name).is_some()
    }

    pub(super) fn library_declares(&self, name: &str) -> bool {
        self.library.header_declaring(name).is_some()
    }

    pub(super) fn exists(&self, search: &Search, reporter: &Reporter) -> bool {
        self.on_disk(search, reporter).is_some() || self.in_library(search, reporter).is_some()
    }

    /// Gives the header, and the number of the folder after the one that it is in.
    pub(super) fn find(
        &mut self,
        search: &Search,
        reporter: &mut Reporter,
    ) -> Result<(FileId, usize), Diagnostic> {
        if let Some((found, next_folder)) = self.on_disk(search, reporter) {
            let path = &found.path;
            let key = path.canonicalize().unwrap_or_else(|_| path.clone());
            if !self.on_disk.contains_key(&key) {
                let bytes = read_limited(path).map_err(|error| search.unreadable(error))?;
                let added = reporter.sources.add(&path.to_string_lossy(), &bytes, false);
                let id = added.map_err(|problem| search.unreadable(problem))?;
                reporter.sources.files[id].is_system = found.is_system;
                self.on_disk.insert(key.clone(), id);
                self.dependencies.push(found);
            }
            return Ok((self.on_disk[&key], next_folder));
        }
        let Some(header) = self.in_library(search, reporter) else {
            if self.leaves_out_library && self.library.header(&search.name, false).is_some() {
                let message = format!("cannot find the header `{}`", search.name);
                return Err(Diagnostic::error(search.span, message)
                    .note("`-nostdinc` leaves out the library's headers"));
            }
            let beside = Path::new(&reporter.sources.files[search.from].name).parent();
            return Err(not_found(&search.name, beside, self.library, search.span));
        };
        let added = self.add_built_in(header, reporter);
        Ok((
            added.map_err(|problem| search.unreadable(problem))?,
            self.folders.len(),
        ))
    }

    /// One of the headers that only the compiler and the library can name.
    pub(super) fn internal(
        &mut self,
        name: &str,
        reporter: &mut Reporter,
    ) -> Result<FileId, Diagnostic> {
        let header = self
            .library
            .header(name, true)
            .expect("the library has this header");
        self.add_built_in(header, reporter)
            .map_err(Diagnostic::general)
    }

    /// The content of a file to embed, if there is such a file. One that is over the size limit is
    /// cut short, which is still far more than can be embedded.
    pub(super) fn bytes(
        &mut self,
        search: &Search,
        reporter: &Reporter,
    ) -> Result<Option<Rc<[u8]>>, Diagnostic> {
        let Some((found, _)) = self.on_disk(search, reporter) else {
            return Ok(None);
        };
        let key = found.path.canonicalize().unwrap_or(found.path.clone());
        if !self.embedded.contains_key(&key) {
            let bytes = read_limited(&key).map_err(|error| search.unreadable(error))?;
            self.embedded.insert(key.clone(), bytes.into());
            self.dependencies.push(found);
        }
        Ok(Some(self.embedded[&key].clone()))
    }

    fn on_disk(&self, search: &Search, reporter: &Reporter) -> Option<(Dependency, usize)> {
        let includer = &reporter.sources.files[search.from];
        if includer.is_library {
            return None;
        }
        let look_in = |folder: &Path, kind| {
            let (path, is_system) = (
                folder.join(&search.name),
                includer.is_system || kind == FolderKind::System,
            );
            path.is_file().then_some(Dependency { path, is_system })
        };
        if let Some(found) = search
            .beside
            .as_deref()
            .and_then(|it| look_in(it, FolderKind::Usual))
        {
            return Some((found, 0));
        }
        for (index, (folder, kind)) in self.folders.iter().enumerate().skip(search.first_folder) {
            if (search.is_quoted || *kind != FolderKind::Quoted)
                && let Some(found) = look_in(folder, *kind)
            {
                return Some((found, index + 1));
            }
        }
        None
    }

    fn in_library(&self, search: &Search, reporter: &Reporter) -> Option<&'static runtime::File> {
        let for_library = reporter.sources.files[search.from].is_library;
        let header = self.library.header(&search.name, for_library);
        header.filter(|_| for_library || !self.leaves_out_library)
    }

    fn add_built_in(
        &mut self,
        header: &runtime::File,
        reporter: &mut Reporter,
    ) -> Result<FileId, String> {
        if !self.built_in.contains_key(header.path) {
            let id = reporter
                .sources
                .add(header.path, header.text.as_bytes(), true)?;
            self.built_in.insert(header.path, id);
        }
        Ok(self.built_in[header.path])
    }
}

fn not_found(name: &str, beside: Option<&Path>, library: Library, span: Span) -> Diagnostic {
    let feature = match name {
        "complex.h" | "tgmath.h" => Some("`_Complex` numbers"),
        "stdatomic.h" => Some("`_Atomic` types"),
        "threads.h" | "pthread.h" => Some("threads"),
        _ => None,
    };
    let error = Diagnostic::error(span, format!("cannot find the header `{name}`"));
    if let Some(feature) = feature {
        return error.note(format!("RC does not have {feature}"));
    }
    if name == "r16.h" {
        return error
            .note("only r16 has the disk and the interrupts that this header is for")
            .help("use `<stdio.h>` for the console, or put this code under `#ifdef __R16__`");
    }
    let folder = Path::new(".").join(beside.unwrap_or(Path::new("")));
    if folder.join(name).is_file() {
        return error.help(format!(
            "a header beside the source is included in quotes: `#include \"{name}\"`"
        ));
    }
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let neighbours: Vec<String> = entries
        .map(|entry| entry.file_name().to_string_lossy().into())
        .collect();
    let neighbours = neighbours
        .iter()
        .map(String::as_str)
        .filter(|name| name.ends_with(".h"));
    error.suggest(
        name,
        neighbours.chain(library.header_names().map(|name| -> &str { name })),
    )
}
