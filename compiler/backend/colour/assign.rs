//! Gives one variable after another the best location that is left. No choice is ever taken back.
//!
//! A location is open to a variable if no earlier one has it anywhere in its live range, and no
//! call in that range clobbers it. Of those, it takes the one with the most to gain. That is the
//! instructions that it saves. Most registers also get a tiny bonus, the *tie-breaker*, for the
//! memory cycles that they save; the others are kept for callers. If none gains anything, it takes
//! the lowest cell, which keeps the frame small.

use super::calls::{Calls, Survivors};
use super::occupancy::Occupancy;
use super::weights::{Hint, Weights};
use crate::compiler::backend::allocation::Reason;
use crate::compiler::backend::frames::Frames;
use crate::compiler::backend::live_range::LiveRange;
use crate::compiler::backend::mir::{Function, Location, Opcode, Register, Registers};
use crate::compiler::ir::Value;
use cranelift_entity::SecondaryMap;

/// Pricing a cell takes a look at all of the variable's hints. So that n hints do not take n²
/// steps, only this many suggest cells, which is more than most variables have.
const MOST_HINTS_TRIED: usize = 16;
/// Every variable looks at each wish, so only the first this many are heard.
const MOST_WISHES: usize = 16;

pub struct Assigner {
    locations: SecondaryMap<Value, Option<Location>>,
    occupancy: Occupancy,
    calls: Calls,
    registers: &'static Registers,
    has_callers: bool,
    /// Those of variables that have yet to choose.
    wishes: Vec<Wish>,
}

/// A register that a calling convention wants a variable in.
struct Wish {
    variable: Value,
    location: Location,
    range: LiveRange,
}

impl Assigner {
    pub fn new<O: Opcode>(function: &Function<O>, frames: &Frames) -> Self {
        Self {
            locations: SecondaryMap::new(),
            occupancy: Occupancy::default(),
            calls: Calls::of(function, frames),
            registers: O::REGISTERS,
            has_callers: frames.calls.call_counts[function.symbol] > 0,
            wishes: Vec::new(),
        }
    }

    /// Asks the variables that choose before this one to leave it its registers, if that costs them
    /// nothing. This is biased colouring (after Briggs).
    pub fn announce(&mut self, variable: Value, range: &LiveRange, weights: &Weights) {
        for &(hint, _) in weights.hints.iter().take(MOST_HINTS_TRIED) {
            if let Hint::At(location @ Location::Register(_)) = hint
                && self.wishes.len() < MOST_WISHES
            {
                let range = range.clone();
                self.wishes.push(Wish {
                    variable,
                    location,
                    range,
                });
            }
        }
    }

    fn is_wished_for(&self, location: Location, range: &LiveRange) -> bool {
        let mut wishes = self.wishes.iter();
        wishes.any(|wish| wish.location == location && wish.range.overlaps(range))
    }

    /// Chooses among the cells and the first `register_count` registers.
    pub fn assign(
        &mut self,
        variable: Value,
        range: &LiveRange,
        weights: &Weights,
        register_count: usize,
    ) -> (Location, Reason) {
        let allowed: Vec<Register> = self.registers.all().take(register_count).collect();
        let allowed_count = allowed.len();
        let survivors = self.calls.survivors(range, allowed);
        let mut candidates = self.candidates(range, weights, &survivors);
        // Of equals the first is taken, so those that others are waiting for go last.
        self.wishes.retain(|wish| wish.variable != variable);
        candidates.sort_by_key(|&location| self.is_wished_for(location, range));
        let (location, reason) = match self.most_gainful(&candidates, weights) {
            Some(best) => (best, self.reason_to_take(best, weights)),
            None => (
                self.occupancy
                    .lowest_free_cell(range, survivors.lowest_cell),
                reason_to_spill(&candidates, &survivors, allowed_count),
            ),
        };
        self.locations[variable] = Some(location);
        self.occupancy.take(location, range);
        (location, reason)
    }

    /// The open locations that might save something: the registers, and the cells that are hinted
    /// at.
    fn candidates(
        &self,
        range: &LiveRange,
        weights: &Weights,
        survivors: &Survivors,
    ) -> Vec<Location> {
        let mut candidates: Vec<Location> = survivors
            .registers
            .iter()
            .copied()
            .map(Location::Register)
            .collect();
        for &(hint, _) in weights.hints.iter().take(MOST_HINTS_TRIED) {
            if let Some(Location::Cell(cell)) = hint.location(|other| self.locations[other])
                && cell >= survivors.lowest_cell
            {
                candidates.push(Location::Cell(cell));
            }
        }
        candidates.retain(|&location| self.occupancy.is_free(location, range));
        candidates
    }

    /// The first of the best, or `None` if none gains anything.
    fn most_gainful(&self, candidates: &[Location], weights: &Weights) -> Option<Location> {
        let mut best = None;
        let mut best_gain = 0.0;
        for &location in candidates {
            let gain = self.gain(location, weights);
            if gain > best_gain {
                best = Some(location);
                best_gain = gain;
            }
        }
        best
    }

    /// What a location saves in one call of the function, compared with any old cell.
    fn gain(&self, location: Location, weights: &Weights) -> f32 {
        let moves = self.moves_saved(location, weights);
        match location {
            Location::Register(register) if self.is_taken_freely(register) => {
                moves + weights.saved_by_register() + weights.tie_breaker()
            }
            Location::Register(_) => moves + weights.saved_by_register(),
            _ => moves,
        }
    }

    fn moves_saved(&self, location: Location, weights: &Weights) -> f32 {
        weights.moves_saved(location, |other| self.locations[other])
    }

    /// Each register that a function uses is one that its callers cannot keep a pointer in across
    /// the call. So only the first few (two of four, on the r16 machine) are worth taking for the
    /// tie-breaker alone, with any that it has had to take anyway.
    fn is_taken_freely(&self, register: Register) -> bool {
        let is_in_use = self.occupancy.is_in_use(Location::Register(register));
        !self.has_callers || register.0 < self.registers.taken_freely || is_in_use
    }

    /// The reasons are only for people to read.
    fn reason_to_take(&self, location: Location, weights: &Weights) -> Reason {
        if location.is_register() && weights.dereferences > 0.0 {
            Reason::Pointer
        } else if self.moves_saved(location, weights) > 0.0 {
            Reason::SavesMove
        } else {
            Reason::RegisterWasFree
        }
    }
}

fn reason_to_spill(candidates: &[Location], survivors: &Survivors, allowed: usize) -> Reason {
    match survivors.culprit {
        Some(callee) => Reason::Clobbered(callee),
        None if candidates.iter().any(|location| location.is_register()) => Reason::LeftForCallers,
        None if survivors.registers.len() < allowed => Reason::PressureAcrossCalls,
        None => Reason::Pressure,
    }
}
