//! The `--explain` page. The browser test needs Chromium; `R16C_BROWSER=1` makes its absence a failure.

use crate::support::{Folder, files};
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
    let ended = folder.feed(&format!("r16c main.rc --explain main.html {options}"), "abcde");
    assert_eq!(ended.status, 0, "{}", ended.stderr);
    String::from_utf8(folder.read("main.html")).unwrap()
}

#[test]
fn source_text_stays_text_and_nothing_is_fetched() {
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    let html = page(&folder, "-O2");
    assert_eq!((html.matches("</script").count(), html.matches("<img").count()), (2, 0));
    assert!(!["src=\"", "href=", "@import", "fetch(", "innerHTML"].iter().any(|word| html.contains(word)));
    assert!(
        !html.contains("\"name\":\"getchar\"") && page(&folder, "--explain-library").contains("\"name\":\"getchar\"")
    );
    assert_eq!(html, page(&folder, "-O2"));
}

#[test]
fn pages_for_real_programs_stay_under_5_mb() {
    for path in files("benches/apps", &["rc"]).into_iter().chain(["examples/basic.rc".into()]) {
        let folder = Folder::with(&[("main.rc", &std::fs::read_to_string(&path).unwrap())]);
        assert!(page(&folder, "-O2").len() < 5_000_000, "{}", path.display());
    }
}

/// `probe.js` works the page as a reader would, and writes down what it sees.
#[test]
fn in_a_browser() {
    if Command::new("chromium").arg("--version").output().is_err() {
        return assert!(std::env::var_os("R16C_BROWSER").is_none(), "chromium is not on the PATH");
    }
    let folder = Folder::with(&[("main.rc", PROGRAM)]);
    let probe = include_str!("../explain/probe.js");
    folder.write("probed.html", format!("{}<script>{probe}</script>", page(&folder, "--run --registers 0")));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom";
    // Chromium refuses to start its sandbox as root.
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new("chromium")
        .args(flags.split(' ').chain(is_root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(folder.path("probed.html"))
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let seen = dom.rsplit_once("<pre>").and_then(|(_, rest)| rest.split_once("</pre>"));
    let (seen, _) = seen.unwrap_or_else(|| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
    insta::assert_snapshot!(seen.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"));
}
