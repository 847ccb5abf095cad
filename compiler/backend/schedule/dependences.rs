//! The dependence graph of a region: which instructions must come after which.
//!
//! The code is in SSA form, so no value is overwritten. An instruction has to follow only those
//! whose results it reads, and those whose effects it could see or disturb.

use super::inst_set::InstSet;
use crate::compiler::backend::mir::{Arg, Inst, Opcode};
use crate::compiler::ir::Value;

/// An edge out of the block passes `new` for the parameter `old`, as a loop passes `i + 1` for `i`.
/// The two can share a location only if `old` is not read after `new` is computed.
pub struct Handover {
    pub old: Value,
    pub new: Value,
}

/// One instruction. All the sets are of others in the same region.
#[derive(Clone, Default)]
pub struct Node {
    /// Those whose results it reads.
    pub producers: InstSet,
    /// Those that read its result, and of them, those that use it as an address.
    pub consumers: InstSet,
    pub dereferenced_by: InstSet,
    /// Those that must come after it.
    pub must_precede: InstSet,
    /// Those that had better come after it, since they compute the new value of a handover whose
    /// old value it reads.
    pub should_precede: InstSet,
    pub has_result: bool,
    /// It overwrites ACU, which the shared code calls the scratch register. Arithmetic does; the
    /// result of a load or a copy can go anywhere.
    pub clobbers_acu: bool,
}

pub fn find<O: Opcode>(insts: &[Inst<O>], handovers: &[Handover]) -> Vec<Node> {
    // Only a call or `enter` has more than one result, and nothing in its region comes after it.
    let results: Vec<Option<Value>> = insts
        .iter()
        .map(|inst| inst.writes().next().map(|var| var.value))
        .collect();
    let producer_of = |value| results.iter().position(|&result| result == Some(value));
    let mut nodes = vec![Node::default(); insts.len()];
    for (index, inst) in insts.iter().enumerate() {
        nodes[index].has_result = results[index].is_some();
        nodes[index].clobbers_acu = inst.clobbers_scratch();
        for var in inst.reads() {
            if let Some(producer) = producer_of(var.value) {
                nodes[index].producers.insert(producer);
                nodes[producer].consumers.insert(index);
                nodes[producer].must_precede.insert(index);
                if inst.pointers().any(|pointer| pointer.value == var.value) {
                    nodes[producer].dereferenced_by.insert(index);
                }
            }
            for handover in handovers
                .iter()
                .filter(|handover| handover.old == var.value)
            {
                if let Some(producer) = producer_of(handover.new)
                    && producer != index
                {
                    nodes[index].should_precede.insert(producer);
                }
            }
        }
        // Most instructions have no effects, and can skip the comparison with every earlier one.
        if inst.is_ordered || !inst.effects.touched().is_empty() {
            for earlier in 0..index {
                if effects_conflict(&insts[earlier], inst) {
                    nodes[earlier].must_precede.insert(index);
                }
            }
        }
    }
    nodes
}

fn effects_conflict<O: Opcode>(a: &Inst<O>, b: &Inst<O>) -> bool {
    observes(a, b) || observes(b, a) || overwrites(a, b) || overwrites(b, a)
}

/// An *ordered* instruction (input, output, a volatile access, or one that may fault) is seen from
/// outside. So it keeps its place among others like it, and among all stores.
fn observes<O: Opcode>(observer: &Inst<O>, other: &Inst<O>) -> bool {
    observer.is_ordered && (other.is_ordered || !other.effects.writes.is_empty())
}

/// Whether `writer` may change a word of memory that `other` reads or writes. Their effects are
/// sets of objects, from alias analysis.
fn overwrites<O: Opcode>(writer: &Inst<O>, other: &Inst<O>) -> bool {
    writer.effects.writes.meets(other.effects.touched()) && !uses_only_other_words(writer, other)
}

/// Whether `writer` stores to a fixed address, and none of `other`'s operands can be that word. A
/// call touches more than its operands, but it stays last in its region whatever this says.
fn uses_only_other_words<O: Opcode>(writer: &Inst<O>, other: &Inst<O>) -> bool {
    let [Arg::Memory(written)] = writer.targets[..] else {
        return false;
    };
    // A load/store machine's access through a pointer has no operand in memory.
    if O::REGISTERS.is_load_store && !other.is_move() {
        return false;
    }
    let mut sources_and_targets = other.args();
    sources_and_targets.all(|arg| match *arg {
        // `[table+1]` and `[table+2]` differ. But a plain number, as in `[100]`, could be
        // anything's address, so `is_address` asks that both be offsets from a global or a local.
        Arg::Memory(fixed) => fixed != written && fixed.is_address() && written.is_address(),
        // A pointer in a variable could lead anywhere in the object.
        Arg::Pointee(_) => false,
        _ => true,
    })
}
