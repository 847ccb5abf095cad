//! Finds what a pass or a step did to a function, by comparing lines (Myers's algorithm).

use super::model::Change;
use crate::compiler::backend::mir::Form;
use crate::compiler::backend::snapshots::Listing;
use crate::compiler::ir::print::Line;
use imara_diff::{Algorithm, Diff, InternedInput};

/// The lines of `after`, with those that it has lost in their old places.
pub fn between<'a>(before: &'a Listing, after: &'a Listing) -> Vec<(&'a Line, Change)> {
    // Machine IR keeps its blocks' numbers, so there every difference counts.
    let key = |line: &Line| match before.form {
        Form::Ir => essence(&line.text),
        _ => line.text.clone(),
    };
    let (before, after) = (&before.lines, &after.lines);
    let mut input = InternedInput::default();
    input.update_before(before.iter().map(key));
    input.update_after(after.iter().map(key));

    let mut rows = Vec::new();
    let mut add = |lines: &'a [Line], change| rows.extend(lines.iter().map(|line| (line, change)));
    let mut shown = 0;
    for hunk in Diff::compute(Algorithm::Myers, &input).hunks() {
        let [removed, added] =
            [hunk.before, hunk.after].map(|lines| lines.start as usize..lines.end as usize);
        add(&after[shown..added.start], Change::Kept);
        shown = added.end;
        add(&before[removed], Change::Removed);
        add(&after[added], Change::Added);
    }
    add(&after[shown..], Change::Kept);
    rows
}

/// Passes renumber blocks and name values as they go, and instruction selection adds comments. None
/// of that is a change worth marking.
fn essence(text: &str) -> String {
    let mut essence = String::with_capacity(text.len());
    for word in text.split([' ', '(']).take_while(|&word| word != ";") {
        if let Some(rest) = word.strip_prefix('b') {
            essence.push('b');
            essence += rest.trim_start_matches(|c: char| c.is_ascii_digit());
        } else if word.starts_with('%')
            && let Some((_, number)) = word.rsplit_once('.')
        {
            essence.push('%');
            essence += number;
        } else {
            essence += word;
        }
        essence.push(' ');
    }
    essence
}
