//! Has the target turn a legalised module into the assembly of a whole program.

use super::asm::Statement;
use super::backend::stack::{self, StackNeed};
use super::backend::{Generated, Settings, data};
use super::explain::History;
use super::front_end::Program;
use super::ir::Module;
use super::job::Job;
use super::level::Level;
use super::middle_end::MiddleEnd;
use super::sanitise::Shadow;
use super::source::Remarks;
use super::target;

/// A program as assembly, with what was learnt in making it.
pub struct Code {
    pub level: Level,
    pub module: Module,
    pub history: Option<History>,
    pub shadow: Option<Shadow>,
    pub remarks: Remarks,
    pub generated: Generated,
    pub stack_need: StackNeed,
    pub statements: Vec<Statement>,
}

pub fn run(program: &Program, middle_end: MiddleEnd, job: &mut Job) -> Option<Code> {
    let MiddleEnd {
        module,
        context,
        history,
        shadow,
        ..
    } = middle_end;
    let request = job.request;
    let stack = request.options.stack;
    let settings = Settings {
        level: context.level,
        registers: request.registers,
        allocator: request.options.allocator,
        allocator_command: request.allocator_command.clone(),
        verify: request.options.verify || request.allocator_command.is_some(),
        print_after: request.print_after.clone(),
        only_function: job.only_function,
        keep_records: request.explain.is_some() || request.stage.shows_allocation(),
        watched: history.iter().flat_map(History::watched).collect(),
        stack_limit: target::stack_limit(&module, &program.assembly, stack),
        addresses_per_word: request.target.architecture.addresses_per_word(),
        frames_label: data::frames_label(&module),
    };
    let generated =
        (request.target.generate)(&module, &settings, &mut job.printed, &mut job.reporter)?;

    let stack_need = stack::need(&module, &generated.frames, program.has_own_assembly);
    let parts = target::Program {
        architecture: request.target.architecture,
        library: request.target.library,
        module: &module,
        generated: &generated,
        assembly: &program.assembly,
        stack,
        stack_need,
        level: context.level,
    };
    let statements = (request.target.arrange)(&parts, &mut job.reporter);
    Some(Code {
        level: context.level,
        module,
        history,
        shadow,
        remarks: context.remarks,
        generated,
        stack_need,
        statements,
    })
}
