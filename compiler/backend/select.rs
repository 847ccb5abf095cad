//! Instruction selection. After legalisation it is nearly one for one.
//!
//! ```text
//! before                          after
//! %p = add %i, @table             p = ADD i, table
//! %x = load %p                    if [p] == key
//! %c = eq %x, %key
//! branch %c, b1, b2
//! ```

use super::fold::{self, Folded};
use super::mir::{Arg, BlockData, Edge, Function, Inst, Objects, Op};
use crate::compiler::ir::{
    self, BinOp, Block, CallGraph, Callee, Cfg, Frequencies, Loops, Module, Operand, TerminatorKind,
};
use crate::compiler::source::Origin;
use crate::isa::r16::Opcode;
use smallvec::SmallVec;

pub fn run(source: &ir::Function, module: &Module, calls: &CallGraph) -> Function {
    let cfg = Cfg::new(source);
    let frequencies = Frequencies::new(source, &cfg, &Loops::new(source, &cfg));
    let objects = lay_out_objects(source, calls.is_recursive(source.symbol));
    let folded = fold::run(source, &cfg, objects.base.is_some());
    let function = Function {
        symbol: source.symbol,
        blocks: Default::default(),
        names: source.names.clone(),
        objects,
    };
    let mut selector = Selector {
        function,
        folded,
        insts: Vec::new(),
        origin: module.symbols[source.symbol].span.into(),
    };
    let params: Vec<Arg> = source
        .params()
        .iter()
        .map(|&param| Arg::Var(param.into()))
        .collect();
    selector
        .insts
        .push(Inst::new(Op::Enter, &params, &[], selector.origin));

    let use_counts = source.use_counts();
    for (block, data) in &source.blocks {
        // JEQ compares and branches at once.
        let is_tested_equality = |inst: &&ir::Inst| {
            matches!(inst.binary(), Some((BinOp::Eq, ..)))
                && data.terminator.condition() == Some(inst.results[0].into())
                && use_counts[inst.results[0]] == 1
        };
        let equality = data.insts.last().filter(is_tested_equality);
        data.insts[..data.insts.len() - usize::from(equality.is_some())]
            .iter()
            .for_each(|inst| selector.inst(inst, module));
        selector.origin = data.terminator.origin;
        let edge = |(edge, &probability): (&ir::Edge, _)| {
            let bindings = source[edge.to]
                .params
                .iter()
                .zip(&edge.args)
                .map(|(&param, &arg)| (param, selector.materialise(arg)));
            Edge {
                to: edge.to,
                probability,
                bindings: bindings.collect(),
            }
        };
        let edges = data
            .terminator
            .edges
            .iter()
            .zip(&frequencies.of_edges[block])
            .map(edge)
            .collect();
        selector.terminator(block, &data.terminator, equality);
        let insts = std::mem::take(&mut selector.insts);
        selector.function.blocks.push(BlockData {
            insts,
            edges,
            frequency: frequencies.of_block[block],
        });
    }
    selector.function
}

fn lay_out_objects(source: &ir::Function, is_recursive: bool) -> Objects {
    let mut objects = Objects {
        base: (!is_recursive).then_some(0),
        ..Objects::default()
    };
    for operand in source.operands() {
        if let Operand::Slot(slot, _) = operand
            && objects.offsets[slot].is_none()
        {
            objects.offsets[slot] = Some(objects.words);
            objects.words = objects
                .words
                .saturating_add(source.slots[slot].words)
                .min(1 << 24);
        }
    }
    objects
}

struct Selector {
    function: Function,
    folded: Folded,
    insts: Vec<Inst>,
    origin: Origin,
}

impl Selector {
    fn compute(&mut self, opcode: Opcode, sources: [Arg; 2]) -> ir::Value {
        let result = self.function.new_var();
        self.insts.push(Inst::new(
            Op::Machine(opcode),
            &[Arg::Var(result)],
            &sources,
            self.origin,
        ));
        result.value
    }

    /// The address of a slot on the stack is not a constant, and has to be computed.
    fn materialise(&mut self, operand: Operand) -> Operand {
        match (operand, &self.function.objects) {
            (
                Operand::Slot(slot, offset),
                Objects {
                    base: None,
                    offsets,
                    ..
                },
            ) => {
                let offset = Arg::StackOffset(offsets[slot].unwrap_or(0) + u32::from(offset));
                self.compute(Opcode::Add, [Arg::StackPointer, offset])
                    .into()
            }
            _ => operand,
        }
    }

    fn memory(&mut self, address: Operand) -> Arg {
        match self.materialise(address) {
            Operand::Value(pointer) => Arg::Pointee(pointer.into()),
            fixed => Arg::Memory(fixed),
        }
    }

    fn arg(&mut self, operand: Operand) -> Arg {
        match self.materialise(operand) {
            Operand::Value(value) => self.folded[value]
                .map_or(Arg::Var(value.into()), |(address, _)| self.memory(address)),
            constant => Arg::Const(constant),
        }
    }

    /// An instruction with these operands as its sources. It takes on the effects of the loads
    /// folded into it.
    fn reading(&mut self, op: Op, operands: &[Operand]) -> Inst {
        let sources: SmallVec<[Arg; 2]> =
            operands.iter().map(|&operand| self.arg(operand)).collect();
        let mut inst = Inst::new(op, &[], &sources, self.origin);
        for (_, effects) in operands
            .iter()
            .filter_map(|operand| self.folded[operand.value()?])
        {
            inst.effects.reads.absorb(effects.reads);
        }
        inst
    }

    fn inst(&mut self, source: &ir::Inst, module: &Module) {
        self.origin = source.origin;
        let machine = |this: &mut Self, opcode| this.reading(Op::Machine(opcode), &source.args);
        let mut inst = match &source.op {
            ir::Op::Load { .. } if self.folded[source.results[0]].is_some() => return,
            ir::Op::Load { .. } => {
                Inst::new(Op::Move, &[], &[self.memory(source.args[0])], self.origin)
            }
            ir::Op::Store { .. } => {
                let mut store = self.reading(Op::Move, &source.args[1..]);
                store.targets.push(self.memory(source.args[0]));
                store
            }
            ir::Op::Copy | ir::Op::ToPointer => self.reading(Op::Move, &source.args),
            ir::Op::StackPointer => Inst::new(Op::Move, &[], &[Arg::StackPointer], self.origin),
            ir::Op::Binary { op: BinOp::Eq, .. } => {
                let (mut subtract, difference) = (
                    machine(self, Opcode::Sub),
                    Arg::Var(self.function.new_var()),
                );
                subtract.targets.push(difference);
                self.insts.push(subtract);
                Inst::new(
                    Op::Machine(Opcode::Rbs),
                    &[],
                    &[Arg::Const(1.into()), difference],
                    self.origin,
                )
            }
            ir::Op::Binary { op: BinOp::Xor, .. } if source.args[1] == u16::MAX.into() => {
                self.reading(Op::Machine(Opcode::Bno), &source.args[..1])
            }
            ir::Op::Binary { op, .. } => machine(self, opcode(*op)),
            ir::Op::Input => machine(self, Opcode::Inp),
            ir::Op::Output => machine(self, Opcode::Out),
            ir::Op::DiskRead => machine(self, Opcode::Din),
            ir::Op::DiskWrite => machine(self, Opcode::Dot),
            ir::Op::SetHandler => machine(self, Opcode::Reg),
            ir::Op::Interrupt => self.reading(Op::Interrupt, &source.args),
            ir::Op::Asm(text) => self.reading(Op::Asm(text.clone()), &[]),
            ir::Op::Call => self.reading(
                Op::Call {
                    callee: Callee::of(source, module).unwrap_or(Callee::Unknown),
                    is_tail: false,
                },
                &source.args,
            ),
        };
        inst.targets
            .extend(source.results.iter().map(|&result| Arg::Var(result.into())));
        inst.effects.reads.absorb(source.effects.reads);
        inst.effects.writes = source.effects.writes;
        inst.is_ordered = !source.is_pure() && source.op != ir::Op::Store { volatile: false };
        self.insts.push(inst);
    }

    fn terminator(
        &mut self,
        block: Block,
        terminator: &ir::Terminator,
        equality: Option<&ir::Inst>,
    ) {
        let inst = match (&terminator.kind, equality) {
            (_, Some(equality)) => self.reading(Op::IfEqual, &equality.args),
            (TerminatorKind::Jump, _) => self.reading(Op::Jump, &[]),
            (TerminatorKind::Branch(_), _) => self.reading(Op::IfNonZero, &terminator.args),
            (TerminatorKind::Return, _) => self.reading(Op::Return, &terminator.args),
            (TerminatorKind::Halt, _) => self.reading(Op::Machine(Opcode::Hlt), &terminator.args),
            // Legalisation leaves only switches whose operand is the index of an edge.
            (TerminatorKind::Switch(_), _) => {
                let (mut add, entry) = (
                    self.reading(Op::Machine(Opcode::Add), &terminator.args),
                    self.function.new_var(),
                );
                add.sources.push(Arg::Table(block));
                add.targets.push(Arg::Var(entry));
                self.insts.push(add);
                Inst::new(Op::Table(block), &[], &[Arg::Pointee(entry)], self.origin)
            }
        };
        self.insts.push(inst);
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
