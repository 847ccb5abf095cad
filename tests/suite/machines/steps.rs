//! An example of each pass and step that r16 does not have. `tests/steps/MACHINE/NAME.ir` is tested
//! as `suite/steps.rs` says.

use crate::steps::{check_example, step_names};
use crate::support::{OTHER_MACHINES, files, stem};
use r16c::Architecture;

/// It only sets marks, which are not printed.
const INVISIBLE: &str = "kills";

#[test]
fn each_step_rewrites_its_example() {
    let mut shown = step_names(Architecture::R16);
    shown.push(INVISIBLE);
    for &target in OTHER_MACHINES {
        let paths = files(&format!("tests/steps/{target}"), &["ir"]);
        for name in step_names(target) {
            match paths.iter().find(|path| stem(path) == name) {
                Some(path) => {
                    insta::assert_snapshot!(
                        format!("{target}_{name}"),
                        check_example(target, name, path)
                    );
                    shown.push(name);
                }
                None => assert!(shown.contains(&name), "{name} has no example"),
            }
        }
    }
}
