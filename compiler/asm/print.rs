//! Writes statements as assembly text, with each source line as a comment above its code.

use super::{Expr, Item, Statement};
use crate::compiler::source::{SourceMap, escape};
use crate::isa::r16::instruction::format_instruction;
use crate::isa::r16::{Operand, Register};

const INDENT: &str = "        ";
const LONGEST_COMMENT: usize = 100;

pub fn print(statements: &[Statement], sources: &SourceMap) -> String {
    let mut text = String::new();
    let mut scope = "";
    let mut last_line = None;
    for statement in statements {
        if let Item::Label(name) = &statement.item {
            if !name.contains('.') {
                text += if text.is_empty() { "" } else { "\n" };
                (scope, last_line) = (name, None);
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
        text += &format_item(&statement.item, scope);
        text.push('\n');
    }
    text
}

/// Labels that belong to the plain label `scope` are shortened to `.label`.
pub fn format_item(item: &Item, scope: &str) -> String {
    let expr = |expr: &Expr| format_expr(expr, scope, 0);
    match item {
        Item::Label(name) => format!("{}:", format_symbol(name, scope)),
        Item::Instruction(opcode, operands) => format_instruction(
            *opcode,
            &operands
                .iter()
                .map(|operand| format_operand(operand, scope))
                .collect::<Vec<_>>(),
        ),
        Item::Words(words) => format!(
            ".word {}",
            words.iter().map(expr).collect::<Vec<_>>().join(", ")
        ),
        Item::Text(words) => match words
            .iter()
            .map(|&word| u8::try_from(word))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(bytes) => format!(".string {}", escape::quote(bytes)),
            Err(_) => format_item(
                &Item::Words(words.iter().chain([&0]).map(|&word| word.into()).collect()),
                scope,
            ),
        },
        Item::Zero(length) => format!(".zero {}", expr(length)),
        Item::Equ(name, value) => format!(".equ {}, {}", format_symbol(name, scope), expr(value)),
        Item::Stack(low, high) => format!(".stack {}, {}", expr(low), expr(high)),
    }
}

pub fn format_operand(operand: &Operand<Expr>, scope: &str) -> Operand<String> {
    operand.map(|expr| format_expr(expr, scope, 0))
}

fn format_symbol(name: &str, scope: &str) -> String {
    match name
        .strip_prefix(scope)
        .filter(|rest| rest.starts_with('.'))
    {
        Some(local) => local.into(),
        None if Register::from_name(name).is_some() || name.starts_with('$') => format!("${name}"),
        None => name.into(),
    }
}

/// Brackets the result unless it binds tighter than `floor`.
fn format_expr(expr: &Expr, scope: &str, floor: u8) -> String {
    match expr {
        Expr::Number(number) => number.to_string(),
        Expr::Symbol(name) => format_symbol(name, scope),
        Expr::Binary(op, parts) => {
            let (left, right) = (
                format_expr(&parts[0], scope, op.precedence() - 1),
                format_expr(&parts[1], scope, op.precedence()),
            );
            let text = format!("{left}{}{right}", op.text());
            if op.precedence() > floor {
                text
            } else {
                format!("({text})")
            }
        }
        Expr::Conditional(parts) => {
            let [condition, then, otherwise] =
                parts.each_ref().map(|part| format_expr(part, scope, 0));
            format!("({condition} ? {then} : {otherwise})")
        }
    }
}
