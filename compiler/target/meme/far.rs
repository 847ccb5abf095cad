//! Makes every operand fit in 14 bits, with a *constant pool*: a table of words low in memory.
//!
//! ```text
//! before                          after, if `loop` and `total` are at 0x4000 or above
//! mul aaa, 25173                  mul aaa, [__frames_pool+1]
//! mov [total], acc                mov epb, [__frames_pool+2]
//! jmp loop                        mov [epb], acc
//!                                 mov rip, [__frames_pool+3]
//! ```
//!
//! A constant costs no instruction that way, but a word in memory does. So in a big program the
//! small objects go ahead of the code.
//!
//! Each change moves what follows it, which may push another label out of reach. So this goes
//! round until nothing changes, as branch relaxation does. It ends because the pool only grows.

use super::registers::{EPB, RIP};
use crate::compiler::asm::{self, Expr, Item, Statement, Value};
use crate::compiler::source::{Name, Reporter};
use crate::compiler::target::common::startup::{self, Sections};
use crate::compiler::target::common::words::{field, word_at};
use crate::compiler::target::program::{Program, has_start_code};
use crate::compiler::target::writer::Operand;
use crate::isa::Architecture;
use crate::isa::meme::Opcode;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// The first number that an operand cannot hold.
const REACH: usize = 0x4000;
/// Objects go ahead of the code up to this many words, which leaves the rest for the pool and for
/// assembly.
const MOST_WORDS_AHEAD: usize = REACH / 2;

pub fn arrange(program: &Program, reporter: &mut Reporter) -> Vec<Statement> {
    let sections = startup::sections(program, reporter);
    let is_whole = has_start_code(program.module, program.assembly);
    if !is_whole && sections.code.is_empty() {
        // Assembly by itself is exactly what was written.
        return [sections.first, sections.data, sections.zeroed].concat();
    }
    let mut pool = Pool {
        label: format!("{}_pool", program.generated.frames_label).into(),
        words: IndexSet::new(),
    };
    let (first, rest) = in_order(sections);
    let mut statements = [&first[..], &rest].concat();
    while pool.add_far_operands(
        first.iter().chain(&rest),
        &Layout::of(&statements, is_whole),
    ) {
        statements = [pool.rewrite(&first), pool.statements(), pool.rewrite(&rest)].concat();
    }
    startup::add_stack(&mut statements, program);
    statements
}

fn words(statements: &[Statement]) -> usize {
    let length = |statement: &Statement| asm::length(&statement.item, Architecture::Meme);
    statements.iter().filter_map(length).sum()
}

/// Gives what comes before the pool, and what comes after it.
fn in_order(sections: Sections) -> (Vec<Statement>, Vec<Statement>) {
    let objects = |statements: &[Statement]| -> Vec<Vec<Statement>> {
        let runs = statements.chunk_by(|_, next| !matches!(next.item, Item::Label(_)));
        runs.map(Vec::from).collect()
    };
    let mut data = objects(&sections.data);
    let mut zeroed = objects(&sections.zeroed);
    zeroed.sort_by_key(|object| words(object));
    data.extend(zeroed);

    let mut ahead = Vec::new();
    let parts = [
        &sections.first,
        &sections.assembly,
        &sections.code,
        &sections.data,
    ];
    if parts.into_iter().map(|part| words(part)).sum::<usize>() > MOST_WORDS_AHEAD {
        data.sort_by_key(|object| words(object));
        let mut total = 0;
        let fits = |object: &&Vec<Statement>| {
            total += words(object);
            total <= MOST_WORDS_AHEAD
        };
        let count = data.iter().take_while(fits).count();
        ahead = data.drain(..count).flatten().collect();
    }
    let rest = [sections.assembly, ahead, sections.code, data.concat()];
    (sections.first, rest.concat())
}

/// Where each label is, as things stand.
struct Layout {
    values: FxHashMap<Name, Value>,
    /// In a whole program, a label that is missing is the stack's or the heap's, which come last.
    is_missing_far: bool,
}

impl Layout {
    fn of(statements: &[Statement], is_whole: bool) -> Self {
        let mut layout = Self {
            values: FxHashMap::default(),
            is_missing_far: is_whole,
        };
        let mut address = 0;
        for statement in statements {
            if let Item::Label(name) = &statement.item {
                let (number, may_wrap) = (address as i64, true);
                layout
                    .values
                    .insert(name.clone(), Value { number, may_wrap });
            }
            address += asm::length(&statement.item, Architecture::Meme).unwrap_or(0);
        }
        for statement in statements {
            if let Item::Equ(name, expr) = &statement.item
                && let Some(value) = layout.value(expr)
            {
                layout.values.insert(name.clone(), value);
            }
        }
        layout
    }

    fn value(&self, expr: &Expr) -> Option<Value> {
        let mut lookup = |name: &Name| self.values.get(name).copied().ok_or(());
        expr.evaluate(&mut lookup, &|_| ()).ok()
    }

    fn is_far(&self, expr: &Expr) -> bool {
        match self.value(expr) {
            Some(value) => !(0..REACH as i64).contains(&value.number),
            None => self.is_missing_far,
        }
    }
}

struct Pool {
    label: Name,
    /// They follow one spare word, for an instruction that has two far operands.
    words: IndexSet<Expr>,
}

impl Pool {
    fn statements(&self) -> Vec<Statement> {
        let spare = Expr::from(0);
        let words = std::iter::once(&spare).chain(&self.words);
        let lines = words.map(|word| Item::Words(vec![word.clone()]).into());
        std::iter::once(Item::Label(self.label.clone()).into())
            .chain(lines)
            .collect()
    }

    /// Says whether there were any new ones.
    fn add_far_operands<'a>(
        &mut self,
        statements: impl Iterator<Item = &'a Statement>,
        layout: &Layout,
    ) -> bool {
        let count_before = self.words.len();
        for statement in statements {
            let Item::Instruction(_, operands) = &statement.item else {
                continue;
            };
            for operand in operands {
                if let Operand::Constant(expr) | Operand::Memory(expr) = operand
                    && layout.is_far(expr)
                {
                    self.words.insert(expr.clone());
                }
            }
        }
        self.words.len() > count_before
    }

    fn rewrite(&self, statements: &[Statement]) -> Vec<Statement> {
        let mut rewritten = Vec::new();
        for statement in statements {
            let mut shortened = statement.clone();
            for item in self.shorten(&mut shortened.item) {
                let mut added = Statement {
                    item,
                    ..statement.clone()
                };
                if let Some(calling) = &mut added.calling {
                    calling.transfer = None;
                }
                rewritten.push(added);
            }
            rewritten.push(shortened);
        }
        rewritten
    }

    /// The word of the pool that has an operand's number, if that is far.
    fn word_for(&self, operand: &Operand) -> Option<Operand> {
        let (Operand::Constant(expr) | Operand::Memory(expr)) = operand else {
            return None;
        };
        let index = self.words.get_index_of(expr)?;
        Some(field(self.label.clone(), (index + 1) as u16))
    }

    /// Gives the instructions that have to come first.
    fn shorten(&self, item: &mut Item) -> Vec<Item> {
        let mut before = Vec::new();
        let Item::Instruction(opcode, operands) = item else {
            return before;
        };
        let copy = |target, source| Item::Instruction(Opcode::Mov.into(), [target, source].into());
        if *opcode == Opcode::Jmp.into()
            && let Operand::Constant(_) = operands[0]
            && let Some(address) = self.word_for(&operands[0])
        {
            *item = copy(RIP.clone(), address);
            return before;
        }
        // A constant as a destination means the word at that address.
        let writes_first = [Opcode::Mov.into(), Opcode::Pop.into()].contains(opcode);
        // Backwards, so that of two far words it is the source that goes by way of the spare.
        for position in (0..operands.len()).rev() {
            let Some(pooled) = self.word_for(&operands[position]) else {
                continue;
            };
            let is_memory = matches!(operands[position], Operand::Memory(_));
            let is_destination = writes_first && position == 0;
            if !is_memory && !is_destination {
                operands[position] = pooled;
                continue;
            }
            if position == 0 && operands.get(1) == Some(&Operand::Indirect(EPB)) {
                operands[1] = word_at(self.label.clone());
                before.push(copy(operands[1].clone(), Operand::Indirect(EPB)));
            }
            before.push(copy(Operand::Register(EPB), pooled));
            operands[position] = Operand::Indirect(EPB);
        }
        before
    }
}
