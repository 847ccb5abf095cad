//! Which words are keywords, in each dialect and in each file.
//!
//! `typeof` and C23's new keywords are ordinary names to an older program, which must keep
//! compiling. So they are soft: a file that uses one where the keyword could not stand has it as a
//! name of its own. `bool`, `true`, `false` and `nullptr` are simply names that the type checker
//! knows if the program has not declared them.

use super::token::Token;
use crate::compiler::source::Standard;
use rustc_hash::FxHashMap;

/// Declares `fixed`, which finds the grammar's spelling of a keyword or punctuation.
macro_rules! fixed_terminals {
    ($($text:literal $(| $alias:literal)*)*) => {
        pub fn fixed(text: &str) -> Option<&'static str> {
            match text { $($text $(| $alias)* => Some($text),)* _ => None }
        }
    };
}

fixed_terminals! {
    "auto" "break" "case" "char" "const" | "__const" | "__const__" "continue" "default" "do"
    "double" "else" "enum" "extern" "float" "for" "goto" "if" "inline" | "__inline" | "__inline__"
    "int" "long" "register" "restrict" | "__restrict" | "__restrict__" "return" "short"
    "signed" | "__signed" | "__signed__" "sizeof" "static" "struct" "switch" "typedef" "union"
    "unsigned" "void" "volatile" | "__volatile" | "__volatile__" "while"
    "_Alignas" "_Alignof" | "__alignof" | "__alignof__" "_Bool" "_Generic" "_Noreturn"
    "_Static_assert" "__asm__" | "__asm" "__auto_type" "__int8" "__label__"
    "__typeof__" | "__typeof" | "__type" "__typeof_unqual__" | "__typeof_unqual"
    "(" ")" "[" "]" "{" "}" "." "->" "++" "--" "&" "*" "+" "-" "~" "!" "/" "%" "<<" ">>" "<" ">"
    "<=" ">=" "==" "!=" "^" "|" "&&" "||" "?" ":" ";" "..." "=" "*=" "/=" "%=" "+=" "-=" "<<="
    ">>=" "&=" "^=" "|=" ","
}

pub const TYPE_KEYWORDS: [&str; 11] = [
    "void", "_Bool", "char", "__int8", "short", "int", "long", "float", "double", "signed",
    "unsigned",
];

/// The standard that brought a keyword, if that is later than C89.
pub fn since(keyword: &str) -> Option<Standard> {
    Some(match keyword {
        "inline" | "restrict" | "_Bool" => Standard::C99,
        "_Alignas" | "_Alignof" | "_Generic" | "_Noreturn" | "_Static_assert" => Standard::C11,
        "typeof" => Standard::C23,
        _ => return None,
    })
}

/// Each soft keyword, the grammar's spelling of it, and the first standard that has it here.
const SOFT: [(&str, &str, Standard); 6] = [
    ("typeof", "__typeof__", Standard::C89),
    ("typeof_unqual", "__typeof_unqual__", Standard::C23),
    ("alignas", "_Alignas", Standard::C23),
    ("alignof", "_Alignof", Standard::C23),
    ("constexpr", "constexpr", Standard::C23),
    ("static_assert", "_Static_assert", Standard::C23),
];

/// The soft keywords that are keywords in this file, with the grammar's spelling of each.
pub fn soft(tokens: &[Token], standard: Standard) -> FxHashMap<&'static str, &'static str> {
    let mut keywords = FxHashMap::default();
    for (word, terminal, since) in SOFT {
        let is_own_name = |at: usize| tokens[at].is(word) && !could_be_keyword(tokens, at);
        if standard >= since && !(0..tokens.len()).any(is_own_name) {
            keywords.insert(word, terminal);
        }
    }
    keywords
}

fn could_be_keyword(tokens: &[Token], at: usize) -> bool {
    let (word, rest) = (&tokens[at], &tokens[at + 1..]);
    let Some(next) = rest.first() else {
        return false;
    };
    if word.is("constexpr") {
        return next.is_identifier();
    }
    // The others take brackets, so only a function could be mistaken for one.
    let follows_type = tokens[..at].last().is_some_and(|before| {
        TYPE_KEYWORDS.contains(&&*before.text)
            || (before.is_identifier()
                && fixed(&before.text).is_none()
                && !before.text.starts_with("__")
                && !before.is("constexpr"))
            || (before.is("*") && !word.is("alignof"))
    });
    next.is("(") && (!follows_type || word.is("alignas")) && !precedes_body(rest)
}

/// Whether `{` follows the brackets that `tokens` starts with.
fn precedes_body(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += token.nesting();
        depth == 0
    });
    let after = close.and_then(|close| tokens.get(close + 1));
    after.is_some_and(|token| token.is("{"))
}
