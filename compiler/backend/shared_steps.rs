//! The steps that more than one target lists in its table, in the order that they come there.

use super::liveness::{Liveness, Tracking};
use super::mir::{Form, Opcode};
use super::select::{self, Select};
use super::step::{Action, Step};
use super::{
    accumulator, colour, convention, demote, duplicate, early_push, jumps, layout, leave_ssa,
    peephole, repeat, save, schedule, split, tail_jumps,
};

impl<O: Select> Step<O> {
    pub const SELECT: Self = Self {
        name: "select",
        about: "Chooses the machine's instructions, with loads as memory operands if it has those.",
        action: Action::Select(select::run),
        leaves: Form::Ssa,
    };
}

impl<O: Opcode> Step<O> {
    pub const DEMOTE: Self = Self {
        name: "demote",
        about: "Keeps in memory what lives across setjmp, or would take too long to allocate.",
        action: Action::Prepare(demote::run),
        leaves: Form::Ir,
    };
    pub const SCHEDULE: Self = Self {
        name: "schedule",
        about: "Orders each block so that results are used while they are in the accumulator.",
        action: Action::Rewrite(schedule::run),
        leaves: Form::Ssa,
    };
    pub const LEAVE_SSA: Self = Self {
        name: "leave-ssa",
        about: "Coalesces values into variables, and puts moves on edges for the rest.",
        action: Action::Rewrite(leave_ssa::run),
        leaves: Form::Variables,
    };
    pub const SPLIT: Self = Self {
        name: "split",
        about: "Gives a variable another name inside a loop, so that it can have another location.",
        action: Action::Rewrite(split::run),
        leaves: Form::Variables,
    };
    pub const SAVE: Self = Self {
        name: "save",
        about: "Pushes and pops what must survive a recursive call.",
        action: Action::Rewrite(save::run),
        leaves: Form::Variables,
    };
    pub const EARLY_PUSH: Self = Self {
        name: "early-push",
        about: "Pushes variables as early as it can, to free their registers for the arguments.",
        action: Action::Rewrite(early_push::run),
        leaves: Form::Variables,
    };
    pub const ACCUMULATOR: Self = Self {
        name: "accumulator",
        about: "Chooses what the accumulator holds at every point.",
        action: Action::Rewrite(accumulator::run),
        leaves: Form::Variables,
    };
    pub const KILLS: Self = Self {
        name: "kills",
        about: "Marks each variable's last read, after which its register may be changed.",
        action: Action::Rewrite(|function, _| {
            Liveness::new(function, Tracking::Variables).mark_kills(function)
        }),
        leaves: Form::Variables,
    };
    pub const COLOUR: Self = Self {
        name: "colour",
        about: "Gives the remaining variables registers and frame cells.",
        action: Action::TryRewrite(colour::run),
        leaves: Form::Coloured,
    };
    pub const STATIC_FRAME: Self = Self {
        name: "static-frame",
        about: "Puts a function's arrays above its cells, and above all that it calls.",
        action: Action::Rewrite(|function, context| context.frames.place_objects(function)),
        leaves: Form::Coloured,
    };
    pub const CONVENTION: Self = Self {
        name: "convention",
        about: "Moves arguments and results to where calls expect them.",
        action: Action::Rewrite(convention::run),
        leaves: Form::Placed,
    };
    pub const PEEPHOLE: Self = Self {
        name: "peephole",
        about: "Removes moves to where the value is already.",
        action: Action::Rewrite(peephole::run),
        leaves: Form::Final,
    };
    pub const JUMPS: Self = Self {
        name: "jumps",
        about: "Lets edges skip the blocks that have become empty.",
        action: Action::Rewrite(jumps::run),
        leaves: Form::Final,
    };
    pub const TAIL_JUMPS: Self = Self {
        name: "tail-jumps",
        about: "Turns a recursive call and its return into a jump.",
        action: Action::Rewrite(tail_jumps::run),
        leaves: Form::Final,
    };
    pub const REPEAT: Self = Self {
        name: "repeat",
        about: "Repeats a tight loop whose test can only jump out, to jump back less often.",
        action: Action::Rewrite(repeat::run),
        leaves: Form::Final,
    };
    pub const LAYOUT: Self = Self {
        name: "layout",
        about: "Orders the blocks so that hot paths fall through.",
        action: Action::Rewrite(layout::run),
        leaves: Form::Final,
    };
    pub const DUPLICATE: Self = Self {
        name: "duplicate",
        about: "Replaces a hot jump with a copy of the code that it leads to.",
        action: Action::Rewrite(duplicate::run),
        leaves: Form::Final,
    };
}
