//! Redundant load elimination: a load takes its value from an earlier load or store of that word.
//!
//! ```text
//! before                          after
//! store %p, %x                    store %p, %x
//! %y = load %p                    output %x
//! output %y
//! ```
//!
//! One walk carries a short list of known words forwards. A join keeps what all its edges agree on,
//! and a loop header forgets whatever the loop may write.

use crate::compiler::analysis::alias::Access;
use crate::compiler::analysis::{Definitions, Loops};
use crate::compiler::ir::{Block, Cfg, Function, Inst, Member, Operand, Regions, Substitution};
use crate::compiler::opt::Context;
use cranelift_entity::SecondaryMap;

/// Each access searches the list, so the oldest words are forgotten beyond this many.
const MOST_KNOWN: usize = 24;

#[derive(Clone, Copy, PartialEq)]
struct KnownWord {
    access: Access,
    /// The address as a base and an offset, so that two ways of writing it match.
    split_address: (Operand, u16),
    value: Operand,
}

impl KnownWord {
    /// A load from an array in a struct may have been hoisted above the test of its index. It may
    /// then be outside the array, where stores are not watched, so it speaks only for its own kind.
    fn is_sure_for(&self, later: &Inst) -> bool {
        let is_fixed = |member: Member| member.first == member.last;
        self.access.member.is_none_or(is_fixed) || self.access.member == later.member
    }
}

pub fn run(function: &mut Function, context: &Context) {
    let cfg = Cfg::new(function);
    let loop_writes = writes_of_loops(function, &cfg);
    let mut walk = Walk {
        known: Vec::new(),
        definitions: Definitions::none_yet(function),
        substitution: Substitution::default(),
        forgets_at_calls: context.keeping_is_dear_in(function.symbol),
        has_memory_operands: context.costs.has_memory_operands,
    };
    let mut known_at_end: SecondaryMap<Block, Vec<KnownWord>> = SecondaryMap::new();
    for (block, data) in &mut function.blocks {
        walk.known = known_on_forward_edges(block, &cfg, &known_at_end);
        if cfg.starts_cycle(block) {
            walk.enter_cycle(loop_writes[block]);
        }
        for mut inst in std::mem::take(&mut data.insts) {
            if walk.is_needed(&mut inst) {
                data.insts.push(inst);
            }
        }
        walk.substitution.apply_to(data.terminator.operands_mut());
        known_at_end[block] = std::mem::take(&mut walk.known);
    }
    walk.substitution.apply_to_views(&mut function.views);
}

/// What may be written on the way from each block back to itself. That is everything, unless it is
/// the header of a loop that is entered only from above.
fn writes_of_loops(function: &Function, cfg: &Cfg) -> SecondaryMap<Block, Regions> {
    let mut writes = SecondaryMap::with_default(Regions::ALL);
    for this_loop in Loops::new(function, cfg).all {
        if this_loop
            .entries
            .iter()
            .all(|edge| edge.from < this_loop.header)
        {
            writes[this_loop.header] = this_loop.written_regions(function);
        }
    }
    writes
}

fn known_on_forward_edges(
    block: Block,
    cfg: &Cfg,
    known_at_end: &SecondaryMap<Block, Vec<KnownWord>>,
) -> Vec<KnownWord> {
    let mut edges = cfg.edges_into(block).filter(|edge| edge.from < block);
    let Some(first) = edges.next() else {
        return Vec::new();
    };
    let mut known = known_at_end[first.from].clone();
    for edge in edges {
        known.retain(|word| known_at_end[edge.from].contains(word));
    }
    known
}

struct Walk {
    /// The oldest first.
    known: Vec<KnownWord>,
    definitions: Definitions,
    substitution: Substitution,
    /// Keeping a value across a call would cost more than loading it again.
    forgets_at_calls: bool,
    /// A slot is then as cheap to read as the cell that its word would be kept in across a call.
    has_memory_operands: bool,
}

impl Walk {
    fn forget(&mut self, regions: Regions) {
        self.known
            .retain(|word| !word.access.regions.meets(regions));
    }

    fn enter_cycle(&mut self, written: Regions) {
        self.forget(written);
        if self.forgets_at_calls {
            self.known.clear();
        }
    }

    /// Takes one instruction into account, and says whether it has to stay.
    fn is_needed(&mut self, inst: &mut Inst) -> bool {
        self.substitution.apply_to(&mut inst.args);
        self.definitions.record(inst);
        let Some(address) = inst.plain_address() else {
            self.forget(inst.effects.writes);
            if self.forgets_at_calls && inst.calls_out() {
                self.known.clear();
            }
            if self.has_memory_operands && inst.calls_out() {
                self.known
                    .retain(|word| word.access.address.slot().is_none() || !word.value.is_value());
            }
            return true;
        };
        let split_address = self.definitions.split(address);
        let word = self
            .known
            .iter()
            .find(|word| word.split_address == split_address && word.is_sure_for(inst));
        match (word, inst.stored()) {
            (Some(word), None) => {
                self.substitution.insert(inst.result(), word.value);
                false
            }
            // This stores what is there already. Through a pointer it stays, as it may fault.
            (Some(word), Some(stored))
                if word.value == stored && !word.access.address.is_value() =>
            {
                false
            }
            (_, stored) => {
                let value = stored.unwrap_or_else(|| inst.result().into());
                self.learn(
                    inst,
                    KnownWord {
                        access: Access::of(inst),
                        split_address,
                        value,
                    },
                );
                true
            }
        }
    }

    fn learn(&mut self, access: &Inst, new: KnownWord) {
        self.known.retain(|word| {
            word.split_address != new.split_address
                && !word.access.may_be_written_by(access, &self.definitions)
        });
        if self.known.len() > MOST_KNOWN {
            self.known.remove(0);
        }
        self.known.push(new);
    }
}
