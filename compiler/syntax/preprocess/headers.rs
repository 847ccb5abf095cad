//! Finds header files, and reads and tokenises each one once for the whole compilation.

use crate::compiler::source::{Diagnostic, FileId, Reporter, Span, read_limited};
use crate::compiler::syntax::{lexer, token::Token};
use crate::runtime::Library;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct Headers {
    folders: Vec<PathBuf>,
    library: Library,
    on_disk: FxHashMap<PathBuf, FileId>,
    built_in: FxHashMap<&'static str, FileId>,
    tokens: FxHashMap<FileId, Rc<[Token]>>,
}

impl Headers {
    pub fn new(folders: Vec<PathBuf>, library: Library) -> Self {
        Self {
            folders,
            library,
            on_disk: FxHashMap::default(),
            built_in: FxHashMap::default(),
            tokens: FxHashMap::default(),
        }
    }

    /// The user's headers that have been read.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.on_disk.keys()
    }

    pub(super) fn tokens(
        &mut self,
        id: FileId,
        reporter: &Reporter,
    ) -> Result<Rc<[Token]>, Diagnostic> {
        if let Some(known) = self.tokens.get(&id) {
            return Ok(known.clone());
        }
        let file = &reporter.sources.files[id];
        Ok(self
            .tokens
            .entry(id)
            .or_insert(lexer::tokenise(&file.text, file.start)?.into())
            .clone())
    }

    /// Looks beside the including file if the name is quoted, then in the `-I` folders, then in the
    /// library. The library sees only its own headers.
    pub(super) fn find(
        &mut self,
        name: &str,
        is_quoted: bool,
        from: FileId,
        span: Span,
        reporter: &mut Reporter,
    ) -> Result<FileId, Diagnostic> {
        let unreadable =
            |problem: String| Diagnostic::error(span, format!("cannot read `{name}`: {problem}"));
        let includer = &reporter.sources.files[from];
        let beside = Path::new(&includer.name).parent().map(Path::to_path_buf);
        let searched = beside
            .iter()
            .filter(|_| is_quoted)
            .chain(&self.folders)
            .filter(|_| !includer.is_library);
        if let Some(path) = searched
            .map(|folder| folder.join(name))
            .find(|path| path.is_file())
        {
            let key = path.canonicalize().unwrap_or_else(|_| path.clone());
            if !self.on_disk.contains_key(&key) {
                let bytes = read_limited(&path).map_err(|error| unreadable(error.to_string()))?;
                let id = reporter
                    .sources
                    .add(&path.to_string_lossy(), &bytes, false)
                    .map_err(unreadable)?;
                self.on_disk.insert(key.clone(), id);
            }
            return Ok(self.on_disk[&key]);
        }
        let Some(header) = self.library.header(name, includer.is_library) else {
            return Err(not_found(name, beside.as_deref(), self.library, span));
        };
        if !self.built_in.contains_key(header.path) {
            let id = reporter
                .sources
                .add(header.path, header.text.as_bytes(), true)
                .map_err(unreadable)?;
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
        "wchar.h" | "wctype.h" | "uchar.h" => Some("wide characters"),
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
