//! Runs a list of passes, and between them does whatever printing and checking was asked for.

use super::backend::legalise;
use super::explain::History;
use super::ir::{self, Module, interpret};
use super::opt::{self, Context, Level, Pass, Scope};
use super::request::Request;
use super::source::Diagnostic;
use crate::emulator::Devices;

/// How long `--check-passes` lets each run go on.
const MOST_STEPS: u64 = 200_000_000;

/// Stands for the front end in the history.
const LOWER: Pass = Pass {
    name: "lower",
    about: "The front end's plain translation of the source, with every variable in memory.",
    scope: Scope::Module(|_, _| {}),
};

const LEGALISE: Pass = Pass {
    name: "legalise",
    about: "Rewrites what r16 lacks, such as `<`, into what it has.",
    scope: Scope::Module(|module, context| {
        module
            .symbols
            .values_mut()
            .filter_map(ir::Symbol::function_mut)
            .for_each(|function| legalise::run(function, context));
        context.is_legalised = true;
    }),
};

pub struct MiddleEnd<'a> {
    pub module: Module,
    pub context: Context,
    pub printed: String,
    pub history: Option<History>,
    request: &'a Request,
    /// What the program did before any pass.
    reference: Option<Behaviour>,
}

/// The exit status or what stopped the program, and its output.
type Behaviour = (Result<u8, String>, Vec<u8>);

fn behaviour(module: &Module, input: &[u8]) -> Behaviour {
    let mut output = Vec::new();
    let outcome = interpret::run(module, &mut Devices::new(input, &mut output), MOST_STEPS);
    (outcome.map_err(|problem| problem.to_string()), output)
}

impl<'a> MiddleEnd<'a> {
    pub fn new(module: Module, level: Level, request: &'a Request) -> Result<Self, Diagnostic> {
        let reference = request
            .check_passes
            .as_ref()
            .map(|input| behaviour(&module, input));
        if let Some((Err(problem), _)) = &reference {
            return Err(Diagnostic::general(format!(
                "cannot check the passes, since the unoptimised program stops: {problem}"
            )));
        }
        let mut history = request.explain.map(History::new);
        history
            .iter_mut()
            .for_each(|history| history.record(LOWER, &module));
        let this = Self {
            history,
            module,
            context: Context {
                level,
                remarks: request.explain.map(|_| Vec::new()),
                ..Context::default()
            },
            printed: String::new(),
            request,
            reference,
        };
        this.check("lowering").map(|()| this)
    }

    pub fn optimise(&mut self) -> Result<(), Diagnostic> {
        let passes = self
            .request
            .passes
            .clone()
            .unwrap_or_else(|| opt::pipeline(self.context.level));
        passes.iter().try_for_each(|pass| self.run(pass))
    }

    pub fn legalise(&mut self) -> Result<(), Diagnostic> {
        let is_tidied = self.context.level != Level::O0 && self.request.passes.is_none();
        [LEGALISE]
            .iter()
            .chain(opt::CLEAN_UP.iter().filter(|_| is_tidied))
            .try_for_each(|pass| self.run(pass))?;
        self.history
            .iter_mut()
            .for_each(|history| history.finish(&self.module));
        Ok(())
    }

    fn run(&mut self, pass: &Pass) -> Result<(), Diagnostic> {
        if self.request.disabled_passes.contains(&pass.name) {
            return Ok(());
        }
        pass.run(&mut self.module, &mut self.context);
        self.history
            .iter_mut()
            .for_each(|history| history.record(*pass, &self.module));
        if self.request.print_after.contains(&pass.name) {
            self.printed += &format!(
                "; after {}\n{}\n",
                pass.name,
                ir::print::module(&self.module)
            );
        }
        self.check(&format!("the pass `{}`", pass.name))
    }

    fn check(&self, culprit: &str) -> Result<(), Diagnostic> {
        if self.request.options.verify || self.reference.is_some() {
            ir::verify::verify(&self.module)
                .map_err(|error| error.note(format!("internal error: {culprit} made this")))?;
        }
        let Some((input, before)) = self
            .request
            .check_passes
            .as_ref()
            .zip(self.reference.as_ref())
        else {
            return Ok(());
        };
        let after = behaviour(&self.module, input);
        if after == *before {
            return Ok(());
        }
        let common = before
            .1
            .iter()
            .zip(&after.1)
            .take_while(|(a, b)| a == b)
            .count();
        let describe = |(outcome, output): &Behaviour| {
            let ending = outcome
                .as_ref()
                .map_or_else(ToString::to_string, |status| format!("status {status}"));
            format!(
                "{:?} from byte {common} of the output, and {ending}",
                String::from_utf8_lossy(&output[common..output.len().min(common + 40)])
            )
        };
        let error = Diagnostic::general(format!("{culprit} changed what the program does"));
        Err(error
            .note(format!("before: {}", describe(before)))
            .note(format!("after: {}", describe(&after)))
            .note("either the pass is wrong, or the program has undefined behaviour"))
    }
}
