//! Arranges a graph in layers, by Sugiyama's method.
//!
//! Each box goes one layer below the lowest box that leads down to it. An arrow that skips layers
//! gets a *bend* in each of them, which takes up room there as a box does. Arrows to one box share
//! their bends. The `layout-rs` crate then orders each layer to avoid crossings, and spaces it out.

use super::sketch::Sketch;
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::geometry::{self, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::collections::{BTreeMap, BTreeSet};

/// The crate's search for fewer crossings takes too long on more.
const MOST_POINTS_UNTANGLED: usize = 80;
/// The room that a box or a bend keeps clear, on its two sides together.
const BOX_MARGIN: i32 = 24;
const BEND_MARGIN: i32 = 14;
/// How far an arrow from a box to itself stands out from the box's side.
pub const SELF_LOOP_REACH: i32 = 22;

/// A box or a bend.
pub struct Point {
    pub layer: usize,
    /// Where its middle is, across the page.
    pub x: i32,
    room: i32,
}

pub struct Layers {
    /// The sketch's boxes, and then the bends.
    pub points: Vec<Point>,
    /// For each of the sketch's arrows, the points that it goes through, from the top. An arrow
    /// from a box to itself has only one.
    pub chains: Vec<Vec<usize>>,
}

impl Layers {
    pub fn new(sketch: &Sketch) -> Self {
        let new_point = |layer, room| Point { layer, x: 0, room };
        let boxes = sketch.boxes.iter();
        let mut points: Vec<_> = boxes
            .map(|it| new_point(0, it.width() + BOX_MARGIN))
            .collect();
        for arrow in &sketch.arrows {
            let [upper, lower] = arrow.ends();
            if upper == lower {
                points[upper].room = sketch.boxes[upper].width() + BOX_MARGIN + 2 * SELF_LOOP_REACH;
            } else {
                points[lower].layer = points[lower].layer.max(points[upper].layer + 1);
            }
        }
        // The bend in each layer that is on the way to each box.
        let mut bends: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        let mut chains = Vec::new();
        for arrow in &sketch.arrows {
            let [upper, lower] = arrow.ends();
            let mut chain = vec![upper];
            for layer in points[upper].layer + 1..points[lower].layer {
                chain.push(*bends.entry((layer, arrow.to)).or_insert_with(|| {
                    points.push(new_point(layer, BEND_MARGIN));
                    points.len() - 1
                }));
            }
            if lower != upper {
                chain.push(lower);
            }
            chains.push(chain);
        }
        Self { points, chains }
    }

    /// Sets each point's `x`.
    pub fn place_across(&mut self) {
        // In order of their upper layers. The crate takes exponential time to search for cycles in
        // any other.
        let mut links = BTreeSet::new();
        for link in self.chains.iter().flat_map(|chain| chain.windows(2)) {
            links.insert((self.points[link[0]].layer, link[0], link[1]));
        }
        let mut graph = VisualGraph::new(Orientation::TopToBottom);
        graph.dag.set_validate(false);
        let mut handles = BTreeMap::new();
        for index in self.depth_first_order() {
            handles.insert(index, graph.add_node(element(self.points[index].room)));
        }
        for (_, upper, lower) in links {
            graph.add_edge(Arrow::invisible(), handles[&upper], handles[&lower]);
        }
        // The crate cannot place without drawing, and its drawing is not wanted.
        let stays_tangled = self.points.len() > MOST_POINTS_UNTANGLED;
        graph.do_it(false, stays_tangled, false, &mut SVGWriter::new());
        for (index, handle) in handles {
            self.points[index].x = graph.pos(handle).center().x as i32;
        }
    }

    /// Each layer starts in this order, which keeps the arms of an `if` apart.
    fn depth_first_order(&self) -> Vec<usize> {
        let mut below = vec![Vec::new(); self.points.len()];
        for link in self.chains.iter().flat_map(|chain| chain.windows(2)) {
            below[link[0]].push(link[1]);
        }
        let mut is_seen = vec![false; self.points.len()];
        let mut order = Vec::new();
        let mut stack: Vec<usize> = (0..self.points.len()).rev().collect();
        while let Some(point) = stack.pop() {
            if !is_seen[point] {
                is_seen[point] = true;
                order.push(point);
                stack.extend(below[point].iter().rev());
            }
        }
        order
    }
}

fn element(room: i32) -> Element {
    let (size, zero) = (geometry::Point::splat(room.into()), geometry::Point::zero());
    let shape = ShapeKind::new_box("");
    let mut element = Element::create(shape, StyleAttr::simple(), Orientation::LeftToRight, size);
    element.pos = Position::new(zero, size, zero, zero);
    element
}
