//! The handlers, which run slots.
//!
//! [`Run::execute`] carries out an instruction of any form. The form is a constant, so the Rust
//! compiler keeps only the few host instructions that it needs. [`Fused`] strings forms together.

use super::code::{Context, Cost, Slot};
use super::form::{Form, Kind};
use crate::emulator::cpu::rarely;
use crate::emulator::r16::machine::{Cells, RAM};
use crate::isa::r16::{Opcode, Register};

/// No block starts after this many instructions. That bounds the host's stack in a build whose
/// calls do not become jumps, and keeps each half of a [`Cost`] from overflowing.
pub const LONGEST_BURST: u64 = 1000;
const END_OF_BURST: Cost = Cost::new(LONGEST_BURST as u16, 0);

const SP: usize = Register::Sp as usize;

/// Runs blocks from PC until `allowed` instructions have been executed, or until a handler gives up
/// or jumps to an address that has no block. `allowed` is at most [`LONGEST_BURST`].
pub fn burst(context: &mut Context, cells: &mut Cells, allowed: u64) -> Cost {
    // A short burst starts its count late, so that handlers can compare with a constant.
    let head_start = Cost::new((LONGEST_BURST - allowed) as u16, 0);
    let (pc, acu) = (cells[Register::Pc as usize], cells[Register::Acu as usize]);
    Run::new(context, cells, acu)
        .enter(pc, head_start)
        .minus(head_start)
}

/// The handler that leaves any instruction to the single step.
#[cold]
#[inline(never)]
pub fn give_up(
    context: &mut Context,
    slots: &[Slot],
    cells: &mut Cells,
    acu: u16,
    cost: Cost,
) -> Cost {
    Run::new(context, cells, acu).go_on(Err(Exit::GiveUp(&slots[0])), &[], cost)
}

/// The handler for a MOV to a checked run's port, which is never fused.
pub fn send(
    context: &mut Context,
    slots: &[Slot],
    cells: &mut Cells,
    acu: u16,
    cost: Cost,
) -> Cost {
    let (run, slot) = (Run::new(context, cells, acu), &slots[0]);
    let word = run.read(slot.form.2, slot.b);
    run.cells[RAM + usize::from(slot.a)] = word;
    let mut flow = Ok(());
    if let Some(Err(stop)) = run.context.receive.as_mut().map(|receive| receive(word)) {
        (run.context.error, flow) = (Some(stop), Err(Exit::Failure(slot)));
    }
    run.go_on(flow, &slots[1..], cost)
}

/// Fills the places that a short sequence does not use. No slot has this form.
const NONE: u16 = Form(Opcode::Hlt, Kind::K, Kind::K).number();

/// A sequence of forms, each given by its [`Form::number`].
pub struct Fused<
    const F0: u16,
    const F1: u16 = NONE,
    const F2: u16 = NONE,
    const F3: u16 = NONE,
    const F4: u16 = NONE,
>;

impl<const F0: u16, const F1: u16, const F2: u16, const F3: u16, const F4: u16>
    Fused<F0, F1, F2, F3, F4>
{
    const FORMS: [u16; 6] = [F0, F1, F2, F3, F4, NONE];
    pub const LENGTH: usize = {
        let mut length = 0;
        while Self::FORMS[length] != NONE {
            length += 1;
        }
        length
    };
    const ENDS_BLOCK: bool = Form::from_number(Self::FORMS[Self::LENGTH - 1]).ends_block();

    pub fn handler(
        context: &mut Context,
        slots: &[Slot],
        cells: &mut Cells,
        acu: u16,
        cost: Cost,
    ) -> Cost {
        // This never happens. But it is the only check of bounds that is left, and without a panic
        // the handler needs no stack frame.
        if slots.len() < Self::LENGTH + usize::from(!Self::ENDS_BLOCK) {
            return give_up(context, slots, cells, acu, cost);
        }
        let mut run = Run::new(context, cells, acu);
        let flow = Self::execute_all(&mut run, slots);
        run.go_on(flow, &slots[Self::LENGTH..], cost)
    }

    #[inline(always)]
    fn execute_all<'s>(run: &mut Run, slots: &'s [Slot]) -> Flow<'s> {
        run.execute::<F0>(slots, 0)?;
        run.execute::<F1>(slots, 1)?;
        run.execute::<F2>(slots, 2)?;
        run.execute::<F3>(slots, 3)?;
        run.execute::<F4>(slots, 4)
    }
}

/// `Ok` to go on to the next slot.
type Flow<'s> = Result<(), Exit<'s>>;

/// A way out of a block.
enum Exit<'s> {
    /// The instruction in the slot jumped to this address.
    Jump(&'s Slot, u16),
    /// The instruction in the slot has had no effect, and is left to the single step.
    GiveUp(&'s Slot),
    /// Its device failed. As in a single step, it is counted, and PC is left at it.
    Failure(&'s Slot),
}

/// What a handler works on. It is a local variable and its methods are inlined, so its fields live
/// in the host's registers.
struct Run<'r, 'a, 'd> {
    context: &'r mut Context<'a, 'd>,
    cells: &'r mut Cells,
    acu: u16,
}

impl<'r, 'a, 'd> Run<'r, 'a, 'd> {
    #[inline(always)]
    fn new(context: &'r mut Context<'a, 'd>, cells: &'r mut Cells, acu: u16) -> Self {
        Self {
            context,
            cells,
            acu,
        }
    }

    /// Passes control to the next handler, or ends the burst.
    #[inline(always)]
    fn go_on(self, flow: Flow, rest: &[Slot], cost: Cost) -> Cost {
        match flow {
            Ok(()) => (rest[0].handler)(self.context, rest, self.cells, self.acu, cost),
            Err(Exit::Jump(slot, target)) => self.enter(target, cost.plus(slot.cost)),
            Err(Exit::Failure(slot)) => {
                leave(self.cells, slot.address, self.acu, cost.plus(slot.cost))
            }
            Err(Exit::GiveUp(slot)) => leave(
                self.cells,
                slot.address,
                self.acu,
                cost.plus(slot.cost_before()),
            ),
        }
    }

    /// Starts the block at `address`, if there is one and the burst is not over.
    #[inline(always)]
    fn enter(self, address: u16, cost: Cost) -> Cost {
        match self.context.code.block_at(address) {
            Some(block @ [first, ..]) if cost < END_OF_BURST => {
                (first.handler)(self.context, block, self.cells, self.acu, cost)
            }
            _ => leave(self.cells, address, self.acu, cost),
        }
    }

    /// Carries out the instruction in `slots[index]`. This is not `inline(always)`, so that the
    /// Rust compiler simplifies it once for each form, and copies it only after that.
    #[inline]
    fn execute<'s, const FORM: u16>(&mut self, slots: &'s [Slot], index: usize) -> Flow<'s> {
        if FORM == NONE {
            return Ok(());
        }
        let Form(opcode, kind_a, kind_b) = const { Form::from_number(FORM) };
        let slot = &slots[index];
        let (a, b) = (self.read(kind_a, slot.a), self.read(kind_b, slot.b));
        let give_up = Exit::GiveUp(slot);
        match opcode {
            Opcode::Mov => self.write(kind_a, slot.a, b).ok_or(give_up)?,
            Opcode::Bno => self.acu = !a,
            Opcode::Pus => self.push(a).ok_or(give_up)?,
            Opcode::Pop => self.acu = self.pop().ok_or(give_up)?,
            Opcode::Jmp => return Err(Exit::Jump(slot, a)),
            Opcode::Jeq if b == self.acu => return Err(Exit::Jump(slot, a)),
            Opcode::Jnz if b != 0 => return Err(Exit::Jump(slot, a)),
            Opcode::Jeq | Opcode::Jnz => {}
            Opcode::Cal => {
                self.push(slot.b).ok_or(give_up)?;
                // A known function's first instruction is in the next slot.
                if kind_a != Kind::K {
                    return Err(Exit::Jump(slot, a));
                }
            }
            Opcode::Ret => return Err(Exit::Jump(slot, self.pop().ok_or(give_up)?)),
            Opcode::Inp | Opcode::Out | Opcode::Din | Opcode::Dot => {
                let acu = use_device(self.context, opcode, a, b, self.acu);
                self.acu = acu.ok_or(Exit::Failure(slot))?;
            }
            // This gives up at a zero divisor, and at `Form::STEP`.
            _ => self.acu = opcode.compute(a, b).ok_or(give_up)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn read(&self, kind: Kind, number: u16) -> u16 {
        match kind {
            Kind::C => self.cells[usize::from(number)],
            Kind::A => self.acu,
            Kind::I => self.load(self.cells[usize::from(number)]),
            Kind::P => self.load(self.acu),
            Kind::K => number,
            Kind::S | Kind::Z => 0,
        }
    }

    /// Like the methods below, this returns `None` if it must give up, and has changed nothing.
    #[inline(always)]
    fn write(&mut self, kind: Kind, number: u16, value: u16) -> Option<()> {
        let stack = self.context.code.stack;
        match kind {
            Kind::C => self.cells[usize::from(number)] = value,
            Kind::A => self.acu = value,
            Kind::I => self.store(self.cells[usize::from(number)], value)?,
            Kind::P => self.store(self.acu, value)?,
            Kind::S if (stack.low..=stack.high).contains(&value) => self.cells[SP] = value,
            Kind::S | Kind::K | Kind::Z => return None,
        }
        Some(())
    }

    #[inline(always)]
    fn load(&self, address: u16) -> u16 {
        self.cells[RAM + usize::from(address)]
    }

    #[inline(always)]
    fn store(&mut self, address: u16, value: u16) -> Option<()> {
        if !self.context.code.is_writable(address) {
            return None;
        }
        self.cells[RAM + usize::from(address)] = value;
        Some(())
    }

    #[inline(always)]
    fn push(&mut self, value: u16) -> Option<()> {
        let sp = self.cells[SP];
        if sp <= self.context.code.stack.low {
            return None;
        }
        self.store(sp - 1, value)?;
        self.cells[SP] = sp - 1;
        Some(())
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u16> {
        let sp = self.cells[SP];
        if sp >= self.context.code.stack.high {
            return None;
        }
        self.cells[SP] = sp + 1;
        Some(self.load(sp))
    }
}

/// Returns the new ACU, or `None` having put an error in the context.
#[inline(never)]
fn use_device(context: &mut Context, opcode: Opcode, a: u16, b: u16, acu: u16) -> Option<u16> {
    let devices = &mut *context.devices;
    let result = match opcode {
        Opcode::Inp => devices
            .read_byte()
            .map(|byte| byte.map_or(u16::MAX, u16::from)),
        Opcode::Out => devices.write_byte(a as u8).map(|()| acu),
        Opcode::Din => Ok(devices.read_disk(a)),
        _ => devices.write_disk(a, b).map(|()| acu),
    };
    result
        .map_err(|error| context.error = Some(error.into()))
        .ok()
}

/// Ends a burst.
#[inline(always)]
fn leave(cells: &mut Cells, pc: u16, acu: u16, cost: Cost) -> Cost {
    rarely();
    cells[Register::Pc as usize] = pc;
    cells[Register::Acu as usize] = acu;
    cost
}
