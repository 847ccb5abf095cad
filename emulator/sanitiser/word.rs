//! What the sanitiser knows of a word, and of the result of an operation on two.

use crate::isa::shadow::Operator;

/// An index into the table of objects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ObjectId(pub u32);

impl ObjectId {
    /// A number, or a pointer that was made of one.
    pub const NONE: Self = Self(0);
    /// What null plus an offset points into.
    pub const NULL: Self = Self(1);

    pub fn exists(self) -> bool {
        self.0 > Self::NULL.0
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Word {
    /// Its unset bits may differ from the machine's.
    pub value: u16,
    /// A mask of the bits that were never set.
    pub unset: u16,
    /// What it points into; or, if it has unset bits, where those came from.
    pub object: ObjectId,
    /// The addresses that it may be used at; or, if it has unset bits, their offset in `start`.
    pub start: u16,
    pub end: u16,
}

impl Word {
    pub fn number(value: u16) -> Self {
        Self {
            value,
            ..Self::default()
        }
    }

    pub fn pointer(object: ObjectId, address: u16, words: u16) -> Self {
        Self {
            value: address,
            unset: 0,
            object,
            start: address,
            end: address.saturating_add(words),
        }
    }

    pub fn never_set(object: ObjectId, offset: u16) -> Self {
        Self {
            unset: u16::MAX,
            object,
            start: offset,
            ..Self::default()
        }
    }

    pub fn plus(self, offset: u16) -> Self {
        Self {
            value: self.value.wrapping_add(offset),
            ..self
        }
    }

    pub fn is_set(self) -> bool {
        self.unset == 0
    }

    /// The object that it points into, if that is known.
    pub fn target(self) -> Option<ObjectId> {
        (self.is_set() && self.object.exists()).then_some(self.object)
    }

    /// The bits that are known to be 1.
    pub fn ones(self) -> u16 {
        self.value & !self.unset
    }

    fn zeros(self) -> u16 {
        !self.value & !self.unset
    }
}

#[inline(always)]
pub fn apply(operator: Operator, left: Word, right: Word) -> Word {
    let value = operator.evaluate(left.value, right.value);
    if left.is_set() && right.is_set() {
        return Word {
            value,
            ..carrier(operator, left, right)
        };
    }
    let cause = if left.is_set() { right } else { left };
    match unset_bits(operator, left, right) {
        0 => Word::number(value),
        unset => Word {
            value,
            unset,
            ..cause
        },
    }
}

/// The word whose object the result has. Lowering always puts a pointer on the left.
#[inline(always)]
fn carrier(operator: Operator, left: Word, right: Word) -> Word {
    match operator {
        Operator::Add | Operator::Subtract if left == Word::number(0) => Word {
            object: ObjectId::NULL,
            ..left
        },
        Operator::Add => left,
        // The difference of two pointers is a number. The rest tag a pointer, or align it.
        Operator::Subtract | Operator::And | Operator::Or | Operator::Xor
            if !right.object.exists() =>
        {
            left
        }
        _ => Word::default(),
    }
}

/// The result's bits that depend on unset ones. It may name too many, but never too few.
fn unset_bits(operator: Operator, left: Word, right: Word) -> u16 {
    let either = left.unset | right.unset;
    match operator {
        Operator::And => either & !left.zeros() & !right.zeros(),
        Operator::Or => either & !left.ones() & !right.ones(),
        Operator::Xor => either,
        // A carry goes only upwards.
        Operator::Add | Operator::Subtract | Operator::Multiply => either | either.wrapping_neg(),
        Operator::ShiftLeft | Operator::ShiftRight(_) if right.is_set() => {
            operator.evaluate(left.unset, right.value)
        }
        Operator::Equal | Operator::NotEqual => {
            let surely_differ = (left.value ^ right.value) & !either != 0;
            (!surely_differ).into()
        }
        Operator::Less(_) | Operator::LessOrEqual(_) => 1,
        _ => u16::MAX,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::isa::shadow::Sign;

    /// If this failed, the shadow could take another branch than the machine, and not know.
    #[test]
    fn a_bit_that_counts_as_set_depends_on_no_unset_bit() {
        use Operator::*;
        let mut operators = vec![Add, Subtract, Multiply, MultiplyHigh, And, Or, Xor];
        operators.extend([ShiftLeft, Equal, NotEqual]);
        for sign in [Sign::Signed, Sign::Unsigned] {
            operators.extend([Divide, Remainder, ShiftRight, Less, LessOrEqual].map(|it| it(sign)));
        }
        let mut random = fastrand::Rng::with_seed(1);
        for &operator in operators.iter().cycle().take(100_000) {
            let mut sparse = || random.u16(..) >> random.u16(..16) << random.u16(..2);
            let [left, right] = [(); 2].map(|()| Word {
                unset: sparse() & sparse(),
                ..Word::number(sparse())
            });
            let result = apply(operator, left, right);
            let [a, b] = [left, right].map(|it| it.value ^ (random.u16(..) & it.unset));
            let changed = result.value ^ operator.evaluate(a, b);
            assert_eq!(
                changed & !result.unset,
                0,
                "{operator:?} {left:?} {right:?}"
            );
        }
    }
}
