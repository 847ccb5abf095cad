//! Which locations have been given out, and for which stretches of the function.

use crate::compiler::backend::live_range::{LiveRange, Position};
use crate::compiler::backend::mir::Location;
use std::collections::BTreeMap;

/// After this many cells that are taken, a new one is used. Otherwise n variables that are all live
/// at once would take n² steps. It only costs a word of memory, and only in a frame that is bigger
/// than this already.
const MOST_CELLS_TRIED: usize = 256;

/// A map from each stretch's start to its end.
type Stretches = BTreeMap<Position, Position>;

#[derive(Default)]
pub struct Occupancy {
    taken: BTreeMap<Location, Stretches>,
    /// No cell from this one up has been given out.
    first_unused_cell: u32,
}

impl Occupancy {
    pub fn take(&mut self, location: Location, range: &LiveRange) {
        let stretches = self.taken.entry(location).or_default();
        for segment in range.segments() {
            stretches.insert(segment.start, segment.end);
        }
        if let Location::Cell(cell) = location {
            self.first_unused_cell = self.first_unused_cell.max(cell + 1);
        }
    }

    pub fn is_in_use(&self, location: Location) -> bool {
        self.taken.contains_key(&location)
    }

    pub fn is_free(&self, location: Location, range: &LiveRange) -> bool {
        let Some(stretches) = self.taken.get(&location) else {
            return true;
        };
        range.segments().iter().all(|segment| {
            // The stretches do not overlap. So of those that start before the segment ends, only
            // the last can reach into the segment.
            let last_before = stretches.range(..segment.end).next_back();
            last_before.is_none_or(|(_, &end)| end <= segment.start)
        })
    }

    /// The lowest is best, as it keeps the frame small.
    pub fn lowest_free_cell(&self, range: &LiveRange, lowest: u32) -> Location {
        let unused = self.first_unused_cell.max(lowest);
        let mut used = (lowest..unused).take(MOST_CELLS_TRIED).map(Location::Cell);
        used.find(|&cell| self.is_free(cell, range))
            .unwrap_or(Location::Cell(unused))
    }
}
