//! Natural loops: a header, and the blocks that can reach it again without leaving what it
//! dominates.

use crate::compiler::ir::{Block, Cfg, EdgeId, Function, Inst, Operand, Regions, Value};
use cranelift_entity::SecondaryMap;

/// Each loop lists all its blocks, which for a nest of n takes n² steps. So only the innermost this
/// many count as loops.
const DEEPEST_NEST: u32 = 12;

pub struct Loop {
    pub header: Block,
    /// In order, so the header is first.
    pub blocks: Vec<Block>,
    /// The edges into the header from outside the loop, and those from inside.
    pub entries: Vec<EdgeId>,
    pub back_edges: Vec<EdgeId>,
    pub is_innermost: bool,
}

impl Loop {
    /// The way in, for a loop that has only one. It comes from the *preheader*.
    pub fn entry(&self) -> EdgeId {
        self.entries[0]
    }

    /// The way round, for a loop that has only one. It comes from the *latch*.
    pub fn back_edge(&self) -> EdgeId {
        self.back_edges[0]
    }

    pub fn contains(&self, block: Block) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }

    /// Whether an operand gets its value inside the loop. If not, it is *invariant*.
    pub fn defines(&self, operand: Operand, defining_blocks: &SecondaryMap<Value, Block>) -> bool {
        operand
            .value()
            .is_some_and(|value| self.contains(defining_blocks[value]))
    }

    pub fn insts<'a>(&self, function: &'a Function) -> impl Iterator<Item = &'a Inst> {
        self.blocks.iter().flat_map(|&block| &function[block].insts)
    }

    pub fn calls_out(&self, function: &Function) -> bool {
        self.insts(function).any(Inst::calls_out)
    }

    pub fn written_regions(&self, function: &Function) -> Regions {
        let mut written = Regions::NONE;
        for inst in self.insts(function) {
            written |= inst.effects.writes;
        }
        written
    }

    /// Its instructions and terminators.
    pub fn size(&self, function: &Function) -> usize {
        self.insts(function).count() + self.blocks.len()
    }
}

pub struct Loops {
    /// Inner loops come before the loops around them.
    pub all: Vec<Loop>,
    /// How many loops each block is in.
    pub depth: SecondaryMap<Block, u32>,
    is_header: SecondaryMap<Block, bool>,
}

impl Loops {
    pub fn new(function: &Function, cfg: &Cfg) -> Self {
        let mut loops = Self {
            all: Vec::new(),
            depth: SecondaryMap::new(),
            is_header: SecondaryMap::new(),
        };
        loops.depth.resize(function.blocks.len());
        let mut search = BodySearch::default();
        // An inner loop's header comes after the outer one's, so going backwards finds it first.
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
            for &block in &blocks {
                loops.depth[block] += 1;
            }
            loops.is_header[header] = true;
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

    /// Whether an edge leaves a loop. It may lead straight into the next one, at the same depth.
    pub fn is_exit(&self, from: Block, to: Block) -> bool {
        let enters_a_loop = self.is_header[to] && from < to;
        self.depth[to] - u32::from(enters_a_loop) < self.depth[from]
    }
}

#[derive(Default)]
struct BodySearch {
    /// The header of the last loop whose search reached each block.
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
            if block == header || self.last_seen_by[block] == Some(header) {
                continue;
            }
            self.last_seen_by[block] = Some(header);
            self.times_seen[block] += 1;
            if self.times_seen[block] > DEEPEST_NEST {
                return None;
            }
            blocks.push(block);
            work.extend(cfg.edges_into(block).map(|edge| edge.from));
        }
        blocks.sort();
        Some(blocks)
    }
}
