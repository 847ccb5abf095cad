//! The words that a global or `static` object starts with, and the reading of them back as
//! constants.

use super::checker::Initialising;
use super::initialisers::Flattened;
use super::tree::{Definition, Expr, ExprKind, GlobalId, Linkage, StaticWord, Store};
use super::types::{BitField, Float};
use super::{Checked, Checker, constant};
use crate::compiler::source::Diagnostic;
use crate::compiler::syntax::ast::Initialiser;

impl Checker<'_> {
    pub(super) fn initialise_global(
        &mut self,
        id: GlobalId,
        initialiser: &Initialiser,
        kind: Initialising,
    ) -> Checked<()> {
        self.unit.globals[id].definition = Definition::Object(Vec::new());
        let outer = std::mem::replace(&mut self.initialising, kind);
        let result = self.first_words(id, initialiser);
        self.initialising = outer;
        self.unit.globals[id].definition = Definition::Object(result?);
        Ok(())
    }

    fn first_words(&mut self, id: GlobalId, initialiser: &Initialiser) -> Checked<Vec<StaticWord>> {
        let Flattened { ty, words, stores } =
            self.flatten(&self.unit.globals[id].ty.clone(), initialiser)?;
        self.unit.globals[id].ty = ty;
        let mut words = vec![StaticWord::default(); words as usize];
        for Store {
            offset,
            bits,
            value,
        } in stores
        {
            let target = &mut words[offset as usize..];
            if let (Some(bits), Some(integer)) = (bits, value.integer()) {
                set_bits(target, bits, integer);
            } else if let Some(constant) = self.static_value(&value).filter(|_| bits.is_none()) {
                target[..constant.len()].copy_from_slice(&constant);
            } else {
                let error = Diagnostic::error(value.span, "this is not a constant");
                let note =
                    "a global or `static` variable gets its first value before the program runs";
                return Err(error.note(note).into());
            }
        }
        Ok(words)
    }

    fn static_value(&mut self, value: &Expr) -> Option<Vec<StaticWord>> {
        if let Some(words) = constant::words(value) {
            let word = |offset| StaticWord { base: None, offset };
            return Some(words.into_iter().map(word).collect());
        }
        match &*value.kind {
            ExprKind::Load(place) => self.known_words(place),
            ExprKind::Convert(inner) if inner.ty.pointee().is_some() => {
                // An address fills the lowest word of a wider integer.
                constant::representation(&value.ty).filter(|ty| ty.bits() >= 16)?;
                let mut words = self.static_value(inner)?;
                words.resize(value.ty.size()? as usize, StaticWord::default());
                Some(words)
            }
            _ => constant::address(value).map(|word| vec![word]),
        }
    }

    /// The number that a place is known to hold, if it may count as a constant here.
    pub(super) fn known_value(&mut self, place: &Expr) -> Option<Expr> {
        let ty = place.ty.unqualified();
        if let (&ExprKind::Local(id), Initialising::Static) = (&*place.kind, self.initialising) {
            let value = *self.function.as_ref()?.constants.get(&id)?;
            self.note_const_read(place);
            return Some(Expr::new(ExprKind::Integer(value), ty, place.span));
        } else if !ty.is_scalar() || place.bit_field().is_some() {
            return None;
        }
        let mut bits = 0;
        for word in self.known_words(place)?.iter().rev() {
            if word.base.is_some() {
                return None;
            }
            bits = bits << 16 | u64::from(word.offset);
        }
        let kind = match ty.float() {
            Some(Float::Single) => ExprKind::Float(f32::from_bits(bits as u32).into()),
            Some(_) => ExprKind::Float(f64::from_bits(bits)),
            None => ExprKind::Integer(constant::representation(&ty)?.wrap(bits.into())),
        };
        Some(Expr::new(kind, ty, place.span))
    }

    /// A `constexpr` object is a constant anywhere. As in gcc, so are literals and `const` objects,
    /// but only in the initialiser of a global or a `static`.
    fn known_words(&mut self, place: &Expr) -> Option<Vec<StaticWord>> {
        if self.initialising == Initialising::LocalOrNothing && !place.ty.qualifiers.is_const {
            return None;
        }
        let StaticWord { base, offset } = constant::place_address(place)?;
        let global = &self.unit.globals[base?];
        let Definition::Object(words) = &global.definition else {
            return None;
        };
        let words = words
            .get(offset.into()..)?
            .get(..place.ty.size()? as usize)?
            .to_vec();
        let qualifiers = global.ty.innermost().qualifiers;
        let is_fixed = (qualifiers.is_const && !global.attributes.is_weak)
            || matches!(global.linkage, Linkage::Anonymous { .. });
        if global.is_constexpr {
            return Some(words);
        } else if !is_fixed || self.initialising != Initialising::Static {
            return None;
        }
        self.note_const_read(place);
        Some(words)
    }

    fn note_const_read(&mut self, place: &Expr) {
        if self.unevaluated == 0 {
            self.reporter
                .extension(place.span, "`const` objects in constant expressions");
        }
    }
}

fn set_bits(words: &mut [StaticWord], BitField { shift, width, .. }: BitField, value: i128) {
    for bit in 0..width {
        let word = &mut words[((shift + bit) / 16) as usize].offset;
        let mask = 1 << ((shift + bit) % 16);
        *word = if (value >> bit) & 1 == 1 {
            *word | mask
        } else {
            *word & !mask
        };
    }
}
