//! Evaluates what follows `print`, `watch`, `set` and `x`: a part of C's expressions, by precedence climbing.

use super::value::{Value, Viewer};
use crate::emulator::backtrace::Frame;
use crate::isa::Register;
use crate::isa::debug_info::{DebugInfo, Location, Shape, Variable};

/// From the loosest binding to the tightest.
const OPERATORS: [&[&str]; 4] = [&["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];
/// Bounds the recursion.
const LONGEST: usize = 500;

pub type Evaluated = Result<Value, String>;

/// The locals that are in scope in a frame, in the order of their declarations.
pub fn locals<'a>(info: &'a DebugInfo, frame: &Frame) -> Vec<&'a Variable> {
    let is_in_scope = |variable: &&Variable| {
        let scope = variable.scope.as_ref().zip(frame.place);
        scope.is_some_and(|(scope, place)| place.file == variable.file && scope.contains(&place.bytes.start))
    };
    let mut locals: Vec<&Variable> = info.variables.iter().filter(is_in_scope).collect();
    locals.sort_by_key(|variable| variable.scope.as_ref().map(|scope| scope.start));
    locals
}

pub fn value_of(variable: &Variable, frame: &Frame) -> Value {
    match variable.location {
        Location::Address(address) => Value::Object { ty: variable.ty, address, bits: None },
        Location::Stack(below) => {
            Value::Object { ty: variable.ty, address: frame.base.wrapping_sub(below), bits: None }
        }
        Location::OptimisedOut => Value::OptimisedOut,
    }
}

pub fn evaluate(text: &str, viewer: &Viewer, frame: &Frame) -> Evaluated {
    if text.len() > LONGEST {
        return Err(format!("that expression passes the limit of {LONGEST} characters"));
    }
    let mut reader = Reader { rest: text.trim(), viewer, frame };
    let value = reader.binary(0)?;
    if reader.rest.is_empty() { Ok(value) } else { Err(format!("cannot understand `{}`", reader.rest)) }
}

struct Reader<'a> {
    rest: &'a str,
    viewer: &'a Viewer<'a>,
    frame: &'a Frame<'a>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn word(&mut self) -> &'a str {
        let is_number = self.rest.starts_with(|c: char| c.is_ascii_digit());
        let length =
            self.rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$' || (is_number && c == '.')));
        let (word, rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        word
    }

    fn closed_by(&mut self, closer: &str) -> Evaluated {
        let value = self.binary(0)?;
        if self.eat(closer) { Ok(value) } else { Err(format!("expected `{closer}`")) }
    }

    fn binary(&mut self, level: usize) -> Evaluated {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(op) = operators.iter().find(|op| self.eat(op)) {
            let right = self.binary(level + 1)?;
            left = self.apply(op, left, right)?;
        }
        Ok(left)
    }

    fn apply(&self, op: &str, left: Value, right: Value) -> Evaluated {
        let number = |value| match value {
            Value::Integer(integer) => Ok(integer as f64),
            Value::Float(float) => Ok(float),
            Value::Pointer(_, address) => Ok(address.into()),
            _ => Err(format!("`{op}` needs numbers or pointers")),
        };
        Ok(match (op, self.viewer.load(left), self.viewer.load(right)) {
            (_, Value::OptimisedOut, _) | (_, _, Value::OptimisedOut) => Value::OptimisedOut,
            ("+" | "-", Value::Pointer(ty, address), Value::Integer(count)) => {
                let words = (count as u16).wrapping_mul(self.viewer.info[ty].words);
                Value::Pointer(ty, if op == "+" { address.wrapping_add(words) } else { address.wrapping_sub(words) })
            }
            ("-", Value::Pointer(ty, a), Value::Pointer(_, b)) => {
                Value::Integer((i128::from(a) - i128::from(b)) / i128::from(self.viewer.info[ty].words.max(1)))
            }
            ("+", Value::Integer(a), Value::Integer(b)) => Value::Integer(a.wrapping_add(b)),
            ("-", Value::Integer(a), Value::Integer(b)) => Value::Integer(a.wrapping_sub(b)),
            ("*", Value::Integer(a), Value::Integer(b)) => Value::Integer(a.wrapping_mul(b)),
            ("/", Value::Integer(a), Value::Integer(b)) => Value::Integer(a.checked_div(b).ok_or("division by zero")?),
            ("%", Value::Integer(a), Value::Integer(b)) => Value::Integer(a.checked_rem(b).ok_or("division by zero")?),
            (_, a, b) => match (op, number(a)?, number(b)?) {
                ("+", a, b) => Value::Float(a + b),
                ("-", a, b) => Value::Float(a - b),
                ("*", a, b) => Value::Float(a * b),
                ("/", a, b) => Value::Float(a / b),
                ("%", ..) => return Err("`%` needs integers".into()),
                ("!=", a, b) => Value::Integer((a != b).into()),
                (_, a, b) => Value::Integer(
                    ((op.contains('=') && a == b) || (op.starts_with('<') && a < b) || (op.starts_with('>') && a > b))
                        .into(),
                ),
            },
        })
    }

    fn dereference(&self, pointer: Value) -> Evaluated {
        match self.viewer.load(pointer) {
            Value::Pointer(_, 0) => Err("that is a null pointer".into()),
            Value::Pointer(ty, address) => Ok(Value::Object { ty, address, bits: None }),
            Value::Integer(address) => Ok(Value::Word(address as u16)),
            Value::OptimisedOut => Ok(Value::OptimisedOut),
            _ => Err("that is not a pointer or an array".into()),
        }
    }

    fn unary(&mut self) -> Evaluated {
        if self.eat("*") {
            return self.unary().and_then(|pointer| self.dereference(pointer));
        } else if let Some(op) = [("-", "-"), ("!", "==")].into_iter().find(|(prefix, _)| self.eat(prefix)) {
            return self.unary().and_then(|operand| self.apply(op.1, Value::Integer(0), operand));
        } else if self.eat("&") {
            return match self.unary()? {
                Value::Object { ty, address, bits: None } => Ok(Value::Pointer(ty, address)),
                Value::Word(address) => Ok(Value::Integer(address.into())),
                _ => Err("that has no address".into()),
            };
        }
        let mut value = if self.eat("(") { self.closed_by(")")? } else { self.atom()? };
        loop {
            if self.eat("[") {
                let base = if let Value::Word(address) = value { Value::Integer(address.into()) } else { value };
                value = self.closed_by("]").and_then(|index| self.dereference(self.apply("+", base, index)?))?;
            } else if let Some(op) = [".", "->"].into_iter().find(|op| self.eat(op)) {
                let (name, is_pointer) = (self.word(), matches!(self.viewer.load(value), Value::Pointer(..)));
                let record = if op == "->" || is_pointer { self.dereference(value)? } else { value };
                value = self.member(record, name, 0).ok_or_else(|| format!("there is no member `{name}`"))?;
            } else {
                return Ok(value);
            }
        }
    }

    fn member(&self, record: Value, name: &str, depth: usize) -> Option<Value> {
        let Value::Object { ty, address, .. } = record else {
            return Some(record).filter(|&it| it == Value::OptimisedOut);
        };
        let Shape::Record(members) = &self.viewer.info[ty].shape else { return None };
        members.iter().find_map(|member| {
            let value =
                Value::Object { ty: member.ty, address: address.wrapping_add(member.offset), bits: member.bits };
            if member.name.is_empty() && depth < 8 {
                self.member(value, name, depth + 1)
            } else {
                (member.name == name).then_some(value)
            }
        })
    }

    fn atom(&mut self) -> Evaluated {
        if let [b'\'', character @ ..128, b'\'', ..] = *self.rest.as_bytes() {
            self.rest = self.rest[3..].trim_start();
            return Ok(Value::Integer(character.into()));
        }
        let (word, info) = (self.word(), self.viewer.info);
        if word.is_empty() {
            return Err("expected a variable, a number or a `$register`".into());
        } else if word.starts_with(|c: char| c.is_ascii_digit()) {
            let integer = word.strip_prefix("0x").map_or(word.parse(), |digits| i128::from_str_radix(digits, 16));
            return integer
                .map(Value::Integer)
                .or(word.parse().map(Value::Float))
                .map_err(|_| format!("`{word}` is not a number"));
        }
        let globals = info.variables.iter().filter(|variable| variable.scope.is_none() && variable.name == word);
        let global = globals.max_by_key(|variable| self.frame.place.is_some_and(|place| place.file == variable.file));
        let variable = locals(info, self.frame).into_iter().rfind(|variable| variable.name == word).or(global);
        let label = || info.symbols.iter().find(|symbol| symbol.name == word).map(|symbol| Value::Word(symbol.address));
        let register = || Register::from_name(word.trim_start_matches('$')).map(Value::Register);
        let constants =
            info.types.iter().flat_map(|ty| if let Shape::Enum(constants) = &ty.shape { &constants[..] } else { &[] });
        let constant =
            || constants.into_iter().find(|(name, _)| name == word).map(|(_, value)| Value::Integer((*value).into()));
        let found =
            variable.map(|variable| value_of(variable, self.frame)).or_else(label).or_else(register).or_else(constant);
        found.ok_or_else(|| format!("there is no variable `{word}` here"))
    }
}
