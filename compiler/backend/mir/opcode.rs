//! All that the shared steps know about a machine: its registers, and a little about each opcode.

use super::{Arg, Location, Register};
use std::fmt::Debug;

pub trait Opcode: Copy + Debug + PartialEq + 'static {
    const REGISTERS: &'static Registers;
    /// The branch, if there is one, that can compare only with the scratch register.
    const SCRATCH_TEST: Option<ScratchTest<Self>> = None;
    /// What a push or a pop does to the scratch register.
    const STACK_OPERATIONS: StackOperations;

    fn name(self) -> &'static str;
    /// Whether it leaves its result in the scratch register, wherever its operands are.
    fn writes_scratch(self) -> bool;
    /// Whether it changes the scratch register on the way to a result that goes elsewhere.
    fn spoils_scratch(self) -> bool {
        false
    }
    /// How many of its first sources would save a move by sharing a location with its result. That
    /// is none, unless the machine has two-address code.
    fn tied_sources(self) -> usize {
        0
    }
    /// Whether a push that comes just after it may come before it instead.
    fn leaves_stack_alone(self) -> bool {
        self.writes_scratch()
    }
    /// Whether other code runs before it is over, as with an interrupt.
    fn calls_out(self) -> bool {
        false
    }
    /// What is wrong with operands that have their locations, if anything is.
    fn check_operands(self, _sources: &[Arg]) -> Result<(), &'static str> {
        Ok(())
    }

    /// For a branch, when it takes its first edge, given the text of its sources.
    fn condition(self, sources: &[String]) -> String;
    /// For a branch, whether the machine can also jump on the opposite condition.
    fn can_reverse(self, sources: &[Arg]) -> bool;
}

#[derive(Clone, Copy)]
pub struct ScratchTest<O> {
    pub branch: O,
    /// It leaves the difference of two operands there, for the branch to compare with zero.
    pub subtract: O,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StackOperations {
    /// They leave it alone.
    Direct,
    /// Only a pop changes it, by leaving its result there.
    PopIntoScratch,
    /// Both change it, since the stack is kept by software.
    ByArithmetic,
}

pub struct Registers {
    /// The names of those that variables may have, in the order that they are given out. A call
    /// that keeps the standard convention has its first arguments in them, and may change them all.
    pub general: &'static [&'static str],
    pub scratch: &'static str,
    /// Where every convention returns a result's words.
    pub results: &'static [Location],
    /// A function takes the first this many for even the slightest gain. It leaves the others alone
    /// unless they save it instructions, so that its callers can keep pointers in them.
    pub taken_freely: u8,
    /// An operand in memory takes a load or a store of its own, so a cell always costs something.
    pub is_load_store: bool,
    /// Arithmetic leaves its results in the scratch register.
    pub has_accumulator: bool,
    /// Its emitter changes no location but those that an instruction names as its targets, so a
    /// debugger may still read a value that the code is done with.
    pub spares_dead_values: bool,
}

impl Registers {
    pub fn all(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.general.len() as u8).map(Register)
    }

    pub fn name(&self, Register(index): Register) -> &'static str {
        self.general[usize::from(index)]
    }

    pub fn name_of(&self, location: Location) -> String {
        match location {
            Location::Register(register) => self.name(register).into(),
            Location::Scratch => self.scratch.into(),
            Location::Cell(cell) => format!("cell {cell}"),
            Location::Argument(index) => format!("argument {index}"),
            Location::Swap => "swap".into(),
        }
    }
}
