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
use crate::compiler::analysis::alias::{Access, none_between};
use crate::compiler::ir::{BinOp, Block, Cfg, Function, Inst, Op, Operand, Point, Regions, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

/// Each use through a pointer keeps the pointer in a register until then, and costs a reload if it
/// gets none. Beyond this many, loading once is safer.
const MOST_USES_THROUGH_POINTER: usize = 2;
/// A use may come after this many branches, such as the guard of a comparison.
const MOST_BRANCHES_BETWEEN: usize = 2;
/// A test for equality needs one side in ACU. So many tests of one word had better share a load.
const FEWEST_SHARING_TESTS: usize = 3;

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
    // An instruction has room for only one address in ACU, and a store may bring its own. Going
    // backwards, each instruction is met before the loads that it uses.
    let mut is_acu_taken = FxHashSet::default();
    for (block, data) in function.blocks.iter().rev() {
        for (index, inst) in data.insts.iter().enumerate() {
            if inst.stored().is_some() && folder.classify(inst.args[0], block) == Address::Fresh {
                is_acu_taken.insert((block, index));
            }
        }
        folder.fold_in(block, &mut folded, &mut is_acu_taken);
    }
    folded
}

struct Folder<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    slots_are_static: bool,
    uses: SecondaryMap<Value, Vec<Use>>,
    defining_blocks: SecondaryMap<Value, Block>,
    definitions: Definitions,
}

impl Folder<'_> {
    fn fold_in(
        &self,
        block: Block,
        folded: &mut FoldedLoads,
        is_acu_taken: &mut FxHashSet<(Block, usize)>,
    ) {
        let insts = &self.function[block].insts;
        // Backwards, so that of two loads that want one ACU, the later gets it.
        for (index, load) in insts.iter().enumerate().rev() {
            if load.op != (Op::Load { volatile: false }) {
                continue;
            }
            let uses = &self.uses[load.result()][..];
            let is_near = |at: &Use| at.role == Role::Plain && self.is_near(block, at.block);
            let kind = self.classify(load.args[0], block);
            let is_worthwhile = match kind {
                Address::Fixed => {
                    uses.iter().all(|at| at.role != Role::Variable)
                        && uses.iter().filter(|at| self.is_equality(at)).count()
                            < FEWEST_SHARING_TESTS
                }
                Address::Fresh => {
                    let has_acu =
                        |at: &Use| is_near(at) && !is_acu_taken.contains(&(at.block, at.index));
                    // A branch leaves the address in ACU, for one more use.
                    let is_branch = |at: &&Use| at.index == self.function[at.block].insts.len();
                    let spoiling_uses = uses.len() - uses.iter().filter(is_branch).count();
                    spoiling_uses <= 1 && uses.iter().all(has_acu)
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
                    is_acu_taken.extend(uses.iter().map(|at| (at.block, at.index)));
                }
            }
        }
    }

    fn is_equality(&self, at: &Use) -> bool {
        let user = self.function[at.block].insts.get(at.index);
        user.and_then(Inst::binary)
            .is_some_and(|it| it.op == BinOp::Eq)
    }

    /// Whether `user` is the load's block, or follows it closely with no other way in.
    fn is_near(&self, load: Block, user: Block) -> bool {
        let only_predecessor = |&block: &Block| Some(self.cfg.only_edge_into(block)?.from);
        let way_back = std::iter::successors(Some(user), only_predecessor);
        way_back
            .take(1 + MOST_BRANCHES_BETWEEN)
            .any(|block| block == load)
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

    /// Whether memory still holds the word at each use.
    fn is_unchanged_until(&self, uses: &[Use], block: Block, index: usize) -> bool {
        let word = Access::of(&self.function[block].insts[index]);
        let point = |at: &Use| Point {
            block: at.block,
            index: at.index,
        };
        let (load, uses) = (Point { block, index }, uses.iter().map(point).collect());
        none_between(self.function, self.cfg, load, uses, |inst| {
            word.may_be_written_by(inst, &self.definitions)
        })
    }
}

fn find_uses(function: &Function) -> SecondaryMap<Value, Vec<Use>> {
    let mut uses: SecondaryMap<Value, Vec<_>> = SecondaryMap::with_capacity(function.names.len());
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
