//! What the source's variables hold at each instruction, kept up to date for a debugger.
//!
//! Each instruction's origin names a *view*, which gives each variable in scope as a formula of the
//! IR's operands. A view keeps nothing alive and is no use of a value, so it cannot change the code.
//!
//! ```text
//! source          IR                  view
//! y = x + 1;      %1 = add %0, 1      x is %0
//! f(y);           call @f(%1)         x is %0, y is %1
//! ```
//!
//! A view that names a value which has gone is harmless: the back end finds it nowhere. So a pass
//! need not know of views, unless it changes what a value means or moves code. `ssa::repair` and
//! `Substitution` do the rest.

use super::{BinOp, Operand, SymbolId, Value};
use crate::compiler::source::{Origin, ViewId};
use cranelift_entity::PrimaryMap;
use smallvec::{SmallVec, smallvec};

/// Bounds the work for a function with very many variables.
pub const MOST_BINDINGS: usize = 200;
/// A longer one would seldom have all its operands at hand.
const LONGEST_FORMULA: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Operand(Operand),
    Apply(BinOp),
}

/// In postfix order.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula(pub SmallVec<[Term; 1]>);

impl<T: Into<Operand>> From<T> for Formula {
    fn from(operand: T) -> Self {
        Self(smallvec![Term::Operand(operand.into())])
    }
}

impl Formula {
    /// `self op right`.
    pub fn then(mut self, op: BinOp, right: impl Into<Formula>) -> Self {
        let right = right.into();
        let operands = self.operand().zip(right.operand());
        if let Some(folded) = operands.and_then(|(a, b)| Operand::fold(op, a, b)) {
            return folded.into();
        } else if let (BinOp::Add | BinOp::Sub, Some(0)) | (BinOp::Mul | BinOp::UDiv, Some(1)) =
            (op, right.operand().and_then(Operand::constant))
        {
            return self;
        }
        self.0.extend(right.0);
        self.0.push(Term::Apply(op));
        self
    }

    /// `None` unless it is just one.
    pub fn operand(&self) -> Option<Operand> {
        match self.0[..] {
            [Term::Operand(only)] => Some(only),
            _ => None,
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.0.iter().filter_map(|term| match term {
            Term::Operand(operand) => operand.value(),
            Term::Apply(_) => None,
        })
    }

    /// `None` if something that it needs is lost.
    pub fn rewritten(&self, rewrite: &mut impl FnMut(Operand) -> Option<Formula>) -> Option<Self> {
        let mut stack: SmallVec<[Formula; 2]> = SmallVec::new();
        for &term in &self.0 {
            let formula = match term {
                Term::Operand(operand) => rewrite(operand)?,
                Term::Apply(op) => {
                    let right = stack.pop()?;
                    stack.pop()?.then(op, right)
                }
            };
            stack.push(formula);
        }
        stack.pop().filter(|it| it.0.len() <= LONGEST_FORMULA)
    }
}

/// A local of the source: its function, and its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub SymbolId, pub u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// The formula is the address of all its words.
    Address { words: u16 },
    /// The formula is this word of it.
    Word(u16),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub variable: Variable,
    /// How many inlined calls this copy of the variable is inside.
    pub inlining: u16,
    pub part: Part,
    pub formula: Formula,
}

pub type View = Vec<Binding>;

#[derive(Clone, Debug, Default)]
pub struct Views(pub PrimaryMap<ViewId, View>);

fn rewrite_view(view: &mut View, rewrite: &mut impl FnMut(Operand) -> Option<Formula>) {
    view.retain_mut(|binding| {
        let formula = binding.formula.rewritten(rewrite);
        formula.map(|formula| binding.formula = formula).is_some()
    });
}

impl Views {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at(&self, origin: Origin) -> &[Binding] {
        let view = origin.view.expand().and_then(|id| self.0.get(id));
        view.map_or(&[], |view| view)
    }

    /// Rewrites each operand in all of them. `None` means that it is lost.
    pub fn rewrite(&mut self, mut rewrite: impl FnMut(Operand) -> Option<Formula>) {
        for view in self.0.values_mut() {
            rewrite_view(view, &mut rewrite);
        }
    }

    /// Says what a value is from now on.
    pub fn define(&mut self, value: Value, formula: Option<Formula>) {
        self.rewrite(|operand| match operand == value.into() {
            true => formula.clone(),
            false => Some(operand.into()),
        });
    }

    /// Adds a rewritten copy of one.
    pub fn add_copy(
        &mut self,
        id: ViewId,
        mut rewrite: impl FnMut(Operand) -> Option<Formula>,
    ) -> ViewId {
        let mut view = self.0[id].clone();
        rewrite_view(&mut view, &mut rewrite);
        self.0.push(view)
    }
}
