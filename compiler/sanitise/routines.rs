//! Decides which functions get a shadow.
//!
//! The heap gets none, since the sanitiser knows what its calls mean. Nor does arithmetic, which is
//! most of the library's size and time, and follows no pointer of the user's. Where such code shares
//! a function with shadowed code, as `calloc` does `memset`, it gets a copy of its own.

use crate::compiler::ir::{Content, Module, Operand, SETJMP, SymbolId};
use crate::compiler::link::Lowered;
use crate::compiler::sema::tree::{Global, Linkage};
use crate::isa::shadow::{FunctionId, Routine};
use crate::runtime::Library;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

const ARITHMETIC: [&str; 2] = ["runtime/arithmetic/", "runtime/math/"];
const HEAP: [&str; 2] = ["runtime/stdlib/heap.rc", "runtime/stdlib/dynamic.rc"];

/// What a call of each function means. Shadowed functions are numbered in this order.
pub type Routines = BTreeMap<SymbolId, Routine>;

pub fn choose(module: &mut Module, lowered: &Lowered, library: Library) -> Routines {
    let mut routines = Routines::new();
    for (id, symbol) in module.symbols.iter().filter(|(_, it)| it.is_code()) {
        let routine = match lowered.sources.get(&id) {
            Some(&declared) if symbol.is_library => {
                library_routine(lowered.global(declared), library)
            }
            Some(_) => None,
            None if symbol.is_library => Some(by_name(&symbol.name)),
            None => Some(Routine::Foreign),
        };
        routines.extend(routine.map(|routine| (id, routine)));
    }

    let shadowed = reached_from_outside(module, &routines);
    give_trusted_code_its_own_callees(module, &routines, &shadowed);
    for (number, &id) in shadowed.iter().enumerate() {
        routines.insert(id, Routine::Shadowed(FunctionId::new(number)));
    }
    routines
}

/// `None` if the function should have a shadow.
fn library_routine(function: &Global, library: Library) -> Option<Routine> {
    if function.linkage != Linkage::External {
        return None;
    }
    let path = library.source_defining(&function.name)?.path;
    let mut parameters = function.ty.signature()?.parameters.iter().flatten();
    // Such as `frexp`.
    let takes_users_pointer =
        parameters.any(|it| it.pointee().is_some()) && !function.name.starts_with("__");
    let is_arithmetic = ARITHMETIC.iter().any(|folder| path.starts_with(folder));
    let is_trusted = HEAP.contains(&path) || (is_arithmetic && !takes_users_pointer);
    is_trusted.then(|| by_name(&function.name))
}

fn by_name(name: &str) -> Routine {
    match name {
        "malloc" | "aligned_alloc" => Routine::Allocate,
        "calloc" => Routine::Calloc,
        "realloc" => Routine::Realloc,
        "free" => Routine::Free,
        "alloca" => Routine::Alloca,
        SETJMP => Routine::Setjmp,
        "longjmp" => Routine::Longjmp,
        _ => Routine::Trusted,
    }
}

/// The C functions that can be reached without going through the library's trusted code.
fn reached_from_outside(module: &Module, routines: &Routines) -> BTreeSet<SymbolId> {
    let has_unseen_callers = module.has_unseen_callers();
    let mut waiting: Vec<SymbolId> = module.functions().map(|it| it.symbol).collect();
    waiting.retain(|&id| has_unseen_callers[id] || !module.symbols[id].is_library);
    let mut reached = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        let may_call_shadowed = matches!(routines.get(&id), None | Some(Routine::Foreign));
        if let Some(function) = module.symbols[id].function()
            && may_call_shadowed
            && reached.insert(id)
        {
            waiting.extend(function.insts().filter_map(|inst| inst.callee()));
        }
    }
    reached.retain(|id| !routines.contains_key(id));
    reached
}

fn give_trusted_code_its_own_callees(
    module: &mut Module,
    routines: &Routines,
    shadowed: &BTreeSet<SymbolId>,
) {
    let mut waiting: Vec<SymbolId> = module.functions().map(|it| it.symbol).collect();
    waiting.retain(|id| !shadowed.contains(id) && routines.get(id) != Some(&Routine::Foreign));
    let mut copies: FxHashMap<SymbolId, SymbolId> = FxHashMap::default();
    while let Some(id) = waiting.pop() {
        let Some(mut function) = module.symbols[id].function().cloned() else {
            continue;
        };
        for inst in function.insts_mut() {
            let Some(callee) = inst.callee().filter(|it| shadowed.contains(it)) else {
                continue;
            };
            let copy = *copies.entry(callee).or_insert_with(|| {
                let copy = copy_function(module, callee);
                waiting.push(copy);
                copy
            });
            inst.args[0] = Operand::Symbol(copy, 0);
        }
        module.symbols[id].content = Content::Function(function);
    }
}

fn copy_function(module: &mut Module, original: SymbolId) -> SymbolId {
    let symbol = module.symbols[original].clone();
    let name = format!("{}_unchecked", symbol.name);
    let copy = module.add_symbol(name, original, symbol.content);
    if let Some(function) = module.symbols[copy].function_mut() {
        function.symbol = copy;
    }
    copy
}
