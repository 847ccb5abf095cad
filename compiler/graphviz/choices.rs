//! The register allocator's choices in the order that it made them, with a box for each round.

use super::writer::{Edges, Writer, table};
use crate::compiler::backend::allocation::{Allocation, Allocations, Choice};
use crate::compiler::ir::{Module, SymbolId};

pub fn choices(module: &Module, functions: &[SymbolId], allocations: &Allocations) -> String {
    let writer = Writer::new("allocation", Edges::Directed, &[]);
    writer.with_clusters(module, functions, |writer, id| {
        write_function(writer, &allocations[&id], module)
    })
}

fn write_function(writer: &mut Writer, allocation: &Allocation, module: &Module) {
    for (round, number) in allocation.rounds.iter().zip(1..) {
        writer.listing(format!("round {number}"), &lines(round, allocation, module));
        if number > 1 {
            let reason = "label = \"spilled pointers need temporaries\"";
            writer.edge(
                format!("round {}", number - 1),
                format!("round {number}"),
                reason,
            );
        }
    }
}

fn lines(round: &[Choice], allocation: &Allocation, module: &Module) -> Vec<String> {
    if round.is_empty() {
        return vec!["no variable needs a location".into()];
    }
    let mut rows = vec![["variable", "spill weight", "location", "reason"].map(String::from)];
    for choice in round {
        rows.push([
            allocation.variables[&choice.variable].name.clone(),
            format!("{:12.4}", choice.spill_weight),
            allocation.registers.name_of(choice.location),
            choice.reason.describe(module),
        ]);
    }
    table(&rows)
}
