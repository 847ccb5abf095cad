//! Draws a graph in layers, as Graphviz does, with the `layout-rs` crate. It reads best, but is
//! slow on a big graph.

use super::model::{Edge, Graph};
use super::sketch::Sketch;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

/// The crate's search for fewer crossings takes too long on more.
const MOST_EDGES_UNTANGLED: usize = 60;
/// The room left round each box.
const MARGIN: f64 = 36.0;

/// How many things the crate has to place: the boxes, and a bend wherever an arrow passes through a
/// layer.
pub fn points(sketch: &Sketch) -> usize {
    let downward = || sketch.arrows.iter().map(|arrow| arrow.ends());
    let mut layers = vec![0; sketch.boxes.len()];
    for [upper, lower] in downward().filter(|[upper, lower]| upper != lower) {
        layers[lower] = layers[lower].max(layers[upper] + 1);
    }
    sketch.boxes.len()
        + downward()
            .map(|[upper, lower]| layers[lower] - layers[upper])
            .sum::<usize>()
}

pub fn lay_out(sketch: &Sketch) -> Graph {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    graph.dag.set_validate(false);
    let mut handles = Vec::new();
    for outline in &sketch.boxes {
        let size = Point::new(outline.width().into(), outline.height().into());
        let mut element = Element::create(
            ShapeKind::new_box(""),
            StyleAttr::simple(),
            Orientation::LeftToRight,
            size,
        );
        element.pos = Position::new(Point::zero(), size, Point::zero(), Point::splat(MARGIN));
        handles.push(graph.add_node(element));
    }
    for (index, arrow) in sketch.arrows.iter().enumerate() {
        let [upper, lower] = arrow.ends().map(|end| handles[end]);
        graph.add_edge(
            Arrow::simple_with_properties("", index.to_string()),
            upper,
            lower,
        );
    }
    let mut curves = Curves {
        sketch,
        edges: Vec::new(),
    };
    graph.do_it(
        false,
        sketch.arrows.len() > MOST_EDGES_UNTANGLED,
        false,
        &mut curves,
    );
    let mut nodes = Vec::new();
    for (outline, handle) in sketch.boxes.iter().zip(handles) {
        let corner = graph.pos(handle).bbox(false).0;
        nodes.push(outline.at(corner.x as i32, corner.y as i32));
    }
    Graph {
        has_code: sketch.has_code,
        nodes,
        edges: curves.edges,
    }
}

/// Collects the arrows. The page draws the boxes itself, so that they can follow its theme and the
/// pointer.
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
        let Some(arrow) = arrow else { return };
        let segments = path.iter().enumerate().map(|(index, (a, b))| match index {
            0 => format!("M{:.0} {:.0}C{:.0} {:.0}", a.x, a.y, b.x, b.y),
            _ => format!(
                "{}{:.0} {:.0} {:.0} {:.0}",
                if index == 1 { " " } else { "S" },
                a.x,
                a.y,
                b.x,
                b.y
            ),
        });
        self.edges.push(arrow.along(segments.collect()));
    }

    fn draw_rect(
        &mut self,
        _: Point,
        _: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}
    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
