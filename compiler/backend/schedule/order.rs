//! Chooses a region's order, from its last instruction back to its first.
//!
//! The new order grows upwards: each instruction that is *placed* goes above all those placed so
//! far. That way a result's uses are in place before its computation is, so it is known which
//! result would be welcome in ACU. An instruction is *ready* once all that must run after it have
//! been placed. At each turn, the ready one with the best [`Priority`] is placed.
//!
//! The *window* is the topmost placed instructions, down to the first that has its own use for ACU:
//! to compute in, to load an address into, or to read another result from. They could all read the
//! result of the one that is placed next. They may want several results, and only one of those can
//! be in ACU.
//!
//! ```text
//! ?                   the next choice, for which `y = MUL x, 3` would be best
//! [total] = move y    in the window: it reads y, and leaves ACU alone
//! z = ADD y, 1        the bottom of the window: it reads y, and then overwrites ACU
//! OUT z               outside the window
//! ```

use super::dependences::Node;
use super::inst_set::InstSet;

/// The reasons to place a ready instruction next. The fields are compared in this order, and `true`
/// wins, so each only decides between instructions that are equal in all those above it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// It would not be reading a loop variable after that variable's next value has been computed,
    /// which would cost a move in every iteration. Whatever is still unplaced will run earlier, so
    /// the computation must have been placed already.
    respects_handovers: bool,
    /// It has no result, as with a store, and the window already wants every result that it reads.
    /// So it can join the window without taking ACU from anything. (Only an instruction with a
    /// result, or a call, overwrites ACU.)
    rides_free: bool,
    /// Every use of its result within the region is in the window, and the result is one that
    /// belongs in ACU: it arrives there, or is an address. Placed now, it needs no location of its
    /// own, unless a later region uses it.
    result_stays_in_acu: bool,
    /// The window dereferences its result. An address is the best thing to have in ACU, since
    /// anywhere else it takes one of the four registers.
    gives_address: bool,
    /// Failing all those, the later instruction goes later, which keeps the original order.
    original_index: usize,
}

/// Gives the indices of the instructions in their new order.
pub fn choose(nodes: &[Node], has_accumulator: bool) -> Vec<usize> {
    // The last one may be a call or a terminator, so it stays last.
    let last = nodes.len() - 1;
    let mut scheduler = Scheduler {
        nodes,
        has_accumulator,
        unplaced: InstSet::below(last),
        window: InstSet::only(last),
        wanted: nodes[last].producers,
    };
    let mut order = vec![last];
    // Each turn places one. This places them all, since `must_precede` only ever names later
    // instructions, and so the latest that is left is always ready.
    while let Some(next) = scheduler.best_ready() {
        scheduler.place(next);
        order.push(next);
    }
    order.reverse();
    order
}

struct Scheduler<'a> {
    nodes: &'a [Node],
    /// Without one, only the handovers change the order.
    has_accumulator: bool,
    unplaced: InstSet,
    window: InstSet,
    /// The instructions whose results the window reads.
    wanted: InstSet,
}

impl Scheduler<'_> {
    fn best_ready(&self) -> Option<usize> {
        let is_ready = |&index: &usize| !self.nodes[index].must_precede.meets(self.unplaced);
        let ready = self.unplaced.members().filter(is_ready);
        ready.max_by_key(|&index| self.priority(index))
    }

    fn priority(&self, index: usize) -> Priority {
        let node = &self.nodes[index];
        let gives_address = node.dereferenced_by.meets(self.window);
        let is_used_only_in_window =
            self.wanted.contains(index) && node.consumers.is_subset_of(self.window);
        Priority {
            respects_handovers: !node.should_precede.meets(self.unplaced),
            rides_free: self.has_accumulator
                && !node.has_result
                && node.producers.is_subset_of(self.wanted),
            result_stays_in_acu: is_used_only_in_window && (node.clobbers_acu || gives_address),
            gives_address,
            original_index: index,
        }
    }

    fn place(&mut self, index: usize) {
        let node = &self.nodes[index];
        // It joins the window unless it has a use of its own for ACU: to compute in, to hand the
        // window an address that it has loaded, or to read a result of this region that the window
        // does not want.
        let starts_new_window = node.clobbers_acu
            || node.dereferenced_by.meets(self.window)
            || !node.producers.is_subset_of(self.wanted);
        if starts_new_window {
            self.window = InstSet::default();
            self.wanted = InstSet::default();
        }
        self.window.insert(index);
        self.wanted.insert_all(node.producers);
        self.unplaced.remove(index);
    }
}
