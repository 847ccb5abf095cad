//! Carries ranges across the whole program: into parameters, out of results, and through memory.
//!
//! Every summary starts as small as can be. Analysing a function under the current summaries shows
//! what it passes, returns and stores, which may make some of them grow. The functions that depend
//! on those are then *stale*, and are analysed again. When none is stale, the summaries are true.
//!
//! That ends, because summaries only grow, and in ever bigger leaps; and failing that, because of a
//! budget.

use super::{Range, RangeAnalysis, Summaries};
use crate::compiler::analysis::alias::GlobalRegions;
use crate::compiler::analysis::{CallGraph, Callee};
use crate::compiler::ir::{Block, Function, Inst, Module, Regions, SymbolId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Each analysis of a function is a *visit*. In its first two, one on the way down the call graph
/// and one on the way up, summaries grow by just what it adds. After that they are widened.
const EXACT_VISITS: u32 = 2;
/// Before this visit, widening has had five turns to settle. From it on, a summary that still has
/// to grow takes in every non-negative word, or every word if anything negative arrives.
const LAST_RESORT_VISIT: u32 = 8;
/// The budget, in instructions analysed, before all the summaries are given up. In `f(g(h(x)))`
/// each result has to be known before the next call can be analysed, so n such calls would take n
/// visits of their caller. The first part alone is enough for any program in `benches/`, and the
/// second lets each function of a huge one go somewhat past its last resort.
const STEPS_FOR_ANY_PROGRAM: usize = 50_000;
const STEPS_FOR_EACH_INSTRUCTION: usize = 12;

/// Without `regions`, from alias analysis, nothing is said about globals: neither their contents
/// nor their lengths.
pub fn summarise(module: &Module, regions: Option<&GlobalRegions>) -> Summaries {
    let calls = CallGraph::new(module);
    let top_down: Vec<&Function> = calls.functions_bottom_up(module).rev().collect();
    let mut solver = Solver::new(module, &calls, first_summaries(module, regions));
    let program_size: usize = top_down.iter().map(|function| size(function)).sum();
    let mut budget = STEPS_FOR_ANY_PROGRAM + STEPS_FOR_EACH_INSTRUCTION * program_size;
    while top_down
        .iter()
        .any(|function| solver.is_stale[function.symbol])
    {
        if budget == 0 {
            // Summaries that are still growing are not yet true.
            return Summaries {
                object_words: solver.summaries.object_words,
                ..Summaries::default()
            };
        }
        budget = budget.saturating_sub(top_down.len());
        // Arguments flow down the call graph and results up, so sweep both ways.
        for function in top_down.iter().chain(top_down.iter().rev()) {
            if solver.is_stale[function.symbol] {
                budget = budget.saturating_sub(size(function));
                solver.visit(function);
            }
        }
    }
    solver.summaries
}

fn size(function: &Function) -> usize {
    function.blocks.len() + function.insts().count()
}

/// No function is called or returns yet, and each global holds its initial words.
fn first_summaries(module: &Module, regions: Option<&GlobalRegions>) -> Summaries {
    let mut summaries = Summaries::default();
    let has_unseen_callers = module.has_unseen_callers();
    for function in module.functions() {
        let id = function.symbol;
        // With `setjmp` or assembly in it, a function can return what its IR does not show.
        if function.is_frozen || function.has_assembly() {
            continue;
        }
        if !has_unseen_callers[id] {
            for &param in function.params() {
                summaries.params.insert((id, param), Range::EMPTY);
            }
        }
        for index in 0..function.result_count {
            summaries.results.insert((id, index), Range::EMPTY);
        }
    }

    let Some(regions) = regions else {
        return summaries;
    };
    summaries.contents = vec![Range::EMPTY; Regions::COUNT];
    // Assembly can write these, or they hold locals that start as rubbish.
    for region in regions.unpredictable.indices() {
        summaries.contents[region] = Range::FULL;
    }
    for (id, symbol) in &module.symbols {
        let Some(data) = symbol.data() else { continue };
        summaries.object_words[id] = data.words;
        let mut add = |regions: Regions, word: Range| {
            for region in regions.indices() {
                summaries.contents[region] = summaries.contents[region].union(word);
            }
        };
        for (offset, &word) in data.initial.iter().enumerate() {
            add(regions.objects.of_word(id, offset), Range::of_operand(word));
        }
        let ends_in_zeros = data.initial.len() < data.words as usize;
        if ends_in_zeros {
            add(regions.objects.symbols[id], Range::exactly(0));
        }
    }
    summaries
}

struct Solver<'a> {
    module: &'a Module,
    summaries: Summaries,
    /// Who depends on a function's results, and who on which memory.
    callers: SecondaryMap<SymbolId, Vec<SymbolId>>,
    loaded_regions: Vec<(SymbolId, Regions)>,
    is_stale: SecondaryMap<SymbolId, bool>,
    visits: SecondaryMap<SymbolId, u32>,
    /// Each function's latest analysis, which the next one starts from.
    analyses: FxHashMap<SymbolId, RangeAnalysis>,
}

impl<'a> Solver<'a> {
    fn new(module: &'a Module, calls: &CallGraph, summaries: Summaries) -> Self {
        let mut callers: SecondaryMap<SymbolId, Vec<SymbolId>> = SecondaryMap::new();
        let mut loaded_regions = Vec::new();
        for function in module.functions() {
            let id = function.symbol;
            for callee in calls.callees(Callee::Symbol(id)).filter_map(Callee::symbol) {
                callers[callee].push(id);
            }
            let mut loaded = Regions::NONE;
            for load in function.insts().filter(|inst| inst.is_load()) {
                loaded |= load.effects.reads;
            }
            loaded_regions.push((id, loaded));
        }
        Self {
            module,
            summaries,
            callers,
            loaded_regions,
            is_stale: SecondaryMap::with_default(true),
            visits: SecondaryMap::new(),
            analyses: FxHashMap::default(),
        }
    }

    fn visit(&mut self, function: &Function) {
        let id = function.symbol;
        self.is_stale[id] = false;
        self.visits[id] += 1;
        let analysis = match self.analyses.remove(&id) {
            Some(mut analysis) => {
                analysis.update(function, &self.summaries);
                analysis
            }
            None => RangeAnalysis::new(function, &self.summaries),
        };

        let mut grown_regions = Regions::NONE;
        for (block, data) in &function.blocks {
            if !analysis.is_reached(block) {
                continue;
            }
            for inst in &data.insts {
                match inst.stored() {
                    Some(stored) => {
                        grown_regions |=
                            self.note_store(id, inst.effects.writes, analysis.at(stored, block))
                    }
                    None => self.note_call(id, inst, &analysis, block),
                }
            }
            if data.terminator.is_return() {
                for (index, &result) in data.terminator.args.iter().enumerate() {
                    self.note_result(id, index, analysis.at(result, block));
                }
            }
        }
        if !grown_regions.is_empty() {
            for &(reader, loaded) in &self.loaded_regions {
                self.is_stale[reader] |= loaded.meets(grown_regions);
            }
        }
        self.analyses.insert(id, analysis);
    }

    /// Gives the regions whose contents grew.
    fn note_store(&mut self, function: SymbolId, regions: Regions, stored: Range) -> Regions {
        let mut grown = Regions::NONE;
        for region in regions.indices() {
            if let Some(summary) = self.summaries.contents.get_mut(region)
                && grow(summary, stored, self.visits[function])
            {
                grown |= Regions::only(region);
            }
        }
        grown
    }

    fn note_call(&mut self, caller: SymbolId, inst: &Inst, analysis: &RangeAnalysis, block: Block) {
        let Some(callee) = inst
            .callee()
            .and_then(|id| self.module.symbols[id].function())
        else {
            return;
        };
        for (&param, &arg) in callee.params().iter().zip(inst.call_arguments()) {
            if let Some(summary) = self.summaries.params.get_mut(&(callee.symbol, param))
                && grow(summary, analysis.at(arg, block), self.visits[caller])
            {
                self.is_stale[callee.symbol] = true;
            }
        }
    }

    fn note_result(&mut self, function: SymbolId, index: usize, returned: Range) {
        if let Some(summary) = self.summaries.results.get_mut(&(function, index))
            && grow(summary, returned, self.visits[function])
        {
            for &caller in &self.callers[function] {
                self.is_stale[caller] = true;
            }
        }
    }
}

/// Makes a summary take in `more`, which was found in some function's analysis number `visit`. Says
/// whether it had to grow.
fn grow(summary: &mut Range, more: Range, visit: u32) -> bool {
    let both = summary.union(more);
    if both == *summary {
        return false;
    }
    *summary = if visit <= EXACT_VISITS || summary.is_empty() {
        both
    } else if visit < LAST_RESORT_VISIT {
        summary.widen(more)
    } else if more.is_non_negative() {
        summary.widen(more).widen(Range::NON_NEGATIVE)
    } else {
        Range::FULL
    };
    true
}
