//! Mutation fuzzing: damaged inputs must end in a valid image, or in errors that say where the
//! mistake is.

use crate::support::{self, LEVELS, files, request, request_for};
use fastrand::Rng;
use r16c::internal::{
    Debugger, Outcome, Product, Profile, Stage, build, disassemble, report, run_observed,
};
use r16c::{Architecture, Devices, Image, Level, Machine, Options, Source, Stop};
use std::sync::atomic::AtomicBool;

const SPICE: &str = "( ) { } [ ] ; , * & # ## ... : ? = - . -> \" ' \\ /* \n 0 -1 65536 \
    0xFFFFFFFFFFFFFFFF 1e999 é \0 \
    struct union enum void long double const static extern typedef sizeof case default goto \
    return _Generic _Bool \
    \n#define \n#if \n#else \n#include __VA_ARGS__ .zero .equ .stack %0 b0 $0 @main";

/// Whole words and single punctuation marks, since a change within a word seldom gets past the
/// lexer.
fn pieces(bytes: &[u8]) -> Vec<&[u8]> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_%@$".contains(byte);
    bytes
        .chunk_by(|a, b| is_word(a) && is_word(b) || (*a, *b) == (b' ', b' '))
        .collect()
}

fn mutate(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let (mut pieces, spice): (_, Vec<&str>) = (pieces(original), SPICE.split(' ').collect());
    for _ in 0..random.usize(1..4) {
        let (at, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
        let is_alike = |piece: &&[u8]| {
            piece.first().map(u8::is_ascii_lowercase)
                == pieces[at].first().map(u8::is_ascii_lowercase)
                && piece.len().min(2) == pieces[at].len().min(2)
        };
        match random.u8(..8) {
            0 => pieces[at] = b"",
            1 => pieces[at..]
                .iter_mut()
                .take(random.usize(..30))
                .for_each(|piece| *piece = b""),
            2 => pieces.insert(at, spice[random.usize(..spice.len())].as_bytes()),
            3 => pieces[at] = spice[random.usize(..spice.len())].as_bytes(),
            4 => {
                _ = pieces.splice(
                    at..at,
                    pieces[other..]
                        .iter()
                        .copied()
                        .take(random.usize(..20))
                        .collect::<Vec<_>>(),
                )
            }
            _ => {
                pieces[at] = pieces[other..]
                    .iter()
                    .copied()
                    .find(is_alike)
                    .unwrap_or(pieces[other])
            }
        }
    }
    pieces.concat()
}

/// The errors that are about a whole program or a whole file, and so have no place in it.
const WITHOUT_A_PLACE: [&str; 5] = [
    "has no function `main`",
    "too big for RAM",
    "the program is empty",
    "not a text file",
    "stopping at the limit",
];

fn judge(name: &str, outcome: Outcome) -> Result<(), String> {
    let said = format!("\n{}", outcome.diagnostics);
    let errors: Vec<&str> = said.split("\nerror: ").skip(1).collect();
    let has_place = |error: &str| {
        error
            .split(&format!(" {name}:"))
            .skip(1)
            .any(|rest| rest.starts_with(char::is_numeric))
    };
    let is_clear = |error: &&str| {
        let (message, rest) = error.split_once('\n').unwrap_or((error, ""));
        let own_lines = rest.split("\nwarning: ").next().unwrap_or(rest);
        has_place(own_lines) || WITHOUT_A_PLACE.iter().any(|known| message.contains(known))
    };
    match outcome.product {
        _ if said.contains("internal error") => Err(said),
        Some(Product::Image { image, .. }) if errors.is_empty() => check_image(&image),
        None if !errors.is_empty() && errors.iter().all(is_clear) => Ok(()),
        _ => Err(format!("neither an image nor errors with places:{said}")),
    }
}

/// A valid image loads from its file, and its disassembly assembles to the same words.
fn check_image(image: &Image) -> Result<(), String> {
    let loaded = Image::from_bytes(&image.to_bytes()).map_err(|error| error.to_string())?;
    let mut options = Options::default();
    options.target = loaded.architecture();
    let again = r16c::compile(&[Source::new("again.s", disassemble(&loaded))], &options);
    let again = again.map_err(|errors| format!("its disassembly is refused: {errors}"))?;
    if again.image.words() == image.words() {
        Ok(())
    } else {
        Err("its disassembly gives another image".into())
    }
}

fn fuzz(name: &str, originals: &[Vec<u8>], rounds_for_each_seed: u64) {
    support::for_each_seed(|seed| {
        for round in 0..rounds_for_each_seed {
            let mut random = Rng::with_seed(seed * rounds_for_each_seed + round);
            let text = mutate(&originals[random.usize(..originals.len())], &mut random);
            // The assembly is r16's. Other source goes to each machine in turn.
            let machines = if name.ends_with(".s") {
                1
            } else {
                Architecture::ALL.len()
            };
            let target = Architecture::ALL[(seed + round) as usize % machines];
            let mut request = request_for(target, LEVELS[random.usize(..4)]);
            (request.warnings.silent, request.options.debug_info) = (false, true);
            let compile = std::panic::AssertUnwindSafe(|| {
                build(&[Source::new(name, text.clone())], &request)
            });
            let verdict = std::panic::catch_unwind(compile)
                .map_or(Err("a panic".into()), |outcome| judge(name, outcome));
            if let Err(problem) = verdict {
                panic!(
                    "{}\nseed {seed}, {target} -{:?}: {problem}",
                    String::from_utf8_lossy(&text),
                    request.options.level
                );
            }
        }
    });
}

fn read(folders: &[&str], extension: &str) -> Vec<Vec<u8>> {
    folders
        .iter()
        .flat_map(|folder| files(folder, &[extension]))
        .map(|path| std::fs::read(path).unwrap())
        .collect()
}

#[test]
fn rc() {
    fuzz(
        "main.rc",
        &read(
            &[
                "tests/programs/core",
                "tests/programs/full",
                "tests/programs/standard",
            ],
            "rc",
        ),
        6,
    );
}

#[test]
fn assembly() {
    fuzz(
        "main.s",
        &read(&["tests/programs/machine", "benches/kernels"], "s"),
        10,
    );
}

#[test]
fn ir() {
    let print = |text: Vec<u8>| {
        support::text(&support::rc(text), Stage::Ir, request(Level::O1)).into_bytes()
    };
    let compiled = read(&["benches/kernels"], "rc").into_iter().map(print);
    fuzz(
        "main.ir",
        &compiled
            .chain(read(&["tests/passes"], "ir"))
            .collect::<Vec<_>>(),
        10,
    );
}

/// The debug information is damaged too, so everything that reads it is tried.
/// The checksum is made right again, so that the damage reaches the code that reads the rest.
#[test]
fn objects() {
    const HEADER: usize = 10;
    let mut request = request_for(Architecture::R16, Level::O0);
    (request.warnings.silent, request.options.debug_info) = (false, true);
    let text = "#define TWICE(x) (x + x)\nconst char *s = \"é\\n\";\nint main(void) { return TWICE('a') + 0x10u + 1.5; }";
    let original = support::object(&Source::new("main.c", text), &request);
    support::for_each_seed(|seed| {
        let mut random = Rng::with_seed(seed);
        for _ in 0..8 {
            // The tokens and their spans are at the end, after the text of the files.
            let mut bytes = original.clone();
            for _ in 0..random.usize(1..4) {
                bytes[original.len() - random.usize(1..400)] = random.u8(..);
            }
            let checksum = crc32fast::hash(&bytes[HEADER..]);
            bytes[HEADER - 4..HEADER].copy_from_slice(&checksum.to_le_bytes());
            let outcome = build(&[Source::new("main.o", bytes)], &request);
            let said = outcome.diagnostics.to_string();
            assert!(
                outcome.product.is_some() != said.starts_with("error"),
                "seed {seed}: {said}"
            );
            assert!(!said.contains("internal error"), "seed {seed}: {said}");
        }
    });
}

#[test]
fn images() {
    let mut request = request(Level::O0);
    request.options.debug_info = true;
    let sources = [Source::read("tests/debugging/shapes.rc").unwrap()];
    let original = support::build_image(&sources, &request).to_bytes();
    support::for_each_seed(|seed| {
        let (mut random, mut bytes) = (Rng::with_seed(seed), original.clone());
        for _ in 0..random.usize(1..4) {
            let at = random.usize(
                [0..16, 0..bytes.len(), bytes.len() - 1500..bytes.len()][seed as usize % 3].clone(),
            );
            bytes[at] = if random.bool() {
                random.u8(..)
            } else {
                random.u8(..8)
            };
        }
        bytes.truncate(if random.u8(..8) == 0 {
            random.usize(..bytes.len())
        } else {
            usize::MAX
        });
        let image = match Image::from_bytes(&bytes) {
            Ok(image) => image,
            Err(error) => {
                return assert!(error.to_string().contains("image"), "seed {seed}: {error}");
            }
        };
        assert!(!disassemble(&image).contains('\0'));
        let (mut machine, mut profile) = (Machine::new(&image), Profile::new(&image));
        let mut devices = Devices::new(std::io::empty(), std::io::sink());
        match run_observed(
            &mut machine,
            &mut devices,
            Some(20_000),
            &mut [&mut profile],
        ) {
            Stop::Fault(fault) => {
                assert!(report::fault(fault, &machine, &image, false).contains("fault"))
            }
            _ => assert!(profile.report().contains("instructions")),
        }
        let (connect, interrupt) = (
            Box::new(|_: Option<&_>| Ok(Devices::new(std::io::empty(), std::io::sink()))),
            AtomicBool::new(false),
        );
        let mut debugger = Debugger::new(&image, Vec::new(), connect, &interrupt).unwrap();
        for command in [
            "break square",
            "list",
            "stepi 60",
            "bt",
            "info locals",
            "print *q",
            "print shade",
            "disas",
            "rsi 9",
        ] {
            assert!(debugger.execute(command).is_some());
        }
    });
}
