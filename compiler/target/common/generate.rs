//! Runs a machine's steps, unless the program needs what only r16 has.

use super::mir::{Function, Machine, On};
use crate::compiler::backend::{self, Context, Emitted, Generated, Settings, Step};
use crate::compiler::ir::{self, Module, Op};
use crate::compiler::source::{Diagnostic, Reporter};

pub fn generate<M: Machine>(
    steps: &[Step<On<M>>],
    emit: fn(&Function<M>, &Context, &mut Reporter) -> Emitted,
    module: &Module,
    settings: &Settings,
    printed: &mut String,
    reporter: &mut Reporter,
) -> Option<Generated> {
    // C cannot ask for these here, but IR text can.
    for inst in module.functions().flat_map(ir::Function::insts) {
        let lacking = match inst.op {
            Op::DiskRead | Op::DiskWrite => "disk",
            Op::SetHandler | Op::Interrupt => "interrupts",
            _ => continue,
        };
        let message = format!("{} has no {lacking}", M::ARCHITECTURE);
        reporter.report(
            Diagnostic::error(inst.origin.span, message)
                .note("r16 is the only machine with a disk and interrupts"),
        );
    }
    reporter.checkpoint()?;
    backend::generate(steps, emit, module, settings, printed, reporter)
}
