//! Points-to analysis over the whole program (Andersen's, with sets that fit in a machine word).
//!
//! Each object belongs to one of 64 regions. Each value gets the set of regions that it may point
//! into, and each region the set that pointers stored in it may point into; they grow until nothing
//! changes. Types play no part, since RC lets any type alias any other. The result is written into
//! each instruction's `effects`.
//!
//! ```text
//! %p = add %i, @table             may point into table
//! store %p, 0                     writes table, so it cannot change
//! %n = load @count                this, which reads only count
//! ```
//!
//! Only an address plus or minus a number is sure to stay inside its object. Any other arithmetic
//! gives a mere number, and an access through that may touch fixed memory, or any object whose
//! address the program has looked at.

use super::ranges::Facts;
use super::{Context, hotness};
use crate::compiler::ir::{
    BinOp, CallGraph, Callee, Content, Definitions, Effects, Function, Inst, Module, Op, Operand,
    Regions, Slot, SymbolId, TerminatorKind, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Memory that no object of the program owns: the heap, and whatever assembly defines.
const OUTSIDE: Regions = Regions(1);
/// Strings are many, never written, and alike in what they hold, so they share a region.
const STRINGS: Regions = Regions(2);
/// Not a region. In a set, it says that the word may be a mere number, and not an address in one of
/// the others.
const NUMBER: Regions = Regions(4);
/// The objects share the regions from this one up.
const FIRST_OBJECT_REGION: u32 = 3;
/// Programs settle in a handful of sweeps, but n pointers that hand an address backwards along a
/// row take n.
const MOST_SWEEPS: u32 = 64;

/// Whether `inst` may change the word at `address`, which lies in `regions`.
pub fn may_write(
    inst: &Inst,
    address: Operand,
    regions: Regions,
    definitions: &Definitions,
) -> bool {
    inst.effects.writes.meets(regions)
        && !(matches!(inst.op, Op::Store { .. })
            && are_distinct(inst.args[0], address, definitions))
}

/// Whether two addresses differ, judging by their form alone.
pub fn are_distinct(a: Operand, b: Operand, definitions: &Definitions) -> bool {
    let ((base_a, offset_a), (base_b, offset_b)) = (definitions.split(a), definitions.split(b));
    // Two labels in assembly may name one word, so only a slot is sure to differ from another
    // symbol.
    if base_a == base_b {
        offset_a != offset_b
    } else {
        a.is_address()
            && b.is_address()
            && (matches!(a, Operand::Slot(..)) || matches!(b, Operand::Slot(..)))
    }
}

#[derive(Clone, Default)]
struct Local {
    values: SecondaryMap<Value, Regions>,
    slots: SecondaryMap<Slot, Regions>,
    results: Regions,
}

struct Solver<'a> {
    module: &'a Module,
    symbols: SecondaryMap<SymbolId, Regions>,
    functions: SecondaryMap<SymbolId, Local>,
    contents: [Regions; 64],
    /// What assembly can reach.
    escaped: Regions,
    /// Objects whose addresses are looked at as numbers. A program can build such an address again
    /// from the branches that it took, and the pointer then seems to come from nowhere.
    examined: Regions,
    /// What calls through pointers pass, and get back.
    passed: Regions,
    returned: Regions,
    has_assembly: bool,
    /// Set once the sets have settled, so that an empty one is known to stay empty.
    is_settled: bool,
    changed: bool,
}

pub fn run(module: &mut Module, context: &mut Context) {
    let calls = CallGraph::new(module);
    hotness::estimate(module, &calls, context);
    let mut solver = Solver::new(module);
    if !solver.settle(&calls) {
        // The effects that the instructions have now are still true, if not the tightest.
        context.facts = Facts::default();
        return;
    }
    let effects = solver.effects(&calls);
    let unknown = solver
        .functions
        .values()
        .flat_map(|local| local.slots.values())
        .fold(solver.escaped.0, |all, regions| all | regions.0);
    context.facts = Facts::for_regions(solver.symbols, Regions(unknown));
    for function in module
        .symbols
        .values_mut()
        .filter_map(|symbol| symbol.function_mut())
    {
        let own = &effects[function.symbol];
        function
            .insts_mut()
            .zip(own)
            .for_each(|(inst, &effects)| inst.effects = effects);
    }
}

impl<'a> Solver<'a> {
    fn new(module: &'a Module) -> Self {
        let mut fresh = (FIRST_OBJECT_REGION..u64::BITS)
            .cycle()
            .map(|bit| Regions(1 << bit));
        let (symbols, functions) = Default::default();
        let none = Regions::NONE;
        let mut solver = Self {
            module,
            symbols,
            functions,
            contents: [none; 64],
            escaped: OUTSIDE,
            examined: none,
            passed: none,
            returned: none,
            has_assembly: false,
            is_settled: false,
            changed: false,
        };
        for (id, symbol) in &module.symbols {
            solver.symbols[id] = match &symbol.content {
                Content::Data(data) if data.is_constant && symbol.name.starts_with("__string") => {
                    STRINGS
                }
                Content::Data(_) => fresh.next().unwrap_or_default(),
                Content::External => OUTSIDE,
                _ => none,
            };
            solver.has_assembly |= symbol.is_exported
                || (matches!(symbol.content, Content::External) && !symbol.is_library);
            solver.escaped.absorb(if symbol.is_exported {
                solver.symbols[id]
            } else {
                none
            });
        }
        for function in module.functions() {
            let mut used = function
                .operands()
                .filter_map(|operand| {
                    if let Operand::Slot(slot, _) = operand {
                        Some(slot)
                    } else {
                        None
                    }
                })
                .collect::<Vec<_>>();
            used.sort();
            used.dedup();
            used.into_iter().for_each(|slot| {
                solver.functions[function.symbol].slots[slot] = fresh.next().unwrap_or_default()
            });
            solver.has_assembly |= function.blocks.values().any(|block| !block.can_be_copied());
        }
        for (id, symbol) in &module.symbols {
            symbol
                .data()
                .iter()
                .flat_map(|data| &data.initial)
                .for_each(|&word| solver.store(solver.symbols[id], solver.points(id, word)));
        }
        solver
    }

    fn points(&self, function: SymbolId, operand: Operand) -> Regions {
        match operand {
            Operand::Value(value) => self.functions[function].values[value],
            Operand::Slot(slot, _) => self.functions[function].slots[slot],
            Operand::Symbol(symbol, _) => self.symbols[symbol],
            // Nothing is read or written through a null pointer.
            Operand::Const(0) => Regions::NONE,
            Operand::Const(_) => NUMBER,
        }
    }

    /// Grows the sets until nothing changes. Says whether that took no more than [`MOST_SWEEPS`].
    fn settle(&mut self, calls: &CallGraph) -> bool {
        let module = self.module;
        let address_taken = module.address_taken();
        let order: Vec<&Function> = calls
            .bottom_up()
            .filter_map(|id| module.symbols[id].function())
            .collect();
        for _ in 0..MOST_SWEEPS {
            self.changed = false;
            // Arguments flow down the call graph and results up, so sweep both ways.
            for function in order.iter().rev().chain(&order) {
                self.visit(function, address_taken[function.symbol]);
            }
            self.spread_escapes();
            if !self.changed {
                if self.is_settled {
                    return true;
                }
                // An empty set now means something, which may make others grow again.
                self.is_settled = true;
            }
        }
        false
    }

    /// The regions that an access through `address` can touch.
    fn targets(&self, function: SymbolId, address: Operand) -> Regions {
        let regions = self.points(function, address);
        let mut targets = regions;
        if regions.meets(NUMBER) || (regions == Regions::NONE && self.is_settled) {
            targets.absorb(self.examined);
            targets.absorb(OUTSIDE);
        }
        if targets.meets(OUTSIDE) {
            targets.absorb(self.escaped);
        }
        Regions(targets.0 & !NUMBER.0)
    }

    fn load(&self, regions: Regions) -> Regions {
        Regions(
            regions
                .indices()
                .fold(0, |all, region| all | self.contents[region].0),
        )
    }

    fn store(&mut self, regions: Regions, pointers: Regions) {
        regions
            .indices()
            .for_each(|region| self.changed |= self.contents[region].absorb(pointers));
    }

    fn assign(&mut self, function: SymbolId, value: Value, regions: Regions) {
        self.changed |= self.functions[function].values[value].absorb(regions);
    }

    fn spread_escapes(&mut self) {
        if self.has_assembly {
            let reached = Regions(self.load(self.escaped).0 | self.passed.0 | self.returned.0);
            self.changed |= self.escaped.absorb(reached)
                | self.passed.absorb(self.escaped)
                | self.returned.absorb(self.escaped);
            self.store(self.escaped, self.escaped);
        }
    }

    fn visit(&mut self, function: &Function, is_address_taken: bool) {
        let id = function.symbol;
        if is_address_taken {
            function
                .params()
                .iter()
                .for_each(|&param| self.assign(id, param, self.passed));
            self.changed |= self.returned.absorb(self.functions[id].results);
        }
        for block in function.blocks.values() {
            for inst in &block.insts {
                let result = self.result(id, inst);
                inst.results
                    .iter()
                    .for_each(|&value| self.assign(id, value, result));
            }
            for edge in &block.terminator.edges {
                function[edge.to]
                    .params
                    .iter()
                    .zip(&edge.args)
                    .for_each(|(&param, &arg)| self.assign(id, param, self.points(id, arg)));
            }
            for &result in block
                .terminator
                .args
                .iter()
                .filter(|_| block.terminator.kind == TerminatorKind::Return)
            {
                let regions = self.points(id, result);
                self.changed |= self.functions[id].results.absorb(regions);
            }
        }
    }

    /// Applies an instruction, and gives what its results may point into.
    fn result(&mut self, id: SymbolId, inst: &Inst) -> Regions {
        let operands = Regions(
            inst.args
                .iter()
                .fold(0, |all, &arg| all | self.points(id, arg).0),
        );
        if matches!(inst.op, Op::Output | Op::ToPointer)
            || inst.binary().is_some_and(|(op, ..)| op != BinOp::Add)
        {
            self.changed |= self.examined.absorb(operands);
        }
        match (
            &inst.op,
            inst.callee()
                .and_then(|callee| self.module.symbols[callee].function()),
        ) {
            (_, Some(callee)) => {
                callee
                    .params()
                    .iter()
                    .zip(&inst.args[1..])
                    .for_each(|(&param, &arg)| {
                        self.assign(callee.symbol, param, self.points(id, arg))
                    });
                return self.functions[callee.symbol].results;
            }
            (Op::Copy, _) => return operands,
            (Op::ToPointer, _) => return Regions(operands.0 | NUMBER.0),
            (&Op::Binary { op, .. }, _) => {
                return self.arithmetic(
                    op,
                    self.points(id, inst.args[0]),
                    self.points(id, inst.args[1]),
                );
            }
            (Op::Load { .. }, _) => return self.load(self.targets(id, inst.args[0])),
            (Op::Store { .. }, _) => self.store(
                self.targets(id, inst.args[0]),
                self.points(id, inst.args[1]),
            ),
            (Op::DiskWrite, _) => self.store(OUTSIDE, operands),
            (Op::DiskRead, _) => return Regions(self.load(OUTSIDE).0 | NUMBER.0),
            (Op::Call | Op::Asm(_), _) => {
                self.changed |= self.passed.absorb(operands);
                // The library's assembly stores what it is given.
                if inst.callee().is_some() {
                    self.changed |= self.escaped.absorb(operands);
                }
                return self.returned;
            }
            _ => {}
        }
        NUMBER
    }

    fn arithmetic(&self, op: BinOp, a: Regions, b: Regions) -> Regions {
        let objects = |regions: Regions| regions.0 & !NUMBER.0;
        // Once the sets have settled, a word with an empty one can only be zero.
        let may_be_number = |regions: Regions| {
            regions.meets(NUMBER) || (self.is_settled && regions == Regions::NONE)
        };
        let gives_number = match op {
            _ if op.is_comparison() => return NUMBER,
            BinOp::Add => may_be_number(a) && may_be_number(b),
            BinOp::Sub => may_be_number(a) || objects(b) != 0,
            _ => true,
        };
        // An address may be hidden in any arithmetic, and recovered.
        Regions(objects(a) | objects(b) | if gives_number { NUMBER.0 } else { 0 })
    }

    /// The effects of every instruction. A call has those of everything that it can lead to.
    fn effects(&self, calls: &CallGraph) -> SecondaryMap<SymbolId, Vec<Effects>> {
        let everything = Effects {
            reads: Regions::ALL,
            writes: Regions::ALL,
        };
        let own = |id: SymbolId, inst: &Inst| match inst.op {
            Op::Load { .. } => Effects {
                reads: self.targets(id, inst.args[0]),
                writes: Regions::NONE,
            },
            Op::Store { .. } => Effects {
                reads: Regions::NONE,
                writes: self.targets(id, inst.args[0]),
            },
            _ => Effects::default(),
        };
        let (mut summaries, mut result): (FxHashMap<Callee, Effects>, SecondaryMap<_, Vec<_>>) =
            Default::default();
        for group in &calls.groups {
            let functions = group.iter().filter_map(|&member| {
                if let Callee::Symbol(id) = member {
                    self.module.symbols[id].function()
                } else {
                    None
                }
            });
            let is_opaque = |&member: &Callee| match member {
                Callee::Symbol(id) => self.module.symbols[id].function().is_none(),
                Callee::Unknown => self.has_assembly,
            };
            let direct = functions
                .clone()
                .flat_map(|function| function.insts().map(|inst| own(function.symbol, inst)));
            let called = group
                .iter()
                .flat_map(|&member| calls.callees(member))
                .filter_map(|callee| summaries.get(&callee).copied());
            let mut summary = if group.iter().any(is_opaque) {
                everything
            } else {
                Effects::default()
            };
            direct.chain(called).for_each(|more| {
                _ = summary.reads.absorb(more.reads) | summary.writes.absorb(more.writes)
            });
            summaries.extend(group.iter().map(|&member| (member, summary)));
            for function in functions {
                let effects = |inst| {
                    Callee::of(inst, self.module)
                        .map_or_else(|| own(function.symbol, inst), |callee| summaries[&callee])
                };
                result[function.symbol] = function.insts().map(effects).collect();
            }
        }
        result
    }
}
