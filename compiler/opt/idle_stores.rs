//! Moves a store off the path where it would only put back what is there (partial dead store
//! elimination).
//!
//! ```text
//! before                              after
//! b0: %high = load @count             b0: %high = load @count
//!     branch %low, b2(%high), b1          branch %low, b2, b1
//! b1: %more = add %high, 1            b1: %more = add %high, 1
//!     jump b2(%more)                      store @count, %more
//! b2(%new):                               jump b2
//!     store @count, %new              b2:
//! ```
//!
//! So `++` on a `long` in memory touches the high word only when there is a carry.

use super::Context;
use crate::compiler::analysis::Definitions;
use crate::compiler::analysis::alias::{Access, none_between};
use crate::compiler::ir::{Block, Cfg, EdgeId, Function, Inst, Op, Operand, Point};

/// How far into a block a store is looked for. It has to move up past all that is before it.
const LOOKAHEAD: usize = 24;
/// How many dominators are searched for the access that shows what the word holds.
const LOOKBACK: usize = 4;

/// The store at `from` is needed only on one edge into its block.
struct Move {
    from: Point,
    onto: EdgeId,
}

pub fn run(function: &mut Function, _: &mut Context) {
    let finder = Finder {
        function,
        cfg: Cfg::new(function),
        definitions: Definitions::of(function),
    };
    let mut moves = Vec::new();
    for (block, data) in function
        .blocks
        .iter()
        .filter(|(_, it)| !it.params.is_empty())
    {
        for index in 0..data.insts.len().min(LOOKAHEAD) {
            moves.extend(finder.move_for(Point { block, index }));
        }
    }
    if moves.is_empty() {
        return;
    }
    // Backwards, so that the points still to come stay right.
    for Move { from, onto } in moves.into_iter().rev() {
        let mut store = function[from.block].insts.remove(from.index);
        let middle = match function[onto].to == from.block {
            true => function.split_edge(onto.from, onto.index),
            false => function[onto].to,
        };
        let way_in = &function[middle].terminator.edges[0];
        way_in.substitute(&function[from.block].params, &mut store.args);
        function[middle].insts.push(store);
    }
    function.sort_blocks();
}

struct Finder<'a> {
    function: &'a Function,
    cfg: Cfg,
    definitions: Definitions,
}

impl Finder<'_> {
    fn move_for(&self, from: Point) -> Option<Move> {
        let block = &self.function[from.block];
        let store = &block.insts[from.index];
        if store.op != (Op::Store { volatile: false }) || self.cfg.starts_cycle(from.block) {
            return None;
        }
        let param = block
            .params
            .iter()
            .position(|&it| store.args[1] == it.into())?;
        let word = Access::of(store);
        let can_be_passed = |inst: &Inst| {
            inst.lets_accesses_pass() && !word.may_be_touched_by(inst, &self.definitions)
        };
        if !block.insts[..from.index].iter().all(can_be_passed) {
            return None;
        }
        let is_idle_on =
            |edge: EdgeId| self.holds(word, self.function[edge].args[param], edge.from);
        match self.cfg.edges_into(from.block).collect::<Vec<_>>()[..] {
            [first, onto] if is_idle_on(first) => Some(Move { from, onto }),
            [onto, second] if is_idle_on(second) => Some(Move { from, onto }),
            _ => None,
        }
    }

    /// Whether the word is sure to hold `value` at the end of a block.
    fn holds(&self, word: Access, value: Operand, block: Block) -> bool {
        let shows_value = |inst: &Inst| {
            inst.plain_address() == Some(word.address)
                && inst.stored().unwrap_or_else(|| inst.result().into()) == value
        };
        let end = Point::end_of(block, self.function);
        let dominators = std::iter::successors(Some(block), |&it| self.cfg.immediate_dominator(it));
        for block in dominators.take(LOOKBACK) {
            if let Some(shown_at) = self.function[block].insts.iter().rposition(shows_value) {
                let index = shown_at + 1;
                let start = Point { block, index };
                return none_between(self.function, &self.cfg, start, vec![end], |inst| {
                    word.may_be_written_by(inst, &self.definitions)
                });
            }
        }
        false
    }
}
