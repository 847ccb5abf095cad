//! The warnings that depend on control flow: unused and uninitialised variables, and a missing
//! return.
//!
//! Each one is given only when it is sure, since a false warning teaches people to ignore the true
//! ones.

use super::Checker;
use super::tree::{Expr, ExprKind, LabelId, Loop, Stmt, Switch, Unit};
use super::types::Kind;
use super::usage::Construct;
use crate::compiler::source::{Diagnostic, Warning};
use rustc_hash::FxHashSet;

impl Checker<'_> {
    /// Runs `check` as the inside of a loop or branch.
    pub(super) fn within<T>(
        &mut self,
        construct: Construct,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if let Some(function) = &mut self.function {
            function.usage.enclosing.push(construct);
        }
        let result = check(self);
        if let Some(function) = &mut self.function {
            function.usage.enclosing.pop();
        }
        result
    }

    pub(super) fn warn_about_locals(&mut self) {
        let Some(function) = &self.function else {
            return;
        };
        for (id, local) in &function.locals {
            let (Some(name), usage) = (&local.name, &function.usage.locals[id]) else {
                continue;
            };
            if !usage.is_mentioned {
                let message = format!("the variable `{name}` is never used");
                self.reporter.report(Diagnostic::warning(
                    Warning::UnusedVariable,
                    local.span,
                    message,
                ));
            } else if let Some((span, _)) = usage
                .early_read
                .filter(|&(_, is_sure)| is_sure || !usage.is_assigned)
            {
                let warning = Diagnostic::warning(
                    Warning::Uninitialised,
                    span,
                    format!("`{name}` is read while uninitialised"),
                );
                self.reporter
                    .report(warning.secondary(local.span, "declared here without a value"));
            }
        }
    }
}

/// A `goto *` may reach any of the `addressed` labels.
pub fn reaches_end(body: &Stmt, addressed: impl Iterator<Item = LabelId>, unit: &Unit) -> bool {
    Reach {
        unit,
        targets: addressed.collect(),
    }
    .after(body, true)
}

struct Reach<'a> {
    unit: &'a Unit,
    /// The labels that reachable jumps so far lead to.
    targets: FxHashSet<LabelId>,
}

impl Reach<'_> {
    /// Whether control can come out of the statement, given whether it can go in.
    fn after(&mut self, statement: &Stmt, is_reached: bool) -> bool {
        match statement {
            Stmt::Block(list) | Stmt::Braces(_, list) => {
                let mut is_reached = is_reached;
                for next in list {
                    is_reached = self.after(next, is_reached);
                }
                is_reached
            }
            Stmt::Expression(expr) => self.after_expression(expr, is_reached),
            Stmt::Initialise(..) | Stmt::VariableArray(_) => is_reached,
            Stmt::If(condition, then, otherwise) => {
                // Both are walked, since either may have jumps to note.
                let after_then = self.after(then, is_reached && may_be(condition, true));
                let after_otherwise = self.after(otherwise, is_reached && may_be(condition, false));
                after_then || after_otherwise
            }
            Stmt::Loop(repeat) => self.after_loop(repeat, is_reached),
            Stmt::Switch(switch) => self.after_switch(switch, is_reached),
            Stmt::Label(label) => is_reached || self.targets.contains(label),
            Stmt::Goto(label, _) => {
                if is_reached {
                    self.targets.insert(*label);
                }
                false
            }
            // Assembly may return by itself.
            Stmt::Return(..) | Stmt::Dispatch(..) | Stmt::Asm(..) => false,
        }
    }

    fn after_loop(&mut self, repeat: &Loop, is_reached: bool) -> bool {
        let repeats = self.after(&repeat.body, is_reached) || self.targets.contains(&repeat.next);
        let is_tested = repeats || (is_reached && repeat.tests_first);
        let test_may_fail = repeat
            .condition
            .as_ref()
            .is_some_and(|condition| may_be(condition, false));
        (is_tested && test_may_fail) || self.targets.contains(&repeat.end)
    }

    fn after_switch(&mut self, switch: &Switch, is_reached: bool) -> bool {
        if is_reached {
            for &(_, label) in &switch.cases {
                self.targets.insert(label);
            }
            self.targets
                .extend(switch.ranges.iter().map(|&(_, label)| label));
            let has_default = switch.default != switch.end;
            if has_default || !covers_enum(switch) {
                self.targets.insert(switch.default);
            }
        }
        self.after(&switch.body, false) || self.targets.contains(&switch.end)
    }

    fn after_expression(&mut self, expr: &Expr, is_reached: bool) -> bool {
        match &*expr.kind {
            ExprKind::Call(callee, _) => {
                let global = callee.addressed_global().map(|id| &self.unit.globals[id]);
                is_reached && !global.is_some_and(|it| it.attributes.never_returns)
            }
            ExprKind::Convert(inner) => self.after_expression(inner, is_reached),
            ExprKind::Comma(first, second) => {
                let is_reached = self.after_expression(first, is_reached);
                self.after_expression(second, is_reached)
            }
            ExprKind::Statement(statement) => self.after(statement, is_reached),
            _ => is_reached,
        }
    }
}

/// Only a constant rules an outcome out.
fn may_be(condition: &Expr, truth: bool) -> bool {
    condition
        .integer()
        .is_none_or(|value| (value != 0) == truth)
}

/// Whether a switch on an enum has as many cases as that has constants.
fn covers_enum(switch: &Switch) -> bool {
    let ExprKind::Convert(value) = &*switch.value.kind else {
        return false;
    };
    match &value.ty.kind {
        Kind::Enum(enumeration) => enumeration.constants.borrow().len() <= switch.cases.len(),
        _ => false,
    }
}
