//! Passes that are other programs: `--plugin`, `--plugin-json` and `--emit ir-json`.
#![cfg(unix)]

use crate::support::{self, Folder, beside, files, request_for};
use r16c::internal::{AnyPass, Command, Format, Plugin, Request, Stage, pipeline};
use r16c::{Architecture, Level, Sanitize, Source};
use serde_json::Value;

const MAIN: &str = "\
unsigned total;
__attribute__((noinline)) unsigned share(unsigned x, unsigned n) {
    unsigned twice = x + x;
    total = twice;
    return twice / n;
}
int main(void) { return share(21, total + 2) + share(0, 1); }
";

/// Rewrites `x + x` as `x * 3`, so that it shows.
const TRIPLE: &str = r"sed -E 's/add (%[a-z.0-9]+), \1$/mul \1, 3/'";

fn folder() -> Folder {
    Folder::with(&[("main.rc", MAIN)])
}

/// Runs the plugin before the level's passes and after them.
fn with_plugin(mut request: Request, command: &str, format: Format) -> Request {
    request.added_passes.push(AnyPass::Plugin(Plugin {
        name: "mine".into(),
        command: Command::parse(command).unwrap(),
        format,
    }));
    let own = pipeline(request.options.level)
        .into_iter()
        .map(|it| it.name);
    support::with_passes(request, ["mine"].into_iter().chain(own).chain(["mine"]))
}

#[test]
fn a_plugin_is_a_pass_like_any_other() {
    let folder = folder();
    let run = |options: &str| {
        folder.run(&format!(
            "r16c main.rc --plugin «triple={TRIPLE}» {options}"
        ))
    };
    assert_eq!(run("--passes promote,triple --run").status, 21 * 3 / 2);
    assert_eq!(run("-O1 --run").status, 21 * 3 / 2);
    assert_eq!(run("-O1 --disable-pass triple --run").status, 21);
    assert!(run("--list-passes").stdout.ends_with(",triple\n"));

    let left_out = run("--passes promote --run");
    assert_eq!(left_out.status, 21);
    assert!(left_out.stderr.contains("`triple` did not run"));

    for names in ["triple", "all"] {
        let printed = run(&format!("--passes promote,triple --print-after {names}")).stderr;
        let (_, after) = printed.split_once("; after triple\n").unwrap();
        assert!(after.contains("= mul %x.0, 3\n"), "{printed}");
    }
    let blamed = run("--passes promote,triple,tidy --check-passes").stderr;
    assert!(
        blamed.contains("the pass `triple` changed what"),
        "{blamed}"
    );

    assert_eq!(run("--passes promote,triple --explain page.html").status, 0);
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(page.contains(r#""name":"triple""#) && page.contains("mul %x.0, 3"));
}

#[test]
fn it_gets_what_emit_prints_and_no_shell_runs() {
    let folder = folder();
    for (option, stage) in [("", "ir"), (" --plugin-json", "ir-json")] {
        folder.succeed(&format!(
            "r16c main.rc --plugin «copy=tee '$HOME >x' *»{option}"
        ));
        let emitted = folder.succeed(&format!("r16c main.rc --emit {stage}"));
        assert_eq!(folder.read("$HOME >x"), emitted.as_bytes());
        assert_eq!(folder.read("*"), emitted.as_bytes());
    }
}

#[test]
fn the_json_form() {
    let text = "\
extern @outside
constant @table[3] = 65535, @f+1
export function @f(%n) -> 1 noinline {
    slot $pair[2]
start:
    %x = call @outside(%n, $pair+1)
    asm \"NOP ; \\\"\" @table
    switch %x, 7: done(1), default: done(%n)
done(%r):
    return %r
}
";
    let folder = Folder::with(&[("f.ir", text)]);
    insta::assert_snapshot!(folder.succeed("r16c f.ir -O0 --emit ir-json"));
    let plain = folder.succeed("r16c f.ir -O0 --emit ir");
    let command = "r16c f.ir -O0 --emit ir --plugin-json --plugin «p=sed s/65535/-2/»";
    assert_eq!(folder.succeed(command), plain.replace("= -1,", "= -2,"));
}

/// Each instruction of `share` as its operation and its line.
fn lines_after(folder: &Folder, options: &str) -> String {
    let command =
        format!("r16c main.rc --passes promote,p --emit ir-json --function share {options}");
    let json: Value = serde_json::from_str(&folder.succeed(&command)).unwrap();
    let block = &json["functions"][0]["blocks"][0];
    let all = block["instructions"].as_array().unwrap().iter();
    let describe = |it: &Value| format!("{} {}", it["op"], it["source"]).replace('"', "");
    let lines: Vec<String> = all.chain([&block["terminator"]]).map(describe).collect();
    lines.join(", ").replace("main.rc:", "")
}

#[test]
fn source_lines_survive() {
    let folder = folder();
    for (script, expected) in [
        // A new operation, new names for every value, and a new instruction before an old one.
        ("s/= add/= xor/", "xor 3, store 4, udiv 5, return 5"),
        ("s/%/%z/g", "add 3, store 4, udiv 5, return 5"),
        (
            "s/store @total, (.*)/%t = copy \\1\\nstore @total, %t/",
            "add 3, copy 4, store 4, udiv 5, return 5",
        ),
        (
            "s/store @total.*/output 7 ; main.rc:3/",
            "add 3, output 3, udiv 5, return 5",
        ),
    ] {
        let found = lines_after(&folder, &format!("--plugin «p=sed -E '{script}'»"));
        assert_eq!(found, expected, "{script}");
    }
    let as_json = r#"--plugin-json --plugin «p=sed 's/"udiv"/"urem"/; s/%/%z/'»"#;
    assert_eq!(
        lines_after(&folder, as_json),
        "add 3, store 4, urem 5, return 5"
    );

    let zero = r"--plugin «p=sed -E 's/(udiv .*), .*/\1, 0/'»";
    let report = folder.run(&format!("r16c main.rc -O1 --run {zero}")).stderr;
    assert!(report.contains("main.rc:5:"), "{report}");
}

#[test]
fn the_debugger_finds_locals_after_a_plugin() {
    let source = "int main(void) {\n int none[0], a = 4, b = 9;\n return a + b + !none;\n}\n";
    let folder = Folder::with(&[("main.rc", source)]);
    // The slots come back in another order.
    folder.write("swap.sed", "/slot $a/{h;d}\n/slot $b/G\ns/add/sub/\n");
    folder.succeed("r16c main.rc -O0 -g --plugin «p=sed -f swap.sed»");
    let session = folder.feed("r16 debug main.bin", "break 3\nrun\nprint a\nprint b\n");
    assert!(session.stdout.contains("a = 4\n") && session.stdout.contains("b = 9\n"));
}

#[test]
fn a_failure_names_the_plugin_and_the_cause() {
    let folder = folder();
    let mut transcript = String::new();
    for options in [
        "«p=sh -c 'echo oops >&2; exit 3'»",
        "«p=sh -c 'kill -KILL $$'»",
        "«p=sh -c 'echo thinking >&2; exec sleep 60'» --plugin-timeout 1",
        "p=yes",
        "p=true",
        "p=./missing",
        "«p=echo hello»",
        "«p=printf 'a\\0b'»",
        "«p=sed /=.add/d»",
        "«p=sed /^data/d»",
        "«p=sed '/call/s/@share/@other/'»",
        "«p=sed /^entry/,/^}/d»",
        "«p=sed s/@main()/@main(%a)/»",
        "«p=sed 's/(21, /(/'»",
        "«p=echo {» --plugin-json",
        "«p=sed s/results/result/» --plugin-json",
        "«p=sed 's/%x.0/%x, %y/'» --plugin-json",
        "«p=sed s/udiv/div/» --plugin-json",
        "p",
        "p=",
        "«p=sed 'x»",
        "tidy=cat",
        "a,b=cat",
        "p=cat --plugin p=cat",
        "p=cat --print-after q",
        "p=cat --disable-pass tiddy",
        "p=cat -E",
    ] {
        let ended = folder.run(&format!(
            "r16c main.rc --passes promote,p --plugin {options}"
        ));
        let (message, _) = ended.stderr.split_once("\n\n").unwrap();
        transcript += &format!("$ {options}\n{message}\nstatus {}\n\n", ended.status);
    }
    assert!(!folder.path("main.bin").exists());
    insta::assert_snapshot!(transcript);
}

#[test]
fn output_may_be_as_windows_writes_it() {
    let folder = folder();
    folder.write("windows.sed", "1s/^/\u{feff}/\ns/$/\r/\ns/udiv/urem/\n");
    for format in ["", " --plugin-json"] {
        let command = format!("r16c main.rc -O0 --run --plugin «p=sed -f windows.sed»{format}");
        assert_eq!(folder.run(&command).status, 0, "42 % 2 is 0");
    }
}

#[test]
fn what_it_says_is_shown_as_text() {
    let command = r#"r16c main.rc --plugin «p=sh -c 'printf "\033[2Jhello\n" >&2; cat'»"#;
    let ended = folder().run(command);
    assert_eq!((ended.status, &ended.stderr[..]), (0, "?[2Jhello\n"));
}

/// What was known of `total` before the plugin ran would fold the comparison.
#[test]
fn what_was_known_of_the_program_is_forgotten() {
    let source = "unsigned total;
        __attribute__((noinline)) void set(unsigned n) { total = n & 7; }
        int main(void) { set(500); set(300); return total < 100; }";
    let folder = Folder::with(&[("main.rc", source)]);
    let passes = "--passes promote,alias,facts,p,narrow,simplify";
    let command = format!("r16c main.rc --run {passes} --plugin «p=sed s/and/or/»");
    assert_eq!(folder.run(&command).status, 0);
}

#[test]
fn a_plugin_may_add_symbols_and_leaves_frozen_functions_alone() {
    let source = "#include <setjmp.h>\njmp_buf b;\nint g(void) { return 40; }
        int main(void) { return setjmp(b) ? 1 : g() + 40; }";
    let script = "s/return 40/%n = call @new()\\nreturn %n/\ns/, 40$/, 50/\n\
        $a function @new() -> 1 {\\nb0:\\n%n = load @two\\nreturn %n\\n}\\ndata @two[1] = 2\n";
    let folder = Folder::with(&[("main.rc", source), ("add.sed", script)]);
    let options = "--passes promote,p --plugin «p=sed -f add.sed» --explain page.html --profile";
    assert_eq!(
        folder.run(&format!("r16c main.rc --run {options}")).status,
        42
    );
}

#[test]
fn a_plugin_that_changes_nothing_changes_no_image() {
    let sources = [Source::read("tests/programs/core/struct_members.rc").unwrap()];
    let mut plain = request_for(Architecture::R16, Level::O2);
    plain.options.debug_info = true;
    for format in [Format::Text, Format::Json] {
        let request = with_plugin(plain.clone(), "cat", format);
        let without = Request {
            disabled_passes: vec!["mine".into()],
            ..request.clone()
        };
        let image = |request| support::build_image(&sources, request).to_bytes();
        assert!(image(&request) == image(&without));
    }
}

/// Renaming every value makes each function one that has changed, and is read from the text.
#[test]
fn programs_survive_the_round_trip() {
    let programs = [
        files("tests/programs/core", &["rc"]),
        files("examples", &["rc"]),
    ]
    .concat();
    let ways = [
        (Architecture::R16, Format::Text, Sanitize::Off),
        (Architecture::Govm, Format::Json, Sanitize::Off),
        (Architecture::R16, Format::Json, Sanitize::On),
    ];
    for (path, (machine, format, sanitize)) in programs.iter().zip(ways.into_iter().cycle()) {
        let is_portable = path.starts_with("tests");
        if path.with_extension("s").exists() {
            continue;
        }
        let mut request = request_for(Architecture::R16, Level::Os);
        if is_portable {
            request = request_for(machine, Level::Os);
            request.options.sanitize = sanitize;
        }
        request.options.debug_info = true;
        let request = with_plugin(request, r"sed -E 's/%([a-z_0-9])/%z\1/g'", format);
        let sources = [Source::read(path).unwrap()];
        let run = support::run(
            &support::build_image(&sources, &request),
            &beside(path, "in"),
        );
        assert_eq!(run.output.as_bytes(), beside(path, "out"), "{path:?}");
    }
}

#[test]
fn the_manuals_plugin_works() {
    let Some(python) = support::python("the_manuals_plugin_works") else {
        return;
    };
    let page = include_str!("../../docs/plugins.md");
    let script = page
        .split("```python\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next();
    let folder = Folder::with(&[("doubling.py", script.unwrap())]);
    let command = format!("'{python}' '{}'", folder.path("doubling.py").display());
    let request = with_plugin(support::request(Level::O1), &command, Format::Json);
    let ir = support::text(
        &support::rc("int f(int x) { return x + x; }"),
        Stage::Ir,
        request,
    );
    assert!(ir.contains("shl %x.0, 1"), "{ir}");
}
