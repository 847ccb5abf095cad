//! `--explain`: one web page that follows each function from its source to its encoding.
//!
//! `history` watches the passes as they run. When the program is linked, the other files turn what
//! each step knew into the plain data of `model`. The page holds that data as JSON, and the scripts
//! in `web/` draw it.

mod allocation;
mod assembly;
mod column;
mod compilation;
mod fields;
mod history;
mod layers;
mod model;
mod passes;
mod places;
mod sketch;

pub use compilation::Compilation;
pub use history::{Audience, History};

use super::ir::SymbolId;
use super::source::count;
use places::Places;

const STYLE: &str = include_str!("web/page.css");
const BODY: &str = include_str!("web/body.html");
const SCRIPTS: [&str; 6] = [
    include_str!("web/data.js"),
    include_str!("web/listings.js"),
    include_str!("web/pictures.js"),
    include_str!("web/details.js"),
    include_str!("web/pointing.js"),
    include_str!("web/main.js"),
];

pub struct Page(model::Page);

impl Page {
    pub fn new(compilation: &Compilation) -> Self {
        let Compilation {
            history,
            module,
            level,
            remarks,
            generated,
            sources,
            ..
        } = *compilation;
        let (mut places, mut stages) = (Places::new(module, sources), passes::Stages::default());
        let mut functions = Vec::new();
        for (&id, snapshots) in &history.functions {
            let record = generated.allocations.get(&id);
            functions.push(model::Function {
                name: module.symbols[id].name.to_string(),
                place: places.id(module.symbols[id].span.into()),
                stages: stages.of(snapshots, &mut places),
                frame: frame_remark(id, compilation),
                allocation: record.map(|record| allocation::picture(record, module, &mut places)),
                assembly: assembly::listing(id, compilation, &mut places),
            });
        }
        functions.retain(|function| function.stages.len() > 1 || !function.assembly.is_empty());
        let remarks = remarks
            .list
            .iter()
            .filter(|(origin, _)| !origin.span.is_nowhere());
        let remarks = remarks
            .filter_map(|(origin, text)| Some((places.line_shown(origin.span)?, text.clone())));
        let remarks = remarks
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        let passes = history.passes.clone();
        let (files, places) = places.finish();
        let (texts, graphs) = stages.finish();
        let architecture = compilation.linked.image.architecture();
        let level = format!("-{:?}", level);
        Self(model::Page {
            level,
            machine: architecture.name(),
            unit: architecture.unit(),
            files,
            places,
            texts,
            graphs,
            passes,
            functions,
            remarks,
            has_run: false,
        })
    }

    /// `counts` says how often the instruction at each address ran.
    pub fn html(mut self, counts: Option<&[u64]>) -> String {
        self.0.has_run = counts.is_some();
        for line in self
            .0
            .functions
            .iter_mut()
            .flat_map(|function| &mut function.assembly)
        {
            if let Some((instruction, counts)) = line.instruction.as_mut().zip(counts) {
                instruction.count = counts[usize::from(instruction.address)];
            }
        }
        // With no `<` in it, no source text can end the script element or open a comment.
        let data = serde_json::to_string(&self.0)
            .expect("the model is plain data")
            .replace('<', "\\u003c");
        let script = SCRIPTS.concat();
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>r16c</title>\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n\
             {STYLE}</style>\n{BODY}\
             <script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n\
             {script}</script>\n</html>\n"
        )
    }
}

fn frame_remark(
    id: SymbolId,
    Compilation {
        module, generated, ..
    }: &Compilation,
) -> String {
    let (frames, Some(_)) = (&generated.frames, module.symbols[id].function()) else {
        return "It has no code of its own: every call of it was inlined or removed.".into();
    };
    if frames.calls.is_recursive(id) {
        let cycle = frames.calls.describe_cycle(id, module);
        return format!(
            "Its frame is not static, because of the call cycle {cycle}. What outlives such a \
             call is pushed."
        );
    }
    match frames.of[id].cells.len() + frames.of[id].objects.words as usize {
        0 => "It needs no frame: its variables all fit in registers.".into(),
        words => format!(
            "It is not recursive, so its frame is static: {} at fixed addresses.",
            count(words, "word")
        ),
    }
}
