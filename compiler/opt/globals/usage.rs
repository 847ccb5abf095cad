//! Finds which globals may be read, and which may be changed.
//!
//! An address that goes anywhere but straight into a load or a store *escapes*, and then its global
//! may be both.

use crate::compiler::ir::{Inst, Module, Operand, SymbolId};
use cranelift_entity::SecondaryMap;

#[derive(Default)]
pub struct Usage {
    pub is_read: SecondaryMap<SymbolId, bool>,
    pub is_changed: SecondaryMap<SymbolId, bool>,
}

/// The global that a plain load or store names, and the offset in it.
pub fn accessed_word(inst: &Inst) -> Option<(SymbolId, u16)> {
    match inst.plain_address()? {
        Operand::Symbol(symbol, offset) => Some((symbol, offset)),
        _ => None,
    }
}

impl Usage {
    pub fn of(module: &Module) -> Self {
        let mut usage = Self::default();
        for (id, symbol) in &module.symbols {
            if symbol.is_exported || symbol.data().is_none() {
                usage.escape(&[Operand::Symbol(id, 0)]);
            }
            if let Some(data) = symbol.data() {
                usage.escape(&data.initial);
            }
        }
        for function in module.functions() {
            for block in function.blocks.values() {
                for inst in &block.insts {
                    // No pass may change a frozen function, so its accesses have to stay right.
                    match accessed_word(inst) {
                        Some(word) if !function.is_frozen => usage.access(inst, word, module),
                        _ => usage.escape(&inst.args),
                    }
                }
                usage.escape(&block.terminator.args);
                for edge in &block.terminator.edges {
                    usage.escape(&edge.args);
                }
            }
        }
        usage
    }

    fn access(&mut self, inst: &Inst, (symbol, offset): (SymbolId, u16), module: &Module) {
        let Some(stored) = inst.stored() else {
            self.is_read[symbol] = true;
            return;
        };
        // Storing the word that is there from the start changes nothing.
        let initial = module.symbols[symbol]
            .data()
            .and_then(|data| data.word(offset));
        if initial != Some(stored) {
            self.is_changed[symbol] = true;
        }
        self.escape(&[stored]);
    }

    fn escape(&mut self, operands: &[Operand]) {
        for symbol in operands.iter().filter_map(|operand| operand.symbol()) {
            self.is_read[symbol] = true;
            self.is_changed[symbol] = true;
        }
    }
}
