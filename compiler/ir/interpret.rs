//! Runs IR directly, so that a program can be tried after any pass without the back end.
//!
//! Data lies at the bottom of a 65,536-word memory, then `main`'s arguments, then the heap, and
//! slots grow down from the top. Calls use a list of frames and not Rust's stack.

use super::{
    Block, Content, Function, Inst, Module, Op, Operand, STACK_LIMIT, STACK_MARGIN, STACK_OVERFLOW,
    Slot, Symbol, SymbolId, TerminatorKind, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use std::io;

const WORDS: usize = 1 << 16;
/// Writes below here are taken to be through a null pointer.
const FIRST_ADDRESS: usize = 64;
const DEEPEST_CALL: usize = WORDS;
/// This address always holds a zero, so it serves as a list of no strings.
const EMPTY_LIST: u16 = 1;

/// The world outside the program.
pub trait Peripherals {
    /// `None` at the end of the input.
    fn read_byte(&mut self) -> io::Result<Option<u8>>;
    fn write_byte(&mut self, byte: u8) -> io::Result<()>;
    fn read_disk(&self, location: u16) -> u16;
    fn write_disk(&mut self, location: u16, word: u16) -> io::Result<()>;
    fn flush(&mut self) -> io::Result<()>;
    /// Called at each step, so that output can appear during a long computation.
    fn show_progress(&mut self, steps: u64) -> io::Result<()>;
}

/// The exit status, or why the program could not go on.
pub type Outcome = Result<u8, Interrupted>;

#[derive(Debug)]
pub enum Interrupted {
    StepLimit,
    Fault(String),
    Io(io::Error),
}

impl From<io::Error> for Interrupted {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

fn fault<T>(message: impl Into<String>) -> Result<T, Interrupted> {
    Err(Interrupted::Fault(message.into()))
}

/// Runs `main`, and then `exit` if the program has handlers for it to call.
pub fn run(module: &Module, devices: &mut dyn Peripherals, max_steps: u64) -> Outcome {
    run_with_arguments(module, &[], devices, max_steps)
}

/// `argv` starts with the program's name.
pub fn run_with_arguments(
    module: &Module,
    argv: &[Vec<u8>],
    devices: &mut dyn Peripherals,
    max_steps: u64,
) -> Outcome {
    let outcome = run_entries(module, argv, devices, max_steps);
    let flushed = devices.flush();
    let status = outcome?;
    flushed?;
    Ok(status)
}

fn run_entries(
    module: &Module,
    argv: &[Vec<u8>],
    devices: &mut dyn Peripherals,
    max_steps: u64,
) -> Outcome {
    let Some(main) = module.main().and_then(Symbol::function) else {
        return fault("there is no function `main`");
    };
    let mut interpreter = Interpreter::new(module, argv, devices, max_steps)?;
    let arguments = [argv.len() as u16, interpreter.argv_address, EMPTY_LIST];
    let mut ending = interpreter.call(main, &arguments)?;
    if let (Ending::Returned(status), Some(exit)) =
        (ending, module.exit().and_then(Symbol::function))
    {
        ending = interpreter.call(exit, &[status])?;
    }
    let (Ending::Returned(status) | Ending::Halted(status)) = ending;
    Ok(status as u8)
}

/// Puts a list of pointers at `free`, then the strings that they point to. Gives the list's address.
fn store_strings(
    strings: &[Vec<u8>],
    memory: &mut [u16],
    free: &mut usize,
) -> Result<u16, Interrupted> {
    if strings.is_empty() {
        return Ok(EMPTY_LIST);
    }
    let list = *free;
    *free += strings.len() + 1;
    for (index, string) in strings.iter().enumerate() {
        if *free + string.len() + 1 >= WORDS {
            return fault("the arguments do not fit in memory");
        }
        memory[list + index] = *free as u16;
        for (offset, &byte) in string.iter().enumerate() {
            memory[*free + offset] = byte.into();
        }
        *free += string.len() + 1;
    }
    Ok(list as u16)
}

#[derive(Clone, Copy)]
enum Ending {
    Returned(u16),
    Halted(u16),
}

struct Frame<'a> {
    function: &'a Function,
    block: Block,
    next: usize,
    values: SecondaryMap<Value, u16>,
    slots: SecondaryMap<Slot, u16>,
    /// The lowest address that this frame's slots use.
    floor: usize,
}

impl Frame<'_> {
    fn assign(&mut self, values: &[Value], words: &[u16]) {
        for (&value, &word) in values.iter().zip(words) {
            self.values[value] = word;
        }
    }
}

/// How far down the slots may come.
#[derive(Clone, Copy)]
enum HeapEnd {
    Fixed(usize),
    /// The heap keeps it in the word at this address.
    At(u16),
}

struct Interpreter<'a> {
    module: &'a Module,
    memory: Vec<u16>,
    addresses: SecondaryMap<SymbolId, u16>,
    functions: FxHashMap<u16, SymbolId>,
    argv_address: u16,
    heap_end: HeapEnd,
    handlers: FxHashMap<u16, u16>,
    devices: &'a mut dyn Peripherals,
    steps_left: u64,
}

impl<'a> Interpreter<'a> {
    fn new(
        module: &'a Module,
        argv: &[Vec<u8>],
        devices: &'a mut dyn Peripherals,
        steps_left: u64,
    ) -> Result<Self, Interrupted> {
        let (mut addresses, mut functions, mut free) =
            (SecondaryMap::new(), FxHashMap::default(), FIRST_ADDRESS);
        for (id, symbol) in module
            .symbols
            .iter()
            .filter(|(_, symbol)| !matches!(symbol.content, Content::Removed))
        {
            addresses[id] = free as u16;
            functions.insert(free as u16, id);
            free += symbol.data().map_or(1, |data| data.words as usize);
        }
        if free >= WORDS {
            return fault("the program's data is too big for memory");
        }
        let mut memory = vec![0; WORDS];
        let argv_address = store_strings(argv, &mut memory, &mut free)?;
        let mut heap_end = HeapEnd::Fixed(free);
        if let Some(start) = module.external("__heap_start") {
            addresses[start] = free as u16;
        }
        if let Some(end) = module.external("__heap_end") {
            // Only slots take room on this stack, so an eighth is plenty.
            addresses[end] = (free + (WORDS - free) / 8 * 7) as u16;
            heap_end = HeapEnd::Fixed(addresses[end].into());
        }
        if let (Some(limit), Some(margin)) =
            (module.external(STACK_LIMIT), module.external(STACK_MARGIN))
        {
            (
                memory[usize::from(addresses[limit])],
                memory[usize::from(addresses[margin])],
            ) = (free as u16, 1);
            heap_end = HeapEnd::At(addresses[limit]);
        }
        for (id, symbol) in &module.symbols {
            for (index, &word) in symbol
                .data()
                .iter()
                .flat_map(|data| data.initial.iter().enumerate())
            {
                let base = if let Operand::Symbol(target, _) = word {
                    addresses[target]
                } else {
                    0
                };
                memory[usize::from(addresses[id]) + index] = base.wrapping_add(word.split().1);
            }
        }
        Ok(Self {
            module,
            memory,
            addresses,
            functions,
            argv_address,
            heap_end,
            handlers: FxHashMap::default(),
            devices,
            steps_left,
        })
    }

    fn read(&self, frame: &Frame, operands: &[Operand]) -> smallvec::SmallVec<[u16; 8]> {
        let read = |&operand: &Operand| match operand {
            Operand::Value(value) => frame.values[value],
            Operand::Slot(slot, offset) => frame.slots[slot].wrapping_add(offset),
            Operand::Symbol(symbol, offset) => self.addresses[symbol].wrapping_add(offset),
            Operand::Const(constant) => constant,
        };
        operands.iter().map(read).collect()
    }

    fn enter(
        &self,
        function: &'a Function,
        args: &[u16],
        ceiling: usize,
    ) -> Result<Frame<'a>, Interrupted> {
        let (values, slots) = Default::default();
        let mut frame = Frame {
            function,
            block: function.entry(),
            next: 0,
            values,
            slots,
            floor: ceiling,
        };
        for (slot, data) in &function.slots {
            frame.floor = frame.floor.saturating_sub(data.words as usize);
            frame.slots[slot] = frame.floor as u16;
        }
        frame.assign(function.params(), args);
        let heap_end = match self.heap_end {
            HeapEnd::Fixed(end) => end,
            HeapEnd::At(address) => self.memory[usize::from(address)].into(),
        };
        if frame.floor < heap_end {
            fault("stack overflow")
        } else {
            Ok(frame)
        }
    }

    fn call(&mut self, function: &'a Function, args: &[u16]) -> Result<Ending, Interrupted> {
        let (mut frame, mut callers) = (self.enter(function, args, WORDS - 1)?, Vec::new());
        loop {
            self.steps_left = self
                .steps_left
                .checked_sub(1)
                .ok_or(Interrupted::StepLimit)?;
            self.devices.show_progress(self.steps_left)?;
            let block = &frame.function[frame.block];
            if let Some(inst) = block.insts.get(frame.next) {
                frame.next += 1;
                let args = self.read(&frame, &inst.args);
                if let Some(callee) = self.callee(inst, &args)? {
                    let inner = if callers.len() < DEEPEST_CALL {
                        self.enter(callee, &args[1..], frame.floor)
                    } else {
                        fault("stack overflow")
                    };
                    callers.push(std::mem::replace(&mut frame, inner?));
                } else {
                    let result = self.execute(&inst.op, &args, frame.floor)?;
                    frame.assign(&inst.results, &[result]);
                }
                continue;
            }
            let args = self.read(&frame, &block.terminator.args);
            let edge = match block.terminator.kind {
                TerminatorKind::Halt => return Ok(Ending::Halted(args[0])),
                TerminatorKind::Return => {
                    let Some(caller) = callers.pop() else {
                        return Ok(Ending::Returned(args.first().copied().unwrap_or(0)));
                    };
                    frame = caller;
                    frame.assign(
                        &frame.function[frame.block].insts[frame.next - 1].results,
                        &args,
                    );
                    continue;
                }
                TerminatorKind::Jump => &block.terminator.edges[0],
                TerminatorKind::Branch(_) | TerminatorKind::Switch(_) => {
                    &block.terminator.edges[block.terminator.edge_for(args[0])]
                }
            };
            let args = self.read(&frame, &edge.args);
            frame.assign(&frame.function[edge.to].params, &args);
            (frame.block, frame.next) = (edge.to, 0);
        }
    }

    fn callee(&self, inst: &Inst, args: &[u16]) -> Result<Option<&'a Function>, Interrupted> {
        let address = match inst.op {
            Op::Call => args[0],
            Op::Interrupt => self.handlers.get(&args[0]).copied().unwrap_or(0),
            _ => return Ok(None),
        };
        let Some(symbol) = self
            .functions
            .get(&address)
            .map(|&id| &self.module.symbols[id])
        else {
            return fault(format!(
                "a call to address {address}, where there is no function"
            ));
        };
        if &*symbol.name == STACK_OVERFLOW {
            return fault("stack overflow");
        }
        symbol.function().map_or_else(
            || {
                fault(format!(
                    "`{}` is not IR, so it cannot be interpreted",
                    symbol.name
                ))
            },
            |it| Ok(Some(it)),
        )
    }

    fn execute(&mut self, op: &Op, args: &[u16], floor: usize) -> Result<u16, Interrupted> {
        match *op {
            Op::Copy | Op::ToPointer => return Ok(args[0]),
            Op::Binary { op, .. } => {
                return op
                    .evaluate(args[0], args[1])
                    .map_or_else(|| fault("division by zero"), Ok);
            }
            Op::Load { .. } => return Ok(self.memory[usize::from(args[0])]),
            Op::StackPointer => return Ok(floor as u16),
            Op::DiskRead => return Ok(self.devices.read_disk(args[0])),
            Op::Input => return Ok(self.devices.read_byte()?.map_or(u16::MAX, u16::from)),
            Op::Store { .. } if usize::from(args[0]) < FIRST_ADDRESS => {
                return fault("a write through a null pointer");
            }
            Op::Store { .. } => self.memory[usize::from(args[0])] = args[1],
            Op::Output => self.devices.write_byte(args[0] as u8)?,
            Op::DiskWrite => self.devices.write_disk(args[0], args[1])?,
            Op::SetHandler if args[0] > u8::MAX.into() => {
                return fault(format!("interrupt type {} is over 255", args[0]));
            }
            Op::SetHandler => _ = self.handlers.insert(args[0], args[1]),
            Op::Call | Op::Interrupt | Op::Asm(_) | Op::Mark(_) => {
                return fault("assembly cannot be interpreted");
            }
        }
        Ok(0)
    }
}

impl std::fmt::Display for Interrupted {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::StepLimit => write!(f, "the step limit was reached"),
            Self::Fault(cause) => write!(f, "{cause}"),
            Self::Io(error) => write!(f, "{error}"),
        }
    }
}
