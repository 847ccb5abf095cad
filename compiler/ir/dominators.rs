//! Finds each block's immediate dominator in nearly linear time, whatever the graph (Lengauer and
//! Tarjan).
//!
//! Blocks are numbered by a depth-first search. A block's *semidominator* is the lowest-numbered
//! block from which a path reaches it through higher-numbered blocks alone. That is its immediate
//! dominator too, unless a block between the two in the search tree has a still lower
//! semidominator. Then it has the same immediate dominator as that block.

use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};

/// A block's place in the order of the search.
type Number = usize;

/// Gives the immediate dominator of each node. The first node is the entry, and has none; nor has
/// one that is not reached.
pub fn immediate_dominators<E>(graph: &DiGraph<(), E>) -> Vec<Option<NodeIndex>> {
    let Search {
        nodes,
        numbers,
        parents,
    } = Search::of(graph);
    let count = nodes.len();
    let mut forest = Forest {
        ancestors: vec![None; count],
        lowest: (0..count).collect(),
        semi: (0..count).collect(),
    };
    // For each block, the blocks that it is the semidominator of and that have yet to be settled.
    let mut waiting: Vec<Vec<Number>> = vec![Vec::new(); count];
    let mut same_as: Vec<Number> = (0..count).collect();
    for block in (1..count).rev() {
        for predecessor in graph
            .neighbors_directed(nodes[block], Incoming)
            .filter_map(|node| numbers[node.index()])
        {
            let lowest = forest.lowest_on_path(predecessor);
            forest.semi[block] = forest.semi[block].min(forest.semi[lowest]);
        }
        waiting[forest.semi[block]].push(block);
        forest.ancestors[block] = Some(parents[block]);
        // Every block between the parent and those that wait on it now has its semidominator.
        for below in std::mem::take(&mut waiting[parents[block]]) {
            let lowest = forest.lowest_on_path(below);
            if forest.semi[lowest] < forest.semi[below] {
                same_as[below] = lowest;
            }
        }
    }
    let mut dominators = vec![None; graph.node_count()];
    for block in 1..count {
        dominators[nodes[block].index()] = match same_as[block] {
            other if other != block => dominators[nodes[other].index()],
            _ => Some(nodes[forest.semi[block]]),
        };
    }
    dominators
}

struct Search {
    nodes: Vec<NodeIndex>,
    numbers: Vec<Option<Number>>,
    parents: Vec<Number>,
}

impl Search {
    fn of<E>(graph: &DiGraph<(), E>) -> Self {
        let mut search = Self {
            nodes: Vec::new(),
            numbers: vec![None; graph.node_count()],
            parents: Vec::new(),
        };
        let mut stack = vec![(NodeIndex::new(0), 0)];
        while let Some((node, parent)) = stack.pop() {
            if search.numbers[node.index()].is_none() {
                let number = search.nodes.len();
                search.numbers[node.index()] = Some(number);
                search.nodes.push(node);
                search.parents.push(parent);
                stack.extend(graph.neighbors(node).map(|successor| (successor, number)));
            }
        }
        search
    }
}

/// The part of the search tree that has been dealt with.
struct Forest {
    ancestors: Vec<Option<Number>>,
    /// Of the blocks from this one up to just below its ancestor, the one with the lowest
    /// semidominator.
    lowest: Vec<Number>,
    semi: Vec<Number>,
}

impl Forest {
    /// The block with the lowest semidominator from `block` up to just below its root. Each block
    /// on the way is then joined straight to the root, so no path is climbed twice.
    fn lowest_on_path(&mut self, block: Number) -> Number {
        if let Some(ancestor) = self.ancestors[block]
            && self.ancestors[ancestor].is_some()
        {
            let above = self.lowest_on_path(ancestor);
            if self.semi[above] < self.semi[self.lowest[block]] {
                self.lowest[block] = above;
            }
            self.ancestors[block] = self.ancestors[ancestor];
        }
        self.lowest[block]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_graphs_get_the_same_answer_as_from_petgraph() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let count = random.u32(1..14);
            let mut graph: DiGraph<(), ()> = DiGraph::new();
            for _ in 0..count {
                graph.add_node(());
            }
            for _ in 0..random.u32(..3 * count) {
                graph.add_edge(random.u32(..count).into(), random.u32(..count).into(), ());
            }
            let expected = petgraph::algo::dominators::simple_fast(&graph, 0.into());
            let expected: Vec<_> = graph
                .node_indices()
                .map(|node| expected.immediate_dominator(node))
                .collect();
            assert_eq!(immediate_dominators(&graph), expected, "{graph:?}");
        }
    }
}
