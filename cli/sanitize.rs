//! The option `--sanitize`, which both commands take.

use clap::{Args, ValueEnum};
use r16c::Sanitize;

#[derive(Args, Clone, Default)]
#[group(skip)]
pub struct Arguments {
    /// Also -fsanitize=: stop the run at its first misuse of memory, of an unset value or of
    /// arithmetic; `leak` also lists lost blocks at the end
    #[arg(
        long,
        value_name = "CHECK,...",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = "all",
        value_delimiter = ','
    )]
    sanitize: Vec<Check>,
}

/// gcc's names. The checks cannot be had apart, so all but `leak` mean the same.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Check {
    All,
    Address,
    Undefined,
    Memory,
    Leak,
}

impl Arguments {
    pub fn mode(&self) -> Sanitize {
        if self.sanitize.is_empty() {
            Sanitize::Off
        } else if self.sanitize.contains(&Check::Leak) {
            Sanitize::WithLeaks
        } else {
            Sanitize::On
        }
    }
}
