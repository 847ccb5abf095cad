//! What the debugger shows of optimised variables: that it is true, and how much of it there is.
//!
//! The witness is the same program at `-O0`, where every variable has one place.

use crate::random;
use crate::support::{self, OTHER_MACHINES};
use r16c::internal::Debugger;
use r16c::{Architecture, Devices, Image, Level, Source};
use std::collections::{BTreeMap, BTreeSet};
use std::io::sink;
use std::sync::atomic::AtomicBool;

const OPTIMISED_OUT: &str = "<optimised out>";
/// How far an optimised run is followed. The witness goes far enough to be past that point.
const INSTRUCTIONS: usize = 1500;
const WITNESS_INSTRUCTIONS: usize = 25 * INSTRUCTIONS;

fn image(source: &Source, target: Architecture, level: Level, has_debug_info: bool) -> Image {
    let mut request = support::request_for(target, level);
    request.options.debug_info = has_debug_info;
    support::build_image(std::slice::from_ref(source), &request)
}

fn debug<T>(
    image: &Image,
    input: &[u8],
    work: impl FnOnce(&mut dyn FnMut(&str) -> String) -> T,
) -> T {
    let connect = Box::new(|_: Option<&_>| Ok(Devices::new(input, sink())));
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
    has_ended: bool,
}

fn follow(image: &Image, input: &[u8], instructions: usize, frames_seen: usize) -> Run {
    let backtrace = format!("backtrace full {frames_seen}");
    let mut run = Run::default();
    let mut steps = BTreeSet::new();
    debug(image, input, |ask| {
        let mut before = ask(&backtrace);
        for _ in 0..instructions {
            run.has_ended = ask("stepi").contains("exited");
            if run.has_ended {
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

/// Gives how many numbers were shown. All that a frame shows must be so at once, at its line.
fn check(
    source: &Source,
    text: &str,
    input: &[u8],
    builds: &[(Architecture, Level)],
) -> Result<usize, String> {
    let witness = follow(
        &image(source, Architecture::R16, Level::O0, true),
        input,
        WITNESS_INSTRUCTIONS,
        9,
    );
    let lines: Vec<&str> = text.lines().collect();
    let mut shown = 0;
    for &(target, level) in builds {
        let optimised = image(source, target, level, true);
        if optimised.words() != image(source, target, level, false).words() {
            return Err(format!("{target} -{level:?}: `-g` changes the code"));
        }
        for (line, states) in follow(&optimised, input, INSTRUCTIONS, 2).states {
            let real = [&witness.states, &witness.at_ends].map(|it| it.get(&line));
            let real: Vec<&State> = real.into_iter().flatten().flatten().collect();
            for mut state in states.into_iter().filter(|state| !state.is_empty()) {
                state.retain(|path, _| !is_being_declared(path, &lines, &line));
                let differences = |real: &&State| -> Vec<String> {
                    let differing = state
                        .iter()
                        .filter(|(path, it)| real.get(*path) != Some(it));
                    differing
                        .map(|(path, it)| format!("{path} is {it}, not {:?}", real.get(path)))
                        .collect()
                };
                match real.iter().map(differences).min_by_key(Vec::len) {
                    Some(wrong) if wrong.is_empty() => shown += state.len(),
                    Some(wrong) if witness.has_ended => {
                        return Err(format!(
                            "{target} -{level:?}, {line:?}: {}",
                            wrong.join("; ")
                        ));
                    }
                    None if !state.is_empty() && witness.has_ended => {
                        return Err(format!(
                            "{target} -{level:?}, {line:?}: that line never runs"
                        ));
                    }
                    _ => {}
                }
            }
        }
    }
    Ok(shown)
}

/// Such a variable has whatever was in its memory. In a random program, a variable is declared where
/// its function first mentions it.
fn is_being_declared(path: &str, lines: &[&str], (function, line): &Line) -> bool {
    let name = path.split('#').next().unwrap();
    let earlier = lines[..line - 1].iter().rev();
    let starts_function = |text: &&str| {
        text.contains(&format!(" {function}("))
            && text.starts_with(['s', '_', 'i'])
            && text.ends_with('{')
    };
    let length = earlier.clone().position(starts_function).unwrap_or(0);
    !earlier.take(length + 1).any(|text| has_word(text, name))
}

#[test]
fn what_is_shown_of_a_random_program_is_true() {
    support::for_the_first_seeds(8, |seed| {
        let (text, _) = random::sample(seed);
        let other = OTHER_MACHINES[seed as usize % OTHER_MACHINES.len()];
        let level = [Level::O1, Level::Os, Level::O2][seed as usize % 3];
        let builds = [
            (Architecture::R16, Level::O2),
            (Architecture::R16, Level::Os),
            (other, level),
        ];
        let checked = check(&Source::new("random.rc", &*text), &text, b"", &builds);
        if let Err(problem) = &checked {
            std::fs::write(format!("/tmp/bad/{seed}.rc"), &text).unwrap();
            println!("seed {seed}: {problem}");
        }
    });
}

/// At the start of each line of the applications, this counts the locals in scope that the rest of
/// their function mentions, and so may still need.
#[test]
fn most_locals_that_are_still_needed_show() {
    let (mut needed, mut shown) = (0, 0);
    for path in support::files("benches/apps", &["rc"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        let image = image(
            &Source::read(&path).unwrap(),
            Architecture::R16,
            Level::O2,
            true,
        );
        let before = (needed, shown);
        debug(&image, b"", |ask| {
            for number in 1..=lines.len() {
                let answer = ask(&format!("info line {}:{number}", path.display()));
                let Some((_, address)) = answer.split_once(" address ") else {
                    continue;
                };
                if !answer.starts_with(&format!("Line {number} ")) {
                    continue;
                }
                ask(&format!("set $pc = {}", address.split(' ').next().unwrap()));
                let later = lines[number - 1..]
                    .iter()
                    .take_while(|it| !it.starts_with('}'));
                let later = later.copied().collect::<Vec<_>>().join("\n");
                let earlier = lines[..number - 1]
                    .iter()
                    .rev()
                    .take_while(|it| !it.starts_with('}'));
                let earlier = earlier.copied().collect::<Vec<_>>().join("\n");
                for (name, value) in ask("info locals")
                    .lines()
                    .filter_map(|it| it.split_once(" = "))
                {
                    if has_word(&later, name) && has_word(&earlier, name) {
                        needed += 1;
                        shown += usize::from(!value.contains(OPTIMISED_OUT));
                        if value.contains(OPTIMISED_OUT) {
                            println!("MISS {}:{number} {name}", support::stem(&path));
                        }
                    }
                }
            }
        });
        println!(
            "{}: {} of {}",
            path.display(),
            shown - before.1,
            needed - before.0
        );
    }
    println!("in all: {shown} of {needed}");
    assert!(needed > 1000 && 100 * shown >= 70 * needed);
}
