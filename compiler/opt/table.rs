//! Every pass, and the order that each optimisation level runs them in.

use super::*;
use crate::compiler::ir::{Function, Module};

#[derive(Clone, Copy)]
pub enum Scope {
    Function(fn(&mut Function, &mut Context)),
    Module(fn(&mut Module, &mut Context)),
}

#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub about: &'static str,
    pub scope: Scope,
}

impl Pass {
    pub fn run(&self, module: &mut Module, context: &mut Context) {
        match self.scope {
            Scope::Function(run) => module
                .functions_mut()
                .for_each(|function| run(function, context)),
            Scope::Module(run) => run(module, context),
        }
        crate::compiler::ir::fit_calls(module);
    }
}

/// Declares a constant for each pass, and [`PASSES`] with all of them.
macro_rules! passes {
    ($($constant:ident $name:literal $scope:ident $file:ident $about:literal,)*) => {
        $(const $constant: Pass = Pass { name: $name, about: $about, scope: Scope::$scope($file::run) };)*
        pub const PASSES: &[Pass] = &[$($constant),*];
    };
}

passes! {
    PROMOTE "promote" Function promote "Keeps local variables in SSA values instead of memory.",
    CONSTANTS "constants" Function constants "Finds values that are always the same, and branches that always go one way.",
    SIMPLIFY "simplify" Function simplify "Applies the laws of algebra to one instruction at a time.",
    NUMBERING "numbering" Function numbering "Reuses a result that has already been computed.",
    DEAD_CODE "dead-code" Function dead_code "Removes instructions whose results nothing needs.",
    TIDY "tidy" Function tidy "Removes empty blocks, and joins blocks that always follow one another.",
    DEAD_SYMBOLS "dead-symbols" Module dead_symbols "Removes functions and data that nothing refers to.",
    TAIL_CALLS "tail-calls" Module tail_calls "Turns a function's last call of itself into a loop.",
    BASE_CASE "base-case" Module base_case "Tests for a recursion's base case before the call, to save the call.",
    INLINE "inline" Module inline "Replaces a call with the body of the function, where that pays.",
    SIGNATURES "signatures" Module signatures "Drops parameters that are unused or always the same, and unused results.",
    GLOBALS "globals" Module globals "Folds reads of globals that never change, and drops globals that are never read.",
    ALIAS "alias" Module alias "Works out which memory each load, store and call can touch.",
    MEMORY "memory" Function memory "Removes loads whose values are known, and stores that are overwritten.",
    FACTS "facts" Module facts "Finds the range of every parameter, result and global in the program.",
    NARROW "narrow" Function narrow "Uses value ranges to decide comparisons and to make signed operations unsigned.",
    THREAD "thread" Function thread "Lets an edge skip a branch whose outcome it already knows.",
    MERGE_TESTS "merge-tests" Function merge_tests "Turns a test against two bounds into one comparison.",
    ROTATE "rotate" Function rotate "Moves a loop's test to the bottom, and makes a counter's test an equality.",
    HOIST "hoist" Function hoist "Moves what does not change in a loop to before the loop.",
    REASSOCIATE "reassociate" Function reassociate "Regroups sums so that their constant and invariant parts come together.",
    INDUCTION "induction" Function induction "Steps a product in place of a loop counter, or counts it down to zero.",
    POINTERS "pointers" Function pointers "Turns an index into a pointer.",
    UNROLL "unroll" Function unroll "Repeats the body of a small counted loop, to test and step less often.",
    SINK "sink" Function sink "Moves a computation to the block that needs it.",
}

/// What runs after the target has rewritten the IR. None of these makes an operation that was not
/// there before.
pub const CLEAN_UP: &[Pass] = &[NUMBERING, HOIST, DEAD_CODE, TIDY, SINK];

pub fn pipeline(level: Level) -> Vec<Pass> {
    const LOCAL: &[Pass] = &[
        DEAD_SYMBOLS,
        PROMOTE,
        GLOBALS,
        CONSTANTS,
        SIMPLIFY,
        NUMBERING,
        DEAD_CODE,
        TIDY,
    ];
    const CALLS: &[Pass] = &[
        INLINE,
        DEAD_SYMBOLS,
        GLOBALS,
        SIGNATURES,
        CONSTANTS,
        SIMPLIFY,
        DEAD_CODE,
        TIDY,
    ];
    const RANGES: &[Pass] = &[
        DEAD_SYMBOLS,
        ALIAS,
        MEMORY,
        NUMBERING,
        MERGE_TESTS,
        FACTS,
        NARROW,
        SIMPLIFY,
        THREAD,
        DEAD_CODE,
        TIDY,
    ];
    const LOOPS: &[Pass] = &[
        HOIST,
        ROTATE,
        NARROW,
        SIMPLIFY,
        TIDY,
        THREAD,
        REASSOCIATE,
        NUMBERING,
        HOIST,
        DEAD_CODE,
    ];
    const STEPPING: &[Pass] = &[
        INDUCTION, POINTERS, SIMPLIFY, TIDY, NUMBERING, HOIST, DEAD_CODE,
    ];
    const UNROLLING: &[Pass] = &[UNROLL, SIMPLIFY, TIDY, REASSOCIATE, NUMBERING, MEMORY];
    const LAST: &[Pass] = &[SIMPLIFY, DEAD_CODE, TIDY, DEAD_SYMBOLS];
    match level {
        Level::O0 => vec![DEAD_SYMBOLS],
        Level::O1 => [LOCAL, CALLS, &[DEAD_SYMBOLS]].concat(),
        Level::O2 => [
            LOCAL,
            &[TAIL_CALLS, BASE_CASE],
            CALLS,
            RANGES,
            LOOPS,
            STEPPING,
            UNROLLING,
            LAST,
        ]
        .concat(),
        Level::Os => [
            LOCAL,
            &[TAIL_CALLS],
            CALLS,
            RANGES,
            &[ROTATE, SIMPLIFY, TIDY, REASSOCIATE, NUMBERING],
            LAST,
        ]
        .concat(),
    }
}
