//! `r16 dap`: the files' side of the debug adapter.

use crate::console::Failure;
use crate::debug::{Paths, message};
use crate::load::{self, Compiling};
use crate::run;
use clap::Parser;
use r16c::internal::dap::{self, Host, Launch, Program};
use r16c::{Architecture, Devices};
use std::io::{self, BufReader, Write};

#[derive(Default)]
struct Files {
    paths: Paths,
    machine: Architecture,
}

impl Host for Files {
    fn load(&mut self, launch: &Launch) -> Result<Program, String> {
        if let Some(folder) = &launch.cwd {
            let entered = std::env::set_current_dir(folder);
            entered.map_err(|error| message(Failure::io("go to", folder, &error)))?;
        }
        let compiling = Compiling::try_parse_from(&launch.options).map_err(|error| {
            let text = error.to_string();
            let first_line = text.lines().next().unwrap_or_default();
            format!("in `options`: {}", first_line.trim_start_matches("error: "))
        })?;
        let files = [std::slice::from_ref(&launch.program), &launch.sources].concat();
        let loaded = load::image_or_sources(&files, &compiling).map_err(message)?;
        let messages = loaded.diagnostics.to_string();
        let Some(image) = loaded.image else {
            return Err(messages);
        };
        self.machine = image.architecture();
        self.paths = Paths {
            program: loaded.files,
            input: launch.input.clone(),
            disk: launch.disk.clone(),
        };
        Ok(Program {
            image,
            warnings: messages,
        })
    }

    fn connect(&mut self, output: Box<dyn Write>) -> Result<Devices<'static>, String> {
        let Paths { input, disk, .. } = &self.paths;
        let devices = match self.paths.open_input(input.as_deref()).map_err(message)? {
            Some(file) => Devices::new(file, output),
            None => Devices::new(io::empty(), output),
        };
        run::with_disk(devices, disk.as_deref(), self.machine).map_err(message)
    }
}

pub fn serve() -> Result<u8, Failure> {
    let (input, mut output) = (BufReader::new(io::stdin()), io::stdout().lock());
    match dap::serve(input, &mut output, &mut Files::default()) {
        Ok(()) => Ok(0),
        Err(error) => run::status_after(&error),
    }
}
