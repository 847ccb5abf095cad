//! IR in, machine IR out. `tests/steps/NAME.ir` goes through the back end with no passes, and the
//! snapshot shows its function `f` before and after the step of that name. The first line of the
//! file says what the program prints when its input is `AB`.

use crate::support::{self, files, request, stem};
use r16c::internal::{Costs, R16, Request, Stage, Target, build};
use r16c::{Level, Source};

fn step_names() -> Vec<&'static str> {
    let legalising = R16.legalising_passes.iter().map(|pass| pass.name);
    let steps = (R16.steps)().into_iter().map(|(name, _)| name);
    legalising.chain(steps).collect()
}

fn without_passes() -> Request {
    Request {
        passes: Some(Vec::new()),
        function: Some("f".into()),
        ..request(Level::O2)
    }
}

fn text_after(step: &'static str, sources: &[Source]) -> String {
    let printed = build(
        sources,
        &Request {
            print_after: vec![step],
            ..without_passes()
        },
    )
    .printed;
    let text = printed.strip_prefix(&format!("; after {step}\n")).unwrap();
    text.trim_end().to_string() + "\n"
}

#[test]
fn each_step_rewrites_its_example() {
    let names = step_names();
    for (index, &name) in names.iter().enumerate() {
        let text = std::fs::read_to_string(format!("tests/steps/{name}.ir")).unwrap();
        let expected = text.lines().next().unwrap().strip_prefix("; prints: ");
        let sources = [Source::new("main.ir", text.clone())];
        let image = support::build_image(&sources, &without_passes());
        assert_eq!(
            Some(&support::run(&image, b"AB").output[..]),
            expected,
            "{name}"
        );

        let before = match index {
            0 => support::text(&sources, Stage::Ir, without_passes()),
            _ => text_after(names[index - 1], &sources),
        };
        let after = text_after(name, &sources);
        assert_ne!(before, after, "{name} makes no difference");
        insta::assert_snapshot!(name, format!("; before\n{before}\n; after\n{after}"));
    }
}

#[test]
fn every_example_belongs_to_a_step() {
    for path in files("tests/steps", &["ir"]) {
        assert!(step_names().contains(&&stem(&path)[..]), "{path:?}");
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
