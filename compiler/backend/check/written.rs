//! Finds the registers and cells that each call may write, from the instructions themselves.

use crate::compiler::analysis::Callee;
use crate::compiler::backend::mir::{Function, Inst, Location, Opcode, Register};
use crate::compiler::ir::Module;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// A set of general registers and cells.
#[derive(Clone, Default)]
pub struct LocationSet {
    registers: FixedBitSet,
    cells: FixedBitSet,
}

impl LocationSet {
    pub fn of_objects<O>(function: &Function<O>) -> Self {
        let mut set = Self::default();
        if let Some(base) = function.objects.base {
            let end = (base + function.objects.words) as usize;
            set.cells.grow(end);
            set.cells.insert_range(base as usize..end);
        }
        set
    }

    pub fn of_variables<O: Opcode>(function: &Function<O>) -> Self {
        let mut set = Self::default();
        for var in function.insts().flat_map(Inst::writes) {
            match var.at {
                Some(Location::Register(Register(index))) => {
                    set.registers.grow_and_insert(index.into())
                }
                Some(Location::Cell(cell)) => set.cells.grow_and_insert(cell as usize),
                _ => {}
            }
        }
        set
    }

    /// Whether a location keeps its contents when all of these are written. The scratch register
    /// and the words that calls pass things in never do.
    pub fn spares(&self, location: Location) -> bool {
        match location {
            Location::Register(Register(index)) => !self.registers.contains(index.into()),
            Location::Cell(cell) => !self.cells.contains(cell as usize),
            Location::Scratch | Location::Argument(_) | Location::Swap => false,
        }
    }

    pub fn meets(&self, other: &Self) -> bool {
        !self.registers.is_disjoint(&other.registers) || !self.cells.is_disjoint(&other.cells)
    }

    fn includes(&self, other: &Self) -> bool {
        other.registers.is_subset(&self.registers) && other.cells.is_subset(&self.cells)
    }

    fn add(&mut self, other: &Self) {
        self.registers.union_with(&other.registers);
        self.cells.union_with(&other.cells);
    }
}

pub struct Written(FxHashMap<Callee, LocationSet>);

impl Written {
    pub fn find<O: Opcode>(module: &Module, functions: &[Function<O>]) -> Self {
        // Code that cannot be seen may write every register, but knows nothing of the cells.
        let unseen = LocationSet {
            registers: (0..O::REGISTERS.general.len()).collect(),
            cells: FixedBitSet::new(),
        };
        let mut written = Self(FxHashMap::default());
        for callee in module
            .symbols
            .keys()
            .map(Callee::Symbol)
            .chain([Callee::Unknown])
        {
            written.0.insert(callee, unseen.clone());
        }

        let address_taken = module.address_taken();
        let mut calls = Vec::new();
        for function in functions {
            let caller = Callee::Symbol(function.symbol);
            let mut own = LocationSet::of_variables(function);
            own.add(&LocationSet::of_objects(function));
            written.0.insert(caller, own);
            for callee in function.insts().filter_map(Inst::callee) {
                calls.push((caller, callee));
            }
            if address_taken[function.symbol] {
                calls.push((Callee::Unknown, caller));
            }
        }

        // A caller writes whatever its callees do. The sets only grow, so this ends.
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for &(caller, callee) in &calls {
                if !written.by(caller).includes(written.by(callee)) {
                    let more = written.by(callee).clone();
                    written.0.entry(caller).or_default().add(&more);
                    has_grown = true;
                }
            }
        }
        written
    }

    pub fn by(&self, callee: Callee) -> &LocationSet {
        &self.0[&callee]
    }
}
