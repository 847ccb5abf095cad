//! Runs the compiler's steps in order, as far as the request wants.

use super::asm::{self, Item, Statement};
use super::backend::startup::{self, RESERVED_WORDS, START_LABEL, Stack, StackNeed};
use super::backend::{self, Generated, Settings};
use super::explain::{Compilation, Page};
use super::front_end::FrontEnd;
use super::ir::print::{self, Printer};
use super::ir::{Content, Module};
use super::middle_end::MiddleEnd;
use super::opt::Level;
use super::request::{Language, Outcome, Product, Request, Source, Stage};
use super::source::{Diagnostic, Name, Reporter, limits};
use super::syntax::Headers;
use super::{debug_info, map};
use std::collections::BTreeSet;

/// Compiles on a thread of its own, whose stack is deep enough for any input within the limits.
pub fn build(sources: &[Source], request: &Request) -> Outcome {
    let work = || {
        let mut reporter = Reporter::new(request.warnings.clone());
        let (mut headers, mut printed) = (
            Headers::new(
                request.options.include_folders.clone(),
                request.target.library,
            ),
            String::new(),
        );
        let product = run(sources, request, &mut headers, &mut printed, &mut reporter);
        Outcome {
            product,
            diagnostics: reporter.render(),
            printed,
            headers: headers.paths().cloned().collect(),
        }
    };
    std::thread::scope(|scope| {
        match std::thread::Builder::new()
            .stack_size(limits::STACK_BYTES)
            .spawn_scoped(scope, work)
        {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => {
                let mut reporter = Reporter::default();
                reporter.report(Diagnostic::general(format!(
                    "cannot reserve the compiler's stack: {error}"
                )));
                Outcome {
                    diagnostics: reporter.render(),
                    ..Outcome::default()
                }
            }
        }
    })
}

fn run(
    sources: &[Source],
    request: &Request,
    headers: &mut Headers,
    printed: &mut String,
    reporter: &mut Reporter,
) -> Option<Product> {
    let (stage, options) = (request.stage, &request.options);
    let mut front_end = FrontEnd {
        target: &request.target,
        headers,
        reporter,
    };
    if matches!(stage, Stage::Preprocessed | Stage::Tokens | Stage::Ast) {
        return front_end.show(sources, options, stage).map(Product::Text);
    }
    let (lowered, mut assembly) = front_end.lower(sources, options)?;
    let has_assembly = !assembly.is_empty();
    assembly.extend(front_end.library_assembly(&lowered)?);

    let mut level = options.level;
    let (middle_end, generated, mut statements) = loop {
        let mut middle_end =
            reporter.accept(MiddleEnd::new(lowered.module.clone(), level, request))?;
        let optimised = middle_end.optimise();
        printed.clone_from(&middle_end.printed);
        reporter.accept(optimised)?;
        let module = &middle_end.module;
        match stage {
            Stage::Ir => return Some(Product::Text(print::module(module))),
            Stage::Cfg => {
                return Some(Product::Text(
                    module
                        .functions()
                        .map(|function| Printer { module, function }.graphviz())
                        .collect(),
                ));
            }
            Stage::Module => return Some(Product::Module(middle_end.module)),
            _ => reporter.accept(middle_end.legalise())?,
        }
        printed.clone_from(&middle_end.printed);
        let module = &middle_end.module;
        let settings = Settings {
            level,
            registers: request.registers,
            verify: options.verify,
            keep_records: request.explain.is_some(),
            stack_limit: startup::stack_limit(module, &assembly, options.stack),
            frames_label: frames_label(module),
        };
        let generated = backend::generate(module, &settings, reporter)?;
        let statements = arrange(
            module,
            &generated,
            &assembly,
            options.stack,
            has_assembly,
            reporter,
        );
        // Code that has grown too big for speed may still fit when it is compiled for size.
        if asm::free_words(&statements) >= 0
            || !matches!(level, Level::O1 | Level::O2)
            || module.functions().next().is_none()
        {
            break (middle_end, generated, statements);
        }
        level = Level::Os;
    };
    let module = &middle_end.module;
    if stage == Stage::Assembly {
        return Some(Product::Text(asm::print(&statements, &reporter.sources)));
    }

    if stage == Stage::Page && !module.has_entry() {
        statements.extend(stand_ins(&statements));
    } else {
        let is_compiled = sources
            .iter()
            .any(|source| source.language() != Language::Assembly);
        check_definitions(module, &statements, is_compiled, reporter)?;
    }
    if stage == Stage::Image
        && matches!(options.stack, Stack::Words(_))
        && !startup::has_start_code(module, &assembly)
    {
        let error = Diagnostic::general(
            "`--stack` cannot move the stack of a program that has its own start-up code",
        );
        return reporter.accept(Err(
            error.help("set SP there, and give its bounds with `.stack LOW, HIGH`")
        ));
    }
    let mut linked = asm::link(&statements, &local_arrays(module, &generated), reporter)?;
    if stage == Stage::Map {
        let need = startup::stack_need(module, &generated.frames, has_assembly);
        return Some(Product::Text(map::print(
            module,
            &generated.frames,
            need,
            &statements,
            &linked,
        )));
    }
    if options.debug_info {
        let program = debug_info::Program {
            lowered: &lowered,
            module,
            generated: &generated,
            statements: &statements,
            addresses: &linked.addresses,
        };
        let info = debug_info::collect(&program, level, &reporter.sources);
        linked.image.set_debug_info(info);
    }
    let page = middle_end.history.as_ref().map(|history| {
        let (context, generated, statements) = (&middle_end.context, &generated, &statements);
        let (linked, sources) = (&linked, &reporter.sources);
        Box::new(Page::new(&Compilation {
            history,
            module,
            context,
            generated,
            statements,
            linked,
            sources,
        }))
    });
    Some(Product::Image {
        page,
        image: linked.image,
        assembly: if request.keep_assembly {
            asm::print(&statements, &reporter.sources)
        } else {
            String::new()
        },
    })
}

/// The size of each function's objects in the area that frames share.
fn local_arrays(module: &Module, generated: &Generated) -> Vec<(usize, String)> {
    let objects = generated
        .frames
        .of
        .iter()
        .map(|(id, frame)| (&module.symbols[id].name, &frame.objects));
    objects
        .filter(|(_, objects)| objects.base.is_some() && objects.words > 0)
        .map(|(name, objects)| {
            (
                objects.words as usize,
                format!("the locals of {name}, in {}", generated.frames_label),
            )
        })
        .collect()
}

/// A file with no `main` names its frames after itself, so that its assembly can be linked with a
/// program later.
fn frames_label(module: &Module) -> Name {
    let has_main = module.has_entry();
    let owner = module
        .symbols
        .values()
        .find(|symbol| symbol.is_exported && !has_main);
    let mut label = owner.map_or("__frames".into(), |symbol| {
        format!("__frames_of_{}", symbol.name)
    });
    while module.symbols.values().any(|symbol| *symbol.name == label) {
        label.push('_');
    }
    label.into()
}

/// Settles where an automatic stack goes. It stays put if it provably fits, or if RAM has even less
/// room.
fn arrange(
    module: &Module,
    generated: &Generated,
    assembly: &[Statement],
    stack: Stack,
    has_assembly: bool,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    let need = startup::stack_need(module, &generated.frames, has_assembly);
    let fits = matches!(need, StackNeed::Proven(..=RESERVED_WORDS));
    let chosen = if stack == Stack::Automatic && fits {
        Stack::Reserved
    } else {
        stack
    };
    let statements = startup::arrange(module, generated, assembly, chosen, &need, reporter);
    match stack == Stack::Automatic && !fits && asm::free_words(&statements) < RESERVED_WORDS.into()
    {
        true => startup::arrange(
            module,
            generated,
            assembly,
            Stack::Reserved,
            &need,
            reporter,
        ),
        false => statements,
    }
}

/// Gives the address 0 to each name that only the rest of the program could define.
fn stand_ins(statements: &[Statement]) -> Vec<Statement> {
    let mut missing: BTreeSet<&Name> = statements
        .iter()
        .flat_map(|statement| statement.item.mentions())
        .collect();
    for name in statements
        .iter()
        .filter_map(|statement| statement.item.defines())
    {
        missing.remove(name);
    }
    missing
        .into_iter()
        .map(|name| Item::Equ(name.clone(), 0.into()).into())
        .collect()
}

fn check_definitions(
    module: &Module,
    statements: &[Statement],
    is_compiled: bool,
    reporter: &mut Reporter,
) -> Option<()> {
    let defined: rustc_hash::FxHashSet<&str> = statements
        .iter()
        .filter_map(|statement| statement.item.defines())
        .map(|name| &**name)
        .collect();
    if is_compiled && !defined.contains(START_LABEL) {
        let error = Diagnostic::general("the program has no function `main`")
            .suggest("main", defined.iter().copied());
        return reporter.accept(Err(
            error.note("r16c links a whole program at once, so give it all the source files")
        ));
    }
    let takes_room =
        |item: &Item| !matches!(item, Item::Label(_) | Item::Equ(..) | Item::Stack(..));
    if !statements
        .iter()
        .any(|statement| takes_room(&statement.item))
    {
        return reporter.accept(Err(Diagnostic::general(
            "the program is empty: it has no instructions",
        )));
    }
    for symbol in module.symbols.values().filter(|symbol| {
        matches!(symbol.content, Content::External) && !defined.contains(&*symbol.name)
    }) {
        let error = Diagnostic::error(
            symbol.span,
            format!("`{}` is declared, but never defined", symbol.name),
        )
        .label("used here");
        reporter.report(
            match super::target::R16.library.header_declaring(&symbol.name) {
                Some(header) => error.help(format!(
                    "it is a macro or a type; add `#include <{header}>`"
                )),
                None => error
                    .suggest(&symbol.name, defined.iter().copied())
                    .help("define it, or add the file that does to the command"),
            },
        );
    }
    reporter.checkpoint()
}
