//! Runs lists of passes over the IR, and between them does whatever printing and checking was asked
//! for.

use super::behaviour::Reference;
use super::explain::History;
use super::first_views;
use super::front_end::Program;
use super::ir::{Module, print, verify};
use super::job::Job;
use super::level::{Level, Sanitize};
use super::opt::{self, Context};
use super::pass_list::{self, AnyPass};
use super::sanitise::{self, Shadow};
use super::source::{Diagnostic, Remarks};

/// The history's first entry stands for the front end.
const ABOUT_LOWERING: &str =
    "The front end's plain translation of the source, with every variable in memory.";

pub struct MiddleEnd {
    pub module: Module,
    pub context: Context,
    /// For `--explain`.
    pub history: Option<History>,
    /// For `--sanitize`.
    pub shadow: Option<Shadow>,
    /// For `--check-passes`.
    reference: Option<Reference>,
}

impl MiddleEnd {
    pub fn new(program: &Program, level: Level, job: &mut Job) -> Option<Self> {
        let request = job.request;
        let mut this = Self {
            module: program.lowered.module.clone(),
            context: Context::new(
                level,
                request.target.costs,
                Remarks::new(request.explain.is_some()),
            ),
            history: request.explain.map(History::new),
            shadow: None,
            reference: None,
        };
        if job.sanitize != Sanitize::Off {
            this.shadow = Some(this.sanitise(program, job)?);
        }
        if level != Level::O0 && (job.has_debug_info || this.shadow.is_some()) {
            first_views::run(&mut this.module, &program.lowered);
        }
        if let Some(input) = &request.check_passes {
            this.reference = Some(job.reporter.accept(Reference::new(&this.module, input))?);
        }
        if let Some(history) = &mut this.history {
            history.record("lower", ABOUT_LOWERING, &this.module);
        }
        job.reporter
            .accept(this.check("lowering", job.request.options.verify))?;
        Some(this)
    }

    fn sanitise(&mut self, program: &Program, job: &mut Job) -> Option<Shadow> {
        opt::DEAD_SYMBOLS.run(&mut self.module, &mut self.context);
        let made = sanitise::run(
            &mut self.module,
            &program.lowered,
            job.request.target.library,
            self.context.level,
            &job.reporter.sources,
        );
        let mut shadow = job.reporter.accept(made)?;
        shadow.program.finds_leaks = job.sanitize == Sanitize::WithLeaks;
        Some(shadow)
    }

    pub fn optimise(&mut self, job: &mut Job) -> Option<()> {
        let request = job.request;
        let names = request.options.passes.as_deref();
        let passes = pass_list::choose(names, &request.added_passes, self.context.level);
        self.run_passes(&job.reporter.accept(passes)?, job)
    }

    pub fn legalise(&mut self, job: &mut Job) -> Option<()> {
        let level = self.context.level;
        for pass in job.request.target.legalising_passes {
            if !pass.suits_interpreter {
                self.reference = None;
            }
            // Unlike an optimisation, this has to rewrite frozen functions too.
            for function in self.module.all_functions_mut() {
                (pass.run)(
                    function,
                    level,
                    &self.context.summaries,
                    &mut self.context.remarks,
                );
            }
            self.after_pass(pass.name, pass.about, job)?;
        }
        self.context.is_legalised = true;
        if level != Level::O0 && job.request.options.passes.is_none() {
            self.run_passes(&pass_list::of_rust(opt::CLEAN_UP), job)?;
        }
        if let Some(history) = &mut self.history {
            history.finish(&self.module);
        }
        Some(())
    }

    fn run_passes(&mut self, passes: &[AnyPass], job: &mut Job) -> Option<()> {
        let disabled = &job.request.disabled_passes;
        for pass in passes {
            match pass {
                _ if disabled.iter().any(|name| name == pass.name()) => {}
                AnyPass::Rust(pass) => {
                    pass.run(&mut self.module, &mut self.context);
                    self.after_pass(pass.name, pass.about, job)?;
                }
                AnyPass::Plugin(plugin) => {
                    let sources = &mut job.reporter.sources;
                    let ended = plugin.run(&mut self.module, &mut self.context, sources);
                    job.reporter.accept(ended)?;
                    self.after_pass(&plugin.name, &plugin.about(), job)?;
                }
            }
        }
        Some(())
    }

    fn after_pass(&mut self, name: &str, about: &str, job: &mut Job) -> Option<()> {
        if let Some(history) = &mut self.history {
            history.record(name, about, &self.module);
        }
        if job.request.print_after.iter().any(|wanted| wanted == name) {
            job.printed += &format!(
                "; after {name}\n{}\n",
                print::part(&self.module, job.only_function)
            );
        }
        let is_verifying = job.request.options.verify || job.request.check_passes.is_some();
        job.reporter
            .accept(self.check(&format!("the pass `{name}`"), is_verifying))
    }

    fn check(&self, culprit: &str, is_verifying: bool) -> Result<(), Diagnostic> {
        // The interpreter relies on valid IR.
        if is_verifying || self.reference.is_some() {
            verify::verify(&self.module)
                .map_err(|error| error.note(format!("internal error: {culprit} made this")))?;
        }
        match &self.reference {
            Some(reference) => reference.compare(&self.module, culprit),
            None => Ok(()),
        }
    }
}
