//! Finds what each name in an expression means, and has the compiler check the expression.
//!
//! gdb's additions to C need no grammar of their own. `$1` and `$r0` are names already, and each
//! `first@count` is given a name before the compiler sees it.

use super::state::{Binding, Debugger, Expression};
use super::types::unprototyped_function;
use super::value::{Place, Problem, Value, size};
use super::variables;
use crate::compiler::sema::snippet::Context;
use crate::compiler::sema::tree::NameKind;
use crate::compiler::sema::types::{Integer, Kind, Length, Type};
use crate::compiler::snippet;
use crate::emulator::backtrace::Frame;
use crate::isa::debug_info::{FileId, Meaning, Name, Shape};
use std::ops::Range;
use std::rc::Rc;

/// Bounds the recursion.
const LONGEST: usize = 500;
/// The start of the name that stands for a `first@count`.
const REPEATED: &str = "$_repeated";

pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The text with the insides of its literals blanked, so that a search sees only code.
fn without_literals(text: &str) -> String {
    let (mut code, mut quote, mut is_escaped) = (String::new(), None, false);
    for c in text.chars() {
        let is_inside = quote.is_some();
        match quote {
            Some(_) if is_escaped => is_escaped = false,
            Some(opener) if c == opener => quote = None,
            Some(_) => is_escaped = c == '\\',
            None => quote = Some(c).filter(|c| matches!(c, '"' | '\'')),
        }
        match is_inside && quote.is_some() {
            true => code.extend(std::iter::repeat_n(' ', c.len_utf8())),
            false => code.push(c),
        }
    }
    code
}

/// The last `@`, and all that lies round it as far as a bracket or a comma on its own level.
fn last_repetition(code: &str) -> Option<(Range<usize>, usize)> {
    let at = code.rfind('@')?;
    let reach = |bytes: &mut dyn Iterator<Item = u8>, inwards: &[u8], outwards: &[u8]| {
        let mut depth = 0;
        let is_inside = |byte: &u8| {
            depth += i32::from(inwards.contains(byte)) - i32::from(outwards.contains(byte));
            depth > 0 || (depth == 0 && *byte != b',')
        };
        bytes.take_while(is_inside).count()
    };
    let before = reach(&mut code[..at].bytes().rev(), b")]}", b"([{");
    let after = reach(&mut code[at..].bytes(), b"([{", b")]}");
    Some((at - before..at + after, at))
}

/// What a name can mean.
enum Found {
    Object(Type, Binding),
    Other(NameKind, Type),
}

fn fixed(value: Value) -> Found {
    Found::Object(value.ty.clone(), Binding::Fixed(value))
}

/// Works out the count after an `@`.
pub type Count<'c, 'a> = dyn FnMut(&mut Debugger<'a>, &str) -> Result<i128, Problem> + 'c;

impl<'a> Debugger<'a> {
    pub(super) fn check_with(
        &mut self,
        text: &str,
        frame: &Frame,
        count: &mut Count<'_, 'a>,
    ) -> Result<Rc<Expression>, Problem> {
        if text.len() > LONGEST {
            return Err(format!("that expression passes the limit of {LONGEST} characters").into());
        } else if text.trim().is_empty() {
            return Err("an expression is needed".into());
        }
        let (mut text, mut context, mut bindings) =
            (text.to_string(), Context::default(), Vec::new());
        while let Some((whole, at)) = last_repetition(&without_literals(&text)) {
            let first = self.check_with(&text[whole.start..at], frame, count)?;
            let element = first.snippet.ty();
            let count = count(self, &text[at + 1..whole.end])?;
            if count < 1 || !(1..=0xFFFF).contains(&(count * i128::from(size(element)))) {
                return Err(format!("`@` cannot make an array of {count} of `{element}`").into());
            }
            let ty = Type::from(Kind::Array(
                element.clone().into(),
                Length::Fixed(count as u32),
            ));
            let name = format!("{REPEATED}{}", bindings.len());
            text.replace_range(whole, &name);
            context.objects.push((name.into(), ty.clone()));
            bindings.push(Binding::Repeated(first, ty));
        }

        let code = without_literals(&text);
        let mut names: Vec<&str> = code.split(|c| !is_in_name(c)).collect();
        names.retain(|it| {
            it.starts_with(|c: char| !c.is_ascii_digit()) && !it.starts_with(REPEATED)
        });
        names.sort();
        names.dedup();
        for name in names {
            let is_indexed = code.contains(&format!("{name}["));
            match self.look_up(name, frame, is_indexed) {
                Some(Found::Object(ty, binding)) => {
                    context.objects.push((name.into(), ty));
                    bindings.push(binding);
                }
                Some(Found::Other(kind, ty)) => context.others.push((name.into(), kind, ty)),
                None if name.starts_with('$') => {
                    return Err(format!("there is no register or value `{name}`").into());
                }
                None => {}
            }
            if let Some(tag) = self.nearest(name, frame, |it| it == Meaning::Tag) {
                let ty = self.types[tag.ty.0].clone();
                context.others.push((name.into(), NameKind::Tag, ty));
            }
        }
        let snippet = snippet::check(&text, &context, self.image.architecture())?;
        Ok(Expression { snippet, bindings }.into())
    }

    fn look_up(&self, name: &str, frame: &Frame, is_indexed: bool) -> Option<Found> {
        if let Some(rest) = name.strip_prefix('$') {
            return self.register(rest).or_else(|| self.remembered(rest));
        }
        let info = self.info;
        let is_own = |file: FileId| frame.place.is_some_and(|place| place.file == file);
        let variable = |id| Found::Object(self.variable(id, frame).ty, Binding::Variable(id));
        let local = variables::locals(info, frame)
            .into_iter()
            .rfind(|&id| info[id].name == name);
        let named = self.nearest(name, frame, |it| it != Meaning::Tag);
        let other = named.map(|named| {
            let kind = match named.meaning {
                Meaning::Enumerator(value) => NameKind::Enumerator(value),
                _ => NameKind::Typedef,
            };
            Found::Other(kind, self.types[named.ty.0].clone())
        });
        // Of two scopes that are both open, the inner starts later.
        let start = |scope: &Option<Range<usize>>| scope.as_ref().map(|it| it.start);
        let named_start = named.and_then(|it| start(&it.scope));
        if let Some(local) = local.filter(|&id| start(&info[id].scope) > named_start) {
            return Some(variable(local));
        } else if named_start.is_some() {
            return other;
        }
        let globals = variables::globals(info).filter(|&id| info[id].name == name);
        let global = globals.max_by_key(|&id| is_own(info[id].file));
        let functions = info.details.functions.iter().filter(|it| it.name == name);
        let function = functions.max_by_key(|it| it.file.map(is_own)).map(|it| {
            fixed(Value::new(
                self.types[it.ty.0].clone(),
                Place::Memory(it.address),
            ))
        });
        (global.map(variable).or(function).or(other))
            .or_else(|| self.label(name, is_indexed))
            .or_else(|| self.other_constant(name))
            .or_else(|| self.register(name))
    }

    /// The innermost of the typedefs, tags or enumerators with this name, or else the file's own.
    fn nearest(
        &self,
        name: &str,
        frame: &Frame,
        is_wanted: fn(Meaning) -> bool,
    ) -> Option<&'a Name> {
        let is_visible = |it: &&Name| {
            let mut scope = it.scope.iter();
            scope.all(|scope| variables::is_inside(frame, it.file, scope))
        };
        let names = self.info.details.names.iter();
        let named = names.filter(|it| it.name == name && is_wanted(it.meaning));
        named.filter(is_visible).max_by_key(|it| {
            let is_own = it.file == frame.place.map(|place| place.file);
            let start = it.scope.as_ref().map(|scope| scope.start);
            (start, self.types[it.ty.0].is_complete(), is_own)
        })
    }

    /// A label of code is a function. Any other stands for the word there, or for the words.
    fn label(&self, name: &str, is_indexed: bool) -> Option<Found> {
        let address = self.info.symbols.iter().find(|it| it.name == name)?.address;
        let word = Type::from(Integer::UInt);
        let ty = match self.info.code_at(address) {
            _ if is_indexed => Kind::Array(word.into(), Length::Unknown).into(),
            Some(_) => unprototyped_function(),
            None => word,
        };
        Some(fixed(Value::new(ty, Place::Memory(address))))
    }

    /// Before version 3, debug information has enumerators only in their types.
    fn other_constant(&self, name: &str) -> Option<Found> {
        let is_old = self.info.details.types.is_empty();
        let mut constants = self.info.types.iter().flat_map(|ty| match &ty.shape {
            Shape::Enum(constants) if is_old => &constants[..],
            _ => &[],
        });
        let value = match (constants.find(|it| it.0 == name), name) {
            (Some(&(_, value)), _) => value.into(),
            (None, "false") => 0,
            (None, "true") => 1,
            _ => return None,
        };
        Some(Found::Other(
            NameKind::Enumerator(value),
            Integer::Int.into(),
        ))
    }

    fn register(&self, name: &str) -> Option<Found> {
        let place = match name.eq_ignore_ascii_case("pc") {
            true => Place::ProgramCounter,
            false => Place::Register(self.image.architecture().register_named(name)?),
        };
        Some(fixed(Value::new(Integer::UInt, place)))
    }

    /// What follows the `$` of `$3`, of `$` for the last value printed, of `$$2` for the one two
    /// before that, or of a name that the user has set.
    fn remembered(&self, rest: &str) -> Option<Found> {
        if let Some(value) = self.conveniences.get(rest) {
            return Some(Found::Object(
                value.ty.clone(),
                Binding::Convenience(rest.into()),
            ));
        }
        let count = self.printed.len();
        let number = match rest.strip_prefix('$') {
            None if rest.is_empty() => count,
            None => rest.parse().ok()?,
            Some("") => count.checked_sub(1)?,
            Some(back) => count.checked_sub(back.parse().ok()?)?,
        };
        Some(fixed(self.printed.get(number.checked_sub(1)?)?.clone()))
    }

    /// `$name = value` may make a name, and gives it the value's type. This splits one.
    pub(super) fn as_definition<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let (name, value) = text.trim().strip_prefix('$')?.split_once('=')?;
        let name = name.trim_end();
        let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name);
        (is_name && !value.starts_with('=') && self.register(name).is_none())
            .then_some((name, value))
    }
}
