//! Optimises the globals whose every use can be seen.
//!
//! `usage` finds which are ever read and which are ever changed. Then `fold_loads` and
//! `drop_stores` each make one kind of access go away.

mod drop_stores;
mod fold_loads;
mod usage;

use super::Context;
use crate::compiler::ir::Module;
use usage::Usage;

pub fn run(module: &mut Module, _: &mut Context) {
    let usage = Usage::of(module);
    fold_loads::run(module, &usage);
    drop_stores::run(module, &usage);
}
