//! Fault reports, the debugger, the profiler and the memory map.

use crate::support::Folder;

const SHAPES: &str = include_str!("../debugging/shapes.rc");
const PING_PONG: &str = "#include <stdio.h>
int pong(int n);
int ping(int n) { int kept[2] = {n, 1}; return n ? pong(n - 1) + kept[n & 1] : 0; }
int pong(int n) { return ping(n) ^ 1; }
int main(void) { return ping(getchar()); }
";

/// Each command, with what it printed. The debugger starts afresh for each, with the commands so
/// far.
fn transcript(folder: &Folder, line: &str, commands: &str) -> String {
    let (mut script, mut text, mut seen) = (String::new(), String::new(), 0);
    for command in commands.split("; ") {
        script += &format!("{command}\n");
        let output = folder.feed(line, &script).stdout;
        text += &format!("(r16) {command}\n{}", &output[seen..]);
        seen = output.len();
    }
    text
}

#[test]
fn a_fault_has_its_line_and_callers_at_every_level() {
    let folder = Folder::with(&[("shapes.rc", SHAPES)]);
    for level in ["0", "1", "2", "s"] {
        let ended = folder.run(&format!("r16c shapes.rc --run -O{level}"));
        let frames: Vec<String> = ended
            .stderr
            .lines()
            .filter(|it| it.starts_with('#'))
            .map(|it| it.replace(" (inlined)", ""))
            .collect();
        assert_eq!(
            (ended.status, frames),
            (
                125,
                vec![
                    "#0  divide at shapes.rc:13".into(),
                    "#1  main at shapes.rc:22".into()
                ]
            )
        );
    }
}

#[test]
fn a_big_frame_cannot_jump_the_stack_guard() {
    for words in [300, 1500, 40_000] {
        let text = format!(
            "int f(int n) {{ volatile int a[{words}]; a[0] = n; return n ? f(n - 1) + a[0] : 0; }}
            int main(void) {{ return f(1000); }}"
        );
        let ended = Folder::with(&[("main.rc", &text)]).run("r16c main.rc --run");
        assert!(
            ended
                .stderr
                .starts_with("error: machine fault: stack overflow"),
            "{words}: {}",
            ended.stderr
        );
    }
}

#[test]
fn reports() {
    let null =
        "#include <string.h>\nchar *name;\nint main(void) {\n    strcpy(name, \"text\");\n}\n";
    let folder = Folder::with(&[
        ("shapes.rc", SHAPES),
        ("deep.rc", PING_PONG),
        ("null.rc", null),
    ]);
    folder.succeed("r16c shapes.rc");
    let lines = [
        "r16c shapes.rc --run",
        "r16 run shapes.bin",
        "r16c deep.rc --run --stack reserved",
        "r16c null.rc -O0 --run",
        "r16c deep.rc -O0 --run --max-steps 40",
    ];
    insta::assert_snapshot!(
        lines
            .map(|line| format!("$ {line}\n{}", folder.run(line).stderr))
            .join("\n")
    );
}

#[test]
fn looking_at_variables() {
    let folder = Folder::with(&[("shapes.rc", SHAPES)]);
    let commands = "break square; run; backtrace; info args; next; print result; finish; info \
        locals; p *q; p q->name; \
        p values[2]+1; p big; p ratio; p shade; p &total; set total = 4321; print total; p/x \
        total; p nothing; p p.z; \
        list; x/4d &values; info registers; disassemble square; stepi; delete; c; up; p i; fly";
    insta::assert_snapshot!(transcript(&folder, "r16 debug shapes.rc", commands));
}

#[test]
fn going_backwards() {
    let folder = Folder::with(&[("shapes.rc", SHAPES), ("input.txt", "\x02")]);
    let commands = "watch total; run < input.txt; c; c; rc; p total; delete 1; b shapes.rc:9 if n \
        == 4; c; rfin; rn; \
        info breakpoints; d; c; rs; rsi; c; c; help rc";
    insta::assert_snapshot!(transcript(&folder, "r16 debug shapes.rc", commands));
}

#[test]
fn optimised_code_is_never_shown_wrong() {
    let folder = Folder::with(&[("shapes.rc", SHAPES)]);
    folder.succeed("r16c shapes.rc -g");
    insta::assert_snapshot!(transcript(
        &folder,
        "r16 debug shapes.bin",
        "break divide; run; bt; p a; p total; p big; up; info locals"
    ));
}

#[test]
fn recursion_and_assembly() {
    let assembly = "start:  MOV R0, 2\n.again: CAL show\n        SUB R0, 1\n        MOV R0, \
        ACU\n        JNZ .again, R0\n        HLT\nshow:   ADD R0, '0'\n        OUT ACU\n        \
        RET\n";
    let folder = Folder::with(&[
        ("deep.rc", PING_PONG),
        ("input.txt", "\x03"),
        ("count.s", assembly),
    ]);
    let recursion = transcript(
        &folder,
        "r16 debug deep.rc --input input.txt",
        "b ping if n == 0; r; bt; frame 2; info locals; p n; frame 4; p kept",
    );
    insta::assert_snapshot!(
        recursion
            + &transcript(
                &folder,
                "r16 debug count.s",
                "b show; r; bt; p $r0; n; n; n; d; b *73; c; set $acu = 0; c"
            )
    );
}

#[test]
fn the_profile_adds_up() {
    let folder = Folder::with(&[("deep.rc", PING_PONG)]);
    let ended = folder.feed(
        "r16c deep.rc -O0 --run --profile --stats --flamegraph stacks.txt",
        "\x05",
    );
    let stacks = String::from_utf8(folder.read("stacks.txt")).unwrap();
    let total: u64 = stacks
        .lines()
        .map(|line| line.rsplit_once(' ').unwrap().1.parse::<u64>().unwrap())
        .sum();
    assert!(ended.stderr.contains(&format!("instructions={total} ")));
    insta::assert_snapshot!(ended.stderr + &stacks);
}

#[test]
fn memory_map() {
    let siblings = "int a(int n) { int t[3] = {n}; return t[n]; }\nint b(int n) { int t[5] = {n}; \
        return t[n]; }\nint table[9] = {1};\nint main(void) { return a(table[0]) + b(1); }";
    let folder = Folder::with(&[("deep.rc", PING_PONG), ("siblings.rc", siblings)]);
    insta::assert_snapshot!(
        folder.succeed("r16c siblings.rc -O0 --emit map")
            + "\n"
            + &folder.succeed("r16c deep.rc --emit map")
    );
}

const GRID: &str = "struct node { int value; struct node *next; } last = {5, 0}, *first = &last;
unsigned all = 65535;
char word[] = \"hi\";
int main(void) {
    long sum = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum -= i * j;
    return 0;
}
";

fn answers(commands: &str) -> String {
    Folder::with(&[("grid.rc", GRID)])
        .feed("r16 debug grid.rc", &commands.replace("; ", "\n"))
        .stdout
}

#[test]
fn a_condition_means_what_it_means_in_c() {
    for (condition, stop) in [
        (" i == 1 && j == 2", 12),
        ("(i == 2 || j == 1)", 1),
        (" (i & 1) && j << 1 == 4", 12),
        (" i && 2 / i == 1", 20),
        (" first->next && first->next->value || i > 1 ? j : 0", 21),
        (" all == -1 && all + i + j == 2", 12),
        (" j * 0.5", 1),
    ] {
        let said = answers(&format!("break 8 if{condition}; run; print 10 * i + j"));
        assert!(
            said.ends_with(&format!(" = {stop}\n")) && !said.contains("error"),
            "{condition}: {said}"
        );
    }
    let said = answers("break 8 if first->next->value; run");
    assert!(
        said.contains("error: in the condition of breakpoint 1: that is a null pointer"),
        "{said}"
    );
}

#[test]
fn what_the_debugger_cannot_understand_is_an_error_at_once() {
    for command in [
        "break 8 if k == 1",
        "break 8 if 0 && k",
        "break 5 if j == 1",
        "break 8 if first->nothing",
        "break 8 if i = 1",
        "break 8 if i ==",
        "break 8 if",
        "break 8 if last",
        "print --all",
        "print 08",
        "print/q all",
        "print/2x all",
        "print/xd all",
        "x/99999d word",
        "x/2xb word",
        "continue 3",
        "backtrace full",
        "help nothing",
        "/x all",
    ] {
        let said = answers(&format!("{command}; info breakpoints"));
        assert!(
            said.starts_with("error: ") && said.ends_with("No breakpoints or watchpoints.\n"),
            "{command}: {said}"
        );
    }
}

#[test]
fn print_obeys_its_format() {
    for (command, value) in [
        ("p/c 65", "65 'A'"),
        ("p/t 10", "1010"),
        ("p/o 8", "010"),
        ("p/d all", "-1"),
        ("p/u -1", "65535"),
        ("p/x sum", "0xfffffff7"),
        ("p/x -1L", "0xffffffff"),
        ("p/x first->next", "0x0"),
        ("p/d word", "{104, 105, 0}"),
        ("p/t last", "{value = 101, next = 0}"),
        ("p 010 + '\\n' + 0x10u + ~0", "33"),
        ("p 1e-1 * 20", "2.0"),
    ] {
        let said = answers(&format!("break 9; run; {command}"));
        assert!(
            said.ends_with(&format!(" = {value}\n")),
            "{command}: {said}"
        );
    }
}

#[test]
fn damaged_debug_information_is_called_damaged() {
    let folder = Folder::with(&[("shapes.rc", SHAPES)]);
    folder.succeed("r16c shapes.rc -g");
    let whole = folder.read("shapes.bin");
    folder.write("shapes.bin", &whole[..whole.len() - 20]);
    for line in [
        "r16 run shapes.bin --profile --max-steps 9",
        "r16 debug shapes.bin",
    ] {
        let ended = folder.feed(line, "break main\n");
        let said = ended.stdout + &ended.stderr;
        assert!(
            said.matches("debug information is damaged").count() == 2 && !said.contains("-g"),
            "{line}: {said}"
        );
    }
}
