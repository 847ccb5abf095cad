//! Writes machine IR as text, for people to read. `docs/back-end.md` describes it.

use super::{Arg, BlockData, Edge, Form, Function, Inst, Op, Opcode, Var};
use crate::compiler::ir::print::{self, Line};
use crate::compiler::ir::{Module, Operand, Value};
use crate::compiler::source::{Origin, escape};

/// Where comments start.
const COMMENT_COLUMN: usize = 40;

/// What stands for a variable that has a location.
#[derive(Clone, Copy, PartialEq)]
pub enum Show {
    Locations,
    Variables,
}

pub struct Printer<'a, O> {
    pub function: &'a Function<O>,
    pub module: &'a Module,
    pub form: Form,
    pub show: Show,
}

impl<O: Opcode> Printer<'_, O> {
    pub fn function(&self) -> String {
        let lines = self.lines(COMMENT_COLUMN);
        lines.into_iter().map(|line| line.text + "\n").collect()
    }

    pub fn lines(&self, comment_column: usize) -> Vec<Line> {
        let function = self.function;
        let name = &self.module.symbols[function.symbol].name;
        let mut lines = vec![outside_blocks(format!("function @{name} {{"))];
        lines.extend(self.objects().into_iter().map(outside_blocks));
        let mut order = function.order.clone();
        if order.is_empty() {
            order = function.reachable();
            order.sort();
        }
        let predecessors = function.predecessors();
        for block in order {
            let mut add = |code: String, comment: String, origin| {
                lines.push(Line {
                    text: with_comment(code, &comment, comment_column),
                    block: Some(block),
                    origin,
                })
            };
            let data = &function.blocks[block];
            let params = function
                .params(block, &predecessors)
                .map(|param| self.value(param));
            let header = format!("{block}{}:", self.in_ssa_form(params.collect()));
            add(
                header,
                format!("frequency {:.2}", data.frequency),
                Origin::default(),
            );
            for inst in &data.insts {
                let code = format!("    {}", self.inst(inst, data));
                add(code, self.hidden_names(inst), inst.origin);
            }
        }
        lines.push(outside_blocks("}".into()));
        lines
    }

    fn objects(&self) -> Vec<String> {
        let objects = &self.function.objects;
        let mut lines = Vec::new();
        for (slot, &offset) in objects.offsets.iter() {
            let Some(offset) = offset else { continue };
            lines.push(match objects.base {
                Some(base) => format!("    slot {slot} at cell {}", base + offset),
                None => format!("    slot {slot} at frame+{offset}"),
            });
        }
        lines
    }

    /// The source's names for the variables that are shown as locations.
    fn hidden_names(&self, inst: &Inst<O>) -> String {
        let mut names: Vec<&str> = Vec::new();
        for var in inst.writes().chain(inst.reads()) {
            if let Some(name) = &self.function.names[var.variable]
                && var.at.is_some()
                && !names.contains(&&**name)
            {
                names.push(name);
            }
        }
        names.join(", ")
    }

    pub fn inst(&self, inst: &Inst<O>, block: &BlockData<O>) -> String {
        let sources: Vec<String> = inst.sources.iter().map(|arg| self.arg(arg)).collect();
        let edges: Vec<String> = block.edges.iter().map(|edge| self.edge(edge)).collect();
        let with_sources = |word: &str| format!("{word} {}", sources.join(", "));
        let action = match &inst.op {
            Op::Enter => "enter".into(),
            Op::Machine(opcode) => with_sources(opcode.name()),
            Op::Move => with_sources("move"),
            Op::Copy => with_sources("copy"),
            Op::Push => with_sources("push"),
            Op::Pop => "pop".into(),
            Op::SetStack(depth) if sources.is_empty() => format!("set_stack {depth}"),
            Op::SetStack(_) => with_sources("SP = move"),
            Op::CheckStack => with_sources("check_stack"),
            Op::Call { is_tail, .. } => {
                let word = if *is_tail { "tail_call" } else { "call" };
                format!("{word} {}({})", sources[0], sources[1..].join(", "))
            }
            Op::Asm(text) => format!("asm {}", escape::quote(text.bytes())),
            Op::Jump => format!("jump {}", edges.join(", ")),
            Op::Branch(opcode) => format!(
                "if {} goto {}",
                opcode.condition(&sources),
                edges.join(" else ")
            ),
            Op::Table(_) => format!("jump {} among {}", sources[0], edges.join(", ")),
            Op::Return => with_sources("return"),
            Op::Halt => with_sources("halt"),
        };
        let targets: Vec<String> = inst.targets.iter().map(|arg| self.arg(arg)).collect();
        if targets.is_empty() {
            action.trim_end().into()
        } else {
            format!("{} = {}", targets.join(", "), action.trim_end())
        }
    }

    fn edge(&self, edge: &Edge) -> String {
        let arguments = edge.bindings.iter().map(|&(_, arg)| self.operand(arg));
        format!("{}{}", edge.to, self.in_ssa_form(arguments.collect()))
    }

    /// A list of parameters or arguments, which the later forms do not have.
    fn in_ssa_form(&self, list: Vec<String>) -> String {
        if self.form == Form::Ssa && !list.is_empty() {
            format!("({})", list.join(", "))
        } else {
            String::new()
        }
    }

    fn arg(&self, arg: &Arg) -> String {
        match *arg {
            Arg::Const(constant) => self.operand(constant),
            Arg::Memory(address) => format!("[{}]", self.operand(address)),
            Arg::Var(var) => self.var(var),
            Arg::Pointee(var) => format!("[{}]", self.var(var)),
            Arg::StackPointer => "SP".into(),
            Arg::StackOffset(offset) => format!("frame+{offset}"),
            Arg::Table(_) => "table".into(),
        }
    }

    fn var(&self, var: Var) -> String {
        match var.at.filter(|_| self.show == Show::Locations) {
            Some(location) if location.is_register() => O::REGISTERS.name_of(location),
            Some(location) => format!("[{}]", O::REGISTERS.name_of(location)),
            None => self.value(var.variable),
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Value(value) => self.value(value),
            Operand::Slot(slot, offset) => print::with_offset(slot.to_string(), offset),
            _ => print::constant(self.module, operand),
        }
    }

    pub fn value(&self, value: Value) -> String {
        print::value(&self.function.names, value)
    }
}

fn outside_blocks(text: String) -> Line {
    Line {
        text,
        block: None,
        origin: Origin::default(),
    }
}

fn with_comment(code: String, comment: &str, column: usize) -> String {
    if comment.is_empty() {
        code
    } else {
        format!("{:column$}; {comment}", code + " ")
    }
}
