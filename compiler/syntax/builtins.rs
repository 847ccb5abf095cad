//! The names of the `__builtin_` functions that the type checker works out itself.
//!
//! Those that take a type are macros in `runtime/internal/builtin_macros.h`. Any other
//! `__builtin_NAME` is the library's `NAME`, or its `__NAME`.

use crate::compiler::source::BinaryOp;

pub const PREFIX: &str = "__builtin_";

#[derive(Clone, Copy, PartialEq)]
pub enum Builtin {
    /// Gives its first argument; the others are hints.
    Expect,
    AssumeAligned,
    /// Evaluates its arguments, and does nothing else.
    Prefetch,
    IsConstant,
    Choose,
    ClassifyType,
    /// `add_overflow(a, b, &result)` and its kin, `saddl_overflow` among them.
    Overflow(BinaryOp),
    /// `add_overflow_p(a, b, example)`, which stores nothing.
    WouldOverflow(BinaryOp),
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.strip_prefix(PREFIX)?;
        Some(match name {
            "expect" | "expect_with_probability" => Self::Expect,
            "assume_aligned" => Self::AssumeAligned,
            "prefetch" => Self::Prefetch,
            "constant_p" => Self::IsConstant,
            "choose_expr" => Self::Choose,
            "classify_type" => Self::ClassifyType,
            _ => match name.strip_suffix("_overflow_p") {
                Some(verb) => Self::WouldOverflow(operator(verb)?),
                None => Self::Overflow(operator(name.strip_suffix("_overflow")?)?),
            },
        })
    }
}

/// `add`, `sub` or `mul`, bare or with a type's letters, as in `uaddll`.
pub fn operator(verb: &str) -> Option<BinaryOp> {
    let verbs = [
        ("add", BinaryOp::Add),
        ("sub", BinaryOp::Sub),
        ("mul", BinaryOp::Mul),
    ];
    for (stem, op) in verbs {
        if let Some(("", "") | ("s" | "u", "" | "l" | "ll")) = verb.split_once(stem) {
            return Some(op);
        }
    }
    None
}

pub fn is_builtin(name: &str) -> bool {
    Builtin::named(name).is_some()
}
