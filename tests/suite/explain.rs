//! The `--explain` page.

use crate::support::{self, Folder, files};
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

fn page(folder: &Folder, options: &str) -> String {
    let ended = folder.feed(
        &format!("r16c main.rc --explain main.html {options}"),
        "abcde",
    );
    assert_eq!(ended.status, 0, "{}", ended.stderr);
    String::from_utf8(folder.read("main.html")).unwrap()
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
    let has_the_rest = |text: &str| {
        page(&Folder::with(&[("main.rc", text)]), "-O2").contains("\"name\":\"the rest\"")
    };
    assert!(has_the_rest(&huge) && !has_the_rest(include_str!("../../examples/basic.rc")));
}

/// `probe.js` works the page as a reader would, and writes down what it sees.
#[test]
fn in_a_browser() {
    if !support::has_tool("chromium", "explain::in_a_browser") {
        return;
    }
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    let probe = include_str!("../explain/probe.js");
    folder.write(
        "probed.html",
        format!(
            "{}<script>{probe}</script>",
            page(&folder, "--run --registers 0")
        ),
    );
    let flags = "--headless --disable-gpu --disable-quic --no-first-run \
        --disable-background-networking --disable-component-update --disable-sync --dump-dom";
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
    insta::assert_snapshot!(
        seen.replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&amp;", "&")
    );
}
