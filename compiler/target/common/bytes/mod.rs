//! Makes a loop step a byte address, in place of a pointer or an index that counts words.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: jump b1(2 * @table)
//! b1(%i):                         b1(%b):
//!     store (add %i, @table), 0       store (half of %b), 0
//!     %next = add %i, 1               %next = add %b, 2
//!     branch (ne %next, %n), ...      branch (ne %next, %end), ...
//! ```
//!
//! Every access doubles its pointer, and that cancels the halving. This is strength reduction with
//! linear-function test replacement (Cocke and Kennedy), on the `webs` of block parameters that
//! hand one running value round.
//!
//! Doubling loses the top bit. But memory has only 32,768 words, so a pointer that has been
//! followed is known not to have it. Such a pointer, an *anchor*, lets `rewrite` get the old value
//! back where that is still wanted, and keep each test exact.

mod choose;
mod rewrite;
mod terms;
mod webs;

use crate::compiler::analysis::ranges::{RangeAnalysis, Summaries};
use crate::compiler::ir::Function;
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;
use crate::compiler::target::seam::LegalisingPass;
use webs::Webs;

pub const PASS: LegalisingPass = LegalisingPass {
    name: "byte-addresses",
    about: "Makes a loop step a byte address, in place of a pointer or an index that counts words.",
    run,
    // The interpreter's memory has twice as many words.
    suits_interpreter: false,
};

fn run(function: &mut Function, level: Level, summaries: &Summaries, _: &mut Remarks) {
    let follows_pointer = |function: &Function| {
        let mut addresses = function.insts().filter_map(|inst| inst.address());
        addresses.any(|address| address.is_value())
    };
    if level != Level::O2
        || function.is_frozen
        || !function.has_cycles()
        || !follows_pointer(function)
    {
        return;
    }
    let ranges = RangeAnalysis::new(function, summaries);
    let webs = Webs::find(function, &ranges);
    let biases = choose::run(function, &webs);
    if !biases.is_empty() {
        rewrite::run(function, &webs, &biases);
    }
}
