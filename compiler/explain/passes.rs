//! Compares each snapshot of a function with the one before, and draws its graphs.

use super::history::Snapshot;
use super::model::{Change, Graph, Row, Stage};
use super::places::Places;
use super::sketch::Sketch;
use super::{column, layers};
use crate::compiler::ir::Cfg;
use crate::compiler::ir::print::Line;
use imara_diff::{Algorithm, Diff, InternedInput};
use indexmap::IndexSet;

/// Drawing in layers takes time as about the square of a graph's points. This is what all of a
/// page's graphs may add up to, which is a few tenths of a second.
const LAYERS_BUDGET: usize = 3_000_000;
/// A bigger graph is no clearer in layers than as a column.
const MOST_POINTS_IN_LAYERS: usize = 400;

#[derive(Default)]
pub struct Stages {
    texts: IndexSet<String>,
    sketches: IndexSet<Sketch>,
}

impl Stages {
    pub fn of(&mut self, snapshots: &[Snapshot], places: &mut Places) -> Vec<Stage> {
        let mut stages = Vec::new();
        for (before, after) in snapshots.iter().take(1).chain(snapshots).zip(snapshots) {
            let rows = compare(&before.lines, &after.lines)
                .into_iter()
                .map(|(line, change)| {
                    let block = line
                        .block
                        .filter(|_| !matches!(change, Change::Removed))
                        .map(|block| block.as_u32());
                    Row(
                        self.texts.insert_full(line.text.clone()).0,
                        places.id(line.origin),
                        block,
                        change,
                    )
                });
            let mut stage = Stage {
                pass: after.pass,
                rows: rows.collect(),
                flow: None,
                dominators: None,
            };
            if let Some(function) = &after.function {
                let cfg = Cfg::new(function);
                let mut number = |sketch: Sketch| self.sketches.insert_full(sketch).0;
                stage.flow = Sketch::of_flow(function, &cfg, &after.lines).map(&mut number);
                stage.dominators = Sketch::of_tree(function, &cfg).map(number);
            }
            stages.push(stage);
        }
        stages
    }

    pub fn finish(self) -> (Vec<String>, Vec<Graph>) {
        let most_points = most_points_in_layers(self.sketches.iter().map(layers::points).collect());
        let lay_out = |sketch| match layers::points(sketch) <= most_points {
            true => layers::lay_out(sketch),
            false => column::lay_out(sketch),
        };
        (
            self.texts.into_iter().collect(),
            self.sketches.iter().map(lay_out).collect(),
        )
    }
}

/// The budget goes to the smallest graphs first.
fn most_points_in_layers(mut sizes: Vec<usize>) -> usize {
    sizes.sort();
    let mut spent = 0;
    for points in sizes
        .into_iter()
        .filter(|&points| points <= MOST_POINTS_IN_LAYERS)
    {
        spent += points * points;
        if spent > LAYERS_BUDGET {
            return points - 1;
        }
    }
    MOST_POINTS_IN_LAYERS
}

fn compare<'a>(before: &'a [Line], after: &'a [Line]) -> Vec<(&'a Line, Change)> {
    let mut input = InternedInput::default();
    input.update_before(before.iter().map(|line| essence(&line.text)));
    input.update_after(after.iter().map(|line| essence(&line.text)));
    let (mut rows, mut shown) = (Vec::new(), 0);
    for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
        let [removed, added] =
            [hunk.before, hunk.after].map(|lines| lines.start as usize..lines.end as usize);
        rows.extend(
            after[shown..added.start]
                .iter()
                .map(|line| (line, Change::Kept)),
        );
        shown = added.end;
        rows.extend(before[removed].iter().map(|line| (line, Change::Removed)));
        rows.extend(after[added].iter().map(|line| (line, Change::Added)));
    }
    rows.extend(after[shown..].iter().map(|line| (line, Change::Kept)));
    rows
}

/// Passes renumber blocks and name values as they go, and neither is a change worth marking.
fn essence(text: &str) -> String {
    let words =
        text.split([' ', '(']).map(
            |word| match (word.strip_prefix('b'), word.rsplit_once('.')) {
                (Some(rest), _) => {
                    format!("b{}", rest.trim_start_matches(|c: char| c.is_ascii_digit()))
                }
                (_, Some((name, number))) if name.starts_with('%') => format!("%{number}"),
                _ => word.into(),
            },
        );
    words.collect::<Vec<_>>().join(" ")
}
