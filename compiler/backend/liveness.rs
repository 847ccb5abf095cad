//! Liveness: a variable is *live* at a point if some path from there reads it before writing it.
//!
//! This finds the variables that are live into each block, one variable at a time, by path
//! exploration (Appel, "Modern compiler implementation"). From each block that reads the variable
//! before writing it, a search runs backwards through the blocks until it meets a write. That takes
//! time only for the places where the variable is live, where the usual sets of bits would take it
//! for every variable in every block.

use super::mir::{Function, Opcode, Predecessors, Var};
use crate::compiler::ir::{Block, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// What counts as one variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Tracking {
    /// For SSA form, where an edge reads its arguments and a block's start writes its parameters.
    Values,
    Variables,
    /// Whatever is in the scratch register counts as this variable. So any other is live only while
    /// it needs a location of its own.
    ScratchAs(Value),
    /// The same, but each variable's stays in the scratch register count as its own *shadow*, whose
    /// number is this much higher.
    ScratchAsShadows(u32),
}

impl Tracking {
    pub fn variable_of(self, var: &Var) -> Value {
        match self {
            Self::ScratchAs(stand_in) if var.is_in_scratch() => stand_in,
            Self::ScratchAsShadows(offset) if var.is_in_scratch() => {
                Value::from_u32(var.variable.as_u32() + offset)
            }
            _ => var.variable,
        }
    }
}

pub struct Liveness {
    tracking: Tracking,
    predecessors: Predecessors,
    /// Each list is sorted.
    live_in: SecondaryMap<Block, Vec<Value>>,
}

impl Liveness {
    pub fn new<O: Opcode>(function: &Function<O>, tracking: Tracking) -> Self {
        let predecessors = function.predecessors();
        let accesses = Accesses::of(function, &predecessors, tracking);
        let mut live_in: SecondaryMap<Block, Vec<Value>> =
            SecondaryMap::with_capacity(function.blocks.len());
        // The latest variable that each block was found to write, so it never has to be cleared.
        let mut writes: SecondaryMap<Block, Option<Value>> =
            SecondaryMap::with_capacity(function.blocks.len());
        let mut work = Vec::new();
        for (variable, blocks) in accesses.0 {
            for &block in &blocks.writers {
                writes[block] = Some(variable);
            }
            work.extend(&blocks.readers);
            // This ends because each block takes the variable only once. Variables come in order,
            // so if a block has this one, it is the last in its list.
            while let Some(block) = work.pop() {
                if live_in[block].last() == Some(&variable) {
                    continue;
                }
                live_in[block].push(variable);
                for edge in &predecessors[block] {
                    if writes[edge.from] != Some(variable) {
                        work.push(edge.from);
                    }
                }
            }
        }
        Self {
            tracking,
            predecessors,
            live_in,
        }
    }

    pub fn predecessors(&self) -> &Predecessors {
        &self.predecessors
    }

    pub fn live_in(&self, block: Block) -> &[Value] {
        &self.live_in[block]
    }

    pub fn is_live_in(&self, block: Block, variable: Value) -> bool {
        self.live_in[block].binary_search(&variable).is_ok()
    }

    /// May repeat a variable.
    pub fn live_out<O>(&self, function: &Function<O>, block: Block) -> impl Iterator<Item = Value> {
        function.blocks[block].edges.iter().flat_map(|edge| {
            let bindings = if self.tracking == Tracking::Values {
                &edge.bindings[..]
            } else {
                &[]
            };
            let arguments = bindings.iter().filter_map(|(_, arg)| arg.value());
            self.live_in[edge.to].iter().copied().chain(arguments)
        })
    }

    /// Sets `is_kill` on every read and `is_dead` on every write, walking each block backwards.
    pub fn mark_kills<O: Opcode>(&self, function: &mut Function<O>) {
        // A variable is live at the current point if its entry names the current block.
        let mut live: SecondaryMap<Value, Option<Block>> =
            SecondaryMap::with_capacity(function.names.len());
        for block in function.blocks.keys() {
            for variable in self.live_out(function, block) {
                live[variable] = Some(block);
            }
            for inst in function.blocks[block].insts.iter_mut().rev() {
                for var in inst.writes_mut() {
                    let variable = self.tracking.variable_of(var);
                    var.is_dead = live[variable] != Some(block);
                    live[variable] = None;
                }
                // Two loops, so that both reads in `ADD x, x` are kills.
                for var in inst.reads_mut() {
                    var.is_kill = live[self.tracking.variable_of(var)] != Some(block);
                }
                for var in inst.reads() {
                    live[self.tracking.variable_of(var)] = Some(block);
                }
            }
        }
    }
}

/// The blocks that write a variable, and those that read it before any write of their own.
#[derive(Default)]
struct Blocks {
    writers: SmallVec<[Block; 2]>,
    readers: SmallVec<[Block; 2]>,
}

/// Only the variables that some block reads before it writes them, since no other is ever live into
/// a block. Most are not.
struct Accesses(BTreeMap<Value, Blocks>);

impl Accesses {
    fn of<O: Opcode>(
        function: &Function<O>,
        predecessors: &Predecessors,
        tracking: Tracking,
    ) -> Self {
        let is_ssa = tracking == Tracking::Values;
        let mut accesses = Self(BTreeMap::new());
        let mut writes = Vec::new();
        let mut last_writer: SecondaryMap<Value, Option<Block>> = SecondaryMap::new();
        last_writer.resize(function.names.len());
        for (block, data) in &function.blocks {
            if is_ssa {
                for param in function.params(block, predecessors) {
                    last_writer[param] = Some(block);
                    writes.push((param, block));
                }
            }
            for inst in &data.insts {
                for variable in inst.reads().map(|var| tracking.variable_of(var)) {
                    accesses.read(variable, block, last_writer[variable]);
                }
                for variable in inst.writes().map(|var| tracking.variable_of(var)) {
                    last_writer[variable] = Some(block);
                    writes.push((variable, block));
                }
            }
            if is_ssa {
                let bindings = data.edges.iter().flat_map(|edge| &edge.bindings);
                for argument in bindings.filter_map(|(_, arg)| arg.value()) {
                    accesses.read(argument, block, last_writer[argument]);
                }
            }
        }
        for (variable, block) in writes {
            if let Some(blocks) = accesses.0.get_mut(&variable) {
                blocks.writers.push(block);
            }
        }
        accesses
    }

    fn read(&mut self, variable: Value, block: Block, last_writer: Option<Block>) {
        if last_writer != Some(block) {
            self.0.entry(variable).or_default().readers.push(block);
        }
    }
}
