//! C's binary operators, on values that have been loaded from memory.
//!
//! Unsigned arithmetic wraps as it does in the program. Where C leaves a signed overflow undefined,
//! the result is exact.

use super::integer::IntegerType;
use super::value::Value;
use crate::isa::debug_info::DebugInfo;
use std::cmp::Ordering;

pub enum Problem {
    /// The operands' types are wrong, whatever their values.
    Types(String),
    /// These particular values have no result.
    Values(&'static str),
}

pub fn apply(op: &str, left: Value, right: Value, info: &DebugInfo) -> Result<Value, Problem> {
    let misuse = || Problem::Types(format!("`{op}` does not work on such values"));
    match (left, right) {
        (Value::OptimisedOut, _) | (_, Value::OptimisedOut) => Ok(Value::OptimisedOut),
        (Value::Integer(a, a_type), Value::Integer(b, _)) if matches!(op, "<<" | ">>") => {
            shift(op, a, b, a_type)
        }
        (Value::Integer(a, a_type), Value::Integer(b, b_type)) => {
            let ty = a_type.max(b_type);
            integers(op, ty.wrap(a), ty.wrap(b), ty)
        }
        (Value::Pointer(ty, address), Value::Integer(count, _)) if matches!(op, "+" | "-") => {
            let words = (count as u16).wrapping_mul(info[ty].words.max(1));
            Ok(Value::Pointer(
                ty,
                if op == "+" {
                    address.wrapping_add(words)
                } else {
                    address.wrapping_sub(words)
                },
            ))
        }
        (Value::Integer(..), Value::Pointer(..)) if op == "+" => apply(op, right, left, info),
        (Value::Pointer(ty, a), Value::Pointer(_, b)) if op == "-" => Ok(result(
            (i128::from(a) - i128::from(b)) / i128::from(info[ty].words.max(1)),
            IntegerType::INT,
        )),
        _ => {
            let (a, b) = left.number().zip(right.number()).ok_or_else(misuse)?;
            let has_pointer =
                matches!(left, Value::Pointer(..)) || matches!(right, Value::Pointer(..));
            match op {
                "+" if !has_pointer => Ok(Value::Float(a + b)),
                "-" if !has_pointer => Ok(Value::Float(a - b)),
                "*" if !has_pointer => Ok(Value::Float(a * b)),
                "/" if !has_pointer => Ok(Value::Float(a / b)),
                _ => comparison(op, a.partial_cmp(&b)).ok_or_else(misuse),
            }
        }
    }
}

fn integers(op: &str, a: i128, b: i128, ty: IntegerType) -> Result<Value, Problem> {
    let exact = match op {
        "/" | "%" if b == 0 => return Err(Problem::Values("division by zero")),
        "+" => a + b,
        "-" => a - b,
        "*" => a.wrapping_mul(b),
        "/" => a / b,
        "%" => a % b,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        _ => {
            return comparison(op, Some(a.cmp(&b)))
                .ok_or(Problem::Types(format!("there is no operator `{op}`")));
        }
    };
    Ok(result(exact, ty))
}

fn shift(op: &str, number: i128, places: i128, ty: IntegerType) -> Result<Value, Problem> {
    match places {
        0..64 => Ok(result(
            if op == "<<" {
                number << places
            } else {
                number >> places
            },
            ty,
        )),
        _ => Err(Problem::Values("a shift count outside 0 to 63")),
    }
}

fn result(exact: i128, ty: IntegerType) -> Value {
    let ty = if ty.is_unsigned {
        ty
    } else {
        ty.widened_for(exact, false)
            .unwrap_or(IntegerType::LONG_LONG)
    };
    Value::Integer(ty.wrap(exact), ty)
}

/// `None` if `op` is not a comparison. Nothing is in order with a NaN.
fn comparison(op: &str, order: Option<Ordering>) -> Option<Value> {
    let holds = match op {
        "==" => order.is_some_and(Ordering::is_eq),
        "!=" => order.is_none_or(Ordering::is_ne),
        "<" => order.is_some_and(Ordering::is_lt),
        "<=" => order.is_some_and(Ordering::is_le),
        ">" => order.is_some_and(Ordering::is_gt),
        ">=" => order.is_some_and(Ordering::is_ge),
        _ => return None,
    };
    Some(Value::int(holds.into()))
}
