//! The request to the compiler that the `r16c` command's options add up to.

use crate::arguments::Arguments;
use crate::console::Failure;
use crate::values;
use clap::ArgMatches;
use r16c::Options;
use r16c::internal::{Audience, HeaderPaths, MessageKind, Request};
use std::collections::BTreeMap;

pub fn request(arguments: &Arguments, matches: &ArgMatches) -> Result<Request, Failure> {
    let mut options = Options::default();
    options.target = arguments.target;
    options.level = arguments.level.unwrap_or_default();
    options.stack = arguments.stack.unwrap_or_default();
    options.debug_info = arguments.debug_info || (arguments.run && !arguments.no_debug_info);
    options.sanitize = arguments.checks.mode();
    options.include_folders.clone_from(&arguments.include);
    options.macros = macros(arguments, matches);

    let mut request = Request::from(options);
    request.stage = arguments.stage();
    request.names_level = arguments.level.is_some();
    request.names_debug_info = arguments.debug_info || arguments.no_debug_info;
    request.header_paths = HeaderPaths {
        quoted: arguments.iquote.clone(),
        system: arguments.isystem.clone(),
        leaves_out_library: arguments.nostdinc,
        forced: arguments.forced_headers.clone(),
    };
    request.dialect = arguments.language.dialect(&arguments.style);
    request.warnings.silent =
        arguments.no_warnings || arguments.dependencies.is_all_that_is_wanted();
    for option in &arguments.warnings {
        if !request.warnings.apply(option) && !request.warnings.silent {
            let text = format!("there is no warning option `-W{option}`; `r16c --help` lists them");
            arguments.style.tell(MessageKind::Note, &text);
        }
    }
    request.explain = match arguments.explain {
        Some(_) if arguments.explain_library => Some(Audience::WithLibrary),
        Some(_) => Some(Audience::OwnFunctions),
        None => None,
    };
    arguments.experiments.add_to(&mut request)?;
    Ok(request)
}

/// Each `-D` and `-U`, in the order that they were given.
fn macros(arguments: &Arguments, matches: &ArgMatches) -> Vec<(String, Option<String>)> {
    let positions = |id| matches.indices_of(id).into_iter().flatten();
    let mut by_position = BTreeMap::new();
    for (position, text) in positions("define").zip(&arguments.define) {
        by_position.insert(position, values::definition(text));
    }
    for (position, name) in positions("undefine").zip(&arguments.undefine) {
        by_position.insert(position, (name.clone(), None));
    }
    by_position.into_values().collect()
}
