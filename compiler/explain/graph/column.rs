//! Draws a graph as one column of boxes, which is quick whatever its size.
//!
//! An arrow to the next box goes straight down. Any other runs beside the column, on the right if
//! it leads forwards and on the left if it leads back. Arrows to one box share a lane, and a lane
//! is used again once its arrows have ended.

use super::sketch::{Arrow, Sketch};
use crate::compiler::explain::model::Graph;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The room between two boxes, and between two lanes.
const GAP: i32 = 28;
const LANE_WIDTH: i32 = 14;
/// An arrow meets the side of a box this far from its top when it arrives, and from its bottom when
/// it leaves.
const INSET: i32 = 8;

pub fn draw(sketch: &Sketch) -> Graph {
    let width = sketch
        .boxes
        .iter()
        .map(|outline| outline.width())
        .max()
        .unwrap_or(0);
    let (mut nodes, mut top) = (Vec::new(), 0);
    for outline in &sketch.boxes {
        nodes.push(outline.at((width - outline.width()) / 2, top));
        top += outline.height() + GAP;
    }
    let forward_lanes = assign_lanes(
        sketch
            .arrows
            .iter()
            .filter(|arrow| arrow.to > arrow.from + 1),
    );
    let backward_lanes = assign_lanes(sketch.arrows.iter().filter(|arrow| arrow.closes_loop()));
    let mut edges = Vec::new();
    for arrow in &sketch.arrows {
        let [from_left, from_top, from_width, from_height] = nodes[arrow.from].bounds();
        let [to_left, to_top, to_width, _] = nodes[arrow.to].bounds();
        let (leaves, arrives) = (from_top + from_height - INSET, to_top + INSET);
        let path = if arrow.closes_loop() {
            let lane = -LANE_WIDTH * (2 + backward_lanes[&arrow.to]);
            format!("M{to_left} {arrives}H{lane}V{leaves}H{from_left}")
        } else if arrow.to == arrow.from + 1 {
            format!("M{} {}V{to_top}", width / 2, from_top + from_height)
        } else {
            let lane = width + LANE_WIDTH * (2 + forward_lanes[&arrow.to]);
            format!(
                "M{} {leaves}H{lane}V{arrives}H{}",
                from_left + from_width,
                to_left + to_width
            )
        };
        edges.push(arrow.along(path));
    }
    Graph {
        has_code: sketch.has_code,
        nodes,
        edges,
    }
}

/// Gives the lane, from 0, of the arrows to each box. Short ones choose first, so they lie inside
/// the long ones.
fn assign_lanes<'a>(arrows: impl Iterator<Item = &'a Arrow>) -> BTreeMap<usize, i32> {
    let mut spans: BTreeMap<usize, RangeInclusive<usize>> = BTreeMap::new();
    for arrow in arrows {
        let span = spans.entry(arrow.to).or_insert(arrow.to..=arrow.to);
        *span = arrow.from.min(*span.start())..=arrow.from.max(*span.end());
    }
    let mut spans: Vec<_> = spans.into_iter().collect();
    spans.sort_by_key(|(_, span)| span.end() - span.start());
    // For each box, how many lanes beside it are taken.
    let mut taken = vec![
        0;
        spans
            .iter()
            .map(|(_, span)| span.end() + 1)
            .max()
            .unwrap_or(0)
    ];
    let mut lanes = BTreeMap::new();
    for (target, span) in spans {
        let lane = taken[span.clone()].iter().copied().max().unwrap_or(0);
        taken[span].fill(lane + 1);
        lanes.insert(target, lane);
    }
    lanes
}
