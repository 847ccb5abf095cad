//! The generator's own model of a C program, and its text.
//!
//! An operation starts out written plainly. If the evaluator finds that it would be undefined, it
//! is marked `tamed` and written in a form that is always defined. So most signed arithmetic stays
//! signed, for the optimiser to exploit.

use std::cell::Cell;
use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Type {
    pub bits: u32,
    pub is_unsigned: bool,
}

pub const INT: Type = Type {
    bits: 16,
    is_unsigned: false,
};

impl Type {
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - self.bits;
        if self.is_unsigned {
            ((value as u128) << unused >> unused) as i128
        } else {
            value << unused >> unused
        }
    }

    pub fn promoted(self) -> Type {
        if self.bits < 16 { INT } else { self }
    }

    pub fn common(self, other: Type) -> Type {
        if self.promoted() > other.promoted() {
            self.promoted()
        } else {
            other.promoted()
        }
    }
}

/// The members of the one struct type. Those that are not 8, 16, 32 or 64 bits wide are bit-fields.
pub const MEMBERS: [Type; 6] = {
    const fn member(bits: u32, is_unsigned: bool) -> Type {
        Type { bits, is_unsigned }
    }
    [
        member(16, false),
        member(3, true),
        member(6, false),
        member(32, false),
        member(8, true),
        member(16, true),
    ]
};

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Scalar,
    /// A scalar that only its own loop or call may change.
    Counter,
    Array(usize),
    Struct,
    Pointer,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub ty: Type,
    pub shape: Shape,
    pub is_global: bool,
    /// Its first cell among the globals or in its frame, which also makes its name.
    pub cell: usize,
}

#[derive(Clone)]
pub enum Place {
    Whole(Variable),
    Element(Variable, Box<Expr>, Cell<bool>),
    Member(Variable, usize),
    Pointee(Variable),
}

#[derive(Clone)]
pub enum Expr {
    Constant(Type, i128),
    Read(Place),
    Address(Place),
    Cast(Type, Box<Expr>),
    Not(Box<Expr>),
    Binary {
        op: &'static str,
        operands: Box<[Expr; 2]>,
        is_tamed: Cell<bool>,
    },
    Choice(Box<[Expr; 3]>),
}

pub struct Call {
    pub function: usize,
    /// If there is one, the call goes through a pointer, to this other function when the condition
    /// holds.
    pub selector: Option<(Expr, usize)>,
    pub arguments: Vec<Expr>,
}

pub enum Stmt {
    /// The flag asks for `x op= y`, where the value is `x op y`.
    Assign(Place, Expr, bool),
    CopyStruct(Variable, Variable),
    Print(Expr),
    Call(Variable, Call),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    For {
        counter: Variable,
        start: Expr,
        test: Expr,
        step: i128,
        body: Vec<Stmt>,
    },
    /// Points a pointer at each element in turn.
    Walk {
        pointer: Variable,
        array: Variable,
        body: Vec<Stmt>,
    },
    Switch(Expr, Vec<(Option<i128>, Vec<Stmt>)>),
    /// Labelled parts, each ending in a conditional `goto` to any of them while a counter lasts.
    Maze(Variable, Vec<(Vec<Stmt>, Expr, usize)>),
    Break,
    Continue,
    Return(Expr),
    /// Returns a call's result, with a value added in unsigned arithmetic.
    ReturnCall(Call, Option<Expr>),
}

pub struct Function {
    pub result: Type,
    /// The first limits the depth of recursion.
    pub parameters: Vec<Variable>,
    pub locals: Vec<(Variable, Vec<Expr>)>,
    pub cells: usize,
    pub body: Vec<Stmt>,
    pub is_inlinable: bool,
}

/// The last function is called by `main`.
pub struct Program {
    pub globals: Vec<(Variable, Vec<Expr>)>,
    pub functions: Vec<Function>,
}

impl Variable {
    pub fn cell_types(self) -> Vec<Type> {
        match self.shape {
            Shape::Array(length) => vec![self.ty; length],
            Shape::Struct => MEMBERS.into(),
            _ => vec![self.ty],
        }
    }

    fn declaration(self) -> String {
        match self.shape {
            Shape::Array(length) => format!("{} {self}[{length}]", self.ty),
            Shape::Struct => format!("struct record {self}"),
            Shape::Pointer => format!("{} *{self}", self.ty),
            _ => format!("{} {self}", self.ty),
        }
    }
}

impl Place {
    pub fn ty(&self) -> Type {
        match self {
            Place::Member(_, index) => MEMBERS[*index],
            Place::Whole(variable) | Place::Element(variable, ..) | Place::Pointee(variable) => {
                variable.ty
            }
        }
    }
}

impl Expr {
    pub fn binary(op: &'static str, a: Expr, b: Expr) -> Expr {
        Expr::Binary {
            op,
            operands: Box::new([a, b]),
            is_tamed: false.into(),
        }
    }

    /// After the integer promotions.
    pub fn ty(&self) -> Type {
        match self {
            Expr::Constant(ty, _) | Expr::Cast(ty, _) => ty.promoted(),
            Expr::Read(place) | Expr::Address(place) => place.ty().promoted(),
            Expr::Not(_)
            | Expr::Binary {
                op: "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||",
                ..
            } => INT,
            Expr::Binary {
                op: "<<" | ">>",
                operands,
                ..
            } => operands[0].ty(),
            Expr::Binary { operands, .. } => operands[0].ty().common(operands[1].ty()),
            Expr::Choice(parts) => parts[1].ty().common(parts[2].ty()),
        }
    }
}

fn list<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

fn block(statements: &[Stmt]) -> String {
    format!(
        "{{\n{}}}",
        list(statements, "\n")
            .lines()
            .map(|line| format!("    {line}\n"))
            .collect::<String>()
    )
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(
            f,
            "{}int{}_t",
            if self.is_unsigned { "u" } else { "" },
            self.bits
        )
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.is_global { "g" } else { "v" }, self.cell)
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Place::Whole(variable) => write!(f, "{variable}"),
            Place::Element(array, index, is_tamed) if is_tamed.get() => {
                write!(
                    f,
                    "{array}[(uint16_t){index} % {}]",
                    array.cell_types().len()
                )
            }
            Place::Element(array, index, _) => write!(f, "{array}[{index}]"),
            Place::Member(record, index) => write!(f, "{record}.m{index}"),
            Place::Pointee(pointer) => write!(f, "(*{pointer})"),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Constant(INT, value @ 0..0x8000) => write!(f, "{value}"),
            Expr::Constant(ty, value) => write!(
                f,
                "(({ty}){:#x}u)",
                Type {
                    is_unsigned: true,
                    ..*ty
                }
                .wrap(*value)
            ),
            Expr::Read(place) => write!(f, "{place}"),
            Expr::Address(place) => write!(f, "&{place}"),
            Expr::Cast(ty, value) => write!(f, "(({ty}){value})"),
            Expr::Not(value) => write!(f, "(!{value})"),
            Expr::Choice(parts) => write!(f, "({} ? {} : {})", parts[0], parts[1], parts[2]),
            Expr::Binary {
                op,
                operands,
                is_tamed,
            } => {
                let ([a, b], ty, unsigned) = (
                    &**operands,
                    self.ty(),
                    Type {
                        is_unsigned: true,
                        ..self.ty()
                    },
                );
                match *op {
                    _ if !is_tamed.get() => write!(f, "({a} {op} {b})"),
                    "/" | "%" => write!(f, "({a} {op} (({b} & 0x3fff) + 1))"),
                    ">>" => write!(f, "({a} >> ({b} & {}))", ty.bits - 1),
                    "<<" => write!(f, "(({ty})(({unsigned}){a} << ({b} & {})))", ty.bits - 1),
                    _ => write!(f, "(({ty})(({unsigned}){a} {op} ({unsigned}){b}))"),
                }
            }
        }
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.selector {
            Some((selector, other)) => {
                write!(
                    f,
                    "({selector} ? f{other} : f{})({})",
                    self.function,
                    list(&self.arguments, ", ")
                )
            }
            None => write!(f, "f{}({})", self.function, list(&self.arguments, ", ")),
        }
    }
}

impl Display for Stmt {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Stmt::Assign(
                place,
                Expr::Binary {
                    op,
                    operands,
                    is_tamed,
                },
                true,
            ) if !is_tamed.get() => {
                write!(f, "{place} {op}= {};", operands[1])
            }
            Stmt::Assign(place, value, _) => write!(f, "{place} = {value};"),
            Stmt::CopyStruct(to, from) => write!(f, "{to} = same({from});"),
            Stmt::Print(value) => write!(
                f,
                "{}",
                list(
                    (0..value.ty().bits)
                        .step_by(16)
                        .map(|shift| format!("show({value} >> {shift});")),
                    " "
                )
            ),
            Stmt::Call(target, call) => write!(f, "{target} = {call};"),
            Stmt::If(condition, then, otherwise) => {
                write!(
                    f,
                    "if ({condition}) {} else {}",
                    block(then),
                    block(otherwise)
                )
            }
            Stmt::For {
                counter,
                start,
                test,
                step,
                body,
            } => {
                write!(
                    f,
                    "for ({counter} = {start}; {test}; {counter} += {step}) {}",
                    block(body)
                )
            }
            Stmt::Walk {
                pointer,
                array,
                body,
            } => {
                let (declaration, length) = (pointer.declaration(), array.cell_types().len());
                write!(
                    f,
                    "for ({declaration} = {array}; {pointer} < {array} + {length}; {pointer}++) {}",
                    block(body)
                )
            }
            Stmt::Switch(value, arms) => {
                let arm = |(case, body): &(Option<i128>, Vec<Stmt>)| {
                    format!(
                        "{}: {}",
                        case.map_or("default".into(), |case| format!("case {case}")),
                        block(body)
                    )
                };
                write!(
                    f,
                    "switch ({value}) {{\n{}\n}}",
                    list(arms.iter().map(arm), "\n")
                )
            }
            Stmt::Maze(fuel, parts) => {
                let part = |(index, (body, condition, to)): (usize, &(Vec<Stmt>, Expr, usize))| {
                    format!(
                        "{fuel}_{index}: {}\nif ({condition} && {fuel}-- > 0) goto {fuel}_{to};",
                        block(body)
                    )
                };
                write!(
                    f,
                    "{fuel} = 6;\n{}",
                    list(parts.iter().enumerate().map(part), "\n")
                )
            }
            Stmt::Break => write!(f, "break;"),
            Stmt::Continue => write!(f, "continue;"),
            Stmt::Return(value) => write!(f, "return {value};"),
            Stmt::ReturnCall(call, None) => write!(f, "return {call};"),
            Stmt::ReturnCall(call, Some(added)) => {
                write!(f, "return (uint16_t){call} + (uint16_t){added};")
            }
        }
    }
}

const PRELUDE: &str = "#include <stdint.h>
int putchar(int c);
struct record { int16_t m0; unsigned m1 : 3; signed m2 : 6; int32_t m3; uint8_t m4; uint16_t m5; };
static struct record same(struct record r) { return r; }
__attribute__((noinline)) static void show(uint16_t word) {
    for (int shift = 12; shift >= 0; shift -= 4) putchar(\"0123456789abcdef\"[word >> shift & 15]);
    putchar('\\n');
}";

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let define = |(variable, values): &(Variable, Vec<Expr>)| {
            format!("{} = {{{}}};", variable.declaration(), list(values, ", "))
        };
        let head = |(index, function): (usize, &Function)| {
            let attribute = if function.is_inlinable {
                ""
            } else {
                "__attribute__((noinline)) "
            };
            format!(
                "{attribute}static {} f{index}({})",
                function.result,
                list(function.parameters.iter().map(|it| it.declaration()), ", ")
            )
        };
        writeln!(
            f,
            "{PRELUDE}\n{}\n{};",
            list(self.globals.iter().map(define), "\n"),
            list(self.functions.iter().enumerate().map(head), ";\n")
        )?;
        for (index, function) in self.functions.iter().enumerate() {
            writeln!(
                f,
                "{} {{\n{}\n{}\n}}",
                head((index, function)),
                list(function.locals.iter().map(define), "\n"),
                block(&function.body)
            )?;
        }
        writeln!(
            f,
            "int main(void) {{ f{}(3); return 0; }}",
            self.functions.len() - 1
        )
    }
}
