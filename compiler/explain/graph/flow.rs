//! The dominators and the natural loops of a snapshot's control-flow graph.
//!
//! The optimiser's own analyses read IR, and these have to serve machine IR too. The graphs are
//! small, so the plain methods do: petgraph's iterative dominators (Cooper, Harvey and Kennedy),
//! and a search backwards from each back edge.

use crate::compiler::backend::snapshots::Exits;
use crate::compiler::ir::Block;
use petgraph::Direction::Incoming;
use petgraph::algo::dominators::{self, Dominators};
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::{BTreeMap, BTreeSet};

/// Each list has an entry for each block, and a block is known by its place in them.
pub struct Flow<'a> {
    pub blocks: &'a [Exits],
    pub successors: Vec<Vec<usize>>,
    pub immediate_dominators: Vec<Option<usize>>,
    pub loop_depths: Vec<u32>,
    pub is_header: Vec<bool>,
}

impl<'a> Flow<'a> {
    /// There must be at least one block.
    pub fn new(blocks: &'a [Exits]) -> Self {
        let mut graph = DiGraph::new();
        let mut nodes: BTreeMap<Block, NodeIndex> = BTreeMap::new();
        for exits in blocks {
            nodes.insert(exits.from, graph.add_node(()));
        }
        let mut successors = Vec::new();
        for exits in blocks {
            for to in &exits.to {
                graph.add_edge(nodes[&exits.from], nodes[to], ());
            }
            successors.push(exits.to.iter().map(|to| nodes[to].index()).collect());
        }
        let dominators = dominators::simple_fast(&graph, NodeIndex::new(0));
        let (mut immediate_dominators, mut is_header) = (Vec::new(), Vec::new());
        let mut loop_depths = vec![0; blocks.len()];
        for node in graph.node_indices() {
            immediate_dominators.push(dominators.immediate_dominator(node).map(NodeIndex::index));
            let body = natural_loop(node, &graph, &dominators);
            is_header.push(!body.is_empty());
            for member in body {
                loop_depths[member.index()] += 1;
            }
        }
        Self {
            blocks,
            successors,
            immediate_dominators,
            loop_depths,
            is_header,
        }
    }
}

/// The blocks of the loop that `header` heads. There are none if it heads no loop.
fn natural_loop(
    header: NodeIndex,
    graph: &DiGraph<(), ()>,
    dominators: &Dominators<NodeIndex>,
) -> BTreeSet<NodeIndex> {
    let is_latch = |&block: &NodeIndex| {
        block >= header
            && dominators
                .dominators(block)
                .is_some_and(|mut all| all.any(|it| it == header))
    };
    let mut work: Vec<_> = graph
        .neighbors_directed(header, Incoming)
        .filter(is_latch)
        .collect();
    let mut body = BTreeSet::new();
    if !work.is_empty() {
        body.insert(header);
    }
    while let Some(block) = work.pop() {
        if body.insert(block) {
            work.extend(graph.neighbors_directed(block, Incoming));
        }
    }
    body
}
