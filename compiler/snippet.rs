//! Takes an expression or a type name that is typed to the debugger through the compiler's own
//! preprocessor, parser and checker.
//!
//! The grammar reads whole files, so the text is made the operand of a `sizeof`, which takes both:
//!
//! ```text
//! typedef int node; void typed(void) { sizeof(((node *)p)->next); }
//! ```

use super::sema::snippet::{self, Context, Snippet};
use super::sema::tree::NameKind;
use super::source::{Dialect, Reporter, Strictness, WarningPolicy};
use super::syntax::ast::{ExprKind, External, Spanned, StmtKind, TypeOrValue};
use super::syntax::{self, HeaderPaths, Headers, Input};
use super::target;
use crate::isa::Architecture;

const PREDEFINED: &str = "#define NULL ((void *)0)\n";
const NO_EXPRESSION: &str = "that is not an expression";

/// The error is the first thing that the compiler has to say.
pub fn check(text: &str, context: &Context, machine: Architecture) -> Result<Snippet, String> {
    let dialect = Dialect {
        strictness: Strictness::Permissive,
        ..Dialect::default()
    };
    let mut policy = WarningPolicy::default();
    policy.silent = true;
    let mut reporter = Reporter::new(policy, dialect);
    try_to_check(text, context, machine, dialect, &mut reporter).ok_or_else(|| {
        let diagnostics = reporter.render();
        let first = diagnostics.messages().first();
        first.map_or(NO_EXPRESSION.into(), |it| it.message.clone())
    })
}

fn try_to_check(
    text: &str,
    context: &Context,
    machine: Architecture,
    dialect: Dialect,
    reporter: &mut Reporter,
) -> Option<Snippet> {
    // The parser needs to know which names are types, but not which types.
    let mut source = String::new();
    for (name, kind, _) in &context.others {
        if *kind == NameKind::Typedef {
            source += &format!("typedef int {name}; ");
        }
    }
    let line = text.replace(['\n', '\r'], " ");
    source += &format!("void __typed(void) {{ sizeof({line}); }}\n");

    let library = target::of(machine).library;
    let mut add = |text: &str| reporter.sources.add("", text.as_bytes(), false).ok();
    let input = Input {
        predefined: add(PREDEFINED)?,
        command_line: Vec::new(),
        forced: Vec::new(),
        source: add(&source)?,
        dialect,
    };
    let mut headers = Headers::new(&[], &HeaderPaths::default(), library);
    let tokens = syntax::preprocess(&input, &mut headers, reporter)?.tokens;
    let file = syntax::parse(&tokens, dialect, reporter)?;
    snippet::check(operand(&file)?, context, dialect, library, reporter)
}

/// `None` if the text has closed brackets that it did not open.
fn operand(file: &[Spanned<External>]) -> Option<&TypeOrValue> {
    let mut functions = file.iter().filter_map(|external| match &external.node {
        External::Function(function) => Some(function),
        External::Declaration(_) => None,
    });
    if let (Some(function), None) = (functions.next(), functions.next())
        && let StmtKind::Block(statements) = &*function.body.node
        && let [only] = &statements[..]
        && let StmtKind::Expression(expr) = &*only.node
        && let ExprKind::Sizeof(operand) = &*expr.node
    {
        return Some(operand);
    }
    None
}
