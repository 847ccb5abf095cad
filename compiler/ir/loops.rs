//! Natural loops: a header, and the blocks that can reach it again without leaving what it
//! dominates.

use super::{Block, Cfg, EdgeId, Function, Operand, Terminator};
use cranelift_entity::SecondaryMap;

/// Each loop lists all its blocks, which for a nest of n takes n² steps. So only the innermost this
/// many count as loops.
const DEEPEST_NEST: u32 = 12;

pub struct Loop {
    pub header: Block,
    /// In order, so the header is first.
    pub blocks: Vec<Block>,
    pub entries: Vec<EdgeId>,
    pub back_edges: Vec<EdgeId>,
    pub is_innermost: bool,
}

impl Loop {
    pub fn contains(&self, block: Block) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    pub fn size(&self, function: &Function) -> usize {
        self.blocks
            .iter()
            .map(|&block| function[block].insts.len() + 1)
            .sum()
    }
}

pub struct Loops {
    /// Inner loops come before the loops around them.
    pub all: Vec<Loop>,
    /// How many loops each block is in.
    pub depth: SecondaryMap<Block, u32>,
}

impl Loops {
    pub fn new(function: &Function, cfg: &Cfg) -> Self {
        let mut loops = Self {
            all: Vec::new(),
            depth: SecondaryMap::new(),
        };
        let mut search = BodySearch::default();
        for header in function.blocks.keys().rev() {
            let is_back_edge =
                |edge: &EdgeId| edge.from >= header && cfg.dominates(header, edge.from);
            if !cfg.edges_into(header).any(|edge| is_back_edge(&edge)) {
                continue;
            }
            let (back_edges, entries): (Vec<_>, Vec<_>) =
                cfg.edges_into(header).partition(is_back_edge);
            let Some(blocks) = search.body(cfg, header, &back_edges) else {
                continue;
            };
            let is_innermost = blocks.iter().all(|&block| loops.depth[block] == 0);
            blocks.iter().for_each(|&block| loops.depth[block] += 1);
            loops.all.push(Loop {
                header,
                blocks,
                entries,
                back_edges,
                is_innermost,
            });
        }
        loops
    }

    /// Gives each loop a preheader, a block that only jumps to the header and is the one way in,
    /// and a single back edge. Returns the analyses of the result.
    pub fn normalise(function: &mut Function) -> (Cfg, Loops) {
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        let count = function.blocks.len();
        for each in &loops.all {
            if each.entries.len() > 1 || function[each.entries[0].from].terminator.edges.len() > 1 {
                funnel(function, each.header, &each.entries);
            }
            if each.back_edges.len() > 1 {
                funnel(function, each.header, &each.back_edges);
            }
        }
        if function.blocks.len() == count {
            return (cfg, loops);
        }
        function.sort_blocks();
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        (cfg, loops)
    }
}

#[derive(Default)]
struct BodySearch {
    last_seen_by: SecondaryMap<Block, Option<Block>>,
    times_seen: SecondaryMap<Block, u32>,
}

impl BodySearch {
    /// Walks backwards from the back edges to the header. `None` if the loop has too deep a nest
    /// inside it.
    fn body(&mut self, cfg: &Cfg, header: Block, back_edges: &[EdgeId]) -> Option<Vec<Block>> {
        let mut blocks = vec![header];
        let mut work: Vec<Block> = back_edges.iter().map(|edge| edge.from).collect();
        while let Some(block) = work.pop() {
            if block != header && self.last_seen_by[block].replace(header) != Some(header) {
                self.times_seen[block] += 1;
                if self.times_seen[block] > DEEPEST_NEST {
                    return None;
                }
                blocks.push(block);
                work.extend(cfg.edges_into(block).map(|edge| edge.from));
            }
        }
        blocks.sort();
        Some(blocks)
    }
}

/// Leads `edges` to `header` through one new block. An argument that they all agree on needs no
/// parameter.
fn funnel(function: &mut Function, header: Block, edges: &[EdgeId]) {
    let middle = function.new_block();
    let mut onward = function[edges[0]].clone();
    let differs: Vec<bool> = (0..onward.args.len())
        .map(|index| {
            edges
                .iter()
                .any(|&edge| function[edge].args[index] != onward.args[index])
        })
        .collect();
    for (index, arg) in onward
        .args
        .iter_mut()
        .enumerate()
        .filter(|&(index, _)| differs[index])
    {
        let param = function.new_value_like(function[header].params[index]);
        function[middle].params.push(param);
        *arg = Operand::Value(param);
    }
    for &edge in edges {
        let mut differs = differs.iter();
        function[edge]
            .args
            .retain(|_| differs.next() == Some(&true));
        function[edge].to = middle;
    }
    function[middle].terminator =
        Terminator::jump(onward, function[edges[0].from].terminator.origin);
}
