//! Puts a whole program in order: start-up code, code, data, and then the stack and heap in the RAM
//! that is left.
//!
//! The reserved stack has only 256 words. A program keeps it if the call graph proves that to be
//! enough. Otherwise the stack grows down through the free RAM, and the heap grows up to meet it.

use super::Generated;
use super::data::reserve;
use super::emit::ARGUMENTS_LABEL;
use super::frames::Frames;
use crate::compiler::asm::{self, Statement};
use crate::compiler::ir::{Callee, Content, Module, STACK_LIMIT, STACK_MARGIN, SymbolId};
use crate::compiler::source::Reporter;
use crate::isa::r16::memory_map::{STACK_HIGH, STACK_LOW};
use rustc_hash::FxHashMap;

pub const START_LABEL: &str = "_start";
pub const RESERVED_WORDS: u32 = (STACK_HIGH - STACK_LOW) as u32;
/// Assembly that mentions `__args` may use at least this many words of it.
const LEAST_ARGUMENT_WORDS: u32 = 32;

/// Where a program's stack goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stack {
    /// The reserved stack if the program provably fits in it, and otherwise free RAM.
    #[default]
    Automatic,
    /// The machine's reserved 256 words.
    Reserved,
    /// This many words of RAM.
    Words(u16),
}

pub enum StackNeed {
    Proven(u32),
    Recursion(SymbolId),
    /// Assembly may push anything.
    Assembly,
}

pub fn stack_need(module: &Module, frames: &Frames, has_assembly: bool) -> StackNeed {
    if has_assembly
        || module
            .functions()
            .any(|function| function.blocks.values().any(|block| !block.can_be_copied()))
    {
        return StackNeed::Assembly;
    }
    let mut needs: FxHashMap<Callee, u32> = FxHashMap::default();
    for &member in frames.calls.groups.iter().flatten() {
        let deepest_call = frames
            .calls
            .callees(member)
            .filter_map(|callee| needs.get(&callee))
            .copied()
            .max()
            .unwrap_or(0);
        let own = match member {
            Callee::Symbol(id) if frames.calls.is_recursive(id) => return StackNeed::Recursion(id),
            Callee::Symbol(id)
                if matches!(
                    module.symbols[id].content,
                    Content::Function(_) | Content::External
                ) =>
            {
                1 + frames.of[id].stack_words
            }
            _ => 0,
        };
        needs.insert(member, own + deepest_call);
    }
    let entries = module.symbols.iter().filter(|(_, symbol)| symbol.is_entry);
    StackNeed::Proven(
        entries
            .map(|(id, _)| needs[&Callee::Symbol(id)])
            .max()
            .unwrap_or(0),
    )
}

/// The most words that the program can push before a recursive function next checks SP. The heap
/// stays that far away.
fn stack_margin(module: &Module, frames: &Frames, has_assembly: bool) -> u16 {
    let calls = &frames.calls;
    // What a call pushes before any check: a recursive function checks as soon as it has its return
    // address and frame.
    let mut before_check: FxHashMap<Callee, u32> = FxHashMap::default();
    for function in module
        .functions()
        .filter(|function| calls.is_recursive(function.symbol))
    {
        before_check.insert(Callee::Symbol(function.symbol), 1);
    }
    let inside = |member: Callee, before_check: &FxHashMap<Callee, u32>| {
        let deepest_call = calls
            .callees(member)
            .filter_map(|callee| before_check.get(&callee))
            .copied()
            .max();
        let pushed = match member {
            Callee::Symbol(id) => frames.of[id]
                .stack_words
                .saturating_sub(frames.of[id].objects.words),
            Callee::Unknown => 0,
        };
        pushed + deepest_call.unwrap_or(0)
    };
    for &member in calls.groups.iter().flatten() {
        let words = 1 + inside(member, &before_check);
        before_check.entry(member).or_insert(words);
    }
    let deepest = calls
        .groups
        .iter()
        .flatten()
        .map(|&member| inside(member, &before_check))
        .max()
        .unwrap_or(0);
    // Assembly checks nothing, so only the machine's guard can stop it, and it is given the
    // reserved stack's worth.
    let for_assembly = if has_assembly { RESERVED_WORDS } else { 0 };
    u16::try_from(1 + deepest + for_assembly).unwrap_or(u16::MAX)
}

/// The word that recursive functions must hold SP against, if the heap may grow toward the stack.
pub fn stack_limit(module: &Module, assembly: &[Statement], stack: Stack) -> Option<SymbolId> {
    module
        .external(STACK_LIMIT)
        .filter(|_| stack == Stack::Automatic && has_start_code(module, assembly))
}

/// A program with no `main`, or with its own `_start`, gets no start-up code.
pub fn has_start_code(module: &Module, assembly: &[Statement]) -> bool {
    module.main().is_some() && !defines(assembly, START_LABEL)
}

fn defines(statements: &[Statement], name: &str) -> bool {
    statements.iter().any(|statement| {
        statement
            .item
            .defines()
            .is_some_and(|defined| &**defined == name)
    })
}

/// `assembly` is what came from `.s` files. Here `Stack::Automatic` means that the stack does go
/// into free RAM.
pub fn arrange(
    module: &Module,
    generated: &Generated,
    assembly: &[Statement],
    stack: Stack,
    need: &StackNeed,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let mentions = |name: &str| {
        let mut statements = assembly
            .iter()
            .chain(&generated.code)
            .chain(&generated.data);
        statements.any(|statement| {
            statement
                .item
                .mentions()
                .iter()
                .any(|mentioned| &***mentioned == name)
        })
    };
    let (mut first, mut last): (Vec<String>, Vec<String>) = Default::default();
    let mut zeroed = generated.zeroed.clone();
    let piece = |name: &str| {
        crate::compiler::target::R16
            .library
            .start_piece(&format!("{name}.s"))
            .to_string()
    };
    let is_checked = stack_limit(module, assembly, stack).is_some();
    let has_assembly = matches!(need, StackNeed::Assembly);
    if let Some(main) = module.main().filter(|_| has_start_code(module, assembly)) {
        let has_heap = module.external("__heap_start").is_some();
        first.push(piece("start"));
        first.extend((stack != Stack::Reserved).then(|| piece("move_stack")));
        if main.function().is_none_or(|main| !main.params().is_empty()) {
            first.push(piece("arguments"));
            zeroed.extend(reserve("__argv".into(), 1));
        }
        first.push(module.exit().map_or(piece("main"), |exit| {
            piece("main_then_exit").replace("CAL exit", &format!("CAL {}", exit.name))
        }));
        match stack {
            Stack::Words(words) => {
                last.push(piece("sized_stack").replace("WORDS", &words.to_string()))
            }
            Stack::Automatic if has_heap => {
                let lowest = if is_checked && !has_assembly {
                    "__heap_start"
                } else {
                    "__heap_end"
                };
                last.push(piece("shared_stack").replace("LOWEST", lowest));
            }
            Stack::Automatic => last.push(piece("whole_stack")),
            Stack::Reserved => {}
        }
        last.extend((has_heap && stack != Stack::Automatic).then(|| piece("whole_heap")));
        if generated.frames.argument_words > 0 || mentions(ARGUMENTS_LABEL) {
            let words = generated.frames.argument_words.max(LEAST_ARGUMENT_WORDS);
            zeroed.extend(
                (!defines(assembly, ARGUMENTS_LABEL))
                    .then(|| reserve(ARGUMENTS_LABEL.into(), words))
                    .into_iter()
                    .flatten(),
            );
        }
    }
    let mut parse = |pieces: Vec<String>| match reporter.sources.add(
        "runtime/start.s",
        pieces.concat().as_bytes(),
        true,
    ) {
        Ok(file) => asm::parse(file, reporter),
        Err(_) => Vec::new(),
    };
    let mut heap_words = Vec::new();
    if [STACK_LIMIT, STACK_MARGIN]
        .iter()
        .any(|name| module.external(name).is_some() && !defines(assembly, name))
    {
        let margin = if is_checked {
            stack_margin(module, &generated.frames, has_assembly)
        } else {
            0
        };
        heap_words.push(piece("heap_words").replace("MARGIN", &margin.to_string()));
    }
    let (first, heap_words, last) = (parse(first), parse(heap_words), parse(last));
    let code = if first.is_empty() {
        [assembly, &generated.code]
    } else {
        [&generated.code, assembly]
    };
    [
        &first,
        code[0],
        code[1],
        &generated.data,
        &heap_words,
        &zeroed,
        &last,
    ]
    .concat()
}
