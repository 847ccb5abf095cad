//! Calls: how C arguments and results become words.
//!
//! A value of up to four words is passed as its words. A larger struct is passed by address, and
//! the callee copies it. After the declared arguments come the address of any variadic ones, and
//! then the address for a large result.

use super::function::{Lowering, size};
use super::octets::{self, Treatment};
use super::places::Place;
use super::program::Declared;
use super::{Words, wide};
use crate::compiler::ir::{
    Exit, ExitKind, Inst, Op, Operand, SETJMP, SlotData, verify::MOST_RESULTS,
};
use crate::compiler::sema::tree::{Definition, Expr};
use crate::compiler::sema::types::{Integer, Signature, Type};
use smallvec::smallvec;
use std::rc::Rc;

/// How many one-word arguments go ahead of all the others.
const LEADING_WORDS: usize = 4;

pub fn is_in_memory(ty: &Type) -> bool {
    size(ty) > MOST_RESULTS
}

pub fn result_words(ty: &Type) -> usize {
    if is_in_memory(ty) { 0 } else { size(ty) }
}

/// The first four one-word arguments, and then the words of the rest in order.
pub fn word_order(arguments: &[impl AsRef<[Operand]>]) -> Vec<Operand> {
    let (mut leading, mut rest) = (Vec::new(), Vec::new());
    for words in arguments.iter().map(AsRef::as_ref) {
        if words.len() == 1 && leading.len() < LEADING_WORDS {
            &mut leading
        } else {
            &mut rest
        }
        .extend(words);
    }
    [leading, rest].concat()
}

impl Lowering<'_, '_, '_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], result: &Type) -> Words {
        let declared = callee.addressed_global().map(|id| Declared {
            unit: self.unit,
            id,
        });
        let mut values: Vec<Words> = arguments
            .iter()
            .map(|argument| self.value(argument))
            .collect();
        let library_name = declared
            .filter(|&it| self.program.is_library_name(it))
            .map(|it| self.program.result.global(it).name.clone());
        if let Some(words) = library_name
            .as_ref()
            .and_then(|name| self.intrinsic(name, &values.concat(), size(result)))
        {
            return words;
        }
        match library_name
            .as_ref()
            .and_then(|name| octets::treatment(name, arguments))
        {
            Some(Treatment::Call(name)) if size(result) == 1 => {
                return self.call_library(
                    name,
                    &values.iter().map(|words| &words[..]).collect::<Vec<_>>(),
                    1,
                );
            }
            Some(Treatment::Fill(element)) if values[1].len() == 1 => {
                values[1] = wide::convert(&mut self.ir, &values[1], Integer::Int, element);
            }
            _ => {}
        }
        self.ir.function.is_frozen |= library_name.as_deref() == Some(SETJMP);
        let target = self.value(callee)[0];

        // `int printf();` does not say that the function is variadic, but its definition does.
        let definition = self.definition_of(target);
        let written = callee
            .ty
            .pointee()
            .and_then(Type::signature)
            .expect("only a function can be called");
        let signature = definition
            .as_ref()
            .map_or(written, |(signature, _)| signature);
        if signature.is_variadic {
            let fixed = signature
                .parameters
                .as_ref()
                .map_or(0, Vec::len)
                .min(values.len());
            let extra = values.split_off(fixed);
            values.push(smallvec![self.pack_variadic(&arguments[fixed..], &extra)]);
        }
        let result_address = is_in_memory(result).then(|| self.temporary(size(result)));
        values.extend(result_address.map(|address| smallvec![address]));

        let (mut words, mut count) = (word_order(&values), result_words(result));
        if let Some((signature, is_main)) = &definition {
            let parameters = signature
                .parameters
                .iter()
                .flatten()
                .map(|ty| if is_in_memory(ty) { 1 } else { size(ty) });
            let hidden =
                usize::from(signature.is_variadic) + usize::from(is_in_memory(&signature.result));
            words.resize(parameters.sum::<usize>() + hidden, 0.into());
            count = result_words(&signature.result).max((*is_main).into());
        }
        let mut results = self.emit_call(target, &words, count);
        results.resize(result_words(result), 0.into());
        results.extend(result_address);
        if declared.is_some_and(|it| self.program.never_returns(it)) {
            self.halt(0.into());
        }
        results
    }

    /// The signature that a directly called function was defined with, and whether it is `main`.
    fn definition_of(&self, target: Operand) -> Option<(Rc<Signature>, bool)> {
        let Operand::Symbol(symbol, 0) = target else {
            return None;
        };
        let global = self
            .program
            .result
            .global(*self.program.result.sources.get(&symbol)?);
        let signature = global
            .ty
            .signature()
            .filter(|_| matches!(global.definition, Definition::Function(_)))?;
        Some((signature.clone(), &*global.name == "main"))
    }

    /// Stores the arguments one after another. All of a function's calls share one slot for this.
    fn pack_variadic(&mut self, arguments: &[Expr], values: &[Words]) -> Operand {
        if arguments.is_empty() {
            return 0.into();
        }
        let slots = &mut self.ir.function.slots;
        let slot = *self.outgoing.get_or_insert_with(|| {
            slots.push(SlotData {
                words: 0,
                name: Some("arguments".into()),
            })
        });
        let mut offset = 0;
        for (argument, words) in arguments.iter().zip(values) {
            self.store(
                &Place::new(Operand::Slot(slot, offset as u16), &argument.ty),
                words,
            );
            offset += size(&argument.ty) as u32;
        }
        let slot_words = &mut self.ir.function.slots[slot].words;
        *slot_words = offset.max(*slot_words);
        Operand::Slot(slot, 0)
    }

    fn emit_call(&mut self, target: Operand, words: &[Operand], result_count: usize) -> Words {
        let results: Vec<_> = (0..result_count)
            .map(|_| self.ir.function.new_value())
            .collect();
        self.ir.push(Inst::new(
            Op::Call,
            &[&[target], words].concat(),
            &results,
            self.ir.origin,
        ));
        results.into_iter().map(Operand::Value).collect()
    }

    pub fn call_library(
        &mut self,
        name: &str,
        arguments: &[&[Operand]],
        result_count: usize,
    ) -> Words {
        let target = Operand::Symbol(self.program.library_symbol(name), 0);
        self.emit_call(target, &word_order(arguments), result_count)
    }

    fn halt(&mut self, status: Operand) {
        self.ir
            .exit(Exit::leave(ExitKind::Halt, &[status], self.ir.origin));
        self.ir.block = self.ir.function.new_block();
    }

    /// The functions of `<r16.h>`, and one that the heap needs, each of which is one instruction.
    fn intrinsic(&mut self, name: &str, args: &[Operand], result_count: usize) -> Option<Words> {
        match (name, args.len(), result_count) {
            ("r16_in", 0, 1) => return Some(smallvec![self.ir.compute(Op::Input, args)]),
            ("__stack_pointer", 0, 1) => {
                return Some(smallvec![self.ir.compute(Op::StackPointer, args)]);
            }
            ("r16_disk_read", 1, 1) => return Some(smallvec![self.ir.compute(Op::DiskRead, args)]),
            ("r16_out", 1, 0) => self.ir.effect(Op::Output, args),
            ("r16_disk_write", 2, 0) => self.ir.effect(Op::DiskWrite, args),
            ("r16_on_interrupt", 2, 0) => self.ir.effect(Op::SetHandler, args),
            ("r16_interrupt", 1, 0) => self.ir.effect(Op::Interrupt, args),
            ("r16_halt", 1, 0) => self.halt(args[0]),
            _ => return None,
        }
        Some(Words::new())
    }
}
