//! IR in, machine IR out. `tests/steps/NAME.ir` goes through the back end with no passes, and the
//! snapshot shows its function `f` before and after the step of that name. The first line of the
//! file says what the program prints when its input is `AB`.

use crate::support::{self, files, request, request_for, stem};
use r16c::internal::{Costs, R16, Request, Stage, Target, build};
use r16c::{Architecture, Level, Source};
use std::path::{Path, PathBuf};

pub fn step_names(machine: Architecture) -> Vec<&'static str> {
    let target = request_for(machine, Level::O2).target;
    let legalising = target.legalising_passes.iter().map(|pass| pass.name);
    let steps = (target.steps)().into_iter().map(|(name, _)| name);
    legalising.chain(steps).collect()
}

/// Runs the example, and gives the text of its snapshot.
pub fn check_example(machine: Architecture, name: &'static str, path: &Path) -> String {
    let without_passes = || Request {
        function: Some("f".into()),
        ..support::with_passes(request_for(machine, Level::O2), [])
    };
    let text = std::fs::read_to_string(path).unwrap();
    let expected = text.lines().next().unwrap().strip_prefix("; prints: ");
    let sources = [Source::new("main.ir", text.clone())];
    let image = support::build_image(&sources, &without_passes());
    assert_eq!(
        Some(&support::run(&image, b"AB").output[..]),
        expected,
        "{path:?}"
    );

    let text_after = |step: &str| {
        let request = Request {
            print_after: vec![step.into()],
            ..without_passes()
        };
        let printed = build(&sources, &request).printed;
        let text = printed.strip_prefix(&format!("; after {step}\n")).unwrap();
        text.trim_end().to_string() + "\n"
    };
    let earlier = step_names(machine)
        .into_iter()
        .take_while(|&step| step != name);
    let before = match earlier.last() {
        Some(step) => text_after(step),
        None => support::text(&sources, Stage::Ir, without_passes()),
    };
    let after = text_after(name);
    assert_ne!(before, after, "{name} makes no difference");
    format!("; before\n{before}\n; after\n{after}")
}

#[test]
fn each_step_rewrites_its_example() {
    for name in step_names(Architecture::R16) {
        let path = PathBuf::from(format!("tests/steps/{name}.ir"));
        insta::assert_snapshot!(name, check_example(Architecture::R16, name, &path));
    }
}

#[test]
fn every_example_belongs_to_a_step() {
    for path in files("tests/steps", &["ir"]) {
        assert!(
            step_names(Architecture::R16).contains(&&stem(&path)[..]),
            "{path:?}"
        );
    }
}

/// Turns one of a target's answers round.
type Change = fn(&mut Costs);

fn with_costs(change: Change) -> Request {
    let mut costs = R16.costs;
    change(&mut costs);
    Request {
        target: Target { costs, ..R16 },
        ..request(Level::O2)
    }
}

/// r16's back end stays right under any of these. It would not without `comparisons_can_fault`.
const SAFE_CHANGES: [Change; 9] = [
    |costs| costs.instruction_size = |_| 10,
    |costs| costs.terminator_size = |_| 50,
    |costs| costs.call_size = |_| 100,
    |costs| costs.loads_can_fault = true,
    |costs| costs.recursion_is_dear = false,
    |costs| costs.prefers_equality = false,
    |costs| costs.branches_compare = false,
    |costs| costs.has_indexed_addressing = true,
    |costs| costs.has_accumulator = false,
];

#[test]
fn the_optimiser_heeds_each_of_the_targets_costs() {
    let applications = files("benches/apps", &["rc"]);
    let mut programs: Vec<Source> = applications
        .iter()
        .map(|path| Source::read(path).unwrap())
        .collect();
    let invariant_comparison = "void f(int *p, int a, int b) { while (*p) *p++ = a < b; }";
    programs.push(Source::new("compare.rc", invariant_comparison));
    let unsafe_change: Change = |costs| costs.comparisons_can_fault = false;
    for (index, change) in SAFE_CHANGES.into_iter().chain([unsafe_change]).enumerate() {
        let makes_a_difference = programs.chunks(1).any(|sources| {
            let assembly = |request| support::text(sources, Stage::Assembly, request);
            assembly(with_costs(change)) != assembly(request(Level::O2))
        });
        assert!(makes_a_difference, "change {index} makes no difference");
    }
}

#[test]
fn programs_stay_right_under_other_costs() {
    support::for_each_seed(|seed| {
        let change = SAFE_CHANGES[seed as usize % SAFE_CHANGES.len()];
        let (text, expected) = crate::random::sample(seed);
        let image = support::build_image(&support::rc(text.clone()), &with_costs(change));
        assert!(
            support::run(&image, b"").output == expected,
            "{text}\nseed {seed}"
        );
    });
}
