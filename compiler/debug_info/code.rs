//! What is stored about each instruction and label, and the shadow program's addresses.

use super::collector::Collector;
use crate::compiler::asm::{Item, Statement};
use crate::compiler::ir::SymbolId;
use crate::compiler::sanitise::Shadow;
use crate::isa::debug_info::{Calling, Code, Symbol};
use rustc_hash::FxHashMap;

/// Compiled code for govm has a byte that is no opcode, to jump to when a division fails.
pub fn is_code(statement: &Statement) -> bool {
    match statement.item {
        Item::Instruction(..) => true,
        Item::Bytes(_) => statement.calling.is_some(),
        _ => false,
    }
}

impl Collector<'_> {
    pub fn code(&mut self) {
        let module = &self.code.module;
        let functions: FxHashMap<&str, SymbolId> = module
            .functions()
            .map(|it| (&*module.symbols[it.symbol].name, it.symbol))
            .collect();
        let mut current = "";
        // The span of the code that stores the current function's parameters, until that code ends.
        let mut prologue = None;
        for (statement, address) in self.statements() {
            match &statement.item {
                Item::Label(name) if !name.contains('.') => {
                    let compiled = functions.get(&**name).copied();
                    current = compiled.map_or(&**name, |id| self.function_name(id));
                    prologue = compiled.map(|id| module.symbols[id].span);
                    self.info.symbols.push(Symbol {
                        name: current.into(),
                        address,
                        body: None,
                    });
                }
                _ if is_code(statement) => {
                    let place = self.place(statement.origin, current);
                    self.info.code.push(Code {
                        address,
                        place,
                        stack_depth: statement.stack_depth,
                    });
                    let starts_body = prologue.is_some_and(|span| span != statement.origin.span);
                    if starts_body && let Some(symbol) = self.info.symbols.last_mut() {
                        symbol.body = Some(address);
                        prologue = None;
                    }
                }
                _ => {}
            }
        }
    }

    pub fn calling(&mut self) {
        for (statement, address) in self.statements() {
            if !is_code(statement) {
                continue;
            }
            let Some(calling) = &statement.calling else {
                continue;
            };
            let holder = |operand: &Option<_>| self.holder(operand.as_ref()?);
            let entry = Calling {
                address,
                return_address: holder(&calling.return_address),
                stack_pointer: holder(&calling.stack_pointer),
                transfer: calling.transfer,
            };
            self.info.calling.push(entry);
        }
    }

    /// Gives the shadow program its addresses and its places.
    pub fn shadow(&mut self, shadow: &Shadow) {
        let (module, mut program) = (&self.code.module, shadow.program.clone());
        for (entry, symbol) in program.symbols.iter_mut().zip(module.symbols.keys()) {
            entry.address = self.pointer_to(symbol);
        }
        program.port = self.linked.symbols[&module.symbols[shadow.port].name];
        for &(span, function) in &shadow.sites {
            let place = self.place(span.into(), self.function_name(function));
            program.places.push(place.map(|place| place.0));
        }
        self.info.shadow = Some(program.into());
    }
}
