//! The r16 target.

mod description;

use super::Target;

pub const R16: Target = Target {
    name: "r16",
    library: description::LIBRARY,
    abi: description::ABI,
    costs: description::COSTS,
};
