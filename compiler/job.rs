//! What every step of one compilation shares: the request, the files and the messages.

use super::ir::{Module, SymbolId};
use super::level::{Level, Sanitize};
use super::request::Request;
use super::source::{Diagnostic, Reporter};
use super::syntax::Headers;

pub struct Job<'a> {
    pub request: &'a Request,
    /// These three are the request's, unless it leaves them to the objects that are linked.
    pub level: Level,
    pub has_debug_info: bool,
    pub sanitize: Sanitize,
    pub headers: Headers,
    pub reporter: Reporter,
    /// What `print_after` has asked for so far.
    pub printed: String,
    /// The function that the request picks, once the program is known to have it.
    pub only_function: Option<SymbolId>,
}

impl<'a> Job<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self {
            request,
            level: request.options.level,
            has_debug_info: request.options.debug_info,
            sanitize: request.options.sanitize,
            headers: Headers::new(
                &request.options.include_folders,
                &request.header_paths,
                request.target.library,
            ),
            reporter: Reporter::new(request.warnings.clone(), request.dialect),
            printed: String::new(),
            only_function: None,
        }
    }

    /// Reports an error, and gives the `None` that ends the compilation.
    pub fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.reporter.report(error);
        None
    }

    /// Finds the function that the request names, if it names one.
    pub fn pick_function(&mut self, module: &Module) -> Option<()> {
        let Some(wanted) = &self.request.function else {
            return Some(());
        };
        let name_of = |id: SymbolId| &*module.symbols[id].name;
        let functions = || module.functions().map(|function| function.symbol);
        self.only_function = functions().find(|&id| name_of(id) == wanted);
        if self.only_function.is_none() {
            let error = Diagnostic::general(format!("the program has no function `{wanted}`"));
            return self.fail(error.suggest(wanted, functions().map(name_of)));
        }
        Some(())
    }
}
