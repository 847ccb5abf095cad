//! Gathers what `-g` stores, from a program that is already linked. So it cannot change the code.

mod code;
mod collector;
mod functions;
mod residences;
mod types;
mod variables;

use super::asm::Linked;
use super::back_end::Code;
use super::description::Abi;
use super::link::Lowered;
use super::source::SourceMap;
use crate::isa::debug_info::DebugInfo;
use collector::Collector;

pub fn collect(
    lowered: &Lowered,
    code: &Code,
    linked: &Linked,
    abi: Abi,
    sources: &SourceMap,
) -> DebugInfo {
    let mut collector = Collector::new(lowered, code, linked, sources);
    collector.code();
    collector.calling();
    collector.variables();
    collector.residences();
    collector.names();
    collector.functions(abi);
    if let Some(shadow) = &code.shadow {
        collector.shadow(shadow);
    }
    collector.info
}
