//! Points-to analysis over the whole program (Andersen's, with sets that fit in a machine word).
//!
//! Memory is divided into 64 regions. Each value gets the set of regions that it may point into,
//! and each region the set that pointers stored in it may point into; they grow until nothing
//! changes. A pointer into a struct points into all its members, and each access says which it is
//! for. Otherwise types play no part, since RC lets any type alias any other.
//!
//! Only an address plus or minus a number is sure to stay inside its object. Any other arithmetic
//! gives a mere number, and an access through that may touch fixed memory, or any object whose
//! address the program has looked at.

use super::objects::{NUMBER, OUTSIDE, Objects};
use crate::compiler::analysis::CallGraph;
use crate::compiler::ir::{
    BinOp, Content, Function, Inst, Module, Op, Operand, Regions, SymbolId, Value,
};
use cranelift_entity::SecondaryMap;

/// Programs settle in a handful of sweeps, but n pointers that hand an address backwards along a
/// row take n.
const MOST_SWEEPS: u32 = 64;

/// Where the globals are, for an analysis that follows values through memory.
pub struct GlobalRegions {
    pub objects: Objects,
    /// The regions that may hold words which no store in the module put there: those that assembly
    /// can reach, and slots, which start as rubbish.
    pub unpredictable: Regions,
}

#[derive(Clone, Default)]
struct FunctionSets {
    /// What each value, and any of the results, may point into.
    values: SecondaryMap<Value, Regions>,
    results: Regions,
}

pub struct PointsTo {
    objects: Objects,
    functions: SecondaryMap<SymbolId, FunctionSets>,
    /// What the words stored in each region may point into.
    contents: [Regions; Regions::COUNT],
    /// What assembly can reach.
    escaped: Regions,
    /// Objects whose addresses are looked at as numbers. A program can build such an address again
    /// from the branches that it took, and the pointer then seems to come from nowhere.
    examined: Regions,
    /// What calls through pointers pass, and get back.
    passed: Regions,
    returned: Regions,
    pub(super) has_assembly: bool,
    /// Set once the sets have settled, so that an empty one is known to stay empty.
    is_settled: bool,
    /// Whether any set has grown in this sweep.
    has_grown: bool,
}

impl PointsTo {
    /// `None` if the sets have not settled after [`MOST_SWEEPS`].
    pub fn solve(module: &Module, calls: &CallGraph) -> Option<Self> {
        let mut sets = Self::with_regions(module);
        for (id, symbol) in &module.symbols {
            let Some(data) = symbol.data() else { continue };
            for (offset, &word) in data.initial.iter().enumerate() {
                sets.store(sets.objects.of_word(id, offset), sets.of_operand(id, word));
            }
        }

        let address_taken = module.address_taken();
        let bottom_up: Vec<&Function> = calls.functions_bottom_up(module).collect();
        for _ in 0..MOST_SWEEPS {
            sets.has_grown = false;
            // Arguments flow down the call graph and results up, so sweep both ways.
            for function in bottom_up.iter().rev().chain(&bottom_up) {
                if address_taken[function.symbol] {
                    sets.connect_to_unknown_callers(function);
                }
                sets.visit(function, module);
            }
            if sets.has_assembly {
                sets.let_assembly_run();
            }
            if !sets.has_grown {
                if sets.is_settled {
                    return Some(sets);
                }
                // An empty set now means "zero", which may make others grow again.
                sets.is_settled = true;
            }
        }
        None
    }

    /// Nothing points anywhere yet.
    fn with_regions(module: &Module) -> Self {
        let mut sets = Self {
            objects: Objects::new(module),
            functions: SecondaryMap::new(),
            contents: [Regions::NONE; Regions::COUNT],
            escaped: OUTSIDE,
            examined: Regions::NONE,
            passed: Regions::NONE,
            returned: Regions::NONE,
            has_assembly: module.functions().any(Function::has_assembly),
            is_settled: false,
            has_grown: false,
        };
        for (id, symbol) in &module.symbols {
            if symbol.is_exported {
                sets.escaped |= sets.objects.symbols[id];
            }
            let is_users_assembly =
                matches!(symbol.content, Content::External) && !symbol.is_library;
            sets.has_assembly |= symbol.is_exported || is_users_assembly;
        }
        sets
    }

    pub fn into_global_regions(self) -> GlobalRegions {
        let mut unpredictable = self.escaped;
        for slots in self.objects.slots.values() {
            for &region in slots.values() {
                unpredictable |= region;
            }
        }
        GlobalRegions {
            objects: self.objects,
            unpredictable,
        }
    }

    /// The regions that a load or a store can touch.
    pub fn targets(&self, function: SymbolId, access: &Inst) -> Regions {
        let mut targets = self.of_operand(function, access.args[0]);
        if self.may_be_number(targets) {
            targets |= self.examined | OUTSIDE;
        }
        if targets.meets(OUTSIDE) {
            targets |= self.escaped;
        }
        match (access.member, access.args[0]) {
            (Some(member), _) => targets = self.objects.restrict(targets, member),
            (None, Operand::Symbol(symbol, offset)) if !targets.meets(OUTSIDE) => {
                targets = self.objects.of_word(symbol, offset.into())
            }
            _ => {}
        }
        targets.without(NUMBER)
    }

    fn of_operand(&self, function: SymbolId, operand: Operand) -> Regions {
        match operand {
            Operand::Value(value) => self.functions[function].values[value],
            Operand::Slot(slot, _) => self.objects.slots[function][slot],
            Operand::Symbol(symbol, _) => self.objects.symbols[symbol],
            // Nothing is read or written through a null pointer.
            Operand::Const(0) => Regions::NONE,
            Operand::Const(_) => NUMBER,
        }
    }

    /// Once the sets have settled, a word with an empty one can only be the number zero.
    fn may_be_number(&self, set: Regions) -> bool {
        set.meets(NUMBER) || (self.is_settled && set.is_empty())
    }

    fn load(&self, from: Regions) -> Regions {
        let mut loaded = Regions::NONE;
        for region in from.indices() {
            loaded |= self.contents[region];
        }
        loaded
    }

    fn store(&mut self, into: Regions, stored: Regions) {
        for region in into.indices() {
            self.has_grown |= self.contents[region].absorb(stored);
        }
    }

    fn assign(&mut self, function: SymbolId, value: Value, set: Regions) {
        self.has_grown |= self.functions[function].values[value].absorb(set);
    }

    /// Assembly may follow, store, pass and return any address that it can reach.
    fn let_assembly_run(&mut self) {
        let reached = self.load(self.escaped) | self.passed | self.returned;
        self.has_grown |= self.escaped.absorb(reached);
        self.has_grown |= self.passed.absorb(self.escaped);
        self.has_grown |= self.returned.absorb(self.escaped);
        self.store(self.escaped, self.escaped);
    }

    /// Any call through a pointer may lead to this function.
    fn connect_to_unknown_callers(&mut self, function: &Function) {
        for &param in function.params() {
            self.assign(function.symbol, param, self.passed);
        }
        self.has_grown |= self
            .returned
            .absorb(self.functions[function.symbol].results);
    }

    fn visit(&mut self, function: &Function, module: &Module) {
        let id = function.symbol;
        for block in function.blocks.values() {
            for inst in &block.insts {
                let set = match inst
                    .callee()
                    .and_then(|callee| module.symbols[callee].function())
                {
                    Some(callee) => self.visit_direct_call(id, inst, callee),
                    None => self.visit_instruction(id, inst),
                };
                for &result in &inst.results {
                    self.assign(id, result, set);
                }
            }
            for edge in &block.terminator.edges {
                for (&param, &arg) in function[edge.to].params.iter().zip(&edge.args) {
                    self.assign(id, param, self.of_operand(id, arg));
                }
            }
            if block.terminator.is_return() {
                for &result in &block.terminator.args {
                    let set = self.of_operand(id, result);
                    self.has_grown |= self.functions[id].results.absorb(set);
                }
            }
        }
    }

    /// Gives what the results may point into.
    fn visit_direct_call(&mut self, caller: SymbolId, call: &Inst, callee: &Function) -> Regions {
        for (&param, &arg) in callee.params().iter().zip(call.call_arguments()) {
            self.assign(callee.symbol, param, self.of_operand(caller, arg));
        }
        self.functions[callee.symbol].results
    }

    /// Gives what the results may point into.
    fn visit_instruction(&mut self, id: SymbolId, inst: &Inst) -> Regions {
        let mut operands = Regions::NONE;
        for &arg in &inst.args {
            operands |= self.of_operand(id, arg);
        }
        if examines_operands(inst) {
            self.has_grown |= self.examined.absorb(operands);
        }
        match inst.op {
            Op::Copy => operands,
            Op::ToPointer => operands | NUMBER,
            Op::Binary { op, .. } => self.arithmetic(
                op,
                self.of_operand(id, inst.args[0]),
                self.of_operand(id, inst.args[1]),
            ),
            Op::Load { .. } => self.load(self.targets(id, inst)),
            Op::Store { .. } => {
                self.store(self.targets(id, inst), self.of_operand(id, inst.args[1]));
                Regions::NONE
            }
            Op::DiskRead => self.load(OUTSIDE) | NUMBER,
            Op::DiskWrite => {
                self.store(OUTSIDE, operands);
                Regions::NONE
            }
            Op::Call | Op::Asm(_) => {
                self.has_grown |= self.passed.absorb(operands);
                // The library's assembly stores what it is given.
                if inst.callee().is_some() {
                    self.has_grown |= self.escaped.absorb(operands);
                }
                self.returned
            }
            _ => NUMBER,
        }
    }

    fn arithmetic(&self, op: BinOp, left: Regions, right: Regions) -> Regions {
        if op.is_comparison() {
            return NUMBER;
        }
        let may_give_number = match op {
            BinOp::Add => self.may_be_number(left) && self.may_be_number(right),
            BinOp::Sub => self.may_be_number(left) || !right.without(NUMBER).is_empty(),
            _ => true,
        };
        // An address may be hidden in any arithmetic, and recovered.
        let objects = (left | right).without(NUMBER);
        if may_give_number {
            objects | NUMBER
        } else {
            objects
        }
    }
}

/// Whether an instruction treats its operands as numbers. Adding is what pointers are for.
fn examines_operands(inst: &Inst) -> bool {
    match inst.op {
        Op::Output | Op::ToPointer => true,
        Op::Binary { op, .. } => op != BinOp::Add,
        _ => false,
    }
}
