//! `sizeof` of a pointer, where the size of what it points to was meant.

use super::context::Context;
use super::names::Names;
use super::written::{are_same, measured, without_brackets};
use crate::compiler::source::{BinaryOp, Diagnostic, Warning};
use crate::compiler::syntax::ast::{Derivation, Expr, ExprKind, TypeOrValue};

/// Functions that take memory and its size: the name, and the position of the size.
const SIZED_FUNCTIONS: [(&str, usize); 15] = [
    ("memset", 2),
    ("memcpy", 2),
    ("memmove", 2),
    ("memcmp", 2),
    ("memchr", 2),
    ("strncpy", 2),
    ("strncat", 2),
    ("strncmp", 2),
    ("strncasecmp", 2),
    ("bzero", 1),
    ("snprintf", 1),
    ("vsnprintf", 1),
    ("fgets", 1),
    ("fread", 1),
    ("fwrite", 1),
];

pub fn check(expr: &Expr, names: &Names, context: &mut Context) {
    match &*expr.node {
        ExprKind::Sizeof(_) => _ = check_array_parameter(expr, names, context),
        ExprKind::Binary(BinaryOp::Div, whole, part) => {
            _ = check_division(whole, part, names, context)
        }
        ExprKind::Call(callee, arguments) => _ = check_call(callee, arguments, names, context),
        _ => {}
    }
}

fn check_array_parameter(size: &Expr, names: &Names, context: &mut Context) -> Option<()> {
    let parameter = names
        .variable(measured(size)?)
        .filter(|it| it.is_array_parameter)?;
    let message = "this is the size of a pointer, since an array parameter is one";
    let warning = Diagnostic::warning(Warning::SizeofArrayArgument, size.span, message)
        .secondary(
            parameter.span,
            format!("this has the type `{}`", parameter.ty),
        )
        .help("pass the length as another parameter");
    context.report(warning, size.span);
    Some(())
}

/// The operand of a `sizeof`, if it is a pointer. An array parameter has had its warning.
fn measured_pointer<'a>(size: &'a Expr, names: &Names) -> Option<&'a Expr> {
    let pointer = measured(size)?;
    let is_array_parameter = names
        .variable(pointer)
        .is_some_and(|it| it.is_array_parameter);
    (names.type_of(pointer)?.pointee().is_some() && !is_array_parameter).then_some(pointer)
}

/// `sizeof p / sizeof p[0]`, and `sizeof p / sizeof(int)`.
fn check_division(whole: &Expr, part: &Expr, names: &Names, context: &mut Context) -> Option<()> {
    let pointer = names.type_of(measured_pointer(whole, names)?)?;
    let is_element = match &*without_brackets(part).node {
        ExprKind::Sizeof(TypeOrValue::Type(_)) => true,
        _ => names
            .type_of(measured(part)?)?
            .is_compatible(pointer.pointee()?),
    };
    if is_element {
        let message = "this divides the size of a pointer, and not that of an array";
        let help = "a pointer does not know how many elements there are; keep the count with it";
        context.warn(
            Warning::SizeofPointerDiv,
            whole.span.to(part.span),
            message,
            help,
        );
    }
    Some(())
}

/// `memset(p, 0, sizeof p)`, and `memset(p, 0, sizeof(struct node *))`.
fn check_call(
    callee: &Expr,
    arguments: &[Expr],
    names: &Names,
    context: &mut Context,
) -> Option<()> {
    let ExprKind::Name(function) = &*callee.node else {
        return None;
    };
    let &(_, position) = SIZED_FUNCTIONS
        .iter()
        .find(|(name, _)| *name == &**function)?;
    let size = arguments.get(position)?;
    let is_wrong = match &*without_brackets(size).node {
        ExprKind::Sizeof(TypeOrValue::Type(name)) => {
            let is_pointer = match &name.declarator.derivations[..] {
                [only] => matches!(only.node, Derivation::Pointer(_)),
                _ => false,
            };
            is_pointer && names.type_of(&arguments[0])?.pointee()?.is_record()
        }
        _ => {
            let pointer = measured_pointer(size, names)?;
            arguments[..position]
                .iter()
                .any(|argument| match &*argument.node {
                    ExprKind::Cast(_, inner) => are_same(inner, pointer),
                    _ => are_same(argument, pointer),
                })
        }
    };
    if is_wrong {
        let message =
            format!("`{function}` is given the size of the pointer, and not of the memory");
        let help = "write `sizeof *p` for one element, or give the length";
        context.warn(Warning::SizeofPointerMemaccess, size.span, message, help);
    }
    Some(())
}
