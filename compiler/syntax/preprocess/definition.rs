//! Reads and checks a `#define`.

use crate::compiler::source::{Diagnostic, Dialect, Name, Reporter, Span, Standard, Warning};
use crate::compiler::syntax::token::{Token, spell, split_bracketed};

const VA_ARGS: &str = "__VA_ARGS__";
const VA_OPT: &str = "__VA_OPT__";

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Program,
    Library,
    /// The library has declared this name too, and outside `#if` it is left for the compiler to
    /// look up. So a program that was written before the header had the name can still declare its
    /// own.
    LibraryForConditions,
}

/// A macro that has no body, as `built_in.rs` works out its value.
#[derive(Clone, Copy)]
pub enum BuiltIn {
    Line,
    File,
    FileName,
    BaseFile,
    IncludeLevel,
    Counter,
    Version,
    StrictAnsi,
    HasInclude,
    HasEmbed,
    HasAttribute,
    HasCAttribute,
    HasBuiltin,
}

impl BuiltIn {
    /// Its value, if it has one that is the same wherever it is used.
    pub fn fixed_value(self, dialect: Dialect) -> Option<&'static str> {
        match self {
            Self::Version => version(dialect.standard),
            Self::StrictAnsi => dialect.is_iso.then_some("1"),
            _ => None,
        }
    }
}

/// The value of `__STDC_VERSION__`, which C89 does not have.
fn version(standard: Standard) -> Option<&'static str> {
    match standard {
        Standard::C89 => None,
        Standard::C99 => Some("199901L"),
        Standard::C11 => Some("201112L"),
        Standard::C17 => Some("201710L"),
        Standard::C23 => Some("202311L"),
    }
}

pub struct Macro {
    pub owner: Owner,
    pub built_in: Option<BuiltIn>,
    /// `None` for an object-like macro.
    pub parameters: Option<Vec<Name>>,
    /// The last parameter stands for the `...`. It is `__VA_ARGS__` unless it was given a name.
    pub is_variadic: bool,
    pub body: Vec<Token>,
    pub span: Span,
}

/// The name after `#define` or `#undef`.
pub fn macro_name<'a>(directive: &Token, rest: &'a [Token]) -> Result<&'a Token, Diagnostic> {
    match rest.first().filter(|name| name.is_identifier()) {
        Some(name) if name.is("defined") => Err(Diagnostic::error(
            name.span,
            "`defined` is built in, and cannot be changed",
        )),
        Some(name) => Ok(name),
        None => Err(Diagnostic::error(
            rest.first().unwrap_or(directive).span,
            "expected a macro name",
        )),
    }
}

impl Macro {
    pub fn built_in(built_in: BuiltIn) -> Macro {
        Macro {
            owner: Owner::Library,
            built_in: Some(built_in),
            parameters: None,
            is_variadic: false,
            body: Vec::new(),
            span: Span::default(),
        }
    }

    pub fn parse(
        name: &Token,
        rest: &[Token],
        owner: Owner,
        reporter: &mut Reporter,
    ) -> Result<Macro, Diagnostic> {
        let (mut parameters, mut is_variadic, mut body) = (None, false, rest);
        match rest {
            [open, after @ ..] if open.is("(") && !open.follows_space => {
                let close = after.iter().position(|token| token.is(")"));
                let close = close.ok_or_else(|| {
                    Diagnostic::error(open.span, "this parameter list has no `)`")
                })?;
                let list = &after[..close];
                parameters = Some(parameter_names(list, open, reporter)?);
                is_variadic = list.last().is_some_and(|last| last.is("..."));
                body = &after[close + 1..];
            }
            [first, ..] if !first.follows_space => {
                reporter.extension(first.span, "macros with no space after the name");
            }
            _ => {}
        }
        let definition = Macro {
            owner,
            built_in: None,
            parameters,
            is_variadic,
            body: body.to_vec(),
            span: name.span.to(rest.last().unwrap_or(name).span),
        };
        definition.check(body, reporter)?;
        Ok(definition)
    }

    /// Checks the operators in the body, or in one `__VA_OPT__` of it.
    fn check(&self, body: &[Token], reporter: &mut Reporter) -> Result<(), Diagnostic> {
        for (index, token) in body.iter().enumerate() {
            let error = |problem| Err(Diagnostic::error(token.span, problem));
            let rest = &body[index + 1..];
            let precedes_parameter = || {
                rest.first()
                    .is_some_and(|next| self.parameter(next).is_some() || self.is_optional(next))
            };
            match token.meaning() {
                "##" if index == 0 || rest.is_empty() => {
                    return error("`##` needs a token on each side");
                }
                "#" if self.parameters.is_some() && !precedes_parameter() => {
                    return error("`#` must come before a parameter");
                }
                VA_OPT if self.is_variadic => {
                    reporter.newer_feature(token.span, "`__VA_OPT__`", Standard::C23);
                    let Some((inside, _)) = split_bracketed(rest) else {
                        return error("expected `__VA_OPT__(...)`");
                    };
                    if inside.iter().any(|inner| inner.is(VA_OPT)) {
                        return error("this `__VA_OPT__` has another inside it");
                    }
                    self.check(inside, reporter)?;
                }
                name @ (VA_ARGS | VA_OPT) if self.parameter(token).is_none() => {
                    let message = format!("`{name}` needs `...` among the macro's parameters");
                    reporter.report(Diagnostic::warning(
                        Warning::Constraint,
                        token.span,
                        message,
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn parameter(&self, token: &Token) -> Option<usize> {
        self.parameters
            .as_ref()?
            .iter()
            .position(|name| *name == token.text)
    }

    /// Whether this token of the body starts a `__VA_OPT__(...)`.
    pub fn is_optional(&self, token: &Token) -> bool {
        self.is_variadic && token.is(VA_OPT)
    }

    /// The text that follows the name in its `#define`.
    pub fn after_name(&self) -> String {
        let body = spell(&self.body);
        let Some(parameters) = &self.parameters else {
            return format!(" {body}");
        };
        let list = parameters.join(",");
        match self.is_variadic {
            true => format!(
                "({}...) {body}",
                list.strip_suffix(VA_ARGS).unwrap_or(&list)
            ),
            false => format!("({list}) {body}"),
        }
    }

    pub fn is_same_as(&self, other: &Macro) -> bool {
        self.parameters == other.parameters
            && self.is_variadic == other.is_variadic
            && spell(&self.body) == spell(&other.body)
    }
}

fn parameter_names(
    list: &[Token],
    open: &Token,
    reporter: &mut Reporter,
) -> Result<Vec<Name>, Diagnostic> {
    const MOST: usize = 256;
    let is_final_dots = |token: &Token| token.is("...") && token.span == list[list.len() - 1].span;
    let is_name = |token: &Token| token.is_identifier() && !token.is(VA_ARGS);
    let mut names: Vec<Name> = Vec::new();
    for part in list
        .split(|token| token.is(","))
        .filter(|_| !list.is_empty())
    {
        let name = match part {
            _ if names.len() == MOST => {
                return Err(Diagnostic::limit(open.span, "macro parameter", MOST));
            }
            [name, ..] if names.contains(&name.text) => {
                return Err(Diagnostic::error(
                    name.span,
                    format!("there are two parameters named `{}`", name.text),
                ));
            }
            [name] if is_name(name) => name.text.clone(),
            [dots] if is_final_dots(dots) => {
                reporter.newer_feature(dots.span, "variadic macros", Standard::C99);
                VA_ARGS.into()
            }
            [name, dots] if is_name(name) && is_final_dots(dots) => {
                reporter.extension(name.span, "named variadic macro parameters");
                name.text.clone()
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
