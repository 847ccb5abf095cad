//! Allocates ACU, the one register that every result passes through.
//!
//! A result stays in ACU, and is stored to its variable's home only if it is still needed when
//! something else has to go there. Until then it is *dirty*. A variable that is never stored needs
//! no home at all.
//!
//! ```text
//! before                          after
//! loop: p = ADD p, 1              loop: ADD ACU, 1
//!       if [p] != 0 goto loop           JNZ loop, [ACU]
//! ```
//!
//! A block with one predecessor takes over its ACU. Where paths join, the block chooses what ACU
//! shall hold by what that costs on each edge, and the edges get whatever moves it takes. Any
//! choice is correct, so the costs are only guesses.

use super::liveness::{Liveness, by_variable};
use super::mir::{Arg, Function, Inst, Location, Op, Var};
use crate::compiler::ir::{Block, Value};
use crate::compiler::opt::Level;
use crate::compiler::source::Origin;
use crate::isa::r16::Opcode;
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

/// How many instructions, and how many blocks deep, the guesses look ahead.
const LOOKAHEAD: (usize, u32) = (12, 3);

#[derive(Clone, Copy, PartialEq)]
struct Held {
    variable: Value,
    is_dirty: bool,
}

fn dirty(variable: Value) -> Option<Held> {
    Some(Held {
        variable,
        is_dirty: true,
    })
}

fn store(variable: Value, origin: Origin) -> Inst {
    Inst::transfer(
        variable.into(),
        Arg::Var(Var::from(variable).placed(Location::ACU)),
        origin,
    )
}

pub fn run(function: &mut Function, is_standard: bool, level: Level) {
    let liveness = Liveness::new(function, by_variable, false);
    liveness.mark_last_uses(function);
    let (order, scratch) = (
        function.reachable(),
        function.new_var().placed(Location::ACU),
    );
    let (entries, exits, predecessors) = (
        SecondaryMap::new(),
        SecondaryMap::new(),
        function.predecessors(),
    );
    let mut planner = Planner {
        function,
        live_in: liveness.live_in,
        predecessors,
        entries,
        exits,
        scratch,
        is_standard,
        level,
    };
    // The first round learns what loops leave in ACU, for their headers to choose from in the
    // second.
    let has_joins = order.iter().any(|&block| planner.is_join(block));
    for _ in 0..if has_joins { 2 } else { 0 } {
        for &block in &order {
            if planner.is_join(block) {
                planner.entries[block] = Some(planner.choose_entry(block));
            }
            planner.walk(block, &mut |_| {});
        }
    }
    let mut rewritten = Vec::new();
    for &block in &order {
        let mut insts = Vec::new();
        let held = planner.walk(block, &mut |inst| insts.push(inst));
        let edges = planner.function.blocks[block].edges.iter();
        let moves: Vec<_> = edges
            .map(|edge| planner.reconcile(held, edge.to, planner.entries[edge.to].flatten()))
            .collect();
        rewritten.push((block, insts, moves));
    }
    for (block, insts, edge_moves) in rewritten {
        function.blocks[block].insts = insts;
        let origin = function.blocks[block].terminator().origin;
        for (index, (stored, loaded)) in edge_moves.into_iter().enumerate() {
            let load = |variable: Value| {
                Inst::transfer(
                    Var::from(variable).placed(Location::ACU),
                    Arg::Var(variable.into()),
                    origin,
                )
            };
            let moves: Vec<Inst> = stored
                .map(|variable| store(variable, origin))
                .into_iter()
                .chain(loaded.map(load))
                .collect();
            if !moves.is_empty() {
                function.add_on_edge(block, index, moves);
            }
        }
    }
}

struct Planner<'a> {
    function: &'a Function,
    live_in: SecondaryMap<Block, Vec<Value>>,
    predecessors: SecondaryMap<Block, SmallVec<[(Block, usize); 2]>>,
    /// What ACU holds at each block's start, and just before its exit; `None` until that has been
    /// worked out.
    entries: SecondaryMap<Block, Option<Option<Held>>>,
    exits: SecondaryMap<Block, Option<Option<Held>>>,
    /// Stands for a difference that only the next instruction reads.
    scratch: Var,
    is_standard: bool,
    level: Level,
}

impl Planner<'_> {
    fn is_join(&self, block: Block) -> bool {
        self.predecessors[block].len() > 1
    }

    fn is_live_in(&self, block: Block, variable: Value) -> bool {
        self.live_in[block].binary_search(&variable).is_ok()
    }

    /// Goes through a block, handing each instruction to `emit` with its uses of ACU marked. Gives
    /// what ACU holds after.
    fn walk(&mut self, block: Block, emit: &mut impl FnMut(Inst)) -> Option<Held> {
        let data = &self.function.blocks[block];
        let mut held = self.entries[block].flatten();
        for (index, inst) in data.insts.iter().enumerate() {
            let mut inst = inst.clone();
            let mut survivor = held;
            for var in inst
                .reads_mut()
                .filter(|var| Some(var.variable) == held.map(|held| held.variable))
            {
                var.at = Some(Location::ACU);
                survivor = survivor.filter(|_| !var.is_last);
            }
            let must_load =
                inst.op == Op::IfEqual && !inst.sources.iter().any(|arg| arg.location().is_some());
            let is_exit = index + 1 == data.insts.len();
            if is_exit {
                self.exits[block] = Some(survivor.filter(|_| !must_load));
            }
            let result = self.result_in_acu(block, index, &inst, survivor);
            let is_evicted = inst.clobbers_acu() || must_load || result.is_some();
            if let Some(survivor) = survivor.as_mut().filter(|it| {
                it.is_dirty
                    && (is_evicted || (is_exit && self.stores_before_branch(block, it.variable)))
            }) {
                emit(store(survivor.variable, inst.origin));
                survivor.is_dirty = false;
            }
            held = survivor.filter(|_| !is_evicted);
            if let Some(var) = result.and_then(|position| inst.targets[position].var_mut()) {
                var.at = Some(Location::ACU);
                held = dirty(var.variable).filter(|_| !var.is_last);
            }
            if must_load {
                held = self.load_for_comparison(block, &mut inst, emit);
            }
            emit(inst);
        }
        for edge in &data.edges {
            if !self.is_join(edge.to) {
                self.entries[edge.to] =
                    Some(held.filter(|held| self.is_live_in(edge.to, held.variable)));
            }
        }
        held
    }

    /// Which of the instruction's targets goes to ACU. A MOV has the choice, and so has a private
    /// function's entry.
    fn result_in_acu(
        &self,
        block: Block,
        index: usize,
        inst: &Inst,
        survivor: Option<Held>,
    ) -> Option<usize> {
        let needs_no_home = |target: &Arg| matches!(target, Arg::Var(var) if !var.is_last && self.store_chance(block, index + 1, var.variable, LOOKAHEAD.1) < 0.5);
        match inst.op {
            _ if inst.clobbers_acu() => (!inst.targets.is_empty()).then_some(0),
            Op::Enter if !self.is_standard => inst.targets.iter().rposition(needs_no_home),
            Op::Move | Op::Transfer if survivor.is_none_or(|held| !held.is_dirty) => {
                let is_renaming = survivor.is_none()
                    && inst.sources[0].location().is_some()
                    && matches!(inst.targets[0], Arg::Var(_));
                (is_renaming || needs_no_home(&inst.targets[0])).then_some(0)
            }
            _ => None,
        }
    }

    /// JEQ compares with ACU. A subtraction can be tested either way round, but a load serves a
    /// whole chain of tests.
    fn load_for_comparison(
        &self,
        block: Block,
        test: &mut Inst,
        emit: &mut impl FnMut(Inst),
    ) -> Option<Held> {
        let next = self.function.blocks[block].edges[1].to;
        if let Arg::Var(var) = test.sources[0]
            && !var.is_last
            && !test.sources[1].var().is_some_and(|other| other.is_in_acu())
            && self.benefit(next, var.variable) >= 1.0
        {
            emit(Inst::transfer(
                var.placed(Location::ACU),
                test.sources[0],
                test.origin,
            ));
            test.sources[0] = Arg::Var(var.placed(Location::ACU));
            return Some(Held {
                variable: var.variable,
                is_dirty: false,
            });
        }
        emit(Inst::new(
            Op::Machine(Opcode::Sub),
            &[Arg::Var(self.scratch)],
            &test.sources,
            test.origin,
        ));
        test.sources = [Arg::Var(self.scratch), Arg::Const(0.into())].into();
        None
    }

    /// How likely it is that a dirty variable will have to be stored, from this point on.
    fn store_chance(&self, block: Block, start: usize, variable: Value, depth: u32) -> f32 {
        let data = &self.function.blocks[block];
        for (distance, inst) in data.insts[start..].iter().enumerate() {
            if inst
                .reads()
                .any(|var| var.variable == variable && var.is_last)
            {
                return 0.0;
            }
            let is_compared = inst
                .sources
                .iter()
                .any(|arg| matches!(arg, Arg::Var(var) if var.variable == variable));
            if inst.clobbers_acu()
                || (inst.op == Op::IfEqual && !is_compared)
                || distance == LOOKAHEAD.0
            {
                return 1.0;
            }
        }
        let chance = |to: Block| match self.entries[to] {
            _ if !self.is_live_in(to, variable) => 0.0,
            Some(entry) if self.is_join(to) => f32::from(entry != dirty(variable)),
            _ if depth == 0 || data.edges.len() > 2 => 1.0,
            _ => self.store_chance(to, 0, variable, depth - 1),
        };
        data.edges
            .iter()
            .map(|edge| edge.probability * chance(edge.to))
            .sum()
    }

    /// How many instructions a block saves by finding the variable in ACU.
    fn benefit(&self, block: Block, variable: Value) -> f32 {
        let mut benefit: f32 = 0.0;
        for inst in self.function.blocks[block].insts.iter().take(LOOKAHEAD.0) {
            if inst.pointers().any(|var| var.variable == variable) {
                benefit = benefit.max(0.3);
            } else if inst.reads().any(|var| var.variable == variable) {
                benefit = benefit.max(if inst.op == Op::IfEqual { 1.0 } else { 0.01 });
            }
            if inst.clobbers_acu() {
                break;
            }
        }
        benefit
    }

    /// One store before a branch can be cheaper than stores after it, and a store on an edge to a
    /// join costs a jump.
    fn stores_before_branch(&self, block: Block, variable: Value) -> bool {
        let edges = &self.function.blocks[block].edges;
        let cost_after = edges
            .iter()
            .filter(|edge| self.is_live_in(edge.to, variable))
            .map(|edge| {
                let cost = match self.is_join(edge.to) {
                    true => {
                        2.0 * f32::from(
                            self.entries[edge.to].is_some_and(|entry| entry != dirty(variable)),
                        )
                    }
                    false => self.store_chance(edge.to, 0, variable, LOOKAHEAD.1),
                };
                cost * if self.level == Level::O2 {
                    edge.probability
                } else {
                    0.55
                }
            });
        edges.len() > 1 && cost_after.sum::<f32>() > 0.95
    }

    /// The variable to store and the one to load, on an edge that has `held` and leads to a block
    /// that wants `entry`.
    fn reconcile(
        &self,
        held: Option<Held>,
        to: Block,
        entry: Option<Held>,
    ) -> (Option<Value>, Option<Value>) {
        let stored = held.filter(|held| {
            held.is_dirty && self.is_live_in(to, held.variable) && entry != dirty(held.variable)
        });
        (
            stored.map(|it| it.variable),
            entry
                .map(|it| it.variable)
                .filter(|&wanted| Some(wanted) != held.map(|it| it.variable)),
        )
    }

    fn choose_entry(&self, block: Block) -> Option<Held> {
        let weight = |frequency: f32| {
            if self.level == Level::Os {
                1.0
            } else {
                frequency
            }
        };
        let last_moved = |from: Block| {
            self.function.blocks[from]
                .insts
                .iter()
                .rev()
                .skip(1)
                .take_while(|inst| inst.is_move())
                .take(4)
                .flat_map(Inst::writes)
        };
        let cost = |entry: Option<Held>| {
            let on_edges = self.predecessors[block]
                .iter()
                .filter_map(|&(from, index)| {
                    let source = &self.function.blocks[from];
                    let (stored, loaded) = self.reconcile(self.exits[from]?, block, entry);
                    // A move that is there already can go to ACU instead.
                    let loaded = loaded.filter(|&variable| {
                        entry != dirty(variable)
                            || last_moved(from).all(|var| var.variable != variable)
                    });
                    let (taken, jumps) = (
                        weight(source.frequency * source.edges[index].probability),
                        source.edges.len().min(2) as f32,
                    );
                    Some(
                        stored.map_or(0.0, |_| (jumps * taken).min(weight(source.frequency)))
                            + loaded.map_or(0.0, |_| jumps * taken),
                    )
                });
            let inside = entry.map_or(0.0, |Held { variable, is_dirty }| {
                f32::from(is_dirty) * self.store_chance(block, 0, variable, LOOKAHEAD.1)
                    - self.benefit(block, variable)
            });
            on_edges.sum::<f32>() + inside * weight(self.function.blocks[block].frequency)
        };
        let mut variables: Vec<Value> = Vec::new();
        for &(from, _) in self.predecessors[block].iter().take(8) {
            variables.extend(
                self.exits[from]
                    .flatten()
                    .map(|held| held.variable)
                    .into_iter()
                    .chain(last_moved(from).map(|var| var.variable)),
            );
        }
        variables.sort();
        variables.dedup();
        let live = variables
            .into_iter()
            .filter(|&variable| self.is_live_in(block, variable));
        let choices = live
            .flat_map(|variable| [false, true].map(|is_dirty| Some(Held { variable, is_dirty })));
        std::iter::once(None)
            .chain(choices)
            .map(|entry| (cost(entry), entry))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .and_then(|(_, entry)| entry)
    }
}
