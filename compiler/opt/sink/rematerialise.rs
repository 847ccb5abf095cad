//! Rematerialisation: a cheap address is computed again at each site that uses it.
//!
//! ```text
//! before                          after
//! b0: %p = add %node, 2           b0: %p = add %node, 2
//!     %x = load %p                    %x = load %p
//!     call @f()                       call @f()
//!     store %p, %x                    %q = add %node, 2
//!                                     store %q, %x
//! ```
//!
//! Used at once, it stays in the accumulator. Kept, it takes a move, and a register or a reload.

use super::sites::{Site, Usage};
use crate::compiler::analysis::Frequencies;
use crate::compiler::ir::{BinOp, Binary};

/// How often all the copies together may run, for each time that the operation does now. The
/// addition and the move that keeps it are two instructions, and the rest is for the reloads.
const MOST_RECOMPUTATIONS: f32 = 2.3;
/// Two operands have to be kept in place of one result, so something must be gained.
const MOST_WITH_TWO_VALUES: f32 = 1.8;

pub fn pays(operation: Binary, here: Site, usage: &Usage, frequencies: &Frequencies) -> bool {
    let is_cheap_address = operation.op == BinOp::Add && !usage.is_data;
    // An unused result is left for `dead-code`.
    if !is_cheap_address || usage.sites.is_empty() || !usage.has_all_sites() {
        return false;
    }
    let most = if operation.left.is_value() && operation.right.is_value() {
        MOST_WITH_TWO_VALUES
    } else {
        MOST_RECOMPUTATIONS
    };
    usage.frequency(frequencies) < most * here.frequency(frequencies)
}
