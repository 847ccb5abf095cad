//! Finds the passes that a compilation runs: the level's own, or those that the user names.

use super::level::Level;
use super::opt::{self, PASSES, Pass};
use super::plugin::Plugin;
use super::source::Diagnostic;

#[derive(Clone)]
pub enum AnyPass {
    Rust(Pass),
    Plugin(Plugin),
}

impl AnyPass {
    pub fn name(&self) -> &str {
        match self {
            Self::Rust(pass) => pass.name,
            Self::Plugin(plugin) => &plugin.name,
        }
    }
}

pub fn of_rust(passes: &[Pass]) -> Vec<AnyPass> {
    passes.iter().copied().map(AnyPass::Rust).collect()
}

/// `added` has the passes that the optimiser's table lacks. With no names to say where those go,
/// they follow the level's own.
pub fn choose(
    names: Option<&[String]>,
    added: &[AnyPass],
    level: Level,
) -> Result<Vec<AnyPass>, Diagnostic> {
    let Some(names) = names else {
        return Ok([&of_rust(&opt::pipeline(level)), added].concat());
    };
    let known = [&of_rust(PASSES), added].concat();
    let mut chosen = Vec::new();
    for name in names {
        let Some(pass) = known.iter().find(|pass| pass.name() == name) else {
            let error = Diagnostic::general(format!("there is no pass `{name}`"));
            return Err(error.suggest(name, known.iter().map(AnyPass::name)));
        };
        chosen.push(pass.clone());
    }
    Ok(chosen)
}
