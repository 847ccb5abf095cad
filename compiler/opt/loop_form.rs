//! Gives each loop the shape that loop passes expect: one way in, from a *preheader* that only
//! jumps to the header, and one back edge, from its *latch*.
//!
//! ```text
//! before                          after
//! b0: branch %c, b1(0), b3        b0: branch %c, b4, b3
//! b1(%i): ...                     b4: jump b1(0)
//!                                 b1(%i): ...
//! ```

use crate::compiler::analysis::{Comparison, Definitions, Loop, Loops};
use crate::compiler::ir::{BinOp, Block, Cfg, Edge, EdgeId, Function, Terminator};

/// Gives the analyses of the result.
pub fn normalise(function: &mut Function) -> (Cfg, Loops) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    let blocks_before = function.blocks.len();
    for this_loop in &loops.all {
        let comes_from_branch = function[this_loop.entries[0].from].terminator.edges.len() > 1;
        if this_loop.entries.len() > 1 || comes_from_branch {
            funnel(function, this_loop.header, &this_loop.entries);
        }
        if this_loop.back_edges.len() > 1 {
            funnel(function, this_loop.header, &this_loop.back_edges);
        }
    }
    if function.blocks.len() == blocks_before {
        return (cfg, loops);
    }
    function.sort_blocks();
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    (cfg, loops)
}

/// Whether `block` leaves the loop unless two words are equal, as when two strings are compared.
/// Most words differ, so such a loop tends to end at once.
pub fn goes_on_while_equal(
    function: &Function,
    this_loop: &Loop,
    block: Block,
    definitions: &Definitions,
) -> bool {
    let terminator = &function[block].terminator;
    let stays = |index: usize| this_loop.contains(terminator.edges[index].to);
    let is_equality = |index| {
        Comparison::on_edge(terminator, index, definitions).is_some_and(|it| it.op == BinOp::Eq)
    };
    terminator.condition().is_some() && stays(0) != stays(1) && is_equality(usize::from(stays(1)))
}

/// Leads `edges` to `header` through one new block.
fn funnel(function: &mut Function, header: Block, edges: &[EdgeId]) {
    let middle = function.new_block();
    let mut onward = function[edges[0]].clone();
    // An argument that all the edges agree on needs no parameter in the new block.
    let mut differing = Vec::new();
    for (index, arg) in onward.args.iter_mut().enumerate() {
        if edges.iter().any(|&edge| function[edge].args[index] != *arg) {
            let param = function.new_value_like(function[header].params[index]);
            function[middle].params.push(param);
            *arg = param.into();
            differing.push(index);
        }
    }
    for &edge in edges {
        let args = differing
            .iter()
            .map(|&index| function[edge].args[index])
            .collect();
        function[edge] = Edge { to: middle, args };
    }
    let origin = function[edges[0].from].terminator.origin;
    function[middle].terminator = Terminator::jump(onward, origin);
}
