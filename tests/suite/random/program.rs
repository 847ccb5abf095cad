//! The generator's own model of a C program.
//!
//! An operation starts out written plainly. If the evaluator finds that it would be undefined, it
//! is marked `tamed` and written in a form that is always defined. So most signed arithmetic stays
//! signed, for the optimiser to exploit.

use std::cell::Cell;

/// The options that a program is compiled with. Each allows some constructs of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Flavour {
    Usual,
    /// Functions are defined without prototypes.
    OldStyle,
    C23,
    /// Signed overflow is defined.
    Wrapping,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Type {
    pub bits: u32,
    pub is_unsigned: bool,
}

pub const INT: Type = Type {
    bits: 16,
    is_unsigned: false,
};

pub const LONG: Type = Type {
    bits: 32,
    is_unsigned: false,
};

pub const BOOL: Type = Type {
    bits: 1,
    is_unsigned: true,
};

impl Type {
    pub fn unsigned(self) -> Type {
        Type {
            is_unsigned: true,
            ..self
        }
    }

    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - self.bits;
        if self == BOOL {
            (value != 0).into()
        } else if self.is_unsigned {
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
    /// A scalar that only its own loop, scope or call may change, if anything.
    Counter,
    Array(usize),
    /// An array whose length is in the counter at the cell `side`.
    Varying {
        side: usize,
        storage: Storage,
    },
    Struct,
    Pointer,
}

/// The most that the side of a varying array can be.
pub const LONGEST_SIDE: usize = 4;

/// How a varying array is declared.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Row,
    RowByTypedef,
    RowByAlloca,
    Square,
    /// A pointer to the first of its rows.
    SquareByPointer,
}

impl Storage {
    pub fn is_square(self) -> bool {
        matches!(self, Storage::Square | Storage::SquareByPointer)
    }
}

pub struct Definition {
    pub variable: Variable,
    /// One for each cell.
    pub values: Vec<Expr>,
    pub style: Style,
}

/// Ways to write a definition, which all mean the same.
#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    TypeOf(Variable),
    /// With `__auto_type` or `auto`.
    Inferred(&'static str),
    Constexpr,
    TypedEnum,
    /// `{}`, for values that are all zero.
    Empty,
    /// Two ranges of designators, of which the second starts here.
    Ranges(usize),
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
    /// `a ?: b`.
    Otherwise(Box<[Expr; 2]>),
    /// The larger of two, as a statement expression.
    Larger(Box<[Expr; 2]>),
    /// `__builtin_choose_expr`, with the index of the one that is chosen.
    Chosen(usize, Box<[Expr; 2]>),
    Expected(Box<Expr>),
    /// `__builtin_clz` or one of its kin, by name, for an unsigned argument of this type.
    Bits(&'static str, Type, Box<Expr>),
    /// Some text with the value and type of this expression, which needs no taming.
    Spelled(String, Box<Expr>),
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
    Switch(Expr, Vec<(Option<Case>, Vec<Stmt>)>),
    /// Labelled parts, each ending in a conditional `goto` to any of them while a counter lasts.
    Maze(Variable, Jumps, Vec<(Vec<Stmt>, Expr, usize)>),
    Scope(Scope),
    /// A `goto` to just after the scope of this array.
    Leave(Variable),
    /// Passes a varying array to a function, and prints a sum of its elements.
    Checksum(Variable),
    /// `target = before ^ ({ body; last; })`, where `body` cannot change `before`.
    AssignBlock {
        target: Variable,
        before: Expr,
        body: Vec<Stmt>,
        last: Expr,
    },
    /// Prints what `__builtin_add_overflow` or its kin gives.
    Overflow(&'static str, [Expr; 2], Variable),
    Break,
    Continue,
    Return(Expr),
    /// Returns a call's result, with a value added in unsigned arithmetic.
    ReturnCall(Call, Option<Expr>),
}

#[derive(Clone, Copy)]
pub struct Case {
    pub first: i128,
    pub last: i128,
}

#[derive(Clone, Copy)]
pub enum Jumps {
    Direct,
    /// `goto *` with a choice of two labels.
    Computed,
    ByTable,
}

/// A block with a varying array, whose elements count up from `first`.
pub struct Scope {
    pub array: Variable,
    pub side: Expr,
    pub first: Expr,
    pub body: Vec<Stmt>,
    /// While this counter lasts, the block ends with a `goto` to before the declaration.
    pub repeats: Option<Variable>,
}

pub struct Function {
    pub result: Type,
    /// The first limits the depth of recursion.
    pub parameters: Vec<Variable>,
    pub locals: Vec<Definition>,
    pub cells: usize,
    pub body: Vec<Stmt>,
    pub is_inlinable: bool,
}

/// The last function is called by `main`.
pub struct Program {
    pub flavour: Flavour,
    /// Those of its variables.
    pub types: Vec<Type>,
    pub globals: Vec<Definition>,
    pub functions: Vec<Function>,
}

impl Variable {
    pub fn cell_types(self) -> Vec<Type> {
        match self.shape {
            Shape::Array(length) => vec![self.ty; length],
            Shape::Varying { .. } => vec![self.ty; LONGEST_SIDE * LONGEST_SIDE],
            Shape::Struct => MEMBERS.into(),
            _ => vec![self.ty],
        }
    }

    /// A varying array's counter and storage.
    pub fn side(self) -> Option<(Variable, Storage)> {
        let Shape::Varying { side, storage } = self.shape else {
            return None;
        };
        let counter = Variable {
            ty: INT,
            shape: Shape::Counter,
            is_global: false,
            cell: side,
        };
        Some((counter, storage))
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
    pub fn read(variable: Variable) -> Expr {
        Expr::Read(Place::Whole(variable))
    }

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
            Expr::Otherwise(pair) | Expr::Larger(pair) => pair[0].ty().common(pair[1].ty()),
            Expr::Chosen(index, pair) => pair[*index].ty(),
            Expr::Expected(_) => LONG,
            Expr::Bits("bswap", ty, _) => *ty,
            Expr::Bits(..) => INT,
            Expr::Spelled(_, meaning) => meaning.ty(),
        }
    }
}
