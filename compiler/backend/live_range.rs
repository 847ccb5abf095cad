//! Live ranges: where each variable is live, as stretches of a line through the whole function.
//!
//! Instructions are counted through the blocks in order. Instruction `k` reads at position `2k` and
//! writes at `2k + 1`, so its result can share a location with an operand that it kills:
//!
//! ```text
//! positions                       a is live at 1..3, and b at 3..5
//! 0, 1    a = INP
//! 2, 3    b = ADD a, 1
//! 4, 5    OUT b
//! ```
//!
//! Two variables *interfere* if their ranges overlap. The ranges answer that for any pair, so no
//! interference graph has to be built.

use super::liveness::{Liveness, Tracking};
use super::mir::{Function, Opcode};
use crate::compiler::ir::Value;
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;
use std::ops::Range;

pub type Position = u32;

/// Where instruction number `index` reads its operands.
pub fn reading_position(index: usize) -> Position {
    2 * index as Position
}

/// Segments that are in order, and do not overlap.
#[derive(Clone, Default)]
pub struct LiveRange(SmallVec<[Range<Position>; 2]>);

impl LiveRange {
    pub fn segments(&self) -> &[Range<Position>] {
        &self.0
    }

    pub fn contains(&self, position: Position) -> bool {
        self.meets(&(position..position + 1))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let (short, long) = if self.0.len() < other.0.len() {
            (self, other)
        } else {
            (other, self)
        };
        short.0.iter().any(|segment| long.meets(segment))
    }

    fn meets(&self, segment: &Range<Position>) -> bool {
        let first_to_end_later = self.0.partition_point(|own| own.end <= segment.start);
        self.0
            .get(first_to_end_later)
            .is_some_and(|own| own.start < segment.end)
    }

    /// Adds a range that does not overlap this one.
    pub fn absorb(&mut self, other: Self) {
        for segment in other.0 {
            let index = self.0.partition_point(|own| own.start < segment.start);
            self.0.insert(index, segment);
        }
    }

    // Ranges are built backwards. Until they are turned round, the last segment is the earliest.

    /// The variable is needed up to `end`. Until a write is met, that is from the block's start.
    fn add_use(&mut self, block_start: Position, end: Position) {
        match self.0.last_mut() {
            Some(earliest) if earliest.start <= end => earliest.start = block_start,
            _ => self.0.push(block_start..end),
        }
    }

    fn add_write(&mut self, block_start: Position, position: Position) {
        match self.0.last_mut() {
            Some(earliest) if earliest.start == block_start => earliest.start = position,
            // Even a word that nothing reads has to be written somewhere.
            _ => self.0.push(position..position + 1),
        }
    }
}

pub fn live_ranges<O: Opcode>(
    function: &Function<O>,
    tracking: Tracking,
) -> SecondaryMap<Value, LiveRange> {
    let liveness = Liveness::new(function, tracking);
    let mut ranges: SecondaryMap<Value, LiveRange> =
        SecondaryMap::with_capacity(function.names.len());
    let mut end = reading_position(function.inst_count());
    for (block, data) in function.blocks.iter().rev() {
        let start = end - reading_position(data.insts.len());
        for variable in liveness.live_out(function, block) {
            ranges[variable].add_use(start, end);
        }
        for (index, inst) in data.insts.iter().enumerate().rev() {
            let writes_at = start + reading_position(index) + 1;
            for var in inst.writes() {
                ranges[tracking.variable_of(var)].add_write(start, writes_at);
            }
            for var in inst.reads() {
                ranges[tracking.variable_of(var)].add_use(start, writes_at);
            }
        }
        if tracking == Tracking::Values {
            // A parameter is written even if nothing reads it.
            for param in function.params(block, liveness.predecessors()) {
                ranges[param].add_use(start, start + 1);
            }
        }
        end = start;
    }
    for range in ranges.values_mut() {
        range.0.reverse();
    }
    ranges
}

/// The edges of the interference graph, each with its lower end first, or `None` if there are more
/// than `limit`. It sweeps along the positions: a segment meets those that are open where it starts.
pub fn overlapping_pairs<'a>(
    ranges: impl Iterator<Item = (Value, &'a LiveRange)>,
    limit: usize,
) -> Option<BTreeSet<(Value, Value)>> {
    let mut segments = Vec::new();
    for (variable, range) in ranges {
        segments.extend(range.segments().iter().map(|segment| (variable, segment)));
    }
    segments.sort_by_key(|(_, segment)| segment.start);
    let mut pairs = BTreeSet::new();
    let mut open: Vec<(Value, &Range<Position>)> = Vec::new();
    for (variable, segment) in segments {
        open.retain(|(_, earlier)| earlier.end > segment.start);
        for &(other, _) in &open {
            pairs.insert((variable.min(other), variable.max(other)));
        }
        if pairs.len() > limit {
            return None;
        }
        open.push((variable, segment));
    }
    Some(pairs)
}
