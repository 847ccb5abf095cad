//! The `--explain` page.

use crate::support::{self, Folder, files};
use r16c::Architecture;
use serde_json::Value;
use std::process::Command;

const PROGRAM: &str = r#"#include <stdio.h>
// </script><img src=x onerror="document.title='injected'"> <!-- & "quoted"
static int triple(int n) { return n * 3; }
int depth(int n) { return n ? depth(n / 2) ^ n : 0; }
int main(void) {
    int total = 0;
    for (int c = getchar(); c != EOF; c = getchar())
        total += triple(c);
    return depth(total) & 0;
}
"#;

const DOT: &str = include_str!("../explain/dot.rc");

fn page(folder: &Folder, options: &str) -> String {
    let ended = folder.feed(
        &format!("r16c main.rc --explain main.html {options}"),
        "abcde",
    );
    assert_eq!(ended.status, 0, "{}", ended.stderr);
    String::from_utf8(folder.read("main.html")).unwrap()
}

/// The data in the page that was last made.
fn data(folder: &Folder) -> Value {
    let html = String::from_utf8(folder.read("main.html")).unwrap();
    let (_, rest) = html.split_once("application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn named<'a>(things: &'a Value, name: &str) -> &'a Value {
    list(things).iter().find(|it| it["name"] == name).unwrap()
}

/// What one of the page's numbers stands for.
fn look_up<'a>(table: &'a Value, index: &Value) -> &'a Value {
    &table[index.as_u64().unwrap() as usize]
}

#[test]
fn source_text_stays_text_and_nothing_is_fetched() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    let html = page(&folder, "-O2");
    assert_eq!(
        (
            html.matches("</script").count(),
            html.matches("<img").count()
        ),
        (2, 0)
    );
    assert!(
        !["src=\"", "href=", "@import", "fetch(", "innerHTML"]
            .iter()
            .any(|word| html.contains(word))
    );
    assert!(
        !html.contains("\"name\":\"getchar\"")
            && page(&folder, "--explain-library").contains("\"name\":\"getchar\"")
    );
    assert_eq!(html, page(&folder, "-O2"));
}

#[test]
fn a_page_needs_no_main() {
    let part = "#include <stdlib.h>\nint elsewhere(void *);\nint part(void) { return elsewhere(malloc(3)); }";
    let folder = Folder::with(&[("main.rc", part)]);
    assert!(page(&folder, "-O2").contains("go to elsewhere"));
    assert!(
        folder
            .run("r16c main.rc --explain main.html --run")
            .stderr
            .contains("no function `main`")
    );
}

#[test]
fn pages_for_real_programs_stay_under_5_mb() {
    for path in files("benches/apps", &["rc"])
        .into_iter()
        .chain(["examples/basic.rc".into()])
    {
        let folder = Folder::with(&[("main.rc", &std::fs::read_to_string(&path).unwrap())]);
        assert!(page(&folder, "-O2").len() < 5_000_000, "{}", path.display());
    }
}

#[test]
fn a_huge_program_shows_its_later_passes_as_one() {
    let steps: String = (0..3000)
        .map(|n| format!("if (x & {n}) x = x * 3 + getchar();\n"))
        .collect();
    let huge = format!(
        "#include <stdio.h>\nint main(void) {{ unsigned x = getchar();\n{steps}return 0; }}"
    );
    let folder = Folder::with(&[("main.rc", &huge)]);
    page(&folder, "-O2");
    let data = data(&folder);
    let names: Vec<_> = list(&data["passes"]).iter().map(|it| &it["name"]).collect();
    assert_eq!(names[names.len() - 3..], ["the rest", "select", "the rest"]);
    let refusal = named(&data["machines"], "meme")["refusal"]
        .as_str()
        .unwrap();
    assert!(
        refusal.contains("too big to compile five times"),
        "{refusal}"
    );

    folder.write("main.rc", include_str!("../../examples/basic.rc"));
    assert!(!page(&folder, "-O2").contains("\"name\":\"the rest\""));
}

#[test]
fn a_page_changes_neither_the_image_nor_the_messages() {
    let folder = Folder::with(&[(
        "main.rc",
        &format!("{DOT}int warned(void) {{ int unused; }}"),
    )]);
    let plain = folder.feed("r16c main.rc -Wall -o plain.bin --run", "7");
    let watched = folder.feed(
        "r16c main.rc -Wall -o watched.bin --run --explain main.html",
        "7",
    );
    assert!(plain.stderr.contains("unused"));
    assert_eq!(
        (plain.status, plain.stderr),
        (watched.status, watched.stderr)
    );
    assert_eq!(folder.read("plain.bin"), folder.read("watched.bin"));
}

#[test]
fn each_step_leaves_what_print_after_shows() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for target in Architecture::ALL {
        let options = format!("--target {target} --print-after all --function depth");
        let printed = folder
            .run(&format!("r16c main.rc --explain main.html {options}"))
            .stderr;
        let data = data(&folder);
        let stages = list(&named(&data["functions"], "depth")["stages"]);
        let first_step = data["firstStep"].as_u64().unwrap() as usize;
        for (index, step) in list(&data["passes"]).iter().enumerate().skip(first_step) {
            // A step that has no stage is said to have changed nothing.
            let stage = stages
                .iter()
                .rfind(|it| it["pass"].as_u64() <= Some(index as u64));
            let rows = list(&stage.unwrap()["rows"])
                .iter()
                .filter(|row| row[3] != "-");
            let lines: Vec<&str> = rows
                .map(|row| look_up(&data["texts"], &row[0]).as_str().unwrap())
                .collect();
            let heading = format!("; after {}\n", step["name"].as_str().unwrap());
            let (_, after) = printed.rsplit_once(&heading).unwrap();
            let expected = after.split("; after ").next().unwrap();
            assert_eq!(
                words(&lines.join(" ")),
                words(expected),
                "{target} {heading}"
            );
        }
    }
}

#[test]
fn each_machines_counts_are_those_of_its_own_run() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    for options in ["-O2", "-O1 --registers 2 --allocator linear-scan"] {
        page(&folder, &format!("--run --target meme {options}"));
        let data = data(&folder);
        for target in Architecture::ALL {
            let command = format!("r16c main.rc --run --stats --target {target} {options}");
            let stats = folder.feed(&command, "abcde").stderr;
            let machine = named(&data["machines"], target.name());
            assert!(
                stats.starts_with(&format!("instructions={} ", machine["executed"]))
                    && stats.ends_with(&format!(" words={}\n", machine["words"])),
                "{options}: {machine} {stats}"
            );
        }
    }
}

#[test]
fn a_machine_that_refuses_the_program_says_why() {
    let cases = [
        ("int main(void) { __asm__(\"MOV ACU, 1\"); }", "main.rc:1:"),
        (
            "volatile int all[40000]; int main(void) { return all[1]; }",
            "too big for RAM",
        ),
    ];
    for (program, reason) in cases {
        let folder = Folder::with(&[("main.rc", program)]);
        page(&folder, "--run");
        let machines = &data(&folder)["machines"];
        let refusal = named(machines, "govm")["refusal"].as_str().unwrap();
        assert!(refusal.contains(reason), "{refusal}");
        assert!(named(machines, "r16")["executed"].is_u64());
    }
}

#[test]
fn a_run_that_cannot_be_repeated_is_not_counted() {
    let cases = [
        (
            "putchar('0' + IS_R16);",
            "-O2",
            "here it prints something else",
        ),
        (
            "return IS_R16;",
            "-O2",
            "here it ends with status 0, and not 1",
        ),
        ("if (!IS_R16) getchar();", "-O2", "here it wants more input"),
        (
            "volatile int n = IS_R16; return 1 / n;",
            "-O2",
            "here it faults",
        ),
        (
            "while (!IS_R16) {}",
            "-O2",
            "here it takes over 20 million instructions",
        ),
        (
            "for (;;) {}",
            "--max-steps 99",
            "the first run did not finish",
        ),
        ("", "--disk saved", "the first run had a disk file"),
    ];
    for (body, options, reason) in cases {
        // Only govm is left to be run again, since an endless loop takes a while.
        let program = format!(
            "#include <stdio.h>\n#if __R16__\n#define IS_R16 1\n#elif __GOVM__\n#define IS_R16 0\n\
             #else\n#error\n#endif\nint main(void) {{ {body} }}"
        );
        let folder = Folder::with(&[("main.rc", &program)]);
        folder.feed(
            &format!("r16c main.rc --run --explain main.html {options}"),
            "abc",
        );
        let data = data(&folder);
        let govm = named(&data["machines"], "govm");
        let why = govm["whyNotCounted"].as_str().unwrap_or_default();
        assert!(
            why.starts_with(reason) && govm["executed"].is_null(),
            "{body}: {govm}"
        );
    }
}

#[test]
fn a_tree_is_found_for_each_definition_and_pruned_if_it_is_deep() {
    let program = format!(
        "int later(int);\n#define TWO int one(void) {{ return 1; }} int one_more(void) {{ return 2; }}\n\
         int early(void) {{ return later(1); }}\nTWO\nint later(int n) {{ return n{}; }}",
        " + n".repeat(500)
    );
    let folder = Folder::with(&[("main.rc", &program)]);
    page(&folder, "-O0");
    let data = data(&folder);
    let tree = |name| list(&named(&data["functions"], name)["tree"]);
    for name in ["early", "one", "one_more", "later"] {
        assert_eq!(look_up(&data["texts"], &tree(name)[0][1][2]), name);
    }
    let is_mark = |node: &&Value| look_up(&data["texts"], &node[1][1]) == "…";
    assert_eq!(tree("later").iter().filter(is_mark).count(), 1);
    assert!(tree("later").len() < 100);
}

/// Gives the report of a probe, which works the page as a reader would. `None` without Chromium.
fn probed(program: &str, options: &str, probe: &str) -> Option<String> {
    if !support::has_tool("chromium", "the probes of the --explain page") {
        return None;
    }
    let folder = Folder::with(&[("main.rc", program)]);
    let (html, helpers) = (
        page(&folder, options),
        include_str!("../explain/helpers.js"),
    );
    folder.write(
        "probed.html",
        format!("{html}<script>{helpers}{probe}</script>"),
    );
    let flags = "--headless --disable-gpu --disable-quic --no-first-run \
        --disable-background-networking --disable-component-update --disable-sync \
        --window-size=1440,900 --dump-dom";
    // Chromium refuses to start its sandbox as root.
    let output = Command::new("chromium")
        .args(
            flags
                .split(' ')
                .chain(support::is_root().then_some("--no-sandbox")),
        )
        .arg(format!(
            "--user-data-dir={}",
            folder.path("profile").display()
        ))
        .arg(folder.path("probed.html"))
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let seen = dom
        .rsplit_once("<pre>")
        .and_then(|(_, rest)| rest.split_once("</pre>"));
    let (seen, _) =
        seen.unwrap_or_else(|| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
    Some(
        seen.replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&"),
    )
}

#[test]
fn in_a_browser() {
    let probe = include_str!("../explain/probe.js");
    if let Some(seen) = probed(PROGRAM, "--run --registers 0", probe) {
        insta::assert_snapshot!(seen);
    }
}

#[test]
fn the_back_end_in_a_browser() {
    let probe = include_str!("../explain/back_end.js");
    if let Some(seen) = probed(DOT, "--run -O1 --registers 2", probe) {
        insta::assert_snapshot!(seen);
    }
}

#[test]
fn no_edge_passes_behind_a_block_and_no_lane_is_cut_off() {
    let probe = include_str!("../explain/geometry.js");
    if let Some(seen) = probed(include_str!("../explain/tangle.rc"), "-O1", probe) {
        insta::assert_snapshot!(seen, @r"
        measured: curves, lanes, lines, self-loops
        edges behind a block: 0
        edges with a loose end: 0
        blocks that overlap: 0
        at least four passes in sight: true
        over 12 lanes: true; out of sight: 0
        ");
    }
}
