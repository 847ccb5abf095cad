//! Runs an image on the console, for `r16 run` and `r16c --run`.

use crate::console::{Failure, say, uses_colour};
use crate::output;
use r16c::internal::{Observer, Profile, Trace, report, run_observed};
use r16c::{Devices, Image, Machine, Stop};
use std::io;
use std::path::PathBuf;

pub const STEP_LIMIT: u8 = 124;
pub const FAULT: u8 = 125;

#[derive(clap::Args, Default, PartialEq)]
#[group(skip)]
pub struct Arguments {
    /// Keep the disk in this file, which is made if it is missing
    #[arg(long, value_name = "FILE")]
    disk: Option<PathBuf>,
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

/// Gives the exit status, and the profile if one was made. `inputs` are the files that must not be written to.
pub fn run(
    image: &Image,
    arguments: &Arguments,
    inputs: &[PathBuf],
    needs_profile: bool,
) -> Result<(u8, Option<Profile>), Failure> {
    let mut devices = Devices::new(io::stdin().lock(), io::stdout().lock());
    arguments.disk.iter().chain(&arguments.flamegraph).try_for_each(|path| output::refuse_inputs(path, inputs))?;
    if let Some(path) = &arguments.disk {
        devices.attach_disk(path).map_err(|error| Failure::io("use the disk", path, &error))?;
    }
    let mut machine = Machine::new(image);
    let mut profile =
        (needs_profile || arguments.profile || arguments.flamegraph.is_some()).then(|| Profile::new(image));
    let mut trace = arguments.trace.then(|| Trace(io::BufWriter::new(io::stderr())));
    let mut observers: Vec<&mut dyn Observer> =
        profile.iter_mut().map(|it| it as _).chain(trace.iter_mut().map(|it| it as _)).collect();
    let stop = match observers.is_empty() {
        true => machine.run(&mut devices, arguments.max_steps),
        false => run_observed(&mut machine, &mut devices, arguments.max_steps, &mut observers),
    };
    drop(trace);
    let (status, explanation) = match stop {
        Stop::Halted(status) => (status, String::new()),
        Stop::Fault(fault) => (FAULT, report::fault(fault, &machine, image, uses_colour())),
        Stop::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok((0, None)),
        Stop::Io(error) => return Err(Failure::Message(format!("the program's input or output failed: {error}"))),
        _ => (STEP_LIMIT, report::step_limit(&machine, image, uses_colour())),
    };
    say(&explanation);
    if let Some(profile) = &profile {
        say(&if arguments.profile { profile.report() } else { String::new() });
        let kept: Vec<PathBuf> = inputs.iter().chain(&arguments.disk).cloned().collect();
        arguments
            .flamegraph
            .iter()
            .try_for_each(|path| output::write(path, profile.folded().as_bytes(), &kept).map(drop))?;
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
