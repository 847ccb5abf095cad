//! The two ways into the compiler that other crates have: for an image, and for the text of a stage.

use super::input::Source;
use super::request::{Options, Product, Request, Stage};
use super::source::{Diagnostic, Diagnostics};
use super::stages::build;
use crate::isa::Image;

/// A program that compiled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// What `r16c` writes to a `.bin` file.
    pub image: Image,
    /// What `r16c -S` prints.
    pub assembly: String,
    /// What `r16c` warns of.
    pub warnings: Diagnostics,
}

/// Compiles and links a whole program. The same sources and options always give the same image.
pub fn compile(sources: &[Source], options: &Options) -> Result<Compiled, Diagnostics> {
    let outcome = build(
        sources,
        &Request {
            keep_assembly: true,
            ..options.clone().into()
        },
    );
    match outcome.product {
        Some(Product::Image {
            image, assembly, ..
        }) => Ok(Compiled {
            image,
            assembly: assembly.unwrap_or_default(),
            warnings: outcome.diagnostics,
        }),
        _ => Err(outcome.diagnostics),
    }
}

/// The stage that [`emit`] gives the text of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit<'a> {
    /// `--emit ir`: the IR, after the passes.
    Ir,
    /// `--emit ir-json`: the same as JSON.
    IrJson,
    /// `--print-after`: the code each time that this pass, or this step of the back end, has run.
    After(&'a str),
    /// `-S`.
    Assembly,
}

/// What [`emit`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    /// What `r16c` prints for the stage.
    pub text: String,
    /// What `r16c` warns of.
    pub warnings: Diagnostics,
}

/// Compiles as far as a stage. The sources need no `main`, and may call what they do not define.
///
/// ```
/// use r16c::{Emit, Options, Source, emit};
///
/// let twice = Source::new("twice.rc", "unsigned twice(unsigned x) { return x + x; }");
/// let mut options = Options::default();
/// options.passes = Some(vec!["promote".into()]);
/// assert!(emit(&[twice], &options, Emit::Ir)?.text.contains("add %x.0, %x.0"));
/// # Ok::<(), r16c::Diagnostics>(())
/// ```
pub fn emit(sources: &[Source], options: &Options, stage: Emit) -> Result<Emitted, Diagnostics> {
    let mut request = Request::from(options.clone());
    request.stage = match stage {
        Emit::Ir => Stage::Ir,
        Emit::IrJson => Stage::IrJson,
        Emit::After(_) | Emit::Assembly => Stage::Assembly,
    };
    if let Emit::After(name) = stage {
        request.print_after.push(name.into());
    }
    let outcome = build(sources, &request);
    let Some(Product::Text(product)) = outcome.product else {
        return Err(outcome.diagnostics);
    };
    let text = match stage {
        Emit::After(name) if outcome.printed.is_empty() => {
            let problem = format!("no pass or step `{name}` ran");
            return Err(Diagnostics::of_one(Diagnostic::general(problem)));
        }
        Emit::After(_) => outcome.printed,
        _ => product,
    };
    Ok(Emitted {
        text,
        warnings: outcome.diagnostics,
    })
}
