//! Finds the *webs*: sets of block parameters and steps that feed one another, as the
//! versions of one variable do.

use crate::compiler::analysis::{Definitions, Loops};
use crate::compiler::ir::{BinOp, Binary, Function, Inst, Operand, Value};
use cranelift_entity::SecondaryMap;
use petgraph::unionfind::UnionFind;

/// Named after one of its values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Web(pub Value);

pub struct Webs {
    of_values: SecondaryMap<Value, Option<Web>>,
    /// For each sum that steps a loop's variable by an invariant, the operand that it steps.
    strides: SecondaryMap<Value, Option<Value>>,
}

/// How an instruction uses a member of a web.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// Adds a constant or its loop's stride, and so makes another member.
    Step,
    /// Adds this operand.
    Sum(Operand),
    /// Tests for equality with this operand.
    Equality(Operand),
    /// Needs the index itself.
    Index,
}

impl Webs {
    pub fn new(function: &Function, loops: &Loops) -> Self {
        // Each parameter starts a web, and a step joins the web of what it steps.
        let mut webs = Self {
            of_values: SecondaryMap::new(),
            strides: find_strides(function, loops),
        };
        for data in function.blocks.values().skip(1) {
            for &param in &data.params {
                webs.of_values[param] = Some(Web(param));
            }
            for inst in &data.insts {
                if let Some(stepped) = webs.stepped_value(inst) {
                    webs.of_values[inst.result()] = webs.of_values[stepped];
                }
            }
        }

        // Each edge then unites its arguments' webs with its parameters'. An edge into a loop does
        // not, since the loop may use the index for something else.
        let mut sets = UnionFind::<u32>::new(function.names.len());
        for (from, data) in &function.blocks {
            for edge in &data.terminator.edges {
                if loops.depth[edge.to] > loops.depth[from] {
                    continue;
                }
                for (param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                    if let Some(Web(name)) = webs.of(arg) {
                        sets.union(param.as_u32(), name.as_u32());
                    }
                }
            }
        }
        for Web(name) in webs.of_values.values_mut().flatten() {
            *name = Value::from_u32(sets.find_mut(name.as_u32()));
        }
        webs
    }

    pub fn of(&self, operand: Operand) -> Option<Web> {
        self.of_values[operand.value()?]
    }

    /// Each value that is in a web, with that web.
    pub fn members(&self) -> impl Iterator<Item = (Value, Web)> {
        self.of_values
            .iter()
            .filter_map(|(value, &web)| Some((value, web?)))
    }

    /// How an instruction uses its operand number `position`.
    pub fn classify(&self, inst: &Inst, position: usize) -> Use {
        if let Some(stepped) = self.stepped_value(inst) {
            return if inst.args[position] == stepped.into() {
                Use::Step
            } else {
                Use::Index
            };
        }
        let Some(Binary { op, left, right }) = inst.binary() else {
            return Use::Index;
        };
        let other = if position == 0 { right } else { left };
        match op {
            _ if self.of(left) == self.of(right) => Use::Index,
            BinOp::Add => Use::Sum(other),
            BinOp::Eq | BinOp::Ne => Use::Equality(other),
            _ => Use::Index,
        }
    }

    fn stepped_value(&self, inst: &Inst) -> Option<Value> {
        let Binary { op, left, right } = inst.binary()?;
        if op == BinOp::Add && right.constant().is_some() {
            left.value()
        } else {
            self.strides[inst.result()]
        }
    }
}

/// Finds `j += step`, in a loop that has one back edge.
fn find_strides(function: &Function, loops: &Loops) -> SecondaryMap<Value, Option<Value>> {
    let (definitions, defining_blocks) = (Definitions::of(function), function.defining_blocks());
    let mut strides = SecondaryMap::new();
    for this_loop in &loops.all {
        let params = &function[this_loop.header].params;
        for (&param, &next) in params.iter().zip(&function[this_loop.back_edge()].args) {
            if let (
                Operand::Value(value),
                Some(Binary {
                    op: BinOp::Add,
                    left,
                    right,
                }),
            ) = (next, definitions.binary(next))
            {
                let is_stride = |stepped: Operand, step: Operand| {
                    stepped == param.into()
                        && step.is_value()
                        && !this_loop.defines(step, &defining_blocks)
                };
                if is_stride(left, right) || is_stride(right, left) {
                    strides[value] = Some(param);
                }
            }
        }
    }
    strides
}
