//! Register allocation as a picture: which variable each location holds at each instruction, and
//! why.

use super::model::{self, Step};
use super::places::Places;
use crate::compiler::backend::allocation::{Allocation, Reason};
use crate::compiler::backend::live_range::LiveRange;
use crate::compiler::backend::mir::Location;
use crate::compiler::ir::{Module, Value};
use std::collections::{BTreeMap, BTreeSet};

/// The scratch register's lane comes first.
const SCRATCH_LANE: usize = 0;

pub fn picture(allocation: &Allocation, module: &Module, places: &mut Places) -> model::Allocation {
    let mut steps = Vec::new();
    for line in &allocation.lines {
        steps.push(Step {
            text: line.text.clone(),
            place: places.id(line.origin),
            block: line.block.as_u32(),
        });
    }
    let locations: BTreeSet<Location> = allocation
        .variables
        .values()
        .filter_map(|variable| variable.location)
        .collect();
    let lanes: Vec<Location> = [Location::Scratch].into_iter().chain(locations).collect();

    let last_round = allocation.rounds.last().into_iter().flatten();
    let reasons: BTreeMap<Value, Reason> = last_round
        .map(|choice| (choice.variable, choice.reason))
        .collect();
    let mut variables = Vec::new();
    for (id, variable) in &allocation.variables {
        let lane = lanes
            .iter()
            .position(|&lane| Some(lane) == variable.location);
        let mut ranges = bars(SCRATCH_LANE, &variable.range_in_scratch);
        if let Some(lane) = lane {
            ranges.extend(bars(lane, &variable.range));
        }
        variables.push(model::Variable {
            name: variable.name.clone(),
            values: variable.values.iter().map(|value| value.as_u32()).collect(),
            lane,
            ranges,
            why: why(reasons.get(id), allocation, module),
        });
    }
    let is_register = |lane: &&Location| matches!(lane, Location::Register(_));
    let registers = lanes.iter().filter(is_register).count();
    let lanes = lanes
        .into_iter()
        .map(|lane| allocation.registers.name_of(lane))
        .collect();
    model::Allocation {
        steps,
        lanes,
        registers,
        variables,
    }
}

fn bars(lane: usize, range: &LiveRange) -> Vec<model::Bar> {
    let segments = range.segments().iter();
    segments
        .map(|segment| model::Bar(lane, segment.start, segment.end))
        .collect()
}

/// The page says which location the variable has, just before this.
fn why(reason: Option<&Reason>, allocation: &Allocation, module: &Module) -> String {
    match reason {
        Some(reason) => format!("That is because {}.", reason.describe(module)),
        None => format!(
            "It is used while it is still in {}, so it needs no location.",
            allocation.registers.scratch
        ),
    }
}
