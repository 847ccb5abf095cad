//! Differential testing: random programs, whose output the generator works out itself, through the
//! IR interpreter and the emulators. `docs/testing.md` has the command for long runs.

mod evaluate;
mod generate;
pub mod idioms;
mod program;
mod text;

use crate::support::{self, LEVELS, OTHER_MACHINES};
use program::Flavour;
use r16c::internal::{
    BinOp, Dialect, Op, Pass, Product, Request, Scope, Stage, build, interpret, pipeline,
};
use r16c::{Architecture, Devices, Level, Options, Sanitize, Source};

/// Each seed has one of these in turn. Seven is prime to the other turns that seeds take.
const FLAVOURS: [Flavour; 7] = {
    use Flavour::*;
    [Usual, C23, Usual, OldStyle, Usual, C23, Wrapping]
};

/// The text of a program that needs no options, and what it prints.
pub fn sample(seed: u64) -> (String, String) {
    sample_of(Flavour::Usual, seed)
}

fn request_for(flavour: Flavour, target: Architecture, level: Level) -> Request {
    let mut request = support::request_for(target, level);
    match flavour {
        Flavour::Usual => {}
        Flavour::OldStyle => request.dialect = Dialect::named("gnu89").unwrap(),
        Flavour::C23 => request.dialect = Dialect::named("gnu23").unwrap(),
        Flavour::Wrapping => request.dialect.signed_overflow_wraps = true,
    }
    request
}

fn sample_of(flavour: Flavour, seed: u64) -> (String, String) {
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let program = generate::program(&mut random, flavour);
        // The text comes second, since evaluating tames what needs it.
        if let Some((output, text)) = evaluate::output(&program)
            .map(|output| (output, program.to_string()))
            .filter(|(_, text)| text.len() < 15_000)
        {
            return (text, output);
        }
    }
}

/// What the program prints when its optimised IR is run.
fn interpreted(sources: &[Source], mut request: Request) -> String {
    request.stage = Stage::Module;
    let mut output = Vec::new();
    if let Some(Product::Module(module)) = build(sources, &request).product {
        let mut devices = Devices::new(std::io::empty(), &mut output);
        _ = interpret::run(&module, &mut devices, 100_000_000);
    }
    String::from_utf8_lossy(&output).into()
}

fn check(text: &str, expected: &str, flavour: Flavour, seed: u64) -> Result<(), String> {
    let sources = [Source::new("random.rc", text)];
    let on_r16 = |level| request_for(flavour, Architecture::R16, level);
    for level in LEVELS {
        if interpreted(&sources, on_r16(level)) != expected {
            return Err(blame("the interpreter", &sources, on_r16(level)));
        }
        check_image(&sources, expected, seed, on_r16(level))?;
    }
    if std::env::var_os("R16C_ONLY_R16").is_some() {
        return Ok(());
    }
    // Each other machine has the program at -O2, and at one more level in turn.
    let other_level = [Level::O0, Level::O1, Level::Os][(seed % 3) as usize];
    for &target in OTHER_MACHINES {
        for level in [Level::O2, other_level] {
            check_image(
                &sources,
                expected,
                seed,
                request_for(flavour, target, level),
            )?;
        }
    }
    Ok(())
}

/// One program in five gets fewer registers.
fn check_image(
    sources: &[Source],
    expected: &str,
    seed: u64,
    mut request: Request,
) -> Result<(), String> {
    if seed.is_multiple_of(5) {
        request.registers = (seed / 5 % 4) as usize;
    }
    let outcome = build(sources, &request);
    let Options { target, level, .. } = request.options;
    let Some(Product::Image { image, .. }) = outcome.product else {
        return Err(format!("{target} -{level:?}: {}", outcome.diagnostics));
    };
    let run = support::run(&image, b"");
    if run.status != 0 || run.output != expected {
        return Err(blame(
            &format!("{target}, with status {}", run.status),
            sources,
            request,
        ));
    }
    Ok(())
}

/// Names the pass that is at fault, if one is.
fn blame(culprit: &str, sources: &[Source], mut request: Request) -> String {
    request.check_passes = Some(Vec::new());
    let diagnostics = build(sources, &request).diagnostics;
    format!(
        "-{:?}: wrong result from {culprit}\n{diagnostics}",
        request.options.level
    )
}

#[test]
fn programs_print_what_the_generator_says() {
    support::for_each_seed(|seed| {
        let flavour = FLAVOURS[seed as usize % FLAVOURS.len()];
        let (text, expected) = sample_of(flavour, seed);
        if let Some(folder) = std::env::var_os("R16C_KEEP").map(std::path::PathBuf::from) {
            std::fs::write(folder.join(format!("{seed}.rc")), &text).unwrap();
            std::fs::write(folder.join(format!("{seed}.out")), &expected).unwrap();
        }
        let result = std::panic::catch_unwind(|| check(&text, &expected, flavour, seed))
            .unwrap_or(Err("a panic".into()));
        result.unwrap_or_else(|problem| panic!("{text}\nseed {seed}, {problem}"));
    });
}

#[test]
fn idioms_print_the_same_when_optimised() {
    support::for_each_seed(|seed| {
        let text = idioms::program(seed);
        let sources = support::rc(text.clone());
        let expected = interpreted(&sources, support::request(Level::O0));
        assert_eq!(expected.len(), 16, "{text}\nseed {seed} does not run");
        // Each is compiled at -O2 on r16, and in one of the other ways in turn.
        let other = match OTHER_MACHINES.get(seed as usize % 6) {
            Some(&machine) => support::request_for(machine, Level::O2),
            None => support::request(Level::Os),
        };
        for request in [support::request(Level::O2), other] {
            check_image(&sources, &expected, seed, request)
                .unwrap_or_else(|problem| panic!("{text}\nseed {seed}, {problem}"));
        }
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
        check_passes: Some(Vec::new()),
        ..support::with_own_passes(support::request(Level::O1), &passes)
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

/// They have no undefined behaviour. Each has another level and machine.
#[test]
fn sanitize_finds_nothing_in_them() {
    support::for_the_first_seeds(60, |seed| {
        let flavour = FLAVOURS[seed as usize % FLAVOURS.len()];
        let (text, expected) = sample_of(flavour, seed);
        let target = Architecture::ALL[(seed as usize % 9).saturating_sub(4)];
        let mut request = request_for(flavour, target, LEVELS[seed as usize % LEVELS.len()]);
        request.options.sanitize = Sanitize::On;
        let run = support::run_checked(&support::build_image(&support::rc(&*text), &request), b"");
        assert!(
            run == (expected, String::new()),
            "{text}\nseed {seed}: {run:?}"
        );
    });
}
