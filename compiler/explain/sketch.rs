//! Control-flow graphs and dominator trees as boxes and arrows that have no positions yet.

use super::model::{Edge, EdgeKind, Node};
use crate::compiler::analysis::Loops;
use crate::compiler::ir::print::Line;
use crate::compiler::ir::{Block, Cfg, Function};

/// Beyond this, a drawing is no use to read.
const MOST_EDGES: usize = 400;
/// A longer function's boxes hold only their names.
const MOST_LINES_IN_BOXES: usize = 90;
/// The size of a character, which `web/pictures.js` assumes too, and the room round a box's text.
const CHARACTER_WIDTH: f64 = 8.5;
const LINE_HEIGHT: i32 = 18;
const PADDING_ACROSS: i32 = 16;
const PADDING_DOWN: i32 = 10;

#[derive(PartialEq, Eq, Hash)]
pub struct Sketch {
    pub has_code: bool,
    pub boxes: Vec<Outline>,
    /// In order of their upper ends. `layout-rs` takes exponential time to search for cycles in any
    /// other.
    pub arrows: Vec<Arrow>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Outline {
    columns: usize,
    rows: usize,
    loop_depth: u32,
    is_header: bool,
}

/// Its ends are indices into [`Sketch::boxes`].
#[derive(PartialEq, Eq, Hash)]
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    kind: EdgeKind,
}

impl Outline {
    pub fn width(&self) -> i32 {
        (self.columns as f64 * CHARACTER_WIDTH) as i32 + PADDING_ACROSS
    }

    pub fn height(&self) -> i32 {
        self.rows as i32 * LINE_HEIGHT + PADDING_DOWN
    }

    pub fn at(&self, left: i32, top: i32) -> Node {
        Node {
            bounds: [left, top, self.width(), self.height()],
            loop_depth: self.loop_depth,
            is_header: self.is_header,
        }
    }
}

impl Arrow {
    fn new(from: Block, to: Block, kind: EdgeKind) -> Self {
        Self {
            from: from.as_u32() as usize,
            to: to.as_u32() as usize,
            kind,
        }
    }

    /// The upper box, then the lower.
    pub fn ends(&self) -> [usize; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }

    pub fn closes_loop(&self) -> bool {
        self.to <= self.from
    }

    /// `path` starts at the upper end.
    pub fn along(&self, path: String) -> Edge {
        Edge {
            path,
            kind: self.kind,
            closes_loop: self.closes_loop(),
        }
    }
}

impl Sketch {
    pub fn of_flow(function: &Function, cfg: &Cfg, lines: &[Line]) -> Option<Self> {
        let mut arrows = Vec::new();
        for (from, data) in &function.blocks {
            for (index, edge) in data.terminator.edges.iter().enumerate() {
                let kind = data.terminator.condition().map_or(EdgeKind::Always, |_| {
                    [EdgeKind::True, EdgeKind::False][index]
                });
                arrows.push(Arrow::new(from, edge.to, kind));
            }
        }
        let mut sketch = Self::new(function, cfg, arrows)?;
        sketch.has_code = lines.len() <= MOST_LINES_IN_BOXES;
        for (block, outline) in function
            .blocks
            .keys()
            .zip(&mut sketch.boxes)
            .filter(|_| sketch.has_code)
        {
            let widths = lines
                .iter()
                .filter(|line| line.block == Some(block))
                .map(|line| line.text.trim().len());
            (outline.columns, outline.rows) = (widths.clone().max().unwrap_or(0), widths.count());
        }
        Some(sketch)
    }

    pub fn of_tree(function: &Function, cfg: &Cfg) -> Option<Self> {
        let arrow = |block| {
            Some(Arrow::new(
                cfg.immediate_dominator(block)?,
                block,
                EdgeKind::Always,
            ))
        };
        Self::new(
            function,
            cfg,
            function.blocks.keys().filter_map(arrow).collect(),
        )
    }

    fn new(function: &Function, cfg: &Cfg, mut arrows: Vec<Arrow>) -> Option<Self> {
        arrows.sort_by_key(Arrow::ends);
        arrows.dedup();
        if arrows.len() > MOST_EDGES {
            return None;
        }
        let loops = Loops::new(function, cfg);
        let outline = |block| {
            let is_header = loops.all.iter().any(|it| it.header == block);
            Outline {
                columns: 4,
                rows: 1,
                loop_depth: loops.depth[block],
                is_header,
            }
        };
        Some(Self {
            has_code: false,
            boxes: function.blocks.keys().map(outline).collect(),
            arrows,
        })
    }
}
