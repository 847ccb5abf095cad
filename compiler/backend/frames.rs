//! What each function clobbers and where it wants its arguments, and how static frames share
//! memory.
//!
//! All frames lie in one area of cells. A function may use any cell, but what it keeps across a
//! call must lie above every cell that the callee, and whatever that calls, can touch. So two
//! functions that are never active together share cells, and the area is only as high as the
//! deepest chain of calls needs.
//!
//! ```text
//! cell 5   main's array
//! cell 3   main's variables that survive a call
//! cell 0   print's frame | read's frame | main's short-lived variables
//! ```

use super::mir::{Arg, Function, Inst, Location, Objects, Op, Opcode, Register, Registers};
use crate::compiler::analysis::{CallGraph, Callee};
use crate::compiler::ir::{Content, Module, SymbolId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// What a call may change, counting everything that it calls in turn. The scratch register always
/// changes.
#[derive(Clone, Copy, Default)]
pub struct Clobbers {
    /// A bit for each.
    registers: u32,
    /// The cells below this one.
    pub cells: u32,
}

impl Clobbers {
    const ALL_REGISTERS: Self = Self {
        registers: u32::MAX,
        cells: 0,
    };

    pub fn contains(self, Register(index): Register) -> bool {
        self.registers & (1 << index) != 0
    }

    pub fn add(&mut self, other: Self) {
        self.registers |= other.registers;
        self.cells = self.cells.max(other.cells);
    }
}

#[derive(Clone, Default)]
pub struct Frame {
    /// Where a private function wants each argument. One that it ignores has no place.
    params: Vec<Option<Location>>,
    /// The cells that the function's own variables use.
    pub cells: Vec<u32>,
    pub objects: Objects,
    /// The most words that it puts on the stack itself, not counting return addresses.
    pub stack_words: u32,
}

/// Where a convention has each source and each target of an instruction. A list may stop short.
#[derive(Default)]
pub struct Expected {
    pub sources: Vec<Option<Location>>,
    pub targets: Vec<Location>,
}

pub struct Frames {
    pub calls: CallGraph,
    registers: &'static Registers,
    is_standard: SecondaryMap<SymbolId, bool>,
    clobbers: FxHashMap<Callee, Clobbers>,
    /// What the members of the unfinished component have been found to write.
    clobbered_so_far: Clobbers,
    pub of: SecondaryMap<SymbolId, Frame>,
    /// How much memory the whole program needs for cells, arguments and the swap word.
    pub cells: u32,
    pub argument_words: u32,
    pub needs_swap: bool,
}

impl Frames {
    pub fn new(module: &Module, registers: &'static Registers) -> Self {
        let mut is_standard = module.has_unseen_callers();
        for (id, symbol) in &module.symbols {
            is_standard[id] |= match &symbol.content {
                Content::External => true,
                Content::Function(function) => function.has_assembly(),
                Content::Data(_) | Content::Removed => false,
            };
        }
        Self {
            calls: CallGraph::new(module),
            registers,
            is_standard,
            clobbers: FxHashMap::default(),
            clobbered_so_far: Clobbers::default(),
            of: SecondaryMap::new(),
            cells: 0,
            argument_words: 0,
            needs_swap: false,
        }
    }

    /// Whether the function keeps the documented convention. Any other is *private*, and takes its
    /// arguments wherever suits it.
    pub fn is_standard(&self, function: SymbolId) -> bool {
        self.is_standard[function]
    }

    /// `None` if the callee keeps the standard convention.
    fn private(&self, callee: Callee) -> Option<&Frame> {
        let id = callee.symbol()?;
        (!self.is_standard[id]).then(|| &self.of[id])
    }

    /// For a call within the unfinished component this is nothing, which does no harm: `save` has
    /// seen to it that no variable is live across such a call.
    pub fn clobbers(&self, callee: Callee) -> Clobbers {
        self.clobbers.get(&callee).copied().unwrap_or_default()
    }

    /// For an instruction in `function`, as far as is known yet.
    pub fn expected_locations<O: Opcode>(&self, inst: &Inst<O>, function: SymbolId) -> Expected {
        let mut expected = Expected::default();
        let results = self.registers.results;
        match inst.op {
            Op::Enter if self.is_standard[function] => expected
                .targets
                .extend(self.standard_arguments(inst.targets.len())),
            Op::Return => expected
                .sources
                .extend(results[..inst.sources.len()].iter().copied().map(Some)),
            Op::Call { callee, .. } => {
                // The address may be anywhere.
                expected.sources.push(None);
                match self.private(callee) {
                    Some(frame) => expected.sources.extend(&frame.params),
                    None => expected
                        .sources
                        .extend(self.standard_arguments(inst.sources.len() - 1).map(Some)),
                }
                expected.targets.extend(&results[..inst.targets.len()]);
            }
            _ => {}
        }
        expected
    }

    /// Where a finished function wants each argument. One that it ignores may have no place.
    pub fn parameters(&self, function: SymbolId, module: &Module) -> Vec<Option<Location>> {
        let count = module.symbols[function]
            .function()
            .map_or(0, |it| it.params().len());
        match self.private(Callee::Symbol(function)) {
            Some(frame) => frame.params.clone(),
            None => self.standard_arguments(count).map(Some).collect(),
        }
    }

    fn standard_arguments(&self, count: usize) -> impl Iterator<Item = Location> {
        let in_registers = self.registers.all().map(Location::Register);
        in_registers
            .chain((0..).map(Location::Argument))
            .take(count)
    }

    /// Notes where a coloured function has its parameters, for its callers to put them there.
    pub fn note_params<O: Opcode>(&mut self, function: &Function<O>) {
        let params = function.enter().writes();
        self.of[function.symbol].params = params
            .map(|var| if var.is_dead { None } else { var.at })
            .collect();
    }

    /// Puts a coloured function's objects above its variables, and above all that it calls.
    pub fn place_objects<O: Opcode>(&mut self, function: &mut Function<O>) {
        let mut cells = BTreeSet::new();
        for var in function.insts().flat_map(Inst::writes) {
            if let Some(Location::Cell(cell)) = var.at {
                cells.insert(cell);
            }
        }
        if let Some(base) = &mut function.objects.base {
            *base = cells.last().map_or(0, |highest| highest + 1);
            for callee in self.calls.callees(Callee::Symbol(function.symbol)) {
                *base = self.clobbers(callee).cells.max(*base);
            }
        }
        let frame = &mut self.of[function.symbol];
        frame.cells = cells.into_iter().collect();
        frame.objects = function.objects.clone();
    }

    /// Notes every location that a function uses, once it has all its moves.
    pub fn note_clobbers<O: Opcode>(&mut self, function: &Function<O>) {
        let clobbers = &mut self.clobbered_so_far;
        if let Some(base) = function.objects.base {
            let end = base.saturating_add(function.objects.words);
            clobbers.cells = clobbers.cells.max(end.min(Objects::MOST_WORDS));
        }
        for inst in function.insts() {
            for location in inst.args().filter_map(Arg::location) {
                match location {
                    Location::Register(Register(index)) => clobbers.registers |= 1 << index,
                    Location::Cell(cell) => clobbers.cells = clobbers.cells.max(cell + 1),
                    Location::Argument(index) => {
                        self.argument_words = self.argument_words.max(index + 1)
                    }
                    Location::Swap => self.needs_swap = true,
                    Location::Scratch => {}
                }
            }
        }
    }

    /// A call of any member of a strongly connected component may lead to all of them, so they
    /// share one set of clobbers.
    pub fn finish_component(&mut self, component: &[Callee]) {
        let mut clobbers = std::mem::take(&mut self.clobbered_so_far);
        for &member in component {
            for callee in self.calls.callees(member) {
                clobbers.add(self.clobbers(callee));
            }
            if self.private(member).is_none() {
                clobbers.add(Clobbers::ALL_REGISTERS);
            }
        }
        self.cells = self.cells.max(clobbers.cells);
        for &member in component {
            self.clobbers.insert(member, clobbers);
        }
    }

    pub fn note_stack_use<O: Opcode>(&mut self, function: &Function<O>) {
        let depths = function.stack_depths();
        let mut deepest = 0;
        for &block in &function.order {
            let mut depth = depths[block];
            for inst in &function.blocks[block].insts {
                depth = inst.stack_depth_after(depth);
                deepest = deepest.max(depth);
            }
        }
        self.of[function.symbol].stack_words = deepest;
    }
}
