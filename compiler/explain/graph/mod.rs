//! Draws control-flow graphs and dominator trees.
//!
//! `flow` finds a function's dominators and loops, and `sketch` makes boxes and arrows of them.
//! `layers` places the boxes, and `routes` leads the arrows between them. A graph that is too big
//! for that goes to `column`.

mod column;
mod flow;
mod layers;
mod routes;
mod sketch;

use super::model::{Graph, GraphId};
use crate::compiler::backend::snapshots::Listing;
use flow::Flow;
use indexmap::IndexSet;
use layers::Layers;
use sketch::Sketch;

/// Beyond this, a drawing is no use to read.
const MOST_EDGES: usize = 400;
/// Drawing in layers takes time as about the square of a graph's points. This is what all of a
/// page's graphs may add up to, which is a few tenths of a second.
const LAYERS_BUDGET: usize = 3_000_000;
/// A bigger graph is no clearer in layers than as a column.
const MOST_POINTS_IN_LAYERS: usize = 400;

/// Most passes leave a graph's shape alone, so each distinct one is drawn only once.
#[derive(Default)]
pub struct Drawings(IndexSet<Sketch>);

impl Drawings {
    /// Gives the control-flow graph and the dominator tree, unless there is nothing to draw or too
    /// much.
    pub fn add(&mut self, listing: &Listing) -> Option<(GraphId, GraphId)> {
        let edges: usize = listing.blocks.iter().map(|exits| exits.to.len()).sum();
        if listing.blocks.is_empty() || edges > MOST_EDGES {
            return None;
        }
        let flow = Flow::new(&listing.blocks);
        let mut number = |sketch| GraphId(self.0.insert_full(sketch).0);
        Some((
            number(Sketch::of_flow(&flow, &listing.lines)),
            number(Sketch::of_tree(&flow)),
        ))
    }

    pub fn finish(self) -> Vec<Graph> {
        let layered: Vec<Layers> = self.0.iter().map(Layers::new).collect();
        let most_points = most_points_in_layers(layered.iter().map(|it| it.points.len()).collect());
        let mut graphs = Vec::new();
        for (sketch, mut layers) in self.0.iter().zip(layered) {
            graphs.push(if layers.points.len() <= most_points {
                layers.place_across();
                routes::draw(sketch, &layers)
            } else {
                column::draw(sketch)
            });
        }
        graphs
    }
}

/// The budget goes to the smallest graphs first.
fn most_points_in_layers(mut sizes: Vec<usize>) -> usize {
    sizes.retain(|&points| points <= MOST_POINTS_IN_LAYERS);
    sizes.sort();
    let mut spent = 0;
    for points in sizes {
        spent += points * points;
        if spent > LAYERS_BUDGET {
            return points - 1;
        }
    }
    MOST_POINTS_IN_LAYERS
}
