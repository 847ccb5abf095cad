//! Instruction selection, by macro expansion. After legalisation it is nearly one for one.
//!
//! ```text
//! before                          after
//! %p = add %i, @table             p = ADD i, table
//! %x = load %p                    if [p] == key goto b1 else b2
//! %c = eq %x, %key
//! branch %c, b1, b2
//! ```
//!
//! The walk through the function is the same for every machine, and so are copies, calls and jumps.
//! A target's opcodes implement [`Select`] for the rest.

mod fold;

use crate::compiler::analysis::{Callee, Comparison, Frequencies, Loops};
use crate::compiler::backend::Context;
use crate::compiler::backend::mir::{Arg, BlockData, Edge, Function, Inst, Objects, Op, Opcode};
use crate::compiler::ir::{self, BinOp, Block, Cfg, Module, Operand, TerminatorKind, Value};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;
use fold::FoldedLoads;
use smallvec::SmallVec;

pub trait Select: Opcode {
    /// For arithmetic, loads, stores and devices. The results are added afterwards.
    fn operation(selector: &mut Selector<Self>, inst: &ir::Inst) -> Inst<Self>;
    /// Whether a branch can make this comparison by itself.
    fn can_branch_on(op: BinOp) -> bool;
    /// Takes the first edge if the comparison holds. It may test the opposite, and swap the edges.
    fn branch(selector: &mut Selector<Self>, test: Comparison, edges: &mut [Edge]) -> Inst<Self>;
    /// Jumps through the table of `block`.
    fn table(selector: &mut Selector<Self>, block: Block, index: Operand) -> Inst<Self>;
    /// Computes the address of a word of a frame that is on the stack.
    fn stack_address(selector: &mut Selector<Self>, offset: u32) -> Value;
}

pub fn run<O: Select>(source: &ir::Function, context: &Context) -> Function<O> {
    let cfg = Cfg::new(source);
    let objects = lay_out_objects(source, context.frames.calls.is_recursive(source.symbol));
    let mut selector = Selector {
        source,
        module: context.module,
        frequencies: Frequencies::new(source, &cfg, &Loops::new(source, &cfg)),
        use_counts: source.use_counts(),
        folded: match O::REGISTERS.is_load_store {
            true => FoldedLoads::new(),
            false => fold::run(source, &cfg, objects.base.is_some()),
        },
        current_block: source.entry(),
        frame: None,
        function: Function {
            names: source.names.clone(),
            objects,
            ..Function::empty(source.symbol)
        },
        insts: Vec::new(),
        origin: context.module.symbols[source.symbol].span.into(),
    };
    let params: Vec<Arg> = source.params().iter().map(|&param| param.into()).collect();
    selector
        .insts
        .push(Inst::new(Op::Enter, &params, &[], selector.origin));
    for block in source.blocks.keys() {
        selector.block(block);
    }
    selector.function
}

/// Puts the slots that are used one after another. Where they start is decided after colouring.
fn lay_out_objects(source: &ir::Function, is_recursive: bool) -> Objects {
    let mut objects = Objects {
        base: if is_recursive { None } else { Some(0) },
        ..Objects::default()
    };
    for slot in source.operands().filter_map(Operand::slot) {
        if objects.offsets[slot].is_none() {
            objects.offsets[slot] = Some(objects.words);
            objects.words = objects
                .words
                .saturating_add(source.slots[slot].words)
                .min(Objects::MOST_WORDS);
        }
    }
    objects
}

pub struct Selector<'a, O> {
    source: &'a ir::Function,
    module: &'a Module,
    frequencies: Frequencies,
    use_counts: SecondaryMap<Value, u32>,
    folded: FoldedLoads,
    pub current_block: Block,
    /// The address of the frame on the stack, if this block has worked it out since its last call.
    pub frame: Option<Value>,
    function: Function<O>,
    /// The current block, so far.
    insts: Vec<Inst<O>>,
    origin: Origin,
}

impl<O: Select> Selector<'_, O> {
    fn block(&mut self, block: Block) {
        let data = &self.source[block];
        self.current_block = block;
        self.frame = None;
        // A comparison that the branch can make needs no instruction.
        let last = data.insts.last();
        let test = last.and_then(|last| self.as_test(last, &data.terminator));
        let insts = &data.insts[..data.insts.len() - usize::from(test.is_some())];
        for inst in insts {
            self.inst(inst);
        }

        self.origin = data.terminator.origin;
        let mut edges: SmallVec<[Edge; 2]> = SmallVec::new();
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            edges.push(self.edge(edge, self.frequencies.probabilities[block][index]));
        }
        let terminator = match test {
            Some(test) => O::branch(self, test, &mut edges),
            None => self.terminator(block, &data.terminator, &mut edges),
        };
        self.insts.push(terminator);
        let insts = std::mem::take(&mut self.insts);
        let frequency = self.frequencies.of_block[block];
        self.function.blocks.push(BlockData {
            insts,
            edges,
            frequency,
        });
    }

    fn as_test(&self, inst: &ir::Inst, terminator: &ir::Terminator) -> Option<Comparison> {
        let comparison = Comparison::from_binary(inst.binary()?)?;
        let is_only_tested = terminator.condition() == Some(inst.result().into())
            && self.use_counts[inst.result()] == 1;
        (is_only_tested && O::can_branch_on(comparison.op)).then_some(comparison)
    }

    fn edge(&mut self, edge: &ir::Edge, probability: f32) -> Edge {
        let mut bindings = Vec::new();
        for (&param, &arg) in self.source[edge.to].params.iter().zip(&edge.args) {
            bindings.push((param, self.materialise(arg)));
        }
        Edge {
            to: edge.to,
            probability,
            bindings,
        }
    }

    fn inst(&mut self, source: &ir::Inst) {
        if source.is_load() && self.folded[source.result()].is_some() {
            return;
        }
        self.origin = source.origin;
        let mut inst = self.without_results(source);
        for &result in &source.results {
            inst.targets.push(result.into());
        }
        inst.effects.add(source.effects);
        // A plain store's effects say all that there is to say about its place in the order.
        inst.is_ordered = !source.is_pure() && source.plain_address().is_none();
        self.insts.push(inst);
        if source.calls_out() {
            self.frame = None;
        }
    }

    fn without_results(&mut self, source: &ir::Inst) -> Inst<O> {
        let args = &source.args[..];
        match &source.op {
            ir::Op::Copy | ir::Op::ToPointer => self.reading(Op::Move, args),
            ir::Op::Asm(text) => self.reading(Op::Asm(text.clone()), &[]),
            ir::Op::Call => {
                let callee = Callee::of(source, self.module).unwrap_or(Callee::Unknown);
                let is_tail = false;
                self.reading(Op::Call { callee, is_tail }, args)
            }
            _ => O::operation(self, source),
        }
    }

    fn terminator(&mut self, block: Block, source: &ir::Terminator, edges: &mut [Edge]) -> Inst<O> {
        let args = &source.args[..];
        match source.kind {
            TerminatorKind::Jump => self.reading(Op::Jump, args),
            TerminatorKind::Branch(_) => {
                O::branch(self, Comparison::new(BinOp::Ne, args[0], 0.into()), edges)
            }
            TerminatorKind::Return => self.reading(Op::Return, args),
            TerminatorKind::Halt => self.reading(Op::Halt, args),
            // Legalisation leaves only switches whose operand is the index of an edge.
            TerminatorKind::Switch(_) => O::table(self, block, args[0]),
        }
    }

    /// A load or a store, as a move with an operand in memory.
    pub fn memory_move(&mut self, access: &ir::Inst) -> Inst<O> {
        if access.is_load() {
            let word = self.memory(access.args[0]);
            return self.with_sources(Op::Move, &[word]);
        }
        let mut store = self.reading(Op::Move, &access.args[1..]);
        store.targets.push(self.memory(access.args[0]));
        store
    }

    /// A jump through a table, on a machine that can jump to the word at a pointer.
    pub fn table_through_pointer(&mut self, add: O, block: Block, index: Operand) -> Inst<O> {
        let mut addition = self.machine(add, &[index]);
        addition.sources.push(Arg::Table(block));
        let entry = self.add_with_result(addition);
        self.with_sources(Op::Table(block), &[Arg::Pointee(entry.into())])
    }

    /// Adds an instruction to the block, with a new value as its target.
    pub fn add_with_result(&mut self, mut inst: Inst<O>) -> Value {
        let result = self.function.new_var();
        inst.targets.push(result.into());
        self.insts.push(inst);
        result.value
    }

    pub fn with_sources(&self, op: Op<O>, sources: &[Arg]) -> Inst<O> {
        Inst::new(op, &[], sources, self.origin)
    }

    pub fn machine(&mut self, opcode: O, operands: &[Operand]) -> Inst<O> {
        self.reading(Op::Machine(opcode), operands)
    }

    /// An instruction with these operands as its sources. It takes on the effects of the loads that
    /// are folded into it.
    pub fn reading(&mut self, op: Op<O>, operands: &[Operand]) -> Inst<O> {
        let mut inst = Inst::new(op, &[], &[], self.origin);
        for &operand in operands {
            let source = match self.materialise(operand) {
                Operand::Value(value) => match self.folded[value] {
                    Some(load) => {
                        inst.effects.reads |= load.regions;
                        self.memory(load.address)
                    }
                    None => value.into(),
                },
                constant => Arg::Const(constant),
            };
            inst.sources.push(source);
        }
        inst
    }

    fn memory(&mut self, address: Operand) -> Arg {
        match self.materialise(address) {
            Operand::Value(pointer) => Arg::Pointee(pointer.into()),
            fixed => Arg::Memory(fixed),
        }
    }

    /// The address of a slot on the stack is not a constant, and has to be computed.
    fn materialise(&mut self, operand: Operand) -> Operand {
        match self.offset_on_stack(operand) {
            Some(offset) => O::stack_address(self, offset).into(),
            None => operand,
        }
    }

    /// If this is an address in a frame on the stack, how far into the frame it is.
    pub fn offset_on_stack(&self, operand: Operand) -> Option<u32> {
        let objects = &self.function.objects;
        match operand {
            Operand::Slot(slot, offset) if objects.base.is_none() => {
                Some(objects.offsets[slot].unwrap_or(0) + u32::from(offset))
            }
            _ => None,
        }
    }
}
