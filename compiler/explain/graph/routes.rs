//! Draws a graph whose points have their layers, so that no arrow passes behind a box.
//!
//! Within a layer an arrow only goes straight down: from the foot of its own box, or through its
//! own bend. It moves sideways only in the *channel* between two layers, where there are no boxes.

use super::layers::{Layers, SELF_LOOP_REACH};
use super::sketch::Sketch;
use crate::compiler::explain::model::Graph;
use std::collections::{BTreeMap, BTreeSet};

/// A channel grows by one for each `CHANNEL_SLOPE` that an arrow in it moves sideways.
const LEAST_CHANNEL: i32 = 30;
const MOST_CHANNEL: i32 = 90;
const CHANNEL_SLOPE: i32 = 10;
/// An arrow's ends are straight for this long, so that its head sits squarely on the box.
const STUB: i32 = 7;
/// The most room between two arrows on one side of a box.
const PORT_SPACING: i32 = 26;
/// Half the height of an arrow from a box to itself.
const SELF_LOOP_RADIUS: i32 = 9;

/// Where a layer is, down the page.
#[derive(Clone, Copy, Default)]
struct Band {
    top: i32,
    bottom: i32,
}

pub fn draw(sketch: &Sketch, layers: &Layers) -> Graph {
    let bands = bands(sketch, layers);
    let band_of = |point: usize| bands[layers.points[point].layer];
    let mut nodes = Vec::new();
    for (index, outline) in sketch.boxes.iter().enumerate() {
        nodes.push(outline.at(
            layers.points[index].x - outline.width() / 2,
            band_of(index).top,
        ));
    }
    let ports = Ports::new(sketch, layers);
    let mut edges = Vec::new();
    for (arrow, chain) in sketch.arrows.iter().zip(&layers.chains) {
        let (first, outline) = (chain[0], &sketch.boxes[chain[0]]);
        let foot = band_of(first).top + outline.height();
        if chain.len() == 1 {
            let side = layers.points[first].x + outline.width() / 2;
            edges.push(arrow.along(self_loop(side, foot - outline.height() / 2)));
            continue;
        }
        let mut path = format!("M{} {foot}", ports.x(first, chain[1], arrow.to));
        for link in chain.windows(2) {
            let (upper, lower) = (link[0], link[1]);
            let (from, to) = (
                ports.x(upper, lower, arrow.to),
                ports.x(lower, upper, arrow.to),
            );
            if from != to {
                let (start, end) = (band_of(upper).bottom + STUB, band_of(lower).top - STUB);
                let middle = (start + end) / 2;
                path += &format!("V{start}C{from} {middle} {to} {middle} {to} {end}");
            }
        }
        path += &format!("V{}", band_of(chain[chain.len() - 1]).top);
        edges.push(arrow.along(path));
    }
    Graph {
        has_code: sketch.has_code,
        nodes,
        edges,
    }
}

fn bands(sketch: &Sketch, layers: &Layers) -> Vec<Band> {
    let points = &layers.points;
    let count = points.iter().map(|it| it.layer + 1).max().unwrap_or(0);
    let mut heights = vec![0; count];
    for (outline, point) in sketch.boxes.iter().zip(points) {
        heights[point.layer] = heights[point.layer].max(outline.height());
    }
    let mut channels = vec![LEAST_CHANNEL; count];
    for link in layers.chains.iter().flat_map(|chain| chain.windows(2)) {
        let (upper, lower) = (&points[link[0]], &points[link[1]]);
        let wanted = LEAST_CHANNEL + (upper.x - lower.x).abs() / CHANNEL_SLOPE;
        channels[upper.layer] = wanted.clamp(channels[upper.layer], MOST_CHANNEL);
    }
    let (mut bands, mut top) = (Vec::new(), 0);
    for (height, channel) in heights.into_iter().zip(channels) {
        let bottom = top + height;
        bands.push(Band { top, bottom });
        top = bottom + channel;
    }
    bands
}

/// Out from a box's right side, round a half circle, and back.
fn self_loop(side: i32, middle: i32) -> String {
    let (radius, turn) = (SELF_LOOP_RADIUS, side + SELF_LOOP_REACH - SELF_LOOP_RADIUS);
    let (top, bottom) = (middle - radius, middle + radius);
    format!("M{side} {top}H{turn}A{radius} {radius} 0 0 1 {turn} {bottom}H{side}")
}

/// Where arrows meet boxes. Those on one side of a box are spread along it, in the order of the
/// points that they lead to, so that they do not cross there.
struct Ports<'a> {
    layers: &'a Layers,
    /// By the box, the next point on the arrow, and the box at the arrow's head.
    offsets: BTreeMap<(usize, usize, usize), i32>,
}

impl<'a> Ports<'a> {
    fn new(sketch: &Sketch, layers: &'a Layers) -> Self {
        // A side is known by its box, and the layer that it faces.
        let mut sides: BTreeMap<(usize, usize), BTreeSet<_>> = BTreeMap::new();
        for (arrow, chain) in sketch.arrows.iter().zip(&layers.chains) {
            let last = chain.len() - 1;
            if last > 0 {
                for (end, next) in [(chain[0], chain[1]), (chain[last], chain[last - 1])] {
                    let point = &layers.points[next];
                    let side = sides.entry((end, point.layer)).or_default();
                    side.insert((point.x, next, arrow.to));
                }
            }
        }
        let mut offsets = BTreeMap::new();
        for ((end, _), side) in sides {
            let count = side.len() as i32;
            let length = sketch.boxes[end].width().min(PORT_SPACING * (count + 1));
            for (number, (_, next, head)) in (1..).zip(side) {
                offsets.insert(
                    (end, next, head),
                    length * number / (count + 1) - length / 2,
                );
            }
        }
        Self { layers, offsets }
    }

    /// Where the arrow to the box `head` meets `point`, on the side that faces `next`.
    fn x(&self, point: usize, next: usize, head: usize) -> i32 {
        self.layers.points[point].x + self.offsets.get(&(point, next, head)).unwrap_or(&0)
    }
}
