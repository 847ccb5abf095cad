//! Reads assembly text a line at a time, by recursive descent. An error costs only its own line.

use super::lexer::{Token, tokenise};
use super::macros::Macro;
use super::{Expr, Item, Statement, forms};
use crate::compiler::source::{BinaryOp, Diagnostic, FileId, Name, Reporter, Span, limits};
use crate::isa::{Architecture, Opcode, Operand};
use smallvec::SmallVec;

const DIRECTIVES: [&str; 7] = [
    ".word", ".string", ".zero", ".equ", ".stack", ".byte", ".align",
];

pub fn parse(file: FileId, architecture: Architecture, reporter: &mut Reporter) -> Vec<Statement> {
    let (text, start) = (
        reporter.sources.files[file].text.clone(),
        reporter.sources.files[file].start,
    );
    parse_text(
        &text,
        "".into(),
        &|from, to| Span::new(start + from, start + to),
        architecture,
        reporter,
    )
}

/// Parses the text of an `asm("...")`, whose local labels belong to `scope` and whose errors all
/// point at `span`.
pub fn parse_inline(
    text: &str,
    scope: Name,
    span: Span,
    architecture: Architecture,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    parse_text(text, scope, &|_, _| span, architecture, reporter)
}

fn parse_text(
    text: &str,
    mut scope: Name,
    span_of: &dyn Fn(usize, usize) -> Span,
    architecture: Architecture,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let mut statements = Vec::new();
    let mut start = 0;
    for line in text.split('\n') {
        let parsed =
            tokenise(line, &|from, to| span_of(start + from, start + to)).and_then(|tokens| {
                Line {
                    architecture,
                    tokens,
                    offset: start,
                    position: 0,
                    scope: &mut scope,
                    operators: 0,
                }
                .parse(&mut statements)
            });
        reporter.accept(parsed);
        if reporter.is_full() {
            break;
        }
        start += line.len() + 1;
    }
    statements
}

struct Line<'a> {
    architecture: Architecture,
    /// Where the line starts in its text.
    offset: usize,
    tokens: Vec<(Token<'a>, Span)>,
    position: usize,
    /// The last plain label.
    scope: &'a mut Name,
    /// Counts the parts of the current expression, to bound the depth of its tree.
    operators: usize,
}

impl<'a> Line<'a> {
    fn peek(&self) -> Option<&Token<'a>> {
        self.tokens.get(self.position).map(|(token, _)| token)
    }

    fn span(&self) -> Span {
        let end = || {
            self.tokens
                .last()
                .map_or(Span::default(), |(_, span)| span.after())
        };
        self.tokens
            .get(self.position)
            .map_or_else(end, |(_, span)| *span)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = matches!(self.peek(), Some(Token::Punctuation(next)) if *next == text);
        self.position += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.span(), format!("expected {what}"))
    }

    fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    /// line = { label ":" } [ instruction | directive ]
    fn parse(mut self, statements: &mut Vec<Statement>) -> Result<(), Diagnostic> {
        while let Some(token) = self.peek() {
            let start = self.span();
            let &Token::Word(word) = token else {
                return Err(self.expected("a label, an instruction or a directive"));
            };
            if matches!(
                self.tokens.get(self.position + 1),
                Some((Token::Punctuation(":"), _))
            ) {
                let name = self.symbol()?;
                if !name.contains('.') {
                    *self.scope = name.clone();
                }
                statements.push(Statement {
                    origin: start.into(),
                    ..Item::Label(name).into()
                });
                self.position += 1;
                continue;
            }
            self.position += 1;
            let items = if word.starts_with('.') {
                vec![self.directive(word, start)?]
            } else if let Some(found) = Macro::named(word, self.architecture) {
                self.expand(found, start)?
            } else {
                vec![self.instruction(word, start)?]
            };
            if self.peek().is_some() {
                return Err(self.expected("`,` or the end of the line"));
            }
            for item in items {
                statements.push(Statement {
                    origin: start.to(self.span()).into(),
                    ..item.into()
                });
            }
        }
        Ok(())
    }

    fn instruction(&mut self, mnemonic: &str, start: Span) -> Result<Item, Diagnostic> {
        let Some(opcode) = self.architecture.opcode_named(mnemonic) else {
            return Err(self.unknown_instruction(mnemonic, start));
        };
        let operands = self.operands()?;
        if self.peek().is_none() {
            forms::check(opcode, &operands, start.to(self.span()))?;
        }
        Ok(Item::Instruction(opcode, operands))
    }

    fn unknown_instruction(&self, mnemonic: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("unknown instruction `{mnemonic}`"))
            .label("a label would end with `:`")
            .suggest(mnemonic, self.architecture.opcodes().map(Opcode::mnemonic));
        let mut owners = Vec::new();
        for other in Architecture::ALL {
            if other.opcode_named(mnemonic).is_some() {
                owners.push(format!("`--target {other}`"));
            }
        }
        if owners.is_empty() {
            return error;
        }
        let (machine, owners) = (self.architecture, owners.join(" or "));
        error.note(format!(
            "this is read as assembly for {machine}; there is a `{mnemonic}` with {owners}"
        ))
    }

    fn expand(&mut self, found: Macro, start: Span) -> Result<Vec<Item>, Diagnostic> {
        let operands = self.operands()?;
        // All the lines of one `asm("...")` have the same span, and only their offsets differ.
        let back = format!("{}.cal{}_{}", self.scope, start.start, self.offset);
        let expanded = found.expand(&operands, back.into());
        expanded.map_err(|usage| Diagnostic::error(start.to(self.span()), usage))
    }

    /// operands = [ operand { "," operand } ]
    fn operands(&mut self) -> Result<SmallVec<[Operand<Expr>; 2]>, Diagnostic> {
        let mut operands = SmallVec::new();
        while self.peek().is_some() && (operands.is_empty() || self.eat(",")) {
            operands.push(self.operand()?);
        }
        Ok(operands)
    }

    fn directive(&mut self, name: &str, start: Span) -> Result<Item, Diagnostic> {
        let (machine, has_bytes) = (
            self.architecture,
            self.architecture.bytes_per_address() == 1,
        );
        Ok(match name.to_ascii_lowercase().as_str() {
            ".byte" | ".align" if !has_bytes => {
                let message =
                    format!("{machine} has no `{name}`, because its addresses name words");
                return Err(Diagnostic::error(start, message));
            }
            ".stack" if machine != Architecture::R16 => {
                return Err(
                    Diagnostic::error(start, format!("{machine} has no `{name}`")).help(
                        "label the word beyond the stack `__guard`, and a write to it is a fault",
                    ),
                );
            }
            ".byte" => Item::Bytes(self.expressions()?),
            ".align" => Item::Align,
            ".word" => Item::Words(self.expressions()?),
            ".string" => {
                let Some(Token::Text(words)) = self.peek().cloned() else {
                    return Err(self.expected("a string"));
                };
                self.position += 1;
                Item::Text(words)
            }
            ".zero" => Item::Zero(self.whole_expression()?),
            ".equ" => Item::Equ(
                self.symbol()?,
                self.expect(",").and_then(|()| self.whole_expression())?,
            ),
            ".stack" => Item::Stack(
                self.whole_expression()?,
                self.expect(",").and_then(|()| self.whole_expression())?,
            ),
            _ => {
                return Err(
                    Diagnostic::error(start, format!("unknown directive `{name}`"))
                        .suggest(name, DIRECTIVES),
                );
            }
        })
    }

    /// operand = register | expression | "[" register "]" | "[" expression "]"
    fn operand(&mut self) -> Result<Operand<Expr>, Diagnostic> {
        let in_memory = self.eat("[");
        let register = if let Some(Token::Word(word)) = self.peek() {
            self.architecture.register_named(word)
        } else {
            None
        };
        self.position += usize::from(register.is_some());
        if register.is_some() && matches!(self.peek(), Some(Token::Punctuation("+" | "-"))) {
            let message = format!("{} has no register-plus-offset operand", self.architecture);
            let error = Diagnostic::error(self.span(), message);
            return Err(match self.architecture {
                Architecture::R16 => {
                    error.help("add first, as in `ADD R0, 2`, and then use `[ACU]`")
                }
                _ => error,
            });
        }
        let operand = match (register, in_memory) {
            (Some(register), false) => Operand::Register(register),
            (Some(register), true) => Operand::Indirect(register),
            (None, false) => Operand::Constant(self.whole_expression()?),
            (None, true) => Operand::Memory(self.whole_expression()?),
        };
        if in_memory {
            self.expect("]")?;
        }
        Ok(operand)
    }

    fn symbol(&mut self) -> Result<Name, Diagnostic> {
        let Some(&Token::Word(word)) = self.peek() else {
            return Err(self.expected("a number or a symbol"));
        };
        if self.architecture.register_named(word).is_some() {
            let error = Diagnostic::error(
                self.span(),
                format!("`{word}` is a register, and cannot stand here"),
            );
            return Err(error.help(format!("a symbol with this name is written `${word}`")));
        }
        self.position += 1;
        let word = word
            .strip_prefix('$')
            .filter(|name| !name.is_empty())
            .unwrap_or(word);
        Ok(if word.starts_with('.') {
            format!("{}{word}", self.scope).into()
        } else {
            word.into()
        })
    }

    /// expressions = expression { "," expression }
    fn expressions(&mut self) -> Result<Vec<Expr>, Diagnostic> {
        let mut list = vec![self.whole_expression()?];
        while self.eat(",") {
            list.push(self.whole_expression()?);
        }
        Ok(list)
    }

    fn whole_expression(&mut self) -> Result<Expr, Diagnostic> {
        self.operators = 0;
        self.conditional()
    }

    fn conditional(&mut self) -> Result<Expr, Diagnostic> {
        let condition = self.binary(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let then = self.conditional()?;
        self.expect(":")?;
        Ok(Expr::Conditional(Box::new([
            condition,
            then,
            self.conditional()?,
        ])))
    }

    /// Precedence climbing over the operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Result<Expr, Diagnostic> {
        let mut left = self.unary()?;
        while let Some(Token::Punctuation(text)) = self.peek()
            && let Some(op) = BinaryOp::from_text(text).filter(|op| op.precedence() > floor)
        {
            self.position += 1;
            left = Expr::binary(op, left, self.binary(op.precedence())?);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr, Diagnostic> {
        self.operators += 1;
        if self.operators > limits::TREE_DEPTH {
            return Err(Diagnostic::limit(
                self.span(),
                "expression depth",
                limits::TREE_DEPTH,
            ));
        }
        if let Some(&Token::Number(number)) = self.peek() {
            self.position += 1;
            Ok(Expr::Number(number))
        } else if self.eat("(") {
            let inner = self.conditional()?;
            self.expect(")").map(|()| inner)
        } else if self.eat("+") {
            self.unary()
        } else if self.eat("-") {
            Ok(match self.unary()? {
                Expr::Number(number) => Expr::Number(number.wrapping_neg()),
                operand => Expr::binary(BinaryOp::Sub, Expr::Number(0), operand),
            })
        } else if self.eat("~") {
            Ok(Expr::binary(BinaryOp::Xor, self.unary()?, Expr::Number(-1)))
        } else if self.eat("!") {
            Ok(Expr::binary(BinaryOp::Eq, self.unary()?, Expr::Number(0)))
        } else {
            self.symbol().map(Expr::Symbol)
        }
    }
}
