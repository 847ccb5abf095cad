//! Alias analysis: which instructions may touch the same memory.
//!
//! `objects` divides memory into regions, and `points_to` finds those that each value may point
//! into. `effects` turns that into the regions that each instruction may read and write. `queries`
//! then answers for a pair of instructions, from their regions and the form of their addresses.

mod effects;
mod objects;
mod points_to;
mod queries;

pub use effects::effects_of_instructions;
pub use points_to::{GlobalRegions, PointsTo};
pub use queries::{Access, none_between};
