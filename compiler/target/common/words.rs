//! The words and routines that compiled code names, and short ways to write operands.

use crate::compiler::asm::Expr;
use crate::compiler::source::Name;
use crate::compiler::target::writer::Operand;

/// The four that the emulator watches.
pub const INPUT: &str = "__input";
pub const OUTPUT: &str = "__output";
pub const STATUS: &str = "__status";
pub const GUARD: &str = "__guard";

/// The library's table of the 16 powers of two, and then a zero.
pub const POWERS: &str = "__powers";
pub const WORD_BITS: u16 = 16;

/// The library's bitwise and, and the words that it takes its operands in.
pub const AND: &str = "__and";
pub const AND_OPERANDS: [&str; 2] = ["__and.left", "__and.right"];

pub fn number(value: u16) -> Operand {
    Operand::Constant(value.into())
}

/// The address of a label.
pub fn label(name: impl Into<Name>) -> Operand {
    after_label(name, 0)
}

pub fn after_label(name: impl Into<Name>, distance: u16) -> Operand {
    Operand::Constant(Expr::address(name.into(), distance))
}

/// The word at a label.
pub fn word_at(name: impl Into<Name>) -> Operand {
    field(name, 0)
}

/// The word that starts `distance` bytes into the instruction at a label.
pub fn field(name: impl Into<Name>, distance: u16) -> Operand {
    Operand::Memory(Expr::address(name.into(), distance))
}

/// What stands in a field until the code patches it.
pub fn unpatched() -> Expr {
    0.into()
}

pub fn as_number(operand: &Operand) -> Option<u16> {
    match operand {
        Operand::Constant(Expr::Number(number)) => Some(*number as u16),
        _ => None,
    }
}

pub fn is_register(operand: &Operand) -> bool {
    matches!(operand, Operand::Register(_))
}
