//! Live-range splitting at loops. Colouring gives a variable one location for its whole life, so
//! this cuts a life in two where each part is better off somewhere else.
//!
//! ```text
//! before                          after
//! b1: ... i ...                   b1: ... i ...
//!     jump b2                         parked = copy i         i's register is free in b2
//! b2: ... n ...                       near = copy n           n outlives a call, and so has a cell
//!     if ... goto b2 else b3          jump b2
//! b3: call @f()                   b2: ... near ...
//!     ... i, n ...                    if ... goto b2 else b4
//!                                 b4: i = copy parked
//! ```
//!
//! If both parts get the same location after all, the copies vanish.

use super::Context;
use super::liveness::{Liveness, Tracking};
use super::mir::{Arg, Function, Inst, Op, Opcode};
use crate::compiler::analysis::{Loop, Loops};
use crate::compiler::ir::{Block, Cfg, EdgeId, Value};
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;
use std::collections::{BTreeMap, BTreeSet};

/// Parking takes a store and a load. A variable has to be used more than that outside the loop.
const COST_OF_PARKING: f32 = 2.0;
/// A loop needs about this many registers for the values that come and go inside it.
const TEMPORARIES: usize = 1;
/// A bigger function is left alone, since each split looks at all that is live in a loop.
const MOST_INSTRUCTIONS: usize = 5000;

/// A loop of machine IR.
struct Region {
    header: Block,
    blocks: BTreeSet<Block>,
    entries: Vec<EdgeId>,
    exits: Vec<EdgeId>,
}

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    let Some(source) = context.module.symbols[function.symbol].function() else {
        return;
    };
    let is_worthwhile =
        context.settings.level == Level::O2 && !source.is_frozen && source.has_cycles();
    if !is_worthwhile || function.inst_count() > MOST_INSTRUCTIONS {
        return;
    }
    let loops = Loops::new(source, &Cfg::new(source));

    // Outer loops first, so that one copy serves a whole nest.
    let liveness = Liveness::new(function, Tracking::Variables);
    let outliving = outliving_calls(function, &liveness);
    let mut is_done: SecondaryMap<Block, bool> = SecondaryMap::new();
    for the_loop in loops.all.iter().rev() {
        if !outliving.is_empty() && !is_done[the_loop.header] && !the_loop.calls_out(source) {
            let region = Region::of(function, the_loop, source.blocks.len());
            bring_near(function, &region, &outliving);
            for &block in &the_loop.blocks {
                is_done[block] = true;
            }
        }
    }

    let is_nested =
        |it: &&Loop| it.is_innermost && loops.depth[it.header] > 1 && !it.calls_out(source);
    // Where only pointers need registers, those of an inner loop have first choice anyway.
    if !O::REGISTERS.is_load_store || !loops.all.iter().any(|it| is_nested(&it)) {
        return;
    }
    let liveness = Liveness::new(function, Tracking::Variables);
    let uses = uses(function, function.blocks.keys());
    // All are planned first, while the liveness still holds.
    let mut plans = Vec::new();
    for the_loop in loops.all.iter().filter(is_nested) {
        let region = Region::of(function, the_loop, source.blocks.len());
        let parked = worth_parking(function, &region, &liveness, &uses);
        let targets: Vec<Block> = region
            .exits
            .iter()
            .map(|&edge| function.edge(edge).to)
            .collect();
        plans.push((region, parked, targets));
    }
    // Where one loop leads straight into the next, it unparks before the next parks.
    for (region, parked, targets) in plans.iter().rev() {
        park(function, region, parked, |exit, variable| {
            liveness.is_live_in(targets[exit], variable)
        });
    }
}

impl Region {
    /// The first `ir_blocks` blocks are the IR's. The others have been put on edges since.
    fn of<O: Opcode>(function: &Function<O>, the_loop: &Loop, ir_blocks: usize) -> Self {
        // Each edge out of a block, as the chain of edges that leads on to a block of the IR.
        let chains = |from: Block| {
            let onward = move |edge: &EdgeId| {
                let from = function.edge(*edge).to;
                (from.as_u32() as usize >= ir_blocks).then_some(EdgeId { from, index: 0 })
            };
            let firsts =
                (0..function.blocks[from].edges.len()).map(move |index| EdgeId { from, index });
            firsts.map(move |first| Vec::from_iter(std::iter::successors(Some(first), onward)))
        };
        let mut region = Self {
            header: the_loop.header,
            blocks: the_loop.blocks.iter().copied().collect(),
            entries: Vec::new(),
            exits: Vec::new(),
        };
        for chain in the_loop.blocks.iter().flat_map(|&from| chains(from)) {
            if the_loop.contains(function.edge(chain[chain.len() - 1]).to) {
                region.blocks.extend(chain.iter().map(|edge| edge.from));
            } else {
                region.exits.push(chain[0]);
            }
        }
        let outside: BTreeSet<Block> = the_loop.entries.iter().map(|edge| edge.from).collect();
        for chain in outside.into_iter().flat_map(chains) {
            let last = chain[chain.len() - 1];
            if function.edge(last).to == region.header {
                region.entries.push(last);
            }
        }
        region
    }
}

fn outliving_calls<O: Opcode>(function: &Function<O>, liveness: &Liveness) -> BTreeSet<Value> {
    let mut outliving = BTreeSet::new();
    for (block, data) in &function.blocks {
        if data.insts.iter().all(|inst| inst.callee().is_none()) {
            continue;
        }
        let mut live: BTreeSet<Value> = liveness.live_out(function, block).collect();
        for inst in data.insts.iter().rev() {
            for var in inst.writes() {
                live.remove(&var.variable);
            }
            if inst.callee().is_some() {
                outliving.extend(&live);
            }
            live.extend(inst.reads().map(|var| var.variable));
        }
    }
    outliving
}

/// How often each variable needs a register in these blocks. Where an operand may be in memory,
/// only a pointer does.
fn uses<O: Opcode>(
    function: &Function<O>,
    blocks: impl Iterator<Item = Block>,
) -> BTreeMap<Value, f32> {
    let mut uses = BTreeMap::new();
    for data in blocks.map(|block| &function.blocks[block]) {
        for arg in data.insts.iter().flat_map(Inst::args) {
            let Some(var) = arg.var() else { continue };
            let count = uses.entry(var.variable).or_default();
            if O::REGISTERS.is_load_store || arg.pointer().is_some() {
                *count += data.frequency;
            }
        }
    }
    uses
}

/// Gives the loop its own copy of each variable that it only reads, if that outlives a call.
fn bring_near<O: Opcode>(function: &mut Function<O>, region: &Region, outliving: &BTreeSet<Value>) {
    let mut read = uses(function, region.blocks.iter().copied());
    let entering = frequency_of(function, &region.entries);
    // A constant that gets no register costs nothing to keep.
    read.retain(|variable, _| !function.hoisted_constants.contains_key(variable));
    read.retain(|variable, uses| {
        outliving.contains(variable) && *uses > COST_OF_PARKING * entering
    });
    for &block in &region.blocks {
        for var in function.blocks[block].insts.iter().flat_map(Inst::writes) {
            read.remove(&var.variable);
        }
    }
    let copies = new_names(function, read.into_keys());
    for &block in &region.blocks {
        let args = function.blocks[block]
            .insts
            .iter_mut()
            .flat_map(Inst::args_mut);
        for var in args.filter_map(Arg::var_mut) {
            var.variable = copies.get(&var.variable).copied().unwrap_or(var.variable);
        }
    }
    for &entry in &region.entries {
        copy_on_edge(
            function,
            entry,
            copies.iter().map(|(&old, &new)| (new, old)),
        );
    }
}

fn frequency_of<O: Opcode>(function: &Function<O>, edges: &[EdgeId]) -> f32 {
    edges
        .iter()
        .map(|edge| function.blocks[edge.from].edge_frequency(edge.index))
        .sum()
}

/// The variables that only pass through the loop, and are busy outside it, if it needs their room.
fn worth_parking<O: Opcode>(
    function: &Function<O>,
    region: &Region,
    liveness: &Liveness,
    all_uses: &BTreeMap<Value, f32>,
) -> Vec<Value> {
    let inside = uses(function, region.blocks.iter().copied());
    let least = COST_OF_PARKING * frequency_of(function, &region.entries);
    let mut live = liveness.live_in(region.header).to_vec();
    live.retain(|variable| inside.contains_key(variable) || all_uses[variable] > least);
    if live.len() + TEMPORARIES <= O::REGISTERS.general.len() {
        return Vec::new();
    }
    live.retain(|it| !inside.contains_key(it) && !function.hoisted_constants.contains_key(it));
    live
}

/// `is_needed` says whether a variable is live on the exit with that number.
fn park<O: Opcode>(
    function: &mut Function<O>,
    region: &Region,
    variables: &[Value],
    is_needed: impl Fn(usize, Value) -> bool,
) {
    if variables.is_empty() {
        return;
    }
    let parked = new_names(function, variables.iter().copied());
    for &entry in &region.entries {
        // Each goes as early as it can, since the loop's own variables are set up in that block
        // too.
        let origin = function.terminator_origin(entry.from);
        let block = function.add_on_edge(entry, Vec::new());
        let insts = &mut function.blocks[block].insts;
        for (&own, &new) in &parked {
            let comes_first = |inst: &Inst<O>| {
                inst.op == Op::Enter
                    || inst.callee().is_some()
                    || inst.vars().any(|var| var.variable == own)
            };
            let index = insts
                .iter()
                .rposition(comes_first)
                .map_or(0, |last| last + 1);
            insts.insert(index, Inst::copy(new, own, origin));
        }
    }
    for (index, &exit) in region.exits.iter().enumerate() {
        let needed = parked.iter().filter(|&(&own, _)| is_needed(index, own));
        copy_on_edge(function, exit, needed.map(|(&own, &new)| (own, new)));
    }
}

fn new_names<O: Opcode>(
    function: &mut Function<O>,
    variables: impl Iterator<Item = Value>,
) -> BTreeMap<Value, Value> {
    let rename = |old: Value| (old, function.names.push(function.names[old].clone()));
    variables.map(rename).collect()
}

/// Each pair is a target and its source.
fn copy_on_edge<O: Opcode>(
    function: &mut Function<O>,
    edge: EdgeId,
    pairs: impl Iterator<Item = (Value, Value)>,
) {
    let origin = function.terminator_origin(edge.from);
    let copies: Vec<_> = pairs
        .map(|(target, source)| Inst::copy(target, source, origin))
        .collect();
    if !copies.is_empty() {
        function.add_on_edge(edge, copies);
    }
}
