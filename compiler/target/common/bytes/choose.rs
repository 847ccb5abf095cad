//! Decides which webs are worth turning into byte addresses, by counting instructions.
//!
//! A web may take in a *bias* too: the array that all its accesses add it to.

use super::terms::Terms;
use super::webs::{Member, Test, Webs};
use crate::compiler::ir::{Block, EdgeId, Function, Inst, Operand, Point, Value};
use std::collections::{BTreeMap, BTreeSet};

// In instructions, roughly, on any of the three machines.

/// An access no longer doubles its pointer.
const DOUBLING: f32 = 1.0;
/// Nor does it copy it, and add the bias.
const ADDING_BIAS: f32 = 2.0;
/// Getting the old value back takes a copy, a halving and perhaps a subtraction.
const RECOVERING: f32 = 3.0;
/// On the way in, the first value and the loop's limit have to be converted.
const ENTERING: f32 = 5.0;

/// The bias of each chosen web, by its leader.
pub type Biases = BTreeMap<Value, Terms>;

#[derive(Default)]
struct Tally {
    /// How often each of these happens.
    accesses: f32,
    small_tests: f32,
    /// The instructions that it costs, whatever the bias.
    loss: f32,
    /// The terms that every access so far adds.
    common_terms: Option<Vec<Operand>>,
    /// The blocks that pass its parameters anything, and those that have them.
    blocks: BTreeSet<Block>,
    /// The latest place where each parameter is recovered. That serves all that it dominates.
    recovered: BTreeMap<Value, Block>,
}

struct Survey<'a> {
    webs: &'a Webs<'a>,
    tallies: BTreeMap<Value, Tally>,
}

pub fn run(function: &Function, webs: &Webs) -> Biases {
    let tallies = BTreeMap::new();
    let mut survey = Survey { webs, tallies };
    for (block, data) in &function.blocks {
        for (index, inst) in data.insts.iter().enumerate() {
            survey.inst(inst, Point { block, index });
        }
        survey.terminator(function, block);
    }

    let mut biases = Biases::new();
    for (leader, tally) in survey.tallies {
        let is_known_throughout = |term: &Operand| {
            let Some(value) = term.value() else {
                return true;
            };
            let definition = webs.defining_blocks[value];
            let is_own = webs
                .member(*term)
                .is_some_and(|it| webs.leader(it.param) == leader);
            !is_own
                && tally
                    .blocks
                    .iter()
                    .all(|&block| webs.cfg.dominates(definition, block))
        };
        let common_terms = tally.common_terms.iter().flatten().copied();
        let mut bias = common_terms.clone().find(is_known_throughout);
        // A test of small words has to take the bias off again.
        let gain_of_bias = ADDING_BIAS * (tally.accesses - tally.small_tests);
        bias.take_if(|_| gain_of_bias <= 0.0);
        let gain = DOUBLING * tally.accesses + bias.map_or(0.0, |_| gain_of_bias);
        if gain > tally.loss {
            biases.insert(leader, bias.map(Terms::from).unwrap_or_default());
        }
    }
    biases
}

impl Survey<'_> {
    fn tally(&mut self, param: Value) -> &mut Tally {
        self.tallies.entry(self.webs.leader(param)).or_default()
    }

    fn inst(&mut self, inst: &Inst, point: Point) {
        let webs = self.webs;
        let frequency = webs.frequencies.of_block[point.block];
        let made = inst
            .results
            .first()
            .and_then(|&result| webs.member(result.into()));
        let test = webs.test(inst, point);
        for (position, &arg) in inst.args.iter().enumerate() {
            let Some(member) = webs.member(arg) else {
                continue;
            };
            let tally = self.tally(member.param);
            match &test {
                _ if made.is_some_and(|made| made.param == member.param) => {}
                _ if position == 0 && inst.address().is_some() => {
                    tally.accesses += frequency;
                    let common = tally
                        .common_terms
                        .get_or_insert_with(|| member.rest.added.clone());
                    common.retain(|term| member.rest.added.contains(term));
                }
                Some(Test::OfSmallWords) => tally.small_tests += frequency,
                Some(Test::Anchored { other, .. }) if *other != arg => {}
                _ => self.recover(member, point, frequency),
            }
        }
    }

    fn terminator(&mut self, function: &Function, block: Block) {
        let webs = self.webs;
        let data = &function[block];
        let point = Point::end_of(block, function);
        for member in data
            .terminator
            .args
            .iter()
            .filter_map(|&arg| webs.member(arg))
        {
            self.recover(member, point, webs.frequencies.of_block[block]);
        }
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            let frequency = webs.frequencies.of_edge(EdgeId { from: block, index });
            for (&param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                self.tally(param).blocks.extend([block, edge.to]);
                if webs.linked(arg, edge.to).is_some() {
                    continue;
                }
                self.tally(param).loss += ENTERING * frequency;
                if let Some(member) = webs.member(arg) {
                    self.recover(member, point, frequency);
                }
            }
        }
    }

    fn recover(&mut self, member: &Member, point: Point, frequency: f32) {
        let webs = self.webs;
        // One that is in an inner loop will be moved out of it.
        let frequency =
            frequency.min(webs.frequencies.of_block[webs.defining_blocks[member.param]]);
        let tally = self.tally(member.param);
        let earlier = tally.recovered.get(&member.param);
        let is_known = earlier.is_some_and(|&block| webs.cfg.dominates(block, point.block));
        if webs.anchor(member.param, point).is_none() {
            tally.loss = f32::INFINITY;
        } else if !is_known {
            tally.recovered.insert(member.param, point.block);
            tally.loss += RECOVERING * frequency;
        }
    }
}
