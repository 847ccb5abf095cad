//! The request to the compiler that the `r16c` command's options add up to.

use crate::arguments::{ALL, Arguments, printable_names};
use crate::console::Failure;
use crate::values;
use clap::ArgMatches;
use r16c::Options;
use r16c::internal::{Audience, HeaderPaths, MessageKind, Request};
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::Path;

pub fn request(arguments: &Arguments, matches: &ArgMatches) -> Result<Request, Failure> {
    let mut options = Options::default();
    options.target = arguments.target;
    options.level = arguments.level.unwrap_or_default();
    options.stack = arguments.stack.unwrap_or_default();
    options.verify = arguments.verify;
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
    add_experiments(&mut request, arguments)?;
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

fn add_experiments(request: &mut Request, arguments: &Arguments) -> Result<(), Failure> {
    request.passes.clone_from(&arguments.passes);
    request.disabled_passes = arguments
        .disable_pass
        .iter()
        .map(|pass| pass.name)
        .collect();
    let is_asked_for = |name: &str| arguments.print_after.iter().any(|wanted| wanted == name);
    request.print_after = printable_names(request.target)
        .filter(|name| is_asked_for(ALL) || is_asked_for(name))
        .collect();
    request.function.clone_from(&arguments.function);
    request.explain = arguments.explain.as_ref().map(|_| {
        if arguments.explain_library {
            Audience::WithLibrary
        } else {
            Audience::OwnFunctions
        }
    });
    request.registers = arguments.registers.unwrap_or(request.target.registers);
    if arguments.check_passes {
        io::stdin()
            .read_to_end(request.check_passes.insert(Vec::new()))
            .map_err(|error| Failure::io("read", Path::new("standard input"), &error))?;
    }
    Ok(())
}
