//! Places: their addresses, and loads, stores and initialisation of what they hold.

use super::lowering::Lowering;
use super::wide;
use super::words::{Words, is_in_memory, size};
use crate::compiler::ir::{BinOp, Op, Operand};
use crate::compiler::sema::constant;
use crate::compiler::sema::tree::{Expr, ExprKind, LocalId, Store};
use crate::compiler::sema::types::{BitField, Type};
use crate::compiler::source::BinaryOp;

/// Longer copies and clearings call the library.
const MOST_WORDS_INLINE: usize = 12;

pub struct Place<'a> {
    pub address: Operand,
    ty: &'a Type,
    bits: Option<BitField>,
}

impl<'a> Place<'a> {
    pub fn new(address: Operand, ty: &'a Type) -> Self {
        Self {
            address,
            ty,
            bits: None,
        }
    }

    fn is_volatile(&self) -> bool {
        self.ty.innermost().qualifiers.is_volatile
    }
}

impl Lowering<'_> {
    /// A struct that is only a value is given a temporary place, so that a member can be picked
    /// from it.
    pub fn place<'e>(&mut self, expr: &'e Expr) -> Place<'e> {
        let address = match &*expr.kind {
            ExprKind::Local(id) => Operand::Slot(self.slots[*id], 0),
            ExprKind::Global(id) => Operand::Symbol(self.linker.symbol(*id), 0),
            ExprKind::Dereference(pointer) => self.value(pointer)[0],
            ExprKind::Member { record, offset, .. } => {
                let base = self.place(record).address;
                self.ir.binary(BinOp::Add, base, *offset as u16)
            }
            ExprKind::CompoundLiteral(id, stores) => self.initialise(*id, stores),
            _ if is_in_memory(&expr.ty) => self.value(expr)[0],
            _ => {
                let (words, address) = (self.value(expr), self.temporary(size(&expr.ty)));
                self.store_words(address, &words, false);
                address
            }
        };
        Place {
            address,
            ty: &expr.ty,
            bits: expr.bit_field(),
        }
    }

    fn load_words(&mut self, address: Operand, count: usize, volatile: bool) -> Words {
        let load = |index| {
            let address = self.ir.binary(BinOp::Add, address, index as u16);
            self.ir.compute(Op::Load { volatile }, &[address])
        };
        (0..count).map(load).collect()
    }

    pub fn store_words(&mut self, address: Operand, words: &[Operand], volatile: bool) {
        for (index, &word) in words.iter().enumerate() {
            let address = self.ir.binary(BinOp::Add, address, index as u16);
            self.ir.effect(Op::Store { volatile }, &[address, word]);
        }
    }

    pub fn load(&mut self, place: &Place) -> Words {
        if is_in_memory(place.ty) {
            return [place.address].into_iter().collect();
        }
        let Some(bits) = place.bits else {
            let words = self.load_words(place.address, size(place.ty), place.is_volatile());
            // Another type may have left any word there.
            return match place.ty.integer().filter(|integer| integer.bits() == 8) {
                Some(integer) => wide::truncate(&mut self.ir, &words, 8, integer.is_signed()),
                None => words,
            };
        };
        let mut words = self.load_words(
            place.address,
            (bits.shift + bits.width).div_ceil(16) as usize,
            place.is_volatile(),
        );
        words.resize(size(place.ty), 0.into());
        let lowered = wide::shift(
            &mut self.ir,
            BinaryOp::Shr,
            false,
            &words,
            bits.shift as u16,
        );
        wide::truncate(&mut self.ir, &lowered, bits.width, bits.is_signed)
    }

    /// Gives the value that the place now holds.
    pub fn store(&mut self, place: &Place, words: &[Operand]) -> Words {
        let (address, volatile) = (place.address, place.is_volatile());
        if is_in_memory(place.ty) {
            self.copy(address, words[0], size(place.ty), volatile);
            return [address].into_iter().collect();
        }
        let Some(BitField {
            shift,
            width,
            is_signed,
        }) = place.bits
        else {
            self.store_words(address, words, volatile);
            return words.into();
        };
        let field = wide::truncate(&mut self.ir, words, width, false);
        let field = wide::shift(&mut self.ir, BinaryOp::Shl, false, &field, shift as u16);
        let mut merged = self.load_words(address, (shift + width).div_ceil(16) as usize, volatile);
        for (index, word) in merged.iter_mut().enumerate() {
            let others = self.ir.binary(
                BinOp::And,
                *word,
                !((((1u128 << width) - 1) << shift >> (16 * index)) as u16),
            );
            *word = self.ir.binary(BinOp::Or, others, field[index]);
        }
        self.store_words(address, &merged, volatile);
        wide::truncate(&mut self.ir, words, width, is_signed)
    }

    fn copy(&mut self, to: Operand, from: Operand, count: usize, volatile: bool) {
        if count > MOST_WORDS_INLINE {
            self.call_library(
                "memcpy",
                &[&[to], &[from], &[Operand::Const(count as u16)]],
                1,
            );
            return;
        }
        for index in 0..count as u16 {
            let source = self.ir.binary(BinOp::Add, from, index);
            let word = self.load_words(source, 1, volatile);
            let target = self.ir.binary(BinOp::Add, to, index);
            self.store_words(target, &word, volatile);
        }
    }

    /// Gives the variable's address.
    pub fn initialise(&mut self, local: LocalId, stores: &[Store]) -> Operand {
        let (address, ty) = (
            Operand::Slot(self.slots[local], 0),
            &self.body.locals[local].ty,
        );
        let (length, qualifiers) = (size(ty), ty.innermost().qualifiers);
        let mut is_given = vec![false; length];
        for store in stores.iter().filter(|store| store.bits.is_none()) {
            is_given[store.offset as usize..][..size(&store.value.ty)].fill(true);
        }
        let constants: Option<Vec<_>> = stores
            .iter()
            .map(|it| constant::words(&it.value).filter(|_| it.bits.is_none()))
            .collect();
        if let Some(constants) = constants
            .filter(|constants| constants.len() > MOST_WORDS_INLINE && 4 * constants.len() > length)
        {
            let mut template = vec![0; length];
            for (store, words) in stores.iter().zip(constants) {
                template[store.offset as usize..][..words.len()].copy_from_slice(&words);
            }
            let template = self
                .linker
                .constant(template, "__initial", self.ir.origin.span);
            self.copy(address, Operand::Symbol(template, 0), length, false);
            return address;
        }
        let gaps: Vec<u16> = (0..length as u16)
            .filter(|&index| !is_given[usize::from(index)])
            .collect();
        if gaps.len() > MOST_WORDS_INLINE {
            self.call_library(
                "memset",
                &[&[address], &[0.into()], &[Operand::Const(length as u16)]],
                1,
            );
        } else {
            for gap in gaps.into_iter().filter_map(|gap| address.plus(gap)) {
                self.store_words(gap, &[0.into()], qualifiers.is_volatile);
            }
        }
        for Store {
            offset,
            bits,
            value,
        } in stores
        {
            let words = self.value(value);
            let address = self.ir.binary(BinOp::Add, address, *offset as u16);
            self.store(
                &Place {
                    address,
                    ty: &value.ty.qualified(qualifiers),
                    bits: *bits,
                },
                &words,
            );
        }
        address
    }
}
