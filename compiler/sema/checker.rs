//! What is known while a file is checked. The other files add their methods to [`Checker`].

use super::failure::{Checked, Failure};
use super::jumps::Jumps;
use super::own_names::OwnNames;
use super::scope::Scopes;
use super::tree::{Expr, GlobalId, Local, LocalId, Unit};
use super::types::Type;
use super::usage::Usage;
use crate::compiler::source::{Diagnostic, Dialect, Name, Reporter, Span, Warning, limits};
use crate::runtime::Library;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

/// Checks one of the library's headers by itself.
pub type ReadHeader<'a> = dyn FnMut(&str, &mut Reporter) -> Option<Unit> + 'a;

pub struct Checker<'a> {
    pub reporter: &'a mut Reporter,
    pub dialect: Dialect,
    pub library: Library,
    pub read_header: &'a mut ReadHeader<'a>,
    /// The headers that were read for the type of a function that the file does not declare.
    pub headers: FxHashMap<&'static str, Unit>,
    pub unit: Unit,
    pub own_names: OwnNames,
    /// What the latest `&` applies to.
    pub address_operand: Span,
    pub scopes: Scopes,
    /// Every name with linkage, even where a block hides it or alone declares it.
    pub linked: FxHashMap<Name, GlobalId>,
    pub function: Option<FunctionState>,
    pub depth: usize,
    /// How many `sizeof`s and the like enclose the current expression.
    pub unevaluated: usize,
    /// How many lists of parameters enclose it, apart from a definition's own.
    pub prototypes: usize,
    pub initialising: Initialising,
    /// The current expression is a part of a `case`, an enumerator or the like.
    pub needs_integer_constant: bool,
    /// What must run before the declaration or the expression that is being checked, such as the
    /// working out of an array's length.
    pub preludes: Vec<Expr>,
    /// As in gdb, `.` and `->` then do for each other, and `*` takes a plain address.
    pub is_for_debugger: bool,
}

/// What the current expression is a part of the first value of.
#[derive(Clone, Copy, PartialEq)]
pub enum Initialising {
    LocalOrNothing,
    Static,
    Constexpr,
}

/// What is known about the function being checked.
pub struct FunctionState {
    pub name: Name,
    pub result: Type,
    pub is_variadic: bool,
    /// It is an inline definition of an external function.
    pub is_inline_only: bool,
    pub locals: PrimaryMap<LocalId, Local>,
    /// The locals of each pair of braces that is open.
    pub blocks: Vec<Vec<LocalId>>,
    /// The `const` locals that start with an integer constant.
    pub constants: FxHashMap<LocalId, i128>,
    /// For a local `void *`, what the pointer that it was last given points to.
    pub pointees: FxHashMap<LocalId, Type>,
    pub alloca: Option<GlobalId>,
    pub jumps: Jumps,
    pub usage: Usage,
    pub has_errors: bool,
}

impl FunctionState {
    pub fn new(name: Name, result: Type) -> Self {
        Self {
            name,
            result,
            is_variadic: false,
            is_inline_only: false,
            locals: PrimaryMap::new(),
            blocks: Vec::new(),
            constants: FxHashMap::default(),
            pointees: FxHashMap::default(),
            alloca: None,
            jumps: Jumps::default(),
            usage: Usage::default(),
            has_errors: false,
        }
    }
}

impl<'a> Checker<'a> {
    pub fn new(
        own_names: OwnNames,
        dialect: Dialect,
        library: Library,
        read_header: &'a mut ReadHeader<'a>,
        reporter: &'a mut Reporter,
    ) -> Self {
        Self {
            own_names,
            reporter,
            dialect,
            library,
            read_header,
            headers: FxHashMap::default(),
            unit: Unit::default(),
            scopes: Scopes::new(),
            linked: FxHashMap::default(),
            function: None,
            depth: 0,
            unevaluated: 0,
            prototypes: 0,
            initialising: Initialising::LocalOrNothing,
            needs_integer_constant: false,
            preludes: Vec::new(),
            address_operand: Span::default(),
            is_for_debugger: false,
        }
    }

    /// Reports a failure, so that checking can go on.
    pub fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        if let (Err(_), Some(function)) = (&result, &mut self.function) {
            function.has_errors = true;
        }
        match result {
            Ok(value) => Some(value),
            Err(Failure::New(diagnostic)) => self.reporter.accept(Err(diagnostic)),
            Err(Failure::AlreadyReported) => None,
        }
    }

    pub fn warn(&mut self, warning: Warning, span: Span, message: impl Into<String>, help: &str) {
        if self.unevaluated == 0 {
            let diagnostic = Diagnostic::warning(warning, span, message);
            self.reporter.report(if help.is_empty() {
                diagnostic
            } else {
                diagnostic.help(help)
            });
        }
    }

    /// Reports a broken rule of C whose meaning is plain enough to go on with. The dialect says
    /// whether it is an error. Unlike a warning, it counts in code that never runs too.
    pub fn violation(&mut self, warning: Warning, span: Span, message: impl Into<String>) {
        self.reporter
            .report(Diagnostic::warning(warning, span, message));
    }

    /// Runs `check`, and takes the preludes that it adds.
    pub fn with_preludes<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(Vec<Expr>, T)> {
        let outer = std::mem::take(&mut self.preludes);
        let result = check(self);
        let preludes = std::mem::replace(&mut self.preludes, outer);
        Ok((preludes, result?))
    }

    /// Runs `check` one level deeper in the tree. Every recursive walk after this one relies on the
    /// limit.
    pub fn deeper<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if self.depth >= limits::TREE_DEPTH {
            return Err(Diagnostic::limit(
                span,
                "expression and statement depth",
                limits::TREE_DEPTH,
            )
            .into());
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        result
    }
}
