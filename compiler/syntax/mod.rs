//! Text to syntax tree: the lexer, the preprocessor and the LALRPOP parser.

pub mod ast;
pub mod attributes;
pub mod builtins;
mod feed;
mod keywords;
mod lexer;
pub mod literal;
mod parse;
mod preprocess;
pub mod print;
mod recover;
mod scopes;
mod token;
mod words;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/grammar.rs"
);

pub use lexer::whole_token;
pub use parse::parse;
pub use preprocess::{Dependency, HeaderPaths, Headers, Input, Preprocessed, preprocess};
pub use token::Token;
