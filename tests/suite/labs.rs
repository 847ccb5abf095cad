//! The labs: their starters, their solutions, the mistakes that their programs are there to catch,
//! and the command that marks them.

use crate::support::{self, Ended, Folder, files, stem};
use r16c::Level;
use r16c::internal::{AnyPass, Command, Format, Plugin};

const LABS: [&str; 4] = ["dead-code", "value-numbering", "loop-motion", "allocation"];

/// A copy of the labs' Python, and the means to run it.
struct Labs {
    folder: Folder,
    python: String,
}

impl Labs {
    fn new(test: &str) -> Option<Self> {
        let (python, folder) = (support::python(test)?, Folder::with(&[]));
        for path in files("labs", &["py"]) {
            folder.write(
                &format!("{}.py", stem(&path)),
                std::fs::read(&path).unwrap(),
            );
        }
        Some(Self { folder, python })
    }

    fn mark(&self, lab: &str, suffix: &str) -> Ended {
        let (python, file) = (&self.python, lab.replace('-', "_"));
        self.folder
            .run(&format!("r16 lab {lab} «{python}» -S {file}{suffix}.py"))
    }
}

fn score(ended: &Ended) -> u32 {
    let (_, last) = ended
        .stdout
        .split_once("right on all 12 programs; score ")
        .expect(&ended.stdout);
    last.trim_end_matches("%\n").parse().unwrap()
}

#[test]
fn each_solution_does_as_well_as_r16c() {
    let Some(labs) = Labs::new("each_solution_does_as_well_as_r16c") else {
        return;
    };
    for lab in LABS {
        let ended = labs.mark(lab, "_solution");
        assert!(
            ended.status == 0 && score(&ended) >= 100,
            "{}",
            ended.stdout
        );
        if lab == "dead-code" {
            let manual = include_str!("../../labs/README.md");
            assert!(
                manual.contains(&ended.stdout),
                "it now prints\n{}",
                ended.stdout
            );
        }
    }
}

#[test]
fn each_starter_is_right_and_gains_nothing() {
    let Some(labs) = Labs::new("each_starter_is_right_and_gains_nothing") else {
        return;
    };
    for lab in LABS {
        assert_eq!(score(&labs.mark(lab, "")), 0, "{lab}");
    }
}

#[test]
fn the_usual_mistakes_are_caught() {
    let Some(labs) = Labs::new("the_usual_mistakes_are_caught") else {
        return;
    };
    for (lab, right, wrong, report) in [
        (
            "dead-code",
            r#"== "load""#,
            r#"== "load" or instruction["args"] == ["@count_call"]"#,
            "wrong on unused:\nline 2 of the output is \"0\\n\", and should be \"50\\n\"",
        ),
        (
            "value-numbering",
            "if op in COMMUTATIVE",
            "if True",
            "wrong on swapped:\nline 1",
        ),
        (
            "value-numbering",
            "if op not in ir.ARITHMETIC",
            r#"if op != "load" and op not in ir.ARITHMETIC"#,
            "wrong on repeated:\nline 1",
        ),
        (
            "value-numbering",
            "earlier.block in dominators[label]",
            "True",
            "is used where it may not have been defined",
        ),
        (
            "loop-motion",
            "isinstance(args[1], int) and args[1] != 0",
            "True",
            "division by zero",
        ),
        (
            "loop-motion",
            "not writes_memory(loop)",
            "True",
            "wrong on guarded:\nline 3",
        ),
        (
            "allocation",
            "free_registers(variable, answer)",
            r#"variable["allowed"]"#,
            "and are live at once",
        ),
    ] {
        let file = lab.replace('-', "_");
        let solution = String::from_utf8(labs.folder.read(&format!("{file}_solution.py"))).unwrap();
        assert!(solution.contains(right), "{right}");
        labs.folder
            .write(&format!("{file}_wrong.py"), solution.replace(right, wrong));
        let ended = labs.mark(lab, "_wrong");
        assert!(
            ended.status == 1 && ended.stdout.contains(report),
            "{wrong}\n{}",
            ended.stdout
        );
    }
}

#[cfg(unix)]
#[test]
fn a_teacher_can_add_programs() {
    let folder = Folder::with(&[
        ("more.rc", "int main(void) { return 77; }"),
        ("bad.rc", "int main(void) { return x; }"),
    ]);
    let ended = folder.run("r16 lab dead-code --program more.rc sed s/77$/78/");
    let report = "wrong on more.rc:\nthe program ends with status 78, and not 77\n";
    assert!(
        ended.status == 1 && ended.stdout.ends_with(report),
        "{}",
        ended.stdout
    );
    let ended = folder.run("r16 lab dead-code --program bad.rc cat");
    assert!(ended.stderr.contains("bad.rc fails even without your work"));
}

#[test]
fn the_solutions_are_right_on_random_programs() {
    let Some(python) = support::python("the_solutions_are_right_on_random_programs") else {
        return;
    };
    support::for_the_first_seeds(4, |seed| {
        let solution = |name: &str| {
            Command::parse(&format!("'{python}' -B -S labs/{name}_solution.py")).unwrap()
        };
        let names = ["value_numbering", "loop_motion", "dead_code"];
        let passes = ["dead-symbols", "promote"]
            .into_iter()
            .chain(names)
            .chain(["tidy"]);
        let mut request = support::with_passes(support::request(Level::O1), passes);
        for name in names {
            request.added_passes.push(AnyPass::Plugin(Plugin {
                name: name.into(),
                command: solution(name),
                format: Format::Json,
            }));
        }
        let (text, expected) = crate::random::sample(seed);
        let run = support::run(&support::build_image(&support::rc(text), &request), b"");
        assert_eq!(run.output, expected, "seed {seed}");
    });
}
