//! Where in a struct an access falls. Alias analysis uses it to tell the members apart.
//!
//! For `struct { int size; int items[8]; } *p`, with 9 words:
//!
//! | access | `first` | `last` |
//! |---|--:|--:|
//! | `p->size` | 0 | 0 |
//! | `p->items[i]` | 1 | 8 |

/// A promise that an address is from `first` to `last` words into a struct of `struct_words` words.
/// The front end makes it only if any two structs of that size are the same one or lie quite apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub struct_words: u16,
    pub first: u16,
    pub last: u16,
}

impl Member {
    pub fn start_of(struct_words: u16) -> Self {
        Self {
            struct_words,
            first: 0,
            last: 0,
        }
    }

    /// For an address that is from `least` to `most` words further on. `None` if that may be past
    /// the struct's end.
    pub fn further_on(self, least: u32, most: u32) -> Option<Self> {
        let moved = |place: u16, by: u32| u16::try_from(by).ok()?.checked_add(place);
        let (first, last) = (moved(self.first, least)?, moved(self.last, most)?);
        (last < self.struct_words).then_some(Self {
            first,
            last,
            ..self
        })
    }

    /// Whether the two addresses are sure to differ.
    pub fn excludes(self, other: Self) -> bool {
        self.struct_words == other.struct_words
            && (self.last < other.first || other.last < self.first)
    }
}
