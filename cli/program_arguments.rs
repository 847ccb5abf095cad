//! Takes the running program's own arguments off the end of a command line.
//!
//! ```text
//! r16c main.rc --run -- a b          a and b are the program's
//! r16c -- -odd.rc                    no file has been named yet, so this is one
//! r16c --run -- -odd.rc -- a b       both at once
//! ```

use clap::Parser;
use std::ffi::OsString;
use std::path::Path;

/// What followed the `--`, if there was one.
#[derive(Default)]
pub struct ProgramArguments(pub Option<Vec<OsString>>);

impl ProgramArguments {
    /// They start at the first `--` that follows a whole command for which `runs` holds.
    pub fn take<Command: Parser>(words: &mut Vec<OsString>, runs: fn(&Command) -> bool) -> Self {
        let separators = (0..words.len()).filter(|&index| words[index] == "--");
        let ends_command =
            |&end: &usize| Command::try_parse_from(&words[..end]).is_ok_and(|it| runs(&it));
        let Some(end) = separators.take(2).find(ends_command) else {
            return Self(None);
        };
        let rest = words.split_off(end + 1);
        words.pop();
        Self(Some(rest))
    }

    /// The strings of `argv`. With no `--` there are none, not even the name.
    pub fn argv(&self, name: &Path) -> Vec<Vec<u8>> {
        let Some(rest) = &self.0 else {
            return Vec::new();
        };
        let mut argv = vec![name.as_os_str().as_encoded_bytes().to_vec()];
        argv.extend(rest.iter().map(|word| word.as_encoded_bytes().to_vec()));
        argv
    }
}
