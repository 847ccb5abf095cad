//! Knows every file that a command reads and writes, and refuses before anything is written if one
//! could be lost.
//!
//! A command lists its files, each with its role, and then calls [`Files::check`]. Files are
//! compared by what they are and not by name, so `./x`, a link to `x` and a redirection from `x`
//! all count as `x`.

use crate::console::Failure;
use crate::output::{self, Destination};
use r16c::Image;
use same_file::Handle;
use std::path::{Path, PathBuf};

/// What a file holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    C,
    Assembly,
    Ir,
    /// Anything that is not a source.
    Other,
}

impl Content {
    /// What a file's name says that it holds.
    pub fn by_name(path: &Path) -> Self {
        let extension = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase();
        match extension.as_str() {
            "rc" | "c" | "h" => Self::C,
            "s" | "asm" => Self::Assembly,
            "ir" => Self::Ir,
            _ => Self::Other,
        }
    }
}

#[derive(PartialEq)]
enum Identity {
    File(Handle),
    /// A file that is not there yet, or cannot be opened.
    Path(PathBuf),
    StandardOutput,
}

struct Use {
    /// Completes "the file is ...".
    role: &'static str,
    identity: Identity,
}

struct Output {
    path: PathBuf,
    role: &'static str,
    content: Content,
}

#[derive(Default)]
pub struct Files {
    /// The files that no output may be.
    kept: Vec<Use>,
    outputs: Vec<Output>,
}

impl Files {
    pub fn reads(&mut self, role: &'static str, paths: &[PathBuf]) {
        for path in paths.iter().filter(|path| path.is_file()) {
            self.kept.push(Use {
                role,
                identity: identity_of_file(path),
            });
        }
    }

    pub fn writes(&mut self, role: &'static str, path: &Path, content: Content) {
        self.outputs.push(Output {
            path: path.into(),
            role,
            content,
        });
    }

    pub fn reads_standard_input(&mut self) {
        self.keep("standard input", Handle::stdin());
    }

    fn keep(&mut self, role: &'static str, handle: std::io::Result<Handle>) {
        if let Ok(handle) = handle {
            let identity = Identity::File(handle);
            self.kept.push(Use { role, identity });
        }
    }

    /// Adds the files behind a running machine's console and disk.
    pub fn uses_devices(&mut self, disk: Option<&Path>) {
        // The shell may have connected the console to files.
        self.reads_standard_input();
        self.keep("standard output", Handle::stdout());
        if let Some(path) = disk {
            // A disk cannot be standard output, so here `-` is a name like any other.
            let path = if path == Path::new("-") {
                Path::new("./-")
            } else {
                path
            };
            self.writes("the disk", path, Content::Other);
        }
    }

    pub fn check(&self) -> Result<(), Failure> {
        let mut written: Vec<Use> = Vec::new();
        for output in &self.outputs {
            let unwritable = |error| Failure::io("write", &output.path, &error);
            let destination = output::destination(&output.path).map_err(unwritable)?;
            let identity = match &destination {
                Destination::StandardOutput => Identity::StandardOutput,
                // A device or a pipe keeps nothing, so it has nothing to lose.
                Destination::Stream => continue,
                Destination::File(target) => identity_of_file(target),
            };
            if let Some(other) = self
                .kept
                .iter()
                .chain(&written)
                .find(|other| other.identity == identity)
            {
                return Err(output.refusal(&format!("it is also {}", other.role)));
            }
            if let Destination::File(target) = &destination {
                if output.would_replace_a_source(target) {
                    return Err(output.refusal("it is a source file, and would be lost"));
                }
                output::check_writable(target).map_err(unwritable)?;
            }
            written.push(Use {
                role: output.role,
                identity,
            });
        }
        Ok(())
    }
}

impl Output {
    /// `target` is the file that any symbolic links lead to. Either name may show that it is a
    /// source.
    fn would_replace_a_source(&self, target: &Path) -> bool {
        let is_other_source =
            |path: &Path| ![Content::Other, self.content].contains(&Content::by_name(path));
        let holds_an_image =
            || std::fs::read(target).is_ok_and(|bytes| Image::from_bytes(&bytes).is_ok());
        target.is_file()
            && (is_other_source(&self.path) || is_other_source(target))
            && !holds_an_image()
    }

    fn refusal(&self, reason: &str) -> Failure {
        let path = self.path.display();
        Failure::Message(format!(
            "refusing to use {path} as {}: {reason}; choose another name",
            self.role
        ))
    }
}

fn identity_of_file(path: &Path) -> Identity {
    match Handle::from_path(path) {
        Ok(handle) => Identity::File(handle),
        Err(_) => Identity::Path(path.canonicalize().unwrap_or_else(|_| path.into())),
    }
}
