//! Turns an index into a pointer, when most of what is done with it is to add it to one address.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: jump b1(%text)
//! b1(%i):                         b1(%p):
//!     %p = add %i, %text              %c = load %p
//!     %c = load %p                    %q = add %p, 1
//!     %j = add %i, 1                  branch %c, b1(%q), b2
//!     branch %c, b1(%j), b2       b2: %i = sub %p, %text
//! b2: return %i                       return %i
//! ```
//!
//! A *web* is a set of block parameters and constant steps that feed one another, as the versions
//! of one variable do. The base is added wherever a value enters the web, and taken off wherever
//! the index itself is needed. Estimated frequencies decide whether that is cheaper than the
//! additions that it removes.

use super::Context;
use crate::compiler::ir::{
    BinOp, Block, BlockData, Builder, Cfg, Frequencies, Function, Inst, Loops, Op, Operand, Value,
};
use cranelift_entity::SecondaryMap;
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// How many bases are weighed for one web.
const MOST_BASES: usize = 4;

/// The web that each value is in, named after one of its values.
type Webs = SecondaryMap<Value, Option<Value>>;

#[derive(Clone, Copy)]
enum Use {
    /// A sum with this operand, or a test for equality with it.
    Sum(Operand),
    Equality(Operand),
    /// This operand enters the web.
    Entry(Operand),
    Other,
}

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() {
        return;
    }
    let (cfg, loops) = Loops::normalise(function);
    let (webs, homes) = (find_webs(function, &loops), function.defining_blocks());
    // A base must be ready before any value of the web is.
    let mut blocks_of: BTreeMap<Value, Vec<Block>> = BTreeMap::new();
    webs.iter()
        .filter_map(|(value, web)| Some((value, (*web)?)))
        .for_each(|(value, web)| blocks_of.entry(web).or_default().push(homes[value]));
    let mut candidates = Vec::new();
    for (web, uses) in find_uses(function, &webs, &cfg, &loops) {
        let is_ready = |base: Value| {
            blocks_of[&web]
                .iter()
                .all(|&block| block != homes[base] && cfg.dominates(homes[base], block))
        };
        let summands = uses.iter().filter_map(|&(how, ..)| {
            if let Use::Sum(other) = how {
                Some(other)
            } else {
                None
            }
        });
        let bases = summands
            .filter(|base| base.value().map_or(base.is_address(), is_ready))
            .take(MOST_BASES);
        candidates.extend(bases.map(|base| (gain(base, &uses, &homes, &loops), web, base)));
    }
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    // A web that another uses as its base must keep its meaning.
    let (mut bases, mut is_base): (
        SecondaryMap<Value, Option<Operand>>,
        SecondaryMap<Value, bool>,
    ) = Default::default();
    for (_, web, base) in candidates.into_iter().filter(|&(gain, ..)| gain > 0.0) {
        if bases[web].is_none()
            && !is_base[web]
            && web_of(&webs, base).is_none_or(|other| bases[other].is_none())
        {
            bases[web] = Some(base);
            web_of(&webs, base)
                .into_iter()
                .for_each(|other| is_base[other] = true);
            context.remark(function[homes[web]].terminator.origin, || {
                "loop rewritten: an index became a pointer".into()
            });
        }
    }
    if bases.values().any(Option::is_some) {
        rewrite(function, &webs, &bases);
    }
}

fn step(inst: &Inst) -> Option<Value> {
    if let Some((BinOp::Add, Operand::Value(from), Operand::Const(_))) = inst.binary() {
        Some(from)
    } else {
        None
    }
}

/// Entering a loop starts a new web, since the loop may use the index for something else.
fn find_webs(function: &Function, loops: &Loops) -> Webs {
    let (mut webs, mut sets) = (Webs::new(), UnionFind::<u32>::new(function.names.len()));
    for data in function.blocks.values().skip(1) {
        data.params
            .iter()
            .for_each(|&param| webs[param] = Some(param));
        for (inst, from) in data
            .insts
            .iter()
            .filter_map(|inst| Some((inst, step(inst)?)))
        {
            webs[inst.results[0]] = webs[from];
        }
    }
    for (from, data) in &function.blocks {
        for edge in data
            .terminator
            .edges
            .iter()
            .filter(|edge| loops.depth[edge.to] <= loops.depth[from])
        {
            for (param, arg) in function[edge.to].params.iter().zip(&edge.args) {
                arg.value()
                    .and_then(|arg| webs[arg])
                    .into_iter()
                    .for_each(|web| _ = sets.union(param.as_u32(), web.as_u32()));
            }
        }
    }
    webs.values_mut()
        .flatten()
        .for_each(|web| *web = Value::from_u32(sets.find_mut(web.as_u32())));
    webs
}

fn web_of(webs: &Webs, operand: Operand) -> Option<Value> {
    webs[operand.value()?]
}

/// How an instruction uses its operand at `position`; `None` for a step within the web.
fn classify(inst: &Inst, position: usize, webs: &Webs) -> Option<Use> {
    match inst.binary() {
        _ if step(inst).is_some() => None,
        Some((_, a, b)) if web_of(webs, a) == web_of(webs, b) => Some(Use::Other),
        Some((BinOp::Add, ..)) => Some(Use::Sum(inst.args[1 - position])),
        Some((BinOp::Eq | BinOp::Ne, ..)) => Some(Use::Equality(inst.args[1 - position])),
        _ => Some(Use::Other),
    }
}

/// Each web's uses, with their blocks and frequencies.
fn find_uses(
    function: &Function,
    webs: &Webs,
    cfg: &Cfg,
    loops: &Loops,
) -> BTreeMap<Value, Vec<(Use, Block, f32)>> {
    let frequencies = Frequencies::new(function, cfg, loops);
    let mut uses: BTreeMap<Value, Vec<_>> = BTreeMap::new();
    for (block, data) in &function.blocks {
        let mut add = |web: Option<Value>, how: Use, share: f32| {
            web.into_iter().for_each(|web| {
                uses.entry(web)
                    .or_default()
                    .push((how, block, share * frequencies.of_block[block]))
            })
        };
        for inst in &data.insts {
            for (position, &arg) in inst.args.iter().enumerate() {
                classify(inst, position, webs)
                    .into_iter()
                    .for_each(|how| add(web_of(webs, arg), how, 1.0));
            }
        }
        data.terminator
            .args
            .iter()
            .for_each(|&arg| add(web_of(webs, arg), Use::Other, 0.6));
        for (edge, &probability) in data
            .terminator
            .edges
            .iter()
            .zip(&frequencies.of_edges[block])
        {
            for (&param, &arg) in function[edge.to]
                .params
                .iter()
                .zip(&edge.args)
                .filter(|&(&param, &arg)| webs[param] != web_of(webs, arg))
            {
                add(webs[param], Use::Entry(arg), probability);
                add(web_of(webs, arg), Use::Other, probability);
            }
        }
    }
    uses
}

/// The instructions saved in one call.
fn gain(
    base: Operand,
    uses: &[(Use, Block, f32)],
    homes: &SecondaryMap<Value, Block>,
    loops: &Loops,
) -> f32 {
    let saving = |&(how, block, frequency): &(Use, Block, f32)| {
        // What folds is free, and what can leave the loop is cheap.
        let cost = |op, other: Operand| match Operand::fold(op, other, base) {
            Some(_) => 0.0,
            None if other
                .value()
                .is_none_or(|other| loops.depth[homes[other]] < loops.depth[block]) =>
            {
                0.15
            }
            None => 1.0,
        };
        frequency
            * match how {
                Use::Sum(other) if other == base => 1.0,
                Use::Sum(other) => -cost(BinOp::Sub, other),
                Use::Equality(other) => -cost(BinOp::Add, other),
                Use::Entry(other) => -f32::from(Operand::fold(BinOp::Add, other, base).is_none()),
                // The difference has no known range, which makes what is done with it dearer too.
                Use::Other => -2.0,
            }
    };
    uses.iter().map(saving).sum()
}

fn rewrite(function: &mut Function, webs: &Webs, bases: &SecondaryMap<Value, Option<Operand>>) {
    let base_of = |operand: Operand| bases[web_of(webs, operand)?];
    let index = |ir: &mut Builder, operand: Operand| {
        base_of(operand).map_or(operand, |base| ir.binary(BinOp::Sub, operand, base))
    };
    for block in function.blocks.keys() {
        let BlockData {
            params,
            insts,
            mut terminator,
        } = std::mem::take(&mut function[block]);
        function[block].params = params;
        let mut ir = Builder::new(function, block, terminator.origin);
        for mut inst in insts {
            ir.origin = inst.origin;
            let adapted = |position: usize| {
                let how = classify(&inst, position, webs);
                Some((position, base_of(inst.args[position])?, how))
                    .filter(|_| !matches!(how, Some(Use::Other)))
            };
            // At most one operand stays a pointer, and the other is adjusted to suit it.
            let kept = inst
                .binary()
                .and_then(|_| adapted(0).or_else(|| adapted(1)));
            for (_, arg) in inst
                .args
                .iter_mut()
                .enumerate()
                .filter(|&(position, _)| Some(position) != kept.map(|it| it.0))
            {
                *arg = index(&mut ir, *arg);
            }
            if let (Some((position, base, how)), Op::Binary { nsw, .. }) = (kept, &mut inst.op) {
                let other = &mut inst.args[1 - position];
                *nsw = false;
                match how {
                    Some(Use::Sum(_)) => *other = ir.binary(BinOp::Sub, *other, base),
                    Some(_) => *other = ir.binary(BinOp::Add, *other, base),
                    None => {}
                }
            }
            ir.push(inst);
        }
        ir.origin = terminator.origin;
        terminator
            .args
            .iter_mut()
            .for_each(|arg| *arg = index(&mut ir, *arg));
        for edge in &mut terminator.edges {
            // Each edge gets a block for its conversions, which `tidy` removes if there are none.
            let (middle, params) = (ir.function.new_block(), ir.function[edge.to].params.clone());
            ir.block = middle;
            for (arg, param) in edge
                .args
                .iter_mut()
                .zip(params)
                .filter(|(arg, param)| webs[*param] != web_of(webs, **arg))
            {
                let plain = index(&mut ir, *arg);
                *arg =
                    base_of(param.into()).map_or(plain, |base| ir.binary(BinOp::Add, plain, base));
            }
            ir.jump(edge.to, &edge.args);
            *edge = middle.into();
        }
        function[block].terminator = terminator;
    }
    function.sort_blocks();
}
