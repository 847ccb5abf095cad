//! How fast each machine is emulated, on compiled code.

use crate::code::Fallible;
use r16c::{Architecture, Devices, Machine, Options, Source, Stop, compile};
use std::time::Instant;

/// The fastest of this many runs counts.
const RUNS: usize = 5;

/// `programs` has the path and the input of each. Every machine must print what r16 does.
pub fn emulators(programs: &[(&str, &str)]) -> Fallible<()> {
    println!("\n| program | machine | instructions | millions a second |\n|---|---|--:|--:|");
    for &(path, input) in programs {
        let mut expected = None;
        for &architecture in Architecture::ALL {
            let mut options = Options::default();
            options.target = architecture;
            let image = compile(&[Source::read(path)?], &options)?.image;
            let (mut seconds, mut instructions) = (f64::INFINITY, 0);
            for _ in 0..RUNS {
                let (mut machine, mut output) = (Machine::new(&image), Vec::new());
                let start = Instant::now();
                let stop = machine.run(&mut Devices::new(input.as_bytes(), &mut output), None);
                seconds = seconds.min(start.elapsed().as_secs_f64());
                instructions = machine.instructions();
                if !matches!(stop, Stop::Halted(0))
                    || output != *expected.get_or_insert(output.clone())
                {
                    return Err(format!("{path} gave a wrong result on {architecture}").into());
                }
            }
            let speed = instructions as f64 / seconds / 1e6;
            println!("| {path} | {architecture} | {instructions} | {speed:.0} |");
        }
    }
    Ok(())
}
