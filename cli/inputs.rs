//! Reads the inputs that a command names: files, standard input, and the libraries of `-l`.

use crate::console::Failure;
use clap::{ArgMatches, Args, ValueEnum};
use r16c::Source;
use r16c::internal::{Language, read_source};
use std::path::{Path, PathBuf};

/// gcc has these apart. Here they are parts of the library that is always there.
const BUILT_IN_LIBRARIES: [&str; 3] = ["m", "c", "gcc"];

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// Read the files after this in that language, whatever their names
    #[arg(short = 'x', value_name = "LANGUAGE")]
    languages: Vec<LanguageName>,
    /// Link what is needed from libNAME.a
    #[arg(short = 'l', value_name = "NAME")]
    libraries: Vec<String>,
    /// Look for libraries in this folder
    #[arg(short = 'L', value_name = "DIR")]
    library_folders: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum LanguageName {
    #[value(alias = "cpp-output", alias = "c-header")]
    C,
    Assembler,
    Ir,
    None,
}

pub struct Input {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub source: Source,
}

impl Input {
    fn read(path: &Path, language: Option<Language>) -> Result<Self, Failure> {
        let is_file = path != Path::new("-");
        let source = match is_file {
            true => std::fs::File::open(path)
                .and_then(|file| read_source(&path.to_string_lossy(), file, language)),
            false => read_source("<stdin>", std::io::stdin(), language),
        };
        Ok(Self {
            path: is_file.then(|| path.into()),
            source: source.map_err(|error| Failure::io("read", path, &error))?,
        })
    }

    /// A name in the working folder for what is made of it.
    pub fn output_name(&self, extension: &str) -> PathBuf {
        let name = self.path.as_deref().and_then(Path::file_name);
        Path::new(name.unwrap_or("stdin".as_ref())).with_extension(extension)
    }
}

impl Arguments {
    pub fn read_files(
        &self,
        files: &[PathBuf],
        matches: &ArgMatches,
    ) -> Result<Vec<Input>, Failure> {
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let mut inputs = Vec::new();
        for (path, position) in files.iter().zip(positions("files")) {
            let earlier = self.languages.iter().zip(positions("languages"));
            let language = match earlier.take_while(|&(_, at)| at < position).last() {
                Some((LanguageName::C, _)) => Some(Language::Rc),
                Some((LanguageName::Assembler, _)) => Some(Language::Assembly),
                Some((LanguageName::Ir, _)) => Some(Language::Ir),
                Some((LanguageName::None, _)) | None => None,
            };
            inputs.push(Input::read(path, language)?);
        }
        Ok(inputs)
    }

    pub fn read_libraries(&self) -> Result<Vec<Input>, Failure> {
        let mut inputs = Vec::new();
        for name in &self.libraries {
            // `-l:x.a` gives the whole name.
            let file = name
                .strip_prefix(':')
                .map_or(format!("lib{name}.a"), String::from);
            let mut candidates = self.library_folders.iter().map(|folder| folder.join(&file));
            match candidates.find(|path| path.is_file()) {
                Some(path) => inputs.push(Input::read(&path, None)?),
                None if BUILT_IN_LIBRARIES.contains(&name.as_str()) => {}
                None => {
                    return Err(Failure::Message(format!(
                        "cannot find `-l{name}`: no folder that `-L` names has a {file}"
                    )));
                }
            }
        }
        Ok(inputs)
    }
}
