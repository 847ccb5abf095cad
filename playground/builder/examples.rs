//! Gathers the examples of the Open menu from where the repository keeps them.
//!
//! Each `NAME.rc` in a folder of examples is one. `NAME.s` beside it is linked with it, `NAME.in`
//! is its input, and the first sentence of its opening comment describes it.

use crate::tools::{file_name, files_in, read};
use anyhow::Result;
use serde::Serialize;
use std::path::Path;

/// The playground's own come first, since they are the smallest.
const FOLDERS: [&str; 2] = ["examples", "../examples"];
const COURSE: [&str; 2] = ["../docs/course/main.rc", "../docs/course/sum.rc"];

#[derive(Serialize)]
pub struct Example {
    name: String,
    about: String,
    files: Vec<File>,
    input: String,
}

#[derive(Serialize)]
struct File {
    name: String,
    text: String,
}

pub fn all() -> Result<Vec<Example>> {
    let mut examples = vec![course()?];
    for folder in FOLDERS {
        for path in files_in(Path::new(folder))? {
            if path.extension().is_some_and(|extension| extension == "rc") {
                examples.push(example(&path)?);
            }
        }
    }
    Ok(examples)
}

fn course() -> Result<Example> {
    let files = COURSE.iter().map(|path| file(Path::new(path)));
    Ok(Example {
        name: "course".into(),
        about: "The program that the course follows through the compiler".into(),
        files: files.collect::<Result<_>>()?,
        input: String::new(),
    })
}

fn example(source: &Path) -> Result<Example> {
    let mut files = vec![file(source)?];
    let (assembly, input) = (source.with_extension("s"), source.with_extension("in"));
    if assembly.exists() {
        files.push(file(&assembly)?);
    }
    Ok(Example {
        name: file_name(&source.with_extension("")),
        about: first_sentence(&files[0].text).into(),
        files,
        input: match input.exists() {
            true => read(input)?,
            false => String::new(),
        },
    })
}

fn file(path: &Path) -> Result<File> {
    Ok(File {
        name: file_name(path),
        text: read(path)?,
    })
}

fn first_sentence(source: &str) -> &str {
    let comment = source.strip_prefix("// ").unwrap_or_default();
    comment.split(['.', ':', '\n']).next().unwrap_or_default()
}
