//! govm's `cal` and `ret`, which are not instructions: each stands for several.

use super::{Expr, Item};
use crate::compiler::source::Name;
use crate::isa::govm::{Opcode, Register};
use crate::isa::{Architecture, Operand};

#[derive(Clone, Copy)]
pub enum Macro {
    Call,
    Return,
}

const RD: Operand<Expr> = Operand::Register(crate::isa::Register::Govm(Register::Rd));
const BP: Operand<Expr> = Operand::Register(crate::isa::Register::Govm(Register::Bp));

impl Macro {
    pub fn named(text: &str, architecture: Architecture) -> Option<Self> {
        match architecture {
            Architecture::Govm if text.eq_ignore_ascii_case("cal") => Some(Self::Call),
            Architecture::Govm if text.eq_ignore_ascii_case("ret") => Some(Self::Return),
            _ => None,
        }
    }

    /// `back` is a new label, for a call to return to. The error says how to write the macro.
    pub fn expand(self, operands: &[Operand<Expr>], back: Name) -> Result<Vec<Item>, &'static str> {
        match (self, operands) {
            (Self::Call, [target @ Operand::Constant(_)]) => Ok(vec![
                item(
                    Opcode::Mvi,
                    &[RD, Operand::Constant(Expr::Symbol(back.clone()))],
                ),
                item(Opcode::Pus, &[RD]),
                item(Opcode::Pus, &[BP]),
                item(Opcode::Jmp, std::slice::from_ref(target)),
                Item::Label(back),
            ]),
            (Self::Return, []) => Ok(vec![
                item(Opcode::Pop, &[BP]),
                item(Opcode::Pop, &[RD]),
                item(Opcode::Jpi, &[RD]),
            ]),
            (Self::Call, _) => Err("`cal` takes one operand, an address"),
            (Self::Return, _) => Err("`ret` takes no operands"),
        }
    }
}

fn item(opcode: Opcode, operands: &[Operand<Expr>]) -> Item {
    Item::Instruction(opcode.into(), operands.into())
}
