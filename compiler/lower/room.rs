//! Lets big objects that never exist together share memory.
//!
//! While a function is lowered, its big objects take room as if from a stack, which is given back
//! where a block or a statement ends. Afterwards, objects whose room overlaps become parts of one
//! slot, so every pass can see that they do.
//!
//! ```text
//! source                          slots
//! { int a[100]; }                 slot $a[100]        a is at $a, b at $a and c at $a+60
//! { int b[60], c[30]; }
//! ```

use crate::compiler::ir::{Function, Operand, Slot};
use cranelift_entity::SecondaryMap;
use std::ops::Range;

/// A smaller object keeps a slot of its own, where `promote` and alias analysis can do more with
/// it.
const FEWEST_WORDS: u32 = 13;

#[derive(Default)]
pub struct Room {
    /// The first free word. Setting it back gives back all that was taken since.
    pub top: u32,
    taken: Vec<(Slot, Range<u32>)>,
}

/// Which objects share which slots.
#[derive(Default)]
pub struct Sharing {
    /// Where each object that leaves its slot goes: a slot and an offset.
    pub moves: SecondaryMap<Slot, Option<(Slot, u16)>>,
    /// The new sizes of slots, in the order that they change.
    sizes: Vec<(Slot, u32)>,
}

impl Room {
    pub fn take(&mut self, slot: Slot, words: u32) {
        if words >= FEWEST_WORDS {
            let start = self.top;
            self.top = start.saturating_add(words);
            self.taken.push((slot, start..self.top));
        }
    }

    pub fn share(mut self, function: &Function) -> Sharing {
        let mut sharing = Sharing::default();
        if self.taken.len() < 2 {
            return sharing;
        }
        let mut is_used: SecondaryMap<Slot, bool> = SecondaryMap::new();
        for operand in function.operands() {
            if let Operand::Slot(slot, _) = operand {
                is_used[slot] = true;
            }
        }
        self.taken.retain(|&(slot, _)| is_used[slot]);
        self.taken.sort_by_key(|(_, words)| words.start);

        // Each object either overlaps the slot that is being built up, or starts the next one.
        let mut current: Option<(Slot, Range<u32>)> = None;
        for (slot, words) in self.taken {
            match &mut current {
                Some((host, room)) if words.start < room.end => {
                    room.end = room.end.max(words.end);
                    sharing.moves[slot] = Some((*host, (words.start - room.start) as u16));
                    sharing
                        .sizes
                        .extend([(*host, room.end - room.start), (slot, 0)]);
                }
                _ => current = Some((slot, words)),
            }
        }
        sharing
    }
}

impl Sharing {
    pub fn apply(&self, function: &mut Function) {
        for &(slot, words) in &self.sizes {
            function.slots[slot].words = words;
        }
        for operand in function
            .blocks
            .values_mut()
            .flat_map(|block| block.operands_mut())
        {
            if let Operand::Slot(slot, offset) = *operand
                && let Some((host, start)) = self.moves[slot]
            {
                *operand = Operand::Slot(host, start.wrapping_add(offset));
            }
        }
    }
}
