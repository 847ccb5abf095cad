//! What the debugger shows of optimised variables: that it is true, and how much of it there is.
//!
//! The witness is the same program at `-O0`, where every variable has one place.

use crate::random;
use crate::support;
use r16c::internal::Debugger;
use r16c::{Architecture, Devices, Image, Level, Source};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{empty, sink};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

const OPTIMISED_OUT: &str = "<optimised out>";
/// How far an optimised run is followed, and how far its witness. A program that takes longer than
/// that is not judged.
const INSTRUCTIONS: usize = 6000;
const WITNESS_INSTRUCTIONS: usize = 40_000;

fn image(source: &Source, target: Architecture, level: Level, has_debug_info: bool) -> Image {
    let mut request = support::request_for(target, level);
    request.options.debug_info = has_debug_info;
    support::build_image(std::slice::from_ref(source), &request)
}

fn debug<T>(image: &Image, work: impl FnOnce(&mut dyn FnMut(&str) -> String) -> T) -> T {
    let connect = Box::new(|_: Option<&_>| Ok(Devices::new(empty(), sink())));
    let interrupt = AtomicBool::new(false);
    let mut debugger = Debugger::new(image, Vec::new(), connect, &interrupt).unwrap();
    work(&mut |command| debugger.execute(command).unwrap())
}

/// Each number in a value as the debugger shows it, by its path. Addresses differ from one image to
/// the next, so pointers are left out.
fn numbers(name: &str, value: &str, found: &mut BTreeMap<String, String>) {
    let Some(inside) = value.strip_prefix('{').and_then(|it| it.strip_suffix('}')) else {
        if !value.contains(['<', '(', '"']) && value != "NULL" {
            found.insert(name.into(), value.into());
        }
        return;
    };
    let (mut depth, mut start, mut index) = (0, 0, 0);
    for (position, c) in inside.char_indices().chain([(inside.len(), ',')]) {
        depth += i32::from(c == '{') - i32::from(c == '}');
        if c == ',' && depth == 0 {
            let part = inside[start..position].trim();
            let part = part
                .split_once(" = ")
                .filter(|it| !it.0.contains('{'))
                .map_or(part, |it| it.1);
            numbers(&format!("{name}.{index}"), part, found);
            (start, index) = (position + 1, index + 1);
        }
    }
}

/// A function, and a line in it.
type Line = (String, usize);
type State = BTreeMap<String, String>;

fn line_in(heading: &str) -> Option<Line> {
    let function = heading.split_whitespace().nth(1)?;
    Some((function.into(), heading.rsplit_once(':')?.1.parse().ok()?))
}

/// The lines and states of the frames in a full backtrace.
fn frames(backtrace: &str) -> Vec<(Line, State)> {
    let mut frames = Vec::new();
    for frame in backtrace[1..].split("\n#") {
        let (mut lines, mut state, mut names) = (frame.lines(), State::new(), Vec::new());
        let Some(line) = lines.next().and_then(line_in) else {
            continue;
        };
        for (name, value) in lines.filter_map(|it| it.trim().split_once(" = ")) {
            // An inner variable may have an outer one's name.
            let earlier = names.iter().filter(|&&it| it == name).count();
            names.push(name);
            numbers(&format!("{name}#{earlier}"), value, &mut state);
        }
        frames.push((line, state));
    }
    frames
}

#[derive(Default)]
struct Run {
    /// Those that the innermost few frames go through.
    states: BTreeMap<Line, BTreeSet<State>>,
    /// What each line's last instruction leaves.
    at_ends: BTreeMap<Line, BTreeSet<State>>,
}

fn follow(image: &Image, instructions: usize, frames_seen: usize) -> Run {
    let backtrace = format!("backtrace full {frames_seen}");
    let mut run = Run::default();
    let mut steps = BTreeSet::new();
    debug(image, |ask| {
        let mut before = ask(&backtrace);
        for _ in 0..instructions {
            if ask("stepi").contains("exited") {
                break;
            }
            let after = ask(&backtrace);
            steps.insert((std::mem::replace(&mut before, after.clone()), after));
        }
    });
    for (before, after) in steps {
        let before = frames(&before);
        if let (Some((line, state)), Some((next, new))) = (before.first(), frames(&after).first())
            && line.0 == next.0
        {
            let mut state = state.clone();
            state.extend(new.clone());
            run.at_ends.entry(line.clone()).or_default().insert(state);
        }
        for (line, state) in before {
            run.states.entry(line).or_default().insert(state);
        }
    }
    run
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .any(|it| it == word)
}

/// Such a variable has whatever was in its memory. A variable is declared where its function first
/// mentions it.
fn is_being_declared(path: &str, lines: &[&str], (function, line): &Line) -> bool {
    let name = path.split('#').next().unwrap();
    let earlier = lines[..line - 1].iter().rev();
    let starts_function = |text: &&str| {
        text.contains(&format!(" {function}(")) && !text.starts_with(' ') && text.ends_with('{')
    };
    let length = earlier.clone().position(starts_function).unwrap_or(0);
    !earlier.take(length + 1).any(|text| has_word(text, name))
}

/// How a state differs from the nearest one that the witness has at that line.
fn differences(state: &State, line: &Line, witness: &Run) -> Vec<String> {
    let from = |real: &State| -> Vec<String> {
        let differing = state
            .iter()
            .filter(|(path, it)| real.get(*path) != Some(it));
        let describe = |(path, it)| format!("{path} is {it}, not {:?}", real.get(path));
        differing.map(describe).collect()
    };
    let real = [&witness.states, &witness.at_ends].map(|it| it.get(line));
    let real = real.into_iter().flatten().flatten();
    if state.is_empty()
        || real
            .clone()
            .any(|it| state.iter().all(|(path, own)| it.get(path) == Some(own)))
    {
        return Vec::new();
    }
    let nearest = real.map(from).min_by_key(Vec::len);
    nearest.unwrap_or(vec!["that line never runs".into()])
}

/// All that a frame shows must be so at once, at its line. Gives how many numbers were shown.
fn check(text: &str, seed: u64) -> usize {
    let (source, lines): (_, Vec<&str>) = (Source::new("random.rc", text), text.lines().collect());
    let plain = image(&source, Architecture::R16, Level::O0, true);
    if support::run(&plain, b"").instructions >= WITNESS_INSTRUCTIONS as u64 {
        return 0;
    }
    let witness = follow(&plain, WITNESS_INSTRUCTIONS, 9);
    let other = Architecture::ALL[seed as usize % Architecture::ALL.len()];
    let level = [Level::O1, Level::Os, Level::O2][seed as usize % 3];
    let mut shown = 0;
    for (target, level) in [(Architecture::R16, Level::O2), (other, level)] {
        let optimised = image(&source, target, level, true);
        let context = format!("{text}\nseed {seed}: {target} -{level:?}");
        let is_same = optimised.words() == image(&source, target, level, false).words();
        assert!(is_same, "{context}: `-g` changes the code");
        for (line, states) in follow(&optimised, INSTRUCTIONS, 2).states {
            for mut state in states {
                state.retain(|path, _| !is_being_declared(path, &lines, &line));
                let wrong = differences(&state, &line, &witness);
                assert!(
                    wrong.is_empty(),
                    "{context}, {line:?}: {}",
                    wrong.join("; ")
                );
                shown += state.len();
            }
        }
    }
    shown
}

fn check_seeds(count: u64, program: fn(u64) -> String) {
    let shown = AtomicUsize::new(0);
    support::for_the_first_seeds(count, |seed| {
        shown.fetch_add(check(&program(seed), seed), Ordering::Relaxed);
    });
    println!("{shown:?} numbers were compared");
    assert!(shown.into_inner() > 0);
}

#[test]
fn what_is_shown_of_a_random_program_is_true() {
    check_seeds(10, |seed| random::sample(seed).0);
}

/// On govm and banana, all of a function's returns end in one jump.
#[test]
fn a_shared_return_shows_nothing_of_another_line() {
    let function = |name: &str| {
        format!(
            "__attribute__((noinline)) int {name}(int x) {{
    int known = 7;
    if (x > 2)
        return small + known;
    small = x;
    return 704;
}}
"
        )
    };
    let text = format!(
        "volatile int small = 1, big = 5;\n{}{}int main(void) {{\n    return f(small) + g(big) < 0;\n}}\n",
        function("f"),
        function("g")
    );
    for seed in 0..Architecture::ALL.len() {
        assert!(check(&text, seed as u64) > 0);
    }
}

#[test]
fn what_is_shown_of_a_random_loop_is_true() {
    check_seeds(6, random::idioms::program);
}

/// For each local in scope at the start of a line that the rest of its function mentions, and so
/// may still need, whether all of it shows.
fn needed_at(
    number: usize,
    path: &Path,
    lines: &[&str],
    ask: &mut dyn FnMut(&str) -> String,
) -> Vec<bool> {
    let answer = ask(&format!("info line {}:{number}", path.display()));
    let has_code = answer.starts_with(&format!("Line {number} "));
    let Some((_, address)) = answer.split_once(" address ").filter(|_| has_code) else {
        return Vec::new();
    };
    ask(&format!("set $pc = {}", address.split(' ').next().unwrap()));
    let (earlier, later) = lines.split_at(number - 1);
    let is_in_function = |line: &&&str| !line.starts_with('}');
    let mut outcomes = Vec::new();
    for (name, value) in ask("info locals")
        .lines()
        .filter_map(|it| it.split_once(" = "))
    {
        let mentions = |line: &&str| has_word(line, name);
        if earlier
            .iter()
            .rev()
            .take_while(is_in_function)
            .any(mentions)
            && later.iter().take_while(is_in_function).any(mentions)
        {
            outcomes.push(!value.contains(OPTIMISED_OUT));
        }
    }
    outcomes
}

#[test]
fn most_locals_that_are_still_needed_show() {
    let mut outcomes = Vec::new();
    for path in support::files("benches/apps", &["rc"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        let source = Source::read(&path).unwrap();
        debug(&image(&source, Architecture::R16, Level::O2, true), |ask| {
            for number in 1..=lines.len() {
                outcomes.extend(needed_at(number, &path, &lines, ask));
            }
        });
    }
    let (shown, needed) = (outcomes.iter().filter(|&&it| it).count(), outcomes.len());
    println!("{shown} of {needed} show");
    assert!(needed > 1000 && 100 * shown >= 80 * needed);
}
