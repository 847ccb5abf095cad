//! Makes more of a test for equality with a constant.
//!
//! ```text
//! before                          after
//! b0: %m = add %n, -1             b0: %m = add %n, -1
//!     branch (eq %m, 1), b1, b2       branch (eq %n, 2), b1, b2
//! b1: jump b3(add %n, -2)         b1: return %sum
//! b3(%x): return (add %x, %sum)
//! ```
//!
//! Where `%n` is needed later anyway, it is tested in place of the sum. That can then sink into the
//! branch that uses it, and two-address code needs no copy for it. And where the test holds, `%n`
//! is known, which folds what is computed from it, as far as a return that is near.

use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::ir::{
    BinOp, Binary, Block, Builder, Cfg, Function, Operand, Substitution, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// A block that returns is copied if it has no more instructions than this.
const LONGEST_RETURN: usize = 2;

pub fn run(function: &mut Function) {
    let mut last_reader: SecondaryMap<Value, Option<Block>> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        for value in data.operands().filter_map(Operand::value) {
            last_reader[value] = Some(block);
        }
    }
    let definitions = Definitions::of(function);
    let mut changed = Vec::new();
    for (block, data) in function.blocks.iter_mut() {
        for inst in &mut data.insts {
            if let Some(Binary {
                op: BinOp::Eq | BinOp::Ne,
                left,
                right: Operand::Const(wanted),
            }) = inst.binary()
                && let (Operand::Value(base), offset @ 1..) = definitions.split(left)
                && last_reader[base] > Some(block)
            {
                inst.args = [base.into(), wanted.wrapping_sub(offset).into()].into();
                changed.push(block);
            }
        }
    }
    if !changed.is_empty() {
        changed.dedup();
        fold_where_equal(function, &changed);
    }
}

fn fold_where_equal(function: &mut Function, branches: &[Block]) {
    let (cfg, definitions) = (Cfg::new(function), Definitions::of(function));
    let mut facts = Vec::new();
    for &block in branches {
        let terminator = &function[block].terminator;
        for (index, edge) in terminator.edges.iter().enumerate() {
            if let Some(Comparison {
                op: BinOp::Eq,
                left,
                right: right @ Operand::Const(_),
            }) = Comparison::on_edge(terminator, index, &definitions)
                && cfg.only_edge_into(edge.to).is_some()
            {
                facts.push((edge.to, left, right));
            }
        }
    }
    let mut substitution = Substitution::default();
    for (block, word, constant) in facts {
        let mut known = FxHashMap::from_iter([(word, constant)]);
        for mut inst in std::mem::take(&mut function[block].insts) {
            replace(&mut inst.args, &known);
            match inst
                .binary()
                .and_then(|it| Operand::fold(it.op, it.left, it.right))
            {
                Some(folded) => {
                    known.insert(inst.result().into(), folded);
                    substitution.insert(inst.result(), folded);
                }
                None => function[block].insts.push(inst),
            }
        }
        replace(function[block].terminator.operands_mut(), &known);
        return_at_once(function, block);
    }
    substitution.apply(function);
    function.sort_blocks();
}

fn replace<'a>(
    operands: impl IntoIterator<Item = &'a mut Operand>,
    known: &FxHashMap<Operand, Operand>,
) {
    for operand in operands {
        *operand = known.get(operand).copied().unwrap_or(*operand);
    }
}

/// If the block passes a constant to a short one that returns, it takes a copy of that.
fn return_at_once(function: &mut Function, block: Block) {
    let Some(edge) = function[block].terminator.as_jump().cloned() else {
        return;
    };
    let next = &function[edge.to];
    let is_short =
        next.insts.len() <= LONGEST_RETURN && next.insts.iter().all(|it| it.binary().is_some());
    if !is_short || !next.terminator.is_return() || edge.args.iter().all(|arg| arg.is_value()) {
        return;
    }
    let mut next = next.clone();
    let params = next.params.iter().map(|&param| Operand::from(param));
    let mut known: FxHashMap<Operand, Operand> = params.zip(edge.args).collect();
    for inst in &mut next.insts {
        replace(&mut inst.args, &known);
        if let Some(Binary { op, left, right }) = inst.binary() {
            let copy = Builder::new(function, block, inst.origin).binary(op, left, right);
            known.insert(inst.result().into(), copy);
        }
    }
    replace(next.terminator.operands_mut(), &known);
    function[block].terminator = next.terminator;
}
