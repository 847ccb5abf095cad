//! The graphs of `--emit`, and the options that choose what is printed.

use crate::support::{self, Folder, files, request};
use r16c::internal::{Request, Stage};
use r16c::{Level, Source};
use std::collections::HashMap;
use std::process::Command;

const GRAPHS: [&str; 4] = ["cfg", "liveness", "interference", "allocation"];

/// `a` and `b` change places, `p` is a pointer, and `kept` outlives a call.
const PROGRAM: &str = "
    __attribute__((noinline)) int mix(int *p, int a, int b) {
        while (*p) {
            int t = a;
            a = b;
            b = t + *p++;
        }
        return a;
    }
    static int twice(int n) { return 2 * n; }
    int words[] = {1, 2, 0};
    int (*volatile pointer)(int *, int, int) = mix;
    int main(void) {
        int kept = twice(words[0]);
        return pointer(words, 3, 4) + kept;
    }";

fn folder() -> Folder {
    Folder::with(&[("main.rc", PROGRAM)])
}

#[test]
fn each_view_of_allocation() {
    let folder = folder();
    for graph in &GRAPHS[1..] {
        insta::assert_snapshot!(
            *graph,
            folder.succeed(&format!("r16c main.rc -O1 --emit {graph}"))
        );
    }
}

#[test]
fn a_temporary_takes_a_second_round() {
    let copy = "void copy(int *to, int *from) { *to = *from; }";
    let folder = Folder::with(&[("main.rc", copy)]);
    insta::assert_snapshot!(folder.succeed("r16c main.rc --emit allocation --registers 0"));
}

#[test]
fn variables_that_interfere_have_different_colours() {
    let mut edges = 0;
    for path in files("benches/apps", &["rc"]) {
        let request = Request {
            registers: 3,
            ..request(Level::O2)
        };
        let graph = support::text(
            &[Source::read(&path).unwrap()],
            Stage::Interference,
            request,
        );
        let mut colours = HashMap::new();
        for line in graph.lines() {
            match line.split('"').collect::<Vec<_>>()[..] {
                [_, node, " [label = ", label, _] => {
                    colours.insert(node, label.split_once("\\n").unwrap().1);
                }
                [_, a, " -- ", b, ""] => {
                    assert_ne!(colours[a], colours[b], "{path:?}: {line}");
                    edges += 1;
                }
                _ => {}
            }
        }
    }
    assert!(edges > 1000, "only {edges} edges were found");
}

#[test]
fn dot_draws_each_graph_whole() {
    if !support::has_tool("dot", "graphs::dot_draws_each_graph_whole") {
        return;
    }
    let folder = folder();
    // Text that would end a string, or stand for something else, if it were not escaped.
    folder.write(
        "node.rc",
        r#"void node(void) { __asm__("; \"]} &lt; \\N"); }"#,
    );
    folder.write(
        "root.rc",
        "void node(void);\nvoid (*volatile root)(void) = node;",
    );
    folder.write(
        "main.rc",
        format!(
            "extern void (*volatile root)(void);{}",
            PROGRAM.replace("int kept", "root(); int kept")
        ),
    );
    for graph in GRAPHS {
        folder.succeed(&format!(
            "r16c main.rc node.rc root.rc --emit {graph} -o graph.dot"
        ));
        let dot = Command::new("dot")
            .arg("-Tsvg")
            .arg(folder.path("graph.dot"))
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&dot.stderr), "", "{graph}");
        let picture = String::from_utf8(dot.stdout).unwrap();
        assert_eq!(picture.matches("<svg").count(), 1, "{graph}");
        assert_eq!(picture.matches("class=\"cluster\"").count(), 3, "{graph}");
        if matches!(graph, "cfg" | "liveness") {
            assert!(picture.contains(r#"; \&quot;]} &amp;lt; \\N"#), "{picture}");
        }
    }
}

#[test]
fn one_function_can_be_picked() {
    let folder = folder();
    for graph in GRAPHS {
        let text = folder.succeed(&format!("r16c main.rc --emit {graph} --function mix"));
        assert_eq!(text.matches("subgraph").count(), 1, "{text}");
        assert!(text.contains("cluster_mix"), "{text}");
    }
    let ir = folder.succeed("r16c main.rc --emit ir --function main");
    assert!(
        ir.starts_with("entry function @main") && !ir.contains("function @mix"),
        "{ir}"
    );
}

#[test]
fn print_after_all_follows_the_listed_order() {
    let folder = folder();
    let list = folder.succeed("r16c --list-passes -O0");
    let steps = list.split("\n\n").nth(1).unwrap().lines().skip(1);
    let steps = steps.map(|row| row.split(' ').next().unwrap());
    let expected: Vec<&str> = ["dead-symbols"].into_iter().chain(steps).collect();

    let printed = folder
        .run("r16c main.rc -O0 --print-after all --function twice")
        .stderr;
    let headings: Vec<&str> = printed
        .lines()
        .filter_map(|line| line.strip_prefix("; after "))
        .collect();
    assert_eq!(headings, expected);
    assert_eq!(printed.matches("function @").count(), expected.len());
    // Printing only watches.
    let watched = folder.read("main.bin");
    folder.succeed("r16c main.rc -O0");
    assert_eq!(folder.read("main.bin"), watched);
}

#[test]
fn what_cannot_be_shown_is_said() {
    let folder = folder();
    let mut transcript = String::new();
    for options in [
        "--emit liveness --function mixx",
        "--emit interference --function twice",
        "--print-after colour --function twice",
        "-S --function mix",
        "-E --print-after all --function mix",
        "--emit ir --print-after select",
        "-O1 --print-after unroll",
    ] {
        let ended = folder.run(&format!("r16c main.rc {options}"));
        let said = ended.stderr.split("\nUsage").next().unwrap().trim_end();
        transcript += &format!("$ {options}\n{said}\nstatus {}\n\n", ended.status);
    }
    insta::assert_snapshot!(transcript);
}
