//! What an emitter's own register holds, so that it need not load the same thing again.

use super::mir::Unit;
use crate::compiler::backend::mir::{Arg, Inst};
use crate::compiler::ir;
use crate::compiler::target::writer::{Operand, Writer};

/// Each instruction searches the list, and a register is seldom copied to more places than this.
const MOST_COPIES: usize = 4;

/// The constants, registers and cells that are known to equal one register.
#[derive(Default)]
pub struct Copies(Vec<Operand>);

impl Copies {
    pub fn has(&self, operand: &Operand) -> bool {
        self.0.contains(operand)
    }

    /// The register has been loaded from this.
    pub fn replace(&mut self, source: &Operand) {
        self.0.clear();
        self.add(source);
    }

    /// The register has been stored to this.
    pub fn add(&mut self, copy: &Operand) {
        if self.0.len() < MOST_COPIES && !self.has(copy) {
            self.0.push(copy.clone());
        }
    }

    /// This has changed, or may change unseen.
    pub fn remove(&mut self, changed: &Operand) {
        self.0.retain(|copy| copy != changed);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// The word that is `offset` words after where `base` points.
#[derive(Clone)]
pub struct Address {
    pub base: Operand,
    pub unit: Unit,
    pub offset: ir::Operand,
}

impl Address {
    /// The one that a load or a store goes to.
    pub fn of<O>(access: &Inst<O>, unit: Unit, out: &Writer) -> Self {
        let Arg::Const(offset) = access.sources[1] else {
            unreachable!("selection makes every offset a constant");
        };
        let base = out.operand(&access.sources[0]);
        Self { base, unit, offset }
    }

    pub fn plus(&self, words: u16) -> Self {
        Self {
            base: self.base.clone(),
            unit: self.unit,
            offset: self.offset.plus(words).unwrap_or(self.offset),
        }
    }

    /// The same word, once `step` has been added to the base.
    pub fn after_step(&self, step: u16) -> Option<Self> {
        let words = match self.unit {
            Unit::Words => step,
            Unit::Bytes if step.is_multiple_of(2) => (step as i16 / 2) as u16,
            Unit::Bytes => return None,
        };
        Some(self.plus(words.wrapping_neg()))
    }

    /// How many words after this one `other` is, if that is known.
    pub fn distance_to(&self, other: &Self) -> Option<u16> {
        let ((start, own), (other_start, others)) = (self.offset.split(), other.offset.split());
        (self.base == other.base && self.unit == other.unit && start == other_start)
            .then(|| others.wrapping_sub(own))
    }
}
