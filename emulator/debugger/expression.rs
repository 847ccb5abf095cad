//! Evaluates what follows `print`, `watch`, `set`, `x` and `if`: C's expressions without casts,
//! calls or assignments.
//!
//! It computes as it reads, by precedence climbing. An operand that C would not evaluate, such as
//! the right of `0 && x`, is only checked, and so is a whole condition when it is typed.

use super::integer::IntegerType;
use super::operators::{self, Problem};
use super::tokens::{Token, tokenise};
use super::value::{Value, Viewer};
use crate::emulator::backtrace::Frame;
use crate::emulator::convention;
use crate::isa::debug_info::{DebugInfo, Location, Shape, Variable};

/// From the loosest binding to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<=", ">=", "<", ">"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
/// Bounds the recursion.
const LONGEST: usize = 500;

pub type Evaluated = Result<Value, String>;

/// The locals that are in scope in a frame, in the order of their declarations.
pub fn locals<'a>(info: &'a DebugInfo, frame: &Frame) -> Vec<&'a Variable> {
    let is_in_scope = |variable: &&Variable| {
        let scope = variable.scope.as_ref().zip(frame.place);
        scope.is_some_and(|(scope, place)| {
            place.file == variable.file && scope.contains(&place.bytes.start)
        })
    };
    let mut locals: Vec<&Variable> = info.variables.iter().filter(is_in_scope).collect();
    locals.sort_by_key(|variable| variable.scope.as_ref().map(|scope| scope.start));
    locals
}

pub fn value_of(variable: &Variable, frame: &Frame, viewer: &Viewer) -> Value {
    match variable.location {
        Location::Address(address) => Value::Object {
            ty: variable.ty,
            address,
            bits: None,
        },
        Location::Stack(words) => Value::Object {
            ty: variable.ty,
            address: convention::after_pushing(viewer.machine, frame.base, words),
            bits: None,
        },
        Location::OptimisedOut => Value::OptimisedOut,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Evaluate,
    /// Finds mistakes in syntax, names and types, but lets a null pointer or a zero divisor pass.
    Check,
}

pub fn evaluate(text: &str, viewer: &Viewer, frame: &Frame, mode: Mode) -> Evaluated {
    if text.len() > LONGEST {
        return Err(format!(
            "that expression passes the limit of {LONGEST} characters"
        ));
    }
    let tokens = tokenise(text)?;
    let mut reader = Reader {
        rest: &tokens,
        viewer,
        frame,
        mode,
    };
    let value = reader.conditional()?;
    match reader.rest.first().map(|token| token.text) {
        None => Ok(value),
        Some("=") => Err("to compare, write `==`; to assign, use `set`".into()),
        Some(text) => Err(format!("cannot understand the `{text}` in that expression")),
    }
}

/// Whether a value is not zero. `None` if it has been optimised out.
pub fn truth(value: Value, viewer: &Viewer) -> Result<Option<bool>, String> {
    match viewer.load(value) {
        Value::OptimisedOut => Ok(None),
        loaded => Ok(Some(
            loaded
                .number()
                .ok_or("a condition is a number or a pointer")?
                != 0.0,
        )),
    }
}

struct Reader<'a> {
    rest: &'a [Token<'a>],
    viewer: &'a Viewer<'a>,
    frame: &'a Frame<'a>,
    mode: Mode,
}

impl<'a> Reader<'a> {
    fn take_if(&mut self, is_wanted: impl Fn(Token) -> bool) -> Option<Token<'a>> {
        let (&first, rest) = self
            .rest
            .split_first()
            .filter(|&(&first, _)| is_wanted(first))?;
        self.rest = rest;
        Some(first)
    }

    fn eat(&mut self, choices: &[&str]) -> Option<&'a str> {
        self.take_if(|token| choices.contains(&token.text))
            .map(|token| token.text)
    }

    fn closed_by(&mut self, closer: &str) -> Evaluated {
        let value = self.conditional()?;
        self.eat(&[closer])
            .map(|_| value)
            .ok_or(format!("expected `{closer}`"))
    }

    /// Reads an operand, which is only checked unless it `is_needed`.
    fn operand(&mut self, is_needed: bool, read: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        let outer = self.mode;
        if !is_needed {
            self.mode = Mode::Check;
        }
        let value = read(self);
        self.mode = outer;
        value
    }

    /// conditional = binary [ "?" conditional ":" conditional ]
    fn conditional(&mut self) -> Evaluated {
        let condition = self.binary(0)?;
        if self.eat(&["?"]).is_none() {
            return Ok(condition);
        }
        let holds = truth(condition, self.viewer)?;
        let then = self.operand(holds == Some(true), |reader| reader.closed_by(":"))?;
        let otherwise = self.operand(holds == Some(false), Self::conditional)?;
        Ok(holds.map_or(
            Value::OptimisedOut,
            |holds| if holds { then } else { otherwise },
        ))
    }

    fn binary(&mut self, level: usize) -> Evaluated {
        let Some(operators) = OPERATORS.get(level) else {
            return self.unary();
        };
        let mut left = self.binary(level + 1)?;
        while let Some(op) = self.eat(operators) {
            left = if matches!(op, "&&" | "||") {
                self.logical(left, op == "||", level)?
            } else {
                let right = self.binary(level + 1)?;
                self.apply(op, left, right)?
            };
        }
        Ok(left)
    }

    /// The right side is needed unless the left has the `deciding` truth: false for `&&`, and true
    /// for `||`.
    fn logical(&mut self, left: Value, deciding: bool, level: usize) -> Evaluated {
        let left = truth(left, self.viewer)?;
        let is_open = left == Some(!deciding);
        let right = truth(
            self.operand(is_open, |reader| reader.binary(level + 1))?,
            self.viewer,
        )?;
        let result = if is_open { right } else { left };
        Ok(result.map_or(Value::OptimisedOut, |holds| Value::int(holds.into())))
    }

    fn apply(&self, op: &str, left: Value, right: Value) -> Evaluated {
        match operators::apply(
            op,
            self.viewer.load(left),
            self.viewer.load(right),
            self.viewer.info,
        ) {
            Ok(value) => Ok(value),
            Err(Problem::Values(_)) if self.mode == Mode::Check => Ok(Value::int(0)),
            Err(Problem::Values(problem)) => Err(problem.into()),
            Err(Problem::Types(problem)) => Err(problem),
        }
    }

    fn dereference(&self, pointer: Value) -> Evaluated {
        match self.viewer.load(pointer) {
            Value::Pointer(_, 0) if self.mode == Mode::Evaluate => {
                Err("that is a null pointer".into())
            }
            Value::Pointer(ty, pointer) => Ok(Value::Object {
                ty,
                address: self.viewer.address_in(ty, pointer),
                bits: None,
            }),
            Value::Integer(address, _) => Ok(Value::Word(address as u16)),
            Value::OptimisedOut => Ok(Value::OptimisedOut),
            _ => Err("that is not a pointer or an array".into()),
        }
    }

    /// unary = ( "*" | "&" | "+" | "-" | "~" | "!" ) unary | postfix
    fn unary(&mut self) -> Evaluated {
        let Some(op) = self.eat(&["*", "&", "+", "-", "~", "!"]) else {
            return self.postfix();
        };
        match (op, self.unary()?) {
            ("*", pointer) => self.dereference(pointer),
            (
                "&",
                Value::Object {
                    ty,
                    address,
                    bits: None,
                },
            ) => Ok(self.viewer.pointer_to(ty, address)),
            ("&", Value::Word(address)) => {
                Ok(Value::Integer(address.into(), IntegerType::UNSIGNED))
            }
            ("&", _) => Err("that has no address".into()),
            ("~", operand) => self.apply("^", operand, Value::int(-1)),
            ("!", operand) => self.apply("==", operand, Value::int(0)),
            (sign, operand) => self.apply(sign, Value::int(0), operand),
        }
    }

    /// postfix = atom { "[" conditional "]" | "." name | "->" name }
    fn postfix(&mut self) -> Evaluated {
        let mut value = self.atom()?;
        while let Some(op) = self.eat(&["[", ".", "->"]) {
            value = if op == "[" {
                let index = self.closed_by("]")?;
                self.element(value, index)?
            } else {
                let name = self
                    .take_if(|token| token.is_name())
                    .ok_or(format!("expected a member after `{op}`"))?
                    .text;
                let is_pointer = matches!(self.viewer.load(value), Value::Pointer(..));
                let record = if op == "->" || is_pointer {
                    self.dereference(value)?
                } else {
                    value
                };
                self.member(record, name, 0)
                    .ok_or_else(|| format!("there is no member `{name}`"))?
            };
        }
        Ok(value)
    }

    fn element(&self, base: Value, index: Value) -> Evaluated {
        let sum = match base {
            // An assembly label stands for the words that start there.
            Value::Word(address) => {
                let word = Value::int(self.viewer.machine.span(1) as i16);
                let start = Value::Integer(address.into(), IntegerType::UNSIGNED);
                match self.viewer.load(index) {
                    Value::Integer(..) => self.apply("+", start, self.apply("*", index, word)?)?,
                    _ => self.apply("+", start, index)?,
                }
            }
            _ => self.apply("+", base, index)?,
        };
        self.dereference(sum)
    }

    fn member(&self, record: Value, name: &str, depth: usize) -> Option<Value> {
        let Value::Object { ty, address, .. } = record else {
            return Some(record).filter(|&it| it == Value::OptimisedOut);
        };
        let Shape::Record(members) = &self.viewer.info[ty].shape else {
            return None;
        };
        members.iter().find_map(|member| {
            let value = Value::Object {
                ty: member.ty,
                address: self.viewer.after(address, member.offset),
                bits: member.bits,
            };
            if member.name.is_empty() && depth < 8 {
                self.member(value, name, depth + 1)
            } else {
                (member.name == name).then_some(value)
            }
        })
    }

    /// atom = "(" conditional ")" | literal | name
    fn atom(&mut self) -> Evaluated {
        if self.eat(&["("]).is_some() {
            return self.closed_by(")");
        }
        match self.take_if(|token| token.is_name() || token.literal.is_some()) {
            Some(Token {
                literal: Some(value),
                ..
            }) => Ok(value),
            Some(name) => match self.look_up(name.text)? {
                Value::OptimisedOut if self.mode == Mode::Check => {
                    Err(format!("`{}` has been optimised out", name.text))
                }
                value => Ok(value),
            },
            None => Err("expected a variable, a number or a `$register`".into()),
        }
    }

    fn look_up(&self, word: &str) -> Evaluated {
        let info = self.viewer.info;
        let globals = info
            .variables
            .iter()
            .filter(|variable| variable.scope.is_none() && variable.name == word);
        let global = globals.max_by_key(|variable| {
            self.frame
                .place
                .is_some_and(|place| place.file == variable.file)
        });
        let variable = locals(info, self.frame)
            .into_iter()
            .rfind(|variable| variable.name == word)
            .or(global);
        let label = || {
            info.symbols
                .iter()
                .find(|symbol| symbol.name == word)
                .map(|symbol| Value::Word(symbol.address))
        };
        let register = || match word.trim_start_matches('$') {
            name if name.eq_ignore_ascii_case("pc") => Some(Value::ProgramCounter),
            name => {
                let architecture = self.viewer.machine.architecture();
                architecture.register_named(name).map(Value::Register)
            }
        };
        let constants = info.types.iter().flat_map(|ty| {
            if let Shape::Enum(constants) = &ty.shape {
                &constants[..]
            } else {
                &[]
            }
        });
        let constant = || {
            constants
                .into_iter()
                .find(|(name, _)| name == word)
                .map(|(_, value)| Value::int(*value))
        };
        let found = variable
            .map(|variable| value_of(variable, self.frame, self.viewer))
            .or_else(label)
            .or_else(constant)
            .or_else(register);
        let null = (word == "NULL").then_some(Value::int(0));
        found
            .or(null)
            .ok_or_else(|| format!("there is no variable `{word}` here"))
    }
}
