//! Finds where each of the source's variables is at each instruction, for a debugger.
//!
//! An instruction's view says which SSA values the variables are. The checker's symbolic run says
//! which locations are sure to hold those. This puts the two together.
//!
//! ```text
//! view            the checker knows       whereabouts
//! x is %3         R1 holds %3             x is R1
//! y is %4         %4 = add %3, 1          y is R1 + 1
//! ```

use super::check::{self, State, Written};
use super::mir::{Function, Inst, Location, Op, Opcode};
use crate::compiler::ir::views::{self, Binding, Formula, Part, Variable};
use crate::compiler::ir::{self, BinOp, Block, Module, Operand, SymbolId, Value};
use crate::compiler::source::{Displacement, MomentId, Origin};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// A value that is nowhere is worked out from its operands, through at most this many operations.
const DEEPEST: usize = 3;

#[derive(Clone, Copy)]
pub enum Term {
    /// A number, or a fixed address.
    Constant(Operand),
    In(Location),
    /// It was pushed this many words from the return address.
    Pushed(u32),
    Apply(BinOp),
}

pub struct Whereabout {
    pub variable: Variable,
    pub inlining: u16,
    pub part: Part,
    /// In postfix order.
    pub formula: Vec<Term>,
    /// It still holds while the instruction runs, and any call that that makes.
    pub lasts: bool,
}

/// What is known just before one instruction.
pub struct Moment {
    pub function: SymbolId,
    pub whereabouts: Vec<Whereabout>,
}

pub type Moments = PrimaryMap<MomentId, Moment>;

/// Keeps each function that has views, in the last form that the checker can follow. What a call
/// overwrites is known only once all the functions are finished.
pub struct Tracker<O> {
    functions: Vec<Function<O>>,
    moments: Moments,
}

impl<O: Opcode> Tracker<O> {
    pub fn new() -> Self {
        Self {
            functions: Vec::new(),
            moments: Moments::new(),
        }
    }

    /// Gives each instruction a moment, which it carries through the later steps.
    pub fn keep(&mut self, function: &mut Function<O>) {
        let before = self.moments.len();
        for block in function.blocks.values_mut() {
            displace_loose_moves(&mut block.insts);
        }
        let insts = function.blocks.values_mut().flat_map(|it| &mut it.insts);
        for inst in insts.filter(|inst| inst.origin.view.is_some()) {
            inst.moment = Some(self.moments.push(Moment {
                function: function.symbol,
                whereabouts: Vec::new(),
            }));
        }
        if self.moments.len() > before {
            self.functions.push(function.clone());
        }
    }

    pub fn finish(mut self, module: &Module, finished: &[Function<O>]) -> Moments {
        if !self.functions.is_empty() {
            let written = Written::find(module, finished);
            for function in &self.functions {
                if let Some(source) = module.symbols[function.symbol].function() {
                    fill_in(function, source, &written, &mut self.moments);
                }
            }
        }
        self.moments
    }
}

/// A jump, and a move that the back end has added, borrow an origin from anywhere near. One counts as
/// a part of its line only beside an instruction of the program's own that has the same.
fn displace_loose_moves<O: Opcode>(insts: &mut [Inst<O>]) {
    let is_own = |inst: &Inst<O>| !matches!(inst.op, Op::Copy | Op::Push | Op::Pop | Op::Jump);
    let own: Vec<(usize, Origin)> = (insts.iter().enumerate())
        .filter_map(|(index, inst)| is_own(inst).then_some((index, inst.origin)))
        .collect();
    for (index, inst) in insts.iter_mut().enumerate() {
        let next = own.partition_point(|it| it.0 < index);
        let mut beside = own.iter().take(next + 1).skip(next.saturating_sub(1));
        if inst.origin.view.is_some() && !beside.any(|it| it.1 == inst.origin) {
            inst.origin.displace(Displacement::OutOfLine);
        }
    }
}

fn fill_in<O: Opcode>(
    function: &Function<O>,
    source: &ir::Function,
    written: &Written,
    moments: &mut Moments,
) {
    let Ok(at_start) = check::check_values(function, written) else {
        return;
    };
    let mut definitions = SecondaryMap::new();
    for inst in source.insts().filter(|inst| inst.is_pure()) {
        definitions[inst.result()] = inst.formula();
    }
    let (depths, maybe_unstored) = (function.stack_depths(), maybe_unstored(function));
    let needed = (!O::REGISTERS.spares_dead_values).then(|| needed_locations(function));
    for block in function.blocks.keys() {
        let Some(mut before) = at_start[block].clone() else {
            continue;
        };
        let mut depth = depths[block];
        for (index, inst) in function.blocks[block].insts.iter().enumerate() {
            let mut after = before.clone();
            // The run above has found no error.
            _ = after.execute(inst, written);
            let finder = Finder {
                inst,
                before: &before,
                after: &after,
                depth,
                needed: needed
                    .as_ref()
                    .map(|it| [&it[block][index], &it[block][index + 1]]),
                definitions: &definitions,
                maybe_unstored: &maybe_unstored,
            };
            if let Some(moment) = inst.moment {
                let view = source.views.at(inst.origin).iter();
                moments[moment].whereabouts = view.filter_map(|it| finder.whereabout(it)).collect();
            }
            (before, depth) = (after, inst.stack_depth_after(depth));
        }
    }
}

type Locations = BTreeSet<Location>;

/// Liveness, of locations: for each block, before each instruction and after the last.
fn needed_locations<O: Opcode>(function: &Function<O>) -> SecondaryMap<Block, Vec<Locations>> {
    let mut needed: SecondaryMap<Block, Vec<Locations>> = SecondaryMap::new();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (block, data) in function.blocks.iter().rev() {
            let onward = data.edges.iter().filter_map(|edge| needed[edge.to].first());
            let mut live: Locations = onward.flatten().copied().collect();
            let mut points = vec![live.clone()];
            for inst in data.insts.iter().rev() {
                live.retain(|&at| inst.writes().all(|var| var.at != Some(at)));
                live.extend(inst.reads().filter_map(|var| var.at));
                points.push(live.clone());
            }
            points.reverse();
            has_changed |= needed[block] != points;
            needed[block] = points;
        }
    }
    needed
}

/// An emitter may leave out the store of a result that only the next instruction reads.
fn maybe_unstored<O: Opcode>(function: &Function<O>) -> FxHashSet<Operand> {
    let mut values = FxHashSet::default();
    for pair in function.blocks.values().flat_map(|it| it.insts.windows(2)) {
        for var in pair[1].reads().filter(|var| var.is_kill) {
            let is_in_memory = var.at.is_some_and(|at| !at.is_register());
            if is_in_memory && pair[0].writes().any(|result| result.at == var.at) {
                values.insert(var.value.into());
            }
        }
    }
    values
}

struct Finder<'a, O> {
    inst: &'a Inst<O>,
    before: &'a State,
    after: &'a State,
    depth: u32,
    /// The locations that are needed before it and after it, if only those can be trusted.
    needed: Option<[&'a Locations; 2]>,
    definitions: &'a SecondaryMap<Value, Option<Formula>>,
    maybe_unstored: &'a FxHashSet<Operand>,
}

impl<O: Opcode> Finder<'_, O> {
    fn whereabout(&self, binding: &Binding) -> Option<Whereabout> {
        match (self.inst.origin.displacement, binding.part) {
            (Displacement::OutOfLine, _) | (Displacement::PastStore, Part::Address { .. }) => {
                return None;
            }
            _ => {}
        }
        let lasting = self.translate(&binding.formula, true, DEEPEST);
        Some(Whereabout {
            variable: binding.variable,
            inlining: binding.inlining,
            part: binding.part,
            lasts: lasting.is_some(),
            formula: lasting.or_else(|| self.translate(&binding.formula, false, DEEPEST))?,
        })
    }

    fn translate(&self, formula: &Formula, must_last: bool, depth: usize) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for &term in &formula.0 {
            match term {
                views::Term::Apply(op) => terms.push(Term::Apply(op)),
                views::Term::Operand(Operand::Value(value)) => {
                    match self.holder(value, must_last) {
                        Some(holder) => terms.push(holder),
                        None => {
                            let definition = self.definitions[value].as_ref()?;
                            terms.extend(self.translate(
                                definition,
                                must_last,
                                depth.checked_sub(1)?,
                            )?);
                        }
                    }
                }
                views::Term::Operand(constant) => terms.push(Term::Constant(constant)),
            }
        }
        Some(terms)
    }

    fn holder(&self, value: Value, must_last: bool) -> Option<Term> {
        let value = Operand::Value(value);
        for (location, contents) in self
            .before
            .locations()
            .filter(|(_, it)| it.contains(&value))
        {
            let is_reliable = match (location, self.needed) {
                (Location::Swap, _) | (Location::Scratch, Some(_)) => false,
                (_, None) => true,
                (_, Some([before, _])) => {
                    let is_stored = !contents.iter().any(|it| self.maybe_unstored.contains(it));
                    before.contains(&location) && (location.is_register() || is_stored)
                }
            };
            if is_reliable && (!must_last || self.lasts(location, value)) {
                return Some(Term::In(location));
            }
        }
        let above = self.before.pushed().position(|it| it.contains(&value))?;
        Some(Term::Pushed(self.depth.checked_sub(above as u32)?))
    }

    fn lasts(&self, location: Location, value: Operand) -> bool {
        // An emitter may borrow a register and put it back, but not round a call.
        let is_left_alone = |[_, after]: [&Locations; 2]| {
            after.contains(&location) && (!location.is_register() || self.inst.callee().is_some())
        };
        let mut after = self.after.locations();
        location != Location::Scratch
            && self.needed.is_none_or(is_left_alone)
            && self.inst.writes().all(|var| var.at != Some(location))
            && after.any(|(at, contents)| at == location && contents.contains(&value))
    }
}
