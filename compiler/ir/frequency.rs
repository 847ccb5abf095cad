//! Estimates how often each block runs for one call (Wu and Larus, "Static branch frequency and
//! program profile analysis"). Guesses give each edge a probability; then each loop, from the
//! innermost out, multiplies its header by how many passes those probabilities imply.

use super::{Bias, BinOp, Block, Cfg, Definitions, Function, Loops, TerminatorKind};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

/// Above what the guesses give for a loop with an ordinary exit, so that as much flows out of it as
/// went in.
const MOST_PASSES: f32 = 64.0;
/// Keeps deep nests finite.
const HOTTEST: f32 = 1e12;

pub struct Frequencies {
    pub of_block: SecondaryMap<Block, f32>,
    /// For each block, the probability of each of its edges.
    pub of_edges: SecondaryMap<Block, SmallVec<[f32; 2]>>,
}

impl Frequencies {
    pub fn new(function: &Function, cfg: &Cfg, loops: &Loops) -> Self {
        let definitions = Definitions::of(function);
        let mut result = Self {
            of_block: SecondaryMap::new(),
            of_edges: SecondaryMap::new(),
        };
        for block in function.blocks.keys() {
            let weights: SmallVec<[f32; 2]> = (0..function[block].terminator.edges.len())
                .map(|index| weight(function, loops, &definitions, block, index))
                .collect();
            let total: f32 = weights.iter().sum();
            result.of_edges[block] = weights.iter().map(|weight| weight / total).collect();
        }
        let mut passes = SecondaryMap::with_default(1.0);
        for each in &loops.all {
            result.spread(cfg, &each.blocks, &passes);
            let repeats: f32 = each
                .back_edges
                .iter()
                .map(|edge| result.of_block[edge.from] * result.of_edges[edge.from][edge.index])
                .sum();
            passes[each.header] = 1.0 / (1.0 - repeats).max(1.0 / MOST_PASSES);
        }
        result.spread(cfg, &function.blocks.keys().collect::<Vec<_>>(), &passes);
        result
    }

    /// Gives the first block the frequency 1, and follows the forward edges from it.
    fn spread(&mut self, cfg: &Cfg, blocks: &[Block], passes: &SecondaryMap<Block, f32>) {
        self.of_block[blocks[0]] = 1.0;
        for &block in &blocks[1..] {
            let forward = cfg.edges_into(block).filter(|edge| edge.from < block);
            let arriving: f32 = forward
                .map(|edge| self.of_block[edge.from] * self.of_edges[edge.from][edge.index])
                .sum();
            self.of_block[block] = (arriving * passes[block]).clamp(1.0 / HOTTEST, HOTTEST);
        }
    }
}

/// A loop is usually entered, leaving it is rare, halting is rarer, and two words are seldom equal.
fn weight(
    function: &Function,
    loops: &Loops,
    definitions: &Definitions,
    block: Block,
    index: usize,
) -> f32 {
    let terminator = &function[block].terminator;
    let to = terminator.edges[index].to;
    let leaves_loop = if loops.depth[to] < loops.depth[block] {
        0.06
    } else {
        1.0
    };
    let is_deeper = |next: Block| loops.depth[next] > loops.depth[block];
    let is_preheader = function[to].terminator.kind == TerminatorKind::Jump
        && is_deeper(function[to].terminator.edges[0].to);
    let enters_loop = if is_deeper(to) || is_preheader {
        4.0
    } else {
        1.0
    };
    let halts = if function[to].terminator.kind == TerminatorKind::Halt {
        0.05
    } else {
        1.0
    };
    let guess = match (&terminator.kind, index) {
        (TerminatorKind::Branch(Bias::Likely), 1) | (TerminatorKind::Branch(Bias::Unlikely), 0) => {
            0.1
        }
        (TerminatorKind::Branch(Bias::Unknown), _) => {
            match (definitions.binary(terminator.args[0]), index) {
                (Some((BinOp::Eq, ..)), 0) | (Some((BinOp::Ne, ..)) | None, 1) => 0.5,
                _ => 1.0,
            }
        }
        _ => 1.0,
    };
    leaves_loop * enters_loop * halts * guess
}
