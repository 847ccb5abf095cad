//! Expressions whose result depends on an order that C leaves open, such as `a[i] = i++`.

use super::context::Context;
use super::typed::Node;
use crate::compiler::sema::tree::{Body, Expr, ExprKind, GlobalId, LocalId};
use crate::compiler::source::{BinaryOp, Diagnostic, Span, Warning};

/// Uses are compared in pairs, so those past this many in one expression are not looked at.
const MOST_USES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

#[derive(Clone, Copy)]
struct Use {
    variable: Variable,
    span: Span,
    is_write: bool,
    /// A write that may not be done yet when the expression has its value.
    is_pending: bool,
}

pub fn check(node: Node, body: &Body, context: &mut Context) {
    let Node::Stmt(_) = node else {
        return;
    };
    for expr in node.expressions() {
        let Err([first, second]) = uses(expr) else {
            continue;
        };
        let name = match first.variable {
            Variable::Local(id) => body.locals[id].name.as_ref(),
            Variable::Global(id) => Some(&context.unit.globals[id].name),
        };
        let Some(name) = name else {
            continue;
        };
        let message = format!("`{name}` is changed and also used, in an order that C leaves open");
        let warning = Diagnostic::warning(Warning::SequencePoint, first.span, message)
            .secondary(second.span, "the other use")
            .help("change it in a statement of its own");
        context.report(warning, first.span);
    }
}

fn variable(place: &Expr) -> Option<Variable> {
    match *place.kind {
        ExprKind::Local(id) => Some(Variable::Local(id)),
        ExprKind::Global(id) => Some(Variable::Global(id)),
        _ => None,
    }
}

/// The variables that an expression reads and writes, or else two uses that clash.
fn uses(expr: &Expr) -> Result<Vec<Use>, [Use; 2]> {
    let orders_operands = matches!(
        *expr.kind,
        ExprKind::Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, ..)
            | ExprKind::Conditional(..)
            | ExprKind::Comma(..)
            | ExprKind::CompoundLiteral(..)
    );
    let mut all: Vec<Use> = Vec::new();
    for operand in Node::Expr(expr).expressions() {
        let more = uses(operand)?;
        for &new in more.iter().filter(|_| !orders_operands) {
            let clashes =
                |old: &&Use| old.variable == new.variable && (old.is_write || new.is_write);
            if let Some(&old) = all.iter().find(clashes) {
                return Err([old, new]);
            }
        }
        all.extend(more);
        all.truncate(MOST_USES);
    }
    if orders_operands || matches!(*expr.kind, ExprKind::Call(..)) {
        all.iter_mut().for_each(|it| it.is_pending = false);
    }

    let (place, is_write) = match &*expr.kind {
        ExprKind::Load(place) => (place, false),
        ExprKind::Assign { target, .. } => (target, true),
        _ => return Ok(all),
    };
    if let Some(variable) = variable(place) {
        let own = Use {
            variable,
            span: expr.span,
            is_write,
            is_pending: is_write,
        };
        if let Some(&inner) = all
            .iter()
            .find(|it| it.variable == variable && it.is_pending)
        {
            return Err([own, inner]);
        }
        all.push(own);
    }
    Ok(all)
}
