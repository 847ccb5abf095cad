//! `--allocator-command`: hands the problem to the user's program as JSON, and reads its answer.
//!
//! ```text
//! {"function": "sum", "variables": [{"name": "%p.0", "allowed": ["R0", "R1"], ...}, ...], ...}
//! {"%p.0": "R0", "%n.1": null}
//! ```
//!
//! The program runs once for each round of each function, since a caller's problem depends on the
//! answers for its callees. `docs/allocators.md` describes the fields.

use super::judge::{listing, wrong};
use super::problem::{Answer, Decision, Problem};
use crate::compiler::backend::allocation::Reason;
use crate::compiler::backend::colour::round::Round;
use crate::compiler::backend::colour::weights::Hint;
use crate::compiler::backend::live_range::Position;
use crate::compiler::backend::mir::{Location, Opcode};
use crate::compiler::command::Command;
use crate::compiler::source::{Diagnostic, Span};
use indexmap::IndexMap;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Serialize)]
struct Question<'a> {
    function: &'a str,
    registers: &'static [&'static str],
    instructions: Vec<String>,
    variables: Vec<Variable>,
}

#[derive(Serialize)]
struct Variable {
    name: String,
    allowed: Vec<&'static str>,
    needs_register: bool,
    spill_weight: f32,
    live: Vec<[Position; 2]>,
    interferes: Vec<String>,
    /// The moves that it would save in a register, or in the same register as another variable.
    prefers: BTreeMap<String, f32>,
}

/// Each variable's register, by their names, in the order that the program gave them.
type Reply = IndexMap<String, Option<String>>;

pub fn allocate<O: Opcode>(
    problem: &Problem,
    round: &Round<O>,
    command: &Command,
) -> Result<Answer, Diagnostic> {
    let question = ask(problem, round)?;
    let who = format!("the allocator command, in `{}`,", question.function);
    let json = serde_json::to_string_pretty(&question).unwrap_or_default();
    let output = command.run(&who, json + "\n")?;
    let reply = serde_json::from_slice(&output).map_err(|error| {
        Diagnostic::general(format!("{who} gave bad JSON: {error}"))
            .help(r#"an answer looks like {"%p.0": "R0", "%n.1": null}, where null spills"#)
    })?;
    interpret(&reply, problem, round).map_err(|problem| wrong(round, Span::default(), &problem))
}

fn ask<'a, O: Opcode>(problem: &Problem, round: &Round<'a, O>) -> Result<Question<'a>, Diagnostic> {
    let graph = problem.interference_graph()?;
    let mut variables = Vec::new();
    for (&id, variable) in &problem.variables {
        let mut prefers = BTreeMap::new();
        for &(hint, frequency) in &variable.weights.hints {
            let place = match hint {
                Hint::At(Location::Register(register)) => O::REGISTERS.name(register).into(),
                Hint::With(other) if graph.contains_key(&other) => round.name_of(other),
                _ => continue,
            };
            *prefers.entry(place).or_default() += frequency;
        }
        let segments = variable.range.segments().iter();
        variables.push(Variable {
            name: round.name_of(id),
            allowed: variable
                .allowed
                .iter()
                .map(|&it| O::REGISTERS.name(it))
                .collect(),
            needs_register: variable.needs_register,
            // JSON has no infinity.
            spill_weight: variable.spill_weight.min(f32::MAX),
            live: segments.map(|it| [it.start, it.end]).collect(),
            interferes: graph[&id].iter().map(|&it| round.name_of(it)).collect(),
            prefers,
        });
    }
    Ok(Question {
        function: &round.context.module.symbols[round.function.symbol].name,
        registers: O::REGISTERS.general,
        instructions: listing(round),
        variables,
    })
}

fn interpret<O: Opcode>(
    reply: &Reply,
    problem: &Problem,
    round: &Round<O>,
) -> Result<Answer, String> {
    let variables = problem.variables.keys();
    let mut waiting: BTreeMap<_, _> = variables.map(|&it| (round.name_of(it), it)).collect();
    let mut answer = Answer::new();
    for (name, place) in reply {
        let Some(variable) = waiting.remove(name) else {
            return Err(format!("there is no variable {name:?}"));
        };
        let Some(place) = place else {
            answer.push(Decision::spill(variable, Reason::Command));
            continue;
        };
        let mut registers = O::REGISTERS.all();
        let Some(register) = registers.find(|&it| O::REGISTERS.name(it) == place) else {
            let known = O::REGISTERS.general.join(", ");
            return Err(format!(
                "{name} has {place:?}, which is not one of {known} and null"
            ));
        };
        answer.push(Decision::give(variable, register, Reason::Command));
    }
    match waiting.first_key_value() {
        Some((name, _)) => Err(format!("the answer leaves out {name}")),
        None => Ok(answer),
    }
}
