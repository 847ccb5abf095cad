//! Puts a function's body in the place of a call.
//!
//! The call becomes a jump to the body's entry, whose parameters take the arguments. Each return
//! becomes a jump to a new block, whose parameters are the call's results.

use crate::compiler::ir::views::{MOST_BINDINGS, Views};
use crate::compiler::ir::{
    Block, BlockData, Edge, Function, InlinedCall, Inst, Module, Operand, Slot, Terminator, Value,
};
use crate::compiler::source::{InlineId, Origin, ViewId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Variables inside more inlined calls than this are given up, or a long chain of calls would take
/// cubic time.
const DEEPEST_VIEW: u16 = 12;

/// Ends `block` with a jump into `body`, and gives the block that it returns to.
pub fn run(
    caller: &mut Function,
    block: Block,
    call: &Inst,
    body: Function,
    module: &mut Module,
) -> Block {
    let after = caller.new_block();
    caller[after].params = call.results.to_vec();
    let offsets = Offsets {
        blocks: caller.blocks.len() as u32,
        values: caller.names.len() as u32,
        slots: caller.slots.len() as u32,
    };
    let entry = Edge {
        to: offsets.block(body.entry()),
        args: call.call_arguments().into(),
    };
    caller[block].terminator = Terminator::jump(entry, call.origin);

    let views = add_views(caller, body.views, call.origin, &offsets, module);
    for (_, name) in body.names {
        caller.names.push(name);
    }
    for (_, slot) in body.slots {
        caller.slots.push(slot);
    }
    let inlined = InlinedCall {
        callee: body.symbol,
        call: call.origin,
    };
    let mut chains = Chains {
        outermost: module.inlined_calls.push(inlined),
        copies: FxHashMap::default(),
    };
    for (_, mut data) in body.blocks {
        offsets.renumber(&mut data);
        for origin in data.origins_mut() {
            *origin = chains.extend(*origin, module);
            // An instruction with no view of its own still has its caller's variables.
            let own = origin.view.expand().and_then(|own| views[own]);
            origin.view = own.or(call.origin.view.expand()).into();
            origin.displace(call.origin.displacement);
        }
        if data.terminator.is_return() {
            let results = Edge {
                to: after,
                args: data.terminator.args.to_vec(),
            };
            data.terminator = Terminator::jump(results, data.terminator.origin);
        }
        caller.blocks.push(data);
    }
    after
}

/// Each of the body's views also gets the caller's variables. Gives the new number of each.
fn add_views(
    caller: &mut Function,
    mut views: Views,
    call: Origin,
    offsets: &Offsets,
    module: &Module,
) -> SecondaryMap<ViewId, Option<ViewId>> {
    let outwards = |origin: &Origin| Some(module.inlined_calls[origin.inlined.expand()?].call);
    let depth = std::iter::successors(Some(call), outwards).count() as u16;
    let (outer, mut renumbered) = (caller.views.at(call).to_vec(), SecondaryMap::new());
    views.rewrite(|operand| Some(offsets.operand(operand).into()));
    for (id, mut view) in views.0 {
        for binding in &mut view {
            binding.inlining = binding.inlining.saturating_add(depth);
        }
        if view.iter().all(|binding| binding.inlining <= DEEPEST_VIEW) {
            let room = MOST_BINDINGS.saturating_sub(view.len());
            view.extend(outer.iter().take(room).cloned());
            renumbered[id] = Some(caller.views.0.push(view));
        }
    }
    renumbered
}

/// The body's blocks, values and slots are numbered after the caller's own.
struct Offsets {
    blocks: u32,
    values: u32,
    slots: u32,
}

impl Offsets {
    fn block(&self, block: Block) -> Block {
        Block::from_u32(self.blocks + block.as_u32())
    }

    fn value(&self, value: Value) -> Value {
        Value::from_u32(self.values + value.as_u32())
    }

    fn operand(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Value(value) => self.value(value).into(),
            Operand::Slot(slot, offset) => {
                Operand::Slot(Slot::from_u32(self.slots + slot.as_u32()), offset)
            }
            Operand::Symbol(..) | Operand::Const(_) => operand,
        }
    }

    fn renumber(&self, data: &mut BlockData) {
        let results = data.insts.iter_mut().flat_map(|inst| &mut inst.results);
        for defined in data.params.iter_mut().chain(results) {
            *defined = self.value(*defined);
        }
        for operand in data.operands_mut() {
            *operand = self.operand(*operand);
        }
        for edge in &mut data.terminator.edges {
            edge.to = self.block(edge.to);
        }
    }
}

/// Each instruction knows the chain of inlined calls that it came through, for backtraces. This
/// adds the new call to the outer end of each chain.
struct Chains {
    outermost: InlineId,
    /// The callee may live on with the old links, so they are copied, once each.
    copies: FxHashMap<InlineId, InlineId>,
}

impl Chains {
    fn extend(&mut self, origin: Origin, module: &mut Module) -> Origin {
        let innermost = match origin.inlined.expand() {
            Some(link) => self.copy_of(link, module),
            None => self.outermost,
        };
        Origin {
            inlined: innermost.into(),
            ..origin
        }
    }

    fn copy_of(&mut self, link: InlineId, module: &mut Module) -> InlineId {
        if let Some(&copy) = self.copies.get(&link) {
            return copy;
        }
        let InlinedCall { callee, call } = module.inlined_calls[link];
        let call = self.extend(call, module);
        let copy = module.inlined_calls.push(InlinedCall { callee, call });
        self.copies.insert(link, copy);
        copy
    }
}
