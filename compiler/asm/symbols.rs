//! The linker's table of labels and `.equ` constants, which evaluates each constant when it is
//! first needed.

use super::expr::Value;
use super::{Expr, Item, Statement};
use crate::compiler::source::{Diagnostic, Name, Reporter, Span, limits};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Definition<'a> {
    /// A label that the first pass has not reached.
    Ahead,
    Unevaluated(&'a Expr),
    Evaluating,
    Known(Value),
}

pub struct Symbols<'a> {
    table: FxHashMap<Name, Definition<'a>>,
    /// How many expressions are being evaluated, one inside another.
    depth: usize,
}

impl<'a> Symbols<'a> {
    pub fn declare(statements: &'a [Statement], reporter: &mut Reporter) -> Self {
        let mut first: FxHashMap<&Name, &Statement> = FxHashMap::default();
        let mut table = FxHashMap::default();
        for statement in statements {
            let Some(name) = statement.item.defines() else {
                continue;
            };
            let definition = if let Item::Equ(_, expr) = &statement.item {
                Some(expr)
            } else {
                None
            };
            table.insert(
                name.clone(),
                definition.map_or(Definition::Ahead, Definition::Unevaluated),
            );
            // Several files may repeat a constant.
            if let Some(earlier) = first.insert(name, statement)
                && (definition.is_none() || earlier.item != statement.item)
            {
                let error =
                    Diagnostic::error(statement.origin.span, format!("`{name}` is defined twice"));
                reporter.report(error.secondary(earlier.origin.span, "first defined here"));
            }
        }
        Self { table, depth: 0 }
    }

    /// All that have been evaluated.
    pub fn into_values(self) -> FxHashMap<Name, u16> {
        let known = |(name, definition)| match definition {
            Definition::Known(value) => Some((name, value.number as u16)),
            _ => None,
        };
        self.table.into_iter().filter_map(known).collect()
    }

    pub fn place_label(&mut self, name: &Name, address: usize) {
        let value = Value {
            number: address as i64,
            may_wrap: true,
        };
        self.table.insert(name.clone(), Definition::Known(value));
    }

    pub fn value(&mut self, expr: &Expr, span: Span) -> Result<Value, Diagnostic> {
        if self.depth > limits::NESTING {
            return Err(Diagnostic::limit(span, "`.equ` nesting", limits::NESTING));
        }
        self.depth += 1;
        let result = expr.evaluate(&mut |name| self.lookup(name, span), &|problem| {
            Diagnostic::error(span, problem)
        });
        self.depth -= 1;
        result
    }

    pub fn lookup(&mut self, name: &Name, span: Span) -> Result<Value, Diagnostic> {
        let error = |problem: &str| Diagnostic::error(span, format!("`{name}` {problem}"));
        match self.table.get(name).copied() {
            Some(Definition::Known(value)) => Ok(value),
            Some(Definition::Ahead) => Err(error(
                "comes after this `.zero`, so its address depends on the answer",
            )),
            Some(Definition::Evaluating) => Err(error("is defined in terms of itself")),
            Some(unevaluated @ Definition::Unevaluated(expr)) => {
                self.table.insert(name.clone(), Definition::Evaluating);
                let result = self.value(expr, span);
                self.table.insert(
                    name.clone(),
                    result
                        .as_ref()
                        .map_or(unevaluated, |&value| Definition::Known(value)),
                );
                result
            }
            None => {
                Err(error("is not defined").suggest(name, self.table.keys().map(|name| &**name)))
            }
        }
    }

    pub fn word(&mut self, expr: &Expr, span: Span) -> Result<u16, Diagnostic> {
        match self.value(expr, span)? {
            value if value.is_word() => Ok(value.number as u16),
            value => Err(Diagnostic::error(
                span,
                format!("{} does not fit in a 16-bit word", value.number),
            )),
        }
    }

    pub fn byte(&mut self, expr: &Expr, span: Span) -> Result<u8, Diagnostic> {
        match self.value(expr, span)?.number {
            number @ -0x80..=0xFF => Ok(number as u8),
            number => Err(Diagnostic::error(
                span,
                format!("{number} does not fit in a byte"),
            )),
        }
    }
}
