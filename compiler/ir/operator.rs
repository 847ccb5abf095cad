//! The operations on two words, and what each computes.

/// Declares [`BinOp`] from one table: variant and name in IR text.
macro_rules! operators {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinOp { $($(#[$doc])* $variant),* }

        impl BinOp {
            pub const ALL: &[BinOp] = &[$(BinOp::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

operators! {
    Add "add", Sub "sub", Mul "mul",
    /// The upper word of the unsigned product.
    MulHigh "mulhigh",
    UDiv "udiv", URem "urem", SDiv "sdiv", SRem "srem",
    And "and", Or "or", Xor "xor",
    /// A count of 16 or more gives 0, here and in `UShr`.
    Shl "shl", UShr "ushr",
    /// `((a ^ 0x8000) >> b) - (0x8000 >> b)`, which is an arithmetic shift for counts up to 15.
    SShr "sshr",
    Eq "eq", Ne "ne", ULt "ult", ULe "ule", SLt "slt", SLe "sle",
}

impl BinOp {
    /// `None` for a zero divisor.
    pub fn evaluate(self, a: u16, b: u16) -> Option<u16> {
        let (x, y) = (a as i16, b as i16);
        let shift_right = |word: u16| word.checked_shr(b.into()).unwrap_or(0);
        Some(match self {
            _ if self.is_division() && b == 0 => return None,
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::MulHigh => ((u32::from(a) * u32::from(b)) >> 16) as u16,
            Self::UDiv => a / b,
            Self::URem => a % b,
            Self::SDiv => x.wrapping_div(y) as u16,
            Self::SRem => x.wrapping_rem(y) as u16,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a.checked_shl(b.into()).unwrap_or(0),
            Self::UShr => shift_right(a),
            Self::SShr => shift_right(a ^ 0x8000).wrapping_sub(shift_right(0x8000)),
            Self::Eq => (a == b).into(),
            Self::Ne => (a != b).into(),
            Self::ULt => (a < b).into(),
            Self::ULe => (a <= b).into(),
            Self::SLt => (x < y).into(),
            Self::SLe => (x <= y).into(),
        })
    }

    pub fn is_commutative(self) -> bool {
        matches!(
            self,
            Self::Add
                | Self::Mul
                | Self::MulHigh
                | Self::And
                | Self::Or
                | Self::Xor
                | Self::Eq
                | Self::Ne
        )
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::UDiv | Self::URem | Self::SDiv | Self::SRem)
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, Self::ULt | Self::ULe | Self::SLt | Self::SLe)
    }

    /// `<`, signed or not.
    pub fn is_less(self) -> bool {
        matches!(self, Self::ULt | Self::SLt)
    }

    /// `<=`, signed or not.
    pub fn is_less_or_equal(self) -> bool {
        matches!(self, Self::ULe | Self::SLe)
    }

    pub fn is_comparison(self) -> bool {
        self.is_ordering() || matches!(self, Self::Eq | Self::Ne)
    }

    pub fn is_signed(self) -> bool {
        self.unsigned() != self
    }

    /// The number that this operation takes a word to be.
    pub fn reads_word(self, word: u16) -> i32 {
        if self.is_signed() {
            (word as i16).into()
        } else {
            word.into()
        }
    }

    /// The operation that gives the same result when neither operand is negative.
    pub fn unsigned(self) -> Self {
        match self {
            Self::SDiv => Self::UDiv,
            Self::SRem => Self::URem,
            Self::SShr => Self::UShr,
            Self::SLt => Self::ULt,
            Self::SLe => Self::ULe,
            other => other,
        }
    }

    /// For a comparison, the one that holds between the swapped operands exactly when this one
    /// fails.
    pub fn opposite(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::ULt => Self::ULe,
            Self::ULe => Self::ULt,
            Self::SLt => Self::SLe,
            Self::SLe => Self::SLt,
            other => other,
        }
    }
}
