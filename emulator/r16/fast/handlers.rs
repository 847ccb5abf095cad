//! The handlers: one generic function, instantiated for each opcode, pair of operand kinds and
//! fused tail.

use crate::emulator::r16::machine::{Cells, RAM};
use crate::isa::r16::memory_map::{INSTRUCTION_WORDS, StackGuard, WORDS};
use crate::isa::r16::{Opcode, Register};

const SP: usize = Register::Sp as usize;
const MOV: u8 = Opcode::Mov as u8;

/// Instructions in the high half and memory accesses in the low half, so that one addition counts
/// both.
#[derive(Clone, Copy)]
pub struct Cost(u32);

impl Cost {
    /// Handlers return after this many instructions, which bounds the host stack when their calls
    /// are not jumps.
    const BURST: u32 = 2000;
    pub const LONGEST_BURST: u64 = Self::BURST as u64 + 3;

    pub fn of_instruction(accesses: u32) -> Self {
        Self(1 << 16 | accesses)
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    pub fn instructions(self) -> u64 {
        u64::from(self.0 >> 16)
    }

    pub fn accesses(self) -> u64 {
        u64::from(self.0 & 0xffff)
    }

    pub fn ends_burst(self) -> bool {
        self.0 >= Self::BURST << 16
    }
}

pub type Handler = fn(&Ops, &Watched, &mut Cells, usize, u16, Cost) -> Cost;
type Ops = [Op; WORDS];
type Watched = [bool; RAM + WORDS];

/// A decoded instruction. Its operands are indices into [`Cells`]; a constant is the cell it was
/// fetched from.
#[derive(Clone, Copy)]
pub struct Op {
    pub handler: Handler,
    pub a: u16,
    pub b: u16,
    /// Covers the fused tail too. Zero until the instruction has been decoded.
    pub cost: Cost,
}

impl Op {
    pub const UNDECODED: Self = Self {
        handler: give_up,
        a: 0,
        b: 0,
        cost: Cost(0),
    };

    pub fn is_decoded(&self) -> bool {
        self.cost.0 != 0
    }

    /// Keeps the operands, which the handler of an earlier instruction may read for its tail.
    pub fn forget(&mut self) {
        *self = Self {
            a: self.a,
            b: self.b,
            ..Self::UNDECODED
        };
    }
}

pub struct Program {
    pub ops: Box<Ops>,
    /// The cells that handlers must not write: the header, and decoded code.
    pub watched: Box<Watched>,
    pub guard: StackGuard,
}

/// Operand kinds. Const generics cannot be enums yet.
pub mod kind {
    pub const CELL: u8 = 0;
    pub const ACU: u8 = 1;
    pub const AT_CELL: u8 = 2;
    pub const AT_ACU: u8 = 3;
}

/// What a handler does after its own instruction, as a set of bits: first one of the moves, then
/// one of the jumps.
pub mod tail {
    /// `MOV cell, ACU`
    pub const STORE: u8 = 1;
    /// `MOV cell, [ACU]`
    pub const PEEK: u8 = 2;
    /// `MOV [ACU], cell`
    pub const POKE: u8 = 4;
    pub const MOVES: u8 = STORE | PEEK | POKE;
    /// `JEQ constant, cell`
    pub const JEQ: u8 = 8;
    /// `JNZ constant, ACU`
    pub const JNZ: u8 = 16;
    /// `JNZ constant, [ACU]`
    pub const JNZ_PEEK: u8 = 32;
}

/// Runs handlers from `pc` until one gives up or the burst is over, and leaves PC and ACU in
/// `cells`.
pub fn burst(program: &Program, cells: &mut Cells, pc: u16, acu: u16) -> Cost {
    next(&program.ops, &program.watched, cells, pc, acu, Cost(0))
}

pub fn give_up(_: &Ops, _: &Watched, cells: &mut Cells, pc: usize, acu: u16, cost: Cost) -> Cost {
    cells[Register::Pc as usize] = pc as u16;
    cells[Register::Acu as usize] = acu;
    cost
}

#[inline(always)]
fn next(ops: &Ops, watched: &Watched, cells: &mut Cells, pc: u16, acu: u16, cost: Cost) -> Cost {
    if cost.ends_burst() {
        return give_up(ops, watched, cells, pc.into(), acu, cost);
    }
    (ops[usize::from(pc)].handler)(ops, watched, cells, pc.into(), acu, cost)
}

/// The cell that an operand of any kind but `ACU` names.
#[inline(always)]
fn cell<const KIND: u8>(cells: &Cells, index: u16, acu: u16) -> usize {
    match KIND {
        kind::AT_CELL => RAM + usize::from(cells[usize::from(index)]),
        kind::AT_ACU => RAM + usize::from(acu),
        _ => index.into(),
    }
}

#[inline(always)]
fn read<const KIND: u8>(cells: &Cells, index: u16, acu: u16) -> u16 {
    if KIND == kind::ACU {
        acu
    } else {
        cells[cell::<KIND>(cells, index, acu)]
    }
}

pub fn handler<const OPCODE: u8, const A: u8, const B: u8, const TAIL: u8>(
    ops: &Ops,
    watched: &Watched,
    cells: &mut Cells,
    start: usize,
    old_acu: u16,
    cost: Cost,
) -> Cost {
    let op = &ops[start % WORDS];
    let mut pc = (start as u16).wrapping_add(INSTRUCTION_WORDS);
    let mut acu = old_acu;
    if execute::<OPCODE, A, B>(op, watched, cells, &mut pc, &mut acu).is_none() {
        return give_up(ops, watched, cells, start, old_acu, cost);
    }
    if TAIL & tail::MOVES != 0 {
        let following = &ops[usize::from(pc)];
        let moved = match TAIL & tail::MOVES {
            tail::STORE => execute::<MOV, { kind::CELL }, { kind::ACU }>,
            tail::PEEK => execute::<MOV, { kind::CELL }, { kind::AT_ACU }>,
            _ => execute::<MOV, { kind::AT_ACU }, { kind::CELL }>,
        };
        // An instruction that has a tail changes only ACU, so it is not too late to give up.
        if moved(following, watched, cells, &mut pc, &mut acu).is_none() {
            return give_up(ops, watched, cells, start, old_acu, cost);
        }
        pc = pc.wrapping_add(INSTRUCTION_WORDS);
    }
    let cost = cost.plus(op.cost);
    if TAIL & !tail::MOVES != 0 {
        let jump = &ops[usize::from(pc)];
        let is_taken = match TAIL & !tail::MOVES {
            tail::JEQ => acu == cells[usize::from(jump.b)],
            tail::JNZ => acu != 0,
            _ => cells[RAM + usize::from(acu)] != 0,
        };
        if is_taken {
            // A separate call keeps this a branch, which the host predicts, and not a conditional
            // move.
            return jump_to(ops, watched, cells, jump.a, acu, cost);
        }
        pc = pc.wrapping_add(INSTRUCTION_WORDS);
    }
    next(ops, watched, cells, pc, acu, cost)
}

#[inline(never)]
fn jump_to(
    ops: &Ops,
    watched: &Watched,
    cells: &mut Cells,
    target: u16,
    acu: u16,
    cost: Cost,
) -> Cost {
    next(ops, watched, cells, target, acu, cost)
}

/// JEQ or JNZ to a constant, which is in `a` itself.
pub fn branch<const OPCODE: u8, const B: u8>(
    ops: &Ops,
    watched: &Watched,
    cells: &mut Cells,
    start: usize,
    acu: u16,
    cost: Cost,
) -> Cost {
    let op = &ops[start % WORDS];
    let (value, cost) = (read::<B>(cells, op.b, acu), cost.plus(op.cost));
    if if OPCODE == Opcode::Jeq as u8 {
        value == acu
    } else {
        value != 0
    } {
        return jump_to(ops, watched, cells, op.a, acu, cost);
    }
    next(
        ops,
        watched,
        cells,
        (start as u16).wrapping_add(INSTRUCTION_WORDS),
        acu,
        cost,
    )
}

/// Carries out one instruction, or returns `None` having changed nothing. For an instruction that
/// uses the stack, `op.b` is the value of SP at which to give up.
#[inline(always)]
fn execute<const OPCODE: u8, const A: u8, const B: u8>(
    op: &Op,
    watched: &Watched,
    cells: &mut Cells,
    pc: &mut u16,
    acu: &mut u16,
) -> Option<()> {
    let opcode = const { Opcode::ALL[OPCODE as usize] };
    let (a, b) = (read::<A>(cells, op.a, *acu), read::<B>(cells, op.b, *acu));
    let sp = cells[SP];
    match opcode {
        Opcode::Mov if A == kind::ACU => *acu = b,
        Opcode::Mov => {
            let destination = cell::<A>(cells, op.a, *acu);
            (!watched[destination]).then(|| cells[destination] = b)?;
        }
        Opcode::Bno => *acu = !a,
        Opcode::Jmp => *pc = a,
        Opcode::Pus | Opcode::Cal => {
            let top = sp.wrapping_sub(1);
            (sp > op.b && !watched[RAM + usize::from(top)]).then_some(())?;
            cells[SP] = top;
            cells[RAM + usize::from(top)] = if opcode == Opcode::Pus {
                a
            } else {
                std::mem::replace(pc, a)
            };
        }
        Opcode::Pop | Opcode::Ret => {
            (sp < op.b).then_some(())?;
            cells[SP] = sp + 1;
            *(if opcode == Opcode::Pop { acu } else { pc }) = cells[RAM + usize::from(sp)];
        }
        _ => *acu = opcode.compute(a, b)?,
    }
    Some(())
}
