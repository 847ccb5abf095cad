//! Warnings about valid C that is probably a mistake.
//!
//! They run on each of the user's files once it has no errors, and change nothing. Those about how
//! the program is written look at the syntax tree. Those about values look at the typed tree, in
//! which every conversion is a node. Each family of warnings is a file, with a function that is
//! shown every node in turn.

mod addresses;
mod bounds;
mod brackets;
mod comparisons;
mod context;
mod indentation;
mod memory;
mod names;
mod order;
mod sizes;
mod switches;
mod typed;
mod widening;
mod written;

use super::sema::tree::{Body, Definition, Unit};
use super::source::Reporter;
use super::syntax::ast::{External, Spanned};
use bounds::Bounds;
use context::Context;
use names::Names;
use rustc_hash::FxHashMap;

pub fn check(externals: &[Spanned<External>], unit: &Unit, reporter: &mut Reporter) {
    let mut bodies = FxHashMap::default();
    for global in unit.globals.values() {
        if let Definition::Function(body) = &global.definition {
            bodies.insert(&global.name, body);
        }
    }
    let mut names = Names::new(unit);
    let mut context = Context::new(unit, reporter);
    for external in externals {
        if context.reporter.sources.is_library(external.span) {
            continue;
        }
        let function = written::function_name(&external.node);
        let body = function.and_then(|name| bodies.get(name).copied());
        names.enter(&external.node, body);
        check_as_written(&external.node, &names, &mut context);
        if let Some(body) = body {
            check_values(body, &mut context);
        }
    }
}

fn check_as_written(external: &External, names: &Names, context: &mut Context) {
    for node in written::nodes(external) {
        match node {
            written::Node::Stmt(statement) => indentation::check(statement, context),
            written::Node::Expr(expr) => {
                context.note_casts(expr);
                brackets::check(expr, context);
                sizes::check(expr, names, context);
                comparisons::check_as_written(expr, names, context);
            }
        }
    }
}

fn check_values(body: &Body, context: &mut Context) {
    let nodes = typed::nodes(&body.code);
    let mut bounds = Bounds::new(body, &nodes);
    for &node in &nodes {
        addresses::check(node, context);
        comparisons::check(node, context);
        order::check(node, body, context);
        widening::check(node, &mut bounds, context);
        match node {
            typed::Node::Stmt(statement) => switches::check(statement, context),
            typed::Node::Expr(expr) => memory::check(expr, context),
        }
    }
}
