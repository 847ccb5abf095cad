//! Gives each parameter `p` of a chosen web a twin, `b = 2 * (p + bias)`, and computes everything
//! from that. The old parameters are then dead, and a later pass removes them.

use super::choose::Biases;
use super::terms::Terms;
use super::webs::{Member, Test, Webs};
use crate::compiler::backend::expand::{SIGN, SIGN_PLACE};
use crate::compiler::ir::BinOp::{Add, MulHigh, UShr};
use crate::compiler::ir::{Block, Builder, Function, Inst, Operand, Point, Value};
use cranelift_entity::SecondaryMap;

/// A loop's end is its last index, plus its step, plus an array.
const MOST_OPENINGS: usize = 2;

pub fn run(function: &mut Function, webs: &Webs, biases: &Biases) {
    let mut twins = SecondaryMap::new();
    let mut old_params = SecondaryMap::new();
    for block in function.blocks.keys() {
        old_params[block] = function[block].params.clone();
        for &param in &old_params[block] {
            if biases.contains_key(&webs.leader(param)) {
                let twin = function.new_value_like(param);
                function[block].params.push(twin);
                twins[param] = Some(twin);
            }
        }
    }
    for block in function.blocks.keys() {
        let mut rewriter = Rewriter {
            webs,
            biases,
            twins: &twins,
            point: Point { block, index: 0 },
        };
        rewriter.block(function, &old_params);
    }
    function.sort_blocks();
}

struct Rewriter<'a> {
    webs: &'a Webs<'a>,
    biases: &'a Biases,
    twins: &'a SecondaryMap<Value, Option<Value>>,
    /// In the block as it was.
    point: Point,
}

impl Rewriter<'_> {
    fn block(&mut self, function: &mut Function, old_params: &SecondaryMap<Block, Vec<Value>>) {
        let block = self.point.block;
        for mut inst in std::mem::take(&mut function[block].insts) {
            let mut ir = Builder::new(function, block, inst.origin);
            self.inst(&mut ir, &mut inst);
            ir.push(inst);
            self.point.index += 1;
        }
        let origin = function[block].terminator.origin;
        for position in 0..function[block].terminator.args.len() {
            let arg = function[block].terminator.args[position];
            let word = self.word(&mut Builder::new(function, block, origin), arg);
            function[block].terminator.args[position] = word;
        }
        for index in 0..function[block].terminator.edges.len() {
            let to = function[block].terminator.edges[index].to;
            self.edge(function, index, &old_params[to]);
        }
    }

    fn inst(&self, ir: &mut Builder, inst: &mut Inst) {
        let makes_member = inst
            .results
            .iter()
            .any(|&it| self.converted(it.into()).is_some());
        if makes_member || inst.args.iter().all(|&arg| self.converted(arg).is_none()) {
            return;
        }
        match self.webs.test(inst, self.point) {
            Some(Test::OfSmallWords) => {
                for arg in &mut inst.args {
                    *arg = self.doubled(ir, *arg);
                }
            }
            Some(Test::Anchored {
                member,
                other,
                anchor,
            }) if self.twins[member.param].is_some() => {
                let limit = self.limit(ir, &member, other, &anchor);
                inst.args = [self.twin_plus(ir, member.param, &member.rest), limit].into();
            }
            _ => {
                for position in 0..inst.args.len() {
                    let arg = inst.args[position];
                    let is_address = position == 0 && inst.address().is_some();
                    inst.args[position] = if is_address && self.converted(arg).is_some() {
                        // Legalisation has left no other `mulhigh`, so the back end knows this
                        // halving for what it is.
                        let bytes = self.doubled(ir, arg);
                        ir.binary(MulHigh, bytes, SIGN)
                    } else {
                        self.word(ir, arg)
                    };
                }
            }
        }
    }

    fn edge(&self, function: &mut Function, index: usize, old_params: &[Value]) {
        let block = self.point.block;
        let (mut edge, origin) = {
            let terminator = &function[block].terminator;
            (terminator.edges[index].clone(), terminator.origin)
        };
        // A step goes before the branch's comparison. Any other code belongs on the edge alone.
        let mut steps = Builder::new(function, block, origin);
        let comparison = steps.function[block].insts.pop_if(|last| {
            last.binary()
                .is_some_and(|binary| binary.op.is_comparison())
        });
        let mut stepped = Vec::new();
        for (&param, &arg) in old_params.iter().zip(&edge.args) {
            let link = self
                .webs
                .linked(arg, edge.to)
                .filter(|_| self.twins[param].is_some());
            stepped.push(link.map(|it| self.twin_plus(&mut steps, it.param, &it.rest)));
        }
        function[block].insts.extend(comparison);

        let middle = function.split_edge(block, index);
        let mut ir = Builder::new(function, middle, origin);
        for (position, &param) in old_params.iter().enumerate() {
            let arg = edge.args[position];
            if self.twins[param].is_none() {
                edge.args[position] = self.word(&mut ir, arg);
            } else if let Some(next) = stepped[position] {
                edge.args.push(next);
            } else {
                let first = self.twice(&mut ir, &self.bias(param).plus(&arg.into()));
                edge.args.push(first);
            }
        }
        let from = if function[middle].insts.is_empty() {
            (block, index)
        } else {
            (middle, 0)
        };
        function[from.0].terminator.edges[from.1] = edge;
    }

    fn converted(&self, operand: Operand) -> Option<&Member> {
        self.webs
            .member(operand)
            .filter(|member| self.twins[member.param].is_some())
    }

    fn bias(&self, param: Value) -> &Terms {
        &self.biases[&self.webs.leader(param)]
    }

    fn sum(&self, ir: &mut Builder, terms: &Terms) -> Operand {
        terms.compute(ir, |ir, term| self.word(ir, term))
    }

    fn twice(&self, ir: &mut Builder, terms: &Terms) -> Operand {
        let sum = self.sum(ir, terms);
        ir.binary(Add, sum, sum)
    }

    /// `2 * (param + bias + terms)`.
    fn twin_plus(&self, ir: &mut Builder, param: Value, terms: &Terms) -> Operand {
        let more = self.twice(ir, terms);
        ir.binary(Add, self.twins[param].unwrap_or(param), more)
    }

    fn doubled(&self, ir: &mut Builder, operand: Operand) -> Operand {
        match self.converted(operand) {
            Some(it) => self.twin_plus(ir, it.param, &it.rest.minus(self.bias(it.param))),
            None => ir.binary(Add, operand, operand),
        }
    }

    /// The operand's old value, from the twin if there is an anchor.
    fn word(&self, ir: &mut Builder, operand: Operand) -> Operand {
        let Some(Member { param, rest }) = self.converted(operand) else {
            return operand;
        };
        let Some(anchor) = self.webs.anchor(*param, self.point) else {
            return operand;
        };
        // The terms are taken as they stand, since an anchor may itself add a member.
        let as_they_are = |_: &mut Builder, term| term;
        let shift = anchor.minus(self.bias(*param)).compute(ir, as_they_are);
        let shift = ir.binary(Add, shift, shift);
        let bytes = ir.binary(Add, self.twins[*param].unwrap_or(*param), shift);
        let anchored = ir.binary(UShr, bytes, 1);
        let difference = rest.minus(&anchor).compute(ir, as_they_are);
        ir.binary(Add, anchored, difference)
    }

    /// What `2 * (member + bias)` equals exactly when the member equals `other`.
    fn limit(&self, ir: &mut Builder, member: &Member, other: Operand, anchor: &Terms) -> Operand {
        let beyond_anchor = member.rest.minus(anchor);
        // Opening the sums that made `other` may find a term that cancels.
        let mut terms = Terms::from(other);
        let mut best = terms.minus(&beyond_anchor);
        for _ in 0..MOST_OPENINGS {
            terms = terms.opened(|term| self.webs.terms(term));
            let way = terms.minus(&beyond_anchor);
            if way.cost() < best.cost() {
                best = way;
            }
        }
        let anchored = self.sum(ir, &best);
        // The anchor never has the top bit. If this has, bringing it round makes the limit odd, and
        // so equal to no byte address.
        let top_bit = ir.binary(UShr, anchored, SIGN_PLACE);
        let doubled = ir.binary(Add, anchored, anchored);
        let rotated = ir.binary(Add, doubled, top_bit);
        let more = self.twice(ir, &beyond_anchor.plus(self.bias(member.param)));
        ir.binary(Add, rotated, more)
    }
}
