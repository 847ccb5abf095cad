//! Decides which webs become pointers, and from which base.
//!
//! Anything that is added to a web could be its base. Each addition of that base would go, and most
//! other uses would need an instruction more. The estimated frequencies of both give the gain.

use super::webs::{Use, Web, Webs};
use crate::compiler::analysis::{Frequencies, Loops};
use crate::compiler::ir::{BinOp, Block, Cfg, Function, Operand, Value};
use crate::compiler::source::Remarks;
use cranelift_entity::SecondaryMap;
use std::collections::{BTreeMap, BTreeSet};

/// How many bases are weighed for one web. Each is weighed against all the web's uses.
const MOST_BASES: usize = 4;

// Costs are in instructions.

/// Adjusting an operand that does not change in the loop, which `hoist` will move out.
const HOISTED_COST: f32 = 0.15;
/// Getting the index back takes a subtraction, whose result has no known range, and that makes what
/// is done with it dearer too.
const INDEX_COST: f32 = 2.0;
/// A terminator only tests the index against zero or returns it, so it pays this share of that.
const TERMINATOR_SHARE: f32 = 0.6;

pub type Bases = BTreeMap<Web, Operand>;

#[derive(Clone, Copy)]
enum Event {
    Used(Use),
    /// This operand comes into the web, on an edge.
    Entered(Operand),
}

struct Occurrence {
    event: Event,
    block: Block,
    frequency: f32,
}

struct Candidate {
    web: Web,
    base: Operand,
    /// The instructions saved in one call.
    gain: f32,
}

pub fn run(
    function: &Function,
    webs: &Webs,
    cfg: &Cfg,
    loops: &Loops,
    remarks: &mut Remarks,
) -> Bases {
    let survey = Survey {
        function,
        webs,
        cfg,
        loops,
        defining_blocks: function.defining_blocks(),
    };
    let mut candidates = survey.candidates();
    candidates.sort_by(|a, b| b.gain.total_cmp(&a.gain));

    let mut bases = Bases::new();
    let mut serving_as_bases = BTreeSet::new();
    for Candidate { web, base, gain } in candidates {
        // A web that another uses as its base must keep its meaning.
        let base_web = webs.of(base);
        let clashes = serving_as_bases.contains(&web)
            || base_web.is_some_and(|other| bases.contains_key(&other));
        if gain > 0.0 && !bases.contains_key(&web) && !clashes {
            bases.insert(web, base);
            serving_as_bases.extend(base_web);
            let origin = function[survey.defining_blocks[web.0]].terminator.origin;
            remarks.add(origin, || {
                "loop rewritten: an index became a pointer".into()
            });
        }
    }
    bases
}

struct Survey<'a> {
    function: &'a Function,
    webs: &'a Webs,
    cfg: &'a Cfg,
    loops: &'a Loops,
    defining_blocks: SecondaryMap<Value, Block>,
}

impl Survey<'_> {
    fn candidates(&self) -> Vec<Candidate> {
        let mut blocks_of_webs: BTreeMap<Web, Vec<Block>> = BTreeMap::new();
        for (value, web) in self.webs.members() {
            blocks_of_webs
                .entry(web)
                .or_default()
                .push(self.defining_blocks[value]);
        }
        let mut candidates = Vec::new();
        for (web, occurrences) in self.occurrences() {
            let bases = occurrences
                .iter()
                .filter_map(|occurrence| match occurrence.event {
                    Event::Used(Use::Sum(base)) if self.is_ready(base, &blocks_of_webs[&web]) => {
                        Some(base)
                    }
                    _ => None,
                });
            for base in bases.take(MOST_BASES) {
                let gain = occurrences
                    .iter()
                    .map(|it| it.frequency * self.saving(it, base))
                    .sum();
                candidates.push(Candidate { web, base, gain });
            }
        }
        candidates
    }

    /// A base must have been computed before any member of the web is.
    fn is_ready(&self, base: Operand, blocks_of_web: &[Block]) -> bool {
        let Operand::Value(base) = base else {
            return base.is_address();
        };
        let defined_in = self.defining_blocks[base];
        blocks_of_web
            .iter()
            .all(|&block| block != defined_in && self.cfg.dominates(defined_in, block))
    }

    fn occurrences(&self) -> BTreeMap<Web, Vec<Occurrence>> {
        let frequencies = Frequencies::new(self.function, self.cfg, self.loops);
        let mut found: BTreeMap<Web, Vec<Occurrence>> = BTreeMap::new();
        for (block, data) in &self.function.blocks {
            let mut note = |member: Operand, event: Event, share: f32| {
                if let Some(web) = self.webs.of(member) {
                    let frequency = share * frequencies.of_block[block];
                    found.entry(web).or_default().push(Occurrence {
                        event,
                        block,
                        frequency,
                    });
                }
            };
            for inst in &data.insts {
                for (position, &arg) in inst.args.iter().enumerate() {
                    note(arg, Event::Used(self.webs.classify(inst, position)), 1.0);
                }
            }
            for &arg in &data.terminator.args {
                note(arg, Event::Used(Use::Index), TERMINATOR_SHARE);
            }
            for (edge, &probability) in data
                .terminator
                .edges
                .iter()
                .zip(&frequencies.probabilities[block])
            {
                for (&param, &arg) in self.function[edge.to].params.iter().zip(&edge.args) {
                    if self.webs.of(param.into()) != self.webs.of(arg) {
                        note(param.into(), Event::Entered(arg), probability);
                        note(arg, Event::Used(Use::Index), probability);
                    }
                }
            }
        }
        found
    }

    /// The instructions that are saved each time that this occurrence runs.
    fn saving(&self, occurrence: &Occurrence, base: Operand) -> f32 {
        match occurrence.event {
            Event::Used(Use::Step) => 0.0,
            Event::Used(Use::Sum(other)) if other == base => 1.0,
            Event::Used(Use::Sum(other)) => {
                -self.adjustment_cost(BinOp::Sub, other, base, occurrence.block)
            }
            Event::Used(Use::Equality(other)) => {
                -self.adjustment_cost(BinOp::Add, other, base, occurrence.block)
            }
            Event::Used(Use::Index) => -INDEX_COST,
            Event::Entered(index) if Operand::fold(BinOp::Add, index, base).is_some() => 0.0,
            Event::Entered(_) => -1.0,
        }
    }

    /// What `other op base` costs in `block`.
    fn adjustment_cost(&self, op: BinOp, other: Operand, base: Operand, block: Block) -> f32 {
        let depth = &self.loops.depth;
        let is_invariant = other
            .value()
            .is_none_or(|other| depth[self.defining_blocks[other]] < depth[block]);
        if Operand::fold(op, other, base).is_some() {
            0.0
        } else if is_invariant {
            HOISTED_COST
        } else {
            1.0
        }
    }
}
