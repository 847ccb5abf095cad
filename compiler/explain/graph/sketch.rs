//! Control-flow graphs and dominator trees as boxes and arrows that have no positions yet.

use super::flow::Flow;
use crate::compiler::explain::model::{Edge, EdgeKind, Node};
use crate::compiler::ir::Block;
use crate::compiler::ir::print::Line;

/// A longer function's boxes hold only a name and a line number.
const MOST_LINES_IN_BOXES: usize = 120;
const COLUMNS_WITHOUT_CODE: usize = 9;
const ROWS_WITHOUT_CODE: usize = 2;
/// The page cuts a longer line short, so that one call does not stretch the whole picture.
const MOST_COLUMNS: usize = 52;
/// The size of a character, which `web/graphs.js` assumes too, and the room round a box's text.
const CHARACTER_WIDTH: i32 = 8;
const LINE_HEIGHT: i32 = 17;
const PADDING_ACROSS: i32 = 16;
const PADDING_DOWN: i32 = 10;

#[derive(PartialEq, Eq, Hash)]
pub struct Sketch {
    pub has_code: bool,
    pub boxes: Vec<Outline>,
    /// In order of their upper ends.
    pub arrows: Vec<Arrow>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Outline {
    block: Block,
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
        self.columns as i32 * CHARACTER_WIDTH + PADDING_ACROSS
    }

    pub fn height(&self) -> i32 {
        self.rows as i32 * LINE_HEIGHT + PADDING_DOWN
    }

    pub fn at(&self, left: i32, top: i32) -> Node {
        let bounds = [left, top, self.width(), self.height()];
        Node(self.block.as_u32(), bounds, self.loop_depth, self.is_header)
    }
}

impl Arrow {
    /// The upper box, then the lower.
    pub fn ends(&self) -> [usize; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }

    pub fn closes_loop(&self) -> bool {
        self.to <= self.from
    }

    /// `path` starts at the upper end.
    pub fn along(&self, path: String) -> Edge {
        Edge(path, self.kind, self.closes_loop())
    }
}

impl Sketch {
    pub fn of_flow(flow: &Flow, lines: &[Line]) -> Self {
        let mut arrows = Vec::new();
        for (from, successors) in flow.successors.iter().enumerate() {
            for (index, &to) in successors.iter().enumerate() {
                let kind = match (flow.blocks[from].is_branch, index) {
                    (false, _) => EdgeKind::Always,
                    (true, 0) => EdgeKind::True,
                    (true, _) => EdgeKind::False,
                };
                arrows.push(Arrow { from, to, kind });
            }
        }
        let mut sketch = Self::new(flow, arrows);
        if lines.len() <= MOST_LINES_IN_BOXES {
            sketch.make_room_for(lines);
        }
        sketch
    }

    pub fn of_tree(flow: &Flow) -> Self {
        let mut arrows = Vec::new();
        for (to, &dominator) in flow.immediate_dominators.iter().enumerate() {
            let kind = EdgeKind::Always;
            arrows.extend(dominator.map(|from| Arrow { from, to, kind }));
        }
        Self::new(flow, arrows)
    }

    fn new(flow: &Flow, mut arrows: Vec<Arrow>) -> Self {
        arrows.sort_by_key(Arrow::ends);
        arrows.dedup();
        let mut boxes = Vec::new();
        for (index, exits) in flow.blocks.iter().enumerate() {
            boxes.push(Outline {
                block: exits.from,
                columns: COLUMNS_WITHOUT_CODE,
                rows: ROWS_WITHOUT_CODE,
                loop_depth: flow.loop_depths[index],
                is_header: flow.is_header[index],
            });
        }
        Self {
            has_code: false,
            boxes,
            arrows,
        }
    }

    fn make_room_for(&mut self, lines: &[Line]) {
        self.has_code = true;
        for outline in &mut self.boxes {
            let own = lines
                .iter()
                .filter(|line| line.block == Some(outline.block));
            let lengths: Vec<usize> = own.map(|line| line.text.trim().chars().count()).collect();
            outline.rows = lengths.len();
            outline.columns = lengths.into_iter().max().unwrap_or(0).min(MOST_COLUMNS);
        }
    }
}
