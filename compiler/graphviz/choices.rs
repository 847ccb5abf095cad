//! The register allocator's choices in the order that it made them, with a box for each round.

use super::writer::{Edges, Writer, table};
use crate::compiler::backend::allocation::{Allocation, Allocations, Choice};
use crate::compiler::ir::{Module, SymbolId};

pub fn choices(module: &Module, functions: &[SymbolId], allocations: &Allocations) -> String {
    let mut writer = Writer::new("allocation", Edges::Directed, &[]);
    for id in functions {
        let allocation = &allocations[id];
        writer.open_cluster(&module.symbols[*id].name);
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
        writer.close_cluster();
    }
    writer.finish()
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
