//! Runs the parser. After a syntax error it mends the words and starts again, so one run finds
//! several errors.

use super::ast::{External, Spanned};
use super::feed::{Feed, Liberty};
use super::grammar::UnitParser;
use super::recover::{self, Repair};
use super::scopes::Scopes;
use super::token::Token;
use super::words;
use crate::compiler::source::{Diagnostic, Dialect, Reporter, Standard, Warning};
use lalrpop_util::ParseError;

/// How many words may be read again in all, so that a huge file full of errors is still refused
/// quickly.
const REPARSE_BUDGET: usize = 2_000_000;

/// Gives a tree if the program is whole, or lacked only semicolons.
pub fn parse(
    tokens: &[Token],
    dialect: Dialect,
    reporter: &mut Reporter,
) -> Option<Vec<Spanned<External>>> {
    let mut words = words::words(tokens, dialect, reporter)?;
    let (mut is_whole, mut reread) = (true, 0);
    while !reporter.is_full() && reread < REPARSE_BUDGET {
        let feed = Feed {
            words: &words,
            standard: dialect.standard,
            scopes: Scopes::new(&reporter.sources),
            liberties: Default::default(),
        };
        let result = UnitParser::new().parse(&feed, feed.terminals());
        let (position, expected) = match result {
            Ok(unit) => {
                for liberty in feed.liberties.into_inner() {
                    report(liberty, reporter);
                }
                return is_whole.then_some(unit);
            }
            Err(ParseError::UnrecognizedToken {
                token: (position, ..),
                expected,
            }) => (position, expected),
            Err(ParseError::UnrecognizedEof { expected, .. }) => (words.len(), expected),
            Err(ParseError::User { error }) => return reporter.accept(Err(error)),
            Err(
                ParseError::InvalidToken { location }
                | ParseError::ExtraToken {
                    token: (location, ..),
                },
            ) => (location, vec![]),
        };
        let expected: Vec<&str> = expected
            .iter()
            .map(|terminal| terminal.trim_matches('"'))
            .collect();
        let (error, repair) = recover::explain(&words, position, &expected, &reporter.sources);
        reporter.report(error);
        is_whole &= repair == Repair::Insert(";");
        repair.apply(&mut words, position)?;
        reread += position;
    }
    None
}

fn report(Spanned { node, span }: Spanned<Liberty>, reporter: &mut Reporter) {
    match node {
        Liberty::SpareSemicolon => reporter.extension(span, "a `;` that ends nothing"),
        Liberty::LastComma => {
            reporter.newer_feature(span, "a `,` after the last enumerator", Standard::C99)
        }
        Liberty::MissingSemicolon => {
            let message = "expected `;` after the last member";
            reporter.report(Diagnostic::warning(Warning::Constraint, span, message));
        }
    }
}
