//! The course's listings are real output, and its example pass works.

use crate::support::{self, Folder, request};
use r16c::Level;
use r16c::internal::{BinOp, Context, Function, Op, Pass, Scope, Stage, pipeline};

const COURSE: &str = include_str!("../../docs/course/README.md");

fn listings(language: &str) -> Vec<&'static str> {
    let blocks = COURSE.split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// `...` in the listing stands for any lines.
fn is_shown_by(output: &str, listing: &str) -> bool {
    match listing.split_once("...\n") {
        None => output == listing,
        Some((first, rest)) => output.strip_prefix(first).is_some_and(|output| {
            let line_starts = output.match_indices('\n').map(|(at, _)| at + 1);
            [0].into_iter()
                .chain(line_starts)
                .any(|start| is_shown_by(&output[start..], rest))
        }),
    }
}

#[test]
fn listings_are_real_output() {
    let sum = include_str!("../../docs/course/sum.rc");
    let folder = Folder::with(&[
        ("sum.rc", sum),
        ("main.rc", include_str!("../../docs/course/main.rc")),
    ]);
    assert_eq!(listings("c"), [sum]);
    let transcripts = listings("console").concat();
    let commands: Vec<_> = transcripts
        .split("$ ")
        .filter_map(|it| it.split_once('\n'))
        .collect();
    assert!(commands.len() >= 7);
    for (command, listing) in commands {
        let ended = folder.run(command);
        let output = ended.stdout + &ended.stderr;
        assert!(
            is_shown_by(&output, listing),
            "the listing for `{command}` is stale; it now prints\n{output}"
        );
    }
}

pub fn run(function: &mut Function, _: &mut Context) {
    for inst in function.insts_mut() {
        if let Some(sum) = inst.binary()
            && sum.op == BinOp::Add
            && sum.left == sum.right
        {
            inst.op = Op::Binary {
                op: BinOp::Shl,
                nsw: false,
            };
            inst.args[1] = 1.into();
        }
    }
}

#[test]
fn the_example_pass_works() {
    assert!(include_str!("course.rs").contains(listings("rust")[0]));
    let doubling = Pass {
        name: "doubling",
        about: "",
        scope: Scope::Function(run),
    };
    let passes = [pipeline(Level::O1), vec![doubling], pipeline(Level::O1)].concat();
    let sources = support::rc("int f(int x) { x += x; return x + x; }");
    let ir = support::text(
        &sources,
        Stage::Ir,
        support::with_own_passes(request(Level::O1), &passes),
    );
    assert!(ir.contains("shl %x.0, 2"), "{ir}");
}
