//! Writes statements as assembly text, with each source line as a comment above its code.

use super::{Expr, Item, Statement};
use crate::compiler::source::{SourceMap, escape};
use crate::isa::instruction::format_instruction;
use crate::isa::{Architecture, Operand};

const INDENT: &str = "        ";
const LONGEST_COMMENT: usize = 100;

pub fn print(statements: &[Statement], architecture: Architecture, sources: &SourceMap) -> String {
    let mut text = String::new();
    let mut label = "";
    let mut last_line = None;
    for statement in statements {
        if let Item::Label(name) = &statement.item {
            if !name.contains('.') {
                text += if text.is_empty() { "" } else { "\n" };
                (label, last_line) = (name, None);
            }
        } else {
            let is_compiled = statement.stack_depth.is_some();
            if let Some((file, line)) = sources.line(statement.origin.span).filter(|_| is_compiled)
                && last_line.replace((file, line)) != Some((file, line))
            {
                let file = &sources.files[file];
                let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
                let comment = format!("{name}:{line}: {}", file.line_text(line).trim());
                let comment = comment
                    .chars()
                    .take(LONGEST_COMMENT)
                    .map(|c| if c.is_control() { ' ' } else { c });
                text += &format!("{INDENT}; {}\n", comment.collect::<String>().trim_end());
            }
            text += INDENT;
        }
        text += &Scope {
            label,
            architecture,
        }
        .item(&statement.item);
        text.push('\n');
    }
    text
}

/// What the spelling of a symbol depends on.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The last plain label. Those that belong to it are shortened to `.label`.
    pub label: &'a str,
    /// A symbol that is spelt like one of its registers gets a `$`.
    pub architecture: Architecture,
}

impl Scope<'_> {
    pub fn item(self, item: &Item) -> String {
        let expr = |expr: &Expr| self.expr(expr, 0);
        let list = |exprs: &[Expr]| exprs.iter().map(expr).collect::<Vec<_>>().join(", ");
        match item {
            Item::Label(name) => format!("{}:", self.symbol(name)),
            Item::Instruction(opcode, operands) => {
                let operands: Vec<_> = operands.iter().map(|it| self.operand(it)).collect();
                format_instruction(*opcode, &operands)
            }
            Item::Words(words) => format!(".word {}", list(words)),
            Item::Bytes(bytes) => format!(".byte {}", list(bytes)),
            Item::Align => ".align".into(),
            Item::Text(words) => self.text(words),
            Item::Zero(length) => format!(".zero {}", expr(length)),
            Item::Equ(name, value) => format!(".equ {}, {}", self.symbol(name), expr(value)),
            Item::Stack(low, high) => format!(".stack {}, {}", expr(low), expr(high)),
        }
    }

    pub fn operand(self, operand: &Operand<Expr>) -> Operand<String> {
        operand.map(|expr| self.expr(expr, 0))
    }

    fn text(self, words: &[u16]) -> String {
        let bytes: Result<Vec<u8>, _> = words.iter().map(|&word| u8::try_from(word)).collect();
        match bytes {
            Ok(bytes) => format!(".string {}", escape::quote(bytes)),
            Err(_) => {
                let terminated = words.iter().chain([&0]).map(|&word| word.into());
                self.item(&Item::Words(terminated.collect()))
            }
        }
    }

    fn symbol(self, name: &str) -> String {
        let local = name.strip_prefix(self.label);
        if let Some(local) = local.filter(|rest| rest.starts_with('.')) {
            local.into()
        } else if self.architecture.register_named(name).is_some() || name.starts_with('$') {
            format!("${name}")
        } else {
            name.into()
        }
    }

    /// Brackets the result unless it binds tighter than `floor`.
    fn expr(self, expr: &Expr, floor: u8) -> String {
        match expr {
            Expr::Number(number) => number.to_string(),
            Expr::Symbol(name) => self.symbol(name),
            Expr::Binary(op, parts) => {
                let left = self.expr(&parts[0], op.precedence() - 1);
                let right = self.expr(&parts[1], op.precedence());
                let text = format!("{left}{}{right}", op.text());
                if op.precedence() > floor {
                    text
                } else {
                    format!("({text})")
                }
            }
            Expr::Conditional(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| self.expr(part, 0));
                format!("({condition} ? {then} : {otherwise})")
            }
        }
    }
}
