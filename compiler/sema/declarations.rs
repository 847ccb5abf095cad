//! Declarations of typedefs and variables, and how each variable is stored.

use super::checker::Initialising;
use super::scope::{Meaning, redefinition};
use super::sizes::require_size;
use super::specifiers::Specified;
use super::tree::{Definition, GlobalId, Linkage, LocalId, Stmt, Store, VariableArray};
use super::types::{Kind, Qualifiers, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Standard, Warning};
use crate::compiler::syntax::ast::{
    Declaration, Identifier, InitDeclarator, Initialiser, Specifier, Specifiers, StaticAssert,
    Storage,
};

/// A variable that is being declared.
struct Variable<'a> {
    name: &'a Identifier,
    ty: Type,
    specified: &'a Specified,
    written: &'a InitDeclarator,
}

impl Checker<'_> {
    /// Gives the statements that make and initialise its local variables.
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Vec<Stmt> {
        match declaration {
            Declaration::Names {
                specifiers,
                declarators,
            } => self.declare_all(specifiers, declarators),
            Declaration::StaticAssert(assertion) => {
                let result = self.static_assert(assertion);
                self.recover(result);
                Vec::new()
            }
        }
    }

    fn declare_all(
        &mut self,
        specifiers: &Specifiers,
        declarators: &[InitDeclarator],
    ) -> Vec<Stmt> {
        let result =
            self.with_preludes(|checker| checker.specifiers(specifiers, declarators.is_empty()));
        let (preludes, specified) = self.recover(result).unzip();
        let mut statements: Vec<Stmt> = preludes
            .into_iter()
            .flatten()
            .map(Stmt::Expression)
            .collect();
        if let (Some(specified), []) = (&specified, declarators) {
            self.check_lone_specifiers(specifiers, specified);
        }
        for written in declarators {
            let result = specified
                .as_ref()
                .map(|specified| self.with_preludes(|checker| checker.declare(specified, written)));
            match (
                result.and_then(|result| self.recover(result)),
                &written.declarator.name,
            ) {
                (Some((preludes, statement)), _) => {
                    statements.extend(preludes.into_iter().map(Stmt::Expression));
                    statements.extend(statement);
                }
                (None, Some(name)) => self.scopes.mark_broken(name),
                (None, None) => {}
            }
        }
        statements
    }

    fn check_lone_specifiers(&mut self, specifiers: &Specifiers, specified: &Specified) {
        let has_tag = specifiers.iter().any(|it| {
            matches!(
                it.node,
                Specifier::Record { tag: Some(_), .. } | Specifier::Enum { .. }
            )
        });
        if !has_tag {
            self.violation(
                Warning::Constraint,
                specified.span,
                "this declaration declares nothing",
            );
        } else if specified.is_inline || specified.never_returns {
            self.reporter
                .extension(specified.span, "`inline` or `_Noreturn` on a type");
        }
    }

    pub(super) fn static_assert(
        &mut self,
        StaticAssert { condition, message }: &StaticAssert,
    ) -> Checked<()> {
        if message.is_none() {
            self.reporter.newer_feature(
                condition.span,
                "a static assertion with no message",
                Standard::C23,
            );
        }
        if self.integer_constant(condition)? != 0 {
            return Ok(());
        }
        let reason = message.as_ref().map(|text| format!(": {}", text.to_utf8()));
        fail(
            condition.span,
            format!("static assertion failed{}", reason.unwrap_or_default()),
        )
    }

    fn declare(
        &mut self,
        specified: &Specified,
        written: &InitDeclarator,
    ) -> Checked<Option<Stmt>> {
        let Some(name) = &written.declarator.name else {
            return fail(specified.span, "expected a name");
        };
        if specified.is_inferred {
            return self.infer(name, specified, written);
        }
        let ty = self.derive(&specified.ty, &written.declarator.derivations)?;
        let is_typedef = specified.storage == Some(Storage::Typedef);
        if !is_typedef && ty.signature().is_none() {
            return self.variable(Variable {
                name,
                ty,
                specified,
                written,
            });
        }
        if written.initialiser.is_some() || specified.is_aligned || specified.is_constexpr {
            return fail(
                name.span,
                format!(
                    "`{}` is not a variable, so it has no initial value or alignment",
                    name.node
                ),
            );
        }
        if is_typedef {
            self.typedef(specified, name, ty)?;
        } else {
            self.declare_function(specified, name, ty, written.attributes)?;
        }
        Ok(None)
    }

    fn typedef(&mut self, specified: &Specified, name: &Identifier, ty: Type) -> Checked<()> {
        specified.allow_only(&[Storage::Typedef], "a typedef")?;
        if let Kind::Record(record) = &ty.kind
            && record.name.borrow().ends_with('}')
        {
            record.name.replace(name.node.to_string());
        }
        if let Some((Meaning::Typedef(_), earlier)) =
            self.scopes.innermost().names.get(&name.node).cloned()
            && !self.is_library(earlier)
        {
            self.reporter
                .newer_feature(name.span, "repeated typedefs", Standard::C11);
        }
        self.guard_if_variably_modified(name, &ty);
        self.declare_name(name, Meaning::Typedef(ty))
    }

    /// `auto name = value`.
    fn infer(
        &mut self,
        name: &Identifier,
        specified: &Specified,
        written: &InitDeclarator,
    ) -> Checked<Option<Stmt>> {
        let (Some(Initialiser::Single(expr)), []) =
            (&written.initialiser, &written.declarator.derivations[..])
        else {
            return fail(
                name.span,
                "a type can be inferred only for a plain name with one initial value",
            );
        };
        let qualifiers = specified.ty.qualifiers;
        if self.is_static(specified) {
            let ty = self
                .unevaluated(|checker| checker.value(expr))?
                .ty
                .qualified(qualifiers);
            return self.variable(Variable {
                name,
                ty,
                specified,
                written,
            });
        }
        let value = self.value(expr)?;
        let ty = value.ty.qualified(qualifiers);
        require_size(&ty, &name.node, name.span)?;
        let id = self.local(&Variable {
            name,
            ty,
            specified,
            written,
        })?;
        self.state().usage.assign(id);
        let store = Store {
            offset: 0,
            bits: None,
            value,
        };
        Ok(Some(Stmt::Initialise(id, vec![store])))
    }

    /// Whether a variable lasts for the whole run. A `constexpr` one may as well.
    fn is_static(&self, specified: &Specified) -> bool {
        self.scopes.is_file_scope()
            || specified.is_constexpr
            || !matches!(
                specified.storage,
                None | Some(Storage::Auto | Storage::Register)
            )
    }

    fn variable(&mut self, variable: Variable) -> Checked<Option<Stmt>> {
        let Variable {
            name, specified, ..
        } = variable;
        if variable.ty.is_void() && specified.storage != Some(Storage::Extern) {
            return fail(
                name.span,
                format!("the variable `{}` cannot have type `void`", name.node),
            );
        }
        if specified.is_inline || specified.never_returns {
            self.violation(
                Warning::Constraint,
                specified.span,
                "only a function can be `inline` or `_Noreturn`",
            );
        }
        if specified.storage == Some(Storage::Register) {
            self.refuse_alignment(specified, "a `register` variable");
        }
        if self.is_static(specified) {
            self.static_variable(variable).map(|()| None)
        } else if variable.ty.has_variable_size() {
            self.variable_array(&variable).map(Some)
        } else {
            self.local_variable(&variable)
        }
    }

    fn static_variable(&mut self, mut variable: Variable) -> Checked<()> {
        let Variable {
            name,
            specified,
            written,
            ..
        } = variable;
        let mut initialising = Initialising::Static;
        if specified.is_constexpr {
            check_constexpr(&variable)?;
            initialising = Initialising::Constexpr;
            variable.ty = variable.ty.qualified(Qualifiers {
                is_const: true,
                is_volatile: false,
            });
        }
        let id = self.global_for(variable)?;
        let global = &mut self.unit.globals[id];
        global.attributes = global.attributes.with(written.attributes);
        global.is_constexpr = specified.is_constexpr;
        match (&written.initialiser, &global.definition) {
            (Some(_), Definition::Object(_)) => {
                return Err(redefinition(
                    &format!("`{}`", name.node),
                    name.span,
                    global.span,
                ));
            }
            (Some(initialiser), _) => {
                global.span = name.span;
                self.initialise_global(id, initialiser, initialising)?;
            }
            (None, Definition::Elsewhere) if specified.storage != Some(Storage::Extern) => {
                (global.definition, global.span) = (Definition::Tentative, name.span);
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn global_for(
        &mut self,
        Variable {
            name,
            ty,
            specified,
            written,
        }: Variable,
    ) -> Checked<GlobalId> {
        match (self.scopes.is_file_scope(), specified.storage) {
            (true, Some(storage @ (Storage::Auto | Storage::Register))) => {
                let word = format!("{storage:?}").to_lowercase();
                fail(
                    specified.span,
                    format!("`{word}` cannot be used on a variable outside a function"),
                )
            }
            (true, _) if specified.is_constexpr => self.link(name, ty, Some(Storage::Static)),
            (false, Some(Storage::Extern)) if written.initialiser.is_some() => fail(
                name.span,
                "an `extern` variable cannot be initialised inside a function",
            ),
            (true, storage) | (false, storage @ Some(Storage::Extern)) => {
                self.link(name, ty, storage)
            }
            (false, _) => {
                if ty.has_variable_size() {
                    return fail(
                        name.span,
                        format!(
                            "`{}` is `static`, so it cannot have a variable length",
                            name.node
                        ),
                    );
                } else if written.initialiser.is_none() {
                    require_size(&ty, &name.node, name.span)?;
                }
                if self.state().is_inline_only && !ty.innermost().qualifiers.is_const {
                    let message =
                        "an `inline` function that is not `static` cannot have a `static` variable";
                    self.violation(Warning::Constraint, name.span, message);
                }
                self.guard_if_variably_modified(name, &ty);
                let linkage = Linkage::StaticLocal {
                    function: self.state().name.clone(),
                    scope: name.span.to(self.scopes.innermost().span),
                };
                let id = self.add_global(name.node.clone(), ty, name.span, linkage);
                self.scopes.declare(name, Meaning::Global(id)).map(|()| id)
            }
        }
    }

    fn local(&mut self, variable: &Variable) -> Checked<LocalId> {
        let id = self.add_local(variable.name, variable.ty.clone(), variable.specified);
        self.scopes.declare(variable.name, Meaning::Local(id))?;
        self.guard_if_variably_modified(variable.name, &variable.ty);
        if variable.written.attributes.may_be_unused {
            self.state().usage.mention(id);
        }
        Ok(id)
    }

    fn local_variable(&mut self, variable: &Variable) -> Checked<Option<Stmt>> {
        let Variable {
            name, ty, written, ..
        } = variable;
        if written.initialiser.is_none() || !ty.is_array() {
            require_size(ty, &name.node, name.span)?;
        }
        let id = self.local(variable)?;
        let Some(initialiser) = &written.initialiser else {
            return Ok(None);
        };
        let (ty, stores) = self.local_initialiser(ty, initialiser)?;
        if let [Store { value, .. }] = &stores[..]
            && ty.is_scalar()
        {
            self.note_pointee(id, value);
            if let (Some(integer), true) = (value.integer(), ty.qualifiers.is_const) {
                self.state().constants.insert(id, integer);
            }
        }
        self.state().locals[id].ty = ty;
        self.state().usage.assign(id);
        Ok(Some(Stmt::Initialise(id, stores)))
    }

    /// The local holds only the address of the first element.
    fn variable_array(&mut self, variable: &Variable) -> Checked<Stmt> {
        let Variable {
            name,
            ty,
            specified,
            written,
        } = variable;
        let is_cleared = match &written.initialiser {
            None => false,
            Some(Initialiser::List(list)) if list.node.is_empty() => true,
            Some(other) => {
                return fail(
                    other.span(),
                    "a variable-length array can be initialised only with `{}`",
                );
            }
        };
        let Kind::Array(element, _) = &ty.kind else {
            unreachable!("only an array has a variable size")
        };
        let pointer = self.add_local(name, element.pointer(), specified);
        self.scopes
            .declare(name, Meaning::VariableArray(pointer, ty.clone()))?;
        if written.attributes.may_be_unused {
            self.state().usage.mention(pointer);
        }
        self.unit.has_dynamic_objects = true;
        self.state().jumps.enter_array(name);
        Ok(Stmt::VariableArray(VariableArray {
            pointer,
            factors: self.size_factors(ty, name.span),
            is_cleared,
        }))
    }

    /// A jump past such a declaration would leave its lengths unknown.
    fn guard_if_variably_modified(&mut self, name: &Identifier, ty: &Type) {
        if let Some(function) = self.function.as_mut().filter(|_| ty.is_variably_modified()) {
            function.jumps.enter_scope_of(name);
        }
    }
}

fn check_constexpr(
    Variable {
        name,
        ty,
        specified,
        written,
    }: &Variable,
) -> Checked<()> {
    let problem = if written.initialiser.is_none() {
        "needs an initial value"
    } else if specified.storage == Some(Storage::Extern) {
        "cannot be `extern`"
    } else if ty.innermost().qualifiers.is_volatile || ty.is_variably_modified() {
        "cannot be `volatile`, or have a variable length"
    } else {
        return Ok(());
    };
    fail(name.span, format!("a `constexpr` variable {problem}"))
}
