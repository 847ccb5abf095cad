//! Where each value is used.
//!
//! Calls cut a block into *stretches*, since keeping a value across a call is what costs most.

use crate::compiler::analysis::Frequencies;
use crate::compiler::ir::{Block, EdgeId, Function, Inst, Operand, Terminator, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

/// A value's list of sites stops growing here, so a list of this length may be incomplete.
const MOST_SITES: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    /// The part of a block that follows this many of its calls, up to and including the next.
    Stretch { block: Block, calls_before: usize },
    /// As an argument on one of several edges.
    Edge(EdgeId),
}

pub type Sites = SmallVec<[Site; 2]>;

impl Site {
    pub fn frequency(self, frequencies: &Frequencies) -> f32 {
        match self {
            Self::Stretch { block, .. } => frequencies.of_block[block],
            Self::Edge(edge) => frequencies.of_edge(edge),
        }
    }
}

#[derive(Clone, Default)]
pub struct Usage {
    pub sites: Sites,
    /// Something uses it other than as the address of a load or store.
    pub is_data: bool,
}

impl Usage {
    /// How often all its sites run together.
    pub fn frequency(&self, frequencies: &Frequencies) -> f32 {
        self.sites
            .iter()
            .map(|site| site.frequency(frequencies))
            .sum()
    }

    pub fn has_all_sites(&self) -> bool {
        self.sites.len() < MOST_SITES
    }
}

pub struct Uses(SecondaryMap<Value, Usage>);

impl Uses {
    pub fn new(function: &Function) -> Self {
        Self(SecondaryMap::with_capacity(function.names.len()))
    }

    pub fn of(&self, value: Value) -> &Usage {
        &self.0[value]
    }

    pub fn note_inst(&mut self, inst: &Inst, site: Site) {
        for (position, &arg) in inst.args.iter().enumerate() {
            let is_address = position == 0 && inst.address().is_some();
            self.note(arg, site, is_address);
        }
    }

    pub fn note_terminator(&mut self, terminator: &Terminator, block: Block, calls_before: usize) {
        let last_stretch = Site::Stretch {
            block,
            calls_before,
        };
        for &arg in &terminator.args {
            self.note(arg, last_stretch, false);
        }
        for (index, edge) in terminator.edges.iter().enumerate() {
            let site = if terminator.edges.len() == 1 {
                last_stretch
            } else {
                Site::Edge(EdgeId { from: block, index })
            };
            for &arg in &edge.args {
                self.note(arg, site, false);
            }
        }
    }

    fn note(&mut self, operand: Operand, site: Site, is_address: bool) {
        let Operand::Value(value) = operand else {
            return;
        };
        let usage = &mut self.0[value];
        usage.is_data |= !is_address;
        if usage.has_all_sites() && !usage.sites.contains(&site) {
            usage.sites.push(site);
        }
    }
}
