//! Register allocation for the page: which variable each location holds at each instruction, and the
//! choices that put it there. The scripts work live sets and interference out from the ranges.

use super::model::{self, Step};
use super::tables::Numbering;
use crate::compiler::backend::allocation::Allocation;
use crate::compiler::backend::live_range::LiveRange;
use crate::compiler::backend::mir::Location;
use crate::compiler::ir::{Module, Value};
use std::collections::{BTreeMap, BTreeSet};

/// The scratch register's lane comes first.
const SCRATCH_LANE: usize = 0;

pub fn picture(
    allocation: &Allocation,
    module: &Module,
    numbering: &mut Numbering,
) -> model::Allocation {
    let lanes = lanes(allocation);
    let lane_of = |location| lanes.iter().position(|&lane| lane == location);
    let indices: BTreeMap<Value, usize> = allocation.variables.keys().copied().zip(0..).collect();

    let mut steps = Vec::new();
    for line in &allocation.lines {
        let (text, place) = (numbering.text(&line.text), numbering.place(line.origin));
        steps.push(Step(text, place, line.block.as_u32()));
    }
    let mut variables = Vec::new();
    for variable in allocation.variables.values() {
        let lane = variable.location.and_then(lane_of);
        let mut ranges = bars(SCRATCH_LANE, &variable.range_in_scratch);
        if let Some(lane) = lane {
            ranges.extend(bars(lane, &variable.range));
        }
        variables.push(model::Variable {
            name: variable.name.clone(),
            values: variable.values.iter().map(|value| value.as_u32()).collect(),
            lane,
            ranges,
        });
    }
    let mut rounds = Vec::new();
    for round in &allocation.rounds {
        let mut choices = Vec::new();
        for choice in round {
            if let Some(&variable) = indices.get(&choice.variable)
                && let Some(lane) = lane_of(choice.location)
            {
                let reason = numbering.text(&choice.reason.describe(module));
                choices.push(model::Choice(variable, lane, choice.spill_weight, reason));
            }
        }
        rounds.push(choices);
    }
    let is_register = |lane: &&Location| matches!(lane, Location::Register(_));
    let names = lanes.iter().map(|&lane| allocation.registers.name_of(lane));
    model::Allocation {
        steps,
        lanes: names.collect(),
        registers: lanes.iter().filter(is_register).count(),
        variables,
        moves: allocation
            .moves
            .keys()
            .map(|(a, b)| [indices[a], indices[b]])
            .collect(),
        rounds,
    }
}

/// Every location that a variable has, or had in an earlier round.
fn lanes(allocation: &Allocation) -> Vec<Location> {
    let variables = allocation.variables.values();
    let mut locations: BTreeSet<Location> = variables.filter_map(|it| it.location).collect();
    locations.extend(allocation.rounds.iter().flatten().map(|it| it.location));
    locations.remove(&Location::Scratch);
    [Location::Scratch].into_iter().chain(locations).collect()
}

fn bars(lane: usize, range: &LiveRange) -> Vec<model::Bar> {
    let segments = range.segments().iter();
    segments
        .map(|segment| model::Bar(lane, segment.start, segment.end))
        .collect()
}
