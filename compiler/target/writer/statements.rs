//! One function's statements as they are being written, with its labels.

use crate::compiler::asm::{self, Calling, During, Expr, Item, Statement, Transfer};
use crate::compiler::backend::layout::{self, fall_edge};
use crate::compiler::backend::mir::{Arg, Function, Inst, Objects, Op, Opcode};
use crate::compiler::backend::{Context, Emitted};
use crate::compiler::ir::Block;
use crate::compiler::source::{Name, Origin, Reporter};
use crate::isa::{self, Architecture, Register};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

pub type Operand = isa::Operand<Expr>;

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
    pub(super) registers: &'static RegisterFile,
    pub(super) name: &'a Name,
    pub(super) labels: SecondaryMap<Block, Option<Name>>,
    /// How many labels have been made inside the code for one instruction.
    inner_labels: usize,
    pub(super) output: Emitted,
    pub block: Block,
    /// These four go with each statement.
    pub origin: Origin,
    pub depth: u32,
    pub calling: Option<Calling>,
    pub(super) during: Option<During>,
    /// `calling` says where the stack pointer was as the function started, so no depth is needed.
    pub is_depth_hidden: bool,
    /// The last statement that stored a result, and where to.
    pub(super) last_store: Option<(usize, Operand)>,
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
            during: None,
            is_depth_hidden: false,
            last_store: None,
        }
    }

    /// Other lines jump to the rest of this instruction, so its variables do not hold there.
    pub fn leave_line(&mut self) {
        if self.during.take().is_some() {
            self.origin = self.origin.out_of_line();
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
            during: self.during,
        });
        if let Some(during) = &mut self.during {
            during.is_first = false;
        }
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
            ..
        } = &mut self.output;
        let item = Item::Instruction(opcode.into(), operands.into());
        statements.insert(
            position,
            Statement {
                item,
                ..statements[position].clone()
            },
        );
        if let Some(during) = &mut statements[position + 1].during {
            during.is_first = false;
        }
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
    pub(super) fn drop_if_unread<O: Opcode>(
        &mut self,
        (index, cell): (usize, Operand),
        next: &Inst<O>,
    ) {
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
    pub(super) fn note_mentions<O: Opcode>(&mut self, inst: Option<&Inst<O>>) {
        if self.context.settings.keep_records {
            let values = inst.into_iter().flat_map(Inst::vars).map(|var| var.value);
            self.output
                .mentions
                .resize(self.output.statements.len(), values.collect());
        }
    }

    pub(super) fn inline_assembly(&mut self, text: &str, reporter: &mut Reporter) {
        let (scope, span) = (self.name.clone(), self.origin.span);
        let architecture = self.registers.architecture;
        for statement in asm::parse_inline(text, scope, span, architecture, reporter) {
            self.add(statement.item);
        }
    }

    /// Tail duplication may have copied a jump through a table, but the copies share it.
    pub(super) fn jump_tables<O: Opcode>(&mut self, function: &Function<O>) {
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

    pub(super) fn label(&self, block: Block) -> Expr {
        let label = self.labels[block].clone();
        Expr::Symbol(label.expect("every block that is jumped to has a label"))
    }

    pub fn table_label(&self, table: Block) -> Name {
        self.local(&format!("table{}", table.as_u32()))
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
