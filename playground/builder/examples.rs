//! Gathers the examples of the Open menu from where the repository keeps them.
//!
//! Each `NAME.rc` in a folder of examples is one. `NAME.s` beside it is linked with it, `NAME.in`
//! is its input, and the first sentence of its opening comment describes it.

use crate::tools::{file_name, files_in, read};
use anyhow::Result;
use serde::Serialize;
use std::path::{Path, PathBuf};

/// The playground's own come first, since they are the smallest.
const FOLDERS: [&str; 2] = ["examples", "../examples"];
const COURSE: &str = "../docs/course";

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
    let mut examples = Vec::new();
    for folder in FOLDERS {
        for source in sources_in(folder)? {
            examples.push(example(&source)?);
        }
    }
    for source in sources_in(COURSE)? {
        examples.push(from_course(&source)?);
    }
    Ok(examples)
}

fn sources_in(folder: &str) -> Result<Vec<PathBuf>> {
    let mut paths = files_in(Path::new(folder))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rc"));
    Ok(paths)
}

/// Each of the course's files is one function to look at, or a `main` that calls `sum`.
fn from_course(source: &Path) -> Result<Example> {
    let mut example = example(source)?;
    example.name = format!("course/{}", example.name);
    if example.files[0].text.contains("int main(") {
        example.files.push(file(&source.with_file_name("sum.rc"))?);
        example.about = "A program that the course runs".into();
    } else {
        example.about = "A function that the course studies, with no main".into();
    }
    Ok(example)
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
