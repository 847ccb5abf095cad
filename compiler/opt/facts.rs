//! Carries value ranges across the whole program: into parameters, out of results, and through
//! memory.
//!
//! ```text
//! data @count[1] = 0              count holds 0 to 32767, since all that is ever stored there
//! %n = load @count                is one more than what it held, and signed overflow cannot happen
//! %m = add.nsw %n, 1
//! store @count, %m
//! ```
//!
//! Every fact starts as small as can be. Functions are analysed under the current facts and widen
//! them, and those that read a widened fact are analysed again. It changes no code; `narrow` and
//! the back end use what it finds.

use super::Context;
use super::range::Range;
use super::ranges::{Facts, Ranges};
use crate::compiler::ir::{
    CallGraph, Callee, Function, Module, Op, Regions, SymbolId, TerminatorKind,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// A fact may grow exactly this many times over one function's analyses before it grows by leaps.
const EXACT_VISITS: u32 = 2;
/// After this many visits, whatever a function still changes may be anything.
const PATIENCE: u32 = 8;
/// How many instructions may be analysed before all the facts are given up. A chain of n calls,
/// each passing on the last one's result, would take n analyses of their caller. The first part
/// alone is enough for any of the benchmarks.
const STEPS_FOR_ANY_PROGRAM: usize = 50_000;
const STEPS_FOR_EACH_INSTRUCTION: usize = 12;

pub fn run(module: &mut Module, context: &mut Context) {
    let (calls, facts) = (CallGraph::new(module), &mut context.facts);
    start(module, facts);
    let order: Vec<&Function> = calls
        .bottom_up()
        .rev()
        .filter_map(|id| module.symbols[id].function())
        .collect();
    let mut readers: SecondaryMap<SymbolId, (Regions, Vec<SymbolId>)> = SecondaryMap::new();
    for function in &order {
        let loads = function
            .insts()
            .filter(|inst| matches!(inst.op, Op::Load { .. }));
        readers[function.symbol].0 = Regions(loads.fold(0, |all, inst| all | inst.effects.reads.0));
        for callee in calls.callees(Callee::Symbol(function.symbol)) {
            if let Callee::Symbol(callee) = callee {
                readers[callee].1.push(function.symbol);
            }
        }
    }
    let mut solver = Solver {
        module,
        facts,
        is_stale: SecondaryMap::with_default(true),
        visits: 0,
        ranges: FxHashMap::default(),
    };
    let mut visits: SecondaryMap<SymbolId, u32> = SecondaryMap::new();
    let size = |function: &Function| function.blocks.len() + function.insts().count();
    let mut budget = STEPS_FOR_ANY_PROGRAM
        + STEPS_FOR_EACH_INSTRUCTION * order.iter().copied().map(size).sum::<usize>();
    while order
        .iter()
        .any(|function| solver.is_stale[function.symbol])
    {
        if budget == 0 {
            // Facts that are still growing are not yet true.
            *facts = Facts {
                sizes: std::mem::take(&mut facts.sizes),
                regions: facts.regions.take(),
                ..Facts::default()
            };
            return;
        }
        budget = budget.saturating_sub(order.len());
        for function in order.iter().chain(order.iter().rev()) {
            if std::mem::take(&mut solver.is_stale[function.symbol]) {
                budget = budget.saturating_sub(size(function));
                visits[function.symbol] += 1;
                solver.visits = visits[function.symbol];
                let (regions, results_grew) = solver.visit(function);
                readers[function.symbol]
                    .1
                    .iter()
                    .for_each(|&caller| solver.is_stale[caller] |= results_grew);
                if regions != Regions::NONE {
                    for reader in order
                        .iter()
                        .filter(|reader| readers[reader.symbol].0.meets(regions))
                    {
                        solver.is_stale[reader.symbol] = true;
                    }
                }
            }
        }
    }
}

fn start(module: &Module, facts: &mut Facts) {
    *facts = Facts {
        regions: facts.regions.take(),
        ..Facts::default()
    };
    let has_unseen_callers = module.has_unseen_callers();
    for function in module.functions().filter(|function| {
        !function.is_frozen && function.blocks.values().all(|block| block.can_be_copied())
    }) {
        let id = function.symbol;
        facts.params.extend(
            function
                .params()
                .iter()
                .filter(|_| !has_unseen_callers[id])
                .map(|&param| ((id, param), Range::EMPTY)),
        );
        facts
            .results
            .extend((0..function.result_count).map(|index| ((id, index), Range::EMPTY)));
    }
    let Some((of_symbols, unknown)) = &facts.regions else {
        return;
    };
    facts.contents = vec![Range::EMPTY; 64];
    unknown
        .indices()
        .for_each(|region| facts.contents[region] = Range::FULL);
    for (id, data) in module
        .symbols
        .iter()
        .filter_map(|(id, symbol)| Some((id, symbol.data()?)))
    {
        facts.sizes[id] = data.words;
        let words = data
            .initial
            .iter()
            .copied()
            .chain((data.initial.len() < data.words as usize).then_some(0.into()));
        let initial = words
            .map(Range::of_operand)
            .fold(Range::EMPTY, Range::union);
        of_symbols[id]
            .indices()
            .for_each(|region| facts.contents[region] = facts.contents[region].union(initial));
    }
}

struct Solver<'a> {
    module: &'a Module,
    facts: &'a mut Facts,
    is_stale: SecondaryMap<SymbolId, bool>,
    /// How often the current function has been analysed.
    visits: u32,
    ranges: FxHashMap<SymbolId, Ranges>,
}

fn grow(fact: Option<&mut Range>, more: Range, visits: u32) -> bool {
    let Some(fact) = fact.filter(|fact| fact.union(more) != **fact) else {
        return false;
    };
    *fact = match visits {
        _ if visits <= EXACT_VISITS || fact.is_empty() => fact.union(more),
        ..PATIENCE => fact.widen(more),
        _ => fact.widen(more).widen(if more.is_non_negative() {
            Range::between(0, 0x7FFF)
        } else {
            Range::FULL
        }),
    };
    true
}

impl Solver<'_> {
    /// Gives the regions whose contents grew, and whether the function's results did.
    fn visit(&mut self, function: &Function) -> (Regions, bool) {
        let (ranges, visits) = (
            &*self
                .ranges
                .entry(function.symbol)
                .and_modify(|ranges| ranges.update(function, self.facts))
                .or_insert_with(|| Ranges::new(function, self.facts)),
            self.visits,
        );
        let (mut regions, mut results_grew) = (Regions::NONE, false);
        for (block, data) in function
            .blocks
            .iter()
            .filter(|(block, _)| ranges.is_reached(*block))
        {
            for inst in &data.insts {
                if let Op::Store { .. } = inst.op {
                    let stored = ranges.strictly_at(inst.args[1], block);
                    let grown = inst.effects.writes.indices().filter(|&region| {
                        grow(self.facts.contents.get_mut(region), stored, visits)
                    });
                    grown.for_each(|region| regions.0 |= 1 << region);
                } else if let Some(callee) = inst
                    .callee()
                    .and_then(|callee| self.module.symbols[callee].function())
                {
                    for (&param, &arg) in callee.params().iter().zip(&inst.args[1..]) {
                        self.is_stale[callee.symbol] |= grow(
                            self.facts.params.get_mut(&(callee.symbol, param)),
                            ranges.strictly_at(arg, block),
                            visits,
                        );
                    }
                }
            }
            for (index, &result) in data
                .terminator
                .args
                .iter()
                .enumerate()
                .filter(|_| data.terminator.kind == TerminatorKind::Return)
            {
                results_grew |= grow(
                    self.facts.results.get_mut(&(function.symbol, index)),
                    ranges.strictly_at(result, block),
                    visits,
                );
            }
        }
        (regions, results_grew)
    }
}
