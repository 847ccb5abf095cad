//! The `asm` statement.
//!
//! GNU's operands are there for one portable use: an empty text, which hides a value from the
//! optimiser. An output then keeps its value, or takes that of the input that is tied to it.

use super::scope::Meaning;
use super::temporaries::assign;
use super::tree::Stmt;
use super::{Checked, Checker};
use crate::compiler::source::{Diagnostic, Span};
use crate::compiler::syntax::ast::AsmOperand;
use crate::compiler::syntax::literal::Text;

impl Checker<'_> {
    pub(super) fn assembly(
        &mut self,
        text: &Text,
        lists: &[Vec<AsmOperand>],
        span: Span,
    ) -> Checked<Stmt> {
        let text = text.to_utf8();
        if lists
            .iter()
            .flatten()
            .any(|operand| operand.value.is_some())
        {
            if !text.trim().is_empty() {
                let error = Diagnostic::unsupported(span, "GNU `asm` operands");
                return Err(error.help("the text may name globals and functions").into());
            }
            return self.operands_alone(&lists[0], lists.get(1).map_or(&[], Vec::as_slice));
        }
        let mut globals = Vec::new();
        for word in text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$') {
            if let Some(&Meaning::Global(id)) =
                self.scopes.find(word.strip_prefix('$').unwrap_or(word))
            {
                self.unit.globals[id].first_use.get_or_insert(span);
                globals.push(id);
            }
        }
        self.unit.inline_assembly.push((text.clone(), span));
        Ok(Stmt::Asm(text, globals, span))
    }

    fn operands_alone(&mut self, outputs: &[AsmOperand], inputs: &[AsmOperand]) -> Checked<Stmt> {
        let mut places = Vec::new();
        for output in outputs.iter().filter_map(|operand| operand.value.as_ref()) {
            let place = self.expression(output)?;
            self.require_writable(&place)?;
            self.note_assignment(&place);
            places.push(Some(place));
        }
        let mut effects = Vec::new();
        for AsmOperand { constraint, value } in inputs {
            let Some(value) = value else { continue };
            let value = self.value(value)?;
            let tie = constraint.to_utf8().parse::<usize>().ok();
            effects.push(match tie.and_then(|index| places.get_mut(index)?.take()) {
                Some(place) => {
                    let value = self.cast(value, &place.ty, place.span)?;
                    assign(place, value)
                }
                None => value,
            });
        }
        // Finding an output's place may have effects of its own.
        effects.extend(places.into_iter().flatten());
        Ok(Stmt::Block(
            effects.into_iter().map(Stmt::Expression).collect(),
        ))
    }
}
