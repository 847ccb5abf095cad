//! Calls of `memset`, `malloc` and `free` that cannot do what was meant.

use super::context::Context;
use super::typed::{addressed, without_conversions};
use crate::compiler::sema::tree::{Expr, ExprKind};
use crate::compiler::sema::types::{Integer, Kind, Length, Type};
use crate::compiler::source::Warning;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub fn check(expr: &Expr, context: &mut Context) {
    if let ExprKind::Convert(call) = &*expr.kind {
        check_allocation(call, &expr.ty, context);
    }
    match context.outside_call(expr) {
        Some(("memset", [memory, value, count])) => {
            check_fill(memory, value, context);
            check_count(memory, value, count, context);
        }
        Some((name @ ("free" | "realloc"), [memory, ..])) if is_in_variable(memory) => {
            let message = format!("`{name}` is given memory that is not from the heap");
            let help = "only what `malloc`, `calloc` or `realloc` gave can be freed";
            context.warn(Warning::FreeNonheapObject, memory.span, message, help);
        }
        _ => {}
    }
}

/// A literal counts as a variable too.
fn is_in_variable(pointer: &Expr) -> bool {
    addressed(pointer)
        .is_some_and(|it| matches!(*it.kind, ExprKind::Local(_) | ExprKind::Global(_)))
}

/// With 8-bit bytes, `memset(numbers, 0xFF, ...)` sets every bit. Here it sets each word to 0x00FF.
fn check_fill(memory: &Expr, value: &Expr, context: &mut Context) {
    let target = without_conversions(memory).ty.pointee();
    let (Some(target), Some(byte @ -128..=255)) = (target, value.integer()) else {
        return;
    };
    let (here, elsewhere) = (byte as u16, u16::from_le_bytes([byte as u8; 2]));
    if here != elsewhere && holds_wide_numbers(target) {
        let message = format!("this sets each word to {here:#06x}, and not to {elsewhere:#06x}");
        let help = match elsewhere {
            u16::MAX => "a `char` in RC holds 16 bits; -1 sets every bit on any machine".into(),
            _ => format!("a `char` in RC holds 16 bits; {elsewhere:#06x} works on any machine"),
        };
        context.warn(Warning::MemsetByte, value.span, message, &help);
    }
}

/// Whether any part of a type is more than one byte on a machine with 8-bit bytes.
fn holds_wide_numbers(whole: &Type) -> bool {
    // Unions of unions can reach one type in very many ways.
    let mut seen = FxHashSet::default();
    let mut waiting = vec![whole.clone()];
    while let Some(part) = waiting.pop() {
        let ty = part.innermost();
        if ty.is_scalar() && ty.integer().is_none_or(|integer| integer >= Integer::Short) {
            return true;
        }
        if let Some(layout) = ty.layout()
            && seen.insert(Rc::as_ptr(&layout))
        {
            waiting.extend(layout.members.iter().map(|member| member.ty.clone()));
        }
    }
    false
}

fn check_count(memory: &Expr, value: &Expr, count: &Expr, context: &mut Context) {
    // A zero that comes from a macro or a calculation may be right.
    let is_literal = context.text(count.span).starts_with(['0', '\'']);
    if is_literal && count.integer() == Some(0) && value.integer() != Some(0) {
        let help = "the value comes before the size: `memset(memory, 0, size)`";
        context.warn(
            Warning::MemsetTransposedArgs,
            count.span,
            "this `memset` sets nothing",
            help,
        );
    }
    if let Some(array) = addressed(memory)
        && let Kind::Array(element, Length::Fixed(length @ 2..)) = &array.ty.kind
        && element.size() > Some(1)
        && count.integer() == Some((*length).into())
        && !context.text(count.span).contains("sizeof")
    {
        let message = "this is the number of elements, but `memset` wants the size";
        context.warn(
            Warning::MemsetEltSize,
            count.span,
            message,
            "use `sizeof` of the array",
        );
    }
}

/// `struct node *p = malloc(sizeof p)`. The result of `call` is converted to `pointer`.
fn check_allocation(call: &Expr, pointer: &Type, context: &mut Context) {
    let Some(("malloc", [size]) | ("realloc", [_, size])) = context.outside_call(call) else {
        return;
    };
    if let Some(target) = pointer.pointee()
        && let (Some(given @ 1..), Some(needed)) = (size.integer(), target.size())
        && given < needed.into()
    {
        let message = format!("this size is {given}, but one `{target}` needs {needed}");
        context.warn(
            Warning::AllocSize,
            size.span,
            message,
            "write `p = malloc(sizeof *p)`",
        );
    }
}
