//! Checks that an instruction's operands are of the kinds that it takes, and words the refusal.

use super::Expr;
use crate::compiler::source::{Diagnostic, Span, count};
use crate::isa::encoding::EncodeError;
use crate::isa::form::Field;
use crate::isa::instruction::format_instruction;
use crate::isa::{Opcode, Operand, ciph, r16};

pub fn check(opcode: Opcode, operands: &[Operand<Expr>], span: Span) -> Result<(), Diagnostic> {
    if let Opcode::R16(own) = opcode {
        return check_count(own, operands.len(), span);
    }
    if opcode.form(operands).is_some() {
        return Ok(());
    }
    let error = refusal(opcode, EncodeError::NoForm, span);
    Err(match operands {
        [Operand::Register(to), Operand::Register(from)]
            if opcode == ciph::Opcode::Mov.into() && *from == ciph::Register::Imm.into() =>
        {
            error.help(format!(
                "to copy `imm` to a register, write `put {}`",
                to.name()
            ))
        }
        _ => error,
    })
}

/// On r16 any operand may be of any kind.
fn check_count(opcode: r16::Opcode, found: usize, span: Span) -> Result<(), Diagnostic> {
    let is_plain_halt = opcode == r16::Opcode::Hlt && found == 0;
    if found == opcode.operand_count() || is_plain_halt {
        return Ok(());
    }
    let wanted = count(opcode.operand_count(), "operand");
    let message = format!("{} takes {wanted}, not {found}", opcode.mnemonic());
    Err(Diagnostic::error(span, message))
}

pub fn refusal(opcode: Opcode, error: EncodeError, span: Span) -> Diagnostic {
    let mnemonic = opcode.mnemonic();
    match error {
        EncodeError::NoForm => {
            let mut forms = String::from("it can be written:");
            for form in opcode.forms() {
                let operands: Vec<_> = form
                    .fields
                    .iter()
                    .copied()
                    .filter_map(Field::placeholder)
                    .collect();
                forms += &format!("\n    {}", format_instruction(opcode, &operands));
            }
            Diagnostic::error(span, format!("`{mnemonic}` does not take these operands"))
                .note(forms)
        }
        EncodeError::TooBig { number, limit } => {
            let message = format!(
                "{number} does not fit in an operand of `{mnemonic}`, which holds 0 to {}",
                limit - 1
            );
            let error = Diagnostic::error(span, message);
            match opcode {
                Opcode::Meme(_) => error.help(
                    "keep a larger or negative number in a `.word` at a low address, and read it \
                     from there",
                ),
                _ => error,
            }
        }
    }
}
