//! Places the boxes and arrows of control-flow graphs and dominator trees, with the `layout-rs` crate.

use super::model::{Edge, EdgeKind, Graph, Node};
use crate::compiler::ir::print::Line;
use crate::compiler::ir::{Block, Cfg, Function, Loops};
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

/// Beyond this, a drawing is slow to make and no use to read.
const MOST_EDGES: usize = 400;
/// The crate's search for fewer crossings takes too long on more.
const MOST_EDGES_UNTANGLED: usize = 60;
/// A longer function's boxes hold only their names.
const MOST_LINES_IN_BOXES: usize = 90;
/// The size of a character, which `web/pictures.js` assumes too.
const CHARACTER: Point = Point { x: 8.5, y: 18.0 };
/// The room left round each box.
const MARGIN: f64 = 36.0;

/// A graph that has no positions yet.
#[derive(PartialEq, Eq, Hash)]
pub struct Sketch {
    has_code: bool,
    boxes: Vec<Outline>,
    arrows: Vec<(Block, Block, EdgeKind)>,
}

#[derive(PartialEq, Eq, Hash)]
struct Outline {
    columns: usize,
    rows: usize,
    loop_depth: u32,
    is_header: bool,
}

impl Sketch {
    pub fn of_flow(function: &Function, lines: &[Line]) -> Option<Self> {
        let arrows = function.blocks.iter().flat_map(|(from, data)| {
            let kind = |index: usize| {
                data.exit.condition().map_or(EdgeKind::Always, |_| [EdgeKind::True, EdgeKind::False][index])
            };
            data.exit.edges.iter().enumerate().map(move |(index, edge)| (from, edge.to, kind(index)))
        });
        let mut sketch = Self::new(function, &Cfg::new(function), arrows.collect())?;
        sketch.has_code = lines.len() <= MOST_LINES_IN_BOXES;
        for (block, outline) in function.blocks.keys().zip(&mut sketch.boxes).filter(|_| sketch.has_code) {
            let widths = lines.iter().filter(|line| line.block == Some(block)).map(|line| line.text.trim().len());
            (outline.columns, outline.rows) = (widths.clone().max().unwrap_or(0), widths.count());
        }
        Some(sketch)
    }

    pub fn of_tree(function: &Function) -> Option<Self> {
        let cfg = Cfg::new(function);
        let arrow = |block| Some((cfg.immediate_dominator(block)?, block, EdgeKind::Always));
        Self::new(function, &cfg, function.blocks.keys().filter_map(arrow).collect())
    }

    fn new(function: &Function, cfg: &Cfg, mut arrows: Vec<(Block, Block, EdgeKind)>) -> Option<Self> {
        let loops = Loops::new(function, cfg);
        let outline = |block| {
            let is_header = loops.all.iter().any(|each| each.header == block);
            Outline { columns: 4, rows: 1, loop_depth: loops.depth[block], is_header }
        };
        // The crate's search for cycles takes exponential time, unless arrows come in this order and all point down.
        arrows.sort_by_key(|&(from, to, _)| (from.min(to), from.max(to)));
        arrows.dedup();
        let boxes = function.blocks.keys().map(outline);
        (arrows.len() <= MOST_EDGES).then(|| Self { has_code: false, boxes: boxes.collect(), arrows })
    }

    pub fn lay_out(&self) -> Graph {
        let mut graph = VisualGraph::new(Orientation::TopToBottom);
        graph.dag.set_validate(false);
        let mut handles = Vec::new();
        for outline in &self.boxes {
            let size =
                Point::new(outline.columns as f64 * CHARACTER.x + 16.0, outline.rows as f64 * CHARACTER.y + 10.0);
            let mut element =
                Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::LeftToRight, size);
            element.pos = Position::new(Point::zero(), size, Point::zero(), Point::splat(MARGIN));
            handles.push(graph.add_node(element));
        }
        for (index, (from, to, _)) in self.arrows.iter().enumerate() {
            let [from, to] = [from.min(to), from.max(to)].map(|block| handles[block.as_u32() as usize]);
            graph.add_edge(Arrow::simple_with_properties("", index.to_string()), from, to);
        }
        let mut curves = Curves { sketch: self, edges: Vec::new() };
        graph.do_it(false, self.arrows.len() > MOST_EDGES_UNTANGLED, false, &mut curves);
        let node = |(outline, handle): (&Outline, _)| {
            let (corner, size) = (graph.pos(handle).bbox(false).0, graph.pos(handle).size(false));
            let bounds = [corner.x, corner.y, size.x, size.y].map(|number| number as i32);
            Node { bounds, loop_depth: outline.loop_depth, is_header: outline.is_header }
        };
        Graph {
            has_code: self.has_code,
            nodes: self.boxes.iter().zip(handles).map(node).collect(),
            edges: curves.edges,
        }
    }
}

/// Collects the arrows. The page draws the boxes itself, so that they can follow its theme and the pointer.
struct Curves<'a> {
    sketch: &'a Sketch,
    edges: Vec<Edge>,
}

impl RenderBackend for Curves<'_> {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        index: Option<String>,
        _: &str,
    ) {
        let arrow = index.and_then(|index| self.sketch.arrows.get(index.parse::<usize>().ok()?));
        let Some(&(from, to, kind)) = arrow else { return };
        let segments = path.iter().enumerate().map(|(index, (a, b))| match index {
            0 => format!("M{:.0} {:.0}C{:.0} {:.0}", a.x, a.y, b.x, b.y),
            _ => format!("{}{:.0} {:.0} {:.0} {:.0}", if index == 1 { " " } else { "S" }, a.x, a.y, b.x, b.y),
        });
        self.edges.push(Edge { path: segments.collect(), kind, closes_loop: to <= from });
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}
    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
