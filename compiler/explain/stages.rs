//! Turns a function's snapshots into the stages of the page's strip, each with what changed and
//! with its graphs.

use super::changes;
use super::graph::Drawings;
use super::model::{Change, Row, Stage};
use super::tables::Numbering;
use crate::compiler::backend::mir::Form;
use crate::compiler::backend::snapshots::{Listing, Snapshot};

/// `first_step` is where the back end's steps start in the page's list of passes.
pub fn of(
    after_passes: &[Snapshot],
    after_steps: &[Snapshot],
    first_step: usize,
    numbering: &mut Numbering,
    drawings: &mut Drawings,
) -> Vec<Stage> {
    let mut stages = Vec::new();
    let mut latest: Option<&Listing> = None;
    for (snapshots, offset) in [(after_passes, 0), (after_steps, first_step)] {
        for Snapshot { pass, listing } in snapshots {
            // The back end keeps its first step's result without knowing whether it is a change.
            if latest.is_some_and(|it| it.reads_the_same_as(listing)) {
                continue;
            }
            let (flow, dominators) = drawings.add(listing).unzip();
            stages.push(Stage {
                pass: offset + pass,
                is_machine_ir: listing.form != Form::Ir,
                rows: rows(latest.unwrap_or(listing), listing, numbering),
                flow,
                dominators,
            });
            latest = Some(listing);
        }
    }
    stages
}

fn rows(before: &Listing, after: &Listing, numbering: &mut Numbering) -> Vec<Row> {
    let mut rows = Vec::new();
    for (line, change) in changes::between(before, after) {
        let block = line.block.filter(|_| change != Change::Removed);
        rows.push(Row(
            numbering.text(&line.text),
            numbering.place(line.origin),
            block.map(|block| block.as_u32()),
            change,
        ));
    }
    rows
}
