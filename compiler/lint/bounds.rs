//! Estimates how large an integer expression can be, so that `widening.rs` can keep quiet about
//! `i * i` in a loop to 100.
//!
//! A local is taken to stay between the values that it is given and the limits that loops compare
//! it with. That is a guess, good enough to hold a warning back and for nothing else. The optimiser
//! has its own ranges, which are exact.

use super::typed::{Node, comparisons_in, without_conversions};
use crate::compiler::sema::tree::{Body, Expr, ExprKind, LocalId, Stmt};
use crate::compiler::sema::types::{BitField, Integer};
use crate::compiler::source::BinaryOp;
use cranelift_entity::SecondaryMap;

/// Operands that are nested more deeply may have any value. This bounds the work for each question.
const DEEPEST: usize = 24;

#[derive(Clone, Copy)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub fn only(value: i128) -> Self {
        Self::between(value, value)
    }

    fn between(low: i128, high: i128) -> Self {
        Self { low, high }
    }

    /// All that an integer expression's type allows. Bit-fields and truth values count as types.
    pub fn of_type(expr: &Expr) -> Option<Self> {
        let whole = expr.ty.integer()?.range();
        let range = match &*expr.kind {
            ExprKind::Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, ..) => 0..=1,
            ExprKind::Binary(op, ..) if op.is_comparison() => 0..=1,
            ExprKind::Load(place) => place.bit_field().map_or(whole, BitField::range),
            _ => whole,
        };
        Some(Self::between(*range.start(), *range.end()))
    }

    pub fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    fn with(self, other: Self) -> Self {
        Self::between(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn magnitude(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    /// What an operator can give if nothing overflows, or `None` if there is no telling.
    pub fn apply(op: BinaryOp, a: Self, b: Self) -> Option<Self> {
        use BinaryOp::*;
        let corners = |b: Self| {
            let corner = |x, y| match op {
                Mul => Some(Self::only(i128::saturating_mul(x, y))),
                _ => op.apply(x, y).map(Self::only),
            };
            let low = corner(a.low, b.low)?.with(corner(a.low, b.high)?);
            Some(
                low.with(corner(a.high, b.low)?)
                    .with(corner(a.high, b.high)?),
            )
        };
        match op {
            Add | Sub | Mul => corners(b),
            Shl | Shr => corners(Self::between(b.low.clamp(0, 63), b.high.clamp(0, 63))),
            Div if b.low > 0 => corners(b),
            Div => Some(Self::between(-a.magnitude(), a.magnitude())),
            Rem => {
                let most = (b.magnitude() - 1).max(0);
                Some(Self::between(a.low.clamp(-most, 0), a.high.clamp(0, most)))
            }
            And => {
                let masks = [a, b].into_iter().filter(|it| it.low >= 0);
                Some(Self::between(0, masks.map(|it| it.high).min()?))
            }
            Or | Xor if a.low >= 0 && b.low >= 0 => {
                let bits = i128::BITS - (a.high | b.high).leading_zeros();
                Some(Self::between(0, (1 << bits) - 1))
            }
            _ => None,
        }
    }
}

/// What a function does with one of its locals.
#[derive(Clone, Default)]
struct History<'a> {
    values: Vec<&'a Expr>,
    limits: Vec<&'a Expr>,
    /// It has `++`, `--`, `+=` or `-=`.
    is_stepped: bool,
    /// It is a parameter, has its address taken, or changes in some other way.
    is_unknown: bool,
}

#[derive(Clone, Copy, Default)]
enum Estimate {
    #[default]
    NotMade,
    /// Also while it is being made, which ends a cycle such as `a = b; b = a + 1`.
    Anything,
    Within(Range),
}

pub struct Bounds<'a> {
    histories: SecondaryMap<LocalId, History<'a>>,
    estimates: SecondaryMap<LocalId, Estimate>,
}

fn local(place: &Expr) -> Option<LocalId> {
    match *place.kind {
        ExprKind::Local(id) => Some(id),
        _ => None,
    }
}

/// The local in `i`, `i++` or `--i`.
fn counter(value: &Expr) -> Option<LocalId> {
    match &*without_conversions(value).kind {
        ExprKind::Load(place) | ExprKind::Assign { target: place, .. } => local(place),
        _ => None,
    }
}

impl<'a> Bounds<'a> {
    pub fn new(body: &Body, nodes: &[Node<'a>]) -> Self {
        let mut bounds = Self {
            histories: SecondaryMap::new(),
            estimates: SecondaryMap::new(),
        };
        for &id in &body.parameters {
            bounds.histories[id].is_unknown = true;
        }
        for &node in nodes {
            match node {
                Node::Stmt(statement) => bounds.note_statement(statement),
                Node::Expr(expr) => bounds.note_expression(expr),
            }
        }
        bounds
    }

    fn note_statement(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Initialise(id, stores) => self.histories[*id]
                .values
                .extend(stores.iter().map(|it| &it.value)),
            Stmt::Loop(repeat) => {
                for comparison in repeat.condition.iter().flat_map(comparisons_in) {
                    if let ExprKind::Binary(_, a, b) = &*comparison.kind {
                        match (counter(a), counter(b)) {
                            (Some(id), _) => self.histories[id].limits.push(b),
                            (None, Some(id)) => self.histories[id].limits.push(a),
                            (None, None) => {}
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn note_expression(&mut self, expr: &'a Expr) {
        match &*expr.kind {
            ExprKind::Address(place) => {
                if let Some(id) = local(place) {
                    self.histories[id].is_unknown = true;
                }
            }
            ExprKind::Assign {
                target,
                value,
                reads_target,
                ..
            } => {
                let Some(id) = local(target) else {
                    return;
                };
                let history = &mut self.histories[id];
                match *without_conversions(value).kind {
                    _ if !reads_target => history.values.push(value),
                    ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, ..) => {
                        history.is_stepped = true
                    }
                    _ => history.is_unknown = true,
                }
            }
            _ => {}
        }
    }

    /// `None` unless the expression is an integer.
    pub fn of(&mut self, expr: &Expr) -> Option<Range> {
        self.of_nested(expr, 0)
    }

    fn of_nested(&mut self, expr: &Expr, depth: usize) -> Option<Range> {
        let whole = Range::of_type(expr)?;
        let estimate = self.estimate(expr, depth + 1);
        Some(
            estimate
                .filter(|&range| whole.covers(range))
                .unwrap_or(whole),
        )
    }

    fn estimate(&mut self, expr: &Expr, depth: usize) -> Option<Range> {
        match &*expr.kind {
            ExprKind::Integer(value) => Some(Range::only(*value)),
            _ if depth > DEEPEST => None,
            // A `char` has 16 bits, but what programs keep in one has 8.
            ExprKind::Load(_)
                if matches!(
                    expr.ty.integer(),
                    Some(Integer::Char | Integer::SChar | Integer::UChar)
                ) =>
            {
                Some(Range::between(Range::of_type(expr)?.low.max(-128), 255))
            }
            ExprKind::Convert(value) | ExprKind::Comma(_, value) => self.of_nested(value, depth),
            ExprKind::Binary(op, a, b) => {
                Range::apply(*op, self.of_nested(a, depth)?, self.of_nested(b, depth)?)
            }
            ExprKind::Conditional(_, a, b) => {
                Some(self.of_nested(a, depth)?.with(self.of_nested(b, depth)?))
            }
            ExprKind::Load(place) => self.of_local(local(place)?, depth),
            _ => None,
        }
    }

    fn of_local(&mut self, id: LocalId, depth: usize) -> Option<Range> {
        match self.estimates[id] {
            Estimate::NotMade => self.estimates[id] = Estimate::Anything,
            Estimate::Anything => return None,
            Estimate::Within(range) => return Some(range),
        }
        let mut history = std::mem::take(&mut self.histories[id]);
        if history.is_unknown || (history.is_stepped && history.limits.is_empty()) {
            return None;
        }
        if history.is_stepped {
            history.values.append(&mut history.limits);
        }
        let mut range = self.of_nested(history.values.pop()?, depth)?;
        for value in history.values {
            range = range.with(self.of_nested(value, depth)?);
        }
        self.estimates[id] = Estimate::Within(range);
        Some(range)
    }
}
