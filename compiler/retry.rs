//! Code that has grown too big for speed may still fit when it is compiled for size.

use super::asm;
use super::back_end::Code;
use super::front_end::Program;
use super::job::Job;
use super::level::Level;
use crate::isa::Architecture;

/// Translates at the level that was asked for, and if that does not fit in memory, again at `-Os`.
pub fn for_size_if_too_big(
    program: &Program,
    job: &mut Job,
    translate: fn(&Program, Level, &mut Job) -> Option<Code>,
) -> Option<Code> {
    let level = job.level;
    let code = translate(program, level, job)?;
    let fits = asm::free_words(&code.statements, job.request.options.target) >= 0;
    let may_retry = match level {
        Level::Os => false,
        // The others have half of r16's memory, or longer code, so the library alone may not fit.
        // Nor may it on r16, with checks.
        Level::O0 => job.request.options.target != Architecture::R16 || code.shadow.is_some(),
        Level::O1 | Level::O2 => true,
    };
    let could_shrink = may_retry && code.module.functions().next().is_some();
    if fits || !could_shrink {
        return Some(code);
    }
    // What is printed should be the making of the code that is kept.
    job.printed.clear();
    translate(program, Level::Os, job)
}
