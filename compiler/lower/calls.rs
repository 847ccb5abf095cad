//! Calls: how C arguments and results become words.
//!
//! A value of up to four words is passed as its words. A larger struct is passed by address, and
//! the callee copies it. After the declared arguments come the address of any variadic ones, and
//! then the address for a large result.

use super::lowering::Lowering;
use super::octets::{self, Treatment};
use super::places::Place;
use super::wide;
use super::words::{Words, is_in_memory, result_words, size, word_order};
use crate::compiler::description::Primitive;
use crate::compiler::ir::{Inst, Mark, Op, Operand, SETJMP, SlotData, Terminator, TerminatorKind};
use crate::compiler::sema::constant::representation;
use crate::compiler::sema::tree::Expr;
use crate::compiler::sema::types::{Integer, Type};
use smallvec::smallvec;

impl Lowering<'_> {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], result: &Type) -> Words {
        let global = callee.addressed_global();
        let mut values: Vec<Words> = arguments
            .iter()
            .map(|argument| self.value(argument))
            .collect();
        let mut checkpoints = Vec::new();
        if let Some(name) = global.and_then(|global| self.linker.library_name(global)) {
            if let Some(words) = self.intrinsic(&name, &values.concat(), size(result)) {
                return words;
            }
            match octets::treatment(&name, arguments) {
                Some(Treatment::Call(name)) if size(result) == 1 => {
                    let values: Vec<&[Operand]> = values.iter().map(|words| &words[..]).collect();
                    return self.call_library(name, &values, 1);
                }
                Some(Treatment::Fill(element)) if values[1].len() == 1 => {
                    values[1] = wide::convert(&mut self.ir, &values[1], Integer::Int, element);
                }
                _ => {}
            }
            if &*name == SETJMP {
                self.ir.function.is_frozen = true;
                checkpoints = self.checkpoints_for_setjmp();
            }
        }
        let target = self.value(callee)[0];

        // `int printf();` does not say that the function is variadic, but its definition does.
        let defined = match target {
            Operand::Symbol(symbol, 0) => self.linker.defined_signature(symbol),
            _ => None,
        };
        let written = callee
            .ty
            .pointee()
            .and_then(Type::signature)
            .expect("only a function can be called");
        let signature = defined.as_ref().unwrap_or(written);
        if let Some(parameters) = &signature.parameters {
            let extra = values.split_off(parameters.len().min(values.len()));
            self.suit_arguments(&mut values, arguments, parameters);
            if signature.is_variadic {
                let fixed = arguments.len() - extra.len();
                values.push(smallvec![self.pack_variadic(&arguments[fixed..], &extra)]);
            }
        }
        let given = if needs_conversion(&signature.result, result) {
            &signature.result
        } else {
            result
        };
        let result_address = is_in_memory(given).then(|| self.temporary(size(given)));
        values.extend(result_address.map(|address| smallvec![address]));

        // If the callee still takes or gives other words than these, `ir::fit_calls` sees to it.
        let words = word_order(&values, self.abi);
        let mut results = self.emit_call(target, &words, result_words(given));
        results.extend(result_address);
        for checkpoint in checkpoints {
            self.give_back(checkpoint);
        }
        if global.is_some_and(|global| self.linker.never_returns(global)) {
            self.halt(0.into());
        }
        match needs_conversion(given, result) {
            true => self.convert(results, given, result),
            false => results,
        }
    }

    /// Gives a call with no prototype, or a wrong one, the arguments that the definition takes.
    /// Such a call often works elsewhere only because `int` and `long` share a register there.
    fn suit_arguments(&mut self, values: &mut Vec<Words>, arguments: &[Expr], parameters: &[Type]) {
        for (index, parameter) in parameters.iter().enumerate() {
            match arguments.get(index) {
                Some(argument) if needs_conversion(&argument.ty, parameter) => {
                    values[index] = self.convert(values[index].clone(), &argument.ty, parameter);
                }
                Some(_) => {}
                None => values.push(smallvec![0.into(); result_words(parameter).max(1)]),
            }
        }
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
        let total: usize = arguments.iter().map(|it| size(&it.ty)).sum();
        let extent = [Operand::Slot(slot, 0), Operand::Const(total as u16)];
        self.mark(Mark::Arguments, &extent);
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
        let target = Operand::Symbol(self.linker.library_symbol(name), 0);
        self.emit_call(target, &word_order(arguments, self.abi), result_count)
    }

    fn halt(&mut self, status: Operand) {
        self.ir.terminate(Terminator::without_edges(
            TerminatorKind::Halt,
            &[status],
            self.ir.origin,
        ));
        self.ir.block = self.ir.function.new_block();
    }

    /// `None` unless the target has an operation of this name and shape.
    fn intrinsic(&mut self, name: &str, args: &[Operand], result_count: usize) -> Option<Words> {
        let mut intrinsics = self.abi.intrinsics.iter();
        let intrinsic = intrinsics.find(|it| it.name == name && it.argument_words == args.len())?;
        match (&intrinsic.meaning, result_count) {
            (Primitive::Value(op), 1) => return Some(smallvec![self.ir.compute(op.clone(), args)]),
            (Primitive::Effect(op), 0) => self.ir.effect(op.clone(), args),
            (Primitive::Halt, 0) => self.halt(args[0]),
            _ => return None,
        }
        Some(Words::new())
    }
}

/// Whether two types are numbers or pointers that are held differently.
fn needs_conversion(from: &Type, to: &Type) -> bool {
    let are_words = representation(from).and(representation(to)).is_some();
    let are_numbers = from.is_arithmetic() && to.is_arithmetic();
    (are_words || are_numbers)
        && (size(from), from.float().is_some()) != (size(to), to.float().is_some())
}
