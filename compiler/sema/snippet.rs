//! Checks one expression or type name by itself, for the debugger, which says what its names mean.

use super::checker::{Checker, FunctionState};
use super::failure::Checked;
use super::own_names::OwnNames;
use super::scope::{Meaning, Scope};
use super::tree::{Expr, NameKind, Unit};
use super::types::{Kind, Type};
use crate::compiler::source::{Dialect, Name, Reporter, Span};
use crate::compiler::syntax::ast::TypeOrValue;
use crate::runtime::Library;

/// What the snippet's names mean.
#[derive(Default)]
pub struct Context {
    /// Variables, functions and registers. They become the first locals, in this order.
    pub objects: Vec<(Name, Type)>,
    pub others: Vec<(Name, NameKind, Type)>,
}

pub enum Subject {
    Type(Type),
    /// If it is a place, it has not been loaded.
    Value(Expr),
}

pub struct Snippet {
    pub subject: Subject,
    /// It has the string literals.
    pub unit: Unit,
}

impl Snippet {
    pub fn ty(&self) -> &Type {
        match &self.subject {
            Subject::Type(ty) => ty,
            Subject::Value(expr) => &expr.ty,
        }
    }
}

pub fn check(
    written: &TypeOrValue,
    context: &Context,
    dialect: Dialect,
    library: Library,
    reporter: &mut Reporter,
) -> Option<Snippet> {
    let own_names = OwnNames::of(&[], &reporter.sources);
    let mut no_header = |_: &str, _: &mut Reporter| None;
    let mut checker = Checker::new(own_names, dialect, library, &mut no_header, reporter);
    checker.is_for_debugger = true;
    checker.function = Some(FunctionState::new("".into(), Kind::Void.into()));
    checker.scopes.open(Scope::default());
    checker.declare_context(context);
    let subject = checker.subject(written);
    let subject = checker.recover(subject)?;
    checker.reporter.checkpoint()?;
    let unit = checker.unit;
    Some(Snippet { subject, unit })
}

impl Checker<'_> {
    fn declare_context(&mut self, context: &Context) {
        let nowhere = Span::default();
        for (name, ty) in &context.objects {
            let meaning = Meaning::Local(self.temporary(ty.clone(), nowhere));
            let names = &mut self.scopes.innermost().names;
            names.insert(name.clone(), (meaning, nowhere));
        }
        let scope = self.scopes.innermost();
        for (name, kind, ty) in context.others.iter().cloned() {
            let meaning = match kind {
                NameKind::Typedef => Meaning::Typedef(ty),
                NameKind::Enumerator(value) => Meaning::EnumConstant(value, ty),
                NameKind::Tag => {
                    scope.tags.insert(name, (ty, nowhere));
                    continue;
                }
            };
            scope.names.insert(name, (meaning, nowhere));
        }
    }

    fn subject(&mut self, written: &TypeOrValue) -> Checked<Subject> {
        Ok(match written {
            TypeOrValue::Type(name) => Subject::Type(self.type_name(name)?),
            TypeOrValue::Value(expr) => Subject::Value(self.expression(expr)?),
        })
    }
}
