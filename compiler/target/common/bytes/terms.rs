//! Sums that are kept as lists, so that equal terms can cancel before any code is made.

use crate::compiler::ir::{BinOp, Builder, Operand};

#[derive(Clone, Default)]
pub struct Terms {
    /// Values, and the starts of objects.
    pub added: Vec<Operand>,
    taken: Vec<Operand>,
    number: u16,
}

impl From<Operand> for Terms {
    fn from(operand: Operand) -> Self {
        let (base, number) = operand.split();
        Self {
            added: if base == 0.into() {
                Vec::new()
            } else {
                vec![base]
            },
            taken: Vec::new(),
            number,
        }
    }
}

impl Terms {
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.number = sum.number.wrapping_add(other.number);
        for &term in &other.added {
            cancel_or_add(term, &mut sum.taken, &mut sum.added);
        }
        for &term in &other.taken {
            cancel_or_add(term, &mut sum.added, &mut sum.taken);
        }
        sum
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&Self {
            added: other.taken.clone(),
            taken: other.added.clone(),
            number: other.number.wrapping_neg(),
        })
    }

    /// How many terms are not plain numbers.
    pub fn unknowns(&self) -> usize {
        self.added.len() + self.taken.len()
    }

    /// The same sum, with each added term replaced by its own terms.
    pub fn opened(&self, terms_of: impl Fn(Operand) -> Self) -> Self {
        let mut sum = Self {
            added: Vec::new(),
            ..self.clone()
        };
        for &term in &self.added {
            sum = sum.plus(&terms_of(term));
        }
        sum
    }

    /// A rough price for working it out. A value counts double, since it has to be kept as well.
    pub fn cost(&self) -> usize {
        let terms = self.added.iter().chain(&self.taken);
        terms.map(|term| if term.is_value() { 2 } else { 1 }).sum()
    }

    /// `current` gives what stands for a term now. The constants come first, so that they fold.
    pub fn compute(
        &self,
        ir: &mut Builder,
        mut current: impl FnMut(&mut Builder, Operand) -> Operand,
    ) -> Operand {
        let mut added = self.added.clone();
        added.sort_by_key(|term| term.is_value());
        let mut sum = Operand::Const(self.number);
        for term in added {
            let term = current(ir, term);
            sum = ir.binary(BinOp::Add, term, sum);
        }
        for &term in &self.taken {
            let term = current(ir, term);
            sum = ir.binary(BinOp::Sub, sum, term);
        }
        sum
    }
}

fn cancel_or_add(term: Operand, opposites: &mut Vec<Operand>, own: &mut Vec<Operand>) {
    match opposites.iter().position(|&it| it == term) {
        Some(index) => drop(opposites.remove(index)),
        None => own.push(term),
    }
}
