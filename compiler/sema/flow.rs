//! The warnings that depend on control flow: unused and uninitialised variables, and a missing
//! return.
//!
//! Each one is given only when it is sure, since a false warning teaches people to ignore the true
//! ones.

use super::Checker;
use super::tree::{Expr, ExprKind, LabelId, LocalId, Stmt, Unit};
use crate::compiler::source::{Diagnostic, Span, Warning};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

/// Follows the locals through a function's text.
#[derive(Default)]
pub struct Usage {
    locals: SecondaryMap<LocalId, LocalUsage>,
    /// The loops and branches around the current point, outermost first.
    pub enclosing: Vec<Construct>,
    /// A label lets later assignments run first.
    pub has_label: bool,
    /// Holds back the events of code that runs later than it is written.
    postponed: Option<Vec<Event>>,
}

pub enum Event {
    Assign(LocalId),
    Read {
        id: LocalId,
        span: Span,
        may_skip_first_pass: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Construct {
    Loop,
    Branch,
}

#[derive(Clone, Default)]
struct LocalUsage {
    /// How many constructs enclose the declaration.
    depth: usize,
    is_mentioned: bool,
    is_assigned: bool,
    /// A read above every assignment, and whether it is sure to run before them too.
    early_read: Option<(Span, bool)>,
}

impl Usage {
    pub fn declare(&mut self, id: LocalId) {
        self.locals[id].depth = self.enclosing.len();
    }

    pub fn mention(&mut self, id: LocalId) {
        self.locals[id].is_mentioned = true;
    }

    /// The local is written, or its address is taken.
    pub fn assign(&mut self, id: LocalId) {
        self.record(Event::Assign(id));
    }

    pub fn read(&mut self, id: LocalId, span: Span) {
        let local = &self.locals[id];
        if !local.is_assigned && local.early_read.is_none() {
            let mut from_first_loop = self.enclosing[local.depth..]
                .iter()
                .skip_while(|&&it| it != Construct::Loop);
            let may_skip_first_pass = from_first_loop.any(|&it| it == Construct::Branch);
            self.record(Event::Read {
                id,
                span,
                may_skip_first_pass,
            });
        }
    }

    fn record(&mut self, event: Event) {
        match (&mut self.postponed, event) {
            (Some(postponed), event) => postponed.push(event),
            (None, Event::Assign(id)) => self.locals[id].is_assigned = true,
            (
                None,
                Event::Read {
                    id,
                    span,
                    may_skip_first_pass,
                },
            ) => {
                let local = &mut self.locals[id];
                if !local.is_assigned {
                    local
                        .early_read
                        .get_or_insert((span, !may_skip_first_pass && !self.has_label));
                }
            }
        }
    }

    pub fn postpone(&mut self) {
        self.postponed = Some(Vec::new());
    }

    pub fn take_postponed(&mut self) -> Vec<Event> {
        self.postponed.take().unwrap_or_default()
    }

    pub fn replay(&mut self, events: Vec<Event>) {
        events.into_iter().for_each(|event| self.record(event));
    }
}

impl Checker<'_> {
    /// Runs `check` as the inside of a loop or branch.
    pub(super) fn within<T>(
        &mut self,
        construct: Construct,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.function
            .iter_mut()
            .for_each(|function| function.usage.enclosing.push(construct));
        let result = check(self);
        self.function
            .as_mut()
            .and_then(|function| function.usage.enclosing.pop());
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

pub fn reaches_end(body: &Stmt, unit: &Unit) -> bool {
    Reach {
        unit,
        targets: FxHashSet::default(),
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
        let may_be = |condition: &Expr, truth: bool| {
            condition
                .integer()
                .is_none_or(|value| (value != 0) == truth)
        };
        match statement {
            Stmt::Block(list) | Stmt::Braces(_, list) => list
                .iter()
                .fold(is_reached, |is_reached, next| self.after(next, is_reached)),
            Stmt::Expression(expr) => is_reached && !self.never_returns(expr),
            Stmt::Initialise(..) => is_reached,
            Stmt::If(condition, then, otherwise) => {
                self.after(then, is_reached && may_be(condition, true))
                    | self.after(otherwise, is_reached && may_be(condition, false))
            }
            Stmt::Loop(repeat) => {
                let repeats =
                    self.after(&repeat.body, is_reached) || self.targets.contains(&repeat.next);
                let is_tested = repeats || (is_reached && repeat.tests_first);
                (is_tested
                    && repeat
                        .condition
                        .as_ref()
                        .is_some_and(|it| may_be(it, false)))
                    || self.targets.contains(&repeat.end)
            }
            Stmt::Switch(switch) => {
                let covers_enum = matches!(&*switch.value.kind, ExprKind::Convert(value)
                    if matches!(&value.ty.kind, super::types::Kind::Enum(it) if it.constants.len() <= switch.cases.len()));
                let default =
                    Some(switch.default).filter(|&default| default != switch.end || !covers_enum);
                self.targets.extend(
                    switch
                        .cases
                        .iter()
                        .map(|&(_, label)| label)
                        .chain(default)
                        .filter(|_| is_reached),
                );
                self.after(&switch.body, false) || self.targets.contains(&switch.end)
            }
            Stmt::Label(label) => is_reached || self.targets.contains(label),
            Stmt::Goto(label, _) => {
                self.targets.extend(Some(label).filter(|_| is_reached));
                false
            }
            // Assembly may return by itself.
            Stmt::Return(..) | Stmt::Asm(..) => false,
        }
    }

    fn never_returns(&self, expr: &Expr) -> bool {
        match &*expr.kind {
            ExprKind::Call(callee, _) => callee
                .addressed_global()
                .is_some_and(|id| self.unit.globals[id].never_returns),
            ExprKind::Convert(inner) => self.never_returns(inner),
            _ => false,
        }
    }
}
