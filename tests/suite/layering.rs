//! Imports run one way: between the parts of the project, and between any of its files.
//!
//! Each file is parsed, and every path that it mentions is followed, through any `pub use`, to the
//! file that defines the item. `docs/architecture.md` lists the parts in their order.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

/// Files under the first path may import nothing under the second, though it comes earlier.
const FORBIDDEN: [(&str, &[&str]); 6] = [
    ("compiler/", &["emulator/r16/"]),
    ("compiler/ir/", KNOWS_A_MACHINE),
    ("compiler/analysis/", KNOWS_A_MACHINE),
    ("compiler/opt/", KNOWS_A_MACHINE),
    ("compiler/backend/", &["compiler/opt/", "isa/", "emulator/"]),
    ("compiler/target/", &["compiler/opt/"]),
];
const KNOWS_A_MACHINE: &[&str] = &["isa/", "emulator/", "runtime/", "compiler/asm/"];

/// A path such as `compiler::ir::Block`.
type Segments = Vec<String>;

#[derive(Default)]
struct Module {
    file: String,
    /// Each path that the file mentions, as it is written.
    mentions: Vec<Segments>,
    /// What each name in a `use` stands for.
    uses: BTreeMap<String, Segments>,
}

impl Module {
    /// A `pub use` only forwards a name, so it does not count as a mention.
    fn add_use(&mut self, tree: &UseTree, mut path: Segments, is_forwarded: bool) {
        let name = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_forwarded);
            }
            UseTree::Group(group) => {
                for item in &group.items {
                    self.add_use(item, path.clone(), is_forwarded);
                }
                return;
            }
            UseTree::Glob(_) => {
                assert_ne!(path, ["super"], "{} hides what it imports", self.file);
                return self.mentions.push(path);
            }
            UseTree::Name(last) => {
                if last.ident != "self" {
                    path.push(last.ident.to_string());
                }
                path[path.len() - 1].clone()
            }
            UseTree::Rename(last) => {
                path.push(last.ident.to_string());
                last.rename.to_string()
            }
        };
        self.uses.insert(name, path.clone());
        if !is_forwarded {
            self.mentions.push(path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_forwarded = !matches!(item.vis, Visibility::Inherited);
        self.add_use(&item.tree, Segments::new(), is_forwarded);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            let segments = path.segments.iter().map(|it| it.ident.to_string());
            self.mentions.push(segments.collect());
        }
        visit::visit_path(self, path);
    }

    /// Unit tests may use whatever they need.
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }
}

#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn read(&mut self, name: Segments, file: String) {
        let syntax = syn::parse_file(&std::fs::read_to_string(&file).unwrap()).unwrap();
        let mut module = Module {
            file,
            ..Module::default()
        };
        module.visit_file(&syntax);
        self.0.insert(name.clone(), module);
        for item in &syntax.items {
            if let Item::Mod(child) = item
                && child.content.is_none()
            {
                let child = [name.clone(), vec![child.ident.to_string()]].concat();
                let stem = child.join("/");
                let is_folder = Path::new(&stem).is_dir();
                self.read(child, stem + if is_folder { "/mod.rs" } else { ".rs" });
            }
        }
    }

    /// The module that defines what `path` means in the module `from`.
    fn resolve(&self, from: &Segments, path: &[String]) -> Segments {
        let mut module = from.clone();
        for segment in path {
            let child = [module.clone(), vec![segment.clone()]].concat();
            let used = self.0[&module].uses.get(segment);
            if segment == "crate" {
                module.clear();
            } else if segment == "super" {
                module.pop();
            } else if self.0.contains_key(&child) {
                module = child;
            } else if let Some(used) = used.filter(|used| used[0] != *segment) {
                module = self.resolve(&module, used);
            } else {
                break;
            }
        }
        module
    }
}

/// Each pair of files of the library of which the first imports the second.
fn imports() -> BTreeSet<(String, String)> {
    let mut library = Crate::default();
    library.read(Segments::new(), "lib.rs".into());
    let mut imports = BTreeSet::new();
    for (name, module) in &library.0 {
        for path in &module.mentions {
            let imported = &library.0[&library.resolve(name, path)];
            if imported.file != module.file {
                imports.insert((module.file.clone(), imported.file.clone()));
            }
        }
    }
    imports
}

#[test]
fn imports_are_followed_to_the_defining_file() {
    let through_a_forward = ("compiler/opt/hoist.rs", "compiler/analysis/loops.rs");
    let by_a_path_in_code = ("compiler/opt/table.rs", "compiler/opt/hoist.rs");
    let imports = imports();
    for (from, to) in [through_a_forward, by_a_path_in_code] {
        assert!(imports.contains(&(from.into(), to.into())), "{from} {to}");
    }
}

#[test]
fn no_files_import_each_other() {
    let imports = imports();
    let edges = imports.iter().map(|(from, to)| (&from[..], &to[..]));
    let graph: DiGraphMap<&str, ()> = edges.collect();
    let mut cycles = tarjan_scc(&graph);
    cycles.retain(|component| component.len() > 1);
    assert!(cycles.is_empty(), "{cycles:#?}");
}

#[test]
fn each_part_imports_only_those_above_it_in_the_map() {
    let page = include_str!("../../docs/architecture.md");
    let map = page.split("\n## ").find(|part| part.starts_with("The map"));
    let rows = map.unwrap().lines();
    let parts: Vec<&str> = rows
        .filter_map(|row| row.strip_prefix("| `")?.split(['`', '*']).next())
        .collect();
    // The first row that fits, since `compiler/*.rs` fits every folder of the compiler too.
    let rank = |file: &str| {
        let row = parts.iter().position(|part| file.starts_with(part));
        row.unwrap_or_else(|| panic!("{file} is not in the map"))
    };
    for (from, to) in imports() {
        assert!(rank(&to) <= rank(&from), "{from} imports {to}");
    }
}

#[test]
fn the_optimiser_knows_no_machine_and_the_back_end_no_optimiser() {
    for (from, to) in imports() {
        for (part, forbidden) in FORBIDDEN {
            let is_forbidden = forbidden.iter().any(|other| to.starts_with(other));
            assert!(
                !(from.starts_with(part) && is_forbidden),
                "{from} imports {to}"
            );
        }
    }
}
