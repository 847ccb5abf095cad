//! r16c and its emulators as a WebAssembly module, for the playground's worker to call.
//!
//! Anything with a structure crosses the border as JSON. `web/protocol.ts` has the same types for
//! the other side.

mod choices;
mod compile;
mod console;
mod explain;
mod program;
mod run;

use r16c::Image;
use r16c::internal::Stage;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

/// A panic would otherwise reach JavaScript as a bare "unreachable", without its message.
#[wasm_bindgen(start)]
fn throw_panics() {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_str(&panic.to_string())
    }));
}

/// The machines, levels, allocators and passes that there are.
#[wasm_bindgen]
pub fn choices() -> Result<String, JsError> {
    to_json(&choices::all())
}

/// What `r16c -S` prints.
#[wasm_bindgen]
pub fn assembly(program: &str) -> Result<String, JsError> {
    to_json(&compile::text(&from_json(program)?, Stage::Assembly))
}

/// What `r16c --emit ir` prints.
#[wasm_bindgen]
pub fn ir(program: &str) -> Result<String, JsError> {
    to_json(&compile::text(&from_json(program)?, Stage::Ir))
}

/// The bytes of the `.bin` file.
#[wasm_bindgen]
pub fn image(program: &str, has_debug_info: bool) -> Result<String, JsError> {
    to_json(&compile::image(&from_json(program)?, has_debug_info))
}

/// The page of `r16c --explain`. `replay` is null, or the run whose counts the page should show.
#[wasm_bindgen]
pub fn explain(program: &str, replay: &str) -> Result<String, JsError> {
    to_json(&explain::page(&from_json(program)?, from_json(replay)?))
}

/// A program that is running. It goes a stretch at a time, so that the worker can hear a request to
/// stop in between.
#[wasm_bindgen]
pub struct Run(run::Run);

#[wasm_bindgen]
impl Run {
    /// `name` becomes `argv[0]`.
    #[wasm_bindgen(constructor)]
    pub fn new(image: &[u8], name: &str, input: &str) -> Result<Run, JsError> {
        let image = Image::from_bytes(image)?;
        let run = run::Run::new(image, name, input).map_err(|problem| JsError::new(&problem))?;
        Ok(Self(run))
    }

    /// Executes at most this many more instructions, and says whether the program goes on.
    pub fn advance(&mut self, instructions: u32) -> bool {
        self.0.advance(instructions.into())
    }

    /// Ends the run where it is.
    pub fn interrupt(&mut self) {
        self.0.interrupt();
    }

    /// What has been printed since the last call.
    #[wasm_bindgen(js_name = takeOutput)]
    pub fn take_output(&mut self) -> Vec<u8> {
        self.0.take_output()
    }

    /// The counts so far, and the ending if there has been one.
    pub fn status(&self) -> Result<String, JsError> {
        to_json(&self.0.status())
    }
}

fn from_json<T: DeserializeOwned>(text: &str) -> Result<T, JsError> {
    Ok(serde_json::from_str(text)?)
}

fn to_json(value: &impl Serialize) -> Result<String, JsError> {
    Ok(serde_json::to_string(value)?)
}
