//! Compiles and runs one program with the student's work, without it and with r16c's, and
//! compares the runs.

use super::exercises::{Author, Lab, Program};
use r16c::internal::{Command, Product, build, report};
use r16c::{Devices, Machine, Stop};
use std::io;

/// The labs' own programs take thousands. This many take a second or two.
const MOST_STEPS: u64 = 200_000_000;
/// A student's work may be this many times slower than none before it is taken to be in a loop.
const MOST_SLOWDOWN: u64 = 100;

/// The counts are of instructions executed.
pub struct Mark {
    pub without: u64,
    /// Or what went wrong.
    pub by_student: Result<u64, String>,
}

impl Mark {
    /// The student's saving as a percentage of r16c's, or `None` if r16c saves nothing.
    pub fn score(&self, by_r16c: u64) -> Option<f64> {
        let Ok(by_student) = self.by_student else {
            return Some(0.0);
        };
        let saving = |count: u64| self.without as f64 - count as f64;
        (by_r16c < self.without).then(|| 100.0 * saving(by_student) / saving(by_r16c))
    }
}

/// The error is about the program, and not about the student's work.
pub fn mark(lab: Lab, program: &Program, command: &Command) -> Result<Mark, String> {
    let without = try_out(lab, program, Author::Nobody, MOST_STEPS)?;
    let limit = without.instructions * MOST_SLOWDOWN;
    let by_student = try_out(lab, program, Author::Student(command), limit).and_then(|run| {
        let expected = program.expected.unwrap_or(&without.output);
        compare_outputs(&run.output, expected)?;
        if run.status != without.status {
            let (status, wanted) = (run.status, without.status);
            return Err(format!(
                "the program ends with status {status}, and not {wanted}\n"
            ));
        }
        Ok(run.instructions)
    });
    Ok(Mark {
        without: without.instructions,
        by_student,
    })
}

pub fn count_of_r16c(lab: Lab, program: &Program) -> Result<u64, String> {
    Ok(try_out(lab, program, Author::R16c, MOST_STEPS)?.instructions)
}

struct Finished {
    status: u8,
    output: String,
    instructions: u64,
}

fn try_out(lab: Lab, program: &Program, author: Author, limit: u64) -> Result<Finished, String> {
    let outcome = build(&program.sources, &lab.request(author, program.machine));
    let Some(Product::Image { image, .. }) = outcome.product else {
        return Err(outcome.diagnostics.to_string());
    };
    let (mut machine, mut output) = (Machine::new(&image), Vec::new());
    let stop = machine.run(&mut Devices::new(io::empty(), &mut output), Some(limit));
    match stop {
        Stop::Halted(status) => Ok(Finished {
            status,
            output: String::from_utf8_lossy(&output).into(),
            instructions: machine.instructions(),
        }),
        Stop::Fault(fault) => Err(report::fault(fault, &machine, &image, false)),
        _ => Err(report::step_limit(&machine, &image, false)),
    }
}

fn compare_outputs(output: &str, expected: &str) -> Result<(), String> {
    let mut printed = output.split_inclusive('\n');
    let mut wanted = expected.split_inclusive('\n');
    let mut number = 1;
    loop {
        match (printed.next(), wanted.next()) {
            (None, None) => return Ok(()),
            (line, right) if line == right => number += 1,
            (line, right) => {
                let show =
                    |line: Option<&str>| line.map_or("missing".into(), |it| format!("{it:?}"));
                let (line, right) = (show(line), show(right));
                return Err(format!(
                    "line {number} of the output is {line}, and should be {right}\n"
                ));
            }
        }
    }
}
