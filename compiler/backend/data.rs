//! Writes the program's data, and the areas that frames and calls use, as assembly statements.

use super::frames::Frames;
use super::step::Settings;
use crate::compiler::asm::{Expr, Item, Statement};
use crate::compiler::ir::{Data, Module, Operand, print};
use crate::compiler::source::{BinaryOp, Name};

/// The words where the standard convention puts the arguments that get no registers.
pub const ARGUMENTS_LABEL: &str = "__args";
/// That keeps a line of five-digit numbers within 100 columns.
const WORDS_PER_LINE: usize = 12;

/// A number, or a pointer to a symbol. A pointer to data counts words, so where addresses count
/// bytes it is half of the label's value. A pointer to code is the label's value.
pub fn constant(operand: Operand, module: &Module, addresses_per_word: u16) -> Expr {
    let Operand::Symbol(symbol, offset) = operand else {
        return Expr::Number(print::readable_number(operand.split().1).into());
    };
    let symbol = &module.symbols[symbol];
    let scale = if symbol.is_code() {
        1
    } else {
        addresses_per_word
    };
    pointer(symbol.name.clone(), offset, scale)
}

/// The pointer to the word that is `offset` words after a label.
pub fn pointer(label: Name, offset: u16, addresses_per_word: u16) -> Expr {
    if addresses_per_word == 1 {
        return Expr::address(label, offset);
    }
    let start = Expr::binary(
        BinaryOp::Div,
        Expr::Symbol(label),
        addresses_per_word.into(),
    );
    match offset as i16 {
        0 => start,
        back @ ..0 => Expr::binary(BinaryOp::Sub, start, back.unsigned_abs().into()),
        _ => Expr::binary(BinaryOp::Add, start, offset.into()),
    }
}

/// A file with no `main` names its frames after itself, so that its assembly can be linked with a
/// program later.
pub fn frames_label(module: &Module) -> Name {
    let mut label = match module.symbols.values().find(|symbol| symbol.is_exported) {
        Some(owner) if !module.has_entry() => format!("__frames_of_{}", owner.name),
        _ => "__frames".into(),
    };
    while module.symbols.values().any(|symbol| *symbol.name == label) {
        label.push('_');
    }
    label.into()
}

pub fn swap_label(frames_label: &str) -> Name {
    format!("{frames_label}_swap").into()
}

pub fn reserve(name: Name, words: u32) -> [Statement; 2] {
    [
        Item::Label(name).into(),
        Item::Zero(Expr::Number(words.into())).into(),
    ]
}

/// Gives the data that has initial values, and the data that starts as zeros.
pub fn emit(
    module: &Module,
    frames: &Frames,
    settings: &Settings,
) -> (Vec<Statement>, Vec<Statement>) {
    let frames_label = &settings.frames_label;
    let (mut initialised, mut zeroed) = (Vec::new(), Vec::new());
    for symbol in module.symbols.values() {
        let Some(data) = symbol.data() else { continue };
        let words = without_trailing_zeros(&data.initial);
        let section = if words.is_empty() {
            &mut zeroed
        } else {
            &mut initialised
        };
        section.push(Statement {
            origin: symbol.span.into(),
            ..Item::Label(symbol.name.clone()).into()
        });
        section.extend(
            items(data, words, module, settings)
                .into_iter()
                .map(Statement::from),
        );
    }
    // Even an object of no words needs the label for its address.
    let mut offsets = frames
        .of
        .values()
        .flat_map(|frame| frame.objects.offsets.values());
    if frames.cells > 0 || offsets.any(Option::is_some) {
        zeroed.extend(reserve(frames_label.clone(), frames.cells));
    }
    if frames.needs_swap {
        zeroed.extend(reserve(swap_label(frames_label), 1));
    }
    (initialised, zeroed)
}

fn without_trailing_zeros(mut words: &[Operand]) -> &[Operand] {
    while let [rest @ .., Operand::Const(0)] = words {
        words = rest;
    }
    words
}

fn items(data: &Data, words: &[Operand], module: &Module, settings: &Settings) -> Vec<Item> {
    let mut items = Vec::new();
    let mut zeros = i64::from(data.words) - words.len() as i64;
    if zeros > 0
        && let Some(text) = as_text(words)
    {
        // `.string` brings the first zero itself.
        items.push(Item::Text(text));
        zeros -= 1;
    } else {
        for line in words.chunks(WORDS_PER_LINE) {
            items.push(Item::Words(
                line.iter()
                    .map(|&word| constant(word, module, settings.addresses_per_word))
                    .collect(),
            ));
        }
    }
    if zeros > 0 {
        items.push(Item::Zero(Expr::Number(zeros)));
    }
    items
}

/// The words, if there are some and they are all characters that read well in a string.
fn as_text(words: &[Operand]) -> Option<Vec<u16>> {
    let is_printable = |&word: &u16| matches!(u8::try_from(word), Ok(b'\t' | b'\n' | b' '..=b'~'));
    let text: Option<Vec<u16>> = words
        .iter()
        .map(|word| word.constant().filter(is_printable))
        .collect();
    text.filter(|text| !text.is_empty())
}
