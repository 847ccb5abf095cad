//! Folds reads of globals that never change, and drops writes to globals that are never read.
//!
//! ```text
//! before                          after
//! data @limit[1] = 100            %y = copy 100
//! %y = load @limit
//! ```
//!
//! Apart from `const` ones, this is only for globals whose addresses go nowhere but straight into
//! loads or stores.

use super::Context;
use crate::compiler::ir::{Content, Inst, Module, Op, Operand, SymbolId};
use cranelift_entity::SecondaryMap;

fn accessed(inst: &Inst) -> Option<(SymbolId, u16)> {
    match (&inst.op, inst.args.first()) {
        (
            Op::Load { volatile: false } | Op::Store { volatile: false },
            Some(&Operand::Symbol(symbol, offset)),
        ) => Some((symbol, offset)),
        _ => None,
    }
}

pub fn run(module: &mut Module, _: &mut Context) {
    let (mut is_read, mut is_written): (
        SecondaryMap<SymbolId, bool>,
        SecondaryMap<SymbolId, bool>,
    ) = Default::default();
    let mut escaping: Vec<Operand> = module
        .symbols
        .values()
        .filter_map(|symbol| symbol.data())
        .flat_map(|data| &data.initial)
        .copied()
        .collect();
    escaping.extend(
        module
            .symbols
            .iter()
            .filter(|(_, symbol)| symbol.is_exported || symbol.data().is_none())
            .map(|(id, _)| Operand::Symbol(id, 0)),
    );
    for (function, block) in module
        .functions()
        .flat_map(|function| function.blocks.values().map(move |block| (function, block)))
    {
        for inst in &block.insts {
            let access = accessed(inst).filter(|_| !function.is_frozen);
            match access {
                Some((symbol, _)) if !inst.results.is_empty() => is_read[symbol] = true,
                // Storing the word that is there from the start changes nothing.
                Some((symbol, offset)) => {
                    is_written[symbol] |= module.symbols[symbol]
                        .data()
                        .and_then(|data| data.word(offset))
                        != Some(inst.args[1])
                }
                None => {}
            }
            escaping.extend(
                inst.args[usize::from(access.is_some())..]
                    .iter()
                    .filter(|arg| arg.is_address()),
            );
        }
        escaping.extend(block.terminator.operands());
    }
    for operand in escaping {
        if let Operand::Symbol(symbol, _) = operand {
            (is_read[symbol], is_written[symbol]) = (true, true);
        }
    }
    for id in module.symbols.keys() {
        let Some(function) = module.symbols[id]
            .function()
            .filter(|function| !function.is_frozen)
        else {
            continue;
        };
        let known_word = |inst: &Inst| {
            let (symbol, offset) = accessed(inst).filter(|_| !inst.results.is_empty())?;
            module.symbols[symbol]
                .data()
                .filter(|data| data.is_constant || !is_written[symbol])?
                .word(offset)
        };
        let known: Vec<Option<Operand>> = function.insts().map(known_word).collect();
        let Content::Function(function) = &mut module.symbols[id].content else {
            continue;
        };
        function
            .insts_mut()
            .zip(known)
            .for_each(|(load, word)| word.into_iter().for_each(|word| load.become_copy(word)));
        function.blocks.values_mut().for_each(|block| {
            block
                .insts
                .retain(|inst| accessed(inst).is_none_or(|(symbol, _)| is_read[symbol]))
        });
    }
}
