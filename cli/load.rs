//! Gets the program that `r16` is to work on: reads its image, or compiles its sources.

use crate::console::Failure;
use crate::files::Content;
use crate::{sanitize, values};
use r16c::internal::{Binary, Product, build};
use r16c::{Architecture, Diagnostics, Image, ImageError, Level, Options, Sanitize, Source};
use std::io::Read;
use std::path::{Path, PathBuf};

/// More than any image with its debug information, and a stop for an endless file.
const LARGEST_FILE: u64 = 256 << 20;

#[derive(clap::Args, Clone, Copy)]
pub struct Target {
    /// The machine, where there is no image header to name it
    #[arg(long = "target", value_name = "MACHINE", value_parser = values::machine())]
    machine: Option<Architecture>,
}

/// How to compile sources for the debugger.
#[derive(clap::Parser)]
#[command(no_binary_name = true, about = None, long_about = None)]
pub struct Compiling {
    #[command(flatten)]
    target: Target,
    /// Optimise the sources: 0, 1, 2 or s [default: 0]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = values::level)]
    level: Option<Level>,
    /// Look for headers in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    #[command(flatten)]
    checks: sanitize::Arguments,
}

pub struct Loaded {
    /// `None` if the sources have errors.
    pub image: Option<Image>,
    pub diagnostics: Diagnostics,
    /// The image, or the sources and their headers.
    pub files: Vec<PathBuf>,
}

/// A file with a header is never taken for a raw image, since no machine has an opcode `R`.
pub fn image(path: &Path, target: Target) -> Result<Image, Failure> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
    read.map_err(|error| Failure::io("read", path, &error))?;
    if matches!(
        Binary::recognise(&bytes),
        Some(Binary::Object | Binary::Archive)
    ) {
        return Err(Failure::io(
            "load",
            path,
            &"it is an object or an archive, and not an image; link it with r16c",
        ));
    }
    let loaded = match (Image::from_bytes(&bytes), target.machine) {
        (Err(ImageError::Foreign), Some(machine)) if machine != Architecture::R16 => {
            Image::from_raw(machine, &bytes)
        }
        (Ok(image), Some(machine)) if machine != image.architecture() => {
            let problem = format!("it is for {}, and not {machine}", image.architecture());
            return Err(Failure::io("load", path, &problem));
        }
        (Err(error @ ImageError::Foreign), None) if Content::by_name(path) == Content::Other => {
            let problem = format!("{error}; a raw image needs `--target`");
            return Err(Failure::io("load", path, &problem));
        }
        (loaded, _) => loaded,
    };
    loaded.map_err(|error| Failure::io("load", path, &error))
}

pub fn image_or_sources(files: &[PathBuf], compiling: &Compiling) -> Result<Loaded, Failure> {
    let mut options = Options::default();
    options.target = compiling.target.machine.unwrap_or_default();
    (options.level, options.debug_info) = (compiling.level.unwrap_or(Level::O0), true);
    options.sanitize = compiling.checks.mode();
    options.include_folders.clone_from(&compiling.include);
    options.macros = compiling
        .define
        .iter()
        .map(|it| values::definition(it))
        .collect();
    if let [only] = files
        && Content::by_name(only) == Content::Other
    {
        let has_lists = !options.include_folders.is_empty() || !options.macros.is_empty();
        if compiling.level.is_some() || options.sanitize != Sanitize::Off || has_lists {
            let problem = "it is an image, and -O, -I, -D and --sanitize are for sources";
            return Err(Failure::io("compile", only, &problem));
        }
        return Ok(Loaded {
            image: Some(image(only, compiling.target)?),
            diagnostics: Diagnostics::default(),
            files: files.into(),
        });
    }
    let mut sources = Vec::new();
    for path in files {
        sources.push(Source::read(path).map_err(|error| Failure::io("read", path, &error))?);
    }
    let outcome = build(&sources, &options.into());
    let headers = outcome.headers.into_iter().map(|it| it.path);
    Ok(Loaded {
        image: match outcome.product {
            Some(Product::Image { image, .. }) => Some(image),
            _ => None,
        },
        diagnostics: outcome.diagnostics,
        files: files.iter().cloned().chain(headers).collect(),
    })
}
