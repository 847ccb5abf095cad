//! Which memory an instruction may read and write.

use std::ops::{BitOr, BitOrAssign};

/// A set of regions of memory, with a bit for each. Alias analysis puts every object in one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Regions(u64);

impl Regions {
    pub const COUNT: usize = u64::BITS as usize;
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub const fn only(index: usize) -> Self {
        Self(1 << index)
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Adds `other`, and says whether that added anything.
    pub fn absorb(&mut self, other: Self) -> bool {
        let before = *self;
        *self |= other;
        *self != before
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        let mut rest = self;
        std::iter::from_fn(move || {
            if rest.is_empty() {
                return None;
            }
            let lowest = rest.0.trailing_zeros() as usize;
            rest = rest.without(Self::only(lowest));
            Some(lowest)
        })
    }
}

impl BitOr for Regions {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Regions {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// The memory that an instruction may touch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: Regions,
    pub writes: Regions,
}

impl Effects {
    pub const ALL: Self = Self {
        reads: Regions::ALL,
        writes: Regions::ALL,
    };

    pub fn add(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
    }

    pub fn touched(self) -> Regions {
        self.reads | self.writes
    }
}
