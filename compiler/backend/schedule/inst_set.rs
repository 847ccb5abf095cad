//! A set of the instructions in one region, by their indices, with a bit for each.

#[derive(Clone, Copy, Default, PartialEq)]
pub struct InstSet(u64);

impl InstSet {
    pub const CAPACITY: usize = u64::BITS as usize;

    pub fn only(index: usize) -> Self {
        Self(1 << index)
    }

    /// All the indices below `end`, which is less than the capacity.
    pub fn below(end: usize) -> Self {
        Self((1 << end) - 1)
    }

    pub fn contains(self, index: usize) -> bool {
        self.meets(Self::only(index))
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_subset_of(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn insert(&mut self, index: usize) {
        self.0 |= 1 << index;
    }

    pub fn insert_all(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn remove(&mut self, index: usize) {
        self.0 &= !(1 << index);
    }

    pub fn members(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            if self.0 == 0 {
                return None;
            }
            let lowest = self.0.trailing_zeros() as usize;
            self.remove(lowest);
            Some(lowest)
        })
    }
}
