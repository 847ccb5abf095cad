//! Estimates how often each block runs for one call (Wu and Larus, "Static branch frequency and
//! program profile analysis").
//!
//! Guesses give each edge a weight, and its share of its block's weights is its probability. Then
//! each loop, from the innermost out, multiplies its header by the iterations that those imply.

use super::{Comparison, Definitions, Loops};
use crate::compiler::ir::{Bias, BinOp, Block, Cfg, EdgeId, Function, Terminator, TerminatorKind};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

// An edge's weight is 1, times each of these that applies to it.

/// A loop goes round about 17 times.
const LEAVES_LOOP: f32 = 0.06;
/// The test that guards a loop lets four in five through.
const ENTERS_LOOP: f32 = 4.0;
/// A halt happens once in a run at most.
const HALTS: f32 = 0.05;
/// Whoever made the branch marked the edge as rare.
const MARKED_UNLIKELY: f32 = 0.1;
/// Two words are more often different than equal.
const FINDS_EQUALITY: f32 = 0.5;

/// Above what the guesses give for a loop with an ordinary exit, so that as much flows out of it as
/// went in.
const MOST_ITERATIONS: f32 = 64.0;
/// Keeps deep nests finite, and rare blocks above zero.
const HOTTEST: f32 = 1e12;

pub struct Frequencies {
    pub of_block: SecondaryMap<Block, f32>,
    /// For each block, the probability of each of its edges.
    pub probabilities: SecondaryMap<Block, SmallVec<[f32; 2]>>,
}

impl Frequencies {
    /// For a caller that has no use for the graph and the loops itself.
    pub fn of(function: &Function) -> Self {
        let cfg = Cfg::new(function);
        Self::new(function, &cfg, &Loops::new(function, &cfg))
    }

    pub fn new(function: &Function, cfg: &Cfg, loops: &Loops) -> Self {
        let definitions = Definitions::of(function);
        let mut result = Self {
            of_block: SecondaryMap::with_capacity(function.blocks.len()),
            probabilities: SecondaryMap::with_capacity(function.blocks.len()),
        };
        for (from, data) in &function.blocks {
            let mut weights: SmallVec<[f32; 2]> = SmallVec::new();
            for index in 0..data.terminator.edges.len() {
                let by_target = weight_by_target(function, loops, EdgeId { from, index });
                weights.push(by_target * weight_by_test(&data.terminator, index, &definitions));
            }
            let total: f32 = weights.iter().sum();
            result.probabilities[from] = weights.iter().map(|weight| weight / total).collect();
        }

        // A loop that comes back to its header with the probability p runs 1 / (1 - p) times.
        let mut iterations = SecondaryMap::with_default(1.0);
        for this_loop in &loops.all {
            result.spread(cfg, &this_loop.blocks, &iterations);
            let comes_back: f32 = this_loop
                .back_edges
                .iter()
                .map(|&edge| result.of_edge(edge))
                .sum();
            iterations[this_loop.header] = 1.0 / (1.0 - comes_back).max(1.0 / MOST_ITERATIONS);
        }
        let all_blocks: Vec<Block> = function.blocks.keys().collect();
        result.spread(cfg, &all_blocks, &iterations);
        result
    }

    pub fn of_edge(&self, edge: EdgeId) -> f32 {
        self.of_block[edge.from] * self.probabilities[edge.from][edge.index]
    }

    /// Gives the first block the frequency 1, and follows the forward edges from it.
    fn spread(&mut self, cfg: &Cfg, blocks: &[Block], iterations: &SecondaryMap<Block, f32>) {
        self.of_block[blocks[0]] = 1.0;
        for &block in &blocks[1..] {
            let forward = cfg.edges_into(block).filter(|edge| edge.from < block);
            let arriving: f32 = forward.map(|edge| self.of_edge(edge)).sum();
            self.of_block[block] = (arriving * iterations[block]).clamp(1.0 / HOTTEST, HOTTEST);
        }
    }
}

/// The guesses that go by where the edge leads.
fn weight_by_target(function: &Function, loops: &Loops, edge: EdgeId) -> f32 {
    let depth = loops.depth[edge.from];
    let target = function[edge].to;
    let onward = function[target].terminator.as_jump();
    let is_preheader = onward.is_some_and(|onward| loops.depth[onward.to] > depth);
    let mut weight = 1.0;
    if loops.is_exit(edge.from, target) {
        weight *= LEAVES_LOOP;
    } else if loops.depth[target] > depth || is_preheader {
        weight *= ENTERS_LOOP;
    }
    if function[target].terminator.kind == TerminatorKind::Halt {
        weight *= HALTS;
    }
    weight
}

/// The guesses that go by what a branch tests.
fn weight_by_test(terminator: &Terminator, index: usize, definitions: &Definitions) -> f32 {
    let TerminatorKind::Branch(bias) = terminator.kind else {
        return 1.0;
    };
    match bias {
        Bias::Likely if index == Terminator::FALSE_EDGE => MARKED_UNLIKELY,
        Bias::Unlikely if index == Terminator::TRUE_EDGE => MARKED_UNLIKELY,
        Bias::Unknown => {
            let condition = Comparison::on_edge(terminator, index, definitions);
            let finds_equality = condition.is_some_and(|condition| condition.op == BinOp::Eq);
            // The result of arithmetic, such as `x & 1`, is as likely to be zero as not.
            let tested = definitions.binary(terminator.args[0]);
            let tests_arithmetic = tested.is_some_and(|tested| !tested.op.is_comparison());
            if finds_equality && !tests_arithmetic {
                FINDS_EQUALITY
            } else {
                1.0
            }
        }
        _ => 1.0,
    }
}
