//! Collects a tree's nodes in preorder, and prunes a tree that is too big or too deep.

use crate::compiler::explain::model::Branch;
use crate::compiler::explain::tables::Numbering;
use crate::compiler::source::Span;

/// An outline has no room to indent further.
const MOST_DEPTH: usize = 48;

pub struct Outline<'a, 'b> {
    numbering: &'a mut Numbering<'b>,
    most_nodes: usize,
    branches: Vec<Branch>,
    depth: usize,
    /// The depth of the last node, if it is the mark for what was pruned.
    pruned_at: Option<usize>,
}

impl<'a, 'b> Outline<'a, 'b> {
    pub fn new(numbering: &'a mut Numbering<'b>, most_nodes: usize) -> Self {
        Self {
            numbering,
            most_nodes,
            branches: Vec::new(),
            depth: 0,
            pruned_at: None,
        }
    }

    /// `role` is what the node is to its parent, where the order alone does not tell.
    pub fn node(
        &mut self,
        role: &str,
        kind: &str,
        detail: &str,
        span: Span,
        add_children: impl FnOnce(&mut Self),
    ) {
        if self.branches.len() < self.most_nodes && self.depth < MOST_DEPTH {
            self.push([role, kind, detail], span);
            self.pruned_at = None;
            self.depth += 1;
            add_children(self);
            self.depth -= 1;
        } else if self.pruned_at != Some(self.depth) {
            self.push(["the rest is too big to show", "…", ""], span);
            self.pruned_at = Some(self.depth);
        }
    }

    pub fn leaf(&mut self, role: &str, kind: &str, detail: &str, span: Span) {
        self.node(role, kind, detail, span, |_| {});
    }

    pub fn finish(self) -> Vec<Branch> {
        self.branches
    }

    fn push(&mut self, words: [&str; 3], span: Span) {
        let words = words.map(|word| self.numbering.text(word));
        let place = self.numbering.place(span.into());
        self.branches.push(Branch(self.depth, words, place));
    }
}
