//! The types of variables, and of their elements and members, for the syntax tree.
//!
//! The typed tree has lost the operand of each `sizeof`. But it lists every variable with its
//! scope, and that is enough to look a name up again.

use super::{typed, written};
use crate::compiler::sema::tree::{Body, Linkage, Stmt, Unit};
use crate::compiler::sema::types::{Kind, Length, Type};
use crate::compiler::source::{Name, Span};
use crate::compiler::syntax::ast::{
    Declaration, Declarator, Derivation, Expr, ExprKind, External, FunctionDefinition, Specifier,
    Specifiers, Storage, UnaryOp,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Variable {
    pub ty: Type,
    pub span: Span,
    scope: Span,
    /// A parameter that is written as an array, and so is a pointer.
    pub is_array_parameter: bool,
}

/// The variables that have each name, in the order in which their scopes start.
type Table<'a> = FxHashMap<&'a str, Vec<Variable>>;

pub struct Names<'a> {
    /// With the `static` variables of every function.
    globals: Table<'a>,
    locals: Table<'a>,
    /// The file's own typedefs of arrays.
    array_types: FxHashSet<Name>,
}

impl<'a> Names<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        let mut globals = Table::default();
        for global in unit.globals.values() {
            let scope = match global.linkage {
                Linkage::External | Linkage::Internal => Span::new(0, u32::MAX as usize),
                Linkage::StaticLocal { scope, .. } => scope,
                Linkage::Anonymous { .. } => continue,
            };
            globals.entry(&global.name).or_default().push(Variable {
                ty: global.ty.clone(),
                span: global.span,
                scope,
                is_array_parameter: false,
            });
        }
        sort(&mut globals);
        Self {
            globals,
            locals: Table::default(),
            array_types: FxHashSet::default(),
        }
    }

    /// Moves on to a declaration, or to a function and its body.
    pub fn enter(&mut self, external: &External, body: Option<&'a Body>) {
        self.locals.clear();
        match (external, body) {
            (External::Function(function), Some(body)) => self.add_locals(function, body),
            (External::Declaration(declaration), _) => self.add_array_types(declaration),
            _ => {}
        }
    }

    fn add_array_types(&mut self, declaration: &Declaration) {
        for (specifiers, declarator) in written::declarators(declaration) {
            let is_typedef = specifiers
                .iter()
                .any(|it| matches!(it.node, Specifier::Storage(Storage::Typedef)));
            if is_typedef && let Some(name) = self.array_name(specifiers, declarator) {
                self.array_types.insert(name.clone());
            }
        }
    }

    /// The name that is declared, if it is written as an array.
    fn array_name<'d>(
        &self,
        specifiers: &Specifiers,
        declarator: &'d Declarator,
    ) -> Option<&'d Name> {
        let is_array_type = |specifier: &Specifier| match specifier {
            Specifier::Typedef(name) => self.array_types.contains(name),
            _ => false,
        };
        let is_array = match declarator.derivations.first() {
            Some(first) => matches!(first.node, Derivation::Array { .. }),
            None => specifiers.iter().any(|it| is_array_type(&it.node)),
        };
        declarator
            .name
            .as_ref()
            .filter(|_| is_array)
            .map(|name| &name.node)
    }

    fn add_locals(&mut self, function: &FunctionDefinition, body: &'a Body) {
        let mut arrays = Vec::new();
        for (specifiers, declarator) in written::parameters(function) {
            arrays.extend(self.array_name(specifiers, declarator));
        }
        let mut variable_arrays = FxHashSet::default();
        for node in typed::nodes(&body.code) {
            if let typed::Node::Stmt(Stmt::VariableArray(array)) = node {
                variable_arrays.insert(array.pointer);
            }
        }
        for (id, local) in &body.locals {
            let Some(name) = &local.name else {
                continue;
            };
            // The local that stands for a variable-length array is a pointer to it.
            let ty = match &local.ty.kind {
                Kind::Pointer(element) if variable_arrays.contains(&id) => {
                    Kind::Array(element.clone(), Length::Variable(None)).into()
                }
                _ => local.ty.clone(),
            };
            self.locals.entry(name).or_default().push(Variable {
                ty,
                span: local.span,
                scope: local.scope,
                is_array_parameter: arrays.contains(&name) && body.parameters.contains(&id),
            });
        }
        sort(&mut self.locals);
    }

    /// The variable that an expression is the name of.
    pub fn variable(&self, expr: &Expr) -> Option<&Variable> {
        let ExprKind::Name(name) = &*expr.node else {
            return None;
        };
        let candidates =
            [&self.globals, &self.locals].map(|table| innermost(table, name, expr.span.start));
        candidates
            .into_iter()
            .flatten()
            .max_by_key(|it| it.scope.start)
    }

    pub fn type_of(&self, expr: &Expr) -> Option<Type> {
        match &*expr.node {
            ExprKind::Name(_) => Some(self.variable(expr)?.ty.clone()),
            ExprKind::Bracketed(inner) => self.type_of(inner),
            ExprKind::Unary(UnaryOp::Address, place) => Some(self.type_of(place)?.pointer()),
            ExprKind::Unary(UnaryOp::Dereference, base) | ExprKind::Index(base, _) => {
                self.element_of(base)
            }
            ExprKind::Member {
                base,
                is_arrow,
                name,
            } => {
                let mut ty = if *is_arrow {
                    self.element_of(base)?
                } else {
                    self.type_of(base)?
                };
                for index in ty.layout()?.path_to(&name.node)? {
                    ty = ty.layout()?.members[index].ty.qualified(ty.qualifiers);
                }
                Some(ty)
            }
            _ => None,
        }
    }

    fn element_of(&self, base: &Expr) -> Option<Type> {
        match &self.type_of(base)?.kind {
            Kind::Pointer(element) | Kind::Array(element, _) => Some((**element).clone()),
            _ => None,
        }
    }
}

fn sort(table: &mut Table) {
    for namesakes in table.values_mut() {
        namesakes.sort_by_key(|it| it.scope.start);
    }
}

fn innermost<'t>(table: &'t Table, name: &str, position: u32) -> Option<&'t Variable> {
    let namesakes = table.get(name)?;
    let started = namesakes.partition_point(|it| it.scope.start <= position);
    namesakes[..started]
        .iter()
        .rfind(|it| position < it.scope.end)
}
