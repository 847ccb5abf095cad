//! The textbook's register allocators, and those that are other programs.

use crate::random;
use crate::support::{self, Folder, LEVELS, request_for};
use r16c::internal::{Command, Request, Stage};
use r16c::{Allocator, Architecture, Level, Source};

const TEXTBOOK: &[Allocator] = Allocator::ALL.split_at(1).1;

/// Each seed has another machine, level and number of registers.
fn request_of(seed: u64) -> Request {
    let machine = Architecture::ALL[seed as usize % Architecture::ALL.len()];
    let mut request = request_for(machine, LEVELS[seed as usize % LEVELS.len()]);
    if seed.is_multiple_of(3) {
        request.registers = seed as usize / 3 % request.target.registers;
    }
    request
}

fn assert_runs((text, expected): &(String, String), request: &Request, seed: u64) {
    let run = support::run(
        &support::build_image(&support::rc(text.clone()), request),
        b"",
    );
    let allocator = request.options.allocator;
    assert_eq!(
        (&run.output, run.status),
        (expected, 0),
        "{text}\nseed {seed}, {allocator:?}"
    );
}

#[test]
fn random_programs_are_right_with_each() {
    support::for_the_first_seeds(40, |seed| {
        let (sample, mut request) = (random::sample(seed), request_of(seed));
        for &allocator in TEXTBOOK {
            request.options.allocator = allocator;
            assert_runs(&sample, &request, seed);
        }
    });
}

/// The later steps and the emitters must not rely on any habit of our own allocator's.
#[test]
fn any_answer_that_keeps_the_rules_gives_right_code() {
    let Some(python) = support::python("any_answer_that_keeps_the_rules_gives_right_code") else {
        return;
    };
    support::for_the_first_seeds(5, |seed| {
        let mut request = request_of(seed);
        let command = format!("'{python}' -S tests/allocators/at_random.py {seed}");
        request.allocator_command = Some(Command::parse(&command).unwrap());
        assert_runs(&random::sample(seed), &request, seed);
    });
}

/// Four values, each live with two of the others: a square, which two colours suffice for.
const SQUARE: &str = "
export function @f() -> 0 {
start:
    %a = input
    %b = input
    jump round(%a, %b)
round(%a1, %b1):
    output %a1
    %c = input
    output %b1
    %d = input
    output %c
    %a2 = input
    output %d
    %b2 = input
    jump round(%a2, %b2)
}";

/// `long` is live from first to last, and the others one after another.
const INTERVALS: &str = "
export function @f() -> 0 {
start:
    %long = input
    %first = input
    output 1
    output %first
    %second = input
    output 2
    output %second
    output %long
    return
}";

/// Each variable with its location and its reason, in the order of the choices.
fn choices(text: &str, allocator: Allocator, registers: usize) -> Vec<String> {
    let mut request = support::with_passes(request_for(Architecture::Govm, Level::O0), []);
    (request.options.allocator, request.registers) = (allocator, registers);
    let graph = support::text(&[Source::new("f.ir", text)], Stage::Allocation, request);
    let mut rows = Vec::new();
    for row in graph.lines().filter_map(|line| line.split_once("\"%")) {
        let words: Vec<&str> = row.1.trim_end_matches("\\l\"").split_whitespace().collect();
        let (name, _) = words[0].split_once('.').unwrap();
        rows.push(format!("{name} {}", words[2..].join(" ")));
    }
    rows
}

#[test]
fn briggs_colours_the_square_that_chaitin_would_spill() {
    let choices = choices(SQUARE, Allocator::ChaitinBriggs, 2);
    assert_eq!(choices.len(), 4);
    assert!(
        choices.iter().all(|it| !it.contains("cell")),
        "{choices:#?}"
    );
    assert!(choices[3].contains("a candidate for spilling, with 2 neighbours"));
}

#[test]
fn linear_scan_spills_the_interval_that_ends_last() {
    let choices = choices(INTERVALS, Allocator::LinearScan, 1);
    let starts = [
        "long cell 0 ",
        "first ra no register was free",
        "second ra the register was free",
    ];
    assert_eq!(choices.len(), starts.len());
    for (choice, start) in choices.iter().zip(starts) {
        assert!(choice.starts_with(start), "{choices:#?}");
    }
}

#[test]
fn spill_all_shares_cells() {
    let choices = choices(INTERVALS, Allocator::SpillAll, 4);
    let why = "this allocator spills every variable";
    let places = ["long cell 0", "first cell 1", "second cell 1"];
    assert_eq!(choices, places.map(|place| format!("{place} {why}")));
}

#[test]
fn a_spill_is_blamed_on_calls_only_if_they_took_registers() {
    let text = "
function @g(%p) -> 0 {
start:
    output %p
    return
}
entry function @main() -> 0 {
start:
    %a = input
    %b = input
    call @g(1)
    output %a
    output %b
    return
}";
    let spill = |text: &str, registers| {
        let mut choices = choices(text, Allocator::Priority, registers).into_iter();
        choices.find(|it| it.contains("cell")).unwrap()
    };
    assert!(spill(text, 2).contains("its calls change some registers"));
    assert!(spill(INTERVALS, 1).contains("no register was free"));
}

const TWO_POINTERS: &str = "\
void copy(int *to, int *from) {
    *to = *from + 1;
    to[0] += from[0];
}
";

#[cfg(unix)]
#[test]
fn the_problem_as_json() {
    let folder = Folder::with(&[("main.rc", TWO_POINTERS)]);
    let allocator = r#"sh -c 'cat > problem.json; echo {\"%to.0\": \"R3\", \"%from.1\": \"R2\"}'"#;
    let command = format!("r16c main.rc -O1 -S -o - --allocator-command «{allocator}»");
    let assembly = folder.succeed(&command);
    assert!(assembly.contains("ADD [R2], 1") && assembly.contains("MOV [R3], ACU"));
    insta::assert_snapshot!(String::from_utf8(folder.read("problem.json")).unwrap());
}

#[test]
fn a_wrong_answer_is_explained() {
    let Some(python) = support::python("a_wrong_answer_is_explained") else {
        return;
    };
    let outlives = "\
__attribute__((noinline)) static int odd(int *p) { return (*p + 1) * (*p + 3); }
void twice(int *p) {
    int n = odd(p);
    *p = n;
}
";
    let folder = Folder::with(&[("main.rc", TWO_POINTERS), ("call.rc", outlives)]);
    let mut transcript = String::new();
    for (options, answer) in [
        ("main.rc", "{v: 'R0' for v in names}"),
        ("call.rc", "dict(zip(names, ['R0', 'R1']))"),
        ("main.rc --registers 1", "dict(zip(names, ['R0', 'R1']))"),
        ("main.rc", "{v: None for v in names}"),
        ("main.rc", "{v: 'R9' for v in names}"),
        ("main.rc", "{}"),
        ("main.rc", "{'%x': None}"),
        ("main.rc", "[]"),
        ("main.rc", "sys.exit('no idea')"),
    ] {
        let names = "names = [v['name'] for v in json.load(sys.stdin)['variables']]";
        folder.write(
            "a.py",
            format!("import json, sys\n{names}\nprint(json.dumps({answer}))"),
        );
        let ended = folder.run(&format!(
            "r16c {options} -O1 -S --allocator-command «'{python}' -S a.py»"
        ));
        assert_eq!(ended.status, 1, "{answer}");
        transcript += &format!("$ {options}: {answer}\n{}", ended.stderr);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn an_allocator_that_would_not_run_is_refused() {
    let folder = Folder::with(&[("main.rc", TWO_POINTERS)]);
    for (options, problem) in [
        (
            "--allocator greedy",
            "possible values: priority, chaitin-briggs",
        ),
        (
            "--allocator spill-all --emit ir",
            "stops before register allocation",
        ),
        ("--allocator spill-all -c", "cannot be used with"),
        (
            "--allocator spill-all --allocator-command cat",
            "cannot be used with",
        ),
        (
            "--plugin-timeout 5",
            "needs --plugin or --allocator-command",
        ),
    ] {
        let ended = folder.run(&format!("r16c main.rc {options}"));
        assert!(
            ended.status == 2 && ended.stderr.contains(problem),
            "{}",
            ended.stderr
        );
    }
}
