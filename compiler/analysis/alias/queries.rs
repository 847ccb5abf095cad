//! Whether two accesses can meet.

use crate::compiler::analysis::Definitions;
use crate::compiler::ir::{Cfg, Function, Inst, Member, Operand, Point, Regions};
use rustc_hash::FxHashSet;

/// How many instructions and blocks are searched between a load and a later point. Every load may
/// search, so without a limit a long function would take n² steps.
const SEARCH_LIMIT: usize = 300;

/// All that is known of the word that a load or a store touches.
#[derive(Clone, Copy, PartialEq)]
pub struct Access {
    pub address: Operand,
    pub regions: Regions,
    pub member: Option<Member>,
}

impl Access {
    pub fn of(load_or_store: &Inst) -> Self {
        Self {
            address: load_or_store.args[0],
            regions: load_or_store.effects.touched(),
            member: load_or_store.member,
        }
    }

    pub fn may_be_written_by(self, inst: &Inst, definitions: &Definitions) -> bool {
        inst.effects.writes.meets(self.regions) && !self.is_missed_by(inst, definitions)
    }

    pub fn may_be_touched_by(self, inst: &Inst, definitions: &Definitions) -> bool {
        inst.effects.touched().meets(self.regions) && !self.is_missed_by(inst, definitions)
    }

    /// Whether `inst` is a load or a store of another word, though perhaps of the same object.
    fn is_missed_by(self, inst: &Inst, definitions: &Definitions) -> bool {
        let Some(address) = inst.address() else {
            return false;
        };
        let members = self.member.zip(inst.member);
        members.is_some_and(|(a, b)| a.excludes(b))
            || are_distinct(self.address, address, definitions)
    }
}

/// Whether two addresses are sure to differ, judging by their form alone.
fn are_distinct(a: Operand, b: Operand, definitions: &Definitions) -> bool {
    let (base_a, offset_a) = definitions.split(a);
    let (base_b, offset_b) = definitions.split(b);
    if base_a == base_b {
        return offset_a != offset_b;
    }
    // Two labels in assembly may name one word, so only a slot is sure to differ from a symbol.
    a.is_address() && b.is_address() && (a.slot().is_some() || b.slot().is_some())
}

/// Whether no instruction between `start` and any of `ends` `is_wanted`. `start` must dominate
/// them, so that a walk backwards from each ends there.
pub fn none_between(
    function: &Function,
    cfg: &Cfg,
    start: Point,
    mut ends: Vec<Point>,
    is_wanted: impl Fn(&Inst) -> bool,
) -> bool {
    let mut seen = FxHashSet::default();
    let mut searched = 0;
    while let Some(Point { block, index: end }) = ends.pop() {
        let first = if block == start.block { start.index } else { 0 };
        let between = &function[block].insts[first..end];
        searched += between.len() + 1;
        if searched > SEARCH_LIMIT || between.iter().any(&is_wanted) {
            return false;
        }
        if block == start.block {
            continue;
        }
        for edge in cfg.edges_into(block) {
            if seen.insert(edge.from) {
                ends.push(Point::end_of(edge.from, function));
            }
        }
    }
    true
}
