//! Writes a finished function as assembly statements: the part that is the same on every machine.
//!
//! ```text
//! before                          after, on r16, with b2 next in the order
//! b1: ACU = ADD R0, [cell 2]      .back1: ADD R0, [__frames+2]
//!     if ACU == 0 goto b2 else b1         JNZ .back1, ACU
//! ```
//!
//! [`function`] goes through the blocks, and makes the labels, the jumps and the jump tables. A
//! target's [`Emit`] makes the instructions, and adds them to a [`Writer`].

mod operands;
mod statements;

pub use statements::{Operand, RegisterFile, Writer};

use crate::compiler::asm::{During, Expr, Item};
use crate::compiler::backend::Emitted;
use crate::compiler::backend::layout::{self, fall_edge, jumping_edge};
use crate::compiler::backend::mir::{BlockData, Function, Inst, Op, Opcode};
use crate::compiler::ir::{Block, Terminator};
use crate::compiler::source::Reporter;

pub trait Emit<'a, O> {
    fn writer(&mut self) -> &mut Writer<'a>;
    /// For anything but a jump, a branch and inline assembly.
    fn inst(&mut self, inst: &Inst<O>);
    /// Jumps if the test holds or, if it is reversed, if it does not.
    fn branch(&mut self, test: &Inst<O>, is_reversed: bool, target: Expr);
    fn jump(&mut self, target: Expr);

    fn start_function(&mut self) {}
    fn start_block(&mut self, _block: Block) {}
    /// Control may arrive from elsewhere, so nothing is known of what the registers hold.
    fn forget(&mut self) {}
    fn end_function(&mut self) {}
}

pub fn function<'a, O: Opcode>(
    function: &Function<O>,
    emitter: &mut impl Emit<'a, O>,
    reporter: &mut Reporter,
) -> Emitted {
    let out = emitter.writer();
    out.add(Item::Label(out.name.clone()));
    emitter.start_function();
    let depth_after_start = emitter.writer().depth;
    let depths = function.stack_depths();
    for (block, next) in layout::with_next(&function.order) {
        let out = emitter.writer();
        out.block = block;
        (out.last_store, out.during) = (None, None);
        out.depth = depth_after_start + depths[block];
        if let Some(label) = out.labels[block].clone() {
            out.add(Item::Label(label));
            emitter.forget();
        }
        emitter.start_block(block);
        write_block(
            &function.blocks[block],
            next,
            emitter,
            depths[block],
            reporter,
        );
    }
    emitter.writer().during = None;
    emitter.end_function();
    let out = emitter.writer();
    out.jump_tables(function);
    out.note_mentions::<O>(None);
    out.output.passing = out.passing(function);
    std::mem::take(&mut out.output)
}

/// `depth` leaves out whatever the emitter pushed as the function started.
fn write_block<'a, O: Opcode>(
    block: &BlockData<O>,
    next: Option<Block>,
    emitter: &mut impl Emit<'a, O>,
    mut depth: u32,
    reporter: &mut Reporter,
) {
    let depth_after_start = emitter.writer().depth - depth;
    for inst in &block.insts {
        let out = emitter.writer();
        out.during = inst.moment.map(|moment| During {
            moment,
            is_first: true,
        });
        out.origin = inst.origin;
        out.note_mentions::<O>(None);
        let earlier_store = out.last_store.take();
        match &inst.op {
            Op::Enter | Op::Jump => {}
            Op::Asm(text) => {
                out.inline_assembly(text, reporter);
                emitter.forget();
            }
            // The conditional jump takes whichever edge does not fall through.
            Op::Branch(_) => {
                let is_reversed = fall_edge(block, next) == Some(Terminator::TRUE_EDGE);
                let taken = match is_reversed {
                    true => Terminator::FALSE_EDGE,
                    false => Terminator::TRUE_EDGE,
                };
                let target = out.label(block.edges[taken].to);
                emitter.branch(inst, is_reversed, target);
            }
            _ => emitter.inst(inst),
        }
        let out = emitter.writer();
        out.note_mentions(Some(inst));
        if let Some(store) = earlier_store {
            out.drop_if_unread(store, inst);
        }
        depth = inst.stack_depth_after(depth);
        out.depth = depth_after_start + depth;
        if matches!(inst.op, Op::Call { is_tail: true, .. }) {
            return;
        }
    }
    if let Some(index) = jumping_edge(block, next) {
        let target = emitter.writer().label(block.edges[index].to);
        emitter.jump(target);
    }
}
