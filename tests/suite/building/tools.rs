//! `examples/project`, through the real make, CMake and Ninja.

use super::host;
use crate::support::{Folder, has_tool};
use std::fs::File;
use std::path::Path;
use std::time::{Duration, SystemTime};

const PROJECT: [&str; 9] = [
    "Makefile",
    "CMakeLists.txt",
    "r16.cmake",
    "include/divisors.h",
    "include/fraction.h",
    "src/divisors.c",
    "src/fraction.c",
    "src/main.c",
    "tests/check.c",
];
/// Each header, and the sources that include it.
const USERS: [(&str, &[&str]); 2] = [
    ("include/divisors.h", &["divisors.c", "fraction.c"]),
    ("include/fraction.h", &["check.c", "fraction.c", "main.c"]),
];
/// The sum of the first ten terms.
const SUM: &str = "7381/2520\n";

/// Its files are an hour old, so that whatever is built from them is newer.
fn project(within: &str) -> Folder {
    let folder = Folder::with(&[]);
    for name in PROJECT {
        let copy = format!("{within}{name}");
        folder.write(
            &copy,
            std::fs::read(Path::new("examples/project").join(name)).unwrap(),
        );
        set_time(
            &folder,
            &copy,
            SystemTime::now() - Duration::from_secs(3600),
        );
    }
    folder
}

fn set_time(folder: &Folder, name: &str, time: SystemTime) {
    let file = File::options().write(true).open(folder.path(name)).unwrap();
    file.set_modified(time).unwrap();
}

/// Gives the sources that `build` compiles while `header` is newer than all else. Its time is set
/// and put back, since waiting for the clock would depend on the file system.
fn compiled_after_touching(
    folder: &Folder,
    header: &str,
    build: impl Fn() -> String,
) -> Vec<String> {
    let before = folder.path(header).metadata().unwrap().modified().unwrap();
    set_time(folder, header, SystemTime::now() + Duration::from_secs(60));
    let commands = build();
    set_time(folder, header, before);
    let words = commands.split([' ', '\n', '/', '"', '\'']);
    let mut sources: Vec<String> = words
        .filter(|it| it.ends_with(".c"))
        .map(String::from)
        .collect();
    sources.sort();
    sources
}

#[test]
fn make_builds_with_its_own_rules_and_follows_headers() {
    if !has_tool("make", "make") || !has_tool("ar", "make") {
        return;
    }
    let folder = project("");
    let options = [
        "-j8",
        "CC=r16c",
        "CFLAGS=-O2 -g -Wall -Wextra -std=c11 -MMD -MP",
        "RUN=r16 run",
    ];
    let make = |goal| host(&folder, "make", &[&options[..], &[goal]].concat());
    assert!(make("test").ends_with(SUM));
    assert!(make("all").contains("Nothing to be done"));
    for (header, users) in USERS {
        assert_eq!(
            compiled_after_touching(&folder, header, || make("all")),
            users
        );
    }
    // The library costs nothing: the program is the one that all its sources give at once.
    folder.succeed("r16c -g -std=c11 -Iinclude src/main.c src/fraction.c src/divisors.c -o whole");
    assert!(folder.read("harmonic") == folder.read("whole"));
}

#[test]
fn make_needs_no_makefile_and_understands_odd_names() {
    if !has_tool("make", "make") {
        return;
    }
    let header = "a b$c#d:e.h";
    let main = format!("#include \"{header}\"\nint main(void) {{ return VALUE; }}\n");
    let folder = Folder::with(&[("main.c", &main), (header, "#define VALUE 3\n")]);
    host(&folder, "make", &["CC=r16c", "CFLAGS=-MMD -MP", "main"]);
    assert_eq!(folder.run("r16 run main").status, 3);
    let make = || {
        host(
            &folder,
            "make",
            &["-f", "main.d", "CC=r16c", "CFLAGS=-MMD -MP", "main.o"],
        )
    };
    host(&folder, "make", &["CC=r16c", "CFLAGS=-MMD -MP", "main.o"]);
    assert!(make().contains("up to date"));
    assert_eq!(compiled_after_touching(&folder, header, make), ["main.c"]);
    // With `-MP`, a header may go.
    folder.write("main.c", "int main(void) { return 0; }");
    std::fs::remove_file(folder.path(header)).unwrap();
    assert!(make().contains("main.c"));
}

#[test]
fn cmake_builds_with_ninja_and_ctest_runs_the_programs() {
    if !["cmake", "ninja", "ar"]
        .iter()
        .all(|tool| has_tool(tool, "CMake"))
    {
        return;
    }
    for (kind, machine) in [
        ("Debug", "r16"),
        ("Release", "r16"),
        ("MinSizeRel", "banana"),
    ] {
        let folder = project("my project/");
        let settings = [
            format!("-DCMAKE_BUILD_TYPE={kind}"),
            format!("-DR16_MACHINE={machine}"),
        ];
        let usual = [
            "-S",
            "my project",
            "-B",
            "build",
            "-G",
            "Ninja",
            "--toolchain",
            "r16.cmake",
        ];
        let said = host(
            &folder,
            "cmake",
            &[&usual[..], &[&settings[0], &settings[1]]].concat(),
        );
        assert!(
            said.contains("Detecting C compiler ABI info - done"),
            "{said}"
        );
        let build = || host(&folder, "cmake", &["--build", "build", "--verbose"]);
        build();
        assert!(build().contains("no work to do"));
        assert!(host(&folder, "ctest", &["--test-dir", "build"]).contains("100% tests passed"));
        assert_eq!(folder.succeed("r16 run build/harmonic.bin"), SUM);

        let image = r16c::Image::from_bytes(&folder.read("build/harmonic.bin")).unwrap();
        assert_eq!(image.architecture().name(), machine);
        let has_source = String::from_utf8_lossy(&image.to_bytes()).contains("MOST_TERMS");
        assert_eq!(has_source, kind == "Debug");
        let (header, users) = USERS[0];
        assert_eq!(
            compiled_after_touching(&folder, &format!("my project/{header}"), build),
            users
        );
    }
}
