//! `--emit map`: where everything is, what the frames share, how deep the stack can go, and what is
//! left.

use super::asm::{Item, Linked, Statement};
use super::backend::frames::Frames;
use super::backend::stack::StackNeed;
use super::ir::Module;
use super::source::count;
use crate::isa::r16::memory_map::{CODE, StackGuard, VECTORS};

/// How many of the functions that share a frame's cells are named.
const MOST_SHARERS: usize = 5;

pub fn print(
    module: &Module,
    frames: &Frames,
    need: StackNeed,
    statements: &[Statement],
    linked: &Linked,
) -> String {
    let entries = entries(statements, &linked.addresses);
    let rows: String = entries
        .iter()
        .map(|it| {
            format!(
                "{:>7} {:>6}  {:<7} {}\n",
                it.address,
                it.words,
                format!("{:?}", it.kind).to_lowercase(),
                it.name
            )
        })
        .collect();
    let total = |kind: Kind| {
        entries
            .iter()
            .filter(|entry| entry.kind == kind)
            .map(|entry| usize::from(entry.words))
            .sum::<usize>()
    };
    let (guard, end) = (
        linked.image.stack_guard(),
        linked.addresses[statements.len()],
    );
    let need = match need {
        StackNeed::Proven(words) => format!(
            "at most {}, proven from the call graph",
            count(words as usize, "word")
        ),
        StackNeed::Assembly => "unknown, because assembly may push anything".into(),
        StackNeed::Recursion(function) => {
            format!(
                "unbounded, because of the call cycle {}",
                frames.calls.describe_cycle(function, module)
            )
        }
    };
    let place = if guard == StackGuard::RESERVED {
        "the reserved stack"
    } else {
        "moved into RAM"
    };
    let users = [
        (
            entries.iter().any(|it| it.name == "__heap_start"),
            "the heap",
        ),
        (guard.high == VECTORS, "the stack"),
    ];
    let users: Vec<&str> = users
        .iter()
        .filter(|(uses, _)| *uses)
        .map(|(_, user)| *user)
        .collect();
    let given = if users.is_empty() {
        String::new()
    } else {
        format!(", given to {}", users.join(" and "))
    };
    [
        format!("address  words  kind    name\n{rows}"),
        frame_table(module, frames),
        format!(
            "Stack\n  space: {} words, {} to {} ({place})\n  depth: {need}\n",
            guard.high.saturating_sub(guard.low),
            guard.low,
            guard.high
        ),
        format!(
            "RAM\n  used: {} of {} words ({} code, {} data, {} zeroed)\n",
            end - CODE,
            VECTORS - CODE,
            total(Kind::Code),
            total(Kind::Data),
            total(Kind::Zeroed)
        ),
    ]
    .join("\n")
        + &format!("  free: {}{given}\n", count((VECTORS - end).into(), "word"))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Code,
    Data,
    Zeroed,
    /// It names an address, and holds nothing.
    Label,
}

struct Entry<'a> {
    name: &'a str,
    address: u16,
    words: u16,
    kind: Kind,
}

fn entries<'a>(statements: &'a [Statement], addresses: &[u16]) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = Vec::new();
    for (statement, bounds) in statements.iter().zip(addresses.windows(2)) {
        match (&statement.item, entries.last_mut()) {
            (Item::Label(name), _) if !name.contains('.') => entries.push(Entry {
                name,
                address: bounds[0],
                words: 0,
                kind: Kind::Label,
            }),
            (item, Some(entry)) => {
                entry.kind = match item {
                    Item::Instruction(..) => Kind::Code,
                    Item::Words(_) | Item::Text(_) if entry.kind != Kind::Code => Kind::Data,
                    Item::Zero(_) if entry.kind == Kind::Label => Kind::Zeroed,
                    _ => entry.kind,
                };
                entry.words += bounds[1] - bounds[0];
            }
            _ => {}
        }
    }
    entries
}

fn frame_table(module: &Module, frames: &Frames) -> String {
    let runs = |id| {
        let frame = &frames.of[id];
        let variables = frame
            .cells
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| run[0]..run[run.len() - 1] + 1);
        variables
            .chain(
                frame
                    .objects
                    .base
                    .map(|base| base..base + frame.objects.words)
                    .filter(|run| !run.is_empty()),
            )
            .collect::<Vec<_>>()
    };
    let all: Vec<_> = module
        .functions()
        .map(|function| (function.symbol, runs(function.symbol)))
        .collect();
    let separate: usize = all
        .iter()
        .flat_map(|(_, runs)| runs)
        .map(ExactSizeIterator::len)
        .sum();
    let mut text = format!(
        "Frames: {} of cells, in place of {separate} without sharing\n",
        count(frames.cells as usize, "word")
    );
    for (id, own) in &all {
        let overlaps = |other: &[std::ops::Range<u32>]| {
            own.iter()
                .any(|a| other.iter().any(|b| a.start < b.end && b.start < a.end))
        };
        let sharers = all
            .iter()
            .filter(|(other, runs)| other != id && overlaps(runs))
            .take(MOST_SHARERS + 1)
            .enumerate();
        let sharers: Vec<&str> = sharers
            .map(|(index, (other, _))| {
                if index < MOST_SHARERS {
                    &module.symbols[*other].name
                } else {
                    "..."
                }
            })
            .collect();
        let cells: Vec<String> = own
            .iter()
            .map(|run| {
                if run.len() == 1 {
                    run.start.to_string()
                } else {
                    format!("{}-{}", run.start, run.end - 1)
                }
            })
            .collect();
        let parts = [
            Some(if cells.is_empty() {
                "no cells".into()
            } else {
                format!("cells {}", cells.join(", "))
            }),
            (!sharers.is_empty()).then(|| format!("shared with {}", sharers.join(", "))),
            frames.calls.is_recursive(*id).then(|| {
                format!(
                    "recursive, with up to {} on the stack for each call",
                    count(frames.of[*id].stack_words as usize + 1, "word")
                )
            }),
        ];
        text += &format!(
            "  {}: {}\n",
            module.symbols[*id].name,
            parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
        );
    }
    text
}
