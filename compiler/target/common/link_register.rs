//! Calls on govm and banana, where the caller leaves the return address in a register.
//!
//! ```text
//! in the caller, on govm          in a callee that is not recursive
//!         mvi bp, .after          f:      str [.return+1], bp
//!         jmp f                           ...
//! .after:                         .return: jmp 0
//! ```
//!
//! Such a callee is never active twice, so it patches its own last jump, and needs no stack. A
//! recursive one pushes the register instead. Each machine has its own instructions for that.

use super::words::{field, label, unpatched};
use crate::compiler::asm::{Calling, Item, Transfer};
use crate::compiler::backend::mir::{Arg, Function, Inst, Op, Opcode};
use crate::compiler::ir::Block;
use crate::compiler::target::writer::{Operand, Writer};
use crate::isa;

/// On both machines, a jump's address comes straight after its one byte of opcode.
pub const JUMP_FIELD: u16 = 1;

/// The jump that a function which is not recursive patches as it starts.
pub struct ReturnJump {
    opcode: isa::Opcode,
    /// The block that ends with the jump itself. Any other that returns has to go there.
    home: Option<Block>,
    /// There are such others.
    is_shared: bool,
}

impl ReturnJump {
    /// `None` if the function pushes its return address.
    pub fn of<O: Opcode>(function: &Function<O>, opcode: impl Into<isa::Opcode>) -> Option<Self> {
        // The same functions have their objects on the stack.
        function.objects.base?;
        let data = |block: &Block| &function.blocks[*block];
        let mut returning = function.order.clone();
        returning.retain(|block| data(block).terminator().op == Op::Return);
        returning.sort_by(|a, b| data(a).frequency.total_cmp(&data(b).frequency));
        Some(Self {
            opcode: opcode.into(),
            is_shared: returning.len() > 1,
            home: returning.pop(),
        })
    }

    /// The word that holds the return address.
    pub fn field(out: &Writer) -> Operand {
        field(out.local("return"), JUMP_FIELD)
    }

    pub fn leave(&self, out: &mut Writer) {
        if self.home == Some(out.block) {
            self.write(out);
        } else {
            out.instruction(self.opcode, [label(out.local("return"))]);
        }
    }

    /// A function that never returns keeps the address all the same, for backtraces.
    pub fn end_function(&self, out: &mut Writer) {
        if self.home.is_none() {
            self.write(out);
        }
    }

    fn write(&self, out: &mut Writer) {
        if self.is_shared {
            out.leave_line();
        }
        out.add(Item::Label(out.local("return")));
        out.transfer(
            Transfer::Return,
            self.opcode,
            Operand::Constant(unpatched()),
        );
    }
}

/// A function that does without return addresses starts by copying the stack pointer. Its depth
/// then changes from call to call, so a backtrace goes by that copy.
pub fn note_move<O>(out: &mut Writer, inst: &Inst<O>) {
    if inst.sources[0] == Arg::StackPointer {
        let copy = out.operand(&inst.targets[0]);
        out.calling.get_or_insert_default().stack_pointer = Some(copy);
        out.is_depth_hidden = true;
    }
}

/// Says where the return address is from here on: `None` for the stack.
pub fn note_return_address(out: &mut Writer, holder: Option<Operand>) {
    out.calling = Some(Calling {
        return_address: holder,
        ..Calling::default()
    });
}
