//! Checks register allocation, without trusting anything that the allocator worked out.
//!
//! It runs each function symbolically, following which SSA values every register, cell and stack
//! word holds. A move copies a set of values; an edge adds each parameter wherever its argument is;
//! where paths join, only what holds on all of them is kept. Then each operand must find its own
//! value at its location.
//!
//! A call forgets every location that the callee's final code, or anything that it calls, writes.
//! That is how a wrong overlay of two frames shows up. The idea is from the checker in regalloc2.

use super::mir::{Arg, Edge, Function, Inst, Location, Op};
use crate::compiler::ir::{Block, Callee, Module, Operand};
use crate::isa::r16::{Opcode, Register};
use cranelift_entity::SecondaryMap;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

type Contents = BTreeSet<Operand>;

#[derive(Clone, Default, PartialEq)]
struct State {
    locations: BTreeMap<Location, Contents>,
    stack: Vec<Contents>,
}

/// The registers and cells that a call writes, as bits.
type Written = FxHashMap<Callee, FixedBitSet>;

fn bit(location: Location) -> Option<usize> {
    match location {
        Location::Register(register) => Some(register as usize),
        Location::Cell(cell) => Some(Register::ALL.len() + cell as usize),
        Location::Argument(_) | Location::Swap => None,
    }
}

fn object_bits(function: &Function) -> impl Iterator<Item = usize> {
    function
        .objects
        .base
        .into_iter()
        .flat_map(|base| base..base + function.objects.words)
        .filter_map(|cell| bit(Location::Cell(cell)))
}

/// `functions` has callees first, though any order gives the same answer.
pub fn check(module: &Module, functions: &[Function]) -> Result<(), String> {
    let written = find_written(module, functions);
    for function in functions {
        let checked =
            check_objects(function, &written).and_then(|()| check_function(function, &written));
        checked.map_err(|problem| {
            format!("in `{}`, {problem}", module.symbols[function.symbol].name)
        })?;
    }
    Ok(())
}

fn find_written(module: &Module, functions: &[Function]) -> Written {
    let registers: FixedBitSet = (0..Register::ALL.len()).collect();
    let mut written: Written = module
        .symbols
        .keys()
        .map(Callee::Symbol)
        .chain([Callee::Unknown])
        .map(|it| (it, registers.clone()))
        .collect();
    for function in functions {
        let own = function
            .insts()
            .flat_map(Inst::writes)
            .filter_map(|var| bit(var.at?));
        written.insert(
            Callee::Symbol(function.symbol),
            own.chain(object_bits(function))
                .chain(bit(Location::ACU))
                .collect(),
        );
    }
    let address_taken = module.address_taken();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for function in functions {
            let own = Callee::Symbol(function.symbol);
            let calls = function
                .insts()
                .filter_map(Inst::callee)
                .map(|callee| (own, callee));
            for (caller, callee) in
                calls.chain(address_taken[function.symbol].then_some((Callee::Unknown, own)))
            {
                if !written[&callee].is_subset(&written[&caller]) {
                    let more = written[&callee].clone();
                    written.entry(caller).or_default().union_with(&more);
                    changed = true;
                }
            }
        }
    }
    written
}

fn check_objects(function: &Function, written: &Written) -> Result<(), String> {
    let objects: FixedBitSet = object_bits(function).collect();
    let by_call = function
        .insts()
        .filter_map(Inst::callee)
        .any(|callee| !written[&callee].is_disjoint(&objects));
    let by_variable = function
        .insts()
        .flat_map(Inst::writes)
        .filter_map(|var| bit(var.at?))
        .any(|bit| objects.contains(bit));
    if by_call || by_variable {
        Err("something else writes to the cells of its objects".into())
    } else {
        Ok(())
    }
}

fn check_function(function: &Function, written: &Written) -> Result<(), String> {
    let mut entries: SecondaryMap<Block, Option<State>> = SecondaryMap::new();
    entries[function.entry()] = Some(State::default());
    let order = function.reachable();
    let rank: FxHashMap<Block, usize> = order.iter().copied().zip(0..).collect();
    // Each sweep runs to the end before it goes back, or inner loops would settle again for each
    // loop around them.
    let (mut work, mut position) = (BTreeSet::from([0]), 0);
    // What is known only shrinks, so an operand that is wrong on the way would be wrong at the end
    // too.
    while let Some(&next) = work.range(position..).next().or(work.first()) {
        work.remove(&next);
        position = next + 1;
        let block = order[next];
        let mut state = entries[block].clone().unwrap_or_default();
        for inst in &function.blocks[block].insts {
            state
                .execute(inst, written)
                .map_err(|problem| format!("in {block}, {problem}"))?;
        }
        for edge in &function.blocks[block].edges {
            let mut arriving = state.clone();
            arriving.bind(edge);
            if !arriving.stack.is_empty() {
                return Err(format!("{block} leaves words on the stack"));
            }
            if let Some(known) = &entries[edge.to] {
                let common = |(location, contents): (&Location, &Contents)| {
                    Some((*location, contents & arriving.locations.get(location)?))
                };
                arriving.locations = known.locations.iter().filter_map(common).collect();
            }
            if entries[edge.to].as_ref() != Some(&arriving) {
                entries[edge.to] = Some(arriving);
                work.insert(rank[&edge.to]);
            }
        }
    }
    Ok(())
}

impl State {
    fn contents(&self, arg: &Arg) -> Contents {
        match arg {
            Arg::Const(constant) => [*constant].into(),
            _ => arg
                .location()
                .and_then(|location| self.locations.get(&location))
                .cloned()
                .unwrap_or_default(),
        }
    }

    fn execute(&mut self, inst: &Inst, written: &Written) -> Result<(), String> {
        let is_shuffle = matches!(
            inst.op,
            Op::Transfer | Op::Machine(Opcode::Pus | Opcode::Pop)
        );
        if inst
            .pointers()
            .any(|var| !matches!(var.at, Some(Location::Register(_))))
        {
            return Err("a pointer is not in a register".into());
        }
        for var in inst.reads().filter(|_| !is_shuffle) {
            if !self.contents(&Arg::Var(*var)).contains(&var.value.into()) {
                return Err(format!(
                    "{} is read from {:?}, which may not hold it",
                    var.value, var.at
                ));
            }
        }
        let needs_acu = inst.op == Op::IfEqual
            && inst
                .sources
                .iter()
                .all(|arg| arg.location() != Some(Location::ACU));
        if needs_acu
            || (inst.clobbers_acu() && inst.writes().next().is_some_and(|var| !var.is_in_acu()))
        {
            return Err("an operand that must be ACU is not".into());
        }
        let moved = match inst.op {
            Op::Transfer => self.contents(&inst.sources[0]),
            Op::Machine(Opcode::Pop) => self.stack.pop().ok_or("more is popped than was pushed")?,
            _ => Contents::new(),
        };
        if inst.op == Op::Machine(Opcode::Pus) {
            self.stack.push(self.contents(&inst.sources[0]));
        }
        if inst.op == Op::CheckStack {
            self.locations.remove(&Location::ACU);
        }
        if let Some(callee) = inst.callee() {
            self.locations.retain(|&location, _| {
                bit(location).is_some_and(|bit| !written[&callee].contains(bit))
            });
        }
        for var in inst.writes() {
            if !is_shuffle {
                // In a loop, older copies of this value are now out of date.
                self.locations
                    .values_mut()
                    .for_each(|contents| _ = contents.remove(&var.value.into()));
            }
            let location = var.at.ok_or("a variable has no location")?;
            self.locations.insert(
                location,
                if is_shuffle {
                    moved.clone()
                } else {
                    [var.value.into()].into()
                },
            );
        }
        Ok(())
    }

    fn bind(&mut self, edge: &Edge) {
        for contents in self.locations.values_mut() {
            let arriving: Vec<Operand> = edge
                .bindings
                .iter()
                .filter(|(_, arg)| contents.contains(arg))
                .map(|&(param, _)| param.into())
                .collect();
            edge.bindings
                .iter()
                .for_each(|&(param, _)| _ = contents.remove(&param.into()));
            contents.extend(arriving);
        }
    }
}

/// Breaks the allocator's answers on purpose, to show that the checker would notice.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::compiler::backend::{Settings, allocate};
    use crate::compiler::ir::parse::parse;
    use crate::compiler::opt::Level;
    use crate::compiler::source::SourceMap;

    const PROGRAM: &str = "
        function @echo() -> 0 {
        b0:
            %a = input
            %b = input
            %c = input
            output %c
            output %b
            output %a
            return
        }
        entry function @main() -> 1 {
        b0:
            %kept = input
            call @echo()
            return %kept
        }";

    /// Checks the program with every mention of `from` in one function moved to `to`.
    fn check_after_moving(
        registers: usize,
        function: usize,
        from: Location,
        to: Location,
    ) -> Result<(), String> {
        let (mut sources, mut module) = (SourceMap::default(), Module::default());
        let file = sources.add("main.ir", PROGRAM.as_bytes(), false)?;
        parse(file, &sources, &mut module).unwrap();
        let settings = Settings {
            level: Level::O2,
            registers,
            verify: true,
            keep_records: false,
            stack_limit: None,
            frames_label: "frames".into(),
        };
        let (mut functions, ..) = allocate(&module, &settings);
        assert_eq!(check(&module, &functions), Ok(()));
        functions[function]
            .vars_mut()
            .filter(|var| var.at == Some(from))
            .for_each(|var| var.at = Some(to));
        check(&module, &functions)
    }

    #[test]
    fn two_live_values_in_one_register() {
        let result = check_after_moving(
            4,
            0,
            Location::Register(Register::R1),
            Location::Register(Register::R0),
        );
        assert!(result.unwrap_err().starts_with("in `echo`"));
    }

    #[test]
    fn a_frame_that_overlaps_its_callee() {
        let result = check_after_moving(0, 1, Location::Cell(2), Location::Cell(1));
        assert!(result.unwrap_err().starts_with("in `main`"));
    }
}
