//! Register allocation as a picture: which variable each location holds at each instruction, and
//! why.

use super::model::{Allocation, Step, Variable};
use super::places::Places;
use crate::compiler::backend::liveness::Liveness;
use crate::compiler::backend::mir::{Arg, BlockData, Function, Inst, Location, Op, Var};
use crate::compiler::backend::{Record, colour::Spill};
use crate::compiler::ir::{Module, Operand, Value, print};
use std::collections::{BTreeMap, BTreeSet};

pub fn picture(record: &Record, module: &Module, places: &mut Places) -> Allocation {
    let function = &record.coloured;
    let printer = Printer { function, module };
    let mut steps = Vec::new();
    for (block, data) in &function.blocks {
        let step = |inst: &Inst| Step {
            text: printer.inst(inst, data),
            place: places.id(inst.origin),
            block: block.as_u32(),
        };
        steps.extend(data.insts.iter().map(step));
    }
    let mut mentions: BTreeMap<Value, (BTreeSet<u32>, Option<Location>)> = BTreeMap::new();
    for var in function.insts().flat_map(Inst::args).filter_map(Arg::var) {
        let (values, home) = mentions.entry(var.variable).or_default();
        values.extend([var.value.as_u32(), var.variable.as_u32()]);
        *home = home.or(var.at.filter(|_| !var.is_in_acu()));
    }
    let homes: BTreeSet<Location> = mentions.values().filter_map(|&(_, home)| home).collect();
    let lanes: Vec<Location> = [Location::ACU].into_iter().chain(homes).collect();

    // A variable's stays in ACU are followed as if they were another variable's.
    let twin = |variable: Value| Value::from_u32(variable.as_u32() + function.names.len() as u32);
    let key = |var: &Var| {
        if var.is_in_acu() {
            twin(var.variable)
        } else {
            var.variable
        }
    };
    let live = Liveness::new(function, key, false).ranges(function);
    let variable = |(variable, (values, home)): (Value, (BTreeSet<u32>, Option<Location>))| {
        let lane = lanes.iter().position(|&lane| Some(lane) == home);
        let stays = [(Some(0), twin(variable)), (lane, variable)]
            .into_iter()
            .filter_map(|(lane, key)| lane.zip(Some(key)));
        let ranges = stays.flat_map(|(lane, key)| {
            live[key]
                .iter()
                .map(move |range| (lane, range.start, range.end))
        });
        let (name, why) = (
            printer.name(variable),
            reason(home, record.spills[variable], module),
        );
        Variable {
            name,
            values: values.into_iter().collect(),
            home: lane,
            ranges: ranges.collect(),
            why,
        }
    };
    let variables = mentions.into_iter().map(variable).collect();
    Allocation {
        steps,
        lanes: lanes.iter().map(Location::to_string).collect(),
        variables,
    }
}

fn reason(home: Option<Location>, spill: Option<Spill>, module: &Module) -> String {
    let Some(home) = home else {
        return "It is used while it is still in ACU, so it needs no home.".into();
    };
    match spill {
        None => format!("It has {home}, which was free for the whole of its life."),
        Some(Spill::Call(callee)) => {
            format!(
                "It outlives a call of {}, and such calls change every register that it could have.",
                callee.name(module)
            )
        }
        Some(Spill::Pressure) => "The registers went to variables that gain more from them.".into(),
        Some(Spill::SavesMove) => "A call or another variable wants it in this cell, which saves a move.".into(),
        Some(Spill::Courtesy) => {
            "Nothing is read through it, so a cell costs no instruction, and a register stays free for callers.".into()
        }
    }
}

struct Printer<'a> {
    function: &'a Function,
    module: &'a Module,
}

impl Printer<'_> {
    fn name(&self, variable: Value) -> String {
        print::value(&self.function.names, variable)
    }

    fn arg(&self, arg: &Arg) -> String {
        let constant = |operand: Operand| match operand {
            Operand::Slot(slot, offset) => format!("{slot}+{offset}"),
            _ => print::constant(self.module, operand),
        };
        match *arg {
            Arg::Const(operand) => constant(operand),
            Arg::Memory(address) => format!("[{}]", constant(address)),
            Arg::Var(var) => self.name(var.variable),
            Arg::Pointee(var) => format!("[{}]", self.name(var.variable)),
            Arg::StackPointer => "SP".into(),
            Arg::StackOffset(offset) => format!("frame+{offset}"),
            Arg::Table(_) => "table".into(),
        }
    }

    fn inst(&self, inst: &Inst, block: &BlockData) -> String {
        let list = |args: &[Arg]| {
            args.iter()
                .map(|arg| self.arg(arg))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let (sources, target) = (list(&inst.sources), |index: usize| block.edges[index].to);
        let action = match &inst.op {
            Op::Transfer if sources == list(&inst.targets) => {
                let is_load = inst.writes().all(|var| var.is_in_acu());
                return if is_load {
                    format!("fetch {sources} into ACU")
                } else {
                    format!("save {sources} from ACU")
                };
            }
            Op::Enter if inst.targets.is_empty() => "entry".into(),
            Op::Enter => "arguments".into(),
            Op::Machine(opcode) => format!("{} {sources}", opcode.mnemonic()),
            Op::Move | Op::Transfer => format!("MOV {sources}"),
            Op::SetStack(_) => format!("SP = MOV {sources}"),
            Op::CheckStack => format!("check SP against {sources}"),
            Op::Call { .. } => format!(
                "CAL {}({})",
                list(&inst.sources[..1]),
                list(&inst.sources[1..])
            ),
            Op::Interrupt => format!("INT {sources}"),
            Op::Asm(_) => "asm".into(),
            Op::Jump if block.edges.is_empty() => "(unreachable)".into(),
            Op::Jump => format!("JMP {}", target(0)),
            Op::IfNonZero => format!("if {sources}: {}, {}", target(0), target(1)),
            Op::IfEqual => format!(
                "if {}: {}, {}",
                sources.replace(", ", " == "),
                target(0),
                target(1)
            ),
            Op::Table(_) => format!("JMP {sources}"),
            Op::Return => format!("RET {sources}"),
        };
        if inst.targets.is_empty() {
            action
        } else {
            format!("{} = {action}", list(&inst.targets))
        }
    }
}
