//! Compares each snapshot of a function with the one before, and draws its graphs.

use super::graph::Sketch;
use super::history::Snapshot;
use super::model::{Change, Graph, Row, Stage};
use super::places::Places;
use crate::compiler::ir::print::Line;
use indexmap::IndexSet;
use similar::{Algorithm, DiffTag};

#[derive(Default)]
pub struct Stages {
    texts: IndexSet<String>,
    sketches: IndexSet<Sketch>,
}

impl Stages {
    pub fn of(&mut self, snapshots: &[Snapshot], places: &mut Places) -> Vec<Stage> {
        let mut stages = Vec::new();
        for (before, after) in snapshots.iter().take(1).chain(snapshots).zip(snapshots) {
            let rows = compare(&before.lines, &after.lines).into_iter().map(|(line, change)| {
                let block = line.block.filter(|_| !matches!(change, Change::Removed)).map(|block| block.as_u32());
                Row(self.texts.insert_full(line.text.clone()).0, places.id(line.origin), block, change)
            });
            let (rows, function) = (rows.collect(), after.function.as_ref());
            let mut number = |sketch: Option<Sketch>| sketch.map(|sketch| self.sketches.insert_full(sketch).0);
            let flow = number(function.and_then(|function| Sketch::of_flow(function, &after.lines)));
            stages.push(Stage { pass: after.pass, rows, flow, dominators: number(function.and_then(Sketch::of_tree)) });
        }
        stages
    }

    pub fn finish(self) -> (Vec<String>, Vec<Graph>) {
        (self.texts.into_iter().collect(), self.sketches.iter().map(Sketch::lay_out).collect())
    }
}

fn compare<'a>(before: &'a [Line], after: &'a [Line]) -> Vec<(&'a Line, Change)> {
    let keys = |lines: &[Line]| lines.iter().map(|line| essence(&line.text)).collect::<Vec<_>>();
    let mut rows = Vec::new();
    for step in similar::capture_diff_slices(Algorithm::Patience, &keys(before), &keys(after)) {
        let (tag, old, new) = step.as_tag_tuple();
        if tag == DiffTag::Equal {
            rows.extend(after[new].iter().map(|line| (line, Change::Kept)));
        } else {
            rows.extend(before[old].iter().map(|line| (line, Change::Removed)));
            rows.extend(after[new].iter().map(|line| (line, Change::Added)));
        }
    }
    rows
}

/// Passes renumber blocks and name values as they go, and neither is a change worth marking.
fn essence(text: &str) -> String {
    let words = text.split([' ', '(']).map(|word| match (word.strip_prefix('b'), word.rsplit_once('.')) {
        (Some(rest), _) => format!("b{}", rest.trim_start_matches(|c: char| c.is_ascii_digit())),
        (_, Some((name, number))) if name.starts_with('%') => format!("%{number}"),
        _ => word.into(),
    });
    words.collect::<Vec<_>>().join(" ")
}
