//! Checks an allocator's answer against the rules of the problem, and explains a wrong one.
//!
//! ```text
//! error: the allocator is wrong in `sum`: %p.0 and %n.1 both have R0, and are live at once
//!   = both are live at instruction 0, `%p.0, %n.1 = enter`
//! ```
//!
//! It trusts the live ranges, so that it can speak in their terms. The checker in `backend/check`
//! trusts nothing, and has the last word.

use super::problem::{Answer, Problem};
use crate::compiler::backend::colour::occupancy::Occupancy;
use crate::compiler::backend::colour::round::Round;
use crate::compiler::backend::live_range::reading_position;
use crate::compiler::backend::mir::print::{Printer, Show};
use crate::compiler::backend::mir::{Form, Inst, Location, Opcode, Register};
use crate::compiler::ir::Value;
use crate::compiler::source::{Diagnostic, Span};

pub fn check<O: Opcode>(
    answer: &Answer,
    problem: &Problem,
    round: &Round<O>,
) -> Result<(), Diagnostic> {
    let judge = Judge(round);
    let mut occupancy = Occupancy::default();
    for (index, decision) in answer.iter().enumerate() {
        let (id, variable) = (decision.variable, &problem.variables[&decision.variable]);
        let Some(register) = decision.register else {
            if variable.needs_register {
                return Err(judge.spilled_temporary(id));
            }
            continue;
        };
        if !variable.allowed.contains(&register) {
            return Err(judge.not_allowed(id, register));
        }
        let location = Location::Register(register);
        if !occupancy.is_free(location, variable.range) {
            for earlier in answer[..index]
                .iter()
                .filter(|it| it.register == Some(register))
            {
                judge.compare(earlier.variable, id, register)?;
            }
        }
        occupancy.take(location, variable.range);
    }
    Ok(())
}

/// The function's instructions as text, in the order that live ranges count them.
pub fn listing<O: Opcode>(round: &Round<O>) -> Vec<String> {
    let printer = Printer {
        function: round.function,
        module: round.context.module,
        form: Form::Variables,
        show: Show::Locations,
    };
    let mut lines = Vec::new();
    for block in round.function.blocks.values() {
        lines.extend(block.insts.iter().map(|inst| printer.inst(inst, block)));
    }
    lines
}

/// A wrong answer for the function of this round.
pub fn wrong<O: Opcode>(round: &Round<O>, span: Span, problem: &str) -> Diagnostic {
    let name = &round.context.module.symbols[round.function.symbol].name;
    Diagnostic::error(
        span,
        format!("the allocator is wrong in `{name}`: {problem}"),
    )
}

struct Judge<'a, O>(&'a Round<'a, O>);

impl<O: Opcode> Judge<'_, O> {
    /// Fails if two variables that have the same register are ever live at once.
    fn compare(&self, a: Value, b: Value, register: Register) -> Result<(), Diagnostic> {
        let (first, second) = (&self.0.ranges[a], &self.0.ranges[b]);
        let is_shared = |position| first.contains(position) && second.contains(position);
        let insts = || self.0.function.insts().enumerate();
        // It is plainest at an instruction that writes one of them while the other is live.
        let overwrite = insts().find(|&(index, inst)| {
            let writes_one = inst
                .writes()
                .any(|var| var.variable == a || var.variable == b);
            writes_one && is_shared(reading_position(index) + 1)
        });
        let meeting = || insts().find(|&(index, _)| is_shared(reading_position(index)));
        let Some((index, inst)) = overwrite.or_else(meeting) else {
            return Ok(());
        };
        // If this instruction writes one of them, the other is the one that is lost.
        let (lost, written) = match inst.writes().any(|var| var.variable == a) {
            true => (b, a),
            false => (a, b),
        };
        let register = O::REGISTERS.name(register);
        let (lost_name, written_name) = (self.0.name_of(lost), self.0.name_of(written));
        let problem =
            format!("{lost_name} and {written_name} both have {register}, and are live at once");
        let error = wrong(self.0, inst.origin.span, &problem)
            .label(format!("{register} has to hold both here"))
            .note(format!("both are live at {}", self.quote(index)));
        Err(self.with_next_read(error, lost, index))
    }

    fn not_allowed(&self, variable: Value, register: Register) -> Diagnostic {
        let (round, name) = (self.0, self.0.name_of(variable));
        let register_name = O::REGISTERS.name(register);
        let range = &round.ranges[variable];
        for (index, inst) in round.function.insts().enumerate() {
            let position = reading_position(index);
            if let Some(callee) = inst.callee()
                && round.context.frames.clobbers(callee).contains(register)
                && range.contains(position)
                && range.contains(position + 1)
            {
                let callee = callee.name(round.context.module);
                let problem =
                    format!("{name} has {register_name}, and outlives a call that changes it");
                let error = wrong(round, inst.origin.span, &problem)
                    .label(format!("{callee} may change {register_name}"))
                    .note(format!("{name} is live across {}", self.quote(index)));
                return self.with_next_read(error, variable, index);
            }
        }
        let problem = format!("{name} has {register_name}, which is not one that it is allowed");
        wrong(round, Span::default(), &problem)
    }

    fn spilled_temporary(&self, variable: Value) -> Diagnostic {
        let problem = format!(
            "{} is spilled, but needs a register",
            self.0.name_of(variable)
        );
        let error = wrong(self.0, Span::default(), &problem);
        error.note("it holds a spilled pointer for one instruction, which follows it")
    }

    /// Adds the place where the damage would show.
    fn with_next_read(&self, error: Diagnostic, variable: Value, after: usize) -> Diagnostic {
        let insts = || self.0.function.insts().enumerate();
        let reads = |inst: &Inst<O>| {
            inst.reads()
                .any(|it| it.variable == variable && it.at.is_none())
        };
        // In a loop, the next read may stand before the instruction.
        let mut in_turn = insts().skip(after + 1).chain(insts());
        let Some((index, inst)) = in_turn.find(|(_, inst)| reads(inst)) else {
            return error;
        };
        let name = self.0.name_of(variable);
        error
            .secondary(inst.origin.span, format!("{name} is still needed here"))
            .note(format!("{name} is read by {}", self.quote(index)))
    }

    fn quote(&self, index: usize) -> String {
        format!("instruction {index}, `{}`", listing(self.0)[index])
    }
}
