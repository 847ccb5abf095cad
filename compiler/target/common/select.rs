//! The operation for each instruction of the IR. `backend/select` does the walking.
//!
//! ```text
//! before                          after, on a machine whose only ordered jump is for `<`
//! %x = load %p                    x = load p, 0
//! %c = ule %x, %y                 if y < x goto b2 else b1
//! branch %c, b1, b2
//! ```

use super::mir::{Inst, Machine, On, Op, Operation, Unit};
use super::test::Test;
use crate::compiler::analysis::Comparison;
use crate::compiler::backend::mir::{Arg, Edge};
use crate::compiler::backend::select::{Select, Selector};
use crate::compiler::ir::{self, BinOp, Block, Operand, Value};

const ADD: Operation = Operation::Binary(BinOp::Add);

impl<M: Machine> Select for On<M> {
    fn operation(selector: &mut Selector<Self>, inst: &ir::Inst) -> Inst<M> {
        let args = &inst.args[..];
        match inst.op {
            ir::Op::Binary { op: BinOp::Shl, .. }
                if args[0] == 1.into() && !M::ARITHMETIC.has_shifts =>
            {
                selector.machine(Operation::PowerOfTwo.into(), &args[1..])
            }
            ir::Op::Binary { op, .. } => selector.machine(Operation::Binary(op).into(), args),
            ir::Op::Input => selector.machine(Operation::Input.into(), args),
            ir::Op::Output => selector.machine(Operation::Output.into(), args),
            ir::Op::StackPointer => selector.machine(Operation::StackAddress.into(), &[0.into()]),
            _ => access(selector, inst),
        }
    }

    fn can_branch_on(_: BinOp) -> bool {
        true
    }

    fn branch(selector: &mut Selector<Self>, test: Comparison, edges: &mut [Edge]) -> Inst<M> {
        let mut branch = selector.reading(Op::Jump, &[test.left, test.right]);
        let test = Test::new(test.op, &branch.sources);
        // The layout may be unable to reverse the test later. So if there is a choice, the jump
        // goes round a loop, or else the rarer way.
        let goes_back = |edge: &Edge| edge.to <= selector.current_block;
        let prefers_opposite = !goes_back(&edges[0])
            && (goes_back(&edges[1]) || edges[1].probability < edges[0].probability);
        let test = match (M::direct_form(test), M::direct_form(test.negated())) {
            (Some(same), None) => same,
            (Some(same), Some(_)) if !prefers_opposite => same,
            (_, opposite) => {
                edges.swap(0, 1);
                opposite.expect("a machine can jump on a test or on its opposite")
            }
        };
        branch.op = Op::Branch(Operation::Binary(test.op).into());
        branch.sources = [test.left, test.right].into();
        branch
    }

    fn table(selector: &mut Selector<Self>, block: Block, index: Operand) -> Inst<M> {
        match M::REGISTERS.is_load_store {
            true => selector.reading(Op::Table(block), &[index]),
            false => selector.table_through_pointer(ADD.into(), block, index),
        }
    }

    /// On a byte-addressed machine, making a pointer of the stack pointer takes several
    /// instructions. So that is done once, for the start of the frame.
    fn stack_address(selector: &mut Selector<Self>, offset: u32) -> Value {
        let from_stack_pointer = |selector: &mut Selector<Self>, offset| {
            let op = Op::Machine(Operation::StackAddress.into());
            let address = selector.with_sources(op, &[Arg::StackOffset(offset)]);
            selector.add_with_result(address)
        };
        if M::ARCHITECTURE.addresses_per_word() == 1 {
            return from_stack_pointer(selector, offset);
        }
        let frame = match selector.frame {
            Some(frame) => frame,
            None => from_stack_pointer(selector, 0),
        };
        selector.frame = Some(frame);
        if offset == 0 {
            return frame;
        }
        let addition = selector.machine(ADD.into(), &[frame.into(), (offset as u16).into()]);
        selector.add_with_result(addition)
    }
}

/// A load or a store. One at a fixed address is a move on every machine.
fn access<M: Machine>(selector: &mut Selector<On<M>>, inst: &ir::Inst) -> Inst<M> {
    let address = inst.args[0];
    let is_fixed = !address.is_value() && selector.offset_on_stack(address).is_none();
    if is_fixed || !M::REGISTERS.is_load_store {
        return selector.memory_move(inst);
    }
    match inst.stored() {
        Some(word) => selector.machine(
            Operation::Store(Unit::Words).into(),
            &[address, 0.into(), word],
        ),
        None => selector.machine(Operation::Load(Unit::Words).into(), &[address, 0.into()]),
    }
}
