//! A `switch` on an enum that forgets some of its constants.

use super::context::Context;
use super::typed::without_conversions;
use crate::compiler::sema::tree::Stmt;
use crate::compiler::sema::types::Kind;
use crate::compiler::source::Warning;
use rustc_hash::FxHashSet;

/// How many of the missing constants a message names.
const NAMES_SHOWN: usize = 4;

pub fn check(statement: &Stmt, context: &mut Context) {
    let Stmt::Switch(switch) = statement else {
        return;
    };
    let value = without_conversions(&switch.value);
    let Kind::Enum(enumeration) = &value.ty.kind else {
        return;
    };
    let has_default = switch.default != switch.end;
    if has_default || context.is_cast(&switch.value) {
        return;
    }
    let handled: FxHashSet<i128> = switch.cases.iter().map(|&(value, _)| value).collect();
    let mut missing = Vec::new();
    for (name, value) in enumeration.constants.borrow().iter() {
        let is_in_range = switch.ranges.iter().any(|(range, _)| range.contains(value));
        if !handled.contains(value) && !is_in_range {
            missing.push(format!("`{name}`"));
        }
    }
    if missing.len() > NAMES_SHOWN {
        missing.truncate(NAMES_SHOWN);
        missing.push("...".into());
    }
    if !missing.is_empty() {
        let message = format!("this switch has no case for {}", missing.join(", "));
        context.warn(
            Warning::Switch,
            value.span,
            message,
            "add the cases, or a `default`",
        );
    }
}
