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
        "print --5",
        "print 1) + (2",
        "print last@0",
        "print $9",
        "print nothing(1)",
        "print 08",
        "print/q all",
        "print/2x all",
        "print/xd all",
        "x/99999d word",
        "x/2xq word",
        "continue 3",
        "backtrace fuller",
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
        ("p/z 10", "0x000a"),
        ("p/f 3 / 2.0f", "1.5"),
        ("p/s word", "\"hi\""),
        ("p 300 * 300 + (300L * 300 > all)", "24465"),
        (
            "p (unsigned char)-1 + sizeof(struct node) + sizeof word",
            "4",
        ),
        ("p (struct node){1, first}.next->value", "5"),
        ("p first.value++, last.value <<= 1", "12"),
        ("p/d word[0]@2", "{104, 105}"),
        ("p (*word@3)[1] + \"abc\"[2]", "204"),
        (
            "p last; p 2; set last.value = 0; p $1.value * $ + $$.value",
            "15",
        ),
        ("set $n = 2.5; p $n *= 2", "5.0"),
        ("whatis &first->next", "struct node **"),
    ] {
        let said = answers(&format!("break 9; run; {command}"));
        assert!(
            said.ends_with(&format!(" = {value}\n")),
            "{command}: {said}"
        );
    }
}

const LIST: &str = include_str!("../debugging/list.rc");

#[test]
fn gdbs_ways_to_stop() {
    let folder = Folder::with(&[("list.rc", LIST), ("input", "q")]);
    let commands = "tbreak push; run a 'b c' < input; finish; p *$; ptype list; p argv[2]; break 18; \
        ignore 2 1; display i; c; disable; next; until; undisplay; rwatch list->next->value; c; \
        enable 2; condition 2 i == 7; info breakpoints; delete 2-3; watch total > 13; c; delete; \
        info line; advance 22; nexti; bt full; until 26; whatis push; c";
    insta::assert_snapshot!(transcript(&folder, "r16 debug list.rc", commands));
}

/// `work`'s locals lie where the frames of `sum` and of the library would.
#[test]
fn a_call_from_print_leaves_the_program_as_it_was() {
    let program = "#include <stdio.h>
        #include <string.h>
        typedef struct { long a, b; int c; } big;
        int calls;
        big widen(big b, long more) { b.b += more; return b; }
        int sum(int *a, int n) { int copy[3]; memcpy(copy, a, n); calls++; return n ? *copy + sum(a + 1, n - 1) : 0; }
        void twice(int *p) { int old[2] = {*p}; *p = 2 * old[0]; }
        int work(int k) { int own[3] = {k, 2 * k, 3 * k}, *alias[1] = {own}; char name[4] = \"hey\";
            return own[0] + own[1] + name[k];
        }
        int deref(int **p) { int pad[8] = {0}; return **p + *pad; }
        int main(void) { int one = 1, *p = &one; twice(p); sum(p, deref(&p) - 1);
            printf(\"%d %s\\n\", work(one) + widen((big){0}, 0).c, strchr(\"ab\", 'b'));
            return calls; }";
    let folder = Folder::with(&[("main.rc", program)]);
    let commands = "break 9\nrun\np sum(own, 3)\np widen((big){1, 2, 3}, 70000)\np work(1)\n\
        call twice(&own[1])\np *strchr(name, 'e')\np printf(\"%d %s\\n\", k, name)\np deref(alias)\n\
        p sum(own, 3) / 0\ncontinue\n";
    for machine in r16c::Architecture::ALL {
        let said = folder
            .feed(&format!("r16 debug main.rc --target {machine}"), commands)
            .stdout;
        let answers = said
            .lines()
            .skip(3)
            .map(|it| it.split_once(") = ").map_or(it, |it| it.1));
        assert_eq!(
            answers.collect::<Vec<_>>(),
            [
                "12",
                "{a = 1, b = 70002, c = 3}",
                "104",
                "101 'e'",
                "2 hey",
                "6",
                "error: `deref` cannot be called from here: its frame would overwrite a local that a \
                 pointer leads to",
                "error: division by zero",
                "131 b",
                "The program exited with status 10.",
            ],
            "{machine}"
        );
    }
}

#[test]
fn the_debugger_compiles_with_the_options_that_it_is_given() {
    let main =
        "#include <limit.h>\nint main(int argc, char **argv) {\nreturn LIMIT + MORE + argc;\n}";
    let folder = Folder::with(&[("main.rc", main), ("include/limit.h", "#define LIMIT 40")]);
    let line = "r16 debug main.rc -I include -DMORE=2 -O2 --target ciph -- a b";
    assert_eq!(
        folder.feed(line, "run\n").stdout,
        "The program exited with status 45.\n"
    );
    folder.succeed("r16c main.rc -I include -DMORE -g");
    assert!(
        folder
            .run("r16 debug main.bin -O2")
            .stderr
            .contains("are for sources")
    );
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
