//! Sequences for the arithmetic that a machine may lack, made of unsigned operations on words. A
//! target's legalisation calls these, and value ranges pick the shortest that is right.

mod division;
mod expander;
mod multiply_high;
mod shift;

pub use division::divide;
pub use expander::{BlockRanges, Expander, SIGN, SIGN_PLACE};
pub use multiply_high::multiply_high;
pub use shift::shift_right_signed;
