//! How good the code is: instructions executed and words of image, which are exact.

use r16c::{Architecture, Level, Options, Source, Stop, compile, run};
use std::fs;
use std::path::{Path, PathBuf};

pub type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// The RC programs in a folder, each with its name.
pub fn programs(folder: &str) -> Fallible<Vec<(String, PathBuf)>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Fallible<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rc"));
    paths.sort();
    Ok(paths
        .into_iter()
        .map(|path| {
            (
                path.file_stem()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into(),
                path,
            )
        })
        .collect())
}

pub fn geometric_mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    (numbers.map(f64::ln).sum::<f64>() / count).exp()
}

/// The instructions executed, and the words in the image.
fn measure(path: &Path, level: Level) -> Fallible<(f64, f64)> {
    measure_on(Architecture::R16, path, path, level)
}

/// The same on any machine. The input and the output are beside `path`.
pub fn measure_on(
    target: Architecture,
    source: &Path,
    path: &Path,
    level: Level,
) -> Fallible<(f64, f64)> {
    let mut options = Options::default();
    (options.target, options.level) = (target, level);
    measure_with(&options, source, path)
}

/// The same with any options.
pub fn measure_with(options: &Options, source: &Path, path: &Path) -> Fallible<(f64, f64)> {
    let level = options.level;
    let image = compile(&[Source::read(source)?], options)?.image;
    let run = run(&image, &fs::read(path.with_extension("in"))?, u64::MAX);
    if !matches!(run.stop, Stop::Halted(0)) || run.output != fs::read(path.with_extension("out"))? {
        return Err(format!("{} gave a wrong result at -{level:?}", path.display()).into());
    }
    Ok((run.instructions as f64, image.words().len() as f64))
}

/// Each row has two pairs of numbers, and each pair gets its ratio.
fn print_table(headings: [&str; 5], rows: &[(String, [f64; 4])]) {
    let [name, a, b, c, d] = headings;
    println!("| {name} | {a} | {b} | ratio | {c} | {d} | ratio |\n|---|--:|--:|--:|--:|--:|--:|");
    for (name, [a, b, c, d]) in rows {
        println!(
            "| {name} | {a} | {b} | {:.2} | {c} | {d} | {:.2} |",
            a / b,
            c / d
        );
    }
    let [first, second] =
        [0, 2].map(|at| geometric_mean(rows.iter().map(|(_, row)| row[at] / row[at + 1])));
    println!("| geometric mean | | | **{first:.2}** | | | **{second:.2}** |\n");
}

/// The programs in `folder` are each there twice: in RC, and in tuned assembly.
pub fn against_tuned_assembly(folder: &str, heading: &str) -> Fallible<()> {
    let mut rows = Vec::new();
    for (name, path) in programs(folder)? {
        let (fast, small) = (measure(&path, Level::O2)?, measure(&path, Level::Os)?);
        let tuned = measure(&path.with_extension("s"), Level::O2)?;
        rows.push((name, [fast.0, tuned.0, small.1, tuned.1]));
    }
    print_table(
        [heading, "-O2 executed", "tuned", "-Os words", "tuned"],
        &rows,
    );
    Ok(())
}

/// The count in a program's row of a table that has a name, a tab and a count on each line.
fn recorded_count(table: &str, name: &str) -> Fallible<f64> {
    let text = fs::read_to_string(table)?;
    let count = text
        .lines()
        .find_map(|line| line.strip_prefix(&format!("{name}\t")))
        .ok_or_else(|| format!("{table} has no row for {name}"))?;
    Ok(count.parse()?)
}

pub fn applications() -> Fallible<()> {
    let mut rows = Vec::new();
    for (name, path) in programs("benches/apps")? {
        let (fast, small) = (measure(&path, Level::O2)?, measure(&path, Level::Os)?);
        let theirs = recorded_count("benches/apps/msp430.tsv", &name)?;
        rows.push((name, [fast.0, theirs, fast.1, small.1]));
    }
    print_table(
        [
            "application",
            "-O2 executed",
            "clang on MSP430",
            "-O2 words",
            "-Os words",
        ],
        &rows,
    );
    Ok(())
}

pub fn library() -> Fallible<()> {
    let mut rows = Vec::new();
    for (name, path) in programs("benches/library")? {
        let (fast, small) = (measure(&path, Level::O2)?, measure(&path, Level::Os)?);
        let baseline = recorded_count("benches/library/baseline.tsv", &name)?;
        rows.push((name, [fast.0, baseline, fast.1, small.1]));
    }
    print_table(
        [
            "program",
            "-O2 executed",
            "at 7a69bd1",
            "-O2 words",
            "-Os words",
        ],
        &rows,
    );
    Ok(())
}
