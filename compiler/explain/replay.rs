//! Repeats a run on another machine, to count the instructions that it takes there.
//!
//! The replay has the run's arguments and a copy of its input, and nothing that it does leaves the
//! emulator. Its counts stand only if it prints the same and ends with the same status. Otherwise
//! the two machines did different work, and comparing them would mislead.

use super::transcript::Transcript;
use crate::emulator::{Machine, Observer, Stop, run_observed};
use crate::isa::arguments::with_arguments;
use crate::isa::{ADDRESSES, Image};
use std::io;

/// For each machine, so that a program that never ends there cannot hold the page up.
const MOST_STEPS: u64 = 20_000_000;

/// The run on the page's own machine.
pub struct Run<'a> {
    /// The first is the program's name.
    pub arguments: &'a [Vec<u8>],
    pub transcript: &'a Transcript,
    pub instructions: u64,
    /// `None` if it faulted, or was stopped.
    pub status: Option<u8>,
    pub has_disk_file: bool,
}

/// How often the instruction at each address ran.
struct Counts(Vec<u64>);

impl Observer for Counts {
    fn executed(&mut self, address: u16, _: &Machine) -> io::Result<()> {
        self.0[usize::from(address)] += 1;
        Ok(())
    }
}

/// Gives the count for each address, or why there are none to be trusted.
pub fn counts(image: &Image, run: &Run) -> Result<Vec<u64>, String> {
    let too_long = |subject| {
        let millions = MOST_STEPS / 1_000_000;
        format!("{subject} takes over {millions} million instructions")
    };
    let Some(status) = run.status else {
        return Err("the first run did not finish".into());
    };
    if run.has_disk_file {
        return Err("the first run had a disk file".into());
    } else if run.transcript.has_gaps() {
        return Err("not all of the first run's input and output could be kept".into());
    } else if run.instructions > MOST_STEPS {
        return Err(too_long("the first run"));
    }
    let image = with_arguments(image, run.arguments).map_err(|error| error.to_string())?;

    let first = run.transcript;
    let (mut second, mut counts) = (Transcript::default(), Counts(vec![0; ADDRESSES]));
    let mut devices = second.record(&first.input.bytes[..], io::sink());
    devices.divert_aside(io::sink());
    let mut machine = Machine::new(&image);
    let stop = run_observed(
        &mut machine,
        &mut devices,
        Some(MOST_STEPS),
        &mut [&mut counts],
    );
    drop(devices);

    match stop {
        _ if second.input.has_ended && !first.input.has_ended => {
            Err("here it wants more input than the first run read".into())
        }
        Stop::Fault(fault) => Err(format!("here it faults: {fault}")),
        Stop::Io(error) => Err(format!("here its input or output fails: {error}")),
        Stop::StepLimit => Err(too_long("here it")),
        Stop::Halted(_) if second.has_gaps() || second.output.bytes != first.output.bytes => {
            Err("here it prints something else".into())
        }
        Stop::Halted(own) if own != status => {
            Err(format!("here it ends with status {own}, and not {status}"))
        }
        Stop::Halted(_) => Ok(counts.0),
    }
}
