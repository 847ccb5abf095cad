//! Generates the parser from the grammar, and the table that embeds the C library in the binary.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=runtime");
    fs::write(out.join("runtime_files.rs"), runtime_table()?)?;
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("compiler/syntax")
        .set_out_dir(out)
        .process()
}

/// A Rust array with one `File` for each header and source under `runtime/`.
fn runtime_table() -> Result<String, Box<dyn Error>> {
    let mut paths = Vec::new();
    collect_files(Path::new("runtime"), &mut paths)?;
    paths.sort();
    let mut table = String::from("&[\n");
    for path in paths.iter().filter(|path| {
        [".h", ".rc", ".s"]
            .iter()
            .any(|suffix| path.ends_with(suffix))
    }) {
        let text = fs::read_to_string(path)?;
        let names: Vec<&str> = text
            .lines()
            .filter_map(|line| introduced_name(line, path))
            .collect();
        table += &format!("File {{ path: {path:?}, text: {text:?}, names: &{names:?} }},\n");
    }
    Ok(table + "]")
}

fn collect_files(folder: &Path, paths: &mut Vec<String>) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_dir() {
            collect_files(&path, paths)?;
        } else {
            paths.push(path.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(())
}

/// The public name that a line defines or, in a header, declares. The library starts each such line
/// in column 0.
fn introduced_name<'a>(line: &'a str, path: &str) -> Option<&'a str> {
    let is_name_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let is_header = path.ends_with(".h");
    let macro_name = line
        .strip_prefix("#define ")
        .or(line.strip_prefix("#pragma also_macro "));
    if let Some(definition) = macro_name.filter(|_| is_header) {
        return definition.split(|c| !is_name_part(c)).next();
    }
    if let Some((_, pointer)) = line
        .split_once("(*")
        .filter(|_| is_header && line.starts_with("typedef"))
    {
        return pointer.split(')').next();
    }
    let is_private = ["static", "typedef", "extern", "enum"]
        .iter()
        .any(|keyword| line.starts_with(keyword));
    if !line.starts_with(|c| is_name_part(c) || (c == '}' && is_header))
        || (is_private && !is_header)
    {
        return None;
    }
    let ends = if path.ends_with(".s") {
        &[':'][..]
    } else {
        &['(', '[', '=', ';'][..]
    };
    line[..line.find(ends)?]
        .trim_end()
        .rsplit(|c| !is_name_part(c))
        .next()
        .filter(|name| !name.is_empty())
}
