//! Estimates what each variable has to gain from a good location.
//!
//! Everything is in instructions saved in one call of the function. So each mention counts for the
//! estimated frequency of its block, and one in a loop counts for much more than one outside.

use crate::compiler::analysis::Callee;
use crate::compiler::backend::frames::Frames;
use crate::compiler::backend::mir::{Arg, Function, Inst, Location, Op, Opcode};
use crate::compiler::ir::Value;
use cranelift_entity::SecondaryMap;

/// A register saves no instruction on a plain mention, only a memory cycle. So this many of those
/// count as one instruction, which makes them a way to break ties and no more. Any large number
/// would do.
const MENTIONS_PER_INSTRUCTION: f32 = 1e4;
/// A hint saves its move only if the location turns out to be free and the other side agrees. That
/// is taken to be an even chance. So in the order of choosing, it counts for half of a dereference,
/// whose saving is certain.
const CHANCE_OF_A_HINT: f32 = 0.5;
/// On a load/store machine, a move can be the load or the store itself. It takes a second
/// instruction only if its other end is not in a register either, which is another even chance.
const CHANCE_OF_A_LONGER_MOVE: f32 = 0.5;

/// A location that would make a move unnecessary, since it would copy that location to itself.
#[derive(Clone, Copy)]
pub enum Hint {
    /// The calling convention wants the variable here.
    At(Location),
    /// It is moved to or from this other variable, wherever that goes.
    With(Value),
}

impl Hint {
    /// `None` if it names a variable that has no place yet.
    pub fn location(self, location_of: impl Fn(Value) -> Option<Location>) -> Option<Location> {
        match self {
            Self::At(location) => Some(location),
            Self::With(other) => location_of(other),
        }
    }
}

#[derive(Clone, Default)]
pub struct Weights {
    /// How often it is dereferenced. In a cell, each of those would need a reload.
    pub dereferences: f32,
    /// How many more loads and stores a cell would take, on a load/store machine.
    pub transfers: f32,
    /// How often it is read or written in any way.
    pub mentions: f32,
    /// Each with how often its move runs.
    pub hints: Vec<(Hint, f32)>,
}

impl Weights {
    /// What it may lose by choosing late. The heaviest variable chooses first.
    pub fn spill_weight(&self) -> f32 {
        let moves: f32 = self.hints.iter().map(|&(_, frequency)| frequency).sum();
        self.saved_by_register() + moves * CHANCE_OF_A_HINT + self.tie_breaker()
    }

    pub fn saved_by_register(&self) -> f32 {
        self.dereferences + self.transfers
    }

    /// How often a move would be needless with the variable in `location`. `location_of` says
    /// where another variable is, if it has a place yet.
    pub fn moves_saved(
        &self,
        location: Location,
        location_of: impl Fn(Value) -> Option<Location>,
    ) -> f32 {
        let mut saved = 0.0;
        for &(hint, frequency) in &self.hints {
            if hint.location(&location_of) == Some(location) {
                saved += frequency;
            }
        }
        saved
    }

    pub fn tie_breaker(&self) -> f32 {
        self.mentions / MENTIONS_PER_INSTRUCTION
    }
}

pub fn weigh<O: Opcode>(function: &Function<O>, frames: &Frames) -> SecondaryMap<Value, Weights> {
    let mut tally = Tally {
        weights: SecondaryMap::with_capacity(function.names.len()),
        frequency: 0.0,
    };
    // A function whose callers are all known need not keep the standard calling convention.
    let is_private = !frames.is_standard(function.symbol);
    for block in function.blocks.values() {
        tally.frequency = block.frequency;
        for inst in &block.insts {
            tally.count_mentions(inst);
            if inst.is_move() {
                tally.hint_together(&inst.sources, &inst.targets);
            } else if let Op::Machine(opcode) = inst.op {
                for source in inst.sources.iter().take(opcode.tied_sources()) {
                    tally.hint_together(&[*source], &inst.targets);
                }
            } else if is_private && inst.callee() == Some(Callee::Symbol(function.symbol)) {
                // In a call of this very function, the arguments (which follow the address) are
                // wanted wherever its own parameters are about to go.
                tally.hint_together(&inst.sources[1..], &function.enter().targets);
            }
            let expected = frames.expected_locations(inst, function.symbol);
            for (arg, location) in inst.sources.iter().zip(expected.sources) {
                if let Some(location) = location {
                    tally.hint_at(arg, location);
                }
            }
            for (arg, location) in inst.targets.iter().zip(expected.targets) {
                tally.hint_at(arg, location);
            }
        }
    }
    tally.weights
}

struct Tally {
    weights: SecondaryMap<Value, Weights>,
    /// That of the current block.
    frequency: f32,
}

impl Tally {
    /// A mention that is in the scratch register already does not count.
    fn count_mentions<O: Opcode>(&mut self, inst: &Inst<O>) {
        for arg in inst.args() {
            let Some(var) = arg.var().filter(|var| var.at.is_none()) else {
                continue;
            };
            self.weights[var.variable].mentions += self.frequency;
            if arg.pointer().is_some() {
                self.weights[var.variable].dereferences += self.frequency;
            }
            if O::REGISTERS.is_load_store {
                self.weights[var.variable].transfers += match inst.op {
                    Op::Move | Op::Copy | Op::Enter | Op::Call { .. } | Op::Return => {
                        self.frequency * CHANCE_OF_A_LONGER_MOVE
                    }
                    _ => self.frequency,
                };
            }
        }
    }

    fn hint_together(&mut self, sources: &[Arg], targets: &[Arg]) {
        for (source, target) in sources.iter().zip(targets) {
            if let (Some(a), Some(b)) = (uncoloured(source), uncoloured(target))
                && a != b
            {
                self.weights[a].hints.push((Hint::With(b), self.frequency));
                self.weights[b].hints.push((Hint::With(a), self.frequency));
            }
        }
    }

    fn hint_at(&mut self, arg: &Arg, location: Location) {
        // A convention may also use the scratch register, or words that are only for passing.
        let can_be_chosen = matches!(location, Location::Register(_) | Location::Cell(_));
        if can_be_chosen && let Some(variable) = uncoloured(arg) {
            self.weights[variable]
                .hints
                .push((Hint::At(location), self.frequency));
        }
    }
}

fn uncoloured(arg: &Arg) -> Option<Value> {
    let var = arg.direct()?;
    var.at.is_none().then_some(var.variable)
}
