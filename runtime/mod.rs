//! The C library and start-up code, embedded as source text.
//!
//! `build.rs` lists the names that each file introduces, so the compiler reads only the files that
//! a program needs.

pub struct File {
    pub path: &'static str,
    pub text: &'static str,
    /// What a source defines, or what a header declares.
    names: &'static [&'static str],
}

static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/runtime_files.rs"));

impl File {
    fn header_name(&self) -> Option<&'static str> {
        self.path.strip_prefix("runtime/include/")
    }
}

/// Finds a header by name. Only the library itself sees the ones in `runtime/internal/`.
pub fn header(name: &str, for_library: bool) -> Option<&'static File> {
    let is_internal =
        |file: &File| for_library && file.path.strip_prefix("runtime/internal/") == Some(name);
    FILES
        .iter()
        .find(|file| file.header_name() == Some(name) || is_internal(file))
}

pub fn header_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(File::header_name)
}

/// The header to include for a function, type or macro. Several define `NULL` and `size_t`;
/// `stddef.h` comes first.
pub fn header_declaring(name: &str) -> Option<&'static str> {
    FILES
        .iter()
        .filter(|file| file.names.contains(&name))
        .find_map(File::header_name)
}

pub fn source_defining(name: &str) -> Option<&'static File> {
    FILES.iter().find(|file| {
        !file.path.ends_with(".h")
            && !file.path.starts_with("runtime/start/")
            && file.names.contains(&name)
    })
}

/// One of the pieces in `runtime/start/`, from which the linker makes a program's start-up code.
pub fn start_piece(name: &str) -> &'static str {
    let path = format!("runtime/start/{name}.s");
    FILES
        .iter()
        .find(|file| file.path == path)
        .map_or("", |file| file.text)
}

/// The macros that every file starts with.
pub const PREDEFINED: &str = include_str!("internal/predefined.h");
