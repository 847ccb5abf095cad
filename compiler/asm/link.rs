//! Turns statements into an image in two passes: one gives every label its address, the other
//! encodes.

use super::expr::Value;
use super::{Expr, Item, Statement};
use crate::compiler::source::{Diagnostic, Name, Reporter, Span, count, limits};
use crate::isa::Image;
use crate::isa::r16::memory_map::{CODE, INSTRUCTION_WORDS, StackGuard, VECTORS};
use crate::isa::r16::{Instruction, Operand};
use rustc_hash::FxHashMap;

/// How many of the largest functions and objects are listed when a program does not fit.
const LARGEST_LISTED: usize = 8;

pub struct Linked {
    pub image: Image,
    /// The address of each statement, and then the first free address.
    pub addresses: Vec<u16>,
}

/// The words of RAM that would be left, not counting any `.zero` whose length takes working out.
pub fn free_words(statements: &[Statement]) -> i64 {
    let length = |statement: &Statement| fixed_length(&statement.item).unwrap_or(0) as i64;
    i64::from(VECTORS - CODE) - statements.iter().map(length).sum::<i64>()
}

fn fixed_length(item: &Item) -> Result<usize, &Expr> {
    match item {
        Item::Label(_) | Item::Equ(..) | Item::Stack(..) => Ok(0),
        Item::Instruction(..) => Ok(INSTRUCTION_WORDS.into()),
        Item::Words(words) => Ok(words.len()),
        Item::Text(words) => Ok(words.len() + 1),
        Item::Zero(Expr::Number(words @ 0..=0xFFFF_FFFF)) => Ok(*words as usize),
        Item::Zero(length) => Err(length),
    }
}

/// `parts` are pieces of labelled areas, with their sizes, to name as well if the program is too
/// big.
pub fn link(
    statements: &[Statement],
    parts: &[(usize, String)],
    reporter: &mut Reporter,
) -> Option<Linked> {
    let mut symbols = Symbols::declare(statements, reporter);
    reporter.checkpoint()?;
    let mut addresses = vec![usize::from(CODE)];
    for statement in statements {
        let address = addresses[addresses.len() - 1];
        if let Item::Label(name) = &statement.item {
            symbols.table.insert(
                name.clone(),
                Definition::Known(Value {
                    number: address as i64,
                    may_wrap: true,
                }),
            );
        }
        addresses.push(address + reporter.accept(symbols.length(statement)).unwrap_or(0));
    }
    reporter.checkpoint()?;
    if addresses[statements.len()] > VECTORS.into() {
        reporter.report(too_big(statements, &addresses, parts));
        return None;
    }

    let mut body = Vec::new();
    let mut guard = StackGuard::RESERVED;
    for (statement, address) in statements.iter().zip(&addresses) {
        let words = reporter
            .accept(symbols.encode(statement, &mut guard))
            .unwrap_or_default();
        if !words.is_empty() {
            // Space from `.zero` is stored only if something follows it.
            body.resize(address - usize::from(CODE), 0);
            body.extend(words);
        }
        if reporter.is_full() {
            break;
        }
    }
    reporter.checkpoint()?;
    Some(Linked {
        image: Image::new(&body, guard),
        addresses: addresses.iter().map(|&address| address as u16).collect(),
    })
}

#[derive(Clone, Copy)]
enum Definition<'a> {
    /// A label that the first pass has not reached.
    Ahead,
    Unevaluated(&'a Expr),
    Evaluating,
    Known(Value),
}

struct Symbols<'a> {
    table: FxHashMap<Name, Definition<'a>>,
    /// How many expressions are being evaluated, one inside another.
    depth: usize,
}

impl<'a> Symbols<'a> {
    fn declare(statements: &'a [Statement], reporter: &mut Reporter) -> Self {
        let mut first: FxHashMap<&Name, &Statement> = FxHashMap::default();
        let mut table = FxHashMap::default();
        for statement in statements {
            let Some(name) = statement.item.defines() else {
                continue;
            };
            let definition = if let Item::Equ(_, expr) = &statement.item {
                Some(expr)
            } else {
                None
            };
            table.insert(
                name.clone(),
                definition.map_or(Definition::Ahead, Definition::Unevaluated),
            );
            // Several files may repeat a constant.
            if let Some(earlier) = first.insert(name, statement)
                && (definition.is_none() || earlier.item != statement.item)
            {
                let error =
                    Diagnostic::error(statement.origin.span, format!("`{name}` is defined twice"));
                reporter.report(error.secondary(earlier.origin.span, "first defined here"));
            }
        }
        Self { table, depth: 0 }
    }

    fn value(&mut self, expr: &Expr, span: Span) -> Result<Value, Diagnostic> {
        if self.depth > limits::NESTING {
            return Err(Diagnostic::limit(span, "`.equ` nesting", limits::NESTING));
        }
        self.depth += 1;
        let result = expr.evaluate(&mut |name| self.lookup(name, span), &|problem| {
            Diagnostic::error(span, problem)
        });
        self.depth -= 1;
        result
    }

    fn lookup(&mut self, name: &Name, span: Span) -> Result<Value, Diagnostic> {
        let error = |problem: &str| Diagnostic::error(span, format!("`{name}` {problem}"));
        match self.table.get(name).copied() {
            Some(Definition::Known(value)) => Ok(value),
            Some(Definition::Ahead) => Err(error(
                "comes after this `.zero`, so its address depends on the answer",
            )),
            Some(Definition::Evaluating) => Err(error("is defined in terms of itself")),
            Some(unevaluated @ Definition::Unevaluated(expr)) => {
                self.table.insert(name.clone(), Definition::Evaluating);
                let result = self.value(expr, span);
                self.table.insert(
                    name.clone(),
                    result
                        .as_ref()
                        .map_or(unevaluated, |&value| Definition::Known(value)),
                );
                result
            }
            None => {
                Err(error("is not defined").suggest(name, self.table.keys().map(|name| &**name)))
            }
        }
    }

    fn word(&mut self, expr: &Expr, span: Span) -> Result<u16, Diagnostic> {
        match self.value(expr, span)? {
            value if value.is_word() => Ok(value.number as u16),
            value => Err(Diagnostic::error(
                span,
                format!("{} does not fit in a 16-bit word", value.number),
            )),
        }
    }

    fn length(&mut self, statement: &Statement) -> Result<usize, Diagnostic> {
        let span = statement.origin.span;
        fixed_length(&statement.item).or_else(|length| match self.value(length, span)?.number {
            words @ 0..=0xFFFF_FFFF => Ok(words as usize),
            words => Err(Diagnostic::error(
                span,
                format!("`.zero` cannot reserve {words} words"),
            )),
        })
    }

    fn encode(
        &mut self,
        statement: &Statement,
        guard: &mut StackGuard,
    ) -> Result<Vec<u16>, Diagnostic> {
        let span = statement.origin.span;
        Ok(match &statement.item {
            Item::Label(_) | Item::Zero(_) => vec![],
            Item::Equ(name, _) => self.lookup(name, span).map(|_| vec![])?,
            Item::Words(words) => words
                .iter()
                .map(|word| self.word(word, span))
                .collect::<Result<_, _>>()?,
            Item::Text(words) => words.iter().copied().chain([0]).collect(),
            Item::Stack(low, high) => {
                *guard = StackGuard {
                    low: self.word(low, span)?,
                    high: self.word(high, span)?,
                };
                vec![]
            }
            Item::Instruction(opcode, written) => {
                let mut operands = [Operand::UNUSED; 2];
                for (operand, written) in operands.iter_mut().zip(written) {
                    *operand = match written {
                        Operand::Constant(expr) => Operand::Constant(self.word(expr, span)?),
                        Operand::Memory(expr) => Operand::Memory(self.word(expr, span)?),
                        Operand::Register(register) => Operand::Register(*register),
                        Operand::Indirect(register) => Operand::Indirect(*register),
                    };
                }
                Instruction {
                    opcode: *opcode,
                    operands,
                }
                .encode()
                .into()
            }
        })
    }
}

fn too_big(statements: &[Statement], addresses: &[usize], parts: &[(usize, String)]) -> Diagnostic {
    let mut sizes: Vec<(usize, &str)> = Vec::new();
    for (statement, bounds) in statements.iter().zip(addresses.windows(2)) {
        match (&statement.item, sizes.last_mut()) {
            (Item::Label(name), _) if !name.contains('.') => sizes.push((0, name)),
            (_, Some((size, _))) => *size += bounds[1] - bounds[0],
            _ => {}
        }
    }
    sizes.extend(parts.iter().map(|(size, name)| (*size, name.as_str())));
    sizes.sort_by_key(|&(size, name)| (std::cmp::Reverse(size), name));
    let largest: String = sizes
        .iter()
        .take(LARGEST_LISTED)
        .map(|(size, name)| format!("\n{size:>8}  {name}"))
        .collect();
    let (needed, room) = (
        addresses[statements.len()] - usize::from(CODE),
        usize::from(VECTORS - CODE),
    );
    Diagnostic::general(format!(
        "the program is too big for RAM by {}",
        count(needed - room, "word")
    ))
    .note(format!("it needs {needed} words, and the limit is {room}"))
    .note(format!(
        "its largest functions and objects, in words:{largest}"
    ))
}
