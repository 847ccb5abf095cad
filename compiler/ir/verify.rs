//! Checks what every pass relies on:
//!
//! - each instruction and terminator has the operands, results and edges that its kind needs;
//! - an edge has an argument for each parameter of its block, and none leads to the entry;
//! - a direct call matches its callee, and no operand names a removed symbol;
//! - each block but the entry comes after one that leads to it, as in reverse postorder;
//! - each value is defined once, and its definition dominates its uses.

use super::print::Printer;
use super::{
    Block, Cfg, Content, Function, Inst, Module, Op, Operand, Symbol, Terminator, TerminatorKind,
    Value,
};
use crate::compiler::source::{Diagnostic, Span};
use cranelift_entity::SecondaryMap;

/// As many words as the widest scalar has.
pub const MOST_RESULTS: usize = 4;

/// Checks IR that was read from text, where the blocks may come in any order.
pub fn accept_text(module: &mut Module) -> Result<(), Diagnostic> {
    let re_enters = |function: &Function| {
        function
            .blocks
            .values()
            .flat_map(|block| &block.terminator.edges)
            .any(|edge| edge.to == function.entry())
    };
    // An order that will do is kept, so that printing gives the same text again.
    let is_in_order = |function: &Function| {
        let cfg = Cfg::new(function);
        function
            .blocks
            .keys()
            .all(|block| follows_a_predecessor(function, &cfg, block))
    };
    for function in module.all_functions_mut() {
        if !re_enters(function) && !is_in_order(function) {
            function.sort_blocks();
        }
    }
    verify(module)
}

/// The order that blocks must be in. The entry needs no predecessor.
fn follows_a_predecessor(function: &Function, cfg: &Cfg, block: Block) -> bool {
    block == function.entry() || cfg.edges_into(block).any(|edge| edge.from < block)
}

pub fn verify(module: &Module) -> Result<(), Diagnostic> {
    for symbol in module.symbols.values() {
        match &symbol.content {
            Content::Data(data) if data.initial.len() > data.words as usize => {
                return Err(invalid(
                    symbol,
                    symbol.span,
                    "there are more initial words than words",
                ));
            }
            Content::Function(body) => function(module, body)?,
            _ => {}
        }
    }
    Ok(())
}

pub fn function(module: &Module, function: &Function) -> Result<(), Diagnostic> {
    let fail =
        |(span, problem): (Span, String)| invalid(&module.symbols[function.symbol], span, &problem);
    shapes(module, function).map_err(fail)?;
    dominance(module, function).map_err(fail)
}

fn invalid(symbol: &Symbol, span: Span, problem: &str) -> Diagnostic {
    let span = if span.is_nowhere() { symbol.span } else { span };
    Diagnostic::error(span, format!("invalid IR in `@{}`: {problem}", symbol.name))
}

fn shapes(module: &Module, function: &Function) -> Result<(), (Span, String)> {
    for block in function.blocks.values() {
        if let Some(inst) = block
            .insts
            .iter()
            .find(|inst| !is_well_formed(inst, module))
        {
            let text = Printer { module, function }.inst(inst);
            return Err((
                inst.origin.span,
                format!("`{text}` has the wrong number of operands or results"),
            ));
        }
        let is_removed = |operand: Operand| {
            let content = operand.symbol().map(|id| &module.symbols[id].content);
            matches!(content, Some(Content::Removed))
        };
        let problem = if block.operands().any(is_removed) {
            Some("a removed symbol is still used")
        } else {
            terminator_problem(&block.terminator, function)
        };
        problem.map_or(Ok(()), |problem| {
            Err((block.terminator.origin.span, problem.into()))
        })?;
    }
    Ok(())
}

fn is_well_formed(inst: &Inst, module: &Module) -> bool {
    let counts = (inst.args.len(), inst.results.len());
    match inst.op {
        Op::Copy | Op::ToPointer | Op::Load { .. } | Op::DiskRead => counts == (1, 1),
        Op::Binary { .. } => counts == (2, 1),
        Op::Store { .. } | Op::DiskWrite | Op::SetHandler => counts == (2, 0),
        Op::Input | Op::StackPointer => counts == (0, 1),
        Op::Output | Op::Interrupt => counts == (1, 0),
        Op::Mark(_) => false,
        Op::Asm(_) => {
            counts.1 == 0
                && inst
                    .args
                    .iter()
                    .all(|arg| matches!(arg, Operand::Symbol(..)))
        }
        Op::Call => match inst
            .callee()
            .and_then(|callee| module.symbols[callee].function())
        {
            Some(callee) => counts == (1 + callee.params().len(), callee.result_count),
            None => counts.0 > 0 && counts.1 <= MOST_RESULTS,
        },
    }
}

fn terminator_problem(terminator: &Terminator, function: &Function) -> Option<&'static str> {
    let wanted = match &terminator.kind {
        TerminatorKind::Jump => (0, 1),
        TerminatorKind::Branch(_) => (1, 2),
        TerminatorKind::Switch(cases)
            if cases
                .iter()
                .collect::<std::collections::BTreeSet<_>>()
                .len()
                < cases.len() =>
        {
            return Some("a switch has the same case twice");
        }
        TerminatorKind::Switch(cases) => (1, cases.len() + 1),
        TerminatorKind::Return => (function.result_count, 0),
        TerminatorKind::Halt => (1, 0),
    };
    if function.result_count > MOST_RESULTS {
        Some("a function has at most 4 results")
    } else if (terminator.args.len(), terminator.edges.len()) != wanted {
        Some("a terminator has the wrong number of operands or edges")
    } else if terminator
        .edges
        .iter()
        .any(|edge| edge.to == function.entry())
    {
        Some("an edge leads to the entry block")
    } else {
        let is_mismatched = terminator
            .edges
            .iter()
            .any(|edge| edge.args.len() != function[edge.to].params.len());
        is_mismatched.then_some("an edge's arguments do not match its block's parameters")
    }
}

fn dominance(module: &Module, function: &Function) -> Result<(), (Span, String)> {
    let (cfg, defining_blocks) = (Cfg::new(function), function.defining_blocks());
    let name = |value| Printer { module, function }.value(value);
    let mut is_defined: SecondaryMap<Value, bool> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        if !follows_a_predecessor(function, &cfg, block) {
            return Err((
                data.terminator.origin.span,
                format!("{block} is unreachable or out of order"),
            ));
        }
        let terminator_uses: Vec<Operand> = data.terminator.operands().collect();
        let steps = data
            .insts
            .iter()
            .map(|inst| (&inst.args[..], &inst.results[..], inst.origin.span));
        let terminator_span = data.terminator.origin.span;
        for (uses, defines, span) in [(&[][..], &data.params[..], terminator_span)]
            .into_iter()
            .chain(steps)
            .chain([(&terminator_uses[..], &[][..], terminator_span)])
        {
            let mut used = uses.iter().filter_map(|operand| operand.value());
            if let Some(value) = used
                .find(|&value| !is_defined[value] || !cfg.dominates(defining_blocks[value], block))
            {
                return Err((
                    span,
                    format!("{} is used where it may not have been defined", name(value)),
                ));
            }
            if let Some(&value) = defines
                .iter()
                .find(|&&value| std::mem::replace(&mut is_defined[value], true))
            {
                return Err((span, format!("{} is defined twice", name(value))));
            }
        }
    }
    Ok(())
}
