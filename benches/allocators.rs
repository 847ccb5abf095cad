//! What the textbook's register allocators cost, beside our own.

use crate::code::{Fallible, geometric_mean, measure_with, programs};
use r16c::{Allocator, Architecture, Options};

pub fn against_ours() -> Fallible<()> {
    let others = &Allocator::ALL[1..];
    let names: Vec<&str> = others.iter().map(|it| it.name()).collect();
    println!("| machine | {} |\n|---|--:|--:|--:|", names.join(" | "));
    for &machine in Architecture::ALL {
        let ours = executed(machine, Allocator::default())?;
        print!("| {machine} |");
        for &allocator in others {
            print!(" {:.2} |", executed(machine, allocator)? / ours);
        }
        println!();
    }
    println!();
    Ok(())
}

/// The geometric mean over the applications.
fn executed(machine: Architecture, allocator: Allocator) -> Fallible<f64> {
    let mut options = Options::default();
    (options.target, options.allocator) = (machine, allocator);
    let mut counts = Vec::new();
    for (_, path) in programs("benches/apps")? {
        let (instructions, _) = measure_with(&options, &path, &path)?;
        counts.push(instructions);
    }
    Ok(geometric_mean(counts.into_iter()))
}
