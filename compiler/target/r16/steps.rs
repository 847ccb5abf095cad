//! The steps that take a legalised function to r16's instructions, in order. Most serve other
//! machines too, and `backend/shared_steps.rs` says what each of those does.

use super::stack_frame;
use crate::compiler::backend::mir::Form;
use crate::compiler::backend::{Action, Step};
use crate::isa::r16::Opcode;

pub const STEPS: &[Step<Opcode>] = &[
    Step::DEMOTE,
    Step::SELECT,
    Step::SCHEDULE,
    Step::LEAVE_SSA,
    Step::SPLIT,
    Step::SAVE,
    Step::EARLY_PUSH,
    Step {
        name: "stack-frame",
        about: "Gives a recursive function's arrays room on the stack, and checks the stack.",
        action: Action::Rewrite(stack_frame::run),
        leaves: Form::Variables,
    },
    Step::ACCUMULATOR,
    Step::COLOUR,
    Step::STATIC_FRAME,
    Step::CONVENTION,
    Step::PEEPHOLE,
    Step::JUMPS,
    Step::TAIL_JUMPS,
    Step::REPEAT,
    Step::LAYOUT,
    Step::DUPLICATE,
];

/// Breaks the steps' answers on purpose, to show that the checks would notice.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::backend::mir::{Location, Op, Register};
    use crate::compiler::backend::{Context, Settings, generate};
    use crate::compiler::ir::{Module, parse::parse};
    use crate::compiler::level::Level;
    use crate::compiler::source::Reporter;
    use crate::compiler::target::r16::{emit, mir::Function};

    const PROGRAM: &str = "
        function @echo() -> 0 {
        b0:
            %a = input
            %b = input
            %c = input
            output %c
            output %b
            output %a
            return
        }
        entry function @main() -> 1 {
        b0:
            %kept = input
            call @echo()
            return %kept
        }";

    /// The errors from compiling the program with one more step, which follows the one named.
    fn errors_with(
        after: &str,
        registers: usize,
        sabotage: fn(&mut Function, &mut Context),
    ) -> String {
        let (mut reporter, mut module) = (Reporter::default(), Module::default());
        let file = reporter.sources.add("main.ir", PROGRAM.as_bytes(), false);
        parse(file.unwrap(), &reporter.sources, &mut module).unwrap();
        let mut steps = STEPS.to_vec();
        let index = steps.iter().position(|step| step.name == after).unwrap();
        steps.insert(
            index + 1,
            Step {
                name: "sabotage",
                action: Action::Rewrite(sabotage),
                ..steps[index]
            },
        );
        let settings = Settings {
            level: Level::O2,
            registers,
            allocator: Default::default(),
            allocator_command: None,
            verify: true,
            print_after: Vec::new(),
            only_function: None,
            keep_records: false,
            watched: Default::default(),
            stack_limit: None,
            addresses_per_word: 1,
            frames_label: "frames".into(),
        };
        generate(
            &steps,
            emit::function,
            &module,
            &settings,
            &mut String::new(),
            &mut reporter,
        );
        reporter.render().to_string()
    }

    fn relocate(function: &mut Function, from: Location, to: Location) {
        for var in function.vars_mut().filter(|var| var.at == Some(from)) {
            var.at = Some(to);
        }
    }

    #[track_caller]
    fn assert_blames(errors: &str, problem: &str) {
        assert!(errors.contains("after the step `sabotage`"), "{errors}");
        assert!(errors.contains(problem), "{errors}");
    }

    #[test]
    fn a_step_that_does_nothing_passes() {
        assert_eq!(errors_with("convention", 4, |_, _| {}), "");
    }

    #[test]
    fn two_live_values_in_one_register() {
        let errors = errors_with("convention", 4, |function, _| {
            let [r0, r1] = [Register(0), Register(1)].map(Location::Register);
            relocate(function, r1, r0);
        });
        assert_blames(&errors, "in `echo`, in b0, %0 is read from R0");
    }

    #[test]
    fn a_frame_that_overlaps_its_callee() {
        let errors = errors_with("convention", 0, |function, _| {
            relocate(function, Location::Cell(2), Location::Cell(1))
        });
        assert_blames(&errors, "in `main`, in b0, %0 is read from ACU");
    }

    #[test]
    fn a_use_before_its_definition() {
        let errors = errors_with("schedule", 4, |function, _| {
            let entry = function.entry();
            let insts = &mut function.blocks[entry].insts;
            let last_before_return = insts.len() - 2;
            insts.swap(1, last_before_return);
        });
        assert_blames(&errors, "%0 may be read before it is written");
    }

    #[test]
    fn a_value_that_is_written_twice() {
        let errors = errors_with("select", 4, |function, _| {
            let first = function.blocks[function.entry()].insts[1].clone();
            function.add_after_enter([first]);
        });
        assert_blames(&errors, "%0 is written twice");
    }

    #[test]
    fn a_variable_with_no_location() {
        let errors = errors_with("colour", 4, |function, _| {
            for var in function.vars_mut() {
                var.at = None;
            }
        });
        assert_blames(&errors, "b0 has a variable with no location");
    }

    #[test]
    fn a_block_with_no_terminator() {
        let errors = errors_with("layout", 4, |function, _| {
            let entry = function.entry();
            function.blocks[entry]
                .insts
                .retain(|inst| inst.op != Op::Return);
        });
        assert_blames(&errors, "b0 does not end in a terminator");
    }
}
