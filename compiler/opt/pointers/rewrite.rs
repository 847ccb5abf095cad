//! Makes each member of a chosen web stand for its old value plus the web's base.
//!
//! A sum with the base becomes `p + (base - base)`, which `simplify` then removes.

use super::choose::Bases;
use super::webs::{Use, Webs};
use crate::compiler::ir::views::Formula;
use crate::compiler::ir::{BinOp, BlockData, Builder, Edge, Function, Inst, Op, Operand};

pub fn run(function: &mut Function, webs: &Webs, bases: &Bases) {
    for block in function.blocks.keys() {
        let BlockData {
            params,
            insts,
            mut terminator,
        } = std::mem::take(&mut function[block]);
        function[block].params = params;
        let ir = Builder::new(function, block, terminator.origin);
        let mut rewriter = Rewriter { ir, webs, bases };
        for inst in insts {
            rewriter.inst(inst);
        }
        rewriter.ir.origin = terminator.origin;
        for arg in &mut terminator.args {
            *arg = rewriter.as_index(*arg);
        }
        for edge in &mut terminator.edges {
            rewriter.edge(edge);
        }
        function[block].terminator = terminator;
    }
    function.views.rewrite(|operand| {
        let base = webs.of(operand).and_then(|web| bases.get(&web));
        Some(Formula::from(operand).then(BinOp::Sub, base.copied().unwrap_or(0.into())))
    });
    function.sort_blocks();
}

struct Rewriter<'a> {
    ir: Builder<'a>,
    webs: &'a Webs,
    bases: &'a Bases,
}

/// An operand that an instruction can use as a pointer.
#[derive(Clone, Copy)]
struct PointerUse {
    position: usize,
    base: Operand,
    how: Use,
}

impl Rewriter<'_> {
    fn base_of(&self, operand: Operand) -> Option<Operand> {
        self.bases.get(&self.webs.of(operand)?).copied()
    }

    /// What the operand used to mean.
    fn as_index(&mut self, operand: Operand) -> Operand {
        match self.base_of(operand) {
            Some(base) => self.ir.binary(BinOp::Sub, operand, base),
            None => operand,
        }
    }

    fn pointer_use(&self, inst: &Inst) -> Option<PointerUse> {
        for (position, &arg) in inst.args.iter().enumerate() {
            let Some(base) = self.base_of(arg) else {
                continue;
            };
            let how = self.webs.classify(inst, position);
            if how != Use::Index {
                return Some(PointerUse {
                    position,
                    base,
                    how,
                });
            }
        }
        None
    }

    /// At most one operand stays a pointer, and the other is adjusted to suit it.
    fn inst(&mut self, mut inst: Inst) {
        self.ir.origin = inst.origin;
        let pointer = self.pointer_use(&inst);
        for (position, arg) in inst.args.iter_mut().enumerate() {
            if pointer.is_none_or(|pointer| pointer.position != position) {
                *arg = self.as_index(*arg);
            }
        }
        if let Some(PointerUse {
            position,
            base,
            how,
        }) = pointer
        {
            let other = &mut inst.args[1 - position];
            match how {
                Use::Sum(_) => *other = self.ir.binary(BinOp::Sub, *other, base),
                Use::Equality(_) => *other = self.ir.binary(BinOp::Add, *other, base),
                Use::Step | Use::Index => {}
            }
            // An address may pass 32767 where the index could not.
            if let Op::Binary { nsw, .. } = &mut inst.op {
                *nsw = false;
            }
        }
        self.ir.push(inst);
    }

    /// Each edge gets a block for its conversions, which `tidy` removes if there are none.
    fn edge(&mut self, edge: &mut Edge) {
        let middle = self.ir.function.new_block();
        self.ir.block = middle;
        let params = self.ir.function[edge.to].params.clone();
        for (arg, param) in edge.args.iter_mut().zip(params) {
            if self.webs.of(param.into()) != self.webs.of(*arg) {
                *arg = self.as_index(*arg);
                if let Some(base) = self.base_of(param.into()) {
                    *arg = self.ir.binary(BinOp::Add, *arg, base);
                }
            }
        }
        self.ir.jump(edge.to, &edge.args);
        *edge = middle.into();
    }
}
