//! Machine IR: r16 instructions whose operands are variables that have yet to be given locations.

use crate::compiler::ir::{Block, Callee, Effects, Operand, Slot, SymbolId, Value};
use crate::compiler::source::{Name, Origin};
use crate::isa::r16::{Opcode, Register};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Location {
    /// R0 to R3, or ACU.
    Register(Register),
    /// A word of the area that static frames share.
    Cell(u32),
    /// A word of `__args`, where the standard convention puts what does not fit in registers.
    Argument(u32),
    /// The word that breaks a cycle of moves.
    Swap,
}

impl Location {
    pub const ACU: Self = Self::Register(Register::Acu);
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Register(register) => f.write_str(register.name()),
            Self::Cell(cell) => write!(f, "cell {cell}"),
            Self::Argument(index) => write!(f, "argument {index}"),
            Self::Swap => f.write_str("the swap word"),
        }
    }
}

/// One mention of a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Var {
    /// The SSA value that is meant, which the checker follows.
    pub value: Value,
    /// Values that coalescing has joined share one variable, named after one of them.
    pub variable: Value,
    pub at: Option<Location>,
    /// Nothing reads the variable after this mention, until it is written again.
    pub is_last: bool,
}

impl From<Value> for Var {
    fn from(value: Value) -> Self {
        Self {
            value,
            variable: value,
            at: None,
            is_last: false,
        }
    }
}

impl Var {
    pub fn placed(self, location: Location) -> Self {
        Self {
            at: Some(location),
            ..self
        }
    }

    pub fn is_in_acu(self) -> bool {
        self.at == Some(Location::ACU)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arg {
    /// A number, or the address of a symbol or of a slot in a static frame.
    Const(Operand),
    /// The word at such an address.
    Memory(Operand),
    Var(Var),
    /// The word that a variable points to. The variable has to be in a register.
    Pointee(Var),
    StackPointer,
    /// The distance from SP to this word of a frame on the stack.
    StackOffset(u32),
    /// The address of the jump table that was made for this block.
    Table(Block),
}

impl Arg {
    pub fn var(&self) -> Option<&Var> {
        if let Self::Var(var) | Self::Pointee(var) = self {
            Some(var)
        } else {
            None
        }
    }

    pub fn var_mut(&mut self) -> Option<&mut Var> {
        if let Self::Var(var) | Self::Pointee(var) = self {
            Some(var)
        } else {
            None
        }
    }

    /// Where the operand itself is, if it is a variable.
    pub fn location(&self) -> Option<Location> {
        if let Self::Var(var) = self {
            var.at
        } else {
            None
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// Defines the parameters.
    Enter,
    /// An instruction that leaves its result, if it has one, in ACU.
    Machine(Opcode),
    /// A MOV that the program asked for: a load, a store or a copy.
    Move,
    /// A MOV that the allocator added.
    Transfer,
    /// Moves SP, so that this many words lie between it and the return address.
    SetStack(u32),
    /// Faults if SP is below the source.
    CheckStack,
    /// The first source is the address. The flag marks a call that is a jump, and returns for its
    /// caller.
    Call {
        callee: Callee,
        is_tail: bool,
    },
    Interrupt,
    Asm(Name),

    // The last instruction of each block is one of these, or HLT.
    Jump,
    /// Takes the first edge unless the source is zero.
    IfNonZero,
    /// Takes the first edge if the two sources are equal.
    IfEqual,
    /// Jumps through the table of that block, which has an entry for each edge.
    Table(Block),
    Return,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub targets: SmallVec<[Arg; 1]>,
    pub sources: SmallVec<[Arg; 2]>,
    pub effects: Effects,
    /// It must keep its order with others like it: it is volatile, does input or output, or may
    /// fault.
    pub is_ordered: bool,
    pub origin: Origin,
}

impl Inst {
    pub fn new(op: Op, targets: &[Arg], sources: &[Arg], origin: Origin) -> Self {
        Self {
            op,
            targets: targets.into(),
            sources: sources.into(),
            effects: Effects::default(),
            is_ordered: false,
            origin,
        }
    }

    pub fn transfer(target: Var, source: Arg, origin: Origin) -> Self {
        Self::new(Op::Transfer, &[Arg::Var(target)], &[source], origin)
    }

    pub fn is_move(&self) -> bool {
        matches!(self.op, Op::Move | Op::Transfer)
    }

    pub fn callee(&self) -> Option<Callee> {
        match self.op {
            Op::Call { callee, .. } => Some(callee),
            Op::Interrupt | Op::Asm(_) => Some(Callee::Unknown),
            _ => None,
        }
    }

    /// Whether ACU changes, wherever the operands are.
    pub fn clobbers_acu(&self) -> bool {
        self.callee().is_some()
            || self.op == Op::CheckStack
            || (matches!(self.op, Op::Machine(_)) && !self.targets.is_empty())
    }

    pub fn args(&self) -> impl Iterator<Item = &Arg> {
        self.sources.iter().chain(&self.targets)
    }

    pub fn args_mut(&mut self) -> impl Iterator<Item = &mut Arg> {
        self.sources.iter_mut().chain(&mut self.targets)
    }

    /// A store reads the variable that holds its address.
    pub fn reads(&self) -> impl Iterator<Item = &Var> {
        self.sources
            .iter()
            .chain(
                self.targets
                    .iter()
                    .filter(|target| matches!(target, Arg::Pointee(_))),
            )
            .filter_map(Arg::var)
    }

    pub fn reads_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        let addresses = self
            .targets
            .iter_mut()
            .filter(|target| matches!(target, Arg::Pointee(_)));
        self.sources
            .iter_mut()
            .chain(addresses)
            .filter_map(Arg::var_mut)
    }

    pub fn writes(&self) -> impl Iterator<Item = &Var> {
        self.targets.iter().filter_map(|target| {
            if let Arg::Var(var) = target {
                Some(var)
            } else {
                None
            }
        })
    }

    pub fn writes_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        self.targets.iter_mut().filter_map(|target| {
            if let Arg::Var(var) = target {
                Some(var)
            } else {
                None
            }
        })
    }

    /// The variables that are dereferenced.
    pub fn pointers(&self) -> impl Iterator<Item = &Var> {
        self.args().filter_map(|arg| {
            if let Arg::Pointee(var) = arg {
                Some(var)
            } else {
                None
            }
        })
    }

    /// How many words lie between SP and the return address after this instruction.
    pub fn stack_depth_after(&self, before: u32) -> u32 {
        match self.op {
            Op::Machine(Opcode::Pus) => before + 1,
            Op::Machine(Opcode::Pop) => before - 1,
            Op::SetStack(depth) => depth,
            _ => before,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub to: Block,
    pub probability: f32,
    /// Each parameter of the IR block, with its argument. After coalescing only the checker reads
    /// these.
    pub bindings: Vec<(Value, Operand)>,
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub insts: Vec<Inst>,
    pub edges: SmallVec<[Edge; 2]>,
    /// How often it is estimated to run for one call.
    pub frequency: f32,
}

impl BlockData {
    pub fn terminator(&self) -> &Inst {
        &self.insts[self.insts.len() - 1]
    }

    pub fn add_before_exit(&mut self, insts: impl IntoIterator<Item = Inst>) {
        let end = self.insts.len() - 1;
        self.insts.splice(end..end, insts);
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: SymbolId,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub names: PrimaryMap<Value, Option<Name>>,
    pub objects: Objects,
}

/// The slots that stayed in memory: arrays, and variables whose addresses are taken.
#[derive(Clone, Debug, Default)]
pub struct Objects {
    pub offsets: SecondaryMap<Slot, Option<u32>>,
    pub words: u32,
    /// The cell where they start, or `None` in a recursive function, where they are on the stack.
    pub base: Option<u32>,
}

impl Function {
    pub fn entry(&self) -> Block {
        Block::from_u32(0)
    }

    pub fn new_var(&mut self) -> Var {
        self.names.push(None).into()
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    pub fn vars_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        self.blocks
            .values_mut()
            .flat_map(|block| &mut block.insts)
            .flat_map(Inst::args_mut)
            .filter_map(Arg::var_mut)
    }

    /// For each block, the edges into it as a block and an index.
    pub fn predecessors(&self) -> SecondaryMap<Block, SmallVec<[(Block, usize); 2]>> {
        let mut predecessors: SecondaryMap<Block, SmallVec<_>> =
            SecondaryMap::with_capacity(self.blocks.len());
        for (block, data) in &self.blocks {
            data.edges
                .iter()
                .enumerate()
                .for_each(|(index, edge)| predecessors[edge.to].push((block, index)));
        }
        predecessors
    }

    /// The reachable blocks in reverse postorder.
    pub fn reachable(&self) -> Vec<Block> {
        let mut seen: SecondaryMap<Block, bool> = SecondaryMap::with_capacity(self.blocks.len());
        let (mut stack, mut order) = (
            vec![(self.entry(), self.blocks[self.entry()].edges.iter())],
            Vec::new(),
        );
        seen[self.entry()] = true;
        while let Some((block, edges)) = stack.last_mut() {
            match edges.rfind(|edge| !seen[edge.to]) {
                Some(edge) => {
                    seen[edge.to] = true;
                    stack.push((edge.to, self.blocks[edge.to].edges.iter()));
                }
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// Makes `insts` run when, and only when, an edge is taken. Gives the block that they went
    /// into.
    pub fn add_on_edge(&mut self, from: Block, index: usize, insts: Vec<Inst>) -> Block {
        let source = &self.blocks[from];
        if source.terminator().op == Op::Jump {
            self.blocks[from].add_before_exit(insts);
            return from;
        }
        let edge = source.edges[index].clone();
        let jump = Inst::new(Op::Jump, &[], &[], source.terminator().origin);
        let (frequency, probability) = (source.frequency * edge.probability, edge.probability);
        let edges = [Edge {
            probability: 1.0,
            ..edge
        }]
        .into_iter()
        .collect();
        let middle = self.blocks.push(BlockData {
            insts: insts.into_iter().chain([jump]).collect(),
            edges,
            frequency,
        });
        self.blocks[from].edges[index] = Edge {
            to: middle,
            probability,
            bindings: Vec::new(),
        };
        middle
    }

    /// The stack depth at the start of each block.
    pub fn stack_depths(&self) -> SecondaryMap<Block, u32> {
        let mut depths = SecondaryMap::new();
        for block in self.reachable() {
            let depth = self.blocks[block]
                .insts
                .iter()
                .fold(depths[block], |depth, inst| inst.stack_depth_after(depth));
            self.blocks[block]
                .edges
                .iter()
                .for_each(|edge| depths[edge.to] = depth);
        }
        depths
    }
}
