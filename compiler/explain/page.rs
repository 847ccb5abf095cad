//! A page in the making. It starts from one machine's compilation, gains the other machines, may
//! gain the counts of a run, and ends as HTML.

use super::compilation::{Compilation, Making};
use super::graph::Drawings;
use super::replay::{self, Run};
use super::tables::{Numbering, Tables};
use super::{functions, html, machines, model};
use crate::isa::{Architecture, Image};
use std::collections::BTreeSet;

pub struct Page {
    /// Its tables are filled in last.
    model: model::Page,
    tables: Tables,
    /// One for each machine after the first, or `None` if it was left out.
    other_images: Vec<Option<Image>>,
}

impl Page {
    pub fn new(compilation: &Compilation, making: &Making) -> Self {
        let (mut tables, mut drawings) = (Tables::default(), Drawings::default());
        let mut numbering = Numbering::new(&mut tables, compilation);
        let functions = functions::all(compilation, making, &mut numbering, &mut drawings);
        let mut remarks = BTreeSet::new();
        for (origin, text) in &making.remarks.list {
            if let Some(line) = numbering.line_shown(origin.span) {
                remarks.insert((line, text.clone()));
            }
        }
        let mut passes = making.history.passes.clone();
        for step in &compilation.generated.snapshots.steps {
            passes.push(model::Pass {
                name: step.name.into(),
                about: step.about.into(),
            });
        }
        let model = model::Page {
            machines: vec![machines::summary(compilation)],
            graphs: drawings.finish(),
            passes,
            first_step: making.history.passes.len(),
            functions,
            remarks: remarks.into_iter().collect(),
            ..model::Page::default()
        };
        Self {
            model,
            tables,
            other_images: Vec::new(),
        }
    }

    /// Adds the same program, as it was compiled for another machine.
    pub fn add_machine(&mut self, compilation: &Compilation) {
        let mut numbering = Numbering::new(&mut self.tables, compilation);
        machines::add_code(&mut self.model.functions, compilation, &mut numbering);
        self.model.machines.push(machines::summary(compilation));
        self.other_images
            .push(Some(compilation.linked.image.clone()));
    }

    /// Adds a machine that the page has no code for.
    pub fn leave_out(&mut self, architecture: Architecture, reason: String) {
        for function in &mut self.model.functions {
            function.elsewhere.push(Vec::new());
        }
        self.model.machines.push(model::Machine {
            refusal: Some(reason),
            ..machines::named(architecture)
        });
        self.other_images.push(None);
    }

    /// Repeats a run on the other machines, so that they have counts too.
    pub fn replay(&mut self, run: &Run) {
        for (other, machine) in self.model.machines[1..].iter_mut().enumerate() {
            let Some(image) = &self.other_images[other] else {
                continue;
            };
            match replay::counts(image, run) {
                Ok(counts) => {
                    machines::add_counts(&mut self.model.functions, other, &counts);
                    machine.executed = Some(counts.iter().sum());
                }
                Err(reason) => machine.why_not_counted = Some(reason),
            }
        }
    }

    /// `counts` says how often the instruction at each address ran, on the page's own machine.
    pub fn html(self, counts: Option<&[u64]>) -> String {
        let Self {
            mut model, tables, ..
        } = self;
        if let Some(counts) = counts {
            model.has_run = true;
            model.machines[0].executed = Some(counts.iter().sum());
            let lines = model.functions.iter_mut().flat_map(|it| &mut it.assembly);
            for instruction in lines.flat_map(|line| &mut line.instruction) {
                instruction.count = counts[usize::from(instruction.address)];
            }
        }
        model.files = tables.files.into_iter().collect();
        model.places = tables.places.into_iter().collect();
        model.texts = tables.texts.into_iter().collect();
        html::of(&model)
    }
}
