//! What `r16c` says about itself.

use crate::arguments::Arguments;
use r16c::Level;
use r16c::internal::{PASSES, Plugin, Target, pipeline, printable};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// `None` unless the command only asks a question.
pub fn answer(arguments: &Arguments) -> Option<String> {
    if arguments.experiments.list_passes {
        Some(list_passes(
            arguments.level.unwrap_or_default(),
            arguments.back_end(),
            &arguments.experiments.plugins(),
        ))
    } else if arguments.dumpversion {
        Some(format!("{VERSION}\n"))
    } else {
        arguments
            .dumpmachine
            .then(|| format!("{}\n", arguments.target))
    }
}

/// For `-v`. Editors find the folders by these headings, which are gcc's.
pub fn configuration(arguments: &Arguments) -> String {
    let mut text = format!("r16c version {VERSION}\nTarget: {}\n", arguments.target);
    if !arguments.files.is_empty() {
        text += "#include \"...\" search starts here:\n";
        for folder in &arguments.iquote {
            text += &format!(" {}\n", folder.display());
        }
        text += "#include <...> search starts here:\n";
        for folder in arguments.include.iter().chain(&arguments.isystem) {
            text += &format!(" {}\n", folder.display());
        }
        text += "End of search list.\n";
    }
    printable::text(&text)
}

fn list_passes(level: Level, back_end: Target, plugins: &[Plugin]) -> String {
    let row = |name: &str, about: &str| format!("{name:<13} {about}\n");
    let mut text: String = PASSES
        .iter()
        .map(|pass| row(pass.name, pass.about))
        .collect();
    for plugin in plugins {
        text += &printable::text(&row(&plugin.name, &plugin.about()));
    }
    text += &format!(
        "\nAfter the passes, the back end for {} runs all of these:\n",
        back_end.architecture
    );
    for pass in back_end.legalising_passes {
        text += &row(pass.name, pass.about);
    }
    for (name, about) in (back_end.steps)() {
        text += &row(name, about);
    }
    let mut names: Vec<&str> = pipeline(level).iter().map(|pass| pass.name).collect();
    names.extend(plugins.iter().map(|plugin| plugin.name.as_str()));
    text + &format!("\n-{level:?} runs: {}\n", names.join(","))
}
