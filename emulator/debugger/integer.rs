//! C's integer types, as far as the debugger's arithmetic needs them.

/// A type after C's integer promotions. The order is that of the usual arithmetic conversions: the
/// greater type wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct IntegerType {
    pub bits: u32,
    pub is_unsigned: bool,
}

impl IntegerType {
    pub const INT: Self = Self {
        bits: 16,
        is_unsigned: false,
    };
    pub const UNSIGNED: Self = Self {
        bits: 16,
        is_unsigned: true,
    };
    pub const LONG_LONG: Self = Self {
        bits: 64,
        is_unsigned: false,
    };

    /// What a variable or a bit-field of this width is read as.
    pub fn promoted(bits: u32, is_signed: bool) -> Self {
        if bits < 16 {
            Self::INT
        } else {
            Self {
                bits: bits.next_power_of_two().min(64),
                is_unsigned: !is_signed,
            }
        }
    }

    /// What `number` becomes when it is converted to this type.
    pub fn wrap(self, number: i128) -> i128 {
        let unused = 128 - self.bits;
        let raised = number << unused;
        if self.is_unsigned {
            (raised as u128 >> unused) as i128
        } else {
            raised >> unused
        }
    }

    /// This type or a wider one that holds `number`. Unsigned types are tried only if
    /// `may_be_unsigned`.
    pub fn widened_for(self, number: i128, may_be_unsigned: bool) -> Option<Self> {
        let mut candidates = Vec::new();
        for bits in [16, 32, 64].into_iter().filter(|&bits| bits >= self.bits) {
            candidates.push(Self { bits, ..self });
            if may_be_unsigned {
                candidates.push(Self {
                    bits,
                    is_unsigned: true,
                });
            }
        }
        candidates.into_iter().find(|ty| ty.wrap(number) == number)
    }
}
