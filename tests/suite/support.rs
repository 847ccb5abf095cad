//! What the tests share. These helpers compile with the IR verifier and the allocation checker on.

use r16c::internal::{AnyPass, Dialect, Pass, Product, Request, Stage, Strictness, build, report};
use r16c::{Architecture, Devices, Image, Level, Machine, Options, Source, Stop};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const LEVELS: [Level; 4] = [Level::O0, Level::O1, Level::O2, Level::Os];

/// Every machine but r16.
pub const OTHER_MACHINES: &[Architecture] = Architecture::ALL.split_at(1).1;

pub fn request(level: Level) -> Request {
    request_for(Architecture::R16, level)
}

pub fn request_for(target: Architecture, level: Level) -> Request {
    let mut options = Options::default();
    options.target = target;
    (options.level, options.verify) = (level, true);
    let mut request = Request::from(options);
    request.warnings.silent = true;
    request
}

pub fn with_passes<'a>(mut request: Request, names: impl IntoIterator<Item = &'a str>) -> Request {
    request.options.passes = Some(names.into_iter().map(String::from).collect());
    request
}

/// Runs these passes, which need not be in the optimiser's table.
pub fn with_own_passes(mut request: Request, passes: &[Pass]) -> Request {
    request.added_passes = passes.iter().copied().map(AnyPass::Rust).collect();
    with_passes(request, passes.iter().map(|pass| pass.name))
}

/// Applies those of the command's flags that choose a dialect.
pub fn with_flags(mut request: Request, flags: &str) -> Request {
    let standard = flags.split(' ').find_map(|flag| flag.strip_prefix("-std="));
    request.dialect = Dialect::named(standard.unwrap_or("gnu11")).unwrap();
    for flag in flags.split_whitespace() {
        match flag {
            "-fpermissive" => request.dialect.strictness = Strictness::Permissive,
            "-pedantic-errors" => request.dialect.strictness = Strictness::Pedantic,
            "-fwrapv" => request.dialect.signed_overflow_wraps = true,
            _ => assert!(flag.starts_with("-std="), "{flag}"),
        }
    }
    request
}

fn product(sources: &[Source], request: &Request) -> Product {
    let outcome = build(sources, request);
    outcome
        .product
        .unwrap_or_else(|| panic!("-{:?}: {}", request.options.level, outcome.diagnostics))
}

pub fn build_image(sources: &[Source], request: &Request) -> Image {
    let Product::Image { image, .. } = product(sources, request) else {
        panic!("expected an image")
    };
    image
}

/// What `-c` makes of a source.
pub fn object(source: &Source, request: &Request) -> Vec<u8> {
    let request = Request {
        stage: Stage::Object,
        ..request.clone()
    };
    let Product::Object(bytes) = product(std::slice::from_ref(source), &request) else {
        panic!("expected an object")
    };
    bytes
}

/// At `-O2` a program goes through `-c` and a link, and at the other levels it does not.
pub fn as_objects_at_o2(sources: Vec<Source>, request: &Request) -> Vec<Source> {
    if request.options.level != Level::O2 {
        return sources;
    }
    sources
        .iter()
        .map(|it| Source::new("main.o", object(it, request)))
        .collect()
}

pub fn image(sources: &[Source], level: Level) -> Image {
    build_image(sources, &request(level))
}

pub fn text(sources: &[Source], stage: Stage, request: Request) -> String {
    let Product::Text(text) = product(sources, &Request { stage, ..request }) else {
        panic!("expected text")
    };
    text
}

pub fn rc(text: impl Into<Vec<u8>>) -> [Source; 1] {
    [Source::new("main.rc", text)]
}

pub struct Run {
    pub status: u8,
    pub output: String,
    pub instructions: u64,
}

pub fn run(image: &Image, input: &[u8]) -> Run {
    let run = r16c::run(image, input, 2_000_000_000);
    let status = match run.stop {
        Stop::Halted(status) => status,
        Stop::StepLimit => 124,
        _ => 125,
    };
    Run {
        status,
        output: String::from_utf8_lossy(&run.output).into(),
        instructions: run.instructions,
    }
}

/// The output of a run, and all that `r16 run` would say about it.
pub fn run_checked(image: &Image, input: &[u8]) -> (String, String) {
    let (mut machine, mut output) = (Machine::new(image), Vec::new());
    let report = match machine.run(&mut Devices::new(input, &mut output), Some(2_000_000_000)) {
        Stop::Halted(_) => report::warning(&machine).unwrap_or_default().into(),
        Stop::Fault(fault) => report::fault(fault, &machine, image, false),
        other => format!("{other:?}"),
    };
    (String::from_utf8_lossy(&output).into(), report)
}

/// Checks that a program prints `expected` at every level.
pub fn assert_prints(sources: &[Source], expected: &str) {
    for level in LEVELS {
        let run = run(&image(sources, level), b"");
        assert_eq!(
            (run.output.as_str(), run.status),
            (expected, 0),
            "-{level:?}"
        );
    }
}

/// Runs each program of a folder on r16 at two levels, and on one of the other machines. Beside each
/// is its output, and perhaps its input.
pub fn check_on_machines_in_turn(folder: &str) {
    for (path, &other) in files(folder, &["rc"])
        .iter()
        .zip(OTHER_MACHINES.iter().cycle())
    {
        let sources = [Source::read(path).unwrap()];
        let expected = String::from_utf8(beside(path, "out")).unwrap();
        for request in [
            request(Level::O0),
            request(Level::O2),
            request_for(other, Level::Os),
        ] {
            let inputs = as_objects_at_o2(sources.to_vec(), &request);
            let run = run(&build_image(&inputs, &request), &beside(path, "in"));
            let Options { target, level, .. } = request.options;
            let place = format!("{} on {target} at -{level:?}", path.display());
            assert_eq!((&run.output, run.status), (&expected, 0), "{place}");
        }
    }
}

/// Shares the seeds among the cores. `R16C_SEEDS` changes which they are.
pub fn for_each_seed(test: impl Fn(u64) + Sync) {
    for_the_first_seeds(240, test);
}

/// The same for a slow test, which has fewer unless `R16C_SEEDS` is set.
pub fn for_the_first_seeds(count: u64, test: impl Fn(u64) + Sync) {
    let text = std::env::var("R16C_SEEDS").unwrap_or(format!("0..{count}"));
    let bounds = text
        .split_once("..")
        .and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    let seeds: std::ops::Range<u64> = bounds.expect("R16C_SEEDS is a range, such as 0..20000");
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        for share in (0..threads).map(|first| seeds.clone().skip(first).step_by(threads)) {
            scope.spawn(|| share.for_each(&test));
        }
    });
}

/// The files of a folder of the project that have one of these extensions, in order.
pub fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extensions.iter().any(|wanted| extension == *wanted))
    });
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no {extensions:?} files");
    paths
}

pub fn beside(path: &Path, extension: &str) -> Vec<u8> {
    std::fs::read(path.with_extension(extension)).unwrap_or_default()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into()
}

pub fn is_root() -> bool {
    Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout == b"0\n")
}

/// Whether a tool is installed. If not, this says that the test is skipped, or fails it under
/// `R16C_REQUIRE_TOOLS`.
pub fn has_tool(tool: &str, test: &str) -> bool {
    let is_there = Command::new(tool).arg("--version").output().is_ok();
    is_there || skip(test, &format!("{tool} is not on the PATH"))
}

/// The command for Python, if it is installed. `python3` itself may be a slow script that looks for
/// it, and these tests start it hundreds of times.
pub fn python(test: &str) -> Option<String> {
    if !has_tool("python3", test) {
        return None;
    }
    let mut asking = Command::new("python3");
    let answer = asking.args(["-c", "import sys; print(sys.executable)"]);
    let path = String::from_utf8(answer.output().unwrap().stdout).unwrap();
    Some(path.trim_end().into())
}

/// Whether a package of npm's is installed, with the same skipping.
pub fn has_package(package: &str, test: &str) -> bool {
    let mut node = Command::new("node");
    let ended = node.args(["-e", &format!("require('{package}')")]).output();
    let is_there = ended.is_ok_and(|it| it.status.success());
    is_there
        || skip(
            test,
            &format!("node cannot find {package} through NODE_PATH"),
        )
}

fn skip(test: &str, reason: &str) -> bool {
    assert!(std::env::var_os("R16C_REQUIRE_TOOLS").is_none(), "{reason}");
    // The test harness hides what `eprintln!` prints in a test that passes.
    _ = writeln!(std::io::stderr(), "skipped {test}: {reason}");
    false
}

pub struct Ended {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

fn words_of(line: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut is_quoted = false;
    for character in line.chars() {
        match character {
            '«' | '»' => is_quoted = character == '«',
            ' ' if !is_quoted => words.push(String::new()),
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words
}

/// A temporary folder to run the two commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `line` starts with `r16c` or `r16`, and is split at spaces outside «these quotes».
    pub fn command(&self, line: &str) -> Command {
        let mut words = words_of(line).into_iter();
        let mut command = Command::new(if words.next().as_deref() == Some("r16c") {
            env!("CARGO_BIN_EXE_r16c")
        } else {
            env!("CARGO_BIN_EXE_r16")
        });
        command
            .args(words)
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn feed(&self, line: &str, input: &str) -> Ended {
        let mut child = self.command(line).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ended {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    pub fn run(&self, line: &str) -> Ended {
        self.feed(line, "")
    }

    /// Gives standard output.
    pub fn succeed(&self, line: &str) -> String {
        let ended = self.run(line);
        assert_eq!(ended.status, 0, "{line}: {}", ended.stderr);
        ended.stdout
    }
}
