//! What each function changes and where it wants its arguments, and how static frames share memory.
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

use super::mir::{Arg, Function, Inst, Location, Objects, Op};
use crate::compiler::ir::{self, CallGraph, Callee, Content, Module, SymbolId};
use crate::isa::r16::Register;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// What a call may change, counting everything that it calls in turn. ACU always changes.
#[derive(Clone, Copy, Default)]
pub struct Footprint {
    registers: u8,
    /// The cells below this one.
    pub cells: u32,
}

impl Footprint {
    const ALL_REGISTERS: Self = Self {
        registers: u8::MAX,
        cells: 0,
    };

    pub fn changes(self, register: Register) -> bool {
        self.registers & (1 << register as u8) != 0
    }

    pub fn add(&mut self, other: Footprint) {
        *self = Self {
            registers: self.registers | other.registers,
            cells: self.cells.max(other.cells),
        };
    }

    fn add_location(&mut self, location: Location) {
        match location {
            Location::Register(register) => self.registers |= 1 << register as u8,
            Location::Cell(cell) => self.cells = self.cells.max(cell + 1),
            Location::Argument(_) | Location::Swap => {}
        }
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

pub struct Frames {
    pub calls: CallGraph,
    is_standard: SecondaryMap<SymbolId, bool>,
    footprints: FxHashMap<Callee, Footprint>,
    pub of: SecondaryMap<SymbolId, Frame>,
    pub cells: u32,
    pub argument_words: u32,
    pub needs_swap: bool,
}

fn standard_argument(index: usize) -> Location {
    Register::GENERAL.get(index).map_or_else(
        || Location::Argument((index - Register::GENERAL.len()) as u32),
        |&it| Location::Register(it),
    )
}

/// Every convention returns words in ACU, R0, R1 and R2.
fn result_location(index: usize) -> Location {
    index
        .checked_sub(1)
        .map_or(Location::ACU, standard_argument)
}

impl Frames {
    pub fn new(module: &Module, calls: CallGraph) -> Self {
        let mut is_standard = module.has_unseen_callers();
        for (id, symbol) in &module.symbols {
            let has_assembly = |function: &ir::Function| {
                function.blocks.values().any(|block| !block.can_be_copied())
            };
            is_standard[id] |= matches!(symbol.content, Content::External)
                || symbol.function().is_some_and(has_assembly);
        }
        let (footprints, of) = Default::default();
        Self {
            calls,
            is_standard,
            footprints,
            of,
            cells: 0,
            argument_words: 0,
            needs_swap: false,
        }
    }

    /// Whether the function keeps the documented convention. Any other takes its arguments wherever
    /// suits it.
    pub fn is_standard(&self, function: SymbolId) -> bool {
        self.is_standard[function]
    }

    /// Nothing is live across a call within a recursive group, so its footprint is not asked for
    /// before it is known.
    pub fn footprint(&self, callee: Callee) -> Footprint {
        self.footprints.get(&callee).copied().unwrap_or_default()
    }

    /// Where the convention has each source and each target of an instruction in `caller`, as far
    /// as is known yet.
    pub fn expected_locations(
        &self,
        inst: &Inst,
        caller: SymbolId,
    ) -> (Vec<Option<Location>>, Vec<Option<Location>>) {
        let each = |count: usize, place: fn(usize) -> Location| {
            (0..count).map(place).map(Some).collect::<Vec<_>>()
        };
        match inst.op {
            Op::Enter if self.is_standard[caller] => {
                (Vec::new(), each(inst.targets.len(), standard_argument))
            }
            Op::Return => (each(inst.sources.len(), result_location), Vec::new()),
            Op::Call { callee, .. } => {
                let arguments = match callee {
                    Callee::Symbol(id) if !self.is_standard[id] => self.of[id].params.clone(),
                    _ => each(inst.sources.len() - 1, standard_argument),
                };
                (
                    [vec![None], arguments].concat(),
                    each(inst.targets.len(), result_location),
                )
            }
            _ => Default::default(),
        }
    }

    /// Records a coloured function, and puts its objects above its variables and above all that it
    /// calls.
    pub fn add(&mut self, function: &mut Function) {
        let locations = function
            .insts()
            .flat_map(Inst::writes)
            .filter_map(|var| var.at);
        let mut cells: Vec<u32> = locations
            .filter_map(|location| {
                if let Location::Cell(cell) = location {
                    Some(cell)
                } else {
                    None
                }
            })
            .collect();
        cells.sort();
        cells.dedup();
        let below = self
            .calls
            .callees(Callee::Symbol(function.symbol))
            .map(|callee| self.footprint(callee).cells);
        let top = below
            .chain(cells.last().map(|highest| highest + 1))
            .max()
            .unwrap_or(0);
        function.objects.base = function.objects.base.map(|_| top);
        let params = function.blocks[function.entry()].insts[0]
            .writes()
            .map(|var| var.at.filter(|_| !var.is_last))
            .collect();
        self.of[function.symbol] = Frame {
            params,
            cells,
            objects: function.objects.clone(),
            stack_words: 0,
        };
    }

    /// Works out the one footprint that all the members of a group share.
    pub fn close_group(&mut self, group: &[Callee], functions: &[Function]) {
        let mut footprint = Footprint::default();
        for &member in group {
            self.calls
                .callees(member)
                .for_each(|callee| footprint.add(self.footprint(callee)));
            if !matches!(member, Callee::Symbol(id) if !self.is_standard[id]) {
                footprint.add(Footprint::ALL_REGISTERS);
            }
        }
        for function in functions {
            let objects_end = function
                .objects
                .base
                .map_or(0, |base| base.saturating_add(function.objects.words));
            footprint.add(Footprint {
                registers: 0,
                cells: objects_end.min(1 << 24),
            });
            for location in function
                .insts()
                .flat_map(Inst::args)
                .filter_map(Arg::location)
            {
                footprint.add_location(location);
                self.needs_swap |= location == Location::Swap;
                if let Location::Argument(index) = location {
                    self.argument_words = self.argument_words.max(index + 1);
                }
            }
        }
        self.cells = self.cells.max(footprint.cells);
        self.footprints
            .extend(group.iter().map(|&member| (member, footprint)));
    }

    pub fn note_stack_use(&mut self, function: &Function) {
        let depths = function.stack_depths();
        let deepest = function.reachable().into_iter().flat_map(|block| {
            function.blocks[block]
                .insts
                .iter()
                .scan(depths[block], |depth, inst| {
                    *depth = inst.stack_depth_after(*depth);
                    Some(*depth)
                })
        });
        self.of[function.symbol].stack_words = deepest.max().unwrap_or(0);
    }
}
