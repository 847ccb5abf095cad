//! Decides which loads become memory operands.
//!
//! Any operand may be `[address]`, so a load needs no instruction of its own if memory still holds
//! the value at each of its uses.
//!
//! ```text
//! before                          after
//! %x = load @total                ADD [total], [R0]
//! %y = load %p
//! %z = add %x, %y
//! ```

use crate::compiler::analysis::Definitions;
use crate::compiler::analysis::alias::may_write;
use crate::compiler::ir::{Block, Cfg, Function, Inst, Op, Operand, Regions, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// How many instructions and blocks are searched between a load and its uses. Every load searches,
/// so without a limit a long function would take n² steps.
const SEARCH_LIMIT: usize = 300;
/// Each use through a pointer keeps the pointer in a register until then, and costs a reload if it
/// gets none. Beyond this many, loading once is safer.
const MOST_USES_THROUGH_POINTER: usize = 2;

#[derive(Clone, Copy)]
pub struct FoldedLoad {
    pub address: Operand,
    pub regions: Regions,
}

/// For each value that is read from memory where it is used, the load that it came from.
pub type FoldedLoads = SecondaryMap<Value, Option<FoldedLoad>>;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The operand of an instruction, which may be in any mode.
    Plain,
    /// An argument or a result, which may be at a fixed address but not behind a register.
    Passed,
    /// An address or a block's argument, which must be a variable.
    Variable,
}

#[derive(Clone, Copy)]
struct Use {
    block: Block,
    /// The terminator comes after the last instruction.
    index: usize,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Address {
    /// A constant, which any operand can name.
    Fixed,
    /// Computed just for this access, so it can come straight from ACU.
    Fresh,
    /// A pointer that has other uses, and will want a register.
    Kept,
}

pub fn run(function: &Function, cfg: &Cfg, slots_are_static: bool) -> FoldedLoads {
    let folder = Folder {
        function,
        cfg,
        slots_are_static,
        uses: find_uses(function),
        defining_blocks: function.defining_blocks(),
        definitions: Definitions::of(function),
    };
    let mut folded = FoldedLoads::new();
    for block in function.blocks.keys() {
        folder.fold_in(block, &mut folded);
    }
    folded
}

struct Folder<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    slots_are_static: bool,
    uses: SecondaryMap<Value, SmallVec<[Use; 2]>>,
    defining_blocks: SecondaryMap<Value, Block>,
    definitions: Definitions,
}

impl Folder<'_> {
    fn fold_in(&self, block: Block, folded: &mut FoldedLoads) {
        let insts = &self.function[block].insts;
        // An instruction has room for only one address in ACU, and a store may bring its own. The
        // last entry is the terminator's.
        let has_fresh_address = |inst: &Inst| {
            inst.stored().is_some() && self.classify(inst.args[0], block) == Address::Fresh
        };
        let mut is_acu_taken: Vec<bool> = insts.iter().map(has_fresh_address).collect();
        is_acu_taken.push(false);

        // Backwards, so that of two loads that want one ACU, the later gets it.
        for (index, load) in insts.iter().enumerate().rev() {
            if load.op != (Op::Load { volatile: false }) {
                continue;
            }
            let uses = &self.uses[load.result()][..];
            let is_near = |at: &Use| at.block == block && at.role == Role::Plain;
            let kind = self.classify(load.args[0], block);
            let is_worthwhile = match kind {
                Address::Fixed => uses.iter().all(|at| at.role != Role::Variable),
                Address::Fresh => {
                    matches!(uses, [only] if is_near(only) && !is_acu_taken[only.index])
                }
                Address::Kept => {
                    uses.len() <= MOST_USES_THROUGH_POINTER && uses.iter().all(is_near)
                }
            };
            if is_worthwhile && self.is_unchanged_until(uses, block, index) {
                folded[load.result()] = Some(FoldedLoad {
                    address: load.args[0],
                    regions: load.effects.reads,
                });
                if kind == Address::Fresh {
                    is_acu_taken[uses[0].index] = true;
                }
            }
        }
    }

    fn classify(&self, address: Operand, block: Block) -> Address {
        match address {
            Operand::Value(value) => {
                let is_computed_here = self.defining_blocks[value] == block
                    && !self.function[block].params.contains(&value);
                if is_computed_here && self.uses[value].len() == 1 {
                    Address::Fresh
                } else {
                    Address::Kept
                }
            }
            Operand::Slot(..) if !self.slots_are_static => Address::Fresh,
            _ => Address::Fixed,
        }
    }

    /// Walks backwards from each use to the load, looking for an instruction that may change the
    /// word.
    fn is_unchanged_until(&self, uses: &[Use], load_block: Block, load_index: usize) -> bool {
        let load = &self.function[load_block].insts[load_index];
        let changes_word =
            |inst: &Inst| may_write(inst, load.args[0], load.effects.reads, &self.definitions);
        // Each is a block, and the index up to which it has to be searched.
        let mut work: Vec<(Block, usize)> = uses.iter().map(|at| (at.block, at.index)).collect();
        let mut seen = FxHashSet::default();
        let mut searched = 0;
        while let Some((block, end)) = work.pop() {
            let start = if block == load_block {
                load_index + 1
            } else {
                0
            };
            let between = &self.function[block].insts[start..end];
            searched += between.len() + 1;
            if searched > SEARCH_LIMIT || between.iter().any(changes_word) {
                return false;
            }
            // The load dominates its uses, so every path backwards ends at it.
            if block == load_block {
                continue;
            }
            for edge in self.cfg.edges_into(block) {
                if seen.insert(edge.from) {
                    work.push((edge.from, self.function[edge.from].insts.len()));
                }
            }
        }
        true
    }
}

fn find_uses(function: &Function) -> SecondaryMap<Value, SmallVec<[Use; 2]>> {
    let mut uses: SecondaryMap<Value, SmallVec<_>> =
        SecondaryMap::with_capacity(function.names.len());
    for (block, data) in &function.blocks {
        let mut note = |operands: &[Operand], index: usize, role: Role| {
            for value in operands.iter().filter_map(|operand| operand.value()) {
                uses[value].push(Use { block, index, role });
            }
        };
        for (index, inst) in data.insts.iter().enumerate() {
            if inst.address().is_some() {
                note(&inst.args[..1], index, Role::Variable);
                note(&inst.args[1..], index, Role::Plain);
            } else if inst.calls_out() {
                note(&inst.args, index, Role::Passed);
            } else {
                note(&inst.args, index, Role::Plain);
            }
        }
        // One result is a plain move to ACU. With several, one move may overwrite another's
        // pointer.
        let terminator = &data.terminator;
        let role = if terminator.args.len() > 1 {
            Role::Passed
        } else {
            Role::Plain
        };
        note(&terminator.args, data.insts.len(), role);
        for edge in &terminator.edges {
            note(&edge.args, data.insts.len(), Role::Variable);
        }
    }
    uses
}
