//! A record of how one function was coloured, for `--explain` and `--emit` to show.
//!
//! It is plain data, with instructions as text, so that what shows it need not know the machine.

use super::live_range::{LiveRange, live_ranges};
use super::liveness::Tracking;
use super::mir::print::{Printer, Show};
use super::mir::{Arg, BlockData, Form, Function, Inst, Location, Op, Opcode, Registers};
use crate::compiler::analysis::Callee;
use crate::compiler::ir::{Block, Module, SymbolId, Value};
use crate::compiler::source::{Origin, count};
use cranelift_entity::PrimaryMap;
use std::collections::{BTreeMap, BTreeSet};

/// One variable's turn to choose.
pub struct Choice {
    pub variable: Value,
    pub spill_weight: f32,
    pub location: Location,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    // For a register.
    Temporary,
    Pointer,
    RegisterWasFree,
    // For a register or a cell.
    SavesMove,
    // For a cell.
    Clobbered(Callee),
    Pressure,
    PressureAcrossCalls,
    LeftForCallers,
    // Those of `chaitin-briggs`, with how many neighbours were left when it was taken out.
    FewNeighbours(usize),
    Optimism(usize),
    NeighboursHaveAll,
    // Those of `linear-scan`.
    FreeAtStart,
    Evicts,
    EndsLast,
    // Those of `spill-all`, and of the user's own allocator.
    AllAreSpilled,
    Command,
}

impl Reason {
    pub fn describe(self, module: &Module) -> String {
        match self {
            Self::Temporary => "it holds a spilled pointer for one instruction".into(),
            Self::Pointer => "it is dereferenced, which takes a register".into(),
            Self::RegisterWasFree => "the register was free for the whole of its life".into(),
            Self::SavesMove => {
                "a call or another variable wants it there, which saves a move".into()
            }
            Self::Clobbered(callee) => format!(
                "it outlives a call of {}, and no register survives its calls",
                callee.name(module)
            ),
            Self::Pressure => "no register was free for the whole of its life".into(),
            Self::PressureAcrossCalls => {
                "its calls change some registers, and no other was free for the whole of its life"
                    .into()
            }
            Self::LeftForCallers => {
                "a cell costs it no instruction, and leaves a register to callers".into()
            }
            Self::FewNeighbours(left) => format!(
                "it was taken out of the graph with {} left, too few to use up its registers",
                count(left, "neighbour")
            ),
            Self::Optimism(left) => format!(
                "it was a candidate for spilling, with {}, but they left a register free",
                count(left, "neighbour")
            ),
            Self::NeighboursHaveAll => {
                "it was a candidate for spilling, and its neighbours took all its registers".into()
            }
            Self::FreeAtStart => "the register was free where its interval starts".into(),
            Self::Evicts => {
                "no register was free, and the one that it took was wanted for longer".into()
            }
            Self::EndsLast => {
                "the registers that it may have ran out, and its interval ends last".into()
            }
            Self::AllAreSpilled => "this allocator spills every variable".into(),
            Self::Command => "the allocator command said so".into(),
        }
    }
}

pub struct Line {
    pub text: String,
    pub block: Block,
    pub origin: Origin,
}

pub struct Variable {
    pub name: String,
    /// The SSA values that it stands for.
    pub values: BTreeSet<Value>,
    /// `None` if it is only ever in the scratch register.
    pub location: Option<Location>,
    /// Where it is live in that location, and where in the scratch register.
    pub range: LiveRange,
    pub range_in_scratch: LiveRange,
}

pub type Allocations = BTreeMap<SymbolId, Allocation>;

pub struct Allocation {
    pub registers: &'static Registers,
    /// The instructions, in the order that live ranges count them.
    pub lines: Vec<Line>,
    /// `None` for a block that has become unreachable.
    pub successors: PrimaryMap<Block, Option<Vec<Block>>>,
    pub variables: BTreeMap<Value, Variable>,
    /// The pairs of variables that are moved one to the other, with how often. The lower is first.
    pub moves: BTreeMap<(Value, Value), f32>,
    /// The choices of each round of colouring. Only the last round's stand.
    pub rounds: Vec<Vec<Choice>>,
}

impl Allocation {
    pub fn new<O: Opcode>(
        function: &Function<O>,
        module: &Module,
        rounds: Vec<Vec<Choice>>,
    ) -> Self {
        let printer = Printer {
            function,
            module,
            form: Form::Coloured,
            show: Show::Variables,
        };
        let mut lines = Vec::new();
        for (block, data) in &function.blocks {
            for inst in &data.insts {
                lines.push(Line {
                    text: describe(inst, data, &printer),
                    block,
                    origin: inst.origin,
                });
            }
        }
        let mut successors: PrimaryMap<Block, _> = function.blocks.keys().map(|_| None).collect();
        for block in function.reachable() {
            successors[block] = Some(
                function.blocks[block]
                    .edges
                    .iter()
                    .map(|edge| edge.to)
                    .collect(),
            );
        }
        Self {
            registers: O::REGISTERS,
            lines,
            successors,
            variables: variables(&printer),
            moves: moves(function),
            rounds,
        }
    }
}

/// `x = copy x` would say nothing, so a move into or out of the scratch register is put in words.
fn describe<O: Opcode>(inst: &Inst<O>, block: &BlockData<O>, printer: &Printer<O>) -> String {
    if inst.op == Op::Copy
        && let (Arg::Var(target), Arg::Var(source)) = (inst.targets[0], inst.sources[0])
        && target.variable == source.variable
    {
        let (name, scratch) = (printer.value(target.variable), O::REGISTERS.scratch);
        return if target.is_in_scratch() {
            format!("load {name} into {scratch}")
        } else {
            format!("store {name} from {scratch}")
        };
    }
    if inst.op == Op::Jump && block.edges.is_empty() {
        return "(unreachable)".into();
    }
    printer.inst(inst, block)
}

fn variables<O: Opcode>(printer: &Printer<O>) -> BTreeMap<Value, Variable> {
    let function = printer.function;
    let tracking = Tracking::ScratchAsShadows(function.names.len() as u32);
    let ranges = live_ranges(function, tracking);
    let mut variables = BTreeMap::new();
    for var in function.insts().flat_map(Inst::vars) {
        let variable = variables.entry(var.variable).or_insert_with(|| Variable {
            name: printer.value(var.variable),
            values: BTreeSet::from([var.variable]),
            location: None,
            range: ranges[var.variable].clone(),
            range_in_scratch: ranges[tracking.variable_of(&var.placed(Location::Scratch))].clone(),
        });
        variable.values.insert(var.value);
        if !var.is_in_scratch() {
            variable.location = var.at;
        }
    }
    variables
}

fn moves<O: Opcode>(function: &Function<O>) -> BTreeMap<(Value, Value), f32> {
    let mut moves = BTreeMap::new();
    for block in function.blocks.values() {
        for inst in block.insts.iter().filter(|inst| inst.is_move()) {
            if let (Arg::Var(a), Arg::Var(b)) = (inst.targets[0], inst.sources[0])
                && a.variable != b.variable
                && !a.is_in_scratch()
                && !b.is_in_scratch()
            {
                let pair = (a.variable.min(b.variable), a.variable.max(b.variable));
                *moves.entry(pair).or_default() += block.frequency;
            }
        }
    }
    moves
}
