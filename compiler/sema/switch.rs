//! `switch`, and its `case` and `default` labels.

use super::conversions::promote;
use super::jumps::{Case, Cases, Jump};
use super::tree::{LabelId, Stmt, Switch};
use super::usage::Construct;
use super::{Checked, Checker, Failure, fail};
use crate::compiler::source::{Diagnostic, Span};
use crate::compiler::syntax::ast;
use std::collections::BTreeMap;

/// A range with more values than this is tested by its two ends, and is not listed.
const MOST_LISTED: i128 = 10;

impl Checker<'_> {
    pub(super) fn switch(&mut self, value: &ast::Expr, body: &ast::Stmt) -> Checked<Stmt> {
        let value = promote(self.value(value)?);
        let Some(ty) = value.ty.integer() else {
            return fail(
                value.span,
                format!("a switch needs an integer, and this is `{}`", value.ty),
            );
        };
        let jumps = self.jumps();
        let end = jumps.new_label();
        let cases = Cases {
            ty,
            guard: jumps.guard,
            cases: BTreeMap::new(),
            default: None,
        };
        let outer = (jumps.switch.replace(cases), jumps.break_to.replace(end));
        let body = self.within(Construct::Branch, |checker| checker.substatement(body));
        let jumps = self.jumps();
        let found = jumps.switch.take().ok_or(Failure::AlreadyReported)?;
        (jumps.switch, jumps.break_to) = outer;

        let mut switch = Switch {
            value,
            cases: Vec::new(),
            ranges: Vec::new(),
            default: found.default.map_or(end, |(label, _)| label),
            body,
            end,
        };
        for (lowest, Case { highest, label, .. }) in found.cases {
            if highest - lowest < MOST_LISTED {
                switch
                    .cases
                    .extend((lowest..=highest).map(|value| (value, label)));
            } else {
                switch.ranges.push((lowest..=highest, label));
            }
        }
        Ok(Stmt::Switch(switch.into()))
    }

    /// `case first:`, or GNU's `case first ... last:`.
    pub(super) fn case(&mut self, first: &ast::Expr, last: Option<&ast::Expr>) -> Checked<LabelId> {
        let span = first.span.to(last.unwrap_or(first).span);
        let written = self.integer_constant(first)?;
        let (label, cases) = self.case_label("case", span)?;
        let ty = cases.ty;
        self.warn_unless_fits(written, ty, span);
        let (lowest, mut highest) = (ty.wrap(written), ty.wrap(written));
        if let Some(last) = last {
            self.reporter.extension(span, "ranges in `case`");
            let written = self.integer_constant(last)?;
            highest = written.min(*ty.range().end());
            if written < 0 {
                highest = ty.wrap(written);
            }
        }
        let Some(Cases { cases, .. }) = self.jumps().switch.as_mut().filter(|_| lowest <= highest)
        else {
            return Ok(label);
        };
        if let Some((&start, earlier)) = cases.range(..=highest).next_back()
            && earlier.highest >= lowest
        {
            return Err(duplicate(
                &format!("case {}", start.max(lowest)),
                span,
                earlier.span,
            ));
        }
        cases.insert(
            lowest,
            Case {
                highest,
                label,
                span,
            },
        );
        Ok(label)
    }

    pub(super) fn default_case(&mut self, span: Span) -> Checked<LabelId> {
        let (label, cases) = self.case_label("default", span)?;
        match cases.default.replace((label, span)) {
            Some((_, first)) => Err(duplicate("default", span, first)),
            None => Ok(label),
        }
    }

    /// A new label, which the innermost switch jumps to.
    fn case_label(&mut self, keyword: &str, span: Span) -> Checked<(LabelId, &mut Cases)> {
        let jumps = self.jumps();
        let to = jumps.new_label();
        let Some(cases) = &mut jumps.switch else {
            return fail(span, format!("`{keyword}` outside a switch"));
        };
        jumps.made.push(Jump {
            to,
            from: cases.guard,
            span,
        });
        Ok((to, cases))
    }
}

fn duplicate(label: &str, span: Span, first: Span) -> Failure {
    let error = Diagnostic::error(span, format!("duplicate `{label}`"));
    error.secondary(first, "first used here").into()
}
