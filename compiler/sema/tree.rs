//! The typed tree: one checked file, with every name resolved and every conversion and load written
//! out.

use super::format_needs::FormatNeeds;
pub use super::ids::{GlobalId, LabelId, LocalId};
use super::types::{BitField, Integer, Kind, Record, Signature, Type};
use crate::compiler::source::{BinaryOp, Name, Span};
pub use crate::compiler::syntax::attributes::{Attributes, Inlining};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use std::ops::RangeInclusive;
use std::rc::Rc;

#[derive(Default)]
pub struct Unit {
    pub globals: PrimaryMap<GlobalId, Global>,
    pub format_needs: FormatNeeds,
    /// Some function has a variable-length array, or calls `alloca`.
    pub has_dynamic_objects: bool,
    /// The text of each `asm` statement.
    pub inline_assembly: Vec<(String, Span)>,
    /// For a debugger, in the order of the source.
    pub names: Vec<Named>,
    /// The types that pointers to other types are made to point to.
    pub(super) converted_to: Vec<Type>,
    pub(super) records: Vec<Rc<Record>>,
}

impl Drop for Unit {
    /// A struct that points to itself is a cycle of `Rc`s, which would never be freed.
    fn drop(&mut self) {
        self.records
            .iter()
            .for_each(|record| drop(record.layout.take()));
    }
}

/// A name that takes no memory.
pub struct Named {
    pub name: Name,
    pub kind: NameKind,
    pub ty: Type,
    pub span: Span,
    /// `None` at file scope.
    pub block: Option<Span>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NameKind {
    Typedef,
    Tag,
    Enumerator(i128),
}

/// A function, or an object that lasts for the whole run.
pub struct Global {
    pub name: Name,
    pub ty: Type,
    pub span: Span,
    pub linkage: Linkage,
    pub definition: Definition,
    pub attributes: Attributes,
    /// Every declaration says `inline` and none `extern`, so another file may hold the real
    /// definition.
    pub is_inline_only: bool,
    pub is_constexpr: bool,
    /// So far only a call has declared it, as C89 allows.
    pub is_implicit: bool,
    pub first_use: Option<Span>,
}

#[derive(Clone, PartialEq)]
pub enum Linkage {
    External,
    Internal,
    StaticLocal {
        function: Name,
        scope: Span,
    },
    /// A string or a compound literal.
    Anonymous {
        is_string: bool,
    },
}

pub enum Definition {
    Elsewhere,
    /// `int x;`: zero, unless something else initialises it.
    Tentative,
    /// Its words, which go on past its type's size if it ends in a flexible array.
    Object(Vec<StaticWord>),
    Function(Body),
}

/// A number, or an address plus a number.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct StaticWord {
    pub base: Option<GlobalId>,
    pub offset: u16,
}

pub struct Body {
    pub parameters: Vec<LocalId>,
    pub locals: PrimaryMap<LocalId, Local>,
    pub code: Stmt,
    pub span: Span,
    /// How many variable-length arrays exist at each label.
    pub arrays_at: SecondaryMap<LabelId, usize>,
    pub destinations: Destinations,
    /// The function of that name, if this one mentions it.
    pub alloca: Option<GlobalId>,
    /// `-fwrapv`.
    pub signed_overflow_wraps: bool,
}

impl Body {
    /// A K&R definition has parameters, though its `declared` type does not say so.
    pub fn signature(&self, declared: &Signature) -> Signature {
        let parameters = self.parameters.iter().map(|&id| self.locals[id].ty.clone());
        Signature {
            result: declared.result.clone(),
            parameters: Some(parameters.collect()),
            is_variadic: declared.is_variadic,
        }
    }
}

/// For the label of each [`Stmt::Dispatch`], the addresses that it takes, with their labels.
pub type Destinations = SecondaryMap<LabelId, Vec<(u16, LabelId)>>;

pub struct Local {
    /// `None` for a compound literal, and for what the compiler adds.
    pub name: Option<Name>,
    pub ty: Type,
    pub span: Span,
    /// From the declaration to the end of its block.
    pub scope: Span,
    pub is_register: bool,
}

pub enum Stmt {
    Block(Vec<Stmt>),
    /// A pair of braces, and the locals that last as long as it runs.
    Braces(Vec<LocalId>, Vec<Stmt>),
    Expression(Expr),
    Initialise(LocalId, Vec<Store>),
    VariableArray(VariableArray),
    If(Expr, Box<Stmt>, Box<Stmt>),
    Loop(Box<Loop>),
    Switch(Box<Switch>),
    Label(LabelId),
    /// `break` and `continue` are jumps to labels of the loop or switch.
    Goto(LabelId, Span),
    /// `goto *`, on this address. It comes just after its label.
    Dispatch(LabelId, Expr),
    Return(Option<Expr>, Span),
    /// The text, and the file's globals whose names appear in it.
    Asm(String, Vec<GlobalId>, Span),
}

/// Makes an array that lasts until its `Braces` are left.
pub struct VariableArray {
    /// The local that gets its address.
    pub pointer: LocalId,
    /// Its size in words is their product.
    pub factors: Vec<Expr>,
    pub is_cleared: bool,
}

pub struct Loop {
    pub condition: Option<Expr>,
    pub tests_first: bool,
    pub body: Stmt,
    pub next: LabelId,
    pub step: Option<Expr>,
    pub end: LabelId,
    pub span: Span,
}

pub struct Switch {
    pub value: Expr,
    pub cases: Vec<(i128, LabelId)>,
    /// The cases that have too many values to list.
    pub ranges: Vec<(RangeInclusive<i128>, LabelId)>,
    pub default: LabelId,
    pub body: Stmt,
    pub end: LabelId,
}

/// One step of an initialiser. Words that no step writes are zero.
pub struct Store {
    pub offset: u32,
    pub bits: Option<BitField>,
    pub value: Expr,
}

pub struct Expr {
    pub kind: Box<ExprKind>,
    pub ty: Type,
    pub span: Span,
    /// The source casts it. Any other conversion is one of C's own.
    pub is_cast: bool,
}

pub enum ExprKind {
    // Places.
    Local(LocalId),
    Global(GlobalId),
    Dereference(Expr),
    Member {
        record: Expr,
        offset: u32,
        bits: Option<BitField>,
    },
    CompoundLiteral(LocalId, Vec<Store>),

    // Values.
    /// A constant of integer or pointer type, within its type's range.
    Integer(i128),
    Float(f64),
    Load(Expr),
    Address(Expr),
    Convert(Expr),
    /// Only floats need this; an integer is subtracted from zero.
    Negate(Expr),
    /// Both operands have one type, except in shifts and logical operators, and in a pointer plus
    /// or minus words.
    Binary(BinaryOp, Expr, Expr),
    /// Stores `value`, in which `Previous` stands for what the target held.
    Assign {
        target: Expr,
        value: Expr,
        reads_target: bool,
        yields_previous: bool,
    },
    Previous,
    Conditional(Expr, Expr, Expr),
    Comma(Expr, Expr),
    Call(Expr, Vec<Expr>),
    /// Has no value; that of `({ ... })` goes through a local.
    Statement(Stmt),
    /// The address of the arguments that `...` took.
    VariadicArguments,
}

impl Expr {
    pub fn new(kind: ExprKind, ty: impl Into<Type>, span: Span) -> Self {
        Self {
            kind: Box::new(kind),
            ty: ty.into(),
            span,
            is_cast: false,
        }
    }

    /// The integer `value`, wrapped to its type.
    pub fn number(value: i128, ty: Integer, span: Span) -> Self {
        Self::new(ExprKind::Integer(ty.wrap(value)), ty, span)
    }

    /// `(effects..., self)`.
    pub fn after(self, effects: Vec<Expr>) -> Self {
        if effects.is_empty() {
            return self;
        }
        let (ty, span) = (self.ty.clone(), self.span);
        let block = Stmt::Block(effects.into_iter().map(Stmt::Expression).collect());
        let first = Self::new(ExprKind::Statement(block), Kind::Void, span);
        Self::new(ExprKind::Comma(first, self), ty, span)
    }

    pub fn integer(&self) -> Option<i128> {
        if let ExprKind::Integer(value) = *self.kind {
            Some(value)
        } else {
            None
        }
    }

    /// `None` unless this is a number.
    pub fn copy_of_constant(&self) -> Option<Self> {
        let kind = match *self.kind {
            ExprKind::Integer(value) => ExprKind::Integer(value),
            ExprKind::Float(value) => ExprKind::Float(value),
            _ => return None,
        };
        Some(Self::new(kind, self.ty.clone(), self.span))
    }

    pub fn is_lvalue(&self) -> bool {
        match &*self.kind {
            ExprKind::Member { record, .. } => record.is_lvalue(),
            ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Dereference(_)
            | ExprKind::CompoundLiteral(..) => true,
            _ => false,
        }
    }

    pub fn bit_field(&self) -> Option<BitField> {
        if let ExprKind::Member { bits, .. } = *self.kind {
            bits
        } else {
            None
        }
    }

    /// The global whose address this is.
    pub fn addressed_global(&self) -> Option<GlobalId> {
        match &*self.kind {
            ExprKind::Address(place) => {
                if let ExprKind::Global(id) = *place.kind {
                    Some(id)
                } else {
                    None
                }
            }
            ExprKind::Convert(inner) => inner.addressed_global(),
            _ => None,
        }
    }
}
