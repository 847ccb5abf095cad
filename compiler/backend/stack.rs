//! Where a program's stack goes, and how deep the call graph says that it can get.

use super::frames::Frames;
use crate::compiler::analysis::Callee;
use crate::compiler::ir::{Content, Function, Module, SymbolId};
use rustc_hash::FxHashMap;

/// Each call pushes this one word itself.
const RETURN_ADDRESS: u32 = 1;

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

#[derive(Clone, Copy, PartialEq)]
pub enum StackNeed {
    /// At most this many words.
    Proven(u32),
    /// There is no bound, because of this function.
    Recursion(SymbolId),
    /// Assembly may push anything.
    Assembly,
}

/// The most words that a call of each function puts on the stack.
type Depths = FxHashMap<Callee, u32>;

fn deepest_call(caller: Callee, frames: &Frames, depths: &Depths) -> u32 {
    let callees = frames.calls.callees(caller);
    callees
        .filter_map(|callee| depths.get(&callee).copied())
        .max()
        .unwrap_or(0)
}

/// The longest path through the call graph, with each function as long as what it pushes.
pub fn need(module: &Module, frames: &Frames, has_assembly_files: bool) -> StackNeed {
    if has_assembly_files || module.functions().any(Function::has_assembly) {
        return StackNeed::Assembly;
    }
    let mut depths = Depths::default();
    for &member in frames.calls.components.iter().flatten() {
        let mut depth = deepest_call(member, frames, &depths);
        if let Callee::Symbol(id) = member {
            if frames.calls.is_recursive(id) {
                return StackNeed::Recursion(id);
            }
            if matches!(
                module.symbols[id].content,
                Content::Function(_) | Content::External
            ) {
                depth += RETURN_ADDRESS + frames.of[id].stack_words;
            }
        }
        depths.insert(member, depth);
    }
    let entries = module.symbols.iter().filter(|(_, symbol)| symbol.is_entry);
    StackNeed::Proven(
        entries
            .map(|(id, _)| depths[&Callee::Symbol(id)])
            .max()
            .unwrap_or(0),
    )
}

/// The most words that compiled code can push before a recursive function next checks the stack.
/// The heap stays that far away.
pub fn margin(module: &Module, frames: &Frames) -> u32 {
    // A recursive function checks as soon as it has its return address and its frame.
    let mut before_check = Depths::default();
    for function in module.functions() {
        if frames.calls.is_recursive(function.symbol) {
            before_check.insert(Callee::Symbol(function.symbol), RETURN_ADDRESS);
        }
    }
    let members = frames.calls.components.iter().flatten();
    for &member in members.clone() {
        let words = RETURN_ADDRESS + unchecked_inside(member, frames, &before_check);
        before_check.entry(member).or_insert(words);
    }
    let deepest = members
        .map(|&member| unchecked_inside(member, frames, &before_check))
        .max();
    RETURN_ADDRESS + deepest.unwrap_or(0)
}

/// What a function and its callees push between its own check, if it has one, and the next.
fn unchecked_inside(member: Callee, frames: &Frames, before_check: &Depths) -> u32 {
    let pushed = member.symbol().map_or(0, |id| {
        let frame = &frames.of[id];
        frame.stack_words.saturating_sub(frame.objects.words)
    });
    pushed + deepest_call(member, frames, before_check)
}
