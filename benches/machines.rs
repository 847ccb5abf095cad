//! The five machines side by side: how good their code is, and how fast it is made and emulated.

use crate::code::{Fallible, geometric_mean, measure_on, programs};
use r16c::internal::build;
use r16c::{Architecture, Devices, Level, Machine, Options, Source, Stop, compile};
use std::path::Path;
use std::time::Instant;

/// The fastest of this many runs counts.
const RUNS: usize = 5;

/// The kernels that have tuned assembly for every machine.
const TUNED: [&str; 4] = ["crc16", "fib", "sieve", "sort"];

pub fn against_tuned_assembly() -> Fallible<()> {
    println!("\n| machine | {} | geometric mean |", TUNED.join(" | "));
    println!("|---|--:|--:|--:|--:|--:|");
    for &target in &Architecture::ALL[1..] {
        let mut ratios = Vec::new();
        for name in TUNED {
            let kernel = format!("benches/kernels/{name}.rc");
            let tuned = format!("benches/machines/{target}/{name}.s");
            let executed =
                |source: &str| measure_on(target, source.as_ref(), kernel.as_ref(), Level::O2);
            ratios.push(executed(&kernel)?.0 / executed(&tuned)?.0);
        }
        let cells: String = ratios
            .iter()
            .map(|ratio| format!(" {ratio:.2} |"))
            .collect();
        println!(
            "| {target} |{cells} **{:.2}** |",
            geometric_mean(ratios.into_iter())
        );
    }
    Ok(())
}

/// The instructions executed at -O2, the words at -Os, and the seconds that compiling takes.
fn costs(target: Architecture, path: &Path) -> Fallible<[f64; 3]> {
    let mut options = Options::default();
    options.target = target;
    let (sources, mut seconds) = ([Source::read(path)?], f64::INFINITY);
    for _ in 0..RUNS {
        let start = Instant::now();
        build(&sources, &options.clone().into());
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    let (executed, _) = measure_on(target, path, path, Level::O2)?;
    let (_, words) = measure_on(target, path, path, Level::Os)?;
    Ok([executed, words, seconds])
}

pub fn against_r16() -> Fallible<()> {
    println!("\n| machine | -O2 executed | -Os words | time to compile |\n|---|--:|--:|--:|");
    for &target in &Architecture::ALL[1..] {
        let mut pairs = Vec::new();
        for (_, path) in programs("benches/apps")? {
            pairs.push((costs(target, &path)?, costs(Architecture::R16, &path)?));
        }
        let mean = |at: usize| geometric_mean(pairs.iter().map(|(own, r16)| own[at] / r16[at]));
        println!(
            "| {target} | {:.2} | {:.2} | {:.2} |",
            mean(0),
            mean(1),
            mean(2)
        );
    }
    Ok(())
}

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
