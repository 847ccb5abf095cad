//! Builds the playground into `site/`, a folder of static files.
//!
//! The engine is compiled to WebAssembly, and wasm-bindgen writes the JavaScript that calls it.
//! That and the examples go to `generated/`, where the TypeScript of `web/` imports them from.
//! esbuild then bundles the page's script and the worker's.

mod examples;
mod notices;
mod tools;

use anyhow::{Context, Result};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use tools::{TARGET, cargo, npm, read, run, write};
use wasm_bindgen_cli_support::Bindgen;

const SITE: &str = "site";
/// The files that the page loads, which must all come from one build.
const PARTS: [&str; 4] = ["main.js", "worker.js", "style.css", "engine.wasm"];

fn main() -> Result<()> {
    // Every path from here on is relative to `playground/`.
    std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;

    build_engine()?;
    let examples = serde_json::to_string(&examples::all()?)?;
    write("generated/examples.json", examples)?;

    run(npm().args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]))?;
    run(npm().args(["run", "--silent", "bundle"]))?;
    let site = Path::new(SITE);
    fs::copy("generated/engine_bg.wasm", site.join("engine.wasm"))?;
    write(site.join("licences.txt"), notices::all()?)?;
    let page = read("web/index.html")?.replace("{version}", &version()?);
    write(site.join("index.html"), page)?;

    println!("The site is in {}", site.canonicalize()?.display());
    Ok(())
}

fn build_engine() -> Result<()> {
    let mut build = cargo();
    build.args(["build", "--release", "--package", "engine"]);
    build.args(["--target", TARGET, "--target-dir", "target"]);
    run(&mut build)?;
    Bindgen::new()
        .input_path(format!("target/{TARGET}/release/engine.wasm"))
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate("generated")
        .context("wasm-bindgen failed")
}

/// The page adds this to the address of each part, so that a browser's cache cannot mix an old
/// part with a new one.
fn version() -> Result<String> {
    let mut hasher = DefaultHasher::new();
    for part in PARTS {
        fs::read(Path::new(SITE).join(part))?.hash(&mut hasher);
    }
    Ok(format!("{:016x}", hasher.finish()))
}
