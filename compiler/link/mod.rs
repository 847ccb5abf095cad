//! Joins a program's translation units, its IR files and the library into one module.
//!
//! `linkage` decides which definition each external name means, and which symbols the program
//! starts from. Those go into a queue. `define` lowers each in turn, and whatever it refers to
//! joins the queue. So `library` compiles a file only when lowered code turns out to need it.

mod define;
mod library;
mod linkage;
mod program;

pub use program::{Linkable, Lowered};

use crate::compiler::description::Abi;
use crate::compiler::ir::{Function, Inst, Module, fit_calls};
use crate::compiler::source::Reporter;
use crate::runtime::Library;
use program::{CompileLibrary, Program};

pub fn link(
    input: Linkable,
    runtime: Library,
    abi: Abi,
    compile_library: &mut CompileLibrary,
    reporter: &mut Reporter,
) -> Option<Lowered> {
    let mut program = Program::new(
        input.units,
        input.module,
        runtime,
        compile_library,
        reporter,
    );
    program.needs_marks = input.needs_marks;
    program.choose_definitions(&input.assembly_defines, &input.assembly_mentions);
    program.reporter.checkpoint()?;
    program.add_roots(&input.assembly_mentions);
    program.define_queued(abi);
    // The start-up code must then call `exit` after `main`, to run the handlers.
    if program.library.contains_key("atexit") {
        let exit = program.library_symbol("exit");
        program.result.module.symbols[exit].is_entry = true;
        program.define_queued(abi);
    }
    program.reporter.checkpoint()?;
    fit_calls(&mut program.result.module);
    note_called_symbols(&mut program.result.module);
    Some(program.result)
}

/// IR text does not say which of its externals are functions, but one that is called must be.
fn note_called_symbols(module: &mut Module) {
    let insts = module.functions().flat_map(Function::insts);
    for callee in insts.filter_map(Inst::callee).collect::<Vec<_>>() {
        module.symbols[callee].is_declared_as_function = true;
    }
}
