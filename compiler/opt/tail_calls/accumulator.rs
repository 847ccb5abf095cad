//! Accumulator introduction: work that is left for after a call is done before it, on a running sum
//! or product.
//!
//! ```text
//! before                          after
//! %r = call @factorial(%m)        %next = mul %product, %n
//! %s = mul %n, %r                 jump top(%m, %next)
//! return %s                       ... and every other return multiplies its result by %product
//! ```
//!
//! In `f(a) + f(b)`, the first call's result only joins the accumulator. Where all the callers are
//! known, the accumulator becomes a parameter and that call takes it along, so that it need not be
//! saved across it.

use super::find::Tail;
use crate::compiler::ir::{BinOp, Block, Builder, Function, Inst, Operand, Value};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;

/// An accumulator that has become its function's last parameter.
#[derive(Clone, Copy)]
pub struct NewParameter {
    pub position: usize,
    pub first_value: Operand,
}

pub struct Accumulator {
    op: BinOp,
    so_far: Value,
    may_be_param: bool,
    is_param: bool,
    use_counts: SecondaryMap<Value, u32>,
}

impl Accumulator {
    pub fn new(function: &mut Function, op: BinOp, may_be_param: bool) -> Self {
        Self {
            op,
            use_counts: function.use_counts(),
            so_far: function.names.push(Some("accumulator".into())),
            may_be_param,
            is_param: false,
        }
    }

    /// The word that the operation leaves any other unchanged by.
    fn identity(&self) -> Operand {
        Operand::Const(if self.op == BinOp::Mul { 1 } else { 0 })
    }

    /// What the jump that ends `block` is to pass for the accumulator.
    pub fn next_value(
        &mut self,
        function: &mut Function,
        block: Block,
        tail: Tail,
        origin: Origin,
    ) -> Operand {
        let Tail::Combined(_, operand) = tail else {
            return self.so_far.into();
        };
        if self.may_be_param
            && let Some(earlier) = self.call_giving(operand, function, block)
        {
            earlier.args.push(self.so_far.into());
            self.is_param = true;
            return operand;
        }
        Builder::new(function, block, origin).binary(self.op, self.so_far, operand)
    }

    /// The function's own call in `block` whose result is `operand`, if that has no other use.
    fn call_giving<'a>(
        &self,
        operand: Operand,
        function: &'a mut Function,
        block: Block,
    ) -> Option<&'a mut Inst> {
        let result = operand
            .value()
            .filter(|&value| self.use_counts[value] == 1)?;
        let id = function.symbol;
        let mut insts = function[block].insts.iter_mut();
        insts.find(|inst| inst.callee() == Some(id) && inst.result() == result)
    }

    /// For a block that ends the function in some other way than a tail call.
    pub fn apply_to_result(&self, function: &mut Function, block: Block) {
        let terminator = &function[block].terminator;
        if terminator.is_return() {
            let (result, origin) = (terminator.args[0], terminator.origin);
            let combined =
                Builder::new(function, block, origin).binary(self.op, result, self.so_far);
            function[block].terminator.args[0] = combined;
        }
    }

    /// What callers must be told. This is asked before [`Accumulator::start`] adds the parameter.
    pub fn new_parameter(&self, function: &Function) -> Option<NewParameter> {
        self.is_param.then(|| NewParameter {
            position: function.params().len(),
            first_value: self.identity(),
        })
    }

    /// Makes it a parameter of the loop's header, and gives what the entry is to pass for it.
    pub fn start(self, function: &mut Function, top: Block) -> Operand {
        function[top].params.push(self.so_far);
        if !self.is_param {
            return self.identity();
        }
        let (entry, param) = (function.entry(), function.new_value_like(self.so_far));
        function[entry].params.push(param);
        param.into()
    }
}
