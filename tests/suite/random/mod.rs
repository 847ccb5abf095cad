//! Differential testing: random programs, whose output the generator works out itself, through the
//! IR interpreter and the emulator at every level. `docs/testing.md` has the command for long runs.

mod evaluate;
mod generate;
mod program;

use crate::support::{self, LEVELS};
use r16c::internal::{BinOp, Op, Pass, Product, Request, Scope, Stage, build, interpret, pipeline};
use r16c::{Devices, Level, Source};

/// A program's text, and what it prints.
pub fn sample(seed: u64) -> (String, String) {
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let program = generate::program(&mut random);
        // The text comes second, since evaluating tames what needs it.
        if let Some((output, text)) = evaluate::output(&program)
            .map(|output| (output, program.to_string()))
            .filter(|(_, text)| text.len() < 14_000)
        {
            return (text, output);
        }
    }
}

fn check(text: &str, expected: &str, seed: u64) -> Result<(), String> {
    let sources = [Source::new("random.rc", text)];
    for level in LEVELS {
        let request = Request {
            registers: if seed.is_multiple_of(5) {
                (seed / 5 % 4) as usize
            } else {
                4
            },
            ..support::request(level)
        };
        let outcome = build(&sources, &request);
        let Some(Product::Image { image, .. }) = outcome.product else {
            return Err(format!("-{level:?}: {}", outcome.diagnostics));
        };
        let run = support::run(&image, b"");
        let mut interpreted = Vec::new();
        if let Some(Product::Module(module)) = build(
            &sources,
            &Request {
                stage: Stage::Module,
                ..support::request(level)
            },
        )
        .product
        {
            _ = interpret::run(
                &module,
                &mut Devices::new(std::io::empty(), &mut interpreted),
                100_000_000,
            );
        }
        if run.status != 0 || run.output != expected || interpreted != expected.as_bytes() {
            let blame = build(
                &sources,
                &Request {
                    check_passes: Some(Vec::new()),
                    ..request
                },
            )
            .diagnostics;
            let culprit = if interpreted == expected.as_bytes() {
                "the emulator"
            } else {
                "the interpreter"
            };
            return Err(format!(
                "-{level:?}: wrong result from {culprit}, status {}\n{blame}",
                run.status
            ));
        }
    }
    Ok(())
}

#[test]
fn programs_print_what_the_generator_says() {
    support::for_each_seed(|seed| {
        let (text, expected) = sample(seed);
        if let Some(folder) = std::env::var_os("R16C_KEEP").map(std::path::PathBuf::from) {
            std::fs::write(folder.join(format!("{seed}.rc")), &text).unwrap();
            std::fs::write(folder.join(format!("{seed}.out")), &expected).unwrap();
        }
        let result = std::panic::catch_unwind(|| check(&text, &expected, seed))
            .unwrap_or(Err("a panic".into()));
        result.unwrap_or_else(|problem| panic!("{text}\nseed {seed}, {problem}"));
    });
}

#[test]
fn a_broken_pass_is_caught_and_named() {
    let scope = Scope::Function(|function, _| {
        for inst in function.insts_mut() {
            if let Op::Binary {
                op: op @ BinOp::SShr,
                ..
            } = &mut inst.op
            {
                *op = BinOp::UShr;
            }
        }
    });
    let mut passes = pipeline(Level::O1);
    passes.insert(
        4,
        Pass {
            name: "forget-signs",
            about: "",
            scope,
        },
    );
    let request = Request {
        passes: Some(passes),
        check_passes: Some(Vec::new()),
        ..support::request(Level::O1)
    };
    let mut reports = (0..40).map(|seed| {
        build(&[Source::new("random.rc", sample(seed).0)], &request)
            .diagnostics
            .to_string()
    });
    assert!(
        reports
            .any(|report| report.contains("the pass `forget-signs` changed what the program does"))
    );
}
