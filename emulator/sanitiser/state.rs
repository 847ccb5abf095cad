//! The state of the shadow's run: its calls, its registers and its objects.

use super::objects::{Life, Objects, Trail, declared};
use super::word::{ObjectId, Word};
use crate::isa::shadow::{
    Function, FunctionId, Meaning, Operand, Program, Register, Routine, ScopeId, Site, StepId,
};
use rustc_hash::FxHashMap;

/// How many of the user's calls are remembered for each block on the heap.
const LONGEST_TRAIL: usize = 4;

#[derive(Clone)]
pub struct State {
    /// The innermost last.
    pub frames: Vec<Frame>,
    /// All the frames' registers. Those from `registers_in_use` on are left over.
    pub registers: Vec<Word>,
    pub registers_in_use: usize,
    /// Where the innermost frame's start.
    pub base: usize,
    /// The objects that end with their frames, and are no locals: `alloca`'s and `setjmp`'s.
    pub owned: Vec<ObjectId>,
    pub objects: Objects,
    /// A pointer to each symbol.
    pub symbols: Vec<Word>,
    pub routines_by_address: FxHashMap<u16, Routine>,
    /// If so, there may be blocks on the heap that the sanitiser never saw.
    pub has_run_foreign_code: bool,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub function: FunctionId,
    pub next: StepId,
    /// Where its registers start, and its part of `owned`.
    pub base: usize,
    pub first_owned: usize,
    /// `None` until its locals have their addresses.
    pub scope: Option<ScopeId>,
    /// Code that has no shadow called it.
    pub is_called_back: bool,
}

impl State {
    pub fn new(program: &Program) -> Self {
        let mut objects = Objects::new(program);
        let mut symbols = Vec::new();
        let mut routines_by_address = FxHashMap::default();
        for symbol in &program.symbols {
            let mut pointer = Word::number(symbol.address.unwrap_or(0));
            match (symbol.address, &symbol.meaning) {
                (Some(address), &Meaning::Code(routine)) => {
                    routines_by_address.insert(address, routine);
                }
                (
                    Some(address),
                    &Meaning::Data {
                        declaration,
                        is_read_only,
                        ..
                    },
                ) => {
                    let id = declared(declaration);
                    let object = &mut objects[id];
                    (object.address, object.is_read_only) = (address, is_read_only);
                    object.life = Life::Live;
                    let extent = object.extent();
                    objects.owners[extent].fill(id);
                    pointer = objects.pointer_to(id);
                }
                _ => {}
            }
            symbols.push(pointer);
        }
        for (symbol, start) in program.symbols.iter().zip(&symbols) {
            let Meaning::Data { pointers, .. } = &symbol.meaning else {
                continue;
            };
            for pointer in pointers {
                let address = start.value.wrapping_add(pointer.word);
                objects.memory[usize::from(address)] =
                    symbols[pointer.target.index()].plus(pointer.offset);
            }
        }
        Self {
            frames: Vec::new(),
            registers: Vec::new(),
            registers_in_use: 0,
            base: 0,
            owned: Vec::new(),
            objects,
            symbols,
            routines_by_address,
            has_run_foreign_code: false,
        }
    }
}

/// A program with its state. The other files add their methods to it.
pub struct Run<'a> {
    pub program: &'a Program,
    pub state: &'a mut State,
}

impl<'a> Run<'a> {
    pub fn function_of(&self, frame: &Frame) -> &'a Function {
        &self.program.functions[frame.function.index()]
    }

    /// The innermost frame. A step runs only while there is one.
    pub fn frame(&mut self) -> &mut Frame {
        let innermost = self.state.frames.last_mut();
        innermost.expect("a step belongs to a frame")
    }

    #[inline]
    pub fn register(&mut self, register: Register) -> &mut Word {
        &mut self.state.registers[self.state.base + register.index()]
    }

    #[inline(always)]
    pub fn read(&self, operand: Operand) -> Word {
        let state = &*self.state;
        match operand {
            Operand::Register(it) => state.registers[state.base + it.index()],
            Operand::Number(number) => Word::number(number),
            Operand::Local(it, offset) => state.registers[state.base + it.index()].plus(offset),
            Operand::Symbol(symbol, offset) => state.symbols[symbol.index()].plus(offset),
            Operand::Unset(declaration) => Word::never_set(declared(declaration), 0),
        }
    }

    /// The site of the step that a frame is in the middle of.
    pub fn site_of(&self, frame: &Frame) -> Site {
        let sites = &self.function_of(frame).sites;
        let site = sites.get(frame.next.index().saturating_sub(1));
        site.copied().unwrap_or_default()
    }

    /// Where the user's code is now.
    pub fn trail(&self) -> Trail {
        let frames = self.state.frames.iter().rev();
        let own = frames.filter(|frame| !self.function_of(frame).is_library);
        own.take(LONGEST_TRAIL).map(|it| self.site_of(it)).collect()
    }
}
