//! The course's listings are real output, and its example pass works.

use crate::steps::step_names;
use crate::support::{self, Folder, files, request, stem};
use r16c::internal::{BinOp, Context, Function, Op, Pass, Scope, Stage, pipeline};
use r16c::{Architecture, Level};

/// The text of all the chapters.
fn course() -> String {
    let pages = files("docs/course", &["md"]).into_iter();
    pages
        .map(|it| std::fs::read_to_string(it).unwrap())
        .collect()
}

fn listings(language: &str) -> Vec<String> {
    let course = course();
    let blocks = course.split("```").skip(1).step_by(2);
    let bodies = blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    bodies.map(String::from).collect()
}

/// `...` in the listing stands for any lines.
fn is_shown_by(output: &str, listing: &str) -> bool {
    match listing.split_once("...\n") {
        None => output.trim_end() == listing.trim_end(),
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
    let (folder, mut programs) = (Folder::with(&[]), Vec::new());
    for path in files("docs/course", &["rc"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        folder.write(&format!("{}.rc", stem(&path)), &text);
        programs.push(text);
    }
    for listing in listings("c") {
        assert!(programs.contains(&listing), "no file has\n{listing}");
    }
    let transcripts = listings("console").concat();
    let commands: Vec<_> = transcripts
        .split("$ ")
        .filter_map(|it| it.split_once('\n'))
        .collect();
    assert!(commands.len() >= 40);
    for (command, listing) in commands {
        let ended = folder.run(&command.replace(" '", " «").replace('\'', "»"));
        let output = ended.stdout + &ended.stderr;
        assert!(
            is_shown_by(&output, listing),
            "the listing for `{command}` is stale; it now prints\n{output}"
        );
    }
}

#[test]
fn every_step_is_taught() {
    let course = course();
    for step in step_names(Architecture::R16) {
        assert!(course.contains(&format!("`{step}`")), "{step}");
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
    assert!(include_str!("course.rs").contains(&listings("rust")[0]));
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
