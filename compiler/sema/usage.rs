//! Notes where each local is assigned and read, for the warnings in `flow.rs`.

use super::tree::LocalId;
use crate::compiler::source::Span;
use cranelift_entity::SecondaryMap;

/// Follows the locals through a function's text.
#[derive(Default)]
pub struct Usage {
    pub locals: SecondaryMap<LocalId, LocalUsage>,
    /// The loops and branches around the current point, outermost first.
    pub enclosing: Vec<Construct>,
    /// A label lets later assignments run first.
    pub has_label: bool,
    /// Holds back the events of code that runs later than it is written.
    pub postponed: Option<Vec<Event>>,
}

pub enum Event {
    Assign(LocalId),
    Read {
        id: LocalId,
        span: Span,
        may_skip_first_pass: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Construct {
    Loop,
    Branch,
}

#[derive(Clone, Default)]
pub struct LocalUsage {
    /// How many constructs enclose the declaration.
    pub depth: usize,
    pub is_mentioned: bool,
    pub is_assigned: bool,
    /// A read above every assignment, and whether it is sure to run before them too.
    pub early_read: Option<(Span, bool)>,
}

impl Usage {
    pub fn declare(&mut self, id: LocalId) {
        self.locals[id].depth = self.enclosing.len();
    }

    pub fn mention(&mut self, id: LocalId) {
        self.locals[id].is_mentioned = true;
    }

    /// The local is written, or its address is taken.
    pub fn assign(&mut self, id: LocalId) {
        self.record(Event::Assign(id));
    }

    pub fn read(&mut self, id: LocalId, span: Span) {
        let local = &self.locals[id];
        if !local.is_assigned && local.early_read.is_none() {
            let mut from_first_loop = self.enclosing[local.depth..]
                .iter()
                .skip_while(|&&it| it != Construct::Loop);
            let may_skip_first_pass = from_first_loop.any(|&it| it == Construct::Branch);
            self.record(Event::Read {
                id,
                span,
                may_skip_first_pass,
            });
        }
    }

    pub fn record(&mut self, event: Event) {
        match (&mut self.postponed, event) {
            (Some(postponed), event) => postponed.push(event),
            (None, Event::Assign(id)) => self.locals[id].is_assigned = true,
            (
                None,
                Event::Read {
                    id,
                    span,
                    may_skip_first_pass,
                },
            ) => {
                let local = &mut self.locals[id];
                if !local.is_assigned {
                    local
                        .early_read
                        .get_or_insert((span, !may_skip_first_pass && !self.has_label));
                }
            }
        }
    }

    /// Gives what was being held back already, for `take_postponed` to put back.
    pub fn postpone(&mut self) -> Option<Vec<Event>> {
        self.postponed.replace(Vec::new())
    }

    pub fn take_postponed(&mut self, outer: Option<Vec<Event>>) -> Vec<Event> {
        std::mem::replace(&mut self.postponed, outer).unwrap_or_default()
    }

    pub fn replay(&mut self, events: Vec<Event>) {
        for event in events {
            self.record(event);
        }
    }
}
