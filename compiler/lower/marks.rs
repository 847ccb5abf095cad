//! Leaves the [`Mark`]s that `--sanitize` needs. Without it, nothing here adds an instruction.
//!
//! ```text
//! source              IR
//! grid[i][j]          mark index(@grid, %i)
//!                     %start = add @grid, %words
//!                     %row = mark narrow(%start, 4)
//!                     %address = add %row, %j
//! ```

use super::lowering::{Lowering, Marking};
use super::words::{Words, size};
use crate::compiler::ir::{BinOp, Mark, Op, Operand, Scope};
use crate::compiler::sema::tree::{Expr, ExprKind, LocalId};
use crate::compiler::sema::types::{Integer, Kind, Length, Type};
use crate::compiler::source::BinaryOp;

impl Lowering<'_> {
    pub fn marks_all(&self) -> bool {
        self.marking == Marking::All
    }

    pub fn mark(&mut self, mark: Mark, args: &[Operand]) {
        if self.marking != Marking::None {
            self.ir.effect(Op::Mark(mark), args);
        }
    }

    /// Goes into a new scope, and gives the one round it.
    pub fn open_scope(&mut self, locals: &[LocalId]) -> Scope {
        let outer = self.scope;
        let scope = self.scopes.outer.push(outer);
        for &local in locals {
            self.scopes.of[self.slots[local]] = scope;
        }
        self.enter(scope);
        outer
    }

    /// The locals of a function's own block end as it returns, and a report should say that.
    pub fn close_scope(&mut self, outer: Scope) {
        if outer == Scope::default() {
            self.scope = outer;
        } else {
            self.enter(outer);
        }
    }

    pub fn enter(&mut self, scope: Scope) {
        self.scope = scope;
        self.mark(Mark::Enter(scope), &[]);
    }

    /// A `const` local can be written only while it is initialised.
    pub fn protect(&mut self, local: LocalId, is_read_only: bool) {
        if self.marks_all() && self.body.locals[local].ty.innermost().qualifiers.is_const {
            let address = Operand::Slot(self.slots[local], 0);
            self.mark(Mark::Protect { is_read_only }, &[address]);
        }
    }

    /// What a function returns if it ends without saying.
    pub fn missing_result(&mut self) -> Words {
        let count = if self.marks_all() {
            self.ir.function.result_count
        } else {
            0
        };
        (0..count)
            .map(|_| self.ir.compute(Op::Mark(Mark::MissingResult), &[]))
            .collect()
    }

    /// `x op y` is about to be worked out.
    pub fn mark_arithmetic(&mut self, op: BinaryOp, types: [&Type; 2], x: &Words, y: &Words) {
        use BinaryOp::{Add, Div, Mul, Rem, Shl, Sub};
        let (Some(left), Some(right)) = (types[0].integer(), types[1].integer()) else {
            return;
        };
        if !self.marks_all() {
            return;
        }
        let (args, left_words) = ([&x[..], &y[..]].concat(), x.len() as u8);
        if op.is_shift() {
            let is_signed = right.is_signed();
            let mark = Mark::ShiftCount {
                is_signed,
                left_words,
            };
            self.mark(mark, &args);
        }
        let can_overflow = left.is_signed() && !self.body.signed_overflow_wraps;
        if can_overflow && matches!(op, Add | Sub | Mul | Div | Rem | Shl) {
            self.mark(Mark::Overflow { op, left_words }, &args);
        }
    }

    pub fn mark_conversion(&mut self, float: &[Operand], to: Integer) {
        if self.marks_all() {
            let (bits, is_signed) = (to.bits() as u8, to.is_signed());
            self.mark(Mark::Conversion { bits, is_signed }, float);
        }
    }

    /// The value of a pointer, with the bounds that C gives it. `None` if it needs no marks.
    pub fn bounded_pointer(&mut self, expr: &Expr) -> Option<Operand> {
        let target = expr.ty.pointee().filter(|_| self.marks_all())?;
        match &*expr.kind {
            ExprKind::Address(place) if is_member_array(place, target) => {
                let address = self.place(place).address;
                Some(self.narrow(address, &place.ty))
            }
            ExprKind::Convert(pointer) if is_row(expr) => {
                let address = self.followed_pointer(pointer);
                Some(self.narrow(address, pointer.ty.pointee()?))
            }
            // A cast is how `container_of` and `memset` get from a part to the whole.
            ExprKind::Convert(pointer) => {
                let source = pointer.ty.pointee()?;
                if source.unqualified().is_compatible(&target.unqualified()) {
                    return None;
                }
                let address = self.value(pointer)[0];
                Some(self.ir.compute(Op::Mark(Mark::Widen), &[address]))
            }
            // Many programs walk over all the rows from `&grid[0][0]`.
            ExprKind::Binary(_, start, _) if is_row(start) => {
                let address = self.followed_pointer(expr);
                Some(self.ir.compute(Op::Mark(Mark::Widen), &[address]))
            }
            _ => self.moved_pointer(expr),
        }
    }

    /// The value of a pointer that is followed at once.
    pub fn followed_pointer(&mut self, pointer: &Expr) -> Operand {
        let moved = self.at(pointer.span, |this| this.moved_pointer(pointer));
        moved.unwrap_or_else(|| self.value(pointer)[0])
    }

    /// `None` unless this is a pointer plus or minus an index.
    fn moved_pointer(&mut self, expr: &Expr) -> Option<Operand> {
        let (op, start, words) = match &*expr.kind {
            // `p += i` has worked out `i` already.
            ExprKind::Binary(_, start, _) if matches!(*start.kind, ExprKind::Previous) => {
                return None;
            }
            ExprKind::Binary(BinaryOp::Add, start, words) => (BinOp::Add, start, words),
            ExprKind::Binary(BinaryOp::Sub, start, words) => (BinOp::Sub, start, words),
            _ => return None,
        };
        let stride = size(start.ty.pointee()?) as u16;
        let start = self.value(start)[0];
        let (index, stride) = match &*words.kind {
            ExprKind::Binary(BinaryOp::Mul, index, _) if stride > 1 => (index, stride),
            _ => (words, 1),
        };
        let index = match &*index.kind {
            ExprKind::Convert(written) if !index.is_cast => self.value(written),
            _ => self.value(index),
        };
        if stride > 1 || index.len() > 1 {
            self.mark(Mark::Index { stride }, &[&[start], &index[..]].concat());
        }
        let words = match stride {
            1 => index[0],
            _ => self.ir.binary(BinOp::Mul, index[0], stride),
        };
        Some(self.ir.binary(op, start, words))
    }

    fn narrow(&mut self, address: Operand, array: &Type) -> Operand {
        match self.words_in(array) {
            Some(words) => self.ir.compute(Op::Mark(Mark::Narrow), &[address, words]),
            None => address,
        }
    }

    /// `None` if the type does not say.
    fn words_in(&mut self, ty: &Type) -> Option<Operand> {
        if let Some(words) = ty.size() {
            return (words > 0).then_some(Operand::Const(words as u16));
        }
        let Kind::Array(element, length) = &ty.kind else {
            return None;
        };
        let count = match *length {
            Length::Fixed(count) => Operand::Const(count as u16),
            Length::Variable(local) => {
                let address = Operand::Slot(self.slots[local?], 0);
                self.ir.compute(Op::Load { volatile: false }, &[address])
            }
            Length::Unknown => return None,
        };
        let each = self.words_in(element)?;
        Some(self.ir.binary(BinOp::Mul, count, each))
    }
}

/// Whether a pointer to `target` is what an array of this type decays to.
fn decays_to(array: &Type, target: &Type) -> bool {
    matches!(&array.kind, Kind::Array(element, _) if element.is_compatible(target))
}

/// Whether this is `grid[i]` or `*rows`, as a pointer to its first element.
fn is_row(expr: &Expr) -> bool {
    let ExprKind::Convert(pointer) = &*expr.kind else {
        return false;
    };
    match (pointer.ty.pointee(), expr.ty.pointee()) {
        (Some(row), Some(target)) => !expr.is_cast && decays_to(row, target),
        _ => false,
    }
}

/// Old programs end a struct with an array of one and allocate room for more, so that is left out.
fn is_member_array(place: &Expr, target: &Type) -> bool {
    matches!(*place.kind, ExprKind::Member { .. })
        && decays_to(&place.ty, target)
        && size(&place.ty) > size(target)
}
