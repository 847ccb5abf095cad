//! Instruction selection, by macro expansion. After legalisation it is nearly one for one.
//!
//! ```text
//! before                          after
//! %p = add %i, @table             p = ADD i, table
//! %x = load %p                    if [p] == key goto b1 else b2
//! %c = eq %x, %key
//! branch %c, b1, b2
//! ```

mod fold;

use super::mir::{BlockData, Function, IF_EQUAL, IF_NON_ZERO, Inst, Op};
use crate::compiler::analysis::{Callee, Frequencies, Loops};
use crate::compiler::backend::Context;
use crate::compiler::backend::mir::{Arg, Edge, Objects};
use crate::compiler::ir::{self, BinOp, Block, Cfg, Module, Operand, TerminatorKind, Value};
use crate::compiler::source::Origin;
use crate::isa::r16::Opcode;
use cranelift_entity::SecondaryMap;
use fold::FoldedLoads;
use smallvec::SmallVec;

pub fn run(source: &ir::Function, context: &Context) -> Function {
    let cfg = Cfg::new(source);
    let objects = lay_out_objects(source, context.frames.calls.is_recursive(source.symbol));
    let mut selector = Selector {
        source,
        module: context.module,
        frequencies: Frequencies::new(source, &cfg, &Loops::new(source, &cfg)),
        use_counts: source.use_counts(),
        folded: fold::run(source, &cfg, objects.base.is_some()),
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

struct Selector<'a> {
    source: &'a ir::Function,
    module: &'a Module,
    frequencies: Frequencies,
    use_counts: SecondaryMap<Value, u32>,
    folded: FoldedLoads,
    function: Function,
    /// The current block, so far.
    insts: Vec<Inst>,
    origin: Origin,
}

impl Selector<'_> {
    fn block(&mut self, block: Block) {
        let data = &self.source[block];
        // JEQ compares and branches at once, so that comparison needs no instruction.
        let (equality, insts) = match data.insts.split_last() {
            Some((last, others)) if self.is_tested_equality(last, &data.terminator) => {
                (Some(last), others)
            }
            _ => (None, &data.insts[..]),
        };
        for inst in insts {
            self.inst(inst);
        }

        self.origin = data.terminator.origin;
        let mut edges = SmallVec::new();
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            edges.push(self.edge(edge, self.frequencies.probabilities[block][index]));
        }
        let terminator = match equality {
            Some(equality) => self.reading(IF_EQUAL, &equality.args),
            None => self.terminator(block, &data.terminator),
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

    fn is_tested_equality(&self, inst: &ir::Inst, terminator: &ir::Terminator) -> bool {
        matches!(inst.op, ir::Op::Binary { op: BinOp::Eq, .. })
            && terminator.condition() == Some(inst.result().into())
            && self.use_counts[inst.result()] == 1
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
    }

    fn without_results(&mut self, source: &ir::Inst) -> Inst {
        let args = &source.args[..];
        match &source.op {
            ir::Op::Load { .. } => Inst::new(Op::Move, &[], &[self.memory(args[0])], self.origin),
            ir::Op::Store { .. } => {
                let mut store = self.reading(Op::Move, &args[1..]);
                store.targets.push(self.memory(args[0]));
                store
            }
            ir::Op::Copy | ir::Op::ToPointer => self.reading(Op::Move, args),
            ir::Op::StackPointer => Inst::new(Op::Move, &[], &[Arg::StackPointer], self.origin),
            ir::Op::Binary { op: BinOp::Eq, .. } => {
                // `1 >> x` is `!x`.
                let subtraction = self.machine(Opcode::Sub, args);
                let difference = self.add_with_result(subtraction);
                Inst::new(
                    Op::Machine(Opcode::Rbs),
                    &[],
                    &[Arg::number(1), difference.into()],
                    self.origin,
                )
            }
            ir::Op::Binary { op: BinOp::Xor, .. } if args[1] == u16::MAX.into() => {
                self.machine(Opcode::Bno, &args[..1])
            }
            ir::Op::Binary { op, .. } => self.machine(opcode(*op), args),
            ir::Op::Input => self.machine(Opcode::Inp, args),
            ir::Op::Output => self.machine(Opcode::Out, args),
            ir::Op::DiskRead => self.machine(Opcode::Din, args),
            ir::Op::DiskWrite => self.machine(Opcode::Dot, args),
            ir::Op::SetHandler => self.machine(Opcode::Reg, args),
            ir::Op::Interrupt => self.machine(Opcode::Int, args),
            ir::Op::Asm(text) => self.reading(Op::Asm(text.clone()), &[]),
            ir::Op::Call => {
                let callee = Callee::of(source, self.module).unwrap_or(Callee::Unknown);
                self.reading(
                    Op::Call {
                        callee,
                        is_tail: false,
                    },
                    args,
                )
            }
        }
    }

    fn terminator(&mut self, block: Block, terminator: &ir::Terminator) -> Inst {
        let args = &terminator.args[..];
        match terminator.kind {
            TerminatorKind::Jump => self.reading(Op::Jump, args),
            TerminatorKind::Branch(_) => self.reading(IF_NON_ZERO, args),
            TerminatorKind::Return => self.reading(Op::Return, args),
            TerminatorKind::Halt => self.reading(Op::Halt, args),
            // Legalisation leaves only switches whose operand is the index of an edge.
            TerminatorKind::Switch(_) => {
                let mut addition = self.machine(Opcode::Add, args);
                addition.sources.push(Arg::Table(block));
                let entry = self.add_with_result(addition);
                Inst::new(
                    Op::Table(block),
                    &[],
                    &[Arg::Pointee(entry.into())],
                    self.origin,
                )
            }
        }
    }

    /// Adds an instruction to the block, with a new value as its target.
    fn add_with_result(&mut self, mut inst: Inst) -> Value {
        let result = self.function.new_var();
        inst.targets.push(result.into());
        self.insts.push(inst);
        result.value
    }

    fn machine(&mut self, opcode: Opcode, operands: &[Operand]) -> Inst {
        self.reading(Op::Machine(opcode), operands)
    }

    /// An instruction with these operands as its sources. It takes on the effects of the loads that
    /// are folded into it.
    fn reading(&mut self, op: Op, operands: &[Operand]) -> Inst {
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
        let objects = &self.function.objects;
        if let Operand::Slot(slot, offset) = operand
            && objects.base.is_none()
        {
            let offset = Arg::StackOffset(objects.offsets[slot].unwrap_or(0) + u32::from(offset));
            let addition = Inst::new(
                Op::Machine(Opcode::Add),
                &[],
                &[Arg::StackPointer, offset],
                self.origin,
            );
            return self.add_with_result(addition).into();
        }
        operand
    }
}

fn opcode(op: BinOp) -> Opcode {
    match op {
        BinOp::Add => Opcode::Add,
        BinOp::Sub => Opcode::Sub,
        BinOp::Mul => Opcode::Mul,
        BinOp::UDiv => Opcode::Div,
        BinOp::And => Opcode::Ban,
        BinOp::Or => Opcode::Bor,
        BinOp::Xor => Opcode::Bxo,
        BinOp::Shl => Opcode::Lbs,
        BinOp::UShr => Opcode::Rbs,
        _ => unreachable!("legalisation removes `{}`", op.name()),
    }
}
