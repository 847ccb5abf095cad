//! Writes the program's data, and the areas that frames and calls use, as assembly statements.

use super::frames::Frames;
use crate::compiler::asm::{Expr, Item, Statement};
use crate::compiler::ir::{Data, Module, Operand};
use crate::compiler::source::Name;

const WORDS_PER_LINE: usize = 12;

/// Numbers near the top of the range read better as negative.
pub fn constant(operand: Operand, module: &Module) -> Expr {
    match operand {
        Operand::Symbol(symbol, offset) => {
            Expr::address(module.symbols[symbol].name.clone(), offset)
        }
        Operand::Const(number @ 0xF000..) => Expr::Number((number as i16).into()),
        _ => operand.split().1.into(),
    }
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
    frames_label: &Name,
) -> (Vec<Statement>, Vec<Statement>) {
    let (mut initialised, mut zeroed) = (Vec::new(), Vec::new());
    for symbol in module.symbols.values() {
        let Some(data) = symbol.data() else { continue };
        let section = if data.initial.iter().all(|&word| word == 0.into()) {
            &mut zeroed
        } else {
            &mut initialised
        };
        section.push(Statement {
            origin: symbol.span.into(),
            ..Item::Label(symbol.name.clone()).into()
        });
        section.extend(items(data, module).into_iter().map(Statement::from));
    }
    let uses_frames = frames.cells > 0
        || frames
            .of
            .values()
            .any(|frame| frame.objects.offsets.values().any(Option::is_some));
    zeroed.extend(
        uses_frames
            .then(|| reserve(frames_label.clone(), frames.cells))
            .into_iter()
            .flatten(),
    );
    zeroed.extend(
        frames
            .needs_swap
            .then(|| reserve(swap_label(frames_label), 1))
            .into_iter()
            .flatten(),
    );
    (initialised, zeroed)
}

fn items(data: &Data, module: &Module) -> Vec<Item> {
    let words = &data.initial[..data
        .initial
        .iter()
        .rposition(|&word| word != 0.into())
        .map_or(0, |last| last + 1)];
    let is_printable = |word: &u16| matches!(word, 9 | 10 | 32..=126);
    let text: Option<Vec<u16>> = words
        .iter()
        .map(|word| word.constant().filter(is_printable))
        .collect();
    let (mut items, length) =
        match text.filter(|text| !text.is_empty() && text.len() < data.words as usize) {
            Some(text) => (vec![Item::Text(text)], words.len() + 1),
            None => {
                let line = |words: &[Operand]| {
                    Item::Words(words.iter().map(|&word| constant(word, module)).collect())
                };
                (
                    words.chunks(WORDS_PER_LINE).map(line).collect(),
                    words.len(),
                )
            }
        };
    items.extend(
        (length < data.words as usize)
            .then(|| Item::Zero(Expr::Number(i64::from(data.words) - length as i64))),
    );
    items
}
