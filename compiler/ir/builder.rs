//! Appends instructions to a function, folding those whose operands are constants.

use super::{Bias, BinOp, Block, Edge, Function, Inst, Op, Operand, Terminator, Value};
use crate::compiler::source::Origin;

pub struct Builder<'a> {
    pub function: &'a mut Function,
    /// Where the next instruction goes.
    pub block: Block,
    pub origin: Origin,
}

impl<'a> Builder<'a> {
    pub fn new(function: &'a mut Function, block: Block, origin: Origin) -> Self {
        Self {
            function,
            block,
            origin,
        }
    }

    pub fn push(&mut self, inst: Inst) {
        self.function[self.block].insts.push(inst);
    }

    /// Adds an instruction that has no result.
    pub fn effect(&mut self, op: Op, args: &[Operand]) {
        self.push(Inst::new(op, args, &[], self.origin));
    }

    /// Adds an instruction that has one result.
    pub fn compute(&mut self, op: Op, args: &[Operand]) -> Operand {
        let result = self.function.new_value();
        self.push(Inst::new(op, args, &[result], self.origin));
        result.into()
    }

    pub fn binary(&mut self, op: BinOp, a: impl Into<Operand>, b: impl Into<Operand>) -> Operand {
        self.arithmetic(op, a.into(), b.into(), false)
    }

    pub fn arithmetic(&mut self, op: BinOp, a: Operand, b: Operand, nsw: bool) -> Operand {
        Operand::fold(op, a, b).unwrap_or_else(|| self.compute(Op::Binary { op, nsw }, &[a, b]))
    }

    /// A new block with this many parameters.
    pub fn join(&mut self, count: usize) -> (Block, Vec<Value>) {
        let block = self.function.new_block();
        self.function[block].params = (0..count).map(|_| self.function.new_value()).collect();
        (block, self.function[block].params.clone())
    }

    pub fn terminate(&mut self, mut terminator: Terminator) {
        terminator.fold();
        self.function[self.block].terminator = terminator;
    }

    pub fn jump(&mut self, to: Block, args: &[Operand]) {
        self.terminate(Terminator::jump(
            Edge {
                to,
                args: args.into(),
            },
            self.origin,
        ));
    }

    pub fn branch(
        &mut self,
        condition: Operand,
        then: impl Into<Edge>,
        otherwise: impl Into<Edge>,
        bias: Bias,
    ) {
        self.terminate(Terminator::branch(
            condition,
            [then.into(), otherwise.into()],
            bias,
            self.origin,
        ));
    }

    /// Leaves by `edge` if the condition's truth is `when`, and otherwise goes on in a new block.
    /// `bias` is how likely it is to leave.
    pub fn leave_if(&mut self, condition: Operand, when: bool, edge: impl Into<Edge>, bias: Bias) {
        let next = self.function.new_block();
        let mut terminator =
            Terminator::branch(condition, [edge.into(), next.into()], bias, self.origin);
        if !when {
            terminator.invert();
        }
        self.terminate(terminator);
        self.block = next;
    }
}
