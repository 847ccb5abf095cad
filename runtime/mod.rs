//! The C library and start-up code, embedded as source text.
//!
//! Most of it is common to all machines. A machine's folder under `target/` adds its start-up code,
//! `setjmp`, the console and its own headers. `build.rs` lists the names that each file introduces,
//! so the compiler reads only the files that a program needs.

pub struct File {
    pub path: &'static str,
    pub text: &'static str,
    /// What a source defines, or what a header declares.
    names: &'static [&'static str],
}

static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

/// The common files together with one machine's.
#[derive(Clone, Copy)]
pub struct Library {
    /// The machine's own, such as `runtime/target/r16/`, and any that it shares with a few others.
    pub folders: &'static [&'static str],
}

impl Library {
    /// Each file with its path within the machine's folder, or else within `runtime/`.
    fn files(self) -> impl Iterator<Item = (&'static str, &'static File)> {
        FILES.iter().filter_map(move |file| {
            let is_common = !file.path.starts_with("runtime/target/");
            let folders = if is_common {
                &["runtime/"]
            } else {
                self.folders
            };
            let path = folders.iter().find_map(|it| file.path.strip_prefix(it))?;
            Some((path, file))
        })
    }

    fn files_in(self, folder: &str) -> impl Iterator<Item = (&'static str, &'static File)> {
        self.files()
            .filter_map(move |(path, file)| Some((path.strip_prefix(folder)?, file)))
    }

    fn find(self, folder: &str, name: &str) -> Option<&'static File> {
        let (_, file) = self.files_in(folder).find(|&(other, _)| other == name)?;
        Some(file)
    }

    /// Finds a header by name. Only the library itself sees the ones in `internal/`.
    pub fn header(self, name: &str, for_library: bool) -> Option<&'static File> {
        match self.find("include/", name) {
            None if for_library => self.find("internal/", name),
            public => public,
        }
    }

    pub fn header_names(self) -> impl Iterator<Item = &'static str> {
        self.files_in("include/").map(|(name, _)| name)
    }

    /// The header to include for a function, type or macro. Of several, it is the first that is not
    /// in `sys/`.
    pub fn header_declaring(self, name: &str) -> Option<&'static str> {
        let headers = self.files_in("include/");
        let declaring = headers.filter(|(_, file)| file.names.contains(&name));
        let (header, _) = declaring.min_by_key(|(header, _)| header.starts_with("sys/"))?;
        Some(header)
    }

    pub fn source_defining(self, name: &str) -> Option<&'static File> {
        let is_source = |path: &str| !path.ends_with(".h") && !path.starts_with("start/");
        let (_, file) = self
            .files()
            .find(|(path, file)| is_source(path) && file.names.contains(&name))?;
        Some(file)
    }

    /// A source by its path within `runtime/`.
    pub fn source(self, path: &str) -> Option<&'static File> {
        self.find("", path)
    }

    /// One of the files in `start/`, from which a program's start-up code is put together.
    pub fn start_piece(self, name: &str) -> &'static str {
        self.find("start/", name).map_or("", |file| file.text)
    }

    /// The macros that every file starts with: the common ones, then the machine's.
    pub fn predefined(self) -> String {
        let lists = self
            .files()
            .filter(|&(path, _)| path == "internal/predefined.h");
        lists.map(|(_, file)| file.text).collect()
    }
}
