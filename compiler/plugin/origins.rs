//! Gives the instructions that a plugin printed their lines of the source again.
//!
//! ```text
//! given                   printed                 which takes the line of
//! %1 = add %0, %0         %1 = shl %0, 1          the `add`, since it has the same result
//! store @x, %1            %t = copy %1            the instruction after it, since it is new
//!                         store @x, %t            the `store`, since the block had no other
//! ```
//!
//! So a plugin need do nothing to keep lines. Old and new instructions are paired in rounds, each
//! with a looser idea of being the same. A plugin that knows better can name the line, in a
//! comment such as `; main.rc:3`, and the JSON form has one on every instruction.

use crate::compiler::ir::json::SourceLines;
use crate::compiler::ir::print::{self, Printer};
use crate::compiler::ir::{Block, BlockData, Function, Module, SymbolId, Value};
use crate::compiler::source::{Origin, SourceMap};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// An instruction or a terminator, as far as it can be recognised.
struct Features {
    block: Block,
    text: String,
    operation: String,
    result: Option<Value>,
    /// As in `main.rc:3`.
    line: Option<String>,
    origin: Origin,
}

/// What two instructions must share to be paired.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    LineAndText(&'a str, &'a str),
    LineAndOperation(&'a str, &'a str),
    Result(Value),
    BlockAndText(Block, &'a str),
    Text(&'a str),
    BlockAndOperation(Block, &'a str),
}

type Round = fn(&Features) -> Option<Key<'_>>;

const ROUNDS_BY_LINE: [Round; 2] = [
    |it| Some(Key::LineAndText(it.line.as_ref()?, &it.text)),
    |it| Some(Key::LineAndOperation(it.line.as_ref()?, &it.operation)),
];
const ROUNDS_BY_CODE: [Round; 4] = [
    |it| it.result.map(Key::Result),
    |it| Some(Key::BlockAndText(it.block, &it.text)),
    |it| Some(Key::Text(&it.text)),
    |it| Some(Key::BlockAndOperation(it.block, &it.operation)),
];

/// Until this has run, the symbol's spans point into the plugin's output.
pub fn restore(id: SymbolId, new: &mut Module, old: &Module, sources: &SourceMap) {
    let earlier = old.symbols.get(id);
    new.symbols[id].span = earlier.map(|symbol| symbol.span).unwrap_or_default();
    let Some(function) = new.symbols[id].function() else {
        return;
    };
    let given = match earlier.and_then(|symbol| symbol.function()) {
        Some(earlier) => features(old, earlier, |it| SourceLines(sources).of(it)),
        None => Vec::new(),
    };
    let printed = features(new, function, |it| comment_after(it, sources));
    let found = pair(&given, &printed);
    let origins = fill_gaps(&printed, &found, new.symbols[id].span.into());

    let blocks = new.symbols[id].function_mut().map(|it| &mut it.blocks);
    let blocks = blocks.into_iter().flat_map(|it| it.values_mut());
    for (origin, found) in blocks.flat_map(BlockData::origins_mut).zip(origins) {
        // Where the variables are is not known any more.
        *origin = Origin {
            view: None.into(),
            ..found
        };
    }
}

fn features(
    module: &Module,
    function: &Function,
    line_of: impl Fn(Origin) -> Option<String>,
) -> Vec<Features> {
    let printer = Printer { module, function };
    let mut all = Vec::new();
    for (block, data) in &function.blocks {
        for inst in &data.insts {
            all.push(Features {
                block,
                text: printer.inst(inst),
                operation: print::op_name(&inst.op),
                result: inst.results.first().copied(),
                line: line_of(inst.origin),
                origin: inst.origin,
            });
        }
        all.push(Features {
            block,
            text: printer.terminator(&data.terminator),
            // A branch that has become a jump is still the same statement.
            operation: "terminator".into(),
            result: None,
            line: line_of(data.terminator.origin),
            origin: data.terminator.origin,
        });
    }
    all
}

fn comment_after(origin: Origin, sources: &SourceMap) -> Option<String> {
    let (file, bytes) = sources.locate(origin.span)?;
    let rest_of_line = sources.files[file].text.get(bytes.end..)?.lines().next()?;
    let (_, comment) = rest_of_line.split_once(';')?;
    Some(comment.trim().into())
}

/// For each printed instruction, the origin of the given one that it stands for.
fn pair(given: &[Features], printed: &[Features]) -> Vec<Option<Origin>> {
    let mut pairing = Pairing {
        is_taken: vec![false; given.len()],
        found: vec![None; printed.len()],
    };
    for round in ROUNDS_BY_LINE {
        pairing.run(round, given, printed);
    }
    // Any number of new instructions may name one line.
    let mut by_line = FxHashMap::default();
    for features in given.iter().filter(|it| it.line.is_some()) {
        by_line.entry(&features.line).or_insert(features.origin);
    }
    for (found, features) in pairing.found.iter_mut().zip(printed) {
        *found = found.or(by_line.get(&features.line).copied());
    }
    for round in ROUNDS_BY_CODE {
        pairing.run(round, given, printed);
    }
    pairing.found
}

struct Pairing {
    is_taken: Vec<bool>,
    found: Vec<Option<Origin>>,
}

impl Pairing {
    /// Pairs those that are left and have equal keys: first with first, and second with second.
    fn run(&mut self, key_of: Round, given: &[Features], printed: &[Features]) {
        let mut waiting: FxHashMap<Key, VecDeque<usize>> = FxHashMap::default();
        for (index, features) in given.iter().enumerate() {
            if let Some(key) = key_of(features).filter(|_| !self.is_taken[index]) {
                waiting.entry(key).or_default().push_back(index);
            }
        }
        for (found, features) in self.found.iter_mut().zip(printed) {
            if found.is_none()
                && let Some(key) = key_of(features)
                && let Some(index) = waiting.get_mut(&key).and_then(VecDeque::pop_front)
            {
                self.is_taken[index] = true;
                *found = Some(given[index].origin);
            }
        }
    }
}

/// A new instruction most likely serves the one after it. At the end of a block there is none, and
/// it belongs with the one before.
fn fill_gaps(printed: &[Features], found: &[Option<Origin>], of_function: Origin) -> Vec<Origin> {
    let mut found = found.to_vec();
    for index in (1..found.len()).rev() {
        if printed[index - 1].block == printed[index].block {
            found[index - 1] = found[index - 1].or(found[index]);
        }
    }
    let mut origins: Vec<Origin> = Vec::new();
    for origin in found {
        origins.push(origin.or(origins.last().copied()).unwrap_or(of_function));
    }
    origins
}
