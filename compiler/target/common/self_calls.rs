//! Makes the most of a function whose only recursion is to call itself.
//!
//! Every call of it then has the same constants, so those can be loaded once, into registers that
//! are left over. And if it calls itself in only one place, no return address is needed, which on
//! govm and banana is most of what a call costs. A return only has to ask whether the stack is back
//! where it started. This is recursion removal (Knuth, "Structured programming with go to
//! statements").
//!
//! ```text
//! before                          after
//! b0: ...                         b0: rd = move SP
//!     push ra                     b1: ...
//!     call @f(ra)                     push ra
//!     ra = pop                        jump b1
//!     ...                         b2: ra = pop
//!     return                          ...
//!                                     if SP != rd goto b2 else b3
//!                                 b3: return
//! ```

use super::mir::{Function, Inst, Machine, On, Op, Operation};
use crate::compiler::analysis::Callee;
use crate::compiler::backend::frames::Clobbers;
use crate::compiler::backend::mir::{Arg, BlockData, Edge, Form, Location};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::{BinOp, Block, Operand};
use crate::compiler::level::Level;
use crate::compiler::source::Origin;
use std::collections::BTreeMap;

/// The share of all returns that go back to the function itself, at a guess.
const RETURNS_TO_ITSELF: f32 = 0.9;

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "self-calls",
        about: "Loads a recursion's constants once, and lets it do without return addresses.",
        action: Action::Rewrite(run),
        leaves: Form::Final,
    }
}

/// A call's block, and its index there.
type Site = (Block, usize);

fn run<M: Machine>(function: &mut Function<M>, context: &mut Context) {
    let Some(sites) = self_calls(function, context) else {
        return;
    };
    // Its registers and its stack will no longer be as a debugger has been told.
    for inst in function.blocks.values_mut().flat_map(|it| &mut it.insts) {
        inst.moment = None;
    }
    let origin = context.module.symbols[function.symbol].span.into();
    let (mut free, free_cell) = unused_locations(function, context);
    let mut prologue = Vec::new();
    match sites[..] {
        [only] if M::HAS_LINK_REGISTER => {
            let first_stack = function.new_var().placed(free.pop().unwrap_or(free_cell));
            prologue.push(Inst::new(
                Op::Move,
                &[first_stack.into()],
                &[Arg::StackPointer],
                origin,
            ));
            prologue.extend(load_constants(function, free, origin));
            remove_recursion(function, only, first_stack.into(), prologue, origin);
        }
        // The return address would not last through the loads.
        _ if M::HAS_LINK_REGISTER => {}
        _ => {
            prologue = load_constants(function, free, origin);
            prologue.push(Inst::new(
                Op::Machine(Operation::Reentry.into()),
                &[],
                &[],
                origin,
            ));
            let entry = function.entry();
            function.blocks[entry].insts.splice(..0, prologue);
        }
    }
    context.frames.note_clobbers(function);
}

/// `None` if there are none, or if the function is not one for this step.
fn self_calls<M: Machine>(function: &Function<M>, context: &Context) -> Option<Vec<Site>> {
    let symbol = function.symbol;
    let source = context.module.symbols[symbol].function()?;
    let is_simple = !source.is_frozen && !source.has_assembly() && function.objects.words == 0;
    if context.settings.level != Level::O2 || !is_simple {
        return None;
    }
    let mut sites = Vec::new();
    for block in function.reachable() {
        for (index, inst) in function.blocks[block].insts.iter().enumerate() {
            match inst.callee() {
                Some(callee) if callee == Callee::Symbol(symbol) => sites.push((block, index)),
                Some(callee) if context.frames.calls.may_reenter(symbol, callee) => return None,
                _ => {}
            }
        }
    }
    (!sites.is_empty()).then_some(sites)
}

/// The registers that neither the function nor its callees change, and a cell that is as safe.
fn unused_locations<M: Machine>(
    function: &Function<M>,
    context: &Context,
) -> (Vec<Location>, Location) {
    let mut clobbers = Clobbers::default();
    let mut used = Vec::new();
    for inst in function.insts() {
        used.extend(inst.args().filter_map(Arg::location));
        if let Some(callee) = inst.callee() {
            clobbers.add(context.frames.clobbers(callee));
        }
    }
    let mut free_cell = clobbers.cells;
    for location in &used {
        if let Location::Cell(cell) = location {
            free_cell = free_cell.max(cell + 1);
        }
    }
    let allowed = M::REGISTERS.all().take(context.settings.registers);
    let spared = allowed.filter(|&register| !clobbers.contains(register));
    let mut free: Vec<Location> = spared.map(Location::Register).collect();
    free.retain(|register| !used.contains(register));
    free.reverse();
    (free, Location::Cell(free_cell))
}

/// Gives the free registers to the constants that are wanted most often, and returns their loads.
fn load_constants<M: Machine>(
    function: &mut Function<M>,
    free: Vec<Location>,
    origin: Origin,
) -> Vec<Inst<M>> {
    let mut demand: BTreeMap<Operand, f32> = BTreeMap::new();
    for block in function.blocks.values() {
        for inst in &block.insts {
            for (_, constant) in wanted_constants(inst) {
                *demand.entry(constant).or_default() += block.frequency;
            }
        }
    }
    let mut demand = Vec::from_iter(demand);
    demand.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let mut homes = BTreeMap::new();
    for ((constant, _), register) in demand.into_iter().zip(free.into_iter().rev()) {
        homes.insert(constant, Arg::from(function.new_var().placed(register)));
    }
    for inst in function
        .blocks
        .values_mut()
        .flat_map(|block| &mut block.insts)
    {
        for (position, constant) in wanted_constants(inst) {
            if let Some(&home) = homes.get(&constant) {
                inst.sources[position] = home;
            }
        }
    }
    let load = |(constant, home)| Inst::new(Op::Move, &[home], &[Arg::Const(constant)], origin);
    homes.into_iter().map(load).collect()
}

/// Each with its position among the sources.
fn wanted_constants<M: Machine>(inst: &Inst<M>) -> Vec<(usize, Operand)> {
    let mut wanted = Vec::new();
    for (position, source) in inst.sources.iter().enumerate() {
        if let Arg::Const(constant) = *source
            && M::wants_in_register(inst, position)
        {
            wanted.push((position, constant));
        }
    }
    wanted
}

fn edge(to: Block, probability: f32) -> Edge {
    let bindings = Vec::new();
    Edge {
        to,
        probability,
        bindings,
    }
}

fn remove_recursion<M: Machine>(
    function: &mut Function<M>,
    (caller, index): Site,
    first_stack: Arg,
    prologue: Vec<Inst<M>>,
    origin: Origin,
) {
    let plain = |op, origin| Inst::new(op, &[], &[], origin);
    // The call becomes the end of its block, and what followed it a block of its own.
    let mut depth = function.stack_depths()[caller];
    let data = &mut function.blocks[caller];
    let mut rest = BlockData {
        insts: data.insts.split_off(index + 1),
        edges: std::mem::take(&mut data.edges),
        frequency: data.frequency,
    };
    let call_origin = data.insts.pop().map_or(origin, |call| call.origin);
    for inst in &data.insts {
        depth = inst.stack_depth_after(depth);
    }
    if depth == 0 {
        // The stack has to show that there is a call to go back to.
        data.insts
            .push(Inst::new(Op::Push, &[], &[first_stack], call_origin));
        rest.insts
            .insert(0, Inst::new(Op::Pop, &[first_stack], &[], call_origin));
    }
    data.insts.push(plain(Op::Jump, call_origin));
    let head = function.blocks.next_key();
    function.blocks[caller].edges.push(edge(head, 1.0));

    // The old entry becomes the head of a loop.
    let entry = function.entry();
    let mut start = BlockData {
        insts: prologue,
        edges: [edge(head, 1.0)].into_iter().collect(),
        frequency: 1.0 - RETURNS_TO_ITSELF,
    };
    start.insts.push(plain(Op::Jump, origin));
    let old_entry = std::mem::replace(&mut function.blocks[entry], start);
    function.blocks.push(old_entry);
    let after_call = function.blocks.push(rest);

    for block in function.blocks.keys() {
        if function.blocks[block].terminator().op != Op::Return {
            continue;
        }
        let data = &mut function.blocks[block];
        let leave = BlockData {
            insts: data.insts.split_off(data.insts.len() - 1),
            edges: Default::default(),
            frequency: data.frequency * (1.0 - RETURNS_TO_ITSELF),
        };
        let differs = Op::Branch(Operation::Binary(BinOp::Ne).into());
        data.insts.push(Inst::new(
            differs,
            &[],
            &[Arg::StackPointer, first_stack],
            leave.insts[0].origin,
        ));
        let leave = function.blocks.push(leave);
        let edges = [
            edge(after_call, RETURNS_TO_ITSELF),
            edge(leave, 1.0 - RETURNS_TO_ITSELF),
        ];
        function.blocks[block].edges = edges.into();
    }
    // It is now never active twice, so it keeps its return address as other such functions do.
    function.objects.base = Some(0);
}
