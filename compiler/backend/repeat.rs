//! Repeats a tight loop whose test can only jump out, so that it jumps back less often.
//!
//! ```text
//! before                          after
//! loop: MOV [ACU], 1              loop: MOV [ACU], 1
//!       ADD ACU, R1                     ADD ACU, R1
//!       JEQ done, R2                    JEQ done, R2
//!       JMP loop                        MOV [ACU], 1
//!                                       ADD ACU, R1
//!                                       JEQ done, R2
//!                                       JMP loop
//! ```
//!
//! This is unrolling that keeps every test, so it needs no count of the iterations.

use super::Context;
use super::layout::fall_edge;
use super::mir::{BlockData, Function, Op, Opcode};
use crate::compiler::level::Level;

/// The most instructions that the loop may grow to. Beside so many, one jump hardly counts.
const LONGEST_LOOP: usize = 16;
/// More copies would save under a quarter of an instruction in each iteration.
const MOST_COPIES: usize = 4;
/// One loop is guessed at 17 iterations, so this takes a loop inside another.
const FEWEST_JUMPS: f32 = 40.0;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    if context.settings.level != Level::O2 {
        return;
    }
    for block in function.reachable() {
        let data = &function.blocks[block];
        let Some(back) = fall_edge(data, None).filter(|&it| data.edges[it].to == block) else {
            continue;
        };
        let copies = (LONGEST_LOOP / data.insts.len()).min(MOST_COPIES);
        let is_plain = data.insts.iter().all(|inst| inst.callee().is_none());
        let can_leave = data.terminator().op != Op::Jump;
        if copies < 2 || !is_plain || !can_leave || data.edge_frequency(back) < FEWEST_JUMPS {
            continue;
        }
        let body = BlockData {
            frequency: data.frequency / copies as f32,
            ..data.clone()
        };
        function.blocks[block].frequency = body.frequency;
        let mut last = block;
        for _ in 1..copies {
            let copy = function.blocks.push(body.clone());
            function.blocks[last].edges[back].to = copy;
            last = copy;
        }
    }
}
