//! The syntax tree: the program as it was written, before names or types mean anything.

use super::literal::Number;
use crate::compiler::source::{BinaryOp, Name, Span};
use std::fmt;

#[derive(Clone)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

impl<T: fmt::Debug> fmt::Debug for Spanned<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.node.fmt(f)
    }
}

pub type Identifier = Spanned<Name>;
pub type Expr = Spanned<Box<ExprKind>>;
pub type Stmt = Spanned<Box<StmtKind>>;
pub type Specifiers = Vec<Spanned<Specifier>>;

#[derive(Debug)]
pub enum External {
    Declaration(Declaration),
    Function {
        specifiers: Specifiers,
        declarator: Declarator,
        inlining: Inlining,
        body: Stmt,
    },
}

/// What an `__attribute__` asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Allowed,
    Never,
    Always,
}

#[derive(Debug)]
pub enum Declaration {
    Names {
        specifiers: Specifiers,
        declarators: Vec<(Declarator, Option<Initialiser>)>,
        inlining: Inlining,
    },
    StaticAssert(StaticAssert),
}

#[derive(Debug)]
pub struct StaticAssert {
    pub condition: Expr,
    pub message: Vec<u16>,
}

#[derive(Debug)]
pub enum Specifier {
    Storage(Storage),
    Qualifier(Qualifier),
    Inline,
    Noreturn,
    Alignas(Expr),
    Basic(Basic),
    Typedef(Name),
    /// `__type(int (*)(void))`, which lets `va_arg` put a `*` after any type.
    Type(Box<TypeName>),
    Record {
        is_union: bool,
        tag: Option<Identifier>,
        members: Option<Vec<MemberDeclaration>>,
    },
    Enum {
        tag: Option<Identifier>,
        constants: Option<Vec<(Identifier, Option<Expr>)>>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualifier {
    Const,
    Volatile,
    Restrict,
}

/// The type keywords, in the order in which they are usually written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basic {
    Signed,
    Unsigned,
    Short,
    Long,
    Void,
    Bool,
    Char,
    /// `__int8`, from which `<stdint.h>` makes `int8_t` and `uint8_t`.
    Int8,
    Int,
    Float,
    Double,
}

#[derive(Debug)]
pub enum MemberDeclaration {
    /// Each declarator may have a bit-field width.
    Members(Specifiers, Vec<(Declarator, Option<Expr>)>),
    StaticAssert(StaticAssert),
}

/// `*name[3]` has the derivations array, pointer: they read outwards from the name, as in "an array
/// of pointers".
#[derive(Debug, Default)]
pub struct Declarator {
    pub name: Option<Identifier>,
    pub derivations: Vec<Spanned<Derivation>>,
}

#[derive(Debug)]
pub enum Derivation {
    Pointer(Vec<Qualifier>),
    /// Qualifiers and `static` in the brackets are for parameters only.
    Array {
        length: Option<Expr>,
        qualifiers: Vec<Qualifier>,
        is_static: bool,
    },
    /// `parameters` is empty for `()`, and holds one `void` for `(void)`.
    Function {
        parameters: Vec<TypeName>,
        is_variadic: bool,
    },
}

impl Declarator {
    pub fn derive(mut self, derivation: Spanned<Derivation>) -> Self {
        self.derivations.push(derivation);
        self
    }

    /// The parameters, if this declares a function.
    pub fn parameters(&self) -> Option<&[TypeName]> {
        match &self.derivations.first()?.node {
            Derivation::Function { parameters, .. } => Some(parameters),
            _ => None,
        }
    }
}

/// A type in a cast or `sizeof`, or a parameter, which may have a name.
#[derive(Debug)]
pub struct TypeName {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
}

#[derive(Debug)]
pub enum Initialiser {
    Single(Expr),
    List(Spanned<Vec<(Vec<Designator>, Initialiser)>>),
}

impl Initialiser {
    pub fn span(&self) -> Span {
        match self {
            Self::Single(expr) => expr.span,
            Self::List(list) => list.span,
        }
    }
}

#[derive(Debug)]
pub enum Designator {
    Index(Expr),
    Member(Identifier),
}

#[derive(Debug)]
pub enum StmtKind {
    Empty,
    Expression(Expr),
    Declaration(Declaration),
    Block(Vec<Stmt>),
    If(Expr, Stmt, Option<Stmt>),
    While(Expr, Stmt),
    Do(Stmt, Expr),
    For {
        start: Stmt,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Stmt,
    },
    Switch(Expr, Stmt),
    Case(Expr, Stmt),
    Default(Stmt),
    Labelled(Identifier, Stmt),
    Goto(Identifier),
    Break,
    Continue,
    Return(Option<Expr>),
    Asm(Vec<u16>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Complement,
    Not,
    Dereference,
    Address,
}

#[derive(Debug)]
pub enum ExprKind {
    Name(Name),
    Number(Number),
    Character(i16),
    String(Vec<u16>),
    Bracketed(Expr),
    Unary(UnaryOp, Expr),
    Binary(BinaryOp, Expr, Expr),
    /// `=`, or a compound assignment with its operator.
    Assign(Option<BinaryOp>, Expr, Expr),
    /// `++` has the operator `Add`, and `--` has `Sub`.
    Step {
        op: BinaryOp,
        is_postfix: bool,
        target: Expr,
    },
    Conditional(Expr, Expr, Expr),
    Comma(Expr, Expr),
    Call(Expr, Vec<Expr>),
    Index(Expr, Expr),
    Member {
        base: Expr,
        is_arrow: bool,
        name: Identifier,
    },
    Cast(TypeName, Expr),
    CompoundLiteral(TypeName, Initialiser),
    SizeofValue(Expr),
    SizeofType(TypeName),
    Alignof(TypeName),
    /// An association with no type is the `default`.
    Generic(Expr, Vec<(Option<TypeName>, Expr)>),
}
