//! Gives each variable a home: one of R0 to R3, or a cell of the static frame (priority-based
//! colouring, after Chow and Hennessy).
//!
//! A cell is as quick to name as a register, so spilling costs no instruction unless the variable
//! is dereferenced. Variables therefore choose in order of what is at stake: how often they are
//! dereferenced, and how often a good choice would save a move. Each takes the best location that
//! is free throughout its live ranges, and that no call in those ranges changes. A pointer that
//! ends up in a cell is fetched into a register at each use.

use super::frames::{Footprint, Frames};
use super::liveness::{LiveRanges, Liveness};
use super::mir::{Arg, Function, Inst, Location, Op, Var};
use crate::compiler::ir::{Callee, Value};
use crate::isa::r16::Register;
use cranelift_entity::SecondaryMap;
use std::collections::BTreeMap;
use std::ops::Range;

/// Keeps the search for a free cell from growing with the square of a huge function.
const MOST_CELLS_TRIED: usize = 256;
/// Likewise, a range with more calls than this in it is taken to meet every function that is called
/// anywhere here.
const MOST_CALLS_EXAMINED: usize = 128;

/// Why a variable is not in a register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spill {
    /// Every register that it could have had is changed by this call.
    Call(Callee),
    /// The registers were taken by variables with more at stake.
    Pressure,
    /// The cell is where a call or another variable wants the value.
    SavesMove,
    /// It gains nothing from a register, so it leaves them to its callers' pointers.
    Courtesy,
}

/// The reasons, for `--explain`.
pub type Colouring = SecondaryMap<Value, Option<Spill>>;

#[derive(Clone, Copy, PartialEq)]
enum Hint {
    At(Location),
    With(Value),
}

#[derive(Clone, Default)]
struct Stakes {
    dereferences: f32,
    mentions: f32,
    hints: Vec<(Hint, f32)>,
}

/// The positions at which a location is taken, as the end of each range by its start.
#[derive(Default)]
struct Occupancy(BTreeMap<u32, u32>);

impl Occupancy {
    fn is_free(&self, ranges: &LiveRanges) -> bool {
        ranges.iter().all(|range| {
            self.0
                .range(..range.end)
                .next_back()
                .is_none_or(|(_, &end)| end <= range.start)
        })
    }
}

pub fn run(function: &mut Function, frames: &Frames, registers: usize) -> Colouring {
    let acu = function.new_var().variable;
    let mut spills = Colouring::new();
    let first_temporary = function.names.next_key();
    loop {
        let ranges = Liveness::new(
            function,
            |var: &Var| if var.is_in_acu() { acu } else { var.variable },
            false,
        )
        .ranges(function);
        let stakes = weigh(function, frames);
        let mut order: Vec<Value> = stakes
            .iter()
            .filter(|(_, stakes)| stakes.mentions > 0.0)
            .map(|(variable, _)| variable)
            .collect();
        let priority = |variable: Value| {
            let Stakes {
                dereferences,
                mentions,
                hints,
            } = &stakes[variable];
            let at_stake = dereferences
                + hints.iter().map(|(_, weight)| weight).sum::<f32>() / 2.0
                + mentions / 1e4;
            if variable >= first_temporary {
                f32::INFINITY
            } else {
                at_stake
            }
        };
        order.sort_by_cached_key(|&variable| std::cmp::Reverse(priority(variable).to_bits()));
        let calls: Vec<(u32, Callee)> = function
            .insts()
            .zip((0..).step_by(2))
            .filter_map(|(inst, position)| Some((position, inst.callee()?)))
            .collect();
        let mut every_call = Footprint::default();
        calls
            .iter()
            .for_each(|&(_, callee)| every_call.add(frames.footprint(callee)));
        let (homes, occupancy) = Default::default();
        let mut painter = Painter {
            frames,
            calls,
            every_call,
            homes,
            occupancy,
            is_called: frames.calls.call_counts[function.symbol] > 0,
        };
        for variable in order {
            let was_spilled = spills[variable].is_some() && stakes[variable].dereferences == 0.0;
            let allowed = if variable >= first_temporary {
                Register::GENERAL.len()
            } else if was_spilled {
                0
            } else {
                registers
            };
            let spill = painter.paint(variable, &ranges[variable], &stakes[variable], allowed);
            spills[variable] = if was_spilled { spills[variable] } else { spill };
        }
        if !fetch_spilled_pointers(function, &painter.homes, &ranges[acu]) {
            function
                .vars_mut()
                .for_each(|var| var.at = var.at.or(painter.homes[var.variable]));
            return spills;
        }
    }
}

fn weigh(function: &Function, frames: &Frames) -> SecondaryMap<Value, Stakes> {
    let mut stakes: SecondaryMap<Value, Stakes> = SecondaryMap::with_capacity(function.names.len());
    let own_params = &function.blocks[function.entry()].insts[0].targets;
    let unplaced = |arg: &Arg| {
        if let Arg::Var(Var {
            variable, at: None, ..
        }) = arg
        {
            Some(*variable)
        } else {
            None
        }
    };
    for (inst, frequency) in function
        .blocks
        .values()
        .flat_map(|block| block.insts.iter().map(|inst| (inst, block.frequency)))
    {
        inst.args()
            .filter_map(Arg::var)
            .filter(|var| var.at.is_none())
            .for_each(|var| stakes[var.variable].mentions += frequency);
        inst.pointers()
            .filter(|var| var.at.is_none())
            .for_each(|var| stakes[var.variable].dereferences += frequency);
        let is_self_call = inst.callee() == Some(Callee::Symbol(function.symbol))
            && !frames.is_standard(function.symbol);
        let partners = if inst.is_move() {
            inst.sources.iter().zip(&inst.targets[..])
        } else if is_self_call {
            inst.sources[1..].iter().zip(&own_params[..])
        } else {
            [].iter().zip(&[][..])
        };
        for (a, b) in partners
            .filter_map(|(a, b)| unplaced(a).zip(unplaced(b)))
            .filter(|(a, b)| a != b)
        {
            stakes[a].hints.push((Hint::With(b), frequency));
            stakes[b].hints.push((Hint::With(a), frequency));
        }
        let (sources, targets) = frames.expected_locations(inst, function.symbol);
        for (arg, location) in inst
            .sources
            .iter()
            .zip(sources)
            .chain(inst.targets.iter().zip(targets))
        {
            if let (Some(variable), Some(location @ (Location::Register(_) | Location::Cell(_)))) =
                (unplaced(arg), location)
            {
                stakes[variable]
                    .hints
                    .extend((location != Location::ACU).then_some((Hint::At(location), frequency)));
            }
        }
    }
    stakes
}

struct Painter<'a> {
    frames: &'a Frames,
    /// The position of each call.
    calls: Vec<(u32, Callee)>,
    every_call: Footprint,
    homes: SecondaryMap<Value, Option<Location>>,
    occupancy: BTreeMap<Location, Occupancy>,
    is_called: bool,
}

impl Painter<'_> {
    /// The calls that a range outlives, each with what it changes.
    fn calls_within(&self, range: &Range<u32>) -> Vec<(Callee, Footprint)> {
        let later = &self.calls[self
            .calls
            .partition_point(|&(position, _)| position < range.start)..];
        let within = &later[..later.partition_point(|&(position, _)| position + 1 < range.end)];
        if within.len() > MOST_CALLS_EXAMINED {
            let (_, first) = within[0];
            return vec![(first, self.every_call)];
        }
        within
            .iter()
            .map(|&(_, callee)| (callee, self.frames.footprint(callee)))
            .collect()
    }

    /// Chooses a home from the cells and the first `allowed` registers.
    fn paint(
        &mut self,
        variable: Value,
        ranges: &LiveRanges,
        stakes: &Stakes,
        allowed: usize,
    ) -> Option<Spill> {
        let (mut usable, mut lowest_cell, mut blamed) =
            (Register::GENERAL[..allowed].to_vec(), 0, None);
        for range in ranges {
            for (callee, footprint) in self.calls_within(range) {
                usable.retain(|&register| !footprint.changes(register));
                lowest_cell = lowest_cell.max(footprint.cells);
                blamed = blamed.or(usable.is_empty().then_some(callee));
            }
        }
        let is_free = |location: &Location| {
            self.occupancy
                .get(location)
                .is_none_or(|occupancy| occupancy.is_free(ranges))
        };
        let hinted = |hint: Hint| match hint {
            Hint::At(location) => Some(location),
            Hint::With(other) => self.homes[other],
        };
        let gain = |location: Location| {
            let moves: f32 = stakes
                .hints
                .iter()
                .filter(|&&(hint, _)| hinted(hint) == Some(location))
                .map(|(_, weight)| weight)
                .sum();
            let is_spare = |register| {
                !self.is_called || register < Register::R2 || self.occupancy.contains_key(&location)
            };
            match location {
                Location::Register(register) if is_spare(register) => {
                    moves + stakes.dereferences + stakes.mentions / 1e4
                }
                Location::Register(_) => moves + stakes.dereferences,
                _ => moves,
            }
        };
        let free_registers: Vec<Location> = usable
            .into_iter()
            .map(Location::Register)
            .filter(is_free)
            .collect();
        let hinted_cells = stakes
            .hints
            .iter()
            .take(16)
            .filter_map(|&(hint, _)| hinted(hint));
        let cells = hinted_cells
            .filter(|location| matches!(location, Location::Cell(cell) if *cell >= lowest_cell))
            .filter(is_free);
        let choices = free_registers
            .iter()
            .copied()
            .chain(cells)
            .map(|location| (gain(location), location));
        let best = choices
            .filter(|&(gain, _)| gain > 0.0)
            .min_by(|a, b| b.0.total_cmp(&a.0))
            .map(|(_, location)| location);
        let highest = self
            .occupancy
            .last_key_value()
            .map(|(location, _)| *location);
        let unused = if let Some(Location::Cell(cell)) = highest {
            lowest_cell.max(cell + 1)
        } else {
            lowest_cell
        };
        let reused = || {
            (lowest_cell..unused)
                .take(MOST_CELLS_TRIED)
                .map(Location::Cell)
                .find(is_free)
        };
        let home = best.or_else(reused).unwrap_or(Location::Cell(unused));
        self.homes[variable] = Some(home);
        self.occupancy
            .entry(home)
            .or_default()
            .0
            .extend(ranges.iter().map(|range| (range.start, range.end)));
        match (home, blamed) {
            (Location::Register(_), _) => None,
            _ if best.is_some() => Some(Spill::SavesMove),
            (_, Some(callee)) if allowed > 0 => Some(Spill::Call(callee)),
            _ => Some(if free_registers.is_empty() {
                Spill::Pressure
            } else {
                Spill::Courtesy
            }),
        }
    }
}

/// Loads each pointer that is in a cell just before its use: into ACU if that is free, and
/// otherwise into a temporary. Says whether there are new temporaries to colour.
fn fetch_spilled_pointers(
    function: &mut Function,
    homes: &SecondaryMap<Value, Option<Location>>,
    acu_ranges: &LiveRanges,
) -> bool {
    let is_spilled =
        |var: &Var| var.at.is_none() && matches!(homes[var.variable], Some(Location::Cell(_)));
    let (mut position, values_before) = (0, function.names.len());
    for block in function.blocks.keys() {
        for mut inst in std::mem::take(&mut function.blocks[block].insts) {
            loop {
                let Some(&pointer) = inst.pointers().find(|var| is_spilled(var)) else {
                    break;
                };
                let acu_is_live = super::liveness::overlap(
                    acu_ranges,
                    std::slice::from_ref(&(position..position + 1)),
                );
                let acu_is_free = !acu_is_live
                    && !inst.reads().any(|var| var.is_in_acu())
                    && inst.op != Op::IfEqual;
                let fetched = if acu_is_free {
                    pointer.placed(Location::ACU)
                } else {
                    Var {
                        variable: function.new_var().variable,
                        ..pointer
                    }
                };
                function.blocks[block].insts.push(Inst::transfer(
                    fetched,
                    Arg::Var(pointer),
                    inst.origin,
                ));
                inst.args_mut()
                    .filter(|arg| **arg == Arg::Pointee(pointer))
                    .for_each(|arg| *arg = Arg::Pointee(fetched));
            }
            function.blocks[block].insts.push(inst);
            position += 2;
        }
    }
    function.names.len() > values_before
}
