//! Writes a finished function as assembly statements.
//!
//! ```text
//! before                          after, with b2 next in the order
//! b1: ACU = ADD R0, [cell 2]      .back1: ADD R0, [__frames+2]
//!     if ACU == 0 goto b2 else b1         JNZ .back1, ACU
//! ```

use super::mir::{BlockData, Function, IF_NON_ZERO, Inst, Op, is_acu};
use crate::compiler::asm::{self, Expr, Item, Statement};
use crate::compiler::backend::layout::{self, fall_edge, jumping_edge};
use crate::compiler::backend::mir::{Arg, Location};
use crate::compiler::backend::{Context, Emitted, data};
use crate::compiler::ir::{self, Block, Terminator};
use crate::compiler::source::{Name, Origin, Reporter};
use crate::isa::Architecture;
use crate::isa::r16::{Opcode, Operand, Register};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

const SP: Operand<Expr> = Operand::Register(Register::Sp);

pub fn function(function: &Function, context: &Context, reporter: &mut Reporter) -> Emitted {
    let symbol = &context.module.symbols[function.symbol];
    let mut emitter = Emitter {
        function,
        context,
        name: &symbol.name,
        labels: name_labels(function, &symbol.name),
        output: Emitted::default(),
        origin: symbol.span.into(),
        depth: 0,
    };
    emitter.add(Item::Label(symbol.name.clone()));
    let depths = function.stack_depths();
    for (block, next) in layout::with_next(&function.order) {
        emitter.depth = depths[block];
        if let Some(label) = emitter.labels[block].clone() {
            emitter.add(Item::Label(label));
        }
        emitter.block(&function.blocks[block], next, reporter);
    }
    emitter.jump_tables();
    emitter.note_mentions(None);
    emitter.output
}

/// Numbers the blocks that are jumped to. The name says whether any jump comes back to it.
fn name_labels(function: &Function, owner: &str) -> SecondaryMap<Block, Option<Name>> {
    // For each block, the position of the last that jumps to it.
    let mut last_jump: SecondaryMap<Block, Option<usize>> = SecondaryMap::new();
    for (position, (block, next)) in layout::with_next(&function.order).enumerate() {
        let data = &function.blocks[block];
        for (index, edge) in data.edges.iter().enumerate() {
            let falls_through = fall_edge(data, next) == Some(index) && Some(edge.to) == next;
            if !falls_through {
                last_jump[edge.to] = Some(position);
            }
        }
    }
    let mut labels = SecondaryMap::new();
    let mut number = 0;
    for (position, &block) in function.order.iter().enumerate() {
        if let Some(jump) = last_jump[block] {
            number += 1;
            let direction = if jump >= position { "back" } else { "ahead" };
            labels[block] = Some(format!("{owner}.{direction}{number}").into());
        }
    }
    labels
}

struct Emitter<'a> {
    function: &'a Function,
    context: &'a Context<'a>,
    name: &'a Name,
    labels: SecondaryMap<Block, Option<Name>>,
    output: Emitted,
    origin: Origin,
    /// How many words lie between SP and the return address.
    depth: u32,
}

impl Emitter<'_> {
    fn add(&mut self, item: Item) {
        self.output.statements.push(Statement {
            item,
            origin: self.origin,
            stack_depth: Some(self.depth as u16),
        });
    }

    fn instruction(&mut self, opcode: Opcode, operands: impl IntoIterator<Item = Operand<Expr>>) {
        let operands = operands.into_iter().map(Into::into).collect();
        self.add(Item::Instruction(opcode.into(), operands));
    }

    fn with_args(&mut self, opcode: Opcode, args: &[Arg]) {
        let operands = args.iter().map(|arg| self.operand(arg).into()).collect();
        self.add(Item::Instruction(opcode.into(), operands));
    }

    /// Notes that the statements since the last note mention the values of `inst`, or none.
    fn note_mentions(&mut self, inst: Option<&Inst>) {
        if self.context.settings.keep_records {
            let values = inst.into_iter().flat_map(Inst::vars).map(|var| var.value);
            self.output
                .mentions
                .resize(self.output.statements.len(), values.collect());
        }
    }

    fn block(&mut self, block: &BlockData, next: Option<Block>, reporter: &mut Reporter) {
        for inst in &block.insts {
            self.origin = inst.origin;
            self.note_mentions(None);
            self.inst(inst, block, next, reporter);
            self.note_mentions(Some(inst));
            self.depth = inst.stack_depth_after(self.depth);
            if matches!(inst.op, Op::Call { is_tail: true, .. }) {
                return;
            }
        }
        if let Some(index) = jumping_edge(block, next) {
            self.instruction(
                Opcode::Jmp,
                [Operand::Constant(self.label(block.edges[index].to))],
            );
        }
    }

    fn inst(
        &mut self,
        inst: &Inst,
        block: &BlockData,
        next: Option<Block>,
        reporter: &mut Reporter,
    ) {
        let sources = &inst.sources[..];
        match &inst.op {
            Op::Enter | Op::Jump => {}
            Op::Machine(opcode) => self.with_args(*opcode, sources),
            Op::Move | Op::Copy => self.with_args(Opcode::Mov, &[inst.targets[0], sources[0]]),
            Op::Push => self.with_args(Opcode::Pus, sources),
            Op::Pop => self.instruction(Opcode::Pop, []),
            Op::SetStack(_) => self.with_args(Opcode::Mov, &[Arg::StackPointer, sources[0]]),
            Op::CheckStack => self.check_stack(sources[0]),
            Op::Call { is_tail: true, .. } => self.with_args(Opcode::Jmp, &sources[..1]),
            Op::Call { is_tail: false, .. } => self.with_args(Opcode::Cal, &sources[..1]),
            Op::Asm(text) => {
                for statement in asm::parse_inline(
                    text,
                    self.name.clone(),
                    inst.origin.span,
                    Architecture::R16,
                    reporter,
                ) {
                    self.add(statement.item);
                }
            }
            Op::Branch(_) => self.branch(inst, block, next),
            Op::Table(_) => self.with_args(Opcode::Jmp, sources),
            Op::Return => self.instruction(Opcode::Ret, []),
            Op::Halt if sources[0] == Arg::ZERO => self.instruction(Opcode::Hlt, []),
            Op::Halt => self.with_args(Opcode::Hlt, sources),
        }
    }

    /// The conditional jump takes whichever edge does not fall through.
    fn branch(&mut self, test: &Inst, block: &BlockData, next: Option<Block>) {
        let is_reversed = fall_edge(block, next) == Some(Terminator::TRUE_EDGE);
        let first = test.sources[0];
        // Only a test of ACU against zero is ever reversed.
        let (opcode, tested) = match (test.op == IF_NON_ZERO, is_reversed) {
            (true, false) | (false, true) => (Opcode::Jnz, first),
            (true, true) => (Opcode::Jeq, Arg::ZERO),
            // JEQ names the operand that is not ACU.
            (false, false) if is_acu(&first) => (Opcode::Jeq, test.sources[1]),
            (false, false) => (Opcode::Jeq, first),
        };
        let taken = if is_reversed {
            Terminator::FALSE_EDGE
        } else {
            Terminator::TRUE_EDGE
        };
        let target = Operand::Constant(self.label(block.edges[taken].to));
        self.instruction(opcode, [target, self.operand(&tested)]);
    }

    /// `SP / limit` is zero exactly when SP is lower. Moving SP to 0 then makes the machine's own
    /// guard report it.
    fn check_stack(&mut self, limit: Arg) {
        let has_room: Name = format!("{}.has_room", self.name).into();
        let target = Operand::Constant(Expr::Symbol(has_room.clone()));
        self.instruction(Opcode::Div, [SP, self.operand(&limit)]);
        self.instruction(Opcode::Jnz, [target, Operand::Register(Register::Acu)]);
        self.instruction(Opcode::Mov, [SP, Operand::Constant(0.into())]);
        self.add(Item::Label(has_room));
    }

    /// Tail duplication may have copied a jump through a table, but the copies share it.
    fn jump_tables(&mut self) {
        let mut written = FxHashSet::default();
        for &block in &self.function.order {
            let data = &self.function.blocks[block];
            if let Op::Table(table) = data.terminator().op
                && written.insert(table)
            {
                let label = Item::Label(self.table_label(table));
                let entries = data.edges.iter().map(|edge| self.label(edge.to)).collect();
                self.output
                    .statements
                    .extend([label.into(), Item::Words(entries).into()]);
            }
        }
    }

    fn label(&self, block: Block) -> Expr {
        let label = self.labels[block].clone();
        Expr::Symbol(label.expect("every block that is jumped to has a label"))
    }

    fn table_label(&self, table: Block) -> Name {
        format!("{}.table{}", self.name, table.as_u32()).into()
    }

    fn operand(&self, arg: &Arg) -> Operand<Expr> {
        match *arg {
            Arg::Const(constant) => Operand::Constant(self.constant(constant)),
            Arg::Memory(address) => Operand::Memory(self.constant(address)),
            Arg::Var(var) => self.location(var.at),
            Arg::Pointee(var) => match self.location(var.at) {
                Operand::Register(register) => Operand::Indirect(register),
                _ => unreachable!("colouring puts every pointer in a register"),
            },
            Arg::StackPointer => SP,
            Arg::StackOffset(offset) => {
                // The frame starts `words` below the return address, and SP is `depth` below it.
                let distance = offset + self.depth - self.function.objects.words;
                Operand::Constant((distance as u16).into())
            }
            Arg::Table(table) => Operand::Constant(Expr::Symbol(self.table_label(table))),
        }
    }

    fn location(&self, location: Option<Location>) -> Operand<Expr> {
        let frames_label = &self.context.settings.frames_label;
        match location.expect("colouring places every variable") {
            Location::Register(register) => {
                Operand::Register(Register::GENERAL[usize::from(register.0)])
            }
            Location::Scratch => Operand::Register(Register::Acu),
            Location::Cell(cell) => {
                Operand::Memory(Expr::address(frames_label.clone(), cell as u16))
            }
            Location::Argument(index) => {
                Operand::Memory(Expr::address(data::ARGUMENTS_LABEL.into(), index as u16))
            }
            Location::Swap => Operand::Memory(Expr::Symbol(data::swap_label(frames_label))),
        }
    }

    fn constant(&self, operand: ir::Operand) -> Expr {
        let ir::Operand::Slot(slot, offset) = operand else {
            return data::constant(operand, self.context.module);
        };
        let objects = &self.function.objects;
        let cell = objects.base.unwrap_or(0) + objects.offsets[slot].unwrap_or(0);
        Expr::address(
            self.context.settings.frames_label.clone(),
            (cell as u16).wrapping_add(offset),
        )
    }
}
