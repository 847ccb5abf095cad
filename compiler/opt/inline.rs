//! Inlining, bottom-up over the call graph, so that each callee is already as small as it will get.
//!
//! ```text
//! before                          after
//! %y = call @twice(%x)            %y = add %x, %x
//! ```
//!
//! A body that is no bigger than its call, or that has only one call, is always inlined. At `-O2`
//! bigger ones are too, the more so the hotter the call, until the program has grown by a fixed
//! share.

use super::{
    Context, Level, constants, dead_code, hotness, numbering, promote, simplify, thread, tidy,
};
use crate::compiler::ir::{
    Block, BlockData, CallGraph, Content, Edge, Function, InlinedCall, Inlining, Inst, Module,
    Operand, Slot, SymbolId, Terminator, TerminatorKind, Value,
};
use crate::compiler::source::{InlineId, Origin};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// The largest body that is inlined for being called once. The limit keeps long chains of calls
/// cheap to compile.
const LARGEST_SOLE_CALLEE: usize = 400;
/// Inlining adds up the arrays of functions that could otherwise have shared memory.
const MOST_SLOT_WORDS: u32 = 256;
/// The same, for all the calls in one function together.
const MOST_SLOT_WORDS_IN_ALL: u32 = 1024;
/// Even `always_inline` stops here, since it can double a program at each level.
const LARGEST_CALLER: usize = 20_000;

pub fn size(function: &Function) -> usize {
    function
        .blocks
        .values()
        .map(|block| {
            block
                .insts
                .iter()
                .map(|inst| inst.args.len().saturating_sub(1).max(1))
                .sum::<usize>()
                + block.terminator.edges.len() / 2
        })
        .sum()
}

pub fn run(module: &mut Module, context: &mut Context) {
    let calls = CallGraph::new(module);
    hotness::estimate(module, &calls, context);
    let total: usize = module.functions().map(size).sum();
    context.unroll_budget = 150 + total / 3;
    let mut inliner = Inliner {
        call_counts: calls.call_counts.clone(),
        is_kept: module.has_unseen_callers(),
        bodies: SecondaryMap::new(),
        budget: 60 + total / 2,
        context,
    };
    for id in calls.bottom_up() {
        let Some(mut function) = module.symbols[id].function().cloned() else {
            continue;
        };
        if !function.is_frozen && inliner.inline_calls(&mut function, module) {
            function.sort_blocks();
            for clean in [
                tidy::run,
                simplify::run,
                promote::run,
                constants::run,
                simplify::run,
                thread::run,
                numbering::run,
                dead_code::run,
                tidy::run,
            ] {
                clean(&mut function, inliner.context);
            }
        }
        inliner.bodies[id] = Some(Body::of(&function, calls.is_recursive(id)));
        module.symbols[id].content = Content::Function(function);
    }
}

/// What the decision needs to know about a callee.
#[derive(Clone, Copy)]
struct Body {
    size: usize,
    slot_words: u32,
    inlining: Inlining,
    obstacle: Option<&'static str>,
}

impl Body {
    fn of(function: &Function, is_recursive: bool) -> Self {
        let obstacles = [
            (
                function.inlining == Inlining::Never,
                "it is marked noinline",
            ),
            (is_recursive, "it is recursive"),
            (function.is_frozen, "it calls setjmp"),
            (
                !function.blocks.values().all(BlockData::can_be_copied),
                "it contains assembly",
            ),
        ];
        let slot_words = function
            .slots
            .values()
            .fold(0, |sum: u32, slot| sum.saturating_add(slot.words));
        Self {
            size: size(function),
            slot_words,
            inlining: function.inlining,
            obstacle: obstacles.iter().find(|it| it.0).map(|it| it.1),
        }
    }
}

/// The function that calls are being inlined into, as far as it has grown.
struct Caller {
    symbol: SymbolId,
    size: usize,
    inlined_slot_words: u32,
}

struct Inliner<'a> {
    context: &'a mut Context,
    call_counts: SecondaryMap<SymbolId, u32>,
    /// Whether each function stays even when all its calls are gone.
    is_kept: SecondaryMap<SymbolId, bool>,
    bodies: SecondaryMap<SymbolId, Option<Body>>,
    budget: usize,
}

impl Inliner<'_> {
    fn inline_calls(&mut self, function: &mut Function, module: &mut Module) -> bool {
        if function.insts().all(|inst| inst.callee().is_none()) {
            return false;
        }
        let (frequencies, blocks_before) = (hotness::frequencies(function), function.blocks.len());
        let mut caller = Caller {
            symbol: function.symbol,
            size: size(function),
            inlined_slot_words: 0,
        };
        for original in function.blocks.keys() {
            let (mut block, terminator) = (original, function[original].terminator.clone());
            for inst in std::mem::take(&mut function[original].insts) {
                let callee = inst
                    .callee()
                    .filter(|&callee| module.symbols[callee].function().is_some());
                let verdict = callee.map(|callee| {
                    (
                        callee,
                        self.decide(&caller, &inst, callee, frequencies.of_block[original]),
                    )
                });
                if let Some((callee, verdict)) = verdict {
                    let (verb, Ok(reason) | Err(reason)) = (
                        if verdict.is_ok() {
                            "inlined"
                        } else {
                            "not inlined"
                        },
                        verdict,
                    );
                    self.context.remark(inst.origin, || {
                        format!("`{}` {verb}: {reason}", module.symbols[callee].name)
                    });
                }
                match verdict {
                    Some((callee, Ok(_))) => {
                        if let Some(body) = self.bodies[callee] {
                            caller.size += body.size;
                            caller.inlined_slot_words =
                                caller.inlined_slot_words.saturating_add(body.slot_words);
                        }
                        block = self.splice(function, block, &inst, callee, module);
                    }
                    _ => function[block].insts.push(inst),
                }
            }
            function[block].terminator = terminator;
        }
        function.blocks.len() > blocks_before
    }

    /// Gives the reason for inlining a call, or the reason against.
    fn decide(
        &mut self,
        caller: &Caller,
        call: &Inst,
        callee: SymbolId,
        frequency: f32,
    ) -> Result<&'static str, &'static str> {
        let body = self.bodies[callee].ok_or("it is recursive")?;
        body.obstacle.map_or(Ok(()), Err)?;
        let call_size = call.args.len() + 1;
        let copies = if self.is_kept[callee] {
            u32::MAX
        } else {
            self.call_counts[callee]
        };
        let slot_words_allowed = match self.context.is_recursive[caller.symbol] {
            true => 0,
            false => MOST_SLOT_WORDS
                .min(MOST_SLOT_WORDS_IN_ALL.saturating_sub(caller.inlined_slot_words)),
        };
        if caller.size > LARGEST_CALLER && body.size > call_size {
            return Err("the caller is too big already");
        } else if body.inlining == Inlining::Always {
            return Ok("it is marked always_inline");
        } else if body.slot_words > slot_words_allowed {
            return Err("its arrays would make the caller's frame too big");
        } else if body.size < call_size {
            return Ok("its body is no bigger than the call");
        } else if copies == 1 && body.size <= LARGEST_SOLE_CALLEE {
            return Ok("this is its only call");
        } else if self.context.level != Level::O2 {
            return Err("that would make the program bigger");
        }
        let heat = frequency * self.context.hotness[caller.symbol];
        let constant_arguments = call.args[1..]
            .iter()
            .filter(|arg| arg.value().is_none())
            .count();
        let allowance = if heat < 4.0 {
            2.0
        } else {
            (8.0 * heat.log2()).min(70.0)
        } as usize;
        let growth = body.size - call_size;
        if growth > allowance + allowance * constant_arguments.min(2) / 2 {
            return Err("it is too big for how often this call runs");
        }
        self.budget = self
            .budget
            .checked_sub(growth)
            .ok_or("the program has grown enough")?;
        Ok("it is small for how often this call runs")
    }

    /// Ends `block` with a jump into a copy of the callee, and gives the block that the copy
    /// returns to.
    fn splice(
        &mut self,
        function: &mut Function,
        block: Block,
        call: &Inst,
        callee: SymbolId,
        module: &mut Module,
    ) -> Block {
        self.call_counts[callee] -= 1;
        let lives_on = self.call_counts[callee] > 0 || self.is_kept[callee];
        let content = &mut module.symbols[callee].content;
        let Content::Function(body) = (if lives_on {
            content.clone()
        } else {
            std::mem::replace(content, Content::Removed)
        }) else {
            unreachable!("only functions are inlined")
        };
        let after = function.blocks.push(BlockData {
            params: call.results.to_vec(),
            ..BlockData::default()
        });
        let (first_block, first_value, first_slot) = (
            function.blocks.len() as u32,
            function.names.len() as u32,
            function.slots.len() as u32,
        );
        body.names
            .values()
            .for_each(|name| _ = function.names.push(name.clone()));
        body.slots
            .values()
            .for_each(|slot| _ = function.slots.push(slot.clone()));
        let renumber = |value: &mut Value| *value = Value::from_u32(first_value + value.as_u32());
        let mut chains = Chains {
            outermost: module.inlined_calls.push(InlinedCall {
                callee,
                call: call.origin,
            }),
            copies: FxHashMap::default(),
        };
        if lives_on {
            body.insts()
                .filter_map(Inst::callee)
                .for_each(|inner| self.call_counts[inner] += 1);
        }
        for (_, mut data) in body.blocks {
            data.params
                .iter_mut()
                .chain(data.insts.iter_mut().flat_map(|inst| &mut inst.results))
                .for_each(renumber);
            for operand in data.operands_mut() {
                match operand {
                    Operand::Value(value) => renumber(value),
                    Operand::Slot(slot, _) => *slot = Slot::from_u32(first_slot + slot.as_u32()),
                    _ => {}
                }
            }
            data.terminator
                .edges
                .iter_mut()
                .for_each(|edge| edge.to = Block::from_u32(first_block + edge.to.as_u32()));
            for origin in data
                .insts
                .iter_mut()
                .map(|inst| &mut inst.origin)
                .chain([&mut data.terminator.origin])
            {
                *origin = chains.extend(*origin, module);
            }
            if data.terminator.kind == TerminatorKind::Return {
                data.terminator = Terminator::jump(
                    Edge {
                        to: after,
                        args: data.terminator.args.to_vec(),
                    },
                    data.terminator.origin,
                );
            }
            function.blocks.push(data);
        }
        function[block].terminator = Terminator::jump(
            Edge {
                to: Block::from_u32(first_block),
                args: call.args[1..].into(),
            },
            call.origin,
        );
        after
    }
}

/// Adds the new call to the outer end of each instruction's chain of inlined calls.
struct Chains {
    outermost: InlineId,
    copies: FxHashMap<InlineId, InlineId>,
}

impl Chains {
    fn extend(&mut self, origin: Origin, module: &mut Module) -> Origin {
        let Some(old) = origin.inlined.expand() else {
            return Origin {
                inlined: self.outermost.into(),
                ..origin
            };
        };
        if !self.copies.contains_key(&old) {
            let InlinedCall { callee, call } = module.inlined_calls[old];
            let call = self.extend(call, module);
            self.copies
                .insert(old, module.inlined_calls.push(InlinedCall { callee, call }));
        }
        Origin {
            inlined: self.copies[&old].into(),
            ..origin
        }
    }
}
