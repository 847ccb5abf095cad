//! Writes a finished function as assembly statements.

use super::layout::fall_edge;
use super::mir::{Arg, BlockData, Function, Inst, Location, Op};
use crate::compiler::asm::{self, Expr, Item, Statement};
use crate::compiler::ir::{self, Block, Module, Value};
use crate::compiler::source::{Name, Origin, Reporter};
use crate::isa::r16::{Opcode, Operand, Register};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

pub const ARGUMENTS_LABEL: &str = "__args";

/// `mentions`, if given, gets the values that each statement reads or writes.
pub fn function(
    function: &Function,
    order: &[Block],
    module: &Module,
    frames_label: &Name,
    mentions: Option<&mut Vec<Vec<Value>>>,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let symbol = &module.symbols[function.symbol];
    let labels = name_labels(function, order, &symbol.name);
    let mut emitter = Emitter {
        function,
        module,
        frames_label,
        labels,
        statements: Vec::new(),
        origin: symbol.span.into(),
        depth: 0,
        mentions,
    };
    emitter.add(Item::Label(symbol.name.clone()));
    let depths = function.stack_depths();
    for (position, &block) in order.iter().enumerate() {
        emitter.depth = depths[block];
        if let Some(label) = emitter.labels[block].clone() {
            emitter.add(Item::Label(label));
        }
        emitter.block(
            &function.blocks[block],
            order.get(position + 1).copied(),
            reporter,
        );
    }
    let mut tables = FxHashSet::default();
    for data in order.iter().map(|&block| &function.blocks[block]) {
        if let Op::Table(table) = data.terminator().op
            && tables.insert(table)
        {
            let entries = data
                .edges
                .iter()
                .map(|edge| emitter.label(edge.to))
                .collect();
            emitter.statements.extend([
                Item::Label(emitter.table_label(table)).into(),
                Item::Words(entries).into(),
            ]);
        }
    }
    emitter
        .mentions
        .into_iter()
        .for_each(|mentions| mentions.resize(emitter.statements.len(), Vec::new()));
    emitter.statements
}

/// Numbers the blocks that are jumped to. The name says whether any jump comes back to it.
fn name_labels(
    function: &Function,
    order: &[Block],
    owner: &str,
) -> SecondaryMap<Block, Option<Name>> {
    let mut last_jump: SecondaryMap<Block, Option<usize>> = SecondaryMap::new();
    for (position, &block) in order.iter().enumerate() {
        let (data, next) = (&function.blocks[block], order.get(position + 1).copied());
        let falls = fall_edge(data, next).filter(|&index| Some(data.edges[index].to) == next);
        data.edges
            .iter()
            .enumerate()
            .filter(|&(index, _)| Some(index) != falls)
            .for_each(|(_, edge)| last_jump[edge.to] = Some(position));
    }
    let mut labels = SecondaryMap::new();
    let targets = order
        .iter()
        .enumerate()
        .filter_map(|(position, &block)| Some((block, last_jump[block]? >= position)));
    for ((block, is_loop), number) in targets.zip(1..) {
        labels[block] =
            Some(format!("{owner}.{}{number}", if is_loop { "back" } else { "ahead" }).into());
    }
    labels
}

struct Emitter<'a> {
    function: &'a Function,
    module: &'a Module,
    frames_label: &'a Name,
    labels: SecondaryMap<Block, Option<Name>>,
    statements: Vec<Statement>,
    origin: Origin,
    depth: u32,
    mentions: Option<&'a mut Vec<Vec<Value>>>,
}

impl Emitter<'_> {
    fn add(&mut self, item: Item) {
        self.statements.push(Statement {
            item,
            origin: self.origin,
            stack_depth: Some(self.depth as u16),
        });
    }

    fn instruction(&mut self, opcode: Opcode, operands: impl IntoIterator<Item = Operand<Expr>>) {
        self.add(Item::Instruction(opcode, operands.into_iter().collect()));
    }

    fn label(&self, block: Block) -> Expr {
        Expr::Symbol(
            self.labels[block]
                .clone()
                .expect("every block that is jumped to has a label"),
        )
    }

    fn table_label(&self, table: Block) -> Name {
        format!(
            "{}.table{}",
            self.module.symbols[self.function.symbol].name,
            table.as_u32()
        )
        .into()
    }

    fn constant(&self, operand: ir::Operand) -> Expr {
        match operand {
            ir::Operand::Slot(slot, offset) => {
                let objects = &self.function.objects;
                let cell = objects.base.unwrap_or(0) + objects.offsets[slot].unwrap_or(0);
                Expr::address(
                    self.frames_label.clone(),
                    (cell as u16).wrapping_add(offset),
                )
            }
            _ => super::data::constant(operand, self.module),
        }
    }

    fn operand(&self, arg: &Arg) -> Operand<Expr> {
        match (arg, arg.var().and_then(|var| var.at)) {
            (Arg::Const(constant), _) => Operand::Constant(self.constant(*constant)),
            (Arg::Memory(address), _) => Operand::Memory(self.constant(*address)),
            (Arg::StackPointer, _) => Operand::Register(Register::Sp),
            (Arg::StackOffset(offset), _) => Operand::Constant(
                ((offset + self.depth - self.function.objects.words) as u16).into(),
            ),
            (Arg::Table(table), _) => Operand::Constant(Expr::Symbol(self.table_label(*table))),
            (Arg::Pointee(_), Some(Location::Register(register))) => Operand::Indirect(register),
            (Arg::Var(_), Some(Location::Register(register))) => Operand::Register(register),
            (Arg::Var(_), Some(Location::Cell(cell))) => {
                Operand::Memory(Expr::address(self.frames_label.clone(), cell as u16))
            }
            (Arg::Var(_), Some(Location::Argument(index))) => {
                Operand::Memory(Expr::address(ARGUMENTS_LABEL.into(), index as u16))
            }
            (Arg::Var(_), Some(Location::Swap)) => {
                Operand::Memory(Expr::Symbol(super::data::swap_label(self.frames_label)))
            }
            (Arg::Var(_) | Arg::Pointee(_), _) => {
                unreachable!("colouring places every variable, and every pointer in a register")
            }
        }
    }

    fn block(&mut self, block: &BlockData, next: Option<Block>, reporter: &mut Reporter) {
        for inst in &block.insts {
            self.origin = inst.origin;
            let first = self.statements.len();
            let sources: Vec<_> = inst.sources.iter().map(|arg| self.operand(arg)).collect();
            match &inst.op {
                Op::Enter | Op::Jump => {}
                Op::Machine(Opcode::Hlt) if inst.sources[0] == Arg::Const(0.into()) => {
                    self.instruction(Opcode::Hlt, [])
                }
                Op::Machine(opcode) => self.instruction(*opcode, sources),
                Op::Move | Op::Transfer => self.instruction(
                    Opcode::Mov,
                    [self.operand(&inst.targets[0])].into_iter().chain(sources),
                ),
                Op::SetStack(_) => self.instruction(
                    Opcode::Mov,
                    [Operand::Register(Register::Sp)].into_iter().chain(sources),
                ),
                Op::CheckStack => self.check_stack(sources),
                Op::Call { is_tail: true, .. } => {
                    self.instruction(Opcode::Jmp, sources.into_iter().take(1))
                }
                Op::Call { .. } => self.instruction(Opcode::Cal, sources.into_iter().take(1)),
                Op::Interrupt => self.instruction(Opcode::Int, sources),
                Op::Table(_) => self.instruction(Opcode::Jmp, sources),
                Op::Return => self.instruction(Opcode::Ret, []),
                Op::IfNonZero | Op::IfEqual => self.branch(inst, block, next),
                Op::Asm(text) => {
                    let owner = self.module.symbols[self.function.symbol].name.clone();
                    asm::parse_inline(text, owner, inst.origin.span, reporter)
                        .into_iter()
                        .for_each(|statement| self.add(statement.item));
                }
            }
            self.depth = inst.stack_depth_after(self.depth);
            if let Some(mentions) = &mut self.mentions {
                mentions.resize(first, Vec::new());
                mentions.resize(
                    self.statements.len(),
                    inst.args()
                        .filter_map(Arg::var)
                        .map(|var| var.value)
                        .collect(),
                );
            }
            if matches!(inst.op, Op::Call { is_tail: true, .. }) {
                return;
            }
        }
        if let Some(to) = fall_edge(block, next)
            .map(|index| block.edges[index].to)
            .filter(|&to| Some(to) != next)
        {
            self.instruction(Opcode::Jmp, [Operand::Constant(self.label(to))]);
        }
    }

    /// `SP / limit` is zero exactly when SP is lower. Moving SP to 0 then makes the machine's own
    /// guard report it.
    fn check_stack(&mut self, limit: Vec<Operand<Expr>>) {
        let has_room: Name = format!(
            "{}.has_room",
            self.module.symbols[self.function.symbol].name
        )
        .into();
        let [sp, acu] = [Register::Sp, Register::Acu].map(Operand::Register);
        self.instruction(Opcode::Div, [sp.clone()].into_iter().chain(limit));
        self.instruction(
            Opcode::Jnz,
            [Operand::Constant(Expr::Symbol(has_room.clone())), acu],
        );
        self.instruction(Opcode::Mov, [sp, Operand::Constant(0.into())]);
        self.add(Item::Label(has_room));
    }

    fn branch(&mut self, test: &Inst, block: &BlockData, next: Option<Block>) {
        let is_reversed = fall_edge(block, next) == Some(0);
        let target = Operand::Constant(self.label(block.edges[usize::from(is_reversed)].to));
        let (opcode, tested) = match (&test.op, is_reversed) {
            (Op::IfNonZero, false) | (Op::IfEqual, true) => (Opcode::Jnz, test.sources[0]),
            (Op::IfNonZero, true) => (Opcode::Jeq, Arg::Const(0.into())),
            _ => (
                Opcode::Jeq,
                test.sources[usize::from(test.sources[0].location() == Some(Location::ACU))],
            ),
        };
        self.instruction(opcode, [target, self.operand(&tested)]);
    }
}
