//! `r16 lab`: checks a student's answer to one of the labs, and scores it beside r16c's own.
//!
//! The answer is scored on the lab's three programs. It has only to be right on those of the other
//! labs, and on any that the command line adds.

mod exercises;
mod marking;

use crate::console::{self, Failure};
use crate::time_limit::TimeLimit;
use clap::ValueEnum;
use exercises::{Lab, Program};
use marking::Mark;
use r16c::internal::{Command, printable};
use r16c::{Architecture, Source};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The exercise
    lab: Lab,
    /// The student's program, and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "COMMAND")]
    command: Vec<String>,
    /// Check the answer on this program too, with no input; give this before COMMAND
    #[arg(long = "program", value_name = "FILE")]
    programs: Vec<PathBuf>,
    #[command(flatten)]
    time_limit: TimeLimit,
}

pub fn execute(arguments: Arguments) -> Result<u8, Failure> {
    let command = Command::from_words(arguments.command).map_err(Failure::Message)?;
    let command = arguments.time_limit.applied_to(command);
    let lab = arguments.lab;
    let scored = lab.programs();
    let unscored = unscored_programs(lab, &arguments.programs)?;

    print(&row([
        "program", "machine", "without", "yours", "r16c's", "score",
    ]))?;
    let mut total = 0.0;
    for (index, program) in scored.iter().chain(&unscored).enumerate() {
        let unusable = |problem| {
            let name = &program.name;
            Failure::Message(format!("{name} fails even without your work:\n{problem}"))
        };
        let mark = marking::mark(lab, program, &command).map_err(unusable)?;
        if index < scored.len() {
            let by_r16c = marking::count_of_r16c(lab, program).map_err(unusable)?;
            print(&row_for(program, &mark, by_r16c))?;
            total += mark.score(by_r16c).unwrap_or_default();
        }
        // The first failure is the one to mend, and the rest would often only repeat it.
        if let Err(problem) = &mark.by_student {
            print(&format!("\nwrong on {}:\n{problem}", program.name))?;
            return Ok(1);
        }
    }
    let (count, score) = (scored.len() + unscored.len(), total / scored.len() as f64);
    print(&format!(
        "\nright on all {count} programs; score {score:.0}%\n"
    ))
}

fn unscored_programs(lab: Lab, paths: &[PathBuf]) -> Result<Vec<Program>, Failure> {
    let mut programs = Vec::new();
    for other in Lab::value_variants().iter().filter(|&&it| it != lab) {
        programs.extend(other.programs());
    }
    for path in paths {
        let source = Source::read(path).map_err(|error| Failure::io("read", path, &error))?;
        programs.push(Program {
            name: path.display().to_string(),
            sources: vec![source],
            machine: Architecture::R16,
            expected: None,
        });
    }
    Ok(programs)
}

fn row_for(program: &Program, mark: &Mark, by_r16c: u64) -> String {
    let by_student = mark
        .by_student
        .as_ref()
        .map_or("wrong".into(), u64::to_string);
    let score = mark
        .score(by_r16c)
        .map_or("-".into(), |it| format!("{it:.0}%"));
    row([
        &program.name,
        program.machine.name(),
        &mark.without.to_string(),
        &by_student,
        &by_r16c.to_string(),
        &score,
    ])
}

fn row([program, machine, without, student, r16c, score]: [&str; 6]) -> String {
    format!("{program:<11}{machine:<8}{without:>8}{student:>8}{r16c:>8}{score:>7}\n")
}

fn print(text: &str) -> Result<u8, Failure> {
    console::print(printable::text(text).as_bytes())
}
