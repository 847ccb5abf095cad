//! What the settings can be, from the compiler's own tables, so the page's menus cannot go stale.

use r16c::internal::PASSES;
use r16c::{Allocator, Architecture, Level};
use serde::Serialize;

/// Each level, by what follows `-O`.
pub const LEVELS: [(&str, Level); 4] = [
    ("0", Level::O0),
    ("1", Level::O1),
    ("2", Level::O2),
    ("s", Level::Os),
];

#[derive(Serialize)]
pub struct Choices {
    targets: Vec<&'static str>,
    levels: Vec<&'static str>,
    allocators: Vec<&'static str>,
    passes: Vec<PassChoice>,
}

#[derive(Serialize)]
struct PassChoice {
    name: &'static str,
    about: &'static str,
}

pub fn all() -> Choices {
    let passes = PASSES.iter().map(|pass| PassChoice {
        name: pass.name,
        about: pass.about,
    });
    Choices {
        targets: Architecture::ALL.iter().map(|it| it.name()).collect(),
        levels: LEVELS.iter().map(|&(name, _)| name).collect(),
        allocators: Allocator::ALL.iter().map(|it| it.name()).collect(),
        passes: passes.collect(),
    }
}
