//! `--plugin-timeout`, which `r16c` and `r16 lab` both take.

use r16c::internal::Command;
use std::time::Duration;

#[derive(clap::Args)]
pub struct TimeLimit {
    /// How long a plugin or an allocator command may take each time [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub plugin_timeout: Option<u32>,
}

impl TimeLimit {
    pub fn applied_to(&self, mut command: Command) -> Command {
        if let Some(seconds) = self.plugin_timeout {
            command.time_limit = Duration::from_secs(seconds.into());
        }
        command
    }
}
