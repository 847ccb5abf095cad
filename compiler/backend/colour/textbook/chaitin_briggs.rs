//! Graph colouring (Chaitin), made optimistic (Briggs).
//!
//! ```text
//! with two registers      simplify                            select, in reverse
//! a --- b                 a: all have 2 neighbours, so the    d: R0
//! |     |                    cheapest goes, as a candidate    c: R1
//! c --- d                 b, c, d: each has fewer than 2      b: R1
//!                                                             a: R0, which b and c left free
//! ```
//!
//! *Simplify* takes the nodes out of the interference graph one by one. A node with fewer
//! neighbours than registers can be coloured whatever those get, so it goes first. When there is
//! none, the one that is cheapest to spill for its degree goes. *Select* puts them back in reverse,
//! each in a colour that its neighbours have not taken. Chaitin would have spilled `a` at once;
//! Briggs waits to see whether a colour is left.
//!
//! There is no *coalesce* phase, since `leave-ssa` has done that. Select is *biased* instead: it
//! prefers the colour that saves most moves.

use super::problem::{Answer, Colours, Decision, Graph, Problem};
use crate::compiler::backend::allocation::Reason;
use crate::compiler::backend::mir::Register;
use crate::compiler::ir::Value;
use crate::compiler::source::Diagnostic;
use std::collections::{BTreeMap, BTreeSet};

pub fn allocate(problem: &Problem) -> Result<Answer, Diagnostic> {
    let graph = problem.interference_graph()?;
    let stack = simplify(problem, &graph);
    Ok(select(problem, &graph, stack))
}

/// A node, with how many neighbours were still in the graph when it was taken out.
struct Removed {
    node: Value,
    degree: usize,
}

/// The nodes that are still in the graph, with their degrees.
type Degrees = BTreeMap<Value, usize>;

fn is_sure_of_a_colour(problem: &Problem, node: Value, degree: usize) -> bool {
    degree < problem.variables[&node].allowed.len()
}

fn simplify(problem: &Problem, graph: &Graph) -> Vec<Removed> {
    let mut degrees = Degrees::new();
    let mut sure = BTreeSet::new();
    for (&node, neighbours) in graph {
        degrees.insert(node, neighbours.len());
        if is_sure_of_a_colour(problem, node, neighbours.len()) {
            sure.insert(node);
        }
    }
    let mut stack = Vec::new();
    while let Some(node) = sure.pop_first().or_else(|| candidate(problem, &degrees))
        && let Some(degree) = degrees.remove(&node)
    {
        stack.push(Removed { node, degree });
        for neighbour in &graph[&node] {
            if let Some(degree) = degrees.get_mut(neighbour) {
                *degree -= 1;
                if is_sure_of_a_colour(problem, *neighbour, *degree) {
                    sure.insert(*neighbour);
                }
            }
        }
    }
    stack
}

/// The node to risk spilling. It is never a temporary: those weigh infinitely much, and once only
/// they are left, each is sure of a colour.
fn candidate(problem: &Problem, degrees: &Degrees) -> Option<Value> {
    let cost = |node: &Value| problem.variables[node].spill_weight / degrees[node] as f32;
    let nodes = degrees.keys().copied();
    nodes.min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

fn select(problem: &Problem, graph: &Graph, mut stack: Vec<Removed>) -> Answer {
    let mut colours = Colours::new();
    let mut answer = Answer::new();
    while let Some(Removed { node, degree }) = stack.pop() {
        let coloured = graph[&node].iter().filter_map(|it| colours.get(it));
        let taken: Vec<Register> = coloured.copied().collect();
        let Some(register) = problem.variables[&node].best_free_register(&taken, &colours) else {
            answer.push(Decision::spill(node, Reason::NeighboursHaveAll));
            continue;
        };
        let reason = if is_sure_of_a_colour(problem, node, degree) {
            Reason::FewNeighbours(degree)
        } else {
            Reason::Optimism(degree)
        };
        colours.insert(node, register);
        answer.push(Decision::give(node, register, reason));
    }
    answer
}
