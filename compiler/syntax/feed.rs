//! Feeds words to the parser, and helps the grammar's actions to build the tree.
//!
//! An LR parser reads one token ahead, which is too early to know whether a name has just become a
//! typedef. So each identifier is fed as two terminals, the name and then its class, and the class
//! is looked up only when the parser asks for it (Jourdan and Pottier, "A simple, possibly correct
//! LR parser for C11").

use super::ast::{
    Declarator, Derivation, InitDeclarator, Spanned, Specifier, Specifiers, Stmt, StmtKind,
};
use super::attributes::Attributes;
use super::keywords::TYPE_KEYWORDS;
use super::scopes::Scopes;
use super::words::{Terminal, Word};
use crate::compiler::source::{Diagnostic, Standard};
use std::cell::RefCell;

pub type ParseError = lalrpop_util::ParseError<usize, Terminal, Diagnostic>;

/// What the grammar's actions work with. A location is an index into `words`.
pub struct Feed<'a> {
    pub words: &'a [Word],
    pub standard: Standard,
    pub scopes: Scopes<'a>,
    pub liberties: RefCell<Vec<Spanned<Liberty>>>,
}

/// Punctuation that not every standard allows, and that leaves no trace in the tree.
pub enum Liberty {
    /// Outside any function, or among a struct's members.
    SpareSemicolon,
    /// After a struct's last member.
    MissingSemicolon,
    /// After the last enumerator.
    LastComma,
}

/// The part of a declaration that all its declarators share.
pub struct Start {
    pub specifiers: Specifiers,
    pub attributes: Attributes,
}

impl Feed<'_> {
    pub fn terminals(&self) -> impl Iterator<Item = (usize, Terminal, usize)> {
        let words = self.words.iter().enumerate();
        words.flat_map(move |(index, word)| {
            let first = match self.is_enum_colon(index) {
                true => Terminal::EnumColon,
                false => word.terminal.clone(),
            };
            let class = word
                .name()
                .into_iter()
                .map(move |name| match self.is_type(name, index) {
                    true => Terminal::IsType,
                    false => Terminal::IsNotType,
                });
            std::iter::once(first)
                .chain(class)
                .map(move |terminal| (index, terminal, index + 1))
        })
    }

    fn is_type(&self, name: &str, index: usize) -> bool {
        let known = self.scopes.is_type(name);
        known.unwrap_or_else(|| {
            (name == "bool" && self.standard >= Standard::C23) || self.looks_like_type(index)
        })
    }

    /// An undeclared name that stands where only a type could counts as one, so that the error is
    /// "unknown type".
    fn looks_like_type(&self, index: usize) -> bool {
        let starts_declaration = self.words[..index].last().is_none_or(|word| {
            word.is_any(&[";", "{", "}", "const", "static", "extern", "typedef"])
                || (word.is_any(&["(", ","]) && self.scopes.is_file_scope())
        });
        let after = self.words.get(index + 1);
        after.is_some_and(|word| word.name().is_some() || (word.is("*") && starts_declaration))
    }

    /// Tells `enum colour : long` from the bit-field `enum colour : 3`, by whether a type follows.
    fn is_enum_colon(&self, index: usize) -> bool {
        let follows_enum = || match &self.words[..index] {
            [.., last] if last.is("enum") => true,
            [.., keyword, tag] => keyword.is("enum") && tag.name().is_some(),
            _ => false,
        };
        let is_type = |next: &Word| match next.name() {
            Some(name) => self.is_type(name, index + 1),
            None => next.is_any(&TYPE_KEYWORDS),
        };
        self.words[index].is(":")
            && follows_enum()
            && self.words.get(index + 1).is_some_and(is_type)
    }

    pub fn spanned<T>(&self, start: usize, node: T, end: usize) -> Spanned<T> {
        Spanned {
            node,
            span: self.words[start].span.to(self.words[end - 1].span),
        }
    }

    pub fn boxed<T>(&self, start: usize, node: T, end: usize) -> Spanned<Box<T>> {
        self.spanned(start, Box::new(node), end)
    }

    /// An empty statement with no text, which stands before the word at `index`.
    pub fn nothing_at(&self, index: usize) -> Stmt {
        Spanned {
            node: Box::new(StmtKind::Nothing),
            span: self.words[index - 1].span.after(),
        }
    }

    pub fn note(&self, liberty: Liberty, index: usize) {
        self.liberties
            .borrow_mut()
            .push(self.spanned(index, liberty, index + 1));
    }

    /// The attributes among the words from `start` up to `end`. Those inside brackets belong to a
    /// parameter or a member.
    pub fn attributes(&self, start: usize, end: usize) -> Attributes {
        let (mut depth, mut attributes) = (0, Attributes::default());
        for word in self.words.iter().take(end + 1).skip(start) {
            if depth == 0 {
                attributes = attributes.with(word.attributes);
            }
            depth += word.nesting();
        }
        attributes
    }

    /// Starts a declaration whose specifiers are the words from `start` up to `end`.
    pub fn start(&self, start: usize, specifiers: Specifiers, end: usize) -> Start {
        Start {
            specifiers: self.scopes.start_declaration(specifiers),
            attributes: self.attributes(start, end),
        }
    }

    /// Ends a declarator that is the words from `start` up to `end`.
    pub fn declared(&self, start: usize, declarator: Declarator, end: usize) -> InitDeclarator {
        InitDeclarator {
            declarator: self.scopes.finish_declarator(declarator),
            attributes: self.attributes(start, end),
            initialiser: None,
        }
    }

    /// Marks specifiers as having no type. `next` is the word that stands where one should.
    pub fn without_type(&self, mut specifiers: Specifiers, next: usize) -> Specifiers {
        specifiers.push(self.spanned(next, Specifier::NoType, next + 1));
        specifiers
    }

    /// A declaration may follow a declarator only in a K&R definition. Anywhere else the `;`
    /// between them is missing. `next` is the word after the declarator.
    pub fn expect_body(&self, declarator: &Declarator, next: usize) -> Result<(), ParseError> {
        let first = declarator.derivations.first().map(|it| &it.node);
        match self.words.get(next) {
            Some(word)
                if !word.is("{") && !matches!(first, Some(Derivation::OldStyleFunction(_))) =>
            {
                Err(ParseError::UnrecognizedToken {
                    token: (next, word.terminal.clone(), next + 1),
                    expected: vec![";".into()],
                })
            }
            _ => Ok(()),
        }
    }
}
