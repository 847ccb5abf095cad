//! C's binary operators, which RC, `#if` and assembly expressions share.

/// Declares [`BinaryOp`] from one table: variant, spelling and precedence.
macro_rules! operators {
    ($($variant:ident $text:literal $precedence:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum BinaryOp { $($variant),* }

        impl BinaryOp {
            pub fn from_text(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)* _ => None }
            }

            pub fn text(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }

            /// Higher binds tighter.
            pub fn precedence(self) -> u8 {
                match self { $(Self::$variant => $precedence),* }
            }
        }
    };
}

operators! {
    Mul "*" 10, Div "/" 10, Rem "%" 10,
    Add "+" 9, Sub "-" 9,
    Shl "<<" 8, Shr ">>" 8,
    Lt "<" 7, Gt ">" 7, Le "<=" 7, Ge ">=" 7,
    Eq "==" 6, Ne "!=" 6,
    And "&" 5, Xor "^" 4, Or "|" 3,
    LogicalAnd "&&" 2, LogicalOr "||" 1,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Lt | Self::Gt | Self::Le | Self::Ge | Self::Eq | Self::Ne
        )
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr)
    }

    /// The result in arithmetic wide enough for any 64-bit operands, which the caller wraps to its
    /// type. `None` for a zero divisor or a shift count outside 0 to 63.
    pub fn apply(self, a: i128, b: i128) -> Option<i128> {
        let places = || u32::try_from(b).ok().filter(|&places| places < 64);
        Some(match self {
            Self::Mul => a.wrapping_mul(b),
            Self::Div => a.checked_div(b)?,
            Self::Rem => a.checked_rem(b)?,
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Shl => a << places()?,
            Self::Shr => a >> places()?,
            Self::And => a & b,
            Self::Xor => a ^ b,
            Self::Or => a | b,
            Self::Lt => (a < b).into(),
            Self::Gt => (a > b).into(),
            Self::Le => (a <= b).into(),
            Self::Ge => (a >= b).into(),
            Self::Eq => (a == b).into(),
            Self::Ne => (a != b).into(),
            Self::LogicalAnd => (a != 0 && b != 0).into(),
            Self::LogicalOr => (a != 0 || b != 0).into(),
        })
    }
}
