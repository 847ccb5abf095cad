//! How fast the tools are: the wall time of whole processes, beside whichever peers are installed.

use crate::code::{Fallible, geometric_mean, programs};
use crate::large;
use crate::shapes::{SHAPES, gotos_to_the_end};
use r16c::Architecture;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const R16C: &str = env!("CARGO_BIN_EXE_r16c");
const R16: &str = env!("CARGO_BIN_EXE_r16");

/// Each peer compiles to an object file only. clang has no `stdio.h` for MSP430, so it gets a tiny
/// one.
const PEERS: [(&str, &[&str]); 2] = [
    (
        "clang-22",
        &[
            "--target=msp430",
            "-O2",
            "-w",
            "-c",
            "-nostdlibinc",
            "-Ibenches/peer",
            "-x",
            "c",
        ],
    ),
    ("avr-gcc", &["-O2", "-w", "-c", "-x", "c"]),
];

/// The median of some runs, in milliseconds. Each must end with `status`.
fn time(command: &mut Command, input: Option<&Path>, runs: usize, status: i32) -> Fallible<f64> {
    let mut times = Vec::new();
    for _ in 0..runs {
        command.stdin(
            input
                .map(fs::File::open)
                .transpose()?
                .map_or(Stdio::null(), Stdio::from),
        );
        let start = Instant::now();
        let ended = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()?;
        times.push(start.elapsed().as_secs_f64() * 1000.0);
        if ended.code() != Some(status) {
            return Err(format!("{command:?} ended with {ended}").into());
        }
    }
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

/// The most memory that a compilation uses, if GNU time is there to say.
fn memory(folder: &Path, files: &[String]) -> String {
    let output = Command::new("/usr/bin/time")
        .args(["-f", "%M", R16C])
        .args(files)
        .current_dir(folder)
        .output();
    let kilobytes = output.ok().and_then(|it| {
        String::from_utf8_lossy(&it.stderr)
            .lines()
            .last()?
            .parse::<u64>()
            .ok()
    });
    kilobytes.map_or("unknown (GNU time is missing)".into(), |kilobytes| {
        format!("{} MB", kilobytes / 1000)
    })
}

/// The compilers take turns, so that a busy moment on the machine slows them all alike.
pub fn compiler(folder: &Path) -> Fallible<()> {
    let mut compilers: Vec<_> = [(R16C, &["-O2"][..]), (R16C, &["-O2", "-c"])]
        .into_iter()
        .chain(PEERS)
        .map(|it| (it, Ok(Vec::new())))
        .collect();
    for (_, path) in std::iter::repeat_n(programs("benches/apps")?, 5).flatten() {
        for ((program, flags), result) in &mut compilers {
            let Ok(times) = result else { continue };
            match time(
                Command::new(program)
                    .args(*flags)
                    .arg(&path)
                    .arg("-o")
                    .arg(folder.join("out")),
                None,
                3,
                0,
            ) {
                Ok(milliseconds) => times.push(milliseconds),
                Err(problem) => *result = Err(problem),
            }
        }
    }
    println!("| compiler | time for one application |\n|---|--:|");
    for ((program, flags), result) in compilers {
        let name = match program {
            R16C if flags.contains(&"-c") => "r16c -c",
            R16C => "r16c",
            peer => peer,
        };
        match result {
            Ok(times) => println!("| {name} | {:.1} ms |", geometric_mean(times.into_iter())),
            Err(problem) => println!("| {name} | missing: {problem} |"),
        }
    }
    Ok(())
}

/// A program made of copies of an application, each in a file of its own.
fn copies(count: usize) -> Fallible<Vec<(String, String)>> {
    let application = fs::read_to_string("benches/apps/calc.rc")?;
    let calls: String = (0..count)
        .map(|n| format!("int main{n}(void); main{n}();"))
        .collect();
    let parts = (0..count).map(|n| {
        (
            format!("part{n}.rc"),
            format!("#define main main{n}\n{application}"),
        )
    });
    Ok(parts
        .chain([("whole.rc".into(), format!("int main(void) {{ {calls} }}"))])
        .collect())
}

/// Prints a row for one program at two sizes. Each is a list of files, with their text.
fn print_growth(folder: &Path, name: &str, sizes: [Vec<(String, String)>; 2]) -> Fallible<()> {
    let (mut times, mut names) = (Vec::new(), Vec::new());
    for files in sizes {
        files
            .iter()
            .try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
        names = files.into_iter().map(|(name, _)| name).collect();
        times.push(time(
            Command::new(R16C).args(&names).current_dir(folder),
            None,
            11,
            0,
        )?);
    }
    let (small, big) = (times[0], times[1]);
    println!(
        "| {name} | {small:.1} ms | {big:.1} ms | {:.1} | {} |",
        big / small,
        memory(folder, &names)
    );
    Ok(())
}

pub fn growth(folder: &Path) -> Fallible<()> {
    println!("\n| program | as it is | ten times | ratio | memory |\n|---|--:|--:|--:|--:|");
    print_growth(folder, "1 copy of `calc`", [copies(1)?, copies(10)?])?;
    for shape in SHAPES {
        let sizes = [1, 10]
            .map(|times| vec![("shape.rc".into(), (shape.program)(times * shape.usual_size))]);
        print_growth(
            folder,
            &format!("{} {}", shape.usual_size, shape.name),
            sizes,
        )?;
    }
    Ok(())
}

pub fn pages(folder: &Path) -> Fallible<()> {
    let mut inputs = Vec::new();
    for (name, path) in programs("benches/apps")? {
        inputs.push((name, fs::read_to_string(path)?));
    }
    // These are small enough to have their graphs drawn.
    inputs.extend([60, 190].map(|size| {
        (
            format!("{size} `goto`s to one label"),
            gotos_to_the_end(size),
        )
    }));
    for shape in SHAPES {
        for size in [shape.usual_size, 10 * shape.usual_size] {
            inputs.push((format!("{size} {}", shape.name), (shape.program)(size)));
        }
    }
    println!("\n| --explain | time |\n|---|--:|");
    for (name, text) in inputs {
        fs::write(folder.join("page.rc"), text)?;
        let taken = time(
            Command::new(R16C)
                .args(["page.rc", "--explain", "page.html"])
                .current_dir(folder),
            None,
            3,
            0,
        )?;
        println!("| {name} | {taken:.0} ms |");
    }
    Ok(())
}

pub fn limits(folder: &Path) -> Fallible<()> {
    println!("\n| input | time | memory |\n|---|--:|--:|");
    let honest = large::honest()
        .into_iter()
        .map(|(name, text, _)| (name, "large.rc", text, 0));
    for (name, file, text, status) in honest.chain(
        large::excessive()
            .into_iter()
            .map(|(name, text)| (name, name, text, 1)),
    ) {
        fs::write(folder.join(file), text)?;
        let taken = time(
            Command::new(R16C).arg(file).current_dir(folder),
            None,
            1,
            status,
        )?;
        println!(
            "| {name}{} | {taken:.0} ms | {} |",
            ["", ", refused"][status as usize],
            memory(folder, &[file.into()])
        );
    }
    Ok(())
}

/// Programs that run long enough to time, with their input.
const LONG_RUNS: [(&str, &str); 3] = [
    (
        "benches/apps/sha256.rc",
        "4000\nThe message is hashed over and over.\n",
    ),
    ("examples/mandelbrot.rc", ""),
    (
        "examples/basic.rc",
        "10 N = N + 1\n20 S = S + N * N / 7\n30 IF N < 15000 THEN 10\n40 PRINT S\nRUN\n",
    ),
];

/// Those that need no disk, and so run on every machine.
pub const PORTABLE_RUNS: [(&str, &str); 2] = [LONG_RUNS[0], LONG_RUNS[1]];

pub fn emulator(folder: &Path) -> Fallible<()> {
    let (plain, image, input) = (
        folder.join("plain"),
        folder.join("long.bin"),
        folder.join("long.in"),
    );
    let built = Command::new("gcc")
        .args(["-O2", "benches/peer/plain-emulator.c", "-o"])
        .arg(&plain)
        .status();
    println!(
        "\n| program | instructions | r16, millions a second | plain emulator | ratio |\n\
         |---|--:|--:|--:|--:|"
    );
    for (path, text) in LONG_RUNS {
        time(
            Command::new(R16C).arg(path).arg("-o").arg(&image),
            None,
            1,
            0,
        )?;
        fs::write(&input, text)?;
        let (mut ours, mut theirs) = (Command::new(R16), Command::new(&plain));
        let ended = ours
            .args(["run", "--stats"])
            .arg(&image)
            .stdin(fs::File::open(&input)?)
            .output()?;
        let counts = String::from_utf8_lossy(&ended.stderr);
        let executed: f64 = counts
            .split(['=', ' '])
            .nth(1)
            .ok_or("r16 gave no counts")?
            .parse()?;
        let speed = |command| {
            time(command, Some(&input), 7, 0).map(|milliseconds| executed / milliseconds / 1000.0)
        };
        let our_speed = speed(&mut ours)?;
        if !built.as_ref().is_ok_and(|status| status.success()) {
            println!("| {path} | {executed} | {our_speed:.0} | missing: it needs gcc | |");
        } else if theirs.arg(&image).stdin(fs::File::open(&input)?).output()? != ended {
            return Err(format!("the two emulators disagree about {path}").into());
        } else {
            let their_speed = speed(&mut theirs)?;
            println!(
                "| {path} | {executed} | {our_speed:.0} | {their_speed:.0} | {:.1} |",
                our_speed / their_speed
            );
        }
    }
    Ok(())
}

/// How many times as long a run with `--sanitize` takes as a plain one at `-O0`.
pub fn checked_runs(folder: &Path) -> Fallible<()> {
    println!("\n| machine | at -O0, mean | at -O0, most | at -O2, mean | at -O2, most |");
    println!("|---|--:|--:|--:|--:|");
    let image = folder.join("checked.bin");
    for machine in Architecture::ALL {
        let mut ratios = [Vec::new(), Vec::new()];
        for (_, path) in programs("benches/apps")? {
            let milliseconds = |options: &[&str], runs: usize| {
                let mut compile = Command::new(R16C);
                compile
                    .arg(&path)
                    .args(options)
                    .args(["--target", machine.name()]);
                time(compile.arg("-o").arg(&image), None, 1, 0)?;
                let input = path.with_extension("in");
                time(
                    Command::new(R16).arg("run").arg(&image),
                    Some(&input),
                    runs,
                    0,
                )
            };
            let plain = milliseconds(&["-O0"], 3)?;
            for (list, level) in ratios.iter_mut().zip(["-O0", "-O2"]) {
                list.push(milliseconds(&["--sanitize", level], 1)? / plain);
            }
        }
        print!("| {machine} |");
        for list in ratios {
            let most = list.iter().copied().fold(0.0, f64::max);
            print!(" {:.1} | {most:.1} |", geometric_mean(list.into_iter()));
        }
        println!();
    }
    Ok(())
}
