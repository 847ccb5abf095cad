//! Writes IR as text that `parse` reads back.

use super::{
    Bias, Block, Content, Edge, Function, Inlining, Inst, Module, Op, Operand, Slot, Symbol,
    SymbolId, Terminator, TerminatorKind, Value,
};
use crate::compiler::source::{Name, Origin, escape};
use cranelift_entity::PrimaryMap;

pub fn module(module: &Module) -> String {
    module
        .symbols
        .values()
        .map(|symbol| self::symbol(module, symbol))
        .collect::<String>()
        .trim_start()
        .into()
}

/// One function, or else the whole module.
pub fn part(module: &Module, only: Option<SymbolId>) -> String {
    match only.map(|id| &module.symbols[id]) {
        Some(gone) if gone.function().is_none() => {
            format!("; @{} has been inlined or removed\n", gone.name)
        }
        Some(chosen) => symbol(module, chosen).trim_start().into(),
        None => self::module(module),
    }
}

pub fn symbol(module: &Module, symbol: &Symbol) -> String {
    let words = [
        (symbol.is_entry, "entry "),
        (symbol.is_exported, "export "),
        (symbol.is_library, "library "),
    ];
    let prefix: String = words
        .iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, word)| *word)
        .collect();
    match &symbol.content {
        Content::Removed => String::new(),
        Content::External => format!("\n{prefix}extern @{}\n", symbol.name),
        Content::Data(data) => {
            let initial = list(&data.initial, |&word| constant(module, word));
            let kind = if data.is_constant { "constant" } else { "data" };
            format!(
                "\n{prefix}{kind} @{}[{}]{}{initial}\n",
                symbol.name,
                data.words,
                if initial.is_empty() { "" } else { " = " }
            )
        }
        Content::Function(body) => format!("\n{prefix}{}", function(module, body)),
    }
}

pub fn function(module: &Module, function: &Function) -> String {
    let lines = Printer { module, function }.lines();
    lines.into_iter().map(|line| line.text + "\n").collect()
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

pub fn with_offset(base: String, offset: u16) -> String {
    if offset == 0 {
        base
    } else {
        format!("{base}{:+}", offset as i16)
    }
}

/// Words from here up read better as the negative numbers that they usually stand for.
const SHOWN_AS_NEGATIVE: u16 = 0xF000;

pub fn readable_number(word: u16) -> i32 {
    if word >= SHOWN_AS_NEGATIVE {
        (word as i16).into()
    } else {
        word.into()
    }
}

/// For a number or a symbol's address.
pub fn constant(module: &Module, operand: Operand) -> String {
    match operand {
        Operand::Symbol(symbol, offset) => {
            with_offset(format!("@{}", module.symbols[symbol].name), offset)
        }
        _ => readable_number(operand.split().1).to_string(),
    }
}

pub fn value(names: &PrimaryMap<Value, Option<Name>>, value: Value) -> String {
    match &names[value] {
        Some(name) => format!("%{name}.{}", value.as_u32()),
        None => value.to_string(),
    }
}

pub fn slot(function: &Function, slot: Slot) -> String {
    match &function.slots[slot].name {
        Some(name) => format!("${name}.{}", slot.as_u32()),
        None => slot.to_string(),
    }
}

/// One line of a function's text.
pub struct Line {
    pub text: String,
    pub block: Option<Block>,
    pub origin: Origin,
}

pub struct Printer<'a> {
    pub module: &'a Module,
    pub function: &'a Function,
}

impl Printer<'_> {
    pub fn lines(&self) -> Vec<Line> {
        let function = self.function;
        let plain = |text| Line {
            text,
            block: None,
            origin: Origin::default(),
        };
        let inlining = match function.inlining {
            Inlining::Allowed => "",
            Inlining::Never => " noinline",
            Inlining::Always => " always_inline",
        };
        let frozen = if function.is_frozen { " frozen" } else { "" };
        let (name, params) = (
            &self.module.symbols[function.symbol].name,
            self.values(function.params()),
        );
        let mut lines = vec![plain(format!(
            "function @{name}({params}) -> {}{inlining}{frozen} {{",
            function.result_count
        ))];
        for slot in function.slots_in_use() {
            let (name, words) = (self.slot(slot), function.slots[slot].words);
            lines.push(plain(format!("    slot {name}[{words}]")));
        }
        for (block, data) in &function.blocks {
            let line = |text, origin| Line {
                text,
                block: Some(block),
                origin,
            };
            let has_params = block != function.entry() && !data.params.is_empty();
            let params = if has_params {
                format!("({})", self.values(&data.params))
            } else {
                String::new()
            };
            lines.push(line(format!("{block}{params}:"), Origin::default()));
            lines.extend(
                data.insts
                    .iter()
                    .map(|inst| line(format!("    {}", self.inst(inst)), inst.origin)),
            );
            lines.push(line(
                format!("    {}", self.terminator(&data.terminator)),
                data.terminator.origin,
            ));
        }
        lines.push(plain("}".into()));
        lines
    }

    pub fn value(&self, value: Value) -> String {
        self::value(&self.function.names, value)
    }

    fn values(&self, values: &[Value]) -> String {
        list(values, |&value| self.value(value))
    }

    pub fn slot(&self, slot: Slot) -> String {
        self::slot(self.function, slot)
    }

    pub fn operands(&self, operands: &[Operand]) -> String {
        list(operands, |&operand| match operand {
            Operand::Value(value) => self.value(value),
            Operand::Slot(slot, offset) => with_offset(self.slot(slot), offset),
            _ => constant(self.module, operand),
        })
    }

    pub fn inst(&self, inst: &Inst) -> String {
        let text = match &inst.op {
            Op::Call => format!(
                "call {}({})",
                self.operands(&inst.args[..1]),
                self.operands(&inst.args[1..])
            ),
            Op::Asm(text) => format!(
                "asm {} {}",
                escape::quote(text.bytes()),
                self.operands(&inst.args)
            ),
            op => format!("{} {}", op_name(op), self.operands(&inst.args)),
        };
        let assignment = if inst.results.is_empty() {
            String::new()
        } else {
            self.values(&inst.results) + " = "
        };
        assignment + text.trim_end()
    }

    fn edge(&self, edge: &Edge) -> String {
        if edge.args.is_empty() {
            edge.to.to_string()
        } else {
            format!("{}({})", edge.to, self.operands(&edge.args))
        }
    }

    pub fn terminator(&self, terminator: &Terminator) -> String {
        let (args, edges) = (
            self.operands(&terminator.args),
            list(&terminator.edges, |edge| self.edge(edge)),
        );
        let name = terminator_name(&terminator.kind);
        match &terminator.kind {
            TerminatorKind::Jump => format!("{name} {edges}"),
            TerminatorKind::Branch(_) => format!("{name} {args}, {edges}"),
            TerminatorKind::Switch(cases) => {
                let labels = cases.iter().map(u16::to_string).chain(["default".into()]);
                let arms: String = labels
                    .zip(&terminator.edges)
                    .map(|(label, edge)| format!(", {label}: {}", self.edge(edge)))
                    .collect();
                format!("{name} {args}{arms}")
            }
            TerminatorKind::Return | TerminatorKind::Halt => {
                format!("{name} {args}").trim_end().into()
            }
        }
    }
}

pub fn terminator_name(kind: &TerminatorKind) -> &'static str {
    match kind {
        TerminatorKind::Jump => "jump",
        TerminatorKind::Branch(Bias::Unknown) => "branch",
        TerminatorKind::Branch(Bias::Likely) => "branch.likely",
        TerminatorKind::Branch(Bias::Unlikely) => "branch.unlikely",
        TerminatorKind::Switch(_) => "switch",
        TerminatorKind::Return => "return",
        TerminatorKind::Halt => "halt",
    }
}

pub fn op_name(op: &Op) -> String {
    match op {
        Op::Binary { op, nsw: true } => return format!("{}.nsw", op.name()),
        Op::Binary { op, nsw: false } => op.name(),
        Op::Copy => "copy",
        Op::ToPointer => "to_pointer",
        Op::StackPointer => "stack_pointer",
        Op::Load { volatile: false } => "load",
        Op::Load { volatile: true } => "load.volatile",
        Op::Store { volatile: false } => "store",
        Op::Store { volatile: true } => "store.volatile",
        Op::Call => "call",
        Op::Input => "input",
        Op::Output => "output",
        Op::DiskRead => "disk_read",
        Op::DiskWrite => "disk_write",
        Op::SetHandler => "set_handler",
        Op::Interrupt => "interrupt",
        Op::Asm(_) => "asm",
        Op::Mark(_) => "mark",
    }
    .into()
}
