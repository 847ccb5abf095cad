//! Reads and checks a `#define`.

use crate::compiler::source::{Diagnostic, Name, Span};
use crate::compiler::syntax::token::{Token, spell};

const VA_ARGS: &str = "__VA_ARGS__";

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Program,
    Library,
    /// The library has declared this name too, and outside `#if` it is left for the compiler to
    /// look up. So a program that was written before the header had the name can still declare its
    /// own.
    LibraryForConditions,
}

pub struct Macro {
    pub owner: Owner,
    /// `None` for an object-like macro. A variadic one has `__VA_ARGS__` last.
    pub parameters: Option<Vec<Name>>,
    pub body: Vec<Token>,
    pub span: Span,
}

/// The name after `#define` or `#undef`.
pub fn macro_name<'a>(directive: &Token, rest: &'a [Token]) -> Result<&'a Token, Diagnostic> {
    match rest.first().filter(|name| name.is_identifier()) {
        Some(name) if matches!(&*name.text, "defined" | "__FILE__" | "__LINE__") => {
            Err(Diagnostic::error(
                name.span,
                format!("`{}` is built in, and cannot be changed", name.text),
            ))
        }
        Some(name) => Ok(name),
        None => Err(Diagnostic::error(
            rest.first().unwrap_or(directive).span,
            "expected a macro name",
        )),
    }
}

impl Macro {
    pub fn parse(name: &Token, rest: &[Token], owner: Owner) -> Result<Macro, Diagnostic> {
        let (parameters, body) = match rest {
            [open, after @ ..] if open.is("(") && !open.follows_space => {
                let close = after.iter().position(|token| token.is(")"));
                let close = close.ok_or_else(|| {
                    Diagnostic::error(open.span, "this parameter list has no `)`")
                })?;
                (
                    Some(parameters(&after[..close], open)?),
                    &after[close + 1..],
                )
            }
            _ => (None, rest),
        };
        let definition = Macro {
            owner,
            parameters,
            body: body.to_vec(),
            span: name.span.to(rest.last().unwrap_or(name).span),
        };
        for (index, token) in body.iter().enumerate() {
            let precedes_parameter = || {
                body.get(index + 1)
                    .is_some_and(|next| definition.parameter(next).is_some())
            };
            let problem = match token.meaning() {
                "##" if index == 0 || index == body.len() - 1 => "`##` needs a token on each side",
                "#" if definition.parameters.is_some() && !precedes_parameter() => {
                    "`#` must come before a parameter"
                }
                VA_ARGS if !definition.is_variadic() => {
                    "`__VA_ARGS__` needs `...` among the macro's parameters"
                }
                _ => continue,
            };
            return Err(Diagnostic::error(token.span, problem));
        }
        Ok(definition)
    }

    pub fn parameter(&self, token: &Token) -> Option<usize> {
        self.parameters
            .as_ref()?
            .iter()
            .position(|name| *name == token.text)
    }

    pub fn is_variadic(&self) -> bool {
        self.parameters
            .as_ref()
            .and_then(|names| names.last())
            .is_some_and(|name| &**name == VA_ARGS)
    }

    pub fn is_same_as(&self, other: &Macro) -> bool {
        self.parameters == other.parameters && spell(&self.body) == spell(&other.body)
    }
}

fn parameters(list: &[Token], open: &Token) -> Result<Vec<Name>, Diagnostic> {
    const MOST: usize = 256;
    let mut names: Vec<Name> = Vec::new();
    for part in list
        .split(|token| token.is(","))
        .filter(|_| !list.is_empty())
    {
        let name = match part {
            _ if names.len() == MOST => {
                return Err(Diagnostic::limit(open.span, "macro parameter", MOST));
            }
            [dots] if dots.is("...") && dots.span == list[list.len() - 1].span => VA_ARGS.into(),
            [name] if names.contains(&name.text) => {
                return Err(Diagnostic::error(
                    name.span,
                    format!("there are two parameters named `{}`", name.text),
                ));
            }
            [name] if name.is_identifier() && !name.is(VA_ARGS) => name.text.clone(),
            [name, dots] if dots.is("...") => {
                return Err(Diagnostic::unsupported(
                    name.span,
                    "GNU named variadic macro parameters",
                ));
            }
            _ => {
                return Err(Diagnostic::error(
                    part.first().unwrap_or(open).span,
                    "expected a parameter name",
                ));
            }
        };
        names.push(name);
    }
    Ok(names)
}
