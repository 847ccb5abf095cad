//! The control-flow graph of the coloured machine IR, with the variables that are live as each
//! instruction starts.

use super::writer::{Edges, Writer, table};
use crate::compiler::backend::allocation::{Allocation, Allocations};
use crate::compiler::backend::live_range::{LiveRange, reading_position};
use crate::compiler::ir::{Module, SymbolId};

/// A longer set is cut short, since n variables that are all live at once would print n² names.
const MOST_NAMES: usize = 24;

pub fn liveness(module: &Module, functions: &[SymbolId], allocations: &Allocations) -> String {
    let writer = Writer::new("liveness", Edges::Directed, &[]);
    writer.with_clusters(module, functions, |writer, id| {
        write_function(writer, &allocations[&id])
    })
}

fn write_function(writer: &mut Writer, allocation: &Allocation) {
    let mut in_own_location = vec![LiveSet::default(); allocation.lines.len()];
    let mut in_scratch = in_own_location.clone();
    for variable in allocation.variables.values() {
        add_to_sets(&mut in_own_location, &variable.name, &variable.range);
        add_to_sets(&mut in_scratch, &variable.name, &variable.range_in_scratch);
    }

    let mut sets = in_own_location.iter().zip(&in_scratch);
    for lines in allocation.lines.chunk_by(|a, b| a.block == b.block) {
        let block = lines[0].block;
        let mut rows = vec![[
            format!("{block}:"),
            format!("live in {}", allocation.registers.scratch),
            "live elsewhere".into(),
        ]];
        for (line, (own, scratch)) in lines.iter().zip(&mut sets) {
            rows.push([
                format!("    {}", line.text),
                scratch.text(),
                format!("{{{}}}", own.text()),
            ]);
        }
        if let Some(successors) = &allocation.successors[block] {
            writer.listing(block, &table(&rows));
            for successor in successors {
                writer.edge(block, successor, "");
            }
        }
    }
}

#[derive(Clone, Default)]
struct LiveSet<'a> {
    names: Vec<&'a str>,
    unnamed: usize,
}

impl LiveSet<'_> {
    fn text(&self) -> String {
        match self.unnamed {
            0 => self.names.join(", "),
            more => format!("{} and {more} more", self.names.join(", ")),
        }
    }
}

fn add_to_sets<'a>(sets: &mut [LiveSet<'a>], name: &'a str, range: &LiveRange) {
    for segment in range.segments() {
        let first = segment.start.div_ceil(reading_position(1)) as usize;
        let indices = (first..).take_while(|&index| reading_position(index) < segment.end);
        for index in indices {
            let set = &mut sets[index];
            if set.names.len() < MOST_NAMES {
                set.names.push(name);
            } else {
                set.unnamed += 1;
            }
        }
    }
}
