//! `--emit map`: where everything is, what the frames share, how deep the stack can go, and what is
//! left.

use super::asm::{self, Item, Linked, Statement};
use super::backend::frames::Frames;
use super::backend::stack::StackNeed;
use super::ir::Module;
use super::source::count;
use crate::isa::Architecture;
use crate::isa::r16::memory_map::{StackGuard, VECTORS};

/// How many of the functions that share a frame's cells are named.
const MOST_SHARERS: usize = 5;
/// The label of the stack that the start-up code reserves on the machines other than r16.
const STACK_LOW_LABEL: &str = "__stack_low";
const HEAP_LABEL: &str = "__heap_start";

pub fn print(
    module: &Module,
    frames: &Frames,
    need: StackNeed,
    statements: &[Statement],
    linked: &Linked,
) -> String {
    let entries = entries(statements, linked);
    let units = format!("{}s", linked.image.architecture().unit());
    let mut table = format!("address {units:>6}  kind    name\n");
    for Entry {
        name,
        address,
        length,
        kind,
    } in &entries
    {
        let kind = format!("{kind:?}").to_lowercase();
        table += &format!("{address:>7} {length:>6}  {kind:<7} {name}\n");
    }
    let stack = format!(
        "Stack\n  space: {}\n  depth: {}\n",
        stack_space(&entries, linked),
        stack_depth(module, frames, need)
    );
    [
        table,
        frame_table(module, frames),
        stack,
        ram(&entries, linked),
    ]
    .join("\n")
}

fn stack_space(entries: &[Entry], linked: &Linked) -> String {
    let architecture = linked.image.architecture();
    if architecture == Architecture::R16 {
        let guard @ StackGuard { low, high } = linked.image.stack_guard();
        let place = if guard == StackGuard::RESERVED {
            "the reserved stack"
        } else {
            "moved into RAM"
        };
        return format!(
            "{} words, {low} to {high} ({place})",
            high.saturating_sub(low)
        );
    }
    let Some(stack) = entries.iter().find(|entry| entry.kind == Kind::Stack) else {
        return "none is reserved".into();
    };
    format!(
        "{}, {} to {} (growing {})",
        count(
            stack.length / usize::from(architecture.addresses_per_word()),
            "word"
        ),
        stack.address,
        stack.address + stack.length,
        if architecture == Architecture::Ciph {
            "up"
        } else {
            "down"
        }
    )
}

fn stack_depth(module: &Module, frames: &Frames, need: StackNeed) -> String {
    match need {
        StackNeed::Proven(words) => format!(
            "at most {}, proven from the call graph",
            count(words as usize, "word")
        ),
        StackNeed::Assembly => "unknown, because assembly may push anything".into(),
        StackNeed::Recursion(function) => format!(
            "unbounded, because of the call cycle {}",
            frames.calls.describe_cycle(function, module)
        ),
    }
}

/// The program's own size leaves out the stack and the heap, which may have all that was left.
fn ram(entries: &[Entry], linked: &Linked) -> String {
    let architecture = linked.image.architecture();
    let (room, unit) = (asm::room(architecture).len(), architecture.unit());
    let total = |kind: Kind| -> usize {
        let of_kind = entries.iter().filter(|entry| entry.kind == kind);
        of_kind.map(|entry| entry.length).sum()
    };
    let taken: usize = linked.lengths.iter().sum();
    let (stack, heap) = (total(Kind::Stack), total(Kind::Heap));
    let mut text = format!(
        "RAM\n  used: {} of {room} {unit}s ({} code, {} data, {} zeroed)\n",
        taken - stack - heap,
        total(Kind::Code),
        total(Kind::Data),
        total(Kind::Zeroed)
    );
    for (name, length) in [("stack", stack), ("heap", heap)] {
        if length > 0 {
            text += &format!("  {name}: {}\n", count(length, unit));
        }
    }
    // r16 reserves no space for these two, but lets them have what is free.
    let has_heap = heap == 0 && entries.iter().any(|entry| entry.name == HEAP_LABEL);
    let has_stack = linked.image.stack_guard().high == VECTORS;
    let given = match (has_heap, has_stack) {
        (true, true) => ", given to the heap and the stack",
        (true, false) => ", given to the heap",
        (false, true) => ", given to the stack",
        (false, false) => "",
    };
    text + &format!("  free: {}{given}\n", count(room - taken, unit))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Code,
    Data,
    Zeroed,
    Stack,
    Heap,
    /// It names an address, and holds nothing.
    Label,
}

struct Entry<'a> {
    name: &'a str,
    address: usize,
    /// In addresses.
    length: usize,
    kind: Kind,
}

fn entries<'a>(statements: &'a [Statement], linked: &Linked) -> Vec<Entry<'a>> {
    let architecture = linked.image.architecture();
    let is_r16 = architecture == Architecture::R16;
    let mut entries: Vec<Entry> = Vec::new();
    let mut address = asm::room(architecture).start;
    for (statement, &length) in statements.iter().zip(&linked.lengths) {
        match (&statement.item, entries.last_mut()) {
            (Item::Label(name), _) if !name.contains('.') => entries.push(Entry {
                name,
                address,
                length: 0,
                kind: Kind::Label,
            }),
            (item, Some(entry)) => {
                entry.kind = match item {
                    Item::Instruction(..) => Kind::Code,
                    Item::Words(_) | Item::Bytes(_) | Item::Text(_) if entry.kind != Kind::Code => {
                        Kind::Data
                    }
                    Item::Zero(_) if entry.name == STACK_LOW_LABEL && !is_r16 => Kind::Stack,
                    Item::Zero(_) if entry.name == HEAP_LABEL && !is_r16 => Kind::Heap,
                    Item::Zero(_) if entry.kind == Kind::Label => Kind::Zeroed,
                    _ => entry.kind,
                };
                entry.length += length;
            }
            _ => {}
        }
        address += length;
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
