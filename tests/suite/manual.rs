//! Every command in the README and the docs works as it is written, whether it is in a listing or
//! in running text.
#![cfg(unix)]

use crate::support::{Folder, files, has_tool, stem};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What the words in capitals stand for, where a page gives a command's form.
const PLACEHOLDERS: [(&str, &str); 12] = [
    ("disk IMAGE", "disk main.disk"),
    (" NAME", " input"),
    ("[", ""),
    ("]", ""),
    ("IMAGE\\|SOURCE", "main.rc"),
    ("IMAGE", "main.bin"),
    ("SOURCE", "main.rc"),
    ("--input FILE", "--input input"),
    ("--disk FILE", "--disk disk"),
    ("FILE...", "main.rc"),
    ("OUT", "out.bin"),
    ("COMMAND", "run"),
];

fn pages() -> Vec<PathBuf> {
    [
        vec!["README.md".into()],
        files("docs", &["md"]),
        files("docs/course", &["md"]),
        files("docs/machines", &["md"]),
        files("labs", &["md"]),
    ]
    .concat()
}

/// The lines of a page's shell listings, and each piece of code in its running text.
fn code_in(page: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap();
    let mut code: Vec<String> = Vec::new();
    for (index, part) in text.split("```").enumerate() {
        if index % 2 == 0 {
            code.extend(
                part.split('`')
                    .skip(1)
                    .step_by(2)
                    .map(|span| span.replace('\n', " ")),
            );
        } else if let Some(lines) = part.strip_prefix("sh\n") {
            code.extend(lines.lines().map(String::from));
        } else if let Some(lines) = part.strip_prefix("console\n") {
            code.extend(
                lines
                    .lines()
                    .filter_map(|line| line.strip_prefix("$ "))
                    .map(String::from),
            );
        }
    }
    code
}

/// Running text may name a command by its options alone, and leave out the file.
fn completed(code: &str) -> Option<String> {
    let mut line = code.replace("cargo run --release --", "r16c");
    let file = match line.split_once(' ')? {
        // `labs.rs` runs this on every lab.
        ("r16", rest) if rest.starts_with("lab") => return None,
        ("r16c", _) => " main.rc",
        ("r16", _) => " main.bin",
        _ => return None,
    };
    for (placeholder, value) in PLACEHOLDERS {
        line = line.replace(placeholder, value);
    }
    let needs_no_file = [
        ".rc",
        ".bin",
        "help",
        "completions",
        "--list-passes",
        "r16 disk",
        "r16 dap",
    ]
    .iter()
    .any(|word| line.contains(word));
    Some(if needs_no_file { line } else { line + file })
}

/// The files that the pages speak of.
fn folder_for(page: &Path) -> Folder {
    let hello = include_str!("../../examples/hello.rc");
    let folder = Folder::with(&[("main.rc", hello), ("bad.rc", hello), ("input", "")]);
    folder.succeed("r16c main.rc -g");
    folder.succeed("r16 disk main.disk put input");
    for example in [
        files("examples", &["rc"]),
        files("labs", &["py"]),
        files("labs/programs", &["rc"]),
    ]
    .concat()
    {
        folder.write(example.to_str().unwrap(), std::fs::read(&example).unwrap());
    }
    if page.starts_with("docs/course") {
        for path in files("docs/course", &["rc"]) {
            folder.write(&format!("{}.rc", stem(&path)), std::fs::read(path).unwrap());
        }
    }
    folder
}

#[test]
fn every_command_runs() {
    let built = Path::new(env!("CARGO_BIN_EXE_r16c")).parent().unwrap();
    let path = format!("{}:{}", built.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages() {
        let folder = folder_for(&page);
        for line in code_in(&page).iter().filter_map(|code| completed(code)) {
            if line.contains("python3") && !has_tool("python3", &line) {
                continue;
            }
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &line])
                .env("PATH", &path)
                .current_dir(folder.path(""))
                .stdin(Stdio::null());
            let ended = shell.output().unwrap();
            // The course's program gives its sum as its status.
            let status = if page.starts_with("docs/course") && line.contains("--run") {
                25
            } else if line.contains("oops") {
                // It shows a wrong pass being caught.
                1
            } else {
                0
            };
            let said = String::from_utf8_lossy(&ended.stderr);
            assert_eq!(
                ended.status.code(),
                Some(status),
                "{}: {line}\n{said}",
                page.display()
            );
            count += 1;
        }
    }
    assert!(count >= 40, "only {count} commands were found");
}

#[test]
fn every_option_exists() {
    let folder = Folder::with(&[]);
    let help = [
        "r16c --help",
        "r16 run --help",
        "r16 debug --help",
        "r16 lab --help",
        "r16 help disk get",
    ]
    .map(|line| folder.succeed(line))
    .concat();
    for page in pages() {
        for code in code_in(&page).iter().filter(|code| code.starts_with('-')) {
            for option in code.split([' ', '=']).filter(|word| word.starts_with("--")) {
                assert!(
                    help.split([' ', '\n']).any(|word| word == option),
                    "{}: {option}",
                    page.display()
                );
            }
        }
    }
}

#[test]
fn every_source_path_exists() {
    let folders = [
        "compiler/",
        "debugger/",
        "editors/",
        "emulator/",
        "isa/",
        "labs/",
        "runtime/",
        "tests/",
    ];
    let mut count = 0;
    for page in pages() {
        for code in code_in(&page) {
            // The course has its reader write `doubling`.
            let is_example =
                code.contains(['*', ' ']) || code.contains("NAME") || code.contains("doubling");
            if folders.iter().any(|folder| code.starts_with(folder)) && !is_example {
                assert!(Path::new(&code).exists(), "{}: {code}", page.display());
                count += 1;
            }
        }
    }
    assert!(count >= 40, "only {count} paths were found");
}

/// The anchor that GitHub gives a heading.
fn anchor_of(heading: &str) -> String {
    let mut anchor = heading.trim_start_matches('#').trim().to_lowercase();
    anchor.retain(|it| it.is_alphanumeric() || " -_".contains(it));
    anchor.replace(' ', "-")
}

#[test]
fn every_link_leads_somewhere() {
    let mut count = 0;
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for after in prose
            .split("](")
            .skip(1)
            .filter(|it| !it.starts_with("http"))
        {
            let (link, _) = after.split_once(')').unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(target.exists(), "{}: {link}", page.display());
            if !anchor.is_empty() {
                let text = std::fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|it| anchor_of(it) == anchor),
                    "{}: {link}",
                    page.display()
                );
            }
            count += 1;
        }
    }
    assert!(count >= 100, "only {count} links were found");
}
