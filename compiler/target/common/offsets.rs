//! Folds the addition of a constant into the loads and stores that use the sum.
//!
//! ```text
//! before                          after
//! q = add p, 3                    x = load p, 3
//! x = load q, 0                   store p, 3, y
//! store q, 0, y
//! ```
//!
//! The sum then needs no register. And the emitter, which has to make a byte address of a pointer,
//! can do that once for all the words near `p`. Where the sum is still wanted on a rare path, such
//! as the way out of a loop, it is computed again there.

use super::mir::{Function, Inst, Machine, On, Op, Operation, Unit, operation};
use crate::compiler::backend::mir::{Arg, Form};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::{BinOp, Block, Cfg, EdgeId, Operand, Value};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;

/// A path is rare if it runs at most this often, for each time that the sum is computed.
const RARE: f32 = 0.25;

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "offsets",
        about: "Folds the addition of a constant into the loads and stores that use the sum.",
        action: Action::Rewrite(run),
        leaves: Form::Ssa,
    }
}

#[derive(Clone, Copy)]
struct Sum {
    base: Value,
    offset: Operand,
    block: Block,
    is_address: bool,
    /// It is needed as it is, and often.
    must_stay: bool,
    /// An edge passes it on, and often, so it is probably the next value of its base.
    is_passed_on: bool,
}

type Sums = SecondaryMap<Value, Option<Sum>>;

fn run<M: Machine>(function: &mut Function<M>, context: &mut Context) {
    // Until now the blocks are those of the IR.
    let Some(source) = context.module.symbols[function.symbol].function() else {
        return;
    };
    if !function.insts().any(|inst| unit_of(inst).is_some()) {
        return;
    }
    let mut folder = Folder {
        sums: survey(function),
        successors: SecondaryMap::new(),
        cfg: Cfg::new(source),
    };
    for block in source.blocks.keys() {
        folder.block(function, block);
    }
}

fn unit_of<M: Machine>(inst: &Inst<M>) -> Option<Unit> {
    match operation(inst)? {
        Operation::Load(unit) | Operation::Store(unit) => Some(unit),
        _ => None,
    }
}

/// The result, and its two parts.
fn as_sum<M: Machine>(inst: &Inst<M>) -> Option<(Value, Value, Operand)> {
    if operation(inst) != Some(Operation::Binary(BinOp::Add)) {
        return None;
    }
    match inst.sources[..] {
        [Arg::Var(base), Arg::Const(offset)] | [Arg::Const(offset), Arg::Var(base)] => {
            Some((inst.targets[0].direct()?.value, base.value, offset))
        }
        _ => None,
    }
}

fn survey<M: Machine>(function: &Function<M>) -> Sums {
    let mut sums = Sums::new();
    let frequency_of = |sum: &Sum| function.blocks[sum.block].frequency;
    for (block, data) in &function.blocks {
        for inst in &data.insts {
            for (position, source) in inst.sources.iter().enumerate() {
                let Some(sum) = source.var().and_then(|var| sums[var.value].as_mut()) else {
                    continue;
                };
                let can_fold = match unit_of(inst).filter(|_| position == 0) {
                    Some(Unit::Bytes) => {
                        sum.offset.constant().is_some_and(|it| it.is_multiple_of(2))
                    }
                    unit => unit.is_some(),
                };
                sum.is_address |= can_fold;
                // One that has been moved out of a loop stays out. The base of another sum has to
                // be there wherever that is folded.
                let most = if can_fold { 1.0 } else { RARE };
                sum.must_stay |= data.frequency > most * frequency_of(sum)
                    || (!can_fold && as_sum(inst).is_some());
            }
            if let Some((result, base, offset)) = as_sum(inst) {
                let (is_address, must_stay, is_passed_on) = (false, false, false);
                sums[result] = Some(Sum {
                    base,
                    offset,
                    block,
                    is_address,
                    must_stay,
                    is_passed_on,
                });
            }
        }
        for (index, edge) in data.edges.iter().enumerate() {
            for value in edge.bindings.iter().filter_map(|(_, arg)| arg.value()) {
                if let Some(sum) = &mut sums[value]
                    && data.edge_frequency(index) > RARE * frequency_of(sum)
                {
                    (sum.must_stay, sum.is_passed_on) = (true, true);
                }
            }
        }
    }
    sums
}

struct Folder {
    sums: Sums,
    /// For each base, the latest of its sums that is passed on.
    successors: SecondaryMap<Value, Option<Value>>,
    cfg: Cfg,
}

impl Folder {
    fn block<M: Machine>(&mut self, function: &mut Function<M>, block: Block) {
        let mut insts = Vec::new();
        for mut inst in std::mem::take(&mut function.blocks[block].insts) {
            if let Some((result, base, _)) = as_sum(&inst) {
                if self.parts(result, block).is_some() {
                    continue;
                }
                if self.sums[result].is_some_and(|sum| sum.is_passed_on) {
                    self.successors[base] = Some(result);
                }
            }
            for position in 0..inst.sources.len() {
                let var = inst.sources[position].var();
                let Some((base, offset)) = var.and_then(|var| self.parts(var.value, block)) else {
                    continue;
                };
                match unit_of(&inst)
                    .filter(|_| position == 0)
                    .and_then(|it| in_words(offset, it))
                {
                    Some(words) => {
                        inst.sources[..2].copy_from_slice(&[base.into(), Arg::Const(words)])
                    }
                    None => {
                        let (sum, addition) = add_again(function, base, offset, inst.origin);
                        insts.push(addition);
                        inst.sources[position] = sum.into();
                    }
                }
            }
            insts.push(inst);
        }
        function.blocks[block].insts = insts;
        for index in 0..function.blocks[block].edges.len() {
            self.edge(function, EdgeId { from: block, index });
        }
    }

    fn edge<M: Machine>(&self, function: &mut Function<M>, edge: EdgeId) {
        let origin = function.terminator_origin(edge.from);
        let mut bindings = function.edge(edge).bindings.clone();
        let mut additions = Vec::new();
        for (_, argument) in &mut bindings {
            if let Some((base, offset)) = argument.value().and_then(|it| self.parts(it, edge.from))
            {
                let (sum, addition) = add_again(function, base, offset, origin);
                additions.push(addition);
                *argument = sum.into();
            }
        }
        if !additions.is_empty() {
            function.blocks[edge.from].edges[edge.index].bindings = bindings;
            function.add_on_edge(edge, additions);
        }
    }

    /// For a sum that goes, what makes it in `block`. Once a base has its successor, that is used
    /// in its place, so that the two can share a register.
    fn parts(&self, value: Value, block: Block) -> Option<(Value, Operand)> {
        let sum = self.sums[value].filter(|sum| sum.is_address && !sum.must_stay)?;
        if let Some(successor) = self.successors[sum.base]
            && let Some(step) = self.sums[successor]
            && self.cfg.dominates(step.block, block)
            && let Some(offset) = Operand::fold(BinOp::Sub, sum.offset, step.offset)
        {
            return Some((successor, offset));
        }
        Some((sum.base, sum.offset))
    }
}

/// An access's offset counts words, whatever its base counts.
fn in_words(offset: Operand, unit: Unit) -> Option<Operand> {
    match unit {
        Unit::Words => Some(offset),
        Unit::Bytes => {
            let bytes = offset.constant().filter(|it| it.is_multiple_of(2))?;
            Some(Operand::Const((bytes as i16 / 2) as u16))
        }
    }
}

fn add_again<M: Machine>(
    function: &mut Function<M>,
    base: Value,
    offset: Operand,
    origin: Origin,
) -> (Value, Inst<M>) {
    let sum = function.new_var().value;
    let add = Op::Machine(Operation::Binary(BinOp::Add).into());
    (
        sum,
        Inst::new(
            add,
            &[sum.into()],
            &[base.into(), Arg::Const(offset)],
            origin,
        ),
    )
}
