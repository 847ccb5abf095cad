//! Finds the values that are a loop's parameter plus something that does not change in the loop.
//!
//! Those are the parameter's *members*. Where an edge passes a member to another parameter, the two
//! parameters are *linked*, and all that are linked make one *web*.

use super::terms::Terms;
use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::analysis::{Comparison, Definitions, Frequencies, Loops};
use crate::compiler::ir::{BinOp, Block, Cfg, Function, Inst, Operand, Point, Value};
use cranelift_entity::SecondaryMap;
use petgraph::unionfind::UnionFind;

/// A longer sum is no longer followed, so that a long chain of additions does not take n² steps.
const MOST_UNKNOWNS: usize = 3;
/// Likewise, only a parameter's first few accesses serve as anchors.
const MOST_ANCHORS: usize = 8;

#[derive(Clone)]
pub struct Member {
    pub param: Value,
    pub rest: Terms,
}

/// A comparison of a member that can be made on byte addresses.
pub enum Test {
    /// Neither side has a top bit to lose.
    OfSmallWords,
    /// For equality of this member with something that does not change in the loop.
    Anchored {
        member: Member,
        other: Operand,
        anchor: Terms,
    },
}

pub struct Webs<'a> {
    pub cfg: Cfg,
    pub frequencies: Frequencies,
    pub defining_blocks: SecondaryMap<Value, Block>,
    definitions: Definitions,
    ranges: &'a RangeAnalysis,
    loops: Loops,
    /// For each block, an index into the loops.
    innermost: SecondaryMap<Block, Option<usize>>,
    members: SecondaryMap<Value, Option<Member>>,
    links: UnionFind<u32>,
    /// For each parameter, what is added to it to make each address that is followed.
    accesses: SecondaryMap<Value, Vec<(Point, Terms)>>,
}

impl<'a> Webs<'a> {
    pub fn find(function: &Function, ranges: &'a RangeAnalysis) -> Self {
        let cfg = Cfg::new(function);
        let loops = Loops::new(function, &cfg);
        let mut innermost = SecondaryMap::new();
        for (index, the_loop) in loops.all.iter().enumerate().rev() {
            for &block in &the_loop.blocks {
                innermost[block] = Some(index);
            }
        }
        let mut webs = Self {
            frequencies: Frequencies::new(function, &cfg, &loops),
            defining_blocks: function.defining_blocks(),
            definitions: Definitions::of(function),
            members: SecondaryMap::new(),
            links: UnionFind::new(function.names.len()),
            accesses: SecondaryMap::new(),
            cfg,
            ranges,
            loops,
            innermost,
        };
        for block in function.blocks.keys() {
            webs.find_in(function, block);
        }
        webs
    }

    fn find_in(&mut self, function: &Function, block: Block) {
        let data = &function[block];
        if self.innermost[block].is_some() {
            for &param in &data.params {
                let rest = Terms::default();
                self.members[param] = Some(Member { param, rest });
            }
        }
        for (index, inst) in data.insts.iter().enumerate() {
            if let Some(member) = self.as_member(inst, block) {
                self.members[inst.result()] = Some(member);
            }
            if let Some(Member { param, rest }) =
                inst.address().and_then(|it| self.member(it)).cloned()
                && self.accesses[param].len() < MOST_ANCHORS
            {
                self.accesses[param].push((Point { block, index }, rest));
            }
        }
        for edge in &data.terminator.edges {
            for (&param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                if let Some(from) = self.linked(arg, edge.to).map(|member| member.param) {
                    self.links.union(from.as_u32(), param.as_u32());
                }
            }
        }
    }

    fn as_member(&self, inst: &Inst, block: Block) -> Option<Member> {
        let sum = inst.binary().filter(|binary| binary.op == BinOp::Add)?;
        for (base, term) in [(sum.left, sum.right), (sum.right, sum.left)] {
            if let Some(member) = self.member(base)
                && member.rest.unknowns() < MOST_UNKNOWNS
                && (!term.is_value() || self.changes(base, block) && !self.changes(term, block))
            {
                let rest = member.rest.plus(&term.into());
                return Some(Member { rest, ..*member });
            }
        }
        None
    }

    /// Whether an operand gets its value inside the innermost loop round a block.
    fn changes(&self, operand: Operand, block: Block) -> bool {
        let the_loop = self.innermost[block].map(|index| &self.loops.all[index]);
        the_loop.is_some_and(|it| it.defines(operand, &self.defining_blocks))
    }

    /// An operand as a sum, which may show a term that cancels.
    pub fn terms(&self, operand: Operand) -> Terms {
        match self.definitions.binary(operand) {
            Some(sum) if sum.op == BinOp::Add => Terms::from(sum.left).plus(&sum.right.into()),
            _ => operand.into(),
        }
    }

    pub fn member(&self, operand: Operand) -> Option<&Member> {
        self.members[operand.value()?].as_ref()
    }

    /// The parameter that stands for a whole web.
    pub fn leader(&self, param: Value) -> Value {
        Value::from_u32(self.links.find(param.as_u32()))
    }

    /// The member that an argument is, if it links to its parameter in block `to`. A way into a
    /// deeper loop, or out of one, is no link: each loop decides for itself.
    pub fn linked(&self, arg: Operand, to: Block) -> Option<&Member> {
        let depth = |member: &Member| self.loops.depth[self.defining_blocks[member.param]];
        self.member(arg)
            .filter(|member| depth(member) == self.loops.depth[to])
    }

    /// Something that gives a word below 32,768 when it is added to the parameter, as of `point`.
    pub fn anchor(&self, param: Value, point: Point) -> Option<Terms> {
        let comes_before = |access: Point| match access.block == point.block {
            true => access.index < point.index,
            false => self.cfg.dominates(access.block, point.block),
        };
        let earlier = self.accesses[param]
            .iter()
            .find(|(access, _)| comes_before(*access));
        match earlier {
            Some((_, rest)) => Some(rest.clone()),
            None => self
                .is_small(param.into(), point.block)
                .then(Terms::default),
        }
    }

    fn is_small(&self, operand: Operand, block: Block) -> bool {
        self.ranges.non_empty_at(operand, block).is_non_negative()
    }

    pub fn test(&self, inst: &Inst, point: Point) -> Option<Test> {
        let Comparison { op, left, right } = Comparison::from_binary(inst.binary()?)?;
        for (side, other) in [(left, right), (right, left)] {
            if !op.is_ordering()
                && let Some(member) = self.member(side).cloned()
                && self.changes(side, point.block)
                && !self.changes(other, point.block)
                && let Some(anchor) = self.anchor(member.param, point)
            {
                return Some(Test::Anchored {
                    member,
                    other,
                    anchor,
                });
            }
        }
        let are_small = self.is_small(left, point.block) && self.is_small(right, point.block);
        are_small.then_some(Test::OfSmallWords)
    }
}
