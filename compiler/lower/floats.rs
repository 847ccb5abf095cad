//! Floating point, as calls to the library's `__float_*` and `__double_*` functions.

use super::lowering::Lowering;
use super::wide;
use super::words::{Words, size};
use crate::compiler::ir::{BinOp, Operand};
use crate::compiler::sema::types::{Integer, Type};
use crate::compiler::source::BinaryOp;
use smallvec::smallvec;

/// The bits of the library's answer to a comparison. None is set if an operand is a NaN.
const LESS: u16 = 1;
const EQUAL: u16 = 2;
const GREATER: u16 = 4;

fn routine(words: usize, operation: &str) -> String {
    format!(
        "__{}_{operation}",
        if words == 2 { "float" } else { "double" }
    )
}

impl Lowering<'_> {
    pub fn float_binary(&mut self, op: BinaryOp, a: &[Operand], b: &[Operand]) -> Words {
        let mut arithmetic =
            |operation| self.call_library(&routine(a.len(), operation), &[a, b], a.len());
        let outcomes = match op {
            BinaryOp::Add => return arithmetic("add"),
            BinaryOp::Sub => return arithmetic("subtract"),
            BinaryOp::Mul => return arithmetic("multiply"),
            BinaryOp::Div => return arithmetic("divide"),
            BinaryOp::Lt => LESS,
            BinaryOp::Le => LESS | EQUAL,
            BinaryOp::Gt => GREATER,
            BinaryOp::Ge => GREATER | EQUAL,
            _ => EQUAL,
        };
        let order = self.call_library(&routine(a.len(), "compare"), &[a, b], 1)[0];
        let matched = self.ir.binary(BinOp::And, order, outcomes);
        smallvec![self.ir.binary(
            if op == BinaryOp::Ne {
                BinOp::Eq
            } else {
                BinOp::Ne
            },
            matched,
            0
        )]
    }

    /// An integer goes by way of one as wide as the floating type, or of `long long` if it is
    /// wider.
    pub fn convert_float(&mut self, words: Words, from: &Type, to: &Type) -> Words {
        let is_long = size(from).max(size(to)) == 2;
        let carrier = if is_long {
            Integer::ULong
        } else {
            Integer::ULongLong
        };
        match (from.integer(), to.integer()) {
            (Some(integer), _) => {
                let wide = wide::convert(&mut self.ir, &words, integer, carrier);
                let name = routine(size(to), &format!("from_{}", carrier.bits()));
                self.call_library(
                    &name,
                    &[&wide, &[u16::from(integer.is_signed()).into()]],
                    size(to),
                )
            }
            (_, Some(integer)) => {
                self.mark_conversion(&words, integer);
                let name = routine(size(from), &format!("to_{}", carrier.bits()));
                let wide = self.call_library(&name, &[&words], carrier.bits() as usize / 16);
                wide::convert(&mut self.ir, &wide, carrier, integer)
            }
            _ if size(from) == size(to) => words,
            _ => self.call_library(
                if size(from) == 2 {
                    "__float_to_double"
                } else {
                    "__double_to_float"
                },
                &[&words],
                size(to),
            ),
        }
    }
}
