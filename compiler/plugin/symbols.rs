//! Matches the symbols that a plugin printed with those that it was given.
//!
//! A symbol keeps its number, since debug information and the page know it by that. If its text is
//! the same it is kept whole, with all that the text does not say.

use crate::compiler::ir::{Content, Module, Symbol, SymbolId, print};
use crate::compiler::source::{Diagnostic, Span};
use cranelift_entity::SecondaryMap;

/// The same symbols, waiting for the parser to define them.
pub fn without_contents(old: &Module) -> Module {
    let declare = |symbol: &Symbol| Symbol::external(symbol.name.clone(), Span::default());
    Module {
        symbols: old.symbols.values().map(declare).collect(),
        inlined_calls: old.inlined_calls.clone(),
    }
}

/// Gives the symbols that were added, changed or removed.
pub fn reconcile(new: &mut Module, old: &Module) -> Result<Vec<SymbolId>, Diagnostic> {
    let mut changed = Vec::new();
    for id in new.symbols.keys() {
        let Some(before) = old.symbols.get(id) else {
            // Nothing outside the module can know of a new symbol.
            (new.symbols[id].is_entry, new.symbols[id].is_exported) = (false, false);
            changed.push(id);
            continue;
        };
        let mut content = std::mem::replace(&mut new.symbols[id].content, Content::External);
        if let Content::External = content
            && !matches!(before.content, Content::External)
        {
            content = Content::Removed;
        }
        let after = Symbol {
            content,
            name: before.name.clone(),
            ..*before
        };
        // No pass may touch a frozen function, so a plugin need not know of them.
        let is_frozen = before.function().is_some_and(|it| it.is_frozen);
        if (is_frozen && after.function().is_some())
            || print::symbol(new, &after) == print::symbol(old, before)
        {
            new.symbols[id] = before.clone();
        } else {
            check_change(before, &after)?;
            new.symbols[id] = after;
            changed.push(id);
        }
    }
    check_definitions(new, old)?;
    Ok(changed)
}

fn check_change(before: &Symbol, after: &Symbol) -> Result<(), Diagnostic> {
    let is_used_outside = before.is_entry || before.is_exported;
    let problem = match (&before.content, &after.content) {
        (Content::External, _) => "it defined `NAME`, which is left to assembly",
        (Content::Function(_), Content::Data(_)) => "it made data of the function `NAME`",
        (Content::Data(_), Content::Function(_)) => "it made a function of the data `NAME`",
        (_, Content::Removed) if is_used_outside => {
            "it left out `NAME`, which is used from outside the module"
        }
        (Content::Function(a), Content::Function(b))
            if is_used_outside
                && (a.params().len(), a.result_count) != (b.params().len(), b.result_count) =>
        {
            "it changed the parameters or results of `NAME`, which is called from outside the module"
        }
        _ => return Ok(()),
    };
    let name = format!("@{}", before.name);
    Err(Diagnostic::general(problem.replace("NAME", &name)))
}

/// The library has been linked by now, so a name that the module lacks will never be defined.
fn check_definitions(new: &Module, old: &Module) -> Result<(), Diagnostic> {
    let mut is_used: SecondaryMap<SymbolId, bool> = SecondaryMap::new();
    for symbol in new.symbols.values() {
        let operands = match &symbol.content {
            Content::Function(function) => function.operands().collect(),
            Content::Data(data) => data.initial.clone(),
            Content::External | Content::Removed => Vec::new(),
        };
        for used in operands.iter().filter_map(|operand| operand.symbol()) {
            is_used[used] = true;
        }
    }
    for (id, symbol) in &new.symbols {
        let is_missing = match symbol.content {
            Content::Removed => is_used[id],
            Content::External => !old.symbols.is_valid(id),
            Content::Function(_) | Content::Data(_) => false,
        };
        if is_missing {
            let problem = format!("it uses `@{}`, but does not define it", symbol.name);
            return Err(Diagnostic::general(problem));
        }
    }
    Ok(())
}
