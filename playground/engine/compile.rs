//! Compiles a program, and gives what was asked for together with the errors and warnings.

use crate::program::Program;
use r16c::internal::{Product, Request, Stage, build};
use r16c::{Message, MessageKind};
use serde::Serialize;

#[derive(Serialize)]
pub struct Compiled<T> {
    /// `None` after an error.
    product: Option<T>,
    /// The errors and warnings as the command prints them, with a terminal's colours.
    report: String,
    /// The same with their places, for the editor to underline.
    messages: Vec<Message>,
}

/// `adjust` changes the request that the settings make, and `convert` takes from the product what
/// the page needs.
pub fn compile<T>(
    program: &Program,
    adjust: impl FnOnce(&mut Request),
    convert: impl FnOnce(Product) -> Option<T>,
) -> Compiled<T> {
    let mut request = match program.request() {
        Ok(request) => request,
        Err(problem) => return refusal(&problem),
    };
    adjust(&mut request);
    let outcome = build(&program.sources(), &request);
    Compiled {
        product: outcome.product.and_then(convert),
        report: outcome.diagnostics.coloured().into(),
        messages: outcome.diagnostics.messages().to_vec(),
    }
}

fn refusal<T>(problem: &str) -> Compiled<T> {
    let message = Message::general(MessageKind::Error, problem);
    let is_coloured = true;
    Compiled {
        product: None,
        report: message.short(is_coloured),
        messages: vec![message],
    }
}

pub fn text(program: &Program, stage: Stage) -> Compiled<String> {
    compile(
        program,
        |request| request.stage = stage,
        |product| match product {
            Product::Text(text) => Some(text),
            _ => None,
        },
    )
}

pub fn image(program: &Program, has_debug_info: bool) -> Compiled<Vec<u8>> {
    compile(
        program,
        |request| request.options.debug_info = has_debug_info,
        |product| match product {
            Product::Image { image, .. } => Some(image.to_bytes()),
            _ => None,
        },
    )
}
