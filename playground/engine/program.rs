//! A program as the page holds it, and the request to the compiler that its settings add up to.
//!
//! A link can hold any names at all, so an unknown one is an error for the user to read.

use crate::choices::LEVELS;
use r16c::internal::Request;
use r16c::{Allocator, Architecture, Level, Options, Sanitize, Source};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Program {
    files: Vec<File>,
    settings: Settings,
}

#[derive(Deserialize)]
struct File {
    name: String,
    text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Settings {
    target: String,
    level: String,
    allocator: String,
    /// In place of the level's own.
    passes: Option<Vec<String>>,
    disabled_passes: Vec<String>,
    is_checked: bool,
}

impl Program {
    pub fn sources(&self) -> Vec<Source> {
        let source = |file: &File| Source::new(&file.name, file.text.as_bytes());
        self.files.iter().map(source).collect()
    }

    /// What the command would pass as `argv[0]`.
    pub fn name(&self) -> &str {
        self.files.first().map_or("", |file| &file.name)
    }

    pub fn request(&self) -> Result<Request, String> {
        let settings = &self.settings;
        let mut options = Options::default();
        options.target = target_named(&settings.target)?;
        options.level = level_named(&settings.level)?;
        options.allocator = allocator_named(&settings.allocator)?;
        options.passes = settings.passes.clone();
        if settings.is_checked {
            options.sanitize = Sanitize::On;
        }

        let mut request = Request::from(options);
        request.disabled_passes = settings.disabled_passes.clone();
        Ok(request)
    }
}

fn target_named(name: &str) -> Result<Architecture, String> {
    Architecture::from_name(name).ok_or_else(|| format!("there is no machine `{name}`"))
}

fn level_named(name: &str) -> Result<Level, String> {
    match LEVELS.iter().find(|(known, _)| *known == name) {
        Some(&(_, level)) => Ok(level),
        None => Err(format!("there is no level `-O{name}`")),
    }
}

fn allocator_named(name: &str) -> Result<Allocator, String> {
    Allocator::from_name(name).ok_or_else(|| format!("there is no allocator `{name}`"))
}
