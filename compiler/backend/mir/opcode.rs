//! All that the shared steps know about a machine: its registers, and a little about each opcode.

use super::{Arg, Location, Register};
use std::fmt::Debug;

pub trait Opcode: Copy + Debug + PartialEq + 'static {
    const REGISTERS: &'static Registers;

    fn name(self) -> &'static str;
    /// Whether it leaves its result in the scratch register, wherever its operands are.
    fn writes_scratch(self) -> bool;
    /// Whether other code runs before it is over, as with an interrupt.
    fn calls_out(self) -> bool;
    /// What is wrong with operands that have their locations, if anything is.
    fn check_operands(self, sources: &[Arg]) -> Result<(), &'static str>;

    /// For a branch, when it takes its first edge, given the text of its sources.
    fn condition(self, sources: &[String]) -> String;
    /// For a branch, whether the machine can also jump on the opposite condition.
    fn can_reverse(self, sources: &[Arg]) -> bool;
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
}

impl Registers {
    pub fn all(&self) -> impl Iterator<Item = Register> + use<> {
        (0..self.general.len() as u8).map(Register)
    }

    pub fn name_of(&self, location: Location) -> String {
        match location {
            Location::Register(Register(index)) => self.general[usize::from(index)].into(),
            Location::Scratch => self.scratch.into(),
            Location::Cell(cell) => format!("cell {cell}"),
            Location::Argument(index) => format!("argument {index}"),
            Location::Swap => "swap".into(),
        }
    }
}
