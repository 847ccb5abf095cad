//! Uses value ranges to decide `branches`, and to make `operations` cheaper.

mod branches;
mod operations;

use super::Context;
use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::ir::Function;

pub fn run(function: &mut Function, context: &mut Context) {
    let ranges = RangeAnalysis::new(function, &context.summaries);
    // This is found before any test is folded away, while it is still true of every use.
    let only_tested = operations::only_tested_for_zero(function);
    branches::run(function, &ranges);
    operations::run(function, &ranges, &only_tested);
    function.sort_blocks();
}
