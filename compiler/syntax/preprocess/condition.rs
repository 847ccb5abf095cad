//! Evaluates the expression of an `#if` by precedence climbing, in 64-bit arithmetic.

use super::{Fallible, Preprocessor};
use crate::compiler::source::{BinaryOp, Diagnostic, Reporter, Span, Standard, Warning, limits};
use crate::compiler::syntax::literal::{self, Number};
use crate::compiler::syntax::token::{Token, TokenKind};

impl Preprocessor<'_> {
    /// Expands and evaluates `tokens`. If they stop too soon, the error comes just after `last`.
    pub(super) fn evaluate(&mut self, tokens: &[Token], last: &Token) -> Fallible<i128> {
        let was_in_condition = std::mem::replace(&mut self.in_condition, true);
        let expanded = self.expand_apart(tokens);
        self.in_condition = was_in_condition;
        let mut reader = Reader {
            tokens: &expanded?.tokens,
            end: last.span.after(),
            depth: 0,
            standard: self.input.dialect.standard,
            reporter: self.reporter,
        };
        let value = reader.sequence(true)?;
        if reader.tokens.is_empty() {
            Ok(value.number)
        } else {
            Err(reader.expected("an operator"))
        }
    }
}

#[derive(Clone, Copy)]
struct Value {
    number: i128,
    is_unsigned: bool,
}

impl Value {
    fn new(number: i128, is_unsigned: bool) -> Self {
        Self {
            number: if is_unsigned {
                (number as u64).into()
            } else {
                (number as i64).into()
            },
            is_unsigned,
        }
    }
}

/// As in gcc, a negative count shifts the other way, and a large one shifts everything out.
fn shift(op: BinaryOp, number: i128, count: i128) -> i128 {
    let places = count.abs().min(64);
    if (op == BinaryOp::Shl) == (count >= 0) {
        number << places
    } else {
        number >> places
    }
}

/// Each method takes `is_live`, which is false where `&&`, `||` or `?:` skips the operand, and
/// `1 / 0` is no error.
struct Reader<'a> {
    tokens: &'a [Token],
    end: Span,
    depth: usize,
    standard: Standard,
    reporter: &'a mut Reporter,
}

impl Reader<'_> {
    fn expected(&self, what: &str) -> Diagnostic {
        let span = self.tokens.first().map_or(self.end, |token| token.span);
        Diagnostic::error(span, format!("expected {what} in this condition"))
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.tokens.first().is_some_and(|token| token.is(text));
        self.tokens = &self.tokens[usize::from(found)..];
        found
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Fallible<Value>) -> Fallible<Value> {
        if self.depth == limits::NESTING {
            return Err(Diagnostic::limit(self.end, "nesting", limits::NESTING));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn sequence(&mut self, is_live: bool) -> Fallible<Value> {
        let mut value = self.conditional(is_live)?;
        while let [comma, ..] = self.tokens
            && self.eat(",")
        {
            if is_live {
                self.reporter
                    .extension(comma.span, "the comma operator in `#if`");
            }
            value = self.conditional(is_live)?;
        }
        Ok(value)
    }

    fn conditional(&mut self, is_live: bool) -> Fallible<Value> {
        let condition = self.binary(0, is_live)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let holds = condition.number != 0;
        let then = self.nested(|reader| reader.sequence(is_live && holds))?;
        if !self.eat(":") {
            return Err(self.expected("`:`"));
        }
        let otherwise = self.nested(|reader| reader.conditional(is_live && !holds))?;
        Ok(Value::new(
            if holds { then.number } else { otherwise.number },
            then.is_unsigned || otherwise.is_unsigned,
        ))
    }

    fn binary(&mut self, floor: u8, is_live: bool) -> Fallible<Value> {
        let mut left = self.unary(is_live)?;
        while let Some((token, rest)) = self.tokens.split_first()
            && let Some(op) = BinaryOp::from_text(&token.text).filter(|op| op.precedence() > floor)
        {
            self.tokens = rest;
            let is_logical = matches!(op, BinaryOp::LogicalAnd | BinaryOp::LogicalOr);
            let is_decided = is_logical && (left.number != 0) == (op == BinaryOp::LogicalOr);
            let right = self.binary(op.precedence(), is_live && !is_decided)?;
            let is_unsigned = left.is_unsigned || (right.is_unsigned && !op.is_shift());
            let result = if op.is_shift() {
                Some(shift(op, left.number, right.number))
            } else {
                op.apply(
                    Value::new(left.number, is_unsigned).number,
                    Value::new(right.number, is_unsigned).number,
                )
            };
            match result {
                _ if !is_live => {}
                None => {
                    return Err(Diagnostic::error(
                        token.span,
                        "division by zero in this condition",
                    ));
                }
                Some(number) if !is_unsigned && i64::try_from(number).is_err() => {
                    let message = "this overflows the 64 bits that `#if` works with";
                    self.reporter.report(Diagnostic::warning(
                        Warning::Pedantic,
                        token.span,
                        message,
                    ));
                }
                Some(_) => {}
            }
            left = Value::new(
                result.unwrap_or(0),
                is_unsigned && !op.is_comparison() && !is_logical,
            );
        }
        Ok(left)
    }

    fn unary(&mut self, is_live: bool) -> Fallible<Value> {
        let (token, rest) = self
            .tokens
            .split_first()
            .ok_or_else(|| self.expected("a value"))?;
        self.tokens = rest;
        let is_c23 = self.standard >= Standard::C23;
        let mut operand = || self.nested(|reader| reader.unary(is_live));
        match (token.kind, &*token.text) {
            (TokenKind::Identifier, "true") if is_c23 => Ok(Value::new(1, false)),
            (TokenKind::Identifier, _) => Ok(Value::new(0, false)),
            (TokenKind::Character, _) => Ok(Value::new(literal::character(token)?.into(), false)),
            (TokenKind::Number, _) => match literal::number(token)? {
                Number::Integer {
                    value, is_unsigned, ..
                } => Ok(Value::new(
                    value.into(),
                    is_unsigned || i64::try_from(value).is_err(),
                )),
                _ => Err(Diagnostic::error(
                    token.span,
                    "`#if` works with integers only",
                )),
            },
            (_, "+") => operand(),
            (_, "-") => operand().map(|value| Value::new(-value.number, value.is_unsigned)),
            (_, "~") => operand().map(|value| Value::new(!value.number, value.is_unsigned)),
            (_, "!") => operand().map(|value| Value::new((value.number == 0).into(), false)),
            (_, "(") => {
                let value = self.nested(|reader| reader.sequence(is_live))?;
                if self.eat(")") {
                    Ok(value)
                } else {
                    Err(self.expected("`)`"))
                }
            }
            (_, text) => Err(Diagnostic::error(
                token.span,
                format!("expected a value in this condition, found `{text}`"),
            )),
        }
    }
}
