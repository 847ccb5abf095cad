//! Writes the Graphviz language. All text goes through [`quoted`], so none of it can become syntax.

use crate::compiler::ir::{Module, SymbolId};
use std::fmt::Display;

/// Older versions of Graphviz refuse a quoted string of over 16,384 bytes, and a box wider than
/// this many characters is no use to read.
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy, PartialEq)]
pub enum Edges {
    Directed,
    Undirected,
}

pub struct Writer {
    text: String,
    edges: Edges,
    /// Nodes share one space of names, so each is named after its cluster.
    cluster: String,
}

impl Writer {
    /// `settings` are statements that hold for the whole graph.
    pub fn new(name: &str, edges: Edges, settings: &[&str]) -> Self {
        let keyword = if edges == Edges::Directed {
            "digraph"
        } else {
            "graph"
        };
        let mut text = format!("{keyword} {name} {{\n");
        for setting in ["fontname = monospace", "node [fontname = monospace]"]
            .iter()
            .chain(settings)
        {
            text += &format!("    {setting}\n");
        }
        Self {
            text,
            edges,
            cluster: String::new(),
        }
    }

    /// Gives the whole graph, with a cluster for each function that `fill` writes the inside of.
    pub fn with_clusters(
        mut self,
        module: &Module,
        functions: &[SymbolId],
        fill: impl Fn(&mut Self, SymbolId),
    ) -> String {
        for &id in functions {
            let name = &module.symbols[id].name;
            self.cluster = name.to_string();
            self.text += &format!("    subgraph {} {{\n", quoted(&format!("cluster_{name}")));
            self.text += &format!("        label = {}\n", quoted(name));
            fill(&mut self, id);
            self.text += "    }\n";
        }
        self.text + "}\n"
    }

    fn id(&self, node: impl Display) -> String {
        quoted(&format!("{} {node}", self.cluster))
    }

    /// A box of lines that are set flush left.
    pub fn listing(&mut self, node: impl Display, lines: &[String]) {
        self.text += &format!("        {} [shape = box, label = \"\"\n", self.id(node));
        for line in lines {
            self.text += &format!(
                "            + \"{}\\l\"\n",
                escaped(&shortened(line.trim_end()))
            );
        }
        self.text += "        ]\n";
    }

    /// `attributes` is Graphviz's own syntax, here and for an edge.
    pub fn node(&mut self, node: impl Display, label: [&str; 2], attributes: &str) {
        let [first, second] = label.map(escaped);
        self.text += &format!(
            "        {} [label = \"{first}\\n{second}\", {attributes}]\n",
            self.id(node)
        );
    }

    pub fn edge(&mut self, from: impl Display, to: impl Display, attributes: &str) {
        let arrow = if self.edges == Edges::Directed {
            "->"
        } else {
            "--"
        };
        self.text += &format!("        {} {arrow} {}", self.id(from), self.id(to));
        if !attributes.is_empty() {
            self.text += &format!(" [{attributes}]");
        }
        self.text += "\n";
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// Graphviz reads `&lt;` and the like inside any string.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

fn shortened(line: &str) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{} ...", &line[..end]),
        None => line.into(),
    }
}

/// Pads each cell to the widest in its column.
pub fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> Vec<String> {
    let mut widths = [0; COLUMNS];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.len().min(LONGEST_LINE).max(*width);
        }
    }
    let mut lines = Vec::new();
    for row in rows {
        let cells: Vec<String> = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}"))
            .collect();
        lines.push(cells.join("  "));
    }
    lines
}
