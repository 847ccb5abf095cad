//! The values of the options that both commands take.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use r16c::{Architecture, Level};

pub fn machine() -> impl TypedValueParser<Value = Architecture> {
    PossibleValuesParser::new(Architecture::ALL.iter().map(|machine| machine.name()))
        .try_map(|name| Architecture::from_name(&name).ok_or("there is no such machine"))
}

pub fn level(text: &str) -> Result<Level, &'static str> {
    match text {
        "0" | "g" => Ok(Level::O0),
        "1" => Ok(Level::O1),
        "2" | "3" | "fast" => Ok(Level::O2),
        "s" | "z" => Ok(Level::Os),
        _ => Err("the levels are -O0, -O1, -O2 and -Os"),
    }
}

/// What follows `-D`, as a name and a value.
pub fn definition(text: &str) -> (String, Option<String>) {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    (name.into(), Some(value.into()))
}
