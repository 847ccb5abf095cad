//! Assembly: the statements that the back end produces and `.s` files contain, and their linking
//! into an image.
//!
//! Compiled and written code meet here as one list of [`Statement`]s, so `-S` output is the program
//! itself and assembles to the same image.

mod calling;
mod expr;
mod forms;
mod lexer;
mod link;
mod macros;
mod parse;
mod print;
mod size;
mod symbols;

pub use crate::isa::debug_info::Transfer;
pub use calling::{Calling, During, Passing};
pub use expr::{Expr, Value};
pub use link::{Linked, link};
pub use parse::{parse, parse_inline};
pub use print::{Scope, print};
pub use size::{free_words, length, room};

use crate::compiler::source::{Name, Origin};
use crate::isa::{Opcode, Operand};
use smallvec::SmallVec;

/// Where a program with start-up code begins.
pub const START_LABEL: &str = "_start";

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// A local label is stored under its full name, `function.label`.
    Label(Name),
    Instruction(Opcode, SmallVec<[Operand<Expr>; 2]>),
    Words(Vec<Expr>),
    Bytes(Vec<Expr>),
    /// A zero byte, if the address is odd.
    Align,
    /// `.string`: these words, then a zero.
    Text(Vec<u16>),
    Zero(Expr),
    Equ(Name, Expr),
    Stack(Expr, Expr),
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub item: Item,
    pub origin: Origin,
    /// In compiled code, how many words the function has put on the stack so far.
    pub stack_depth: Option<u16>,
    /// In compiled code for a machine that has no instruction for a call.
    pub calling: Option<Box<Calling>>,
    pub during: Option<During>,
}

impl From<Item> for Statement {
    fn from(item: Item) -> Self {
        Self {
            item,
            origin: Origin::default(),
            stack_depth: None,
            calling: None,
            during: None,
        }
    }
}

impl Item {
    /// The symbol that this item defines.
    pub fn defines(&self) -> Option<&Name> {
        match self {
            Item::Label(name) | Item::Equ(name, _) => Some(name),
            _ => None,
        }
    }

    /// The symbols that this item refers to.
    pub fn mentions(&self) -> Vec<&Name> {
        let mut names = Vec::new();
        match self {
            Item::Label(_) | Item::Text(_) | Item::Align => {}
            Item::Instruction(_, operands) => {
                for operand in operands {
                    if let Operand::Constant(expr) | Operand::Memory(expr) = operand {
                        expr.collect_symbols(&mut names);
                    }
                }
            }
            Item::Words(exprs) | Item::Bytes(exprs) => exprs
                .iter()
                .for_each(|expr| expr.collect_symbols(&mut names)),
            Item::Zero(expr) | Item::Equ(_, expr) => expr.collect_symbols(&mut names),
            Item::Stack(low, high) => [low, high]
                .into_iter()
                .for_each(|expr| expr.collect_symbols(&mut names)),
        }
        names
    }
}

pub fn defines(statements: &[Statement], name: &str) -> bool {
    let mut defined = statements
        .iter()
        .filter_map(|statement| statement.item.defines());
    defined.any(|defined| &**defined == name)
}

pub fn mentions(statements: &[Statement], name: &str) -> bool {
    let mut mentioned = statements
        .iter()
        .flat_map(|statement| statement.item.mentions());
    mentioned.any(|mentioned| &**mentioned == name)
}
