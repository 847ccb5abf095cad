//! Every pass, and the order that each optimisation level runs them in.

use super::{
    Pass, Scope, alias, base_case, choices, constants, dead_code, dead_symbols, extremes, facts,
    flatten, gather, globals, hoist, idle_stores, induction, inline, memory, merge_tests, narrow,
    numbering, pointers, promote, pure_calls, reassociate, recompute, reload, remainders, rotate,
    signatures, simplify, sink, specialise, split_ends, steady_params, stride, tail_calls, thread,
    tidy, unroll, unswitch,
};
use crate::compiler::level::Level;

const PROMOTE: Pass = Pass {
    name: "promote",
    about: "Keeps local variables in SSA values instead of memory.",
    scope: Scope::Function(promote::run),
};
const CONSTANTS: Pass = Pass {
    name: "constants",
    about: "Finds values that are always the same, and branches that always go one way.",
    scope: Scope::Function(constants::run),
};
const SIMPLIFY: Pass = Pass {
    name: "simplify",
    about: "Applies the laws of algebra to one instruction at a time.",
    scope: Scope::Function(simplify::run),
};
const NUMBERING: Pass = Pass {
    name: "numbering",
    about: "Reuses a result that has already been computed.",
    scope: Scope::Function(numbering::run),
};
const DEAD_CODE: Pass = Pass {
    name: "dead-code",
    about: "Removes instructions whose results nothing needs.",
    scope: Scope::Function(dead_code::run),
};
const TIDY: Pass = Pass {
    name: "tidy",
    about: "Removes empty blocks, and joins blocks that always follow one another.",
    scope: Scope::Function(tidy::run),
};
pub const DEAD_SYMBOLS: Pass = Pass {
    name: "dead-symbols",
    about: "Removes functions and data that nothing refers to.",
    scope: Scope::Module(dead_symbols::run),
};
const TAIL_CALLS: Pass = Pass {
    name: "tail-calls",
    about: "Turns a function's last call of itself into a loop.",
    scope: Scope::Module(tail_calls::run),
};
const BASE_CASE: Pass = Pass {
    name: "base-case",
    about: "Tests for a recursion's base case before the call, to save the call.",
    scope: Scope::Module(base_case::run),
};
const INLINE: Pass = Pass {
    name: "inline",
    about: "Replaces a call with the body of the function, where that pays.",
    scope: Scope::Module(inline::run),
};
const SIGNATURES: Pass = Pass {
    name: "signatures",
    about: "Drops parameters that are unused or always the same, and unused results.",
    scope: Scope::Module(signatures::run),
};
const GLOBALS: Pass = Pass {
    name: "globals",
    about: "Folds reads of globals that never change, and drops globals that are never read.",
    scope: Scope::Module(globals::run),
};
const ALIAS: Pass = Pass {
    name: "alias",
    about: "Works out which memory each load, store and call can touch.",
    scope: Scope::Module(alias::run),
};
const MEMORY: Pass = Pass {
    name: "memory",
    about: "Removes loads whose values are known, and stores that are overwritten.",
    scope: Scope::Function(memory::run),
};
const FACTS: Pass = Pass {
    name: "facts",
    about: "Finds the range of every parameter, result and global in the program.",
    scope: Scope::Module(facts::run),
};
const NARROW: Pass = Pass {
    name: "narrow",
    about: "Uses value ranges to decide comparisons and to make signed operations unsigned.",
    scope: Scope::Function(narrow::run),
};
const THREAD: Pass = Pass {
    name: "thread",
    about: "Lets an edge skip a branch whose outcome it already knows.",
    scope: Scope::Function(thread::run),
};
const MERGE_TESTS: Pass = Pass {
    name: "merge-tests",
    about: "Turns a test against two bounds into one comparison.",
    scope: Scope::Function(merge_tests::run),
};
const ROTATE: Pass = Pass {
    name: "rotate",
    about: "Moves a loop's test to the bottom, and makes a counter's test an equality.",
    scope: Scope::Function(rotate::run),
};
const HOIST: Pass = Pass {
    name: "hoist",
    about: "Moves what does not change in a loop to before the loop.",
    scope: Scope::Function(hoist::run),
};
const REASSOCIATE: Pass = Pass {
    name: "reassociate",
    about: "Regroups sums so that their constant and invariant parts come together.",
    scope: Scope::Function(reassociate::run),
};
const INDUCTION: Pass = Pass {
    name: "induction",
    about: "Steps a product in place of a loop counter, or counts it down to zero.",
    scope: Scope::Function(induction::run),
};
const POINTERS: Pass = Pass {
    name: "pointers",
    about: "Turns an index into a pointer.",
    scope: Scope::Function(pointers::run),
};
const UNROLL: Pass = Pass {
    name: "unroll",
    about: "Repeats the body of a small counted loop, to test and step less often.",
    scope: Scope::Function(unroll::run),
};
const SINK: Pass = Pass {
    name: "sink",
    about: "Moves a computation to the block that needs it.",
    scope: Scope::Function(sink::run),
};
const SPECIALISE: Pass = Pass {
    name: "specialise",
    about: "Copies a function for each function that it is given to call.",
    scope: Scope::Module(specialise::run),
};
const STEADY_PARAMS: Pass = Pass {
    name: "steady-params",
    about: "Keeps a parameter that a recursion only hands on in a global.",
    scope: Scope::Module(steady_params::run),
};
const UNSWITCH: Pass = Pass {
    name: "unswitch",
    about: "Takes out of a loop the branches that go the same way in every iteration.",
    scope: Scope::Function(unswitch::run),
};
const FLATTEN: Pass = Pass {
    name: "flatten",
    about: "Unrolls a short loop completely, where much of it then becomes constant.",
    scope: Scope::Module(flatten::run),
};
const SPLIT_ENDS: Pass = Pass {
    name: "split-ends",
    about: "Splits off a loop's first and last iterations, so the rest need not test for them.",
    scope: Scope::Function(split_ends::run),
};
const STRIDE: Pass = Pass {
    name: "stride",
    about: "Makes the test of a loop that strides through an array an equality.",
    scope: Scope::Function(stride::run),
};
const RELOAD: Pass = Pass {
    name: "reload",
    about: "Reads a word again at the top of a loop, in place of carrying it there.",
    scope: Scope::Function(reload::run),
};
const RECOMPUTE: Pass = Pass {
    name: "recompute",
    about: "Computes a value again after a recursive call, in place of saving it.",
    scope: Scope::Function(recompute::run),
};
const REMAINDERS: Pass = Pass {
    name: "remainders",
    about: "Lets a signed remainder share the division that gives its quotient.",
    scope: Scope::Function(remainders::run),
};
const PURE_CALLS: Pass = Pass {
    name: "pure-calls",
    about: "Reuses the results of an earlier call that depends only on its arguments.",
    scope: Scope::Module(pure_calls::run),
};
const CHOICES: Pass = Pass {
    name: "choices",
    about: "Reuses the result of an earlier branch that chose between the same two values.",
    scope: Scope::Function(choices::run),
};
const GATHER: Pass = Pass {
    name: "gather",
    about: "Brings the loads and stores of one address together.",
    scope: Scope::Function(gather::run),
};
const IDLE_STORES: Pass = Pass {
    name: "idle-stores",
    about: "Moves a store off the path where it would only put back what is there.",
    scope: Scope::Function(idle_stores::run),
};
const EXTREMES: Pass = Pass {
    name: "extremes",
    about: "Copies a loop for the one bound that a comparison in it cannot divide by.",
    scope: Scope::Function(extremes::run),
};

pub const PASSES: &[Pass] = &[
    PROMOTE,
    CONSTANTS,
    SIMPLIFY,
    NUMBERING,
    DEAD_CODE,
    TIDY,
    DEAD_SYMBOLS,
    SPECIALISE,
    TAIL_CALLS,
    BASE_CASE,
    PURE_CALLS,
    INLINE,
    SIGNATURES,
    STEADY_PARAMS,
    GLOBALS,
    ALIAS,
    MEMORY,
    CHOICES,
    FACTS,
    NARROW,
    THREAD,
    MERGE_TESTS,
    ROTATE,
    HOIST,
    UNSWITCH,
    FLATTEN,
    SPLIT_ENDS,
    REASSOCIATE,
    STRIDE,
    INDUCTION,
    POINTERS,
    EXTREMES,
    UNROLL,
    RELOAD,
    GATHER,
    REMAINDERS,
    IDLE_STORES,
    RECOMPUTE,
    SINK,
];

/// Makes each function small, so that inlining sees its true size.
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
    PURE_CALLS,
    INLINE,
    DEAD_SYMBOLS,
    PURE_CALLS,
    GLOBALS,
    SIGNATURES,
    CONSTANTS,
    SIMPLIFY,
    DEAD_CODE,
    TIDY,
];
/// The analyses of the whole program come after inlining, where they are sharpest.
const RANGES: &[Pass] = &[
    DEAD_SYMBOLS,
    STEADY_PARAMS,
    ALIAS,
    MEMORY,
    NUMBERING,
    CHOICES,
    MERGE_TESTS,
    FACTS,
    NARROW,
    SIMPLIFY,
    THREAD,
    DEAD_CODE,
    TIDY,
];
/// Hoisting comes first, since `rotate` needs a loop's limit to be computed outside it.
const LOOPS: &[Pass] = &[
    HOIST,
    UNSWITCH,
    ROTATE,
    NARROW,
    SIMPLIFY,
    TIDY,
    FLATTEN,
    SPLIT_ENDS,
    ROTATE,
    THREAD,
    REASSOCIATE,
    NUMBERING,
    HOIST,
    DEAD_CODE,
];
const LOOPS_FOR_SIZE: &[Pass] = &[ROTATE, SIMPLIFY, TIDY, REASSOCIATE, NUMBERING];
const STEPPING: &[Pass] = &[
    STRIDE, INDUCTION, POINTERS, SIMPLIFY, TIDY, NUMBERING, HOIST, DEAD_CODE, INDUCTION,
];
const UNROLLING: &[Pass] = &[
    EXTREMES,
    UNROLL,
    SIMPLIFY,
    TIDY,
    REASSOCIATE,
    NUMBERING,
    MEMORY,
];
const LAST: &[Pass] = &[
    SIMPLIFY,
    RELOAD,
    GATHER,
    REMAINDERS,
    DEAD_CODE,
    TIDY,
    DEAD_SYMBOLS,
];

/// What runs after the target has rewritten the IR. None of these makes an operation that was not
/// there before.
pub const CLEAN_UP: &[Pass] = &[
    NUMBERING,
    HOIST,
    IDLE_STORES,
    DEAD_CODE,
    TIDY,
    RECOMPUTE,
    SINK,
];

pub fn pipeline(level: Level) -> Vec<Pass> {
    let groups: &[&[Pass]] = match level {
        Level::O0 => &[&[DEAD_SYMBOLS]],
        Level::O1 => &[LOCAL, CALLS, &[DEAD_SYMBOLS]],
        Level::O2 => &[
            LOCAL,
            &[SPECIALISE, TAIL_CALLS, BASE_CASE],
            CALLS,
            RANGES,
            LOOPS,
            STEPPING,
            UNROLLING,
            LAST,
        ],
        Level::Os => &[LOCAL, &[TAIL_CALLS], CALLS, RANGES, LOOPS_FOR_SIZE, LAST],
    };
    groups.concat()
}
