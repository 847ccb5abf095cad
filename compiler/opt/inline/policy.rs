//! Decides which calls are inlined.
//!
//! A body that is no bigger than its call, or that has only one call, always is. At `-O2` bigger
//! ones are too, the more so the hotter the call, until the program has grown by a fixed share.

use crate::compiler::analysis::CallGraph;
use crate::compiler::description::Costs;
use crate::compiler::ir::{Content, Function, Inlining, Inst, Module, SymbolId};
use crate::compiler::level::Level;
use crate::compiler::opt::Context;
use cranelift_entity::SecondaryMap;
use std::fmt;

/// The largest body that is inlined for being called once. The limit keeps long chains of calls
/// cheap to compile.
const LARGEST_SOLE_CALLEE: usize = 400;
/// Inlining adds up the arrays of functions that could otherwise have shared memory.
const MOST_SLOT_WORDS: u32 = 256;
/// The same, for all the calls in one function together.
const MOST_SLOT_WORDS_IN_ALL: u32 = 1024;
/// Even `always_inline` stops here, since it can double a program at each level.
const LARGEST_CALLER: usize = 20_000;

/// For speed the program may grow by one part in this many. More would soon fill so small a memory.
const GROWTH_DIVISOR: usize = 2;
/// It may grow by this much more, so that a tiny one gains too.
const GROWTH_FOR_ANY_PROGRAM: usize = 60;
/// A call that runs fewer times than this is not in a loop, and may add next to nothing.
const COLD_CALLS: f32 = 4.0;
const COLD_ALLOWANCE: usize = 2;
/// Any other may add this many instructions each time that its count doubles. Counts are rough
/// guesses that multiply up, so only their order of size is trusted.
const ALLOWANCE_FOR_EACH_DOUBLING: f32 = 8.0;
/// Beside a body bigger than this, the call is too small a part of the time to matter.
const LARGEST_ALLOWANCE: f32 = 70.0;
/// A constant argument folds part of the body away, so it adds to the allowance. This many double
/// it, and more add nothing.
const MOST_CONSTANTS_COUNTED: usize = 2;

/// A decision, with its reason.
#[derive(Clone, Copy)]
pub enum Verdict {
    Inline(&'static str),
    Keep(&'static str),
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Inline(reason) => write!(f, "inlined: {reason}"),
            Self::Keep(reason) => write!(f, "not inlined: {reason}"),
        }
    }
}

/// About how many machine instructions a function becomes.
pub fn size(function: &Function, costs: &Costs) -> usize {
    let mut size = 0;
    for block in function.blocks.values() {
        size += block
            .insts
            .iter()
            .map(costs.instruction_size)
            .sum::<usize>();
        size += (costs.terminator_size)(&block.terminator);
    }
    size
}

/// What the decision needs to know about a callee.
#[derive(Clone, Copy)]
struct Body {
    size: usize,
    slot_words: u32,
    inlining: Inlining,
    /// Why it can never be inlined.
    obstacle: Option<&'static str>,
}

/// The function that calls are being inlined into, as far as it has grown.
pub struct Caller {
    symbol: SymbolId,
    size: usize,
    inlined_slot_words: u32,
}

impl Caller {
    pub fn new(function: &Function, costs: &Costs) -> Self {
        Self {
            symbol: function.symbol,
            size: size(function, costs),
            inlined_slot_words: 0,
        }
    }

    fn room_for_slots(&self, context: &Context) -> u32 {
        // A recursive function would need the room once for each level.
        if context.hotness.is_recursive[self.symbol] {
            return 0;
        }
        MOST_SLOT_WORDS.min(MOST_SLOT_WORDS_IN_ALL.saturating_sub(self.inlined_slot_words))
    }
}

pub struct Policy {
    call_counts: SecondaryMap<SymbolId, u32>,
    /// Whether each function stays even when all its calls are gone.
    has_unseen_callers: SecondaryMap<SymbolId, bool>,
    /// `None` until the function's own calls have been dealt with.
    bodies: SecondaryMap<SymbolId, Option<Body>>,
    /// How many more instructions may be added for speed.
    budget: usize,
}

impl Policy {
    pub fn new(module: &Module, calls: &CallGraph, program_size: usize) -> Self {
        Self {
            call_counts: calls.call_counts.clone(),
            has_unseen_callers: module.has_unseen_callers(),
            bodies: SecondaryMap::new(),
            budget: GROWTH_FOR_ANY_PROGRAM + program_size / GROWTH_DIVISOR,
        }
    }

    pub fn note_finished(&mut self, function: &Function, is_recursive: bool, costs: &Costs) {
        let obstacle = if function.inlining == Inlining::Never {
            Some("it is marked noinline")
        } else if is_recursive {
            Some("it is recursive")
        } else if function.is_frozen {
            Some("it calls setjmp")
        } else if function.has_assembly() {
            Some("it contains assembly")
        } else {
            None
        };
        let slot_words = function.slots.values().map(|slot| slot.words);
        self.bodies[function.symbol] = Some(Body {
            size: size(function, costs),
            slot_words: slot_words.fold(0, u32::saturating_add),
            inlining: function.inlining,
            obstacle,
        });
    }

    /// `frequency` is how often the call runs in one call of the caller.
    pub fn decide(
        &mut self,
        caller: &Caller,
        call: &Inst,
        callee: SymbolId,
        frequency: f32,
        context: &Context,
    ) -> Verdict {
        // Callees come first, so one that is not finished is in a cycle with the caller.
        let Some(body) = self.bodies[callee] else {
            return Verdict::Keep("it is recursive");
        };
        let call_size = (context.costs.call_size)(call);
        let is_only_call = self.call_counts[callee] == 1 && !self.has_unseen_callers[callee];
        if let Some(obstacle) = body.obstacle {
            Verdict::Keep(obstacle)
        } else if caller.size > LARGEST_CALLER && body.size > call_size {
            Verdict::Keep("the caller is too big already")
        } else if body.inlining == Inlining::Always {
            Verdict::Inline("it is marked always_inline")
        } else if body.slot_words > caller.room_for_slots(context) {
            Verdict::Keep("its arrays would make the caller's frame too big")
        } else if body.size < call_size {
            Verdict::Inline("its body is no bigger than the call")
        } else if is_only_call && body.size <= LARGEST_SOLE_CALLEE {
            Verdict::Inline("this is its only call")
        } else if context.level != Level::O2 {
            Verdict::Keep("that would make the program bigger")
        } else {
            let runs = frequency * context.hotness.calls_in_a_run[caller.symbol];
            self.spend(body.size - call_size, allowance(call, runs))
        }
    }

    fn spend(&mut self, growth: usize, allowance: usize) -> Verdict {
        if growth > allowance {
            Verdict::Keep("it is too big for how often this call runs")
        } else if growth > self.budget {
            Verdict::Keep("the program has grown enough")
        } else {
            self.budget -= growth;
            Verdict::Inline("it is small for how often this call runs")
        }
    }

    /// Gives the body for one call: a copy, or the function itself if that was its last call.
    pub fn take_body(
        &mut self,
        callee: SymbolId,
        caller: &mut Caller,
        module: &mut Module,
    ) -> Function {
        if let Some(body) = self.bodies[callee] {
            caller.size += body.size;
            caller.inlined_slot_words = caller.inlined_slot_words.saturating_add(body.slot_words);
        }
        self.call_counts[callee] -= 1;
        let content = &mut module.symbols[callee].content;
        let Content::Function(body) = std::mem::replace(content, Content::Removed) else {
            unreachable!("only functions are inlined")
        };
        if self.call_counts[callee] > 0 || self.has_unseen_callers[callee] {
            *content = Content::Function(body.clone());
            for inner in body.insts().filter_map(Inst::callee) {
                self.call_counts[inner] += 1;
            }
        }
        body
    }
}

/// How many instructions a call may add, if it is estimated to run so often in all.
fn allowance(call: &Inst, runs: f32) -> usize {
    let plain = if runs < COLD_CALLS {
        COLD_ALLOWANCE
    } else {
        (ALLOWANCE_FOR_EACH_DOUBLING * runs.log2()).min(LARGEST_ALLOWANCE) as usize
    };
    let constants = call
        .call_arguments()
        .iter()
        .filter(|arg| !arg.is_value())
        .count();
    plain + plain * constants.min(MOST_CONSTANTS_COUNTED) / MOST_CONSTANTS_COUNTED
}
