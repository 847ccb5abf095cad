//! A program of several files, built as its author's own tools would build it.

mod editors;
mod objects;
mod options;
mod rules;
mod tools;

use crate::support::Folder;

/// The command must fail with this status, and say each of `parts`.
#[track_caller]
fn assert_refused(folder: &Folder, line: &str, status: i32, parts: &[&str]) {
    let ended = folder.run(line);
    assert_eq!(ended.status, status, "{line}: {}", ended.stderr);
    for part in parts {
        assert!(ended.stderr.contains(part), "{line}: {}", ended.stderr);
    }
}

/// Runs one of the host's programs in the folder, with r16c and r16 on the path. Gives its output.
#[track_caller]
fn host(folder: &Folder, program: &str, arguments: &[&str]) -> String {
    let ours = std::path::Path::new(env!("CARGO_BIN_EXE_r16c"))
        .parent()
        .unwrap();
    let others = std::env::var_os("PATH").unwrap();
    let path = std::iter::once(ours.into()).chain(std::env::split_paths(&others));
    let mut command = std::process::Command::new(program);
    for inherited in ["CFLAGS", "CPPFLAGS", "LDFLAGS", "MAKEFLAGS"] {
        command.env_remove(inherited);
    }
    command
        .env("PATH", std::env::join_paths(path).unwrap())
        .env("LC_ALL", "C");
    let ended = command
        .args(arguments)
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let (output, errors) = (
        String::from_utf8_lossy(&ended.stdout),
        String::from_utf8_lossy(&ended.stderr),
    );
    assert!(
        ended.status.success(),
        "{program} {arguments:?}: {output}{errors}"
    );
    output.into()
}
