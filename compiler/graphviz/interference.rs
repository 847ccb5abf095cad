//! The interference graph: a node for each variable that needs a location, filled with that
//! location's colour. A solid edge joins two that are live at once, and a dashed one two that are
//! moved one to the other.

use super::writer::{Edges, Writer};
use crate::compiler::backend::allocation::{Allocation, Allocations};
use crate::compiler::backend::live_range::overlapping_pairs;
use crate::compiler::backend::mir::{Location, Register};
use crate::compiler::ir::{Module, SymbolId};

/// n variables that are all live at once have n² edges. Beyond this many, only the nodes are shown.
const MOST_EDGES: usize = 20_000;
/// Light enough to write on. Cells, of which there may be many, are all grey.
const REGISTER_COLOURS: [&str; 8] = [
    "lightcoral",
    "lightskyblue",
    "palegreen",
    "gold",
    "plum",
    "sandybrown",
    "aquamarine",
    "khaki",
];
const CELL_COLOUR: &str = "gainsboro";

/// The graph has no direction for `dot`'s layers to follow, and they take minutes for a dense one.
/// So it asks for the layout that treats edges as springs.
const SETTINGS: [&str; 3] = [
    "layout = fdp",
    "outputorder = edgesfirst",
    "node [style = filled]",
];

pub fn interference(module: &Module, functions: &[SymbolId], allocations: &Allocations) -> String {
    let writer = Writer::new("interference", Edges::Undirected, &SETTINGS);
    writer.with_clusters(module, functions, |writer, id| {
        write_function(writer, &allocations[&id])
    })
}

fn write_function(writer: &mut Writer, allocation: &Allocation) {
    let variables = &allocation.variables;
    for variable in variables.values() {
        let Some(location) = variable.location else {
            continue;
        };
        let colour = match location {
            Location::Register(Register(index)) => {
                REGISTER_COLOURS[usize::from(index) % REGISTER_COLOURS.len()]
            }
            _ => CELL_COLOUR,
        };
        let label = [&variable.name[..], &allocation.registers.name_of(location)];
        writer.node(&variable.name, label, &format!("fillcolor = {colour}"));
    }
    // Graphviz does not draw a cluster that has no nodes.
    if variables
        .values()
        .all(|variable| variable.location.is_none())
    {
        writer.listing("note", &["no variable needs a location".into()]);
    }
    let ranges = variables
        .iter()
        .map(|(&id, variable)| (id, &variable.range));
    let Some(pairs) = overlapping_pairs(ranges, MOST_EDGES) else {
        return writer.listing(
            "note",
            &[format!(
                "its edges are left out, as there are over {MOST_EDGES}"
            )],
        );
    };
    for (a, b) in pairs {
        writer.edge(&variables[&a].name, &variables[&b].name, "");
    }
    for ((a, b), frequency) in &allocation.moves {
        let attributes = format!("style = dashed, color = blue, label = \"move {frequency:.2}\"");
        writer.edge(&variables[a].name, &variables[b].name, &attributes);
    }
}
