//! The control-flow graph, through petgraph, and its dominator tree.
//!
//! Block `a` dominates `b` if every path from the entry to `b` goes through `a`.

use super::dominators::immediate_dominators;
use super::{Block, Edge, Function};
use cranelift_entity::SecondaryMap;
use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use std::cell::OnceCell;

/// Just before a block's instruction number `index`. The terminator comes after the last.
#[derive(Clone, Copy)]
pub struct Point {
    pub block: Block,
    pub index: usize,
}

impl Point {
    /// Just before the block's terminator.
    pub fn end_of(block: Block, function: &Function) -> Self {
        let index = function[block].insts.len();
        Self { block, index }
    }
}

/// One of the edges that leave a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EdgeId {
    pub from: Block,
    pub index: usize,
}

impl EdgeId {
    /// For an edge of a branch, the branch's other edge.
    pub fn other(self) -> Self {
        Self {
            index: 1 - self.index,
            ..self
        }
    }
}

impl std::ops::Index<EdgeId> for Function {
    type Output = Edge;
    fn index(&self, id: EdgeId) -> &Edge {
        &self[id.from].terminator.edges[id.index]
    }
}

impl std::ops::IndexMut<EdgeId> for Function {
    fn index_mut(&mut self, id: EdgeId) -> &mut Edge {
        &mut self[id.from].terminator.edges[id.index]
    }
}

/// A snapshot: it does not follow later changes to the function.
pub struct Cfg {
    /// An edge's weight is its index among its block's edges.
    graph: DiGraph<(), u32>,
    tree: OnceCell<SecondaryMap<Block, TreeNode>>,
}

/// A block's descendants are numbered from `first` to just before `first + size`.
#[derive(Clone, Copy, Default)]
struct TreeNode {
    parent: Option<Block>,
    first: u32,
    size: u32,
}

fn node(block: Block) -> NodeIndex {
    block.as_u32().into()
}

fn block(node: NodeIndex) -> Block {
    Block::from_u32(node.index() as u32)
}

impl Cfg {
    pub fn new(function: &Function) -> Self {
        let mut graph = DiGraph::with_capacity(function.blocks.len(), 2 * function.blocks.len());
        for _ in function.blocks.keys() {
            graph.add_node(());
        }
        // petgraph lists the newest edge first, so this lists predecessors in order.
        for (from, data) in function.blocks.iter().rev() {
            for (index, edge) in data.terminator.edges.iter().enumerate().rev() {
                graph.add_edge(node(from), node(edge.to), index as u32);
            }
        }
        Self {
            graph,
            tree: OnceCell::new(),
        }
    }

    pub fn edges_into(&self, to: Block) -> impl Iterator<Item = EdgeId> {
        self.graph
            .edges_directed(node(to), Incoming)
            .map(|edge| EdgeId {
                from: block(edge.source()),
                index: *edge.weight() as usize,
            })
    }

    pub fn only_edge_into(&self, to: Block) -> Option<EdgeId> {
        let mut edges = self.edges_into(to);
        edges.next().filter(|_| edges.next().is_none())
    }

    /// Whether an edge leads back to the block, as one does to a loop's header.
    pub fn starts_cycle(&self, block: Block) -> bool {
        self.edges_into(block).any(|edge| edge.from >= block)
    }

    /// The one edge into a block, not counting those that come back round a loop.
    pub fn only_way_into(&self, to: Block) -> Option<EdgeId> {
        let mut edges = self
            .edges_into(to)
            .filter(|edge| edge.from < to || !self.dominates(to, edge.from));
        edges.next().filter(|_| edges.next().is_none())
    }

    /// Needs the blocks in reverse postorder, where a parent comes before its children.
    fn tree(&self) -> &SecondaryMap<Block, TreeNode> {
        self.tree.get_or_init(|| {
            let found = immediate_dominators(&self.graph);
            let mut tree: SecondaryMap<Block, TreeNode> =
                SecondaryMap::with_capacity(self.graph.node_count());
            for child in self.graph.node_indices().rev() {
                let parent = found[child.index()].map(block);
                let size = tree[block(child)].size + 1;
                tree[block(child)] = TreeNode {
                    parent,
                    first: 0,
                    size,
                };
                if let Some(parent) = parent {
                    tree[parent].size += size;
                }
            }
            let mut next_free: SecondaryMap<Block, u32> = SecondaryMap::with_default(1);
            for child in self.graph.node_indices().map(block) {
                let Some(parent) = tree[child].parent else {
                    continue;
                };
                tree[child].first = next_free[parent];
                next_free[parent] += tree[child].size;
                next_free[child] = tree[child].first + 1;
            }
            tree
        })
    }

    pub fn immediate_dominator(&self, of: Block) -> Option<Block> {
        self.tree()[of].parent
    }

    pub fn dominates(&self, a: Block, b: Block) -> bool {
        let (a, b) = (self.tree()[a], self.tree()[b]);
        (a.first..a.first + a.size).contains(&b.first)
    }
}
