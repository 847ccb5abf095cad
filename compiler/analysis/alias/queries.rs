//! Whether two accesses can meet.

use crate::compiler::analysis::Definitions;
use crate::compiler::ir::{Inst, Op, Operand, Regions};

/// Whether `inst` may change the word at `address`, which lies in `regions`.
pub fn may_write(
    inst: &Inst,
    address: Operand,
    regions: Regions,
    definitions: &Definitions,
) -> bool {
    if !inst.effects.writes.meets(regions) {
        return false;
    }
    match inst.op {
        Op::Store { .. } => !are_distinct(inst.args[0], address, definitions),
        _ => true,
    }
}

/// Whether two addresses are sure to differ, judging by their form alone.
pub fn are_distinct(a: Operand, b: Operand, definitions: &Definitions) -> bool {
    let (base_a, offset_a) = definitions.split(a);
    let (base_b, offset_b) = definitions.split(b);
    if base_a == base_b {
        return offset_a != offset_b;
    }
    // Two labels in assembly may name one word, so only a slot is sure to differ from a symbol.
    a.is_address() && b.is_address() && (a.slot().is_some() || b.slot().is_some())
}
