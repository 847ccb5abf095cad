//! Puts a syntax error into a person's words, and chooses how to go on after it.

use super::words::{Terminal, Word};
use crate::compiler::source::{Diagnostic, SourceMap};

#[derive(Clone, Copy, PartialEq)]
pub enum Repair {
    Insert(&'static str),
    /// Replace the statement with an empty one.
    DropStatement,
    /// Empty the function that the error is in.
    DropBody,
}

/// `position` is the word that the parser could not take, and `expected` lists the terminals that
/// it could.
pub fn explain(
    words: &[Word],
    position: usize,
    expected: &[&str],
    sources: &SourceMap,
) -> (Diagnostic, Repair) {
    let (before, found) = (&words[..position], words.get(position));
    let end_of_previous = before
        .last()
        .map(|word| word.span.after())
        .unwrap_or_default();
    let expects = |terminal: &str| expected.contains(&terminal);
    let open = unclosed_bracket(before).map(|index| &words[index]);
    let with_opener = |error: Diagnostic| match open {
        Some(open) => error.secondary(open.span, format!("this {} is still open", describe(open))),
        None => error,
    };
    let Some(found) = found else {
        let wanted = ["}", ")", "]", ";"]
            .into_iter()
            .find(|text| expects(text))
            .map(|text| format!(": expected `{text}`"));
        let message = format!("the file ends too soon{}", wanted.unwrap_or_default());
        return (
            with_opener(Diagnostic::error(end_of_previous, message)),
            Repair::DropBody,
        );
    };
    if let Some(error) = known_mistake(words, position, expected) {
        return (error, Repair::DropBody);
    }
    let is_on_new_line = sources.line(end_of_previous) != sources.line(found.span);
    let missing = |text: &str| {
        Diagnostic::error(
            end_of_previous,
            format!("expected `{text}` before {}", describe(found)),
        )
        .label(format!("add `{text}` here"))
    };
    let closer = [")", "]"]
        .into_iter()
        .find(|text| expects(text) && !expects("sizeof"));
    if found.is("else") && expects("if") {
        let error = Diagnostic::error(found.span, "this `else` has no `if`");
        (
            error.help("look for a `;` after the condition, or two statements that need braces"),
            Repair::DropBody,
        )
    } else if found.is_any(&["}", ")", "]"]) && open.is_none() {
        (
            Diagnostic::error(
                found.span,
                format!("this {} closes nothing", describe(found)),
            ),
            Repair::DropBody,
        )
    } else if is_on_new_line
        && before.last().is_some_and(|word| word.is("}"))
        && expects(";")
        && !expects("if")
    {
        (
            missing(";").note("a struct, union or enum definition ends with `;`"),
            Repair::Insert(";"),
        )
    } else if expects(";") && !expects("sizeof") && (!expects("typedef") || expects("=")) {
        let is_likely = is_on_new_line || found.is_any(&["}", "return", "if", "for", "while"]);
        (
            missing(";"),
            if is_likely {
                Repair::Insert(";")
            } else {
                Repair::DropStatement
            },
        )
    } else if let Some(closer) = closer {
        (
            with_opener(missing(closer)),
            if found.is_any(&[";", "{"]) {
                Repair::Insert(closer)
            } else {
                Repair::DropStatement
            },
        )
    } else {
        let message = format!(
            "expected {}, found {}",
            summarise(expected),
            describe(found)
        );
        (
            Diagnostic::error(found.span, message),
            Repair::DropStatement,
        )
    }
}

/// Recognises what RC leaves out, and slips that have a better explanation than "expected".
fn known_mistake(words: &[Word], position: usize, expected: &[&str]) -> Option<Diagnostic> {
    let found = &words[position];
    let back = |distance: usize| position.checked_sub(distance).map(|index| &words[index]);
    let follows = |text: &str| back(1).is_some_and(|word| word.is(text));
    let feature = match &found.terminal {
        Terminal::Fixed("__asm__") => "`asm` outside a function's statements",
        Terminal::Fixed("{")
            if follows(")") && expected.contains(&"=") && expected.contains(&";") =>
        {
            let error = Diagnostic::unsupported(found.span, "nested functions");
            return Some(error.help("the function above may be missing its closing `}`"));
        }
        Terminal::Name(name) if expected == ["TYPE"] => {
            let error = Diagnostic::error(found.span, format!("expected a type before `{name}`"));
            return Some(error.note("every declaration names a type"));
        }
        Terminal::Fixed(_) if follows(":") && expected.contains(&"if") && !found.is("else") => {
            let error = Diagnostic::error(
                found.span,
                format!(
                    "expected a statement after the label, found {}",
                    describe(found)
                ),
            );
            return Some(error.help("put `;` after the label"));
        }
        _ => return None,
    };
    Some(Diagnostic::unsupported(found.span, feature))
}

fn describe(word: &Word) -> String {
    match &word.terminal {
        Terminal::Fixed(text) => format!("`{text}`"),
        Terminal::Name(name) => format!("`{name}`"),
        Terminal::String(_) => "a string".into(),
        Terminal::Character(..) => "a character constant".into(),
        _ => "a number".into(),
    }
}

fn summarise(expected: &[&str]) -> String {
    let phrases = [
        ("if", "a statement"),
        ("sizeof", "an expression"),
        ("void", "a declaration"),
        ("NOT_TYPE", "a value and not a type"),
        ("NAME", "a name"),
        ("STRING", "a string"),
    ];
    if let Some((_, phrase)) = phrases
        .iter()
        .find(|(terminal, _)| expected.contains(terminal))
    {
        return (*phrase).into();
    }
    let is_short = expected.len() <= 3;
    let listed = expected
        .iter()
        .filter(|text| is_short || [",", "}", ":", "{", "="].contains(text));
    listed
        .map(|text| format!("`{text}`"))
        .collect::<Vec<_>>()
        .join(" or ")
}

fn unclosed_bracket(words: &[Word]) -> Option<usize> {
    let mut depth = 0;
    words.iter().rposition(|word| {
        depth += word.nesting();
        depth > 0
    })
}

impl Repair {
    /// `None` if there is no safe way to go on.
    pub fn apply(self, words: &mut Vec<Word>, position: usize) -> Option<()> {
        let at = words.get(position)?.clone();
        let word = |text| Word {
            terminal: Terminal::Fixed(text),
            ..at
        };
        match self {
            Repair::DropBody => drop_body(words, position)?,
            Repair::Insert(text) => words.insert(position, word(text)),
            Repair::DropStatement => {
                drop_statement(words, position).or_else(|| drop_body(words, position))?
            }
        }
        Some(())
    }
}

/// Only a simple statement in a block, since dropping more would cause errors of its own.
fn drop_statement(words: &mut Vec<Word>, position: usize) -> Option<()> {
    let is_boundary = |word: &Word| word.is_any(&[";", "{", "}"]);
    let start = words[..position].iter().rposition(is_boundary)? + 1;
    let end = position + words[position..].iter().position(is_boundary)?;
    let block = unclosed_bracket(&words[..start])?;
    let is_code = words[block].is("{") && words[..block].last()?.is_any(&[")", "else", "do"]);
    let is_simple = words[end].is(";")
        && !words[start].is_any(&["for", "if", "else", "while", "do", "typedef", ";"]);
    (is_code && is_simple).then(|| _ = words.drain(start..end))
}

/// Only if the file's braces match, since otherwise there is no knowing where the function ends.
fn drop_body(words: &mut Vec<Word>, position: usize) -> Option<()> {
    let depths: Vec<isize> = words
        .iter()
        .scan(0, |depth, word| {
            *depth += isize::from(word.is("{")) - isize::from(word.is("}"));
            Some(*depth)
        })
        .collect();
    let open = depths[..position].iter().rposition(|&depth| depth == 0)? + 1;
    let close = position + depths[position..].iter().position(|&depth| depth == 0)?;
    let is_body = open < position && words[open - 1].is(")") && depths.last() == Some(&0);
    (is_body && open + 1 < close).then(|| _ = words.drain(open + 1..close))
}
