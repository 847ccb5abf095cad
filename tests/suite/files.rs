//! No command loses a file.

use crate::support::Folder;
use std::fs;

const FILES: [(&str, &str); 8] = [
    ("main.rc", "#include \"n.h\"\nint main(void) { return N; }"),
    ("n.h", "#define N 0"),
    ("a.s", "HLT"),
    ("bad.rc", "int main("),
    ("old.bin", "old"),
    ("other.rc", "int other;"),
    ("LOUD.C", "int loud;"),
    ("saved", "disk"),
];

/// Each must fail, and leave the folder exactly as it was.
fn assert_refused(folder: &Folder, lines: &[&str]) {
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    for line in lines {
        let ended = folder.run(line);
        assert!(
            ended.status == 1 && ended.stderr.starts_with("error"),
            "{line}: {}",
            ended.stderr
        );
        assert_eq!(count(), before, "{line}");
        FILES
            .iter()
            .for_each(|(name, text)| assert_eq!(folder.read(name), text.as_bytes(), "{line}"));
    }
}

#[test]
fn no_file_has_two_roles() {
    assert_refused(
        &Folder::with(&FILES),
        &[
            "r16c main.rc -o main.rc",
            "r16c main.rc -E -o ./n.h",
            "r16c main.rc --explain main.rc",
            "r16c main.rc -o new.bin --run --disk main.rc",
            "r16c main.rc -o new.bin --run --flamegraph n.h",
            "r16c a.s -S",
            "r16c main.rc --run --disk saved --explain saved",
            "r16c main.rc --run --disk saved --flamegraph ./saved",
            "r16c main.rc --run -o saved --disk saved",
            "r16c main.rc --run -o new --disk ./new",
            "r16c main.rc -o new --explain new",
            "r16c main.rc -o - --explain -",
            "r16 debug main.rc --disk saved --input saved",
            "r16 debug main.rc --disk n.h",
        ],
    );
}

#[test]
fn no_source_is_replaced_by_something_else() {
    let folder = Folder::with(&FILES);
    assert_refused(
        &folder,
        &[
            "r16c main.rc -o other.rc",
            "r16c main.rc -o LOUD.C",
            "r16c main.rc -o a.s",
            "r16c --explain other.rc main.rc",
            "r16c -S -o other.rc main.rc",
            "r16c --emit ir -o other.rc main.rc",
            "r16c main.rc --run --disk other.rc",
            "r16c main.rc --interpret --disk other.rc",
            "r16c main.rc --run --flamegraph other.rc",
        ],
    );
    for line in ["r16c main.rc -E -o other.rc", "r16c main.rc -S -o a.s"] {
        folder.succeed(line);
    }
    assert!(
        folder.read("other.rc").starts_with(b"int main")
            && folder.read("a.s").starts_with(b"_start")
    );
}

#[test]
fn nothing_is_written_unless_all_can_be() {
    let folder = Folder::with(&FILES);
    folder.write("big.disk", vec![7; 131_074]);
    let mut permissions = fs::metadata(folder.path("saved")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("saved"), permissions).unwrap();
    assert_refused(
        &folder,
        &[
            "r16c bad.rc -o old.bin",
            "r16c main.rc -o old.bin --explain no/such/page.html",
            "r16c main.rc -o old.bin --explain .",
            "r16c main.rc -o old.bin --run --disk big.disk",
            "r16c main.rc -o old.bin --explain saved",
            "r16c main.rc -o saved",
        ],
    );
}

#[test]
fn a_redirection_counts_as_a_role() {
    let folder = Folder::with(&FILES);
    let saved = fs::File::open(folder.path("saved")).unwrap();
    let output = folder
        .command("r16c main.rc --run -o saved")
        .stdin(saved)
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), folder.read("saved")),
        (Some(1), b"disk".to_vec())
    );
    let answer = folder
        .feed("r16 debug main.rc --disk saved", "run < saved\n")
        .stdout;
    assert!(answer.contains("also the program's input"), "{answer}");
}

#[cfg(unix)]
#[test]
fn links_are_followed() {
    let folder = Folder::with(&FILES);
    for (link, target) in [
        ("dangling", "new.bin"),
        ("to-source", "other.rc"),
        ("circle", "circle"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    fs::hard_link(folder.path("n.h"), folder.path("twin")).unwrap();
    assert_refused(
        &folder,
        &[
            "r16c main.rc -o to-source",
            "r16c main.rc -o circle",
            "r16c main.rc --run --disk twin",
            "r16c main.rc -o dangling --explain new.bin",
        ],
    );
    folder.succeed("r16c main.rc -o dangling");
    assert!(folder.path("dangling").is_symlink() && folder.read("new.bin").starts_with(b"R16"));
}

#[cfg(unix)]
#[test]
fn devices_take_output_and_a_pipe_is_no_disk() {
    let folder = Folder::with(&FILES);
    folder.succeed("r16c main.rc -o /dev/null --explain /dev/null --run --disk /dev/null");
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path("pipe"))
            .status()
            .unwrap()
            .success()
    );
    assert_refused(
        &folder,
        &[
            "r16c main.rc --run --disk pipe",
            "r16 debug main.rc --disk pipe",
        ],
    );
}

#[cfg(unix)]
#[test]
fn a_writable_file_in_a_read_only_folder_is_written() {
    use std::os::unix::{fs::PermissionsExt, process::CommandExt};
    /// `nobody`. Permissions do not hold root back, so root runs the command as this user.
    const OTHER_USER: u32 = 65534;
    let folder = Folder::with(&FILES);
    let set_mode = |name, mode| {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap()
    };
    // That user may not be able to reach the build folder. `cp` leaves no open descriptor for
    // another test to inherit.
    let copied = std::process::Command::new("cp")
        .arg(env!("CARGO_BIN_EXE_r16c"))
        .arg(folder.path("r16c"))
        .status();
    assert!(copied.unwrap().success());
    set_mode("old.bin", 0o666);
    set_mode("", 0o555);
    let mut command = std::process::Command::new(folder.path("r16c"));
    if crate::support::is_root() {
        command.uid(OTHER_USER);
    }
    let status = command
        .args(["main.rc", "-o", "old.bin"])
        .current_dir(folder.path(""))
        .status();
    set_mode("", 0o755);
    assert!(status.unwrap().success() && folder.read("old.bin").starts_with(b"R16"));
}
