//! Places: their addresses, and loads, stores and initialisation of what they hold.

use super::lowering::Lowering;
use super::members::any_element;
use super::wide;
use super::words::{Words, is_in_memory, size};
use crate::compiler::ir::{BinOp, Inst, Member, Op, Operand, Value};
use crate::compiler::sema::constant;
use crate::compiler::sema::tree::{Expr, ExprKind, LocalId, Store};
use crate::compiler::sema::types::{BitField, Kind, Type};
use crate::compiler::source::BinaryOp;

/// Longer copies and clearings call the library.
const MOST_WORDS_INLINE: usize = 12;

pub struct Place<'a> {
    pub address: Operand,
    member: Option<Member>,
    ty: &'a Type,
    bits: Option<BitField>,
}

impl<'a> Place<'a> {
    pub fn new(address: Operand, ty: &'a Type) -> Self {
        Self {
            address,
            member: None,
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
        let mut member = None;
        let address = match &*expr.kind {
            ExprKind::Local(id) => Operand::Slot(self.slots[*id], 0),
            ExprKind::Global(id) => Operand::Symbol(self.linker.symbol(*id), 0),
            ExprKind::Dereference(pointer) if self.marks_all() => self.followed_pointer(pointer),
            ExprKind::Dereference(pointer) => match as_array_element(pointer) {
                Some((array, words_in)) => {
                    let (array, words_in) = (self.place(array), self.value(words_in)[0]);
                    let start = array.member;
                    member = start.and_then(|start| any_element(start, array.ty, &expr.ty));
                    self.at(pointer.span, |this| {
                        this.ir.binary(BinOp::Add, array.address, words_in)
                    })
                }
                None => self.value(pointer)[0],
            },
            ExprKind::Member { record, offset, .. } => {
                let record = self.place(record);
                member = record.member.and_then(|it| it.further_on(*offset, *offset));
                self.ir.binary(BinOp::Add, record.address, *offset as u16)
            }
            ExprKind::CompoundLiteral(id, stores) => self.initialise(*id, stores),
            _ if is_in_memory(&expr.ty) => self.value(expr)[0],
            _ => {
                let (words, address) = (self.value(expr), self.temporary(size(&expr.ty)));
                self.store_words(&Place::new(address, &expr.ty), &words);
                address
            }
        };
        Place {
            address,
            member: member.or_else(|| self.start_of_struct(&expr.ty)),
            ty: &expr.ty,
            bits: expr.bit_field(),
        }
    }

    fn load_word(&mut self, place: &Place, index: usize) -> Operand {
        let (volatile, result) = (place.is_volatile(), self.ir.function.new_value());
        self.access(Op::Load { volatile }, place, index, &[], &[result]);
        result.into()
    }

    fn store_word(&mut self, place: &Place, index: usize, word: Operand) {
        let volatile = place.is_volatile();
        self.access(Op::Store { volatile }, place, index, &[word], &[]);
    }

    /// Adds a load or a store of a place's word number `index`.
    fn access(
        &mut self,
        op: Op,
        place: &Place,
        index: usize,
        stored: &[Operand],
        results: &[Value],
    ) {
        let address = self.ir.binary(BinOp::Add, place.address, index as u16);
        let mut inst = Inst::new(op, &[address], results, self.ir.origin);
        inst.args.extend_from_slice(stored);
        inst.member = place
            .member
            .and_then(|it| it.further_on(index as u32, index as u32));
        self.ir.push(inst);
    }

    fn load_words(&mut self, place: &Place, count: usize) -> Words {
        (0..count)
            .map(|index| self.load_word(place, index))
            .collect()
    }

    fn store_words(&mut self, place: &Place, words: &[Operand]) {
        for (index, &word) in words.iter().enumerate() {
            self.store_word(place, index, word);
        }
    }

    pub fn load(&mut self, place: &Place) -> Words {
        if is_in_memory(place.ty) {
            return [place.address].into_iter().collect();
        }
        let Some(bits) = place.bits else {
            let words = self.load_words(place, size(place.ty));
            // Another type may have left any word there.
            return match place.ty.integer().filter(|integer| integer.bits() == 8) {
                Some(integer) => wide::truncate(&mut self.ir, &words, 8, integer.is_signed()),
                None => words,
            };
        };
        let mut words = self.load_words(place, (bits.shift + bits.width).div_ceil(16) as usize);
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
        if is_in_memory(place.ty) {
            self.copy(place, words[0]);
            return [place.address].into_iter().collect();
        }
        let Some(BitField {
            shift,
            width,
            is_signed,
        }) = place.bits
        else {
            self.store_words(place, words);
            return words.into();
        };
        let field = wide::truncate(&mut self.ir, words, width, false);
        let field = wide::shift(&mut self.ir, BinaryOp::Shl, false, &field, shift as u16);
        let mut merged = self.load_words(place, (shift + width).div_ceil(16) as usize);
        for (index, word) in merged.iter_mut().enumerate() {
            let others = self.ir.binary(
                BinOp::And,
                *word,
                !((((1u128 << width) - 1) << shift >> (16 * index)) as u16),
            );
            *word = self.ir.binary(BinOp::Or, others, field[index]);
        }
        self.store_words(place, &merged);
        wide::truncate(&mut self.ir, words, width, is_signed)
    }

    fn copy(&mut self, to: &Place, from: Operand) {
        let count = size(to.ty);
        if count > MOST_WORDS_INLINE {
            self.call_library(
                "memcpy",
                &[&[to.address], &[from], &[Operand::Const(count as u16)]],
                1,
            );
            return;
        }
        let from = Place {
            member: self.start_of_struct(to.ty),
            ..Place::new(from, to.ty)
        };
        for index in 0..count {
            let word = self.load_word(&from, index);
            self.store_word(to, index, word);
        }
    }

    /// Gives the variable's address.
    pub fn initialise(&mut self, local: LocalId, stores: &[Store]) -> Operand {
        self.protect(local, false);
        let address = self.fill(local, stores);
        self.protect(local, true);
        address
    }

    fn fill(&mut self, local: LocalId, stores: &[Store]) -> Operand {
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
            self.copy(&Place::new(address, ty), Operand::Symbol(template, 0));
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
            for gap in gaps {
                self.store_word(&Place::new(address, ty), gap.into(), 0.into());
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
                    member: None,
                    ty: &value.ty.qualified(qualifiers),
                    bits: *bits,
                },
                &words,
            );
        }
        address
    }
}

/// If this is the address in `array[index]`, gives the array and how many words into it that is.
fn as_array_element(pointer: &Expr) -> Option<(&Expr, &Expr)> {
    let ExprKind::Binary(BinaryOp::Add, start, words_in) = &*pointer.kind else {
        return None;
    };
    let ExprKind::Address(array) = &*start.kind else {
        return None;
    };
    // In `(&array)[1]` the index counts whole arrays.
    let element = start.ty.pointee()?;
    let has_decayed = matches!(&array.ty.kind, Kind::Array(own, _) if own.is_compatible(element));
    has_decayed.then_some((array, words_in))
}
