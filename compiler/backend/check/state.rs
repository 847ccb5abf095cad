//! What the checker knows at one point, and what each instruction and edge does to that.

use super::written::Written;
use crate::compiler::backend::mir::{Arg, Edge, Inst, Location, Op, Opcode};
use crate::compiler::ir::Operand;
use std::collections::{BTreeMap, BTreeSet};

/// The SSA values and constants that a word is sure to equal.
type Contents = BTreeSet<Operand>;

#[derive(Clone, Default, PartialEq)]
pub struct State {
    locations: BTreeMap<Location, Contents>,
    /// What has been pushed and not yet popped.
    stack: Vec<Contents>,
}

impl State {
    pub fn execute<O: Opcode>(&mut self, inst: &Inst<O>, written: &Written) -> Result<(), String> {
        check_constraints(inst)?;
        // The back end's own moves carry whatever is there. If that is the wrong thing, it shows
        // when one of the program's instructions reads it.
        let carried = match inst.op {
            Op::Copy => self.contents(&inst.sources[0]),
            Op::Pop => self.stack.pop().ok_or("more is popped than was pushed")?,
            Op::Push => {
                self.stack.push(self.contents(&inst.sources[0]));
                Contents::new()
            }
            _ => return self.compute(inst, written),
        };
        if inst.clobbers_scratch() {
            self.locations.remove(&Location::Scratch);
        }
        for location in inst.writes().filter_map(|var| var.at) {
            self.locations.insert(location, carried.clone());
        }
        Ok(())
    }

    /// For one of the program's own instructions.
    fn compute<O: Opcode>(&mut self, inst: &Inst<O>, written: &Written) -> Result<(), String> {
        for &var in inst.reads() {
            if !self.contents(&var.into()).contains(&var.value.into()) {
                let place = var
                    .at
                    .map_or("nowhere".into(), |at| O::REGISTERS.name_of(at));
                return Err(format!(
                    "{} is read from {place}, which may not hold it",
                    var.value
                ));
            }
        }
        if inst.clobbers_scratch() {
            self.locations.remove(&Location::Scratch);
        }
        if let Some(callee) = inst.callee() {
            self.locations
                .retain(|&location, _| written.by(callee).spares(location));
        }
        for var in inst.writes() {
            let value = Operand::Value(var.value);
            // In a loop, older copies of this value are now out of date.
            for contents in self.locations.values_mut() {
                contents.remove(&value);
            }
            let location = var.at.ok_or("a variable has no location")?;
            self.locations.insert(location, Contents::from([value]));
        }
        Ok(())
    }

    /// Each location, with the values that it is sure to hold.
    pub fn locations(&self) -> impl Iterator<Item = (Location, &Contents)> {
        self.locations.iter().map(|(&at, contents)| (at, contents))
    }

    /// The same for what has been pushed, the last first.
    pub fn pushed(&self) -> impl Iterator<Item = &Contents> {
        self.stack.iter().rev()
    }

    fn contents(&self, arg: &Arg) -> Contents {
        if let Arg::Const(constant) = *arg {
            return Contents::from([constant]);
        }
        let known = arg
            .location()
            .and_then(|location| self.locations.get(&location));
        known.cloned().unwrap_or_default()
    }

    /// The state at the other end of an edge, where each parameter is wherever its argument was.
    pub fn along(&self, edge: &Edge) -> Result<Self, &'static str> {
        if !self.stack.is_empty() {
            return Err("leaves words on the stack");
        }
        let mut after = self.clone();
        // The arguments are looked for in the old state, as the parameters all change at once.
        for (before, contents) in self.locations.values().zip(after.locations.values_mut()) {
            for &(param, argument) in &edge.bindings {
                if before.contains(&argument) {
                    contents.insert(param.into());
                } else {
                    contents.remove(&param.into());
                }
            }
        }
        Ok(after)
    }

    /// What holds whichever of two ways control came.
    pub fn common_with(&self, other: &Self) -> Self {
        let mut common = Self::default();
        for (location, contents) in &self.locations {
            if let Some(others) = other.locations.get(location) {
                common.locations.insert(*location, contents & others);
            }
        }
        common
    }
}

/// Whether the machine can do the instruction with its operands where they are.
fn check_constraints<O: Opcode>(inst: &Inst<O>) -> Result<(), &'static str> {
    if inst.delivers_in_scratch() && inst.writes().next().is_some_and(|var| !var.is_in_scratch()) {
        return Err("a result is not in the register where it arrives");
    }
    match inst.op {
        Op::Machine(opcode) | Op::Branch(opcode) => opcode.check_operands(&inst.sources),
        _ => Ok(()),
    }
}
