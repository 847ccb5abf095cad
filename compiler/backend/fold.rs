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

use crate::compiler::ir::{
    Block, Cfg, Definitions, Effects, Function, Op, Operand, TerminatorKind, Value,
};
use crate::compiler::opt::alias::may_write;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// How many instructions and blocks are searched between a load and its uses.
const SEARCH_LIMIT: usize = 300;

/// For each value that is read from memory where it is used: the address, and the load's effects.
pub type Folded = SecondaryMap<Value, Option<(Operand, Effects)>>;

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
    index: usize,
    role: Role,
}

fn find_uses(function: &Function) -> SecondaryMap<Value, SmallVec<[Use; 2]>> {
    let mut uses: SecondaryMap<Value, SmallVec<_>> =
        SecondaryMap::with_capacity(function.names.len());
    for (block, data) in &function.blocks {
        let mut add = |operand: &Operand, index, role| {
            operand
                .value()
                .into_iter()
                .for_each(|value| uses[value].push(Use { block, index, role }))
        };
        for (index, inst) in data.insts.iter().enumerate() {
            for (position, arg) in inst.args.iter().enumerate() {
                let is_address =
                    position == 0 && matches!(inst.op, Op::Load { .. } | Op::Store { .. });
                add(
                    arg,
                    index,
                    if is_address {
                        Role::Variable
                    } else if inst.calls_out() {
                        Role::Passed
                    } else {
                        Role::Plain
                    },
                );
            }
        }
        let role =
            if data.terminator.kind == TerminatorKind::Return && data.terminator.args.len() > 1 {
                Role::Passed
            } else {
                Role::Plain
            };
        data.terminator
            .args
            .iter()
            .for_each(|arg| add(arg, data.insts.len(), role));
        data.terminator
            .edges
            .iter()
            .flat_map(|edge| &edge.args)
            .for_each(|arg| add(arg, data.insts.len(), Role::Variable));
    }
    uses
}

pub fn run(function: &Function, cfg: &Cfg, slots_are_static: bool) -> Folded {
    let (uses, homes, definitions) = (
        find_uses(function),
        function.defining_blocks(),
        Definitions::of(function),
    );
    let mut folded = Folded::new();
    for (block, data) in &function.blocks {
        let is_fixed = |address: Operand| {
            address.value().is_none() && (slots_are_static || !matches!(address, Operand::Slot(..)))
        };
        // Such an address passes through ACU, and an instruction has room for only one.
        let is_fresh = |address: Operand| match address.value() {
            Some(value) => {
                homes[value] == block && !data.params.contains(&value) && uses[value].len() == 1
            }
            None => !is_fixed(address),
        };
        let mut acu_is_taken: Vec<bool> = data
            .insts
            .iter()
            .map(|inst| matches!(inst.op, Op::Store { .. }) && is_fresh(inst.args[0]))
            .collect();
        acu_is_taken.push(false);
        for (index, load) in data
            .insts
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, inst)| inst.op == Op::Load { volatile: false })
        {
            let (address, uses) = (load.args[0], &uses[load.results[0]]);
            let is_near = |at: &Use| at.block == block && at.role == Role::Plain;
            let is_worthwhile = match uses[..] {
                _ if is_fixed(address) => uses.iter().all(|at| at.role != Role::Variable),
                [only] if is_fresh(address) => is_near(&only) && !acu_is_taken[only.index],
                _ => !is_fresh(address) && uses.len() <= 2 && uses.iter().all(is_near),
            };
            let changes = |inst: &_| may_write(inst, address, load.effects.reads, &definitions);
            if is_worthwhile && is_unchanged(function, cfg, (block, index), uses, changes) {
                folded[load.results[0]] = Some((address, load.effects));
                uses.iter()
                    .filter(|_| is_fresh(address))
                    .for_each(|only| acu_is_taken[only.index] = true);
            }
        }
    }
    folded
}

/// Walks backwards from each use to the load, looking for an instruction that `changes` the word.
fn is_unchanged(
    function: &Function,
    cfg: &Cfg,
    (home, load): (Block, usize),
    uses: &[Use],
    changes: impl Fn(&crate::compiler::ir::Inst) -> bool,
) -> bool {
    let mut work: Vec<(Block, usize)> = uses.iter().map(|at| (at.block, at.index)).collect();
    let (mut seen, mut searched) = (FxHashSet::default(), 0);
    while let Some((block, end)) = work.pop() {
        let between = &function[block].insts[if block == home { load + 1 } else { 0 }..end];
        searched += between.len() + 1;
        if searched > SEARCH_LIMIT || between.iter().any(&changes) {
            return false;
        }
        let earlier = cfg
            .edges_into(block)
            .filter(|edge| block != home && seen.insert(edge.from));
        work.extend(earlier.map(|edge| (edge.from, function[edge.from].insts.len())));
    }
    true
}
