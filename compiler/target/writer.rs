//! Writes a finished function as assembly statements: the part that is the same on every machine.
//!
//! ```text
//! before                          after, on r16, with b2 next in the order
//! b1: ACU = ADD R0, [cell 2]      .back1: ADD R0, [__frames+2]
//!     if ACU == 0 goto b2 else b1         JNZ .back1, ACU
//! ```
//!
//! [`function`] goes through the blocks, and makes the labels, the jumps and the jump tables. A
//! target's [`Emit`] makes the instructions, and adds them to a [`Writer`].

use crate::compiler::asm::{self, Calling, Expr, Item, Statement, Transfer};
use crate::compiler::backend::layout::{self, fall_edge, jumping_edge};
use crate::compiler::backend::mir::{
    Arg, BlockData, Function, Inst, Location, Objects, Op, Opcode,
};
use crate::compiler::backend::{Context, Emitted, data};
use crate::compiler::ir::{self, Block, Terminator};
use crate::compiler::source::{BinaryOp, Name, Origin, Reporter};
use crate::isa::{self, Architecture, Register};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

pub type Operand = isa::Operand<Expr>;

pub trait Emit<'a, O> {
    fn writer(&mut self) -> &mut Writer<'a>;
    /// For anything but a jump, a branch and inline assembly.
    fn inst(&mut self, inst: &Inst<O>);
    /// Jumps if the test holds or, if it is reversed, if it does not.
    fn branch(&mut self, test: &Inst<O>, is_reversed: bool, target: Expr);
    fn jump(&mut self, target: Expr);

    fn start_function(&mut self) {}
    fn start_block(&mut self, _block: Block) {}
    /// Control may arrive from elsewhere, so nothing is known of what the registers hold.
    fn forget(&mut self) {}
    fn end_function(&mut self) {}
}

/// The registers behind the names that machine IR has for them.
pub struct RegisterFile {
    pub architecture: Architecture,
    pub general: &'static [Register],
    pub scratch: Register,
    pub stack_pointer: Register,
}

pub struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub objects: &'a Objects,
    registers: &'static RegisterFile,
    name: &'a Name,
    labels: SecondaryMap<Block, Option<Name>>,
    /// How many labels have been made inside the code for one instruction.
    inner_labels: usize,
    output: Emitted,
    pub block: Block,
    /// These three go with each statement.
    pub origin: Origin,
    pub depth: u32,
    pub calling: Option<Calling>,
    /// `calling` says where the stack pointer was as the function started, so no depth is needed.
    pub is_depth_hidden: bool,
    /// The last statement that stored a result, and where to.
    last_store: Option<(usize, Operand)>,
}

pub fn function<'a, O: Opcode>(
    function: &Function<O>,
    emitter: &mut impl Emit<'a, O>,
    reporter: &mut Reporter,
) -> Emitted {
    let out = emitter.writer();
    out.add(Item::Label(out.name.clone()));
    emitter.start_function();
    let depth_after_start = emitter.writer().depth;
    let depths = function.stack_depths();
    for (block, next) in layout::with_next(&function.order) {
        let out = emitter.writer();
        out.block = block;
        out.last_store = None;
        out.depth = depth_after_start + depths[block];
        if let Some(label) = out.labels[block].clone() {
            out.add(Item::Label(label));
            emitter.forget();
        }
        emitter.start_block(block);
        write_block(
            &function.blocks[block],
            next,
            emitter,
            depths[block],
            reporter,
        );
    }
    emitter.end_function();
    let out = emitter.writer();
    out.jump_tables(function);
    out.note_mentions::<O>(None);
    std::mem::take(&mut out.output)
}

/// `depth` leaves out whatever the emitter pushed as the function started.
fn write_block<'a, O: Opcode>(
    block: &BlockData<O>,
    next: Option<Block>,
    emitter: &mut impl Emit<'a, O>,
    mut depth: u32,
    reporter: &mut Reporter,
) {
    let depth_after_start = emitter.writer().depth - depth;
    for inst in &block.insts {
        let out = emitter.writer();
        out.origin = inst.origin;
        out.note_mentions::<O>(None);
        let earlier_store = out.last_store.take();
        match &inst.op {
            Op::Enter | Op::Jump => {}
            Op::Asm(text) => {
                out.inline_assembly(text, reporter);
                emitter.forget();
            }
            // The conditional jump takes whichever edge does not fall through.
            Op::Branch(_) => {
                let is_reversed = fall_edge(block, next) == Some(Terminator::TRUE_EDGE);
                let taken = match is_reversed {
                    true => Terminator::FALSE_EDGE,
                    false => Terminator::TRUE_EDGE,
                };
                let target = out.label(block.edges[taken].to);
                emitter.branch(inst, is_reversed, target);
            }
            _ => emitter.inst(inst),
        }
        let out = emitter.writer();
        out.note_mentions(Some(inst));
        if let Some(store) = earlier_store {
            out.drop_if_unread(store, inst);
        }
        depth = inst.stack_depth_after(depth);
        out.depth = depth_after_start + depth;
        if matches!(inst.op, Op::Call { is_tail: true, .. }) {
            return;
        }
    }
    if let Some(index) = jumping_edge(block, next) {
        let target = emitter.writer().label(block.edges[index].to);
        emitter.jump(target);
    }
}

/// Numbers the blocks that are jumped to. The name says whether any jump comes back to it.
fn name_labels<O: Opcode>(
    function: &Function<O>,
    owner: &str,
) -> SecondaryMap<Block, Option<Name>> {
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

impl<'a> Writer<'a> {
    pub fn new<O: Opcode>(
        function: &'a Function<O>,
        context: &'a Context<'a>,
        registers: &'static RegisterFile,
    ) -> Self {
        let symbol = &context.module.symbols[function.symbol];
        Self {
            context,
            objects: &function.objects,
            registers,
            name: &symbol.name,
            labels: name_labels(function, &symbol.name),
            inner_labels: 0,
            output: Emitted::default(),
            block: function.entry(),
            origin: symbol.span.into(),
            depth: 0,
            calling: None,
            is_depth_hidden: false,
            last_store: None,
        }
    }

    pub fn add(&mut self, item: Item) {
        self.output.statements.push(Statement {
            item,
            origin: self.origin,
            stack_depth: Some(if self.is_depth_hidden {
                0
            } else {
                self.depth as u16
            }),
            calling: self.calling.clone().map(Box::new),
        });
        self.next_transfers(None);
    }

    /// Says what the next instruction's jump stands for.
    pub fn next_transfers(&mut self, transfer: Option<Transfer>) {
        if let Some(calling) = &mut self.calling {
            calling.transfer = transfer;
        }
    }

    pub fn transfer(&mut self, transfer: Transfer, jump: impl Into<isa::Opcode>, to: Operand) {
        self.next_transfers(Some(transfer));
        self.instruction(jump, [to]);
    }

    /// Adds an instruction just before an earlier one, and as a part of it.
    pub fn insert(
        &mut self,
        position: usize,
        opcode: impl Into<isa::Opcode>,
        operands: [Operand; 2],
    ) {
        let Emitted {
            statements,
            mentions,
        } = &mut self.output;
        let item = Item::Instruction(opcode.into(), operands.into());
        statements.insert(
            position,
            Statement {
                item,
                ..statements[position].clone()
            },
        );
        if position < mentions.len() {
            mentions.insert(position, mentions[position].clone());
        }
        self.last_store = None;
    }

    /// The position of the last instruction that names an operand.
    pub fn last_mention(&self, operand: &Operand) -> Option<usize> {
        self.output.statements.iter().rposition(|statement| {
            matches!(&statement.item, Item::Instruction(_, operands) if operands.contains(operand))
        })
    }

    pub fn note_pop(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }

    /// The last statement has copied a register to `target`.
    pub fn note_store(&mut self, target: &Operand) {
        self.last_store = Some((self.output.statements.len() - 1, target.clone()));
    }

    /// A result goes to its cell, and the next instruction may be the last to want it. If that has
    /// found it still in the emitter's register, the store was for nothing.
    fn drop_if_unread<O: Opcode>(&mut self, (index, cell): (usize, Operand), next: &Inst<O>) {
        let is_plain = matches!(next.op, Op::Machine(_) | Op::Branch(_) | Op::Move);
        let kills = |source: &Arg| source.is_killed() && self.operand(source) == cell;
        if !is_plain || !matches!(cell, Operand::Memory(_)) || !next.sources.iter().any(kills) {
            return;
        }
        let own_store = self.last_store.as_ref().map(|&(own, _)| own);
        let later = self.output.statements.iter().enumerate().skip(index + 1);
        for (position, statement) in later {
            if let Item::Instruction(_, operands) = &statement.item
                && operands.contains(&cell)
                && Some(position) != own_store
            {
                return;
            }
        }
        self.output.statements.remove(index);
        if self.context.settings.keep_records {
            self.output.mentions.remove(index);
        }
        if let Some((own, _)) = &mut self.last_store {
            *own -= 1;
        }
    }

    /// Whether the next instruction is the one at this label.
    pub fn is_at(&self, address: &Expr) -> bool {
        let backwards = self.output.statements.iter().rev();
        let mut labels = backwards.map_while(|statement| statement.item.defines());
        labels.any(|label| matches!(address, Expr::Symbol(name) if name == label))
    }

    pub fn instruction(
        &mut self,
        opcode: impl Into<isa::Opcode>,
        operands: impl IntoIterator<Item = Operand>,
    ) {
        self.add(Item::Instruction(
            opcode.into(),
            operands.into_iter().collect(),
        ));
    }

    /// A label of this function's own.
    pub fn local(&self, name: &str) -> Name {
        format!("{}.{name}", self.name).into()
    }

    /// The same, with a number that no other has.
    pub fn new_label(&mut self, purpose: &str) -> Name {
        self.inner_labels += 1;
        self.local(&format!("{purpose}{}", self.inner_labels))
    }

    /// Notes that the statements since the last note mention the values of `inst`, or none.
    fn note_mentions<O: Opcode>(&mut self, inst: Option<&Inst<O>>) {
        if self.context.settings.keep_records {
            let values = inst.into_iter().flat_map(Inst::vars).map(|var| var.value);
            self.output
                .mentions
                .resize(self.output.statements.len(), values.collect());
        }
    }

    fn inline_assembly(&mut self, text: &str, reporter: &mut Reporter) {
        let (scope, span) = (self.name.clone(), self.origin.span);
        let architecture = self.registers.architecture;
        for statement in asm::parse_inline(text, scope, span, architecture, reporter) {
            self.add(statement.item);
        }
    }

    /// Tail duplication may have copied a jump through a table, but the copies share it.
    fn jump_tables<O: Opcode>(&mut self, function: &Function<O>) {
        let mut written = FxHashSet::default();
        for &block in &function.order {
            let data = &function.blocks[block];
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

    pub fn table_label(&self, table: Block) -> Name {
        self.local(&format!("table{}", table.as_u32()))
    }

    pub fn operand(&self, arg: &Arg) -> Operand {
        match *arg {
            Arg::Const(constant) => Operand::Constant(self.constant(constant)),
            Arg::Memory(pointer) => Operand::Memory(self.address(pointer)),
            Arg::Var(var) => self.location(var.at),
            Arg::Pointee(var) => match self.location(var.at) {
                Operand::Register(register) => Operand::Indirect(register),
                _ => unreachable!("colouring puts every pointer in a register"),
            },
            Arg::StackPointer => Operand::Register(self.registers.stack_pointer),
            Arg::StackOffset(offset) => {
                // The frame starts `words` below the return address, and SP is `depth` below it.
                let distance = offset + self.depth - self.objects.words;
                Operand::Constant((distance as u16).into())
            }
            Arg::Table(table) => Operand::Constant(Expr::Symbol(self.table_label(table))),
        }
    }

    /// An instruction's targets, and its sources.
    pub fn operands<O>(&self, inst: &Inst<O>) -> (Vec<Operand>, Vec<Operand>) {
        let convert = |args: &[Arg]| args.iter().map(|arg| self.operand(arg)).collect();
        (convert(&inst.targets), convert(&inst.sources))
    }

    /// The operands that are words of the program's own, and not cells.
    pub fn named_memory<O: Opcode>(&self, inst: &Inst<O>) -> Vec<Operand> {
        let named = inst.args().filter(|arg| matches!(arg, Arg::Memory(_)));
        named.map(|arg| self.operand(arg)).collect()
    }

    fn location(&self, location: Option<Location>) -> Operand {
        let frames_label = &self.context.settings.frames_label;
        let word = |label: Name, index: u32| Operand::Memory(self.word_after(label, index as u16));
        match location.expect("colouring places every variable") {
            Location::Register(register) => {
                Operand::Register(self.registers.general[usize::from(register.0)])
            }
            Location::Scratch => Operand::Register(self.registers.scratch),
            Location::Cell(cell) => word(frames_label.clone(), cell),
            Location::Argument(index) => word(data::ARGUMENTS_LABEL.into(), index),
            Location::Swap => word(data::swap_label(frames_label), 0),
        }
    }

    fn addresses_per_word(&self) -> u16 {
        self.context.settings.addresses_per_word
    }

    fn word_after(&self, label: Name, words: u16) -> Expr {
        Expr::address(label, words.wrapping_mul(self.addresses_per_word()))
    }

    /// Which cell an address in a slot is.
    fn cell(&self, slot: ir::Slot, offset: u16) -> u16 {
        let start = self.objects.base.unwrap_or(0) + self.objects.offsets[slot].unwrap_or(0);
        (start as u16).wrapping_add(offset)
    }

    fn constant(&self, operand: ir::Operand) -> Expr {
        let scale = self.addresses_per_word();
        let ir::Operand::Slot(slot, offset) = operand else {
            return data::constant(operand, self.context.module, scale);
        };
        let frames_label = self.context.settings.frames_label.clone();
        data::pointer(frames_label, self.cell(slot, offset), scale)
    }

    /// The machine's address for a constant pointer to data.
    pub fn address(&self, pointer: ir::Operand) -> Expr {
        let scale = self.addresses_per_word();
        match pointer {
            _ if scale == 1 => self.constant(pointer),
            ir::Operand::Slot(slot, offset) => {
                let frames_label = self.context.settings.frames_label.clone();
                self.word_after(frames_label, self.cell(slot, offset))
            }
            ir::Operand::Symbol(id, offset) if !self.context.module.symbols[id].is_code() => {
                self.word_after(self.context.module.symbols[id].name.clone(), offset)
            }
            // A cast has made a pointer to data of a function's address.
            ir::Operand::Symbol(..) => {
                let scaled = Expr::binary(BinaryOp::Mul, self.constant(pointer), scale.into());
                Expr::binary(BinaryOp::And, scaled, u16::MAX.into())
            }
            _ => self.constant(pointer.split().1.wrapping_mul(scale).into()),
        }
    }
}
