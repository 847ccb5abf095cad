//! Runs an image on the console, for `r16 run` and `r16c --run`.

use crate::console::{Failure, say, uses_colour};
use crate::files::{Content, Files};
use crate::output;
use r16c::internal::{Observer, Profile, Trace, report, run_observed, with_arguments};
use r16c::{Architecture, Devices, Image, Machine, Stop};
use std::io;
use std::path::{Path, PathBuf};

pub const STEP_LIMIT: u8 = 124;
pub const FAULT: u8 = report::FAULT_STATUS;

#[derive(clap::Args, Default, PartialEq)]
#[group(skip)]
pub struct Arguments {
    /// Keep the disk in this file, which is made if it is missing
    #[arg(long, value_name = "FILE")]
    pub disk: Option<PathBuf>,
    /// Print the counts of instructions, cycles and words at the end
    #[arg(long)]
    stats: bool,
    /// Stop with status 124 after this many instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Print each instruction and the registers to standard error
    #[arg(long)]
    trace: bool,
    /// Print the instructions and cycles of each function, and the hottest lines, to standard error
    #[arg(long)]
    profile: bool,
    /// Write the profile as folded stacks, which flame-graph tools read
    #[arg(long, value_name = "FILE")]
    flamegraph: Option<PathBuf>,
}

impl Arguments {
    /// Adds the files that a run uses.
    pub fn list_files(&self, files: &mut Files) {
        files.uses_devices(self.disk.as_deref());
        if let Some(path) = &self.flamegraph {
            files.writes("the flame graph", path, Content::Other);
        }
    }

    pub fn connect_devices(&self, machine: Architecture) -> Result<Devices<'static>, Failure> {
        with_disk(
            Devices::new(io::stdin().lock(), io::stdout().lock()),
            self.disk.as_deref(),
            machine,
        )
    }
}

pub fn with_disk<'a>(
    mut devices: Devices<'a>,
    disk: Option<&Path>,
    machine: Architecture,
) -> Result<Devices<'a>, Failure> {
    if let Some(path) = disk {
        if machine != Architecture::R16 {
            let problem = format!("{machine} has no disk, so `--disk` is only for r16");
            return Err(Failure::Message(problem));
        }
        devices
            .attach_disk(path)
            .map_err(|error| Failure::io("use the disk", path, &error))?;
    }
    Ok(devices)
}

/// The status of a run whose input or output failed. A reader that closes the output has seen all
/// that it wants.
pub fn status_after(error: &io::Error) -> Result<u8, Failure> {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(0),
        _ => Err(Failure::Message(format!(
            "the run's input or output failed: {error}"
        ))),
    }
}

/// The image with its command line in memory.
fn load_arguments(image: &Image, argv: &[Vec<u8>]) -> Result<Image, Failure> {
    with_arguments(image, argv).map_err(|error| Failure::Message(error.to_string()))
}

/// Gives the exit status, and the profile if one was made.
pub fn run(
    image: &Image,
    argv: &[Vec<u8>],
    mut devices: Devices,
    arguments: &Arguments,
    needs_profile: bool,
) -> Result<(u8, Option<Profile>), Failure> {
    let mut machine = Machine::new(&load_arguments(image, argv)?);
    let mut profile = (needs_profile || arguments.profile || arguments.flamegraph.is_some())
        .then(|| Profile::new(image));
    let mut trace = arguments
        .trace
        .then(|| Trace::new(io::BufWriter::new(io::stderr())));
    let mut observers: Vec<&mut dyn Observer> = profile
        .iter_mut()
        .map(|it| it as _)
        .chain(trace.iter_mut().map(|it| it as _))
        .collect();
    let stop = match observers.is_empty() {
        true => machine.run(&mut devices, arguments.max_steps),
        false => run_observed(
            &mut machine,
            &mut devices,
            arguments.max_steps,
            &mut observers,
        ),
    };
    let (status, explanation) = match stop {
        Stop::Halted(status) => (status, String::new()),
        Stop::Fault(fault) => (FAULT, report::fault(fault, &machine, image, uses_colour())),
        Stop::Io(error) => (status_after(&error)?, String::new()),
        _ => (
            STEP_LIMIT,
            report::step_limit(&machine, image, uses_colour()),
        ),
    };
    say(&explanation);
    say(report::warning(&machine).unwrap_or_default());
    if let Some(profile) = &profile {
        if arguments.profile {
            say(&profile.report());
        }
        if let Some(path) = &arguments.flamegraph {
            output::write(path, profile.folded().as_bytes())?;
        }
    }
    if arguments.stats {
        say(&format!(
            "instructions={} cycles={} words={}\n",
            machine.instructions(),
            machine.cycles(),
            image.words().len()
        ));
    }
    Ok((status, profile))
}
