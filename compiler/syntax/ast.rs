//! The syntax tree: the program as it was written, before names or types mean anything.

use super::attributes::Attributes;
use super::literal::{Encoding, Number, Text};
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
    Function(FunctionDefinition),
}

#[derive(Debug)]
pub struct FunctionDefinition {
    pub specifiers: Specifiers,
    pub declarator: Declarator,
    pub attributes: Attributes,
    /// In K&R's style, the parameters' types come between the brackets and the body.
    pub old_style_parameters: Vec<Declaration>,
    pub body: Stmt,
}

#[derive(Debug)]
pub enum Declaration {
    Names {
        specifiers: Specifiers,
        declarators: Vec<InitDeclarator>,
    },
    StaticAssert(StaticAssert),
}

/// One of the things that a declaration declares.
#[derive(Debug)]
pub struct InitDeclarator {
    pub declarator: Declarator,
    pub attributes: Attributes,
    pub initialiser: Option<Initialiser>,
}

#[derive(Debug)]
pub struct StaticAssert {
    pub condition: Expr,
    pub message: Option<Text>,
}

#[derive(Debug)]
pub enum Specifier {
    Storage(Storage),
    Constexpr,
    Qualifier(Qualifier),
    Inline,
    Noreturn,
    Alignas(Expr),
    Basic(Basic),
    /// Stands in a list that names no type. C89 takes that for `int`, and C23, after `auto`, for
    /// the initialiser's type.
    NoType,
    /// GNU's `__auto_type`.
    AutoType,
    Typedef(Name),
    TypeOf {
        operand: TypeOrValue,
        keeps_qualifiers: bool,
    },
    Record {
        is_union: bool,
        tag: Option<Identifier>,
        members: Option<Vec<MemberDeclaration>>,
    },
    Enum {
        tag: Option<Identifier>,
        /// The `long` in `enum colour : long`.
        underlying: Option<Specifiers>,
        constants: Option<Vec<(Identifier, Option<Expr>)>>,
    },
}

/// The operand of `sizeof`, `_Alignof` or `typeof`.
#[derive(Debug)]
pub enum TypeOrValue {
    Type(Box<TypeName>),
    Value(Expr),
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
        length: ArrayLength,
        qualifiers: Vec<Qualifier>,
        is_static: bool,
    },
    /// `parameters` is empty for `()`, and holds one `void` for `(void)`.
    Function {
        parameters: Vec<TypeName>,
        is_variadic: bool,
    },
    /// K&R's `(a, b)`.
    OldStyleFunction(Vec<Identifier>),
}

#[derive(Debug)]
pub enum ArrayLength {
    Missing,
    Given(Expr),
    /// `[*]`: variable, in a prototype that does not say how.
    Star,
}

impl Declarator {
    pub fn derive(mut self, derivation: Spanned<Derivation>) -> Self {
        self.derivations.push(derivation);
        self
    }

    /// Whether this declares a function with `()`.
    pub fn has_empty_brackets(&self) -> bool {
        let first = self.derivations.first().map(|derivation| &derivation.node);
        matches!(first, Some(Derivation::Function { parameters, .. }) if parameters.is_empty())
    }

    /// The parameters' names, if this declares a function.
    pub fn parameter_names(&self) -> Vec<&Identifier> {
        match self.derivations.first().map(|derivation| &derivation.node) {
            Some(Derivation::Function { parameters, .. }) => parameters
                .iter()
                .flat_map(|parameter| &parameter.declarator.name)
                .collect(),
            Some(Derivation::OldStyleFunction(names)) => names.iter().collect(),
            _ => Vec::new(),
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
    /// `[first ... last]`.
    Range(Expr, Expr),
    Member(Identifier),
}

#[derive(Debug)]
pub enum StmtKind {
    /// A lone `;`.
    Empty,
    /// What a label at the end of a block labels.
    Nothing,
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
    Labelled(Label, Stmt),
    /// `__label__ a, b;`, which keeps those labels to its block.
    LocalLabels(Vec<Identifier>),
    Goto(Identifier),
    /// `goto *address;`.
    ComputedGoto(Expr),
    Break,
    Continue,
    Return(Option<Expr>),
    /// After the text come up to four lists: outputs, inputs, clobbers and labels.
    Asm(Text, Vec<Vec<AsmOperand>>),
}

#[derive(Debug)]
pub enum Label {
    Named(Identifier),
    Case(Expr),
    /// `case first ... last:`.
    CaseRange(Expr, Expr),
    Default,
}

/// `"=r" (x)`, or a clobber such as `"memory"`.
#[derive(Debug)]
pub struct AsmOperand {
    pub constraint: Text,
    pub value: Option<Expr>,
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
    Character(Encoding, i64),
    String(Text),
    Bracketed(Expr),
    /// `({ ... })`.
    Statements(Vec<Stmt>),
    /// `&&label`.
    LabelAddress(Identifier),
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
    /// The middle is missing in GNU's `a ?: b`.
    Conditional(Expr, Option<Expr>, Expr),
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
    Sizeof(TypeOrValue),
    Alignof(TypeOrValue),
    /// An association with no type is the `default`.
    Generic(Expr, Vec<(Option<TypeName>, Expr)>),
}
