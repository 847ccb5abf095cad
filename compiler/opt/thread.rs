//! Jump threading: an edge that brings a constant to a branch gets its own copy of the block,
//! without the branch.
//!
//! ```text
//! before                          after
//! b1: jump b3(0)                  b1: jump b5
//! b2: jump b3(%x)                 b2: jump b3(%x)
//! b3(%found):                     b3(%found):
//!     branch %found, b4, b5           branch %found, b4, b5
//! ```
//!
//! This is what removes the 0 or 1 between an inlined test and the `if` that uses it. An edge also
//! knows what the branches just before it found, so `if (i == n)` after a search is skipped. A
//! recursion's short last block is copied too, if the constant shortens its arithmetic.

use super::copy::Copier;
use super::{Context, simplify};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::ir::{
    BinOp, Binary, Block, BlockData, Cfg, Edge, EdgeId, Function, Inst, Operand, Terminator, Value,
};
use crate::compiler::level::Level;

/// How many edges back the search for equalities goes: enough for a short `&&` or `else if`.
const LOOKBACK: usize = 3;
/// The most instructions in a block that is copied. For size that is only the comparison, which
/// then folds away.
const LONGEST_FOR_SPEED: usize = 5;
const LONGEST_FOR_SIZE: usize = 1;
/// A threaded edge may arrive at another branch that it can skip. Each round repairs SSA form,
/// which is dear, so there is only one more for that.
const ROUNDS: usize = 2;

pub fn run(function: &mut Function, context: &mut Context) {
    if !can_afford_values(function) {
        return;
    }
    let longest = if context.level == Level::O2 {
        LONGEST_FOR_SPEED
    } else {
        LONGEST_FOR_SIZE
    };
    // Any other function may yet be inlined, and its return would then be a join again.
    let copies_returns =
        context.level == Level::O2 && context.hotness.is_recursive[function.symbol];
    for _ in 0..ROUNDS {
        let cfg = Cfg::new(function);
        let definitions = Definitions::of(function);
        let mut copier = Copier::default();
        for block in function.blocks.keys() {
            if !is_candidate(function, block, &cfg, longest) {
                continue;
            }
            for edge in cfg.edges_into(block) {
                let mut known = Known::on_edge(function, edge, &cfg, &definitions);
                known.run(&function[block], &function[edge]);
                let way_out = known.way_out(&function[block].terminator);
                let shortens_return = copies_returns && known.shortens_return(&function[block]);
                if way_out.is_none() && !shortens_return {
                    continue;
                }
                let copy = copier.block(function, block);
                function[edge].to = copy;
                if let Some(taken) = way_out {
                    function[copy].terminator.become_jump(taken);
                }
                known.fold_into(&mut function[copy]);
            }
        }
        if !copier.has_copied() {
            return;
        }
        copier.finish(function);
        simplify::run(function, context);
    }
}

/// A short block where paths meet, and then part again or return.
fn is_candidate(function: &Function, block: Block, cfg: &Cfg, longest: usize) -> bool {
    let data = &function[block];
    let is_small_branch =
        data.terminator.as_jump().is_none() && data.insts.len() <= longest && data.can_be_copied();
    // Entering a loop past its header would leave it with two ways in.
    let is_header = cfg.starts_cycle(block);
    is_small_branch && !is_header && cfg.only_edge_into(block).is_none()
}

/// What holds on one path.
#[derive(Default)]
struct Known {
    /// Values, each with the constant or fixed address that it equals.
    constants: Vec<(Value, Operand)>,
    comparisons: Vec<Comparison>,
}

impl Known {
    fn on_edge(function: &Function, last: EdgeId, cfg: &Cfg, definitions: &Definitions) -> Self {
        let mut known = Self::default();
        let path = std::iter::successors(Some(last), |edge| cfg.only_edge_into(edge.from));
        for edge in path.take(LOOKBACK) {
            let terminator = &function[edge.from].terminator;
            known
                .comparisons
                .extend(Comparison::on_edge(terminator, edge.index, definitions));
            if let Some((operand, constant)) = equality_on(function, edge, definitions) {
                known.add(operand, constant.into());
                // If `x + 1` is 5, then `x` is 4.
                let (base, offset) = definitions.split(operand);
                known.add(base, constant.wrapping_sub(offset).into());
            }
        }
        known
    }

    fn add(&mut self, operand: Operand, equal: Operand) {
        if let Operand::Value(value) = operand {
            self.constants.push((value, equal));
        }
    }

    fn get(&self, operand: Operand) -> Operand {
        let entry = self
            .constants
            .iter()
            .find(|&&(value, _)| operand == value.into());
        entry.map_or(operand, |&(_, equal)| equal)
    }

    /// Runs the block on what is known when `entry` enters it.
    fn run(&mut self, block: &BlockData, entry: &Edge) {
        let arguments: Vec<Operand> = entry.args.iter().map(|&arg| self.get(arg)).collect();
        for (&param, argument) in block.params.iter().zip(arguments) {
            if !argument.is_value() {
                self.add(param.into(), argument);
            }
        }
        for inst in &block.insts {
            let Some(Binary { op, left, right }) = inst.binary() else {
                continue;
            };
            let mut sides = [left, right];
            entry.substitute(&block.params, &mut sides);
            let folded = Operand::fold(op, self.get(left), self.get(right));
            if let Some(result) = folded.or_else(|| self.answer(op, sides)) {
                self.add(inst.result().into(), result);
            }
        }
    }

    /// The result of a comparison that one on the path decides.
    fn answer(&self, op: BinOp, [left, right]: [Operand; 2]) -> Option<Operand> {
        let asked = Comparison::from_binary(Binary { op, left, right })?;
        let follows = |wanted| self.comparisons.iter().any(|known| known.implies(wanted));
        let holds = follows(asked);
        (holds || follows(asked.negated())).then_some(u16::from(holds).into())
    }

    /// Whether the block returns, and some of the arithmetic before that has an operand known.
    fn shortens_return(&self, block: &BlockData) -> bool {
        let mut operands = block
            .insts
            .iter()
            .filter_map(Inst::binary)
            .flat_map(|it| [it.left, it.right]);
        block.terminator.is_return() && operands.any(|operand| self.get(operand) != operand)
    }

    /// The copy keeps what was known on the way to it.
    fn fold_into(&self, block: &mut BlockData) {
        for inst in block.insts.iter_mut().filter(|it| it.binary().is_some()) {
            let result = self.get(inst.result().into());
            if !result.is_value() {
                inst.become_copy(result);
            }
        }
    }

    /// The edge that the terminator is sure to take.
    fn way_out(&self, terminator: &Terminator) -> Option<usize> {
        if terminator.edges.is_empty() {
            return None;
        }
        match self.get(terminator.args[0]) {
            Operand::Const(constant) => Some(terminator.edge_for(constant)),
            // No object is at address 0.
            Operand::Symbol(_, 0) | Operand::Slot(_, 0) if terminator.condition().is_some() => {
                Some(Terminator::TRUE_EDGE)
            }
            _ => None,
        }
    }
}

/// An operand, and the constant that it must equal for a branch to take this edge.
fn equality_on(
    function: &Function,
    edge: EdgeId,
    definitions: &Definitions,
) -> Option<(Operand, u16)> {
    let branch = &function[edge.from].terminator;
    let condition = branch.condition()?;
    match Comparison::on_edge(branch, edge.index, definitions)? {
        Comparison {
            op: BinOp::Eq,
            left,
            right: Operand::Const(constant),
        } => Some((left, constant)),
        // Whatever else the comparison was, its result is 0 here.
        _ if edge.index == Terminator::FALSE_EDGE => Some((condition, 0)),
        _ => None,
    }
}
