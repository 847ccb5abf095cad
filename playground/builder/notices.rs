//! Gathers the licence notices of the crates and npm packages that the site is made from.

use crate::tools::{TARGET, cargo, file_name, files_in, read, run};
use anyhow::{Context, Result};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::PathBuf;

const OPENING: &str = "\
This site is made from r16c and the packages below. It also holds parts of Rust's standard
library, which is copyright The Rust Project Contributors, under MIT OR Apache-2.0.
";
const NO_FILE: &str = "No notice comes with the package. Its manifest names the licence.";
/// How the names of the files that hold notices begin.
const NOTICE_FILES: [&str; 4] = ["LICENSE", "LICENCE", "COPYRIGHT", "NOTICE"];

struct Package {
    /// Its name, version and licence.
    title: String,
    folder: PathBuf,
}

pub fn all() -> Result<String> {
    // Many packages have the very same text, which is then given once.
    let mut titles_by_notice: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in crates()?.into_iter().chain(npm_packages()?) {
        for notice in notices_of(&package)? {
            let titles = titles_by_notice.entry(notice).or_default();
            titles.push(package.title.clone());
        }
    }
    let mut text = String::from(OPENING);
    for (notice, titles) in titles_by_notice {
        let rule = "=".repeat(80);
        text += &format!("\n{rule}\n{}\n{rule}\n\n{notice}\n", titles.join("\n"));
    }
    Ok(text)
}

fn notices_of(package: &Package) -> Result<Vec<String>> {
    let mut notices = Vec::new();
    for path in files_in(&package.folder)? {
        let name = file_name(&path).to_uppercase();
        if NOTICE_FILES.iter().any(|start| name.starts_with(start)) {
            notices.push(read(path)?.trim_end().into());
        }
    }
    if notices.is_empty() {
        notices.push(NO_FILE.into());
    }
    Ok(notices)
}

/// What `cargo metadata` prints.
#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Crate>,
}

#[derive(Deserialize)]
struct Crate {
    name: String,
    version: String,
    license: Option<String>,
    manifest_path: PathBuf,
}

/// `cargo tree` knows which crates end up in the engine, and `cargo metadata` where each is.
fn crates() -> Result<Vec<Package>> {
    let mut tree = cargo();
    tree.args(["tree", "--package", "engine", "--target", TARGET]);
    tree.args(["--edges", "normal,no-proc-macro", "--prefix", "none"]);
    let tree = String::from_utf8(run(&mut tree)?)?;

    let mut metadata = cargo();
    metadata.args([
        "metadata",
        "--format-version=1",
        "--filter-platform",
        TARGET,
    ]);
    let metadata: Metadata = serde_json::from_slice(&run(&mut metadata)?)?;

    let mut packages = Vec::new();
    for found in metadata.packages {
        let name = format!("{} v{}", found.name, found.version);
        // The engine is under r16c's own licence.
        if found.name != "engine" && tree.lines().any(|line| line.starts_with(&name)) {
            let folder = found.manifest_path.parent();
            packages.push(Package {
                title: format!("{name} ({})", found.license.unwrap_or_default()),
                folder: folder.context("a manifest is in no folder")?.into(),
            });
        }
    }
    Ok(packages)
}

/// What `package-lock.json` holds.
#[derive(Deserialize)]
struct Lock {
    /// By their folders.
    packages: BTreeMap<String, Locked>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Locked {
    version: String,
    license: String,
    /// It is only a tool, and so is not in the site.
    dev: bool,
}

fn npm_packages() -> Result<Vec<Package>> {
    let lock: Lock = serde_json::from_str(&read("package-lock.json")?)?;
    let mut packages = Vec::new();
    for (folder, locked) in lock.packages {
        if let Some((_, name)) = folder.rsplit_once("node_modules/")
            && !locked.dev
        {
            packages.push(Package {
                title: format!("{name} v{} ({})", locked.version, locked.license),
                folder: PathBuf::from(&folder),
            });
        }
    }
    Ok(packages)
}
