//! What the outline calls each node of the syntax tree: its kind, and a detail in C's own spelling.

use crate::compiler::source::{BinaryOp, escape};
use crate::compiler::syntax::ast::{
    Derivation, ExprKind, Identifier, Label, Specifier, Specifiers, StmtKind, UnaryOp,
};
use crate::compiler::syntax::literal::{Number, Text};
use std::fmt::Debug;

pub fn of_statement(statement: &StmtKind) -> (&'static str, String) {
    let kind = match statement {
        StmtKind::Labelled(Label::Named(name), _) => return ("Label", name.node.to_string()),
        StmtKind::LocalLabels(labels) => return ("LocalLabels", names(labels)),
        StmtKind::Goto(label) => return ("Goto", label.node.to_string()),
        StmtKind::Asm(text, _) => return ("Asm", quoted(text)),
        StmtKind::Empty | StmtKind::Nothing => "Empty",
        StmtKind::Expression(_) => "Expression",
        StmtKind::Declaration(_) => "Declaration",
        StmtKind::Block(_) => "Block",
        StmtKind::If(..) => "If",
        StmtKind::While(..) => "While",
        StmtKind::Do(..) => "Do",
        StmtKind::For { .. } => "For",
        StmtKind::Switch(..) => "Switch",
        StmtKind::Labelled(Label::Default, _) => "Default",
        StmtKind::Labelled(..) => "Case",
        StmtKind::ComputedGoto(_) => "ComputedGoto",
        StmtKind::Break => "Break",
        StmtKind::Continue => "Continue",
        StmtKind::Return(_) => "Return",
    };
    (kind, String::new())
}

pub fn of_expression(expression: &ExprKind) -> (&'static str, String) {
    match expression {
        ExprKind::Name(name) => ("Name", name.to_string()),
        ExprKind::Number(number) => ("Number", of_number(*number)),
        ExprKind::Character(_, code) => ("Character", code.to_string()),
        ExprKind::String(text) => ("String", quoted(text)),
        ExprKind::LabelAddress(label) => ("LabelAddress", label.node.to_string()),
        ExprKind::Unary(op, _) => ("Unary", of_unary(*op).into()),
        ExprKind::Binary(op, ..) => ("Binary", op.text().into()),
        ExprKind::Assign(op, ..) => ("Assign", format!("{}=", op.map_or("", BinaryOp::text))),
        ExprKind::Step { op, is_postfix, .. } => (
            if *is_postfix { "Postfix" } else { "Prefix" },
            op.text().repeat(2),
        ),
        ExprKind::Member { is_arrow, name, .. } => (
            "Member",
            format!("{}{}", if *is_arrow { "->" } else { "." }, name.node),
        ),
        ExprKind::Bracketed(_) => ("Brackets", String::new()),
        ExprKind::Statements(_) => ("Statements", String::new()),
        ExprKind::Conditional(..) => ("Conditional", String::new()),
        ExprKind::Comma(..) => ("Comma", String::new()),
        ExprKind::Call(..) => ("Call", String::new()),
        ExprKind::Index(..) => ("Index", String::new()),
        ExprKind::Cast(..) => ("Cast", String::new()),
        ExprKind::CompoundLiteral(..) => ("CompoundLiteral", String::new()),
        ExprKind::Sizeof(_) => ("Sizeof", String::new()),
        ExprKind::Alignof(_) => ("Alignof", String::new()),
        ExprKind::Generic(..) => ("Generic", String::new()),
    }
}

pub fn of_derivation(derivation: &Derivation) -> (&'static str, String) {
    match derivation {
        Derivation::Pointer(qualifiers) => {
            let words: Vec<String> = qualifiers.iter().map(keyword).collect();
            ("Pointer", words.join(" "))
        }
        Derivation::Array { .. } => ("Array", String::new()),
        Derivation::Function {
            is_variadic: true, ..
        } => ("Parameters", "...".into()),
        Derivation::Function { .. } => ("Parameters", String::new()),
        Derivation::OldStyleFunction(parameters) => ("Parameters", names(parameters)),
    }
}

pub fn of_specifiers(specifiers: &Specifiers) -> String {
    let words: Vec<String> = specifiers.iter().map(|it| of_specifier(&it.node)).collect();
    words.join(" ").trim().into()
}

fn of_specifier(specifier: &Specifier) -> String {
    let tagged = |word, tag: &Option<Identifier>| {
        format!("{word} {}", tag.as_ref().map_or("{…}", |tag| &tag.node))
    };
    match specifier {
        Specifier::Storage(storage) => keyword(storage),
        Specifier::Qualifier(qualifier) => keyword(qualifier),
        Specifier::Basic(basic) => keyword(basic),
        Specifier::Constexpr | Specifier::Inline | Specifier::Noreturn => keyword(specifier),
        Specifier::Alignas(_) => "alignas(…)".into(),
        Specifier::NoType => String::new(),
        Specifier::AutoType => "__auto_type".into(),
        Specifier::Typedef(name) => name.to_string(),
        Specifier::TypeOf { .. } => "typeof(…)".into(),
        Specifier::Record {
            is_union: true,
            tag,
            ..
        } => tagged("union", tag),
        Specifier::Record { tag, .. } => tagged("struct", tag),
        Specifier::Enum { tag, .. } => tagged("enum", tag),
    }
}

/// For a variant that is named after its keyword.
fn keyword(variant: &impl Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn of_number(number: Number) -> String {
    match number {
        Number::Integer {
            value,
            is_unsigned,
            longs,
            ..
        } => {
            let sign = if is_unsigned { "u" } else { "" };
            format!("{value}{sign}{}", "L".repeat(longs.into()))
        }
        Number::Float(value) => format!("{value:?}f"),
        Number::Double(value) => format!("{value:?}"),
        Number::LongDouble(value) => format!("{value:?}L"),
    }
}

fn of_unary(op: UnaryOp) -> &'static str {
    match op {
        UnaryOp::Plus => "+",
        UnaryOp::Minus => "-",
        UnaryOp::Complement => "~",
        UnaryOp::Not => "!",
        UnaryOp::Dereference => "*",
        UnaryOp::Address => "&",
    }
}

fn quoted(text: &Text) -> String {
    escape::quote(text.to_utf8().bytes())
}

fn names(identifiers: &[Identifier]) -> String {
    let names: Vec<&str> = identifiers.iter().map(|it| &*it.node).collect();
    names.join(", ")
}
