//! Moves a region of invariant control flow to before its loop.
//!
//! ```text
//! before                                  after
//! b1(%i): branch %big, b2, b3(1)          b0: branch %big, b2, b4(1)
//! b2: %x = mul %k, 3                      b2: %x = mul %k, 3
//!     jump b3(%x)                             jump b4(%x)
//! b3(%rate): ...                          b4(%chosen): jump b1(0)
//!                                         b1(%i): jump b3(%chosen)
//! ```
//!
//! The region is an invariant branch, and the blocks after it that are wholly invariant and can be
//! reached in no other way. If it has two kinds of exit, a flag tells the loop which was taken.

use crate::compiler::analysis::{Definitions, Loop};
use crate::compiler::ir::{
    Bias, Binary, Block, Builder, Cfg, Edge, EdgeId, Function, Inst, Op, Operand, Terminator, Value,
};
use crate::compiler::opt::Context;
use crate::compiler::opt::copy::Copier;
use crate::compiler::opt::hoist::{Writes, can_run_early};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;

/// The region runs even if the loop would never have come to it, so it must be short.
const MOST_BLOCKS: usize = 12;

pub struct Survey<'a> {
    pub function: &'a Function,
    pub this_loop: &'a Loop,
    pub cfg: &'a Cfg,
    pub definitions: &'a Definitions,
    pub defining_blocks: &'a SecondaryMap<Value, Block>,
    pub context: &'a Context,
}

pub struct Region {
    /// The block whose terminator starts it.
    branch: Block,
    /// What that compares, if the comparison is still in the loop.
    comparison: Option<Binary>,
    blocks: Vec<Block>,
    exits: Vec<Exit>,
}

/// The edges that leave the region for one block, and differ only in their invariant arguments.
struct Exit {
    to: Block,
    /// `None` for each invariant one.
    args: Vec<Option<Operand>>,
    edges: Vec<EdgeId>,
}

impl Region {
    /// `None` unless moving the region would save something.
    pub fn after(branch: Block, survey: &Survey) -> Option<Self> {
        let Survey {
            function,
            this_loop,
            ..
        } = *survey;
        let condition = function[branch].terminator.args[0];
        let mut region = Self {
            branch,
            comparison: survey
                .definitions
                .binary(condition)
                .filter(|_| this_loop.defines(condition, survey.defining_blocks)),
            blocks: Vec::new(),
            exits: Vec::new(),
        };
        let writes = Writes::of(function, this_loop);
        for &block in this_loop.blocks.iter().filter(|&&block| block > branch) {
            if region.blocks.len() < MOST_BLOCKS && region.can_take(block, &writes, survey) {
                region.blocks.push(block);
            }
        }
        region.find_exits(survey);
        let does_work = |&block: &Block| {
            !function[block].insts.is_empty() || function[block].terminator.edges.len() > 1
        };
        let saves = region.comparison.is_some() || region.blocks.iter().any(does_work);
        (region.exits.len() == 1 || (region.exits.len() == 2 && saves)).then_some(region)
    }

    fn is_invariant(&self, operand: Operand, survey: &Survey) -> bool {
        !survey.this_loop.defines(operand, survey.defining_blocks)
            || operand
                .value()
                .is_some_and(|value| self.blocks.contains(&survey.defining_blocks[value]))
    }

    fn can_take(&self, block: Block, writes: &Writes, survey: &Survey) -> bool {
        let (function, data) = (survey.function, &survey.function[block]);
        let is_known = |&operand: &Operand| {
            self.is_invariant(operand, survey)
                || operand
                    .value()
                    .is_some_and(|value| survey.defining_blocks[value] == block)
        };
        let comes_from_region = |edge: EdgeId| {
            (edge.from == self.branch || self.blocks.contains(&edge.from))
                && function[edge]
                    .args
                    .iter()
                    .all(|&arg| self.is_invariant(arg, survey))
        };
        // Unlike one that `hoist` moves, a comparison here keeps the branches that guard it.
        let can_move = |inst: &Inst| {
            let is_comparison = inst.binary().is_some_and(|it| it.op.is_comparison());
            inst.args.iter().all(is_known)
                && (is_comparison || can_run_early(inst, survey.context))
                && !writes.may_change(inst, survey.definitions)
        };
        // The latch stays, so that the loop keeps its one back edge.
        block != survey.this_loop.back_edge().from
            && survey.cfg.edges_into(block).all(comes_from_region)
            && data.insts.iter().all(can_move)
            && data.terminator.args.iter().all(is_known)
    }

    fn find_exits(&mut self, survey: &Survey) {
        let mut exits: Vec<Exit> = Vec::new();
        for &from in [self.branch].iter().chain(&self.blocks) {
            for (index, edge) in survey.function[from].terminator.edges.iter().enumerate() {
                if self.blocks.contains(&edge.to) {
                    continue;
                }
                let varying = |&arg: &Operand| (!self.is_invariant(arg, survey)).then_some(arg);
                let (to, args) = (edge.to, edge.args.iter().map(varying).collect());
                let id = EdgeId { from, index };
                match exits
                    .iter_mut()
                    .find(|exit| exit.to == to && exit.args == args)
                {
                    Some(exit) => exit.edges.push(id),
                    None => exits.push(Exit {
                        to,
                        args,
                        edges: vec![id],
                    }),
                }
            }
        }
        self.exits = exits;
    }

    pub fn origin(&self, function: &Function) -> Origin {
        function[self.branch].terminator.origin
    }

    pub fn move_before(self, function: &mut Function, this_loop: &Loop, copier: &mut Copier) {
        let origin = self.origin(function);
        let (join, inside) = self.lead_exits_to_join(function, origin);
        let mut outside = std::mem::replace(&mut function[self.branch].terminator, inside);
        outside.origin = outside.origin.out_of_line();
        let preheader = this_loop.entry().from;
        if let Some(Binary { op, left, right }) = self.comparison {
            outside.args[0] =
                Builder::new(function, preheader, outside.origin).binary(op, left, right);
        }
        function[join].terminator = std::mem::replace(&mut function[preheader].terminator, outside);
        for &block in &self.blocks {
            // The region may now run when it would not have, and then its sums may overflow.
            for inst in &mut function[block].insts {
                if let Op::Binary { nsw, .. } = &mut inst.op {
                    *nsw = false;
                }
            }
            for origin in function[block].origins_mut() {
                *origin = origin.out_of_line();
            }
            copier.note_moved(&function[block]);
        }
        copier.note_moved(&function[join]);
    }

    /// Makes a block whose parameters are the flag and every exit's invariant arguments. Gives it,
    /// with the terminator that goes on from those inside the loop.
    fn lead_exits_to_join(&self, function: &mut Function, origin: Origin) -> (Block, Terminator) {
        let (join, flag) = (function.new_block(), function.new_value());
        let invariants = self
            .exits
            .iter()
            .flat_map(|exit| &exit.args)
            .filter(|arg| arg.is_none());
        let zeros = vec![Operand::Const(0); 1 + invariants.count()];
        function[join].params.push(flag);
        let mut onward = Vec::new();
        for (number, exit) in self.exits.iter().enumerate() {
            let mut passed = vec![zeros.clone(); exit.edges.len()];
            let mut args = Vec::new();
            for (position, &varying) in exit.args.iter().enumerate() {
                args.push(varying.unwrap_or_else(|| {
                    let param = function.new_value_like(function[exit.to].params[position]);
                    for (passed, &edge) in passed.iter_mut().zip(&exit.edges) {
                        passed[function[join].params.len()] = function[edge].args[position];
                    }
                    function[join].params.push(param);
                    param.into()
                }));
            }
            for (mut args, &edge) in passed.into_iter().zip(&exit.edges) {
                args[0] = u16::from(number == 0).into();
                function[edge] = Edge { to: join, args };
            }
            onward.push(Edge { to: exit.to, args });
        }
        let terminator = match <[Edge; 2]>::try_from(onward) {
            Ok(both) => Terminator::branch(flag.into(), both, Bias::Unknown, origin),
            Err(mut only) => Terminator::jump(only.remove(0), origin),
        };
        (join, terminator)
    }
}
