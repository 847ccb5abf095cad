//! Code sinking: an operation whose result is used at only one site moves there.
//!
//! ```text
//! before                          after
//! b0: %y = mul %x, 3              b0: branch %c, b1, b2
//!     branch %c, b1, b2           b1: %y = mul %x, 3
//! b1: output %y                       output %y
//! ```
//!
//! Paths that do not need it skip it, and its result is kept for less long.

use super::sites::{Site, Usage};
use crate::compiler::analysis::Frequencies;
use crate::compiler::ir::{BinOp, Binary};

// How often the site may run, for each time that the operation does now.

/// An edge needs a block of its own, and so a jump, which is worth it only if it is rarely taken.
const ONTO_AN_EDGE: f32 = 0.2;
/// Keeping one operand is no worse than keeping the result, so as often will do, give or take
/// rounding.
const WITH_ONE_VALUE: f32 = 1.01;
/// Two operands would have to be kept in place of one result, so something must be gained.
const WITH_TWO_VALUES: f32 = 0.9;

pub fn pays(operation: Binary, here: Site, site: Site, frequencies: &Frequencies) -> bool {
    let limit = match site {
        Site::Edge(_) => ONTO_AN_EDGE,
        _ if operation.left.is_value() && operation.right.is_value() => WITH_TWO_VALUES,
        _ => WITH_ONE_VALUE,
    };
    site.frequency(frequencies) < limit * here.frequency(frequencies)
}

/// With fewer sites than this, it is a plain branch and no switch.
const FEWEST_CASES: usize = 4;

/// The step in `switch (*p++)` is better made in each case. The old pointer is dead by then, so the
/// new one can take its place with no copy.
pub fn pays_in_each_case(
    operation: Binary,
    here: Site,
    usage: &Usage,
    frequencies: &Frequencies,
) -> bool {
    let is_step = operation.op == BinOp::Add && operation.right.constant().is_some();
    if !is_step
        || usage.sites.len() < FEWEST_CASES
        || !usage.has_all_sites()
        || usage.sites.contains(&here)
    {
        return false;
    }
    usage.frequency(frequencies) < WITH_ONE_VALUE * here.frequency(frequencies)
}
