//! What a debugger must know to call a function.

use super::collector::Collector;
use crate::compiler::analysis::Callee;
use crate::compiler::backend::data;
use crate::compiler::description::Abi;
use crate::compiler::ir::SymbolId;
use crate::compiler::level::Level;
use crate::compiler::lower;
use crate::compiler::sema::tree::{Body, Definition};
use crate::compiler::sema::types::{Kind, Signature};
use crate::isa::debug_info::{Convention, Function};

impl Collector<'_> {
    pub fn functions(&mut self, abi: Abi) {
        let (lowered, module) = (self.lowered, &self.code.module);
        let has_unseen_callers = module.has_unseen_callers();
        for id in module.functions().map(|function| function.symbol) {
            let Some(global) = lowered.sources.get(&id).map(|&it| lowered.global(it)) else {
                continue;
            };
            let (Definition::Function(body), Some(declared), Some(&address)) = (
                &global.definition,
                global.ty.signature(),
                self.linked.symbols.get(&module.symbols[id].name),
            ) else {
                continue;
            };
            let signature = body.signature(declared);
            // The optimiser counts on knowing every call of any other.
            let is_callable = self.code.level == Level::O0 || has_unseen_callers[id];
            let convention = is_callable.then(|| self.convention(id, body, &signature, abi));
            let function = Function {
                name: global.name.to_string(),
                address,
                ty: self.ty(&Kind::Function(signature.into()).into()),
                file: self.own_file(global.span),
                convention: convention.flatten(),
            };
            self.info.details.functions.push(function);
        }
        self.note_working_memory();
    }

    fn convention(
        &self,
        function: SymbolId,
        body: &Body,
        signature: &Signature,
        abi: Abi,
    ) -> Option<Convention> {
        let generated = &self.code.generated;
        let passing = generated.passing.get(&function)?;
        let holder = |position: &usize| self.holder(passing.parameters.get(*position)?.as_ref()?);
        let positions = lower::parameter_positions(body, signature, abi);
        let results = passing.results.iter().map(|it| self.holder(it));
        Some(Convention {
            arguments: (positions.iter())
                .map(|words| words.iter().map(holder).collect())
                .collect(),
            results: results.collect::<Option<_>>()?,
            frame_words: generated.frames.clobbers(Callee::Symbol(function)).cells as u16,
        })
    }

    fn note_working_memory(&mut self) {
        let generated = &self.code.generated;
        let addresses_per_word = self.linked.image.architecture().addresses_per_word();
        let areas = [
            (
                data::ARGUMENTS_LABEL.into(),
                generated.frames.argument_words,
            ),
            (data::swap_label(&generated.frames_label), 1),
        ];
        for (label, words) in areas {
            if let Some(&start) = self.linked.symbols.get(&label) {
                let length = (words as u16).saturating_mul(addresses_per_word);
                let area = start..start.saturating_add(length);
                self.info.details.scratch.push(area);
            }
        }
        self.info.details.frames = self.frames_address();
    }
}
