//! Gives each object a region of memory, or a region to each member of a global struct.
//!
//! For `struct { int key; struct node *next; } pool[100]`, all the keys are then one region and all
//! the `next`s another. So what is stored in a key says nothing about the pointers, and each has a
//! range of its own.

use crate::compiler::ir::{Content, Function, Member, Module, Operand, Regions, Slot, SymbolId};
use cranelift_entity::SecondaryMap;
use std::collections::BTreeSet;

/// Memory that no object of the program owns: the heap, and whatever assembly defines.
pub const OUTSIDE: Regions = Regions::only(0);
/// Strings are many, never written, and alike in what they hold, so they share a region.
const STRINGS: Regions = Regions::only(1);
/// Not a region. In a set, it says that the word may be a mere number, and not an address in one of
/// the others.
pub const NUMBER: Regions = Regions::only(2);
/// The objects take the regions from this one up in turn, and share them if they are too many.
const FIRST_OBJECT_REGION: usize = 3;
const OBJECT_REGIONS: usize = Regions::COUNT - FIRST_OBJECT_REGION;

#[derive(Default)]
pub struct Objects {
    pub symbols: SecondaryMap<SymbolId, Regions>,
    pub slots: SecondaryMap<SymbolId, SecondaryMap<Slot, Regions>>,
    /// The members that have regions of their own.
    members: Vec<(Member, Regions)>,
    regions_given: usize,
}

impl Objects {
    pub fn new(module: &Module) -> Self {
        let mut objects = Self::default();
        for (id, symbol) in &module.symbols {
            objects.symbols[id] = match &symbol.content {
                Content::Data(data) if data.is_constant && symbol.name.starts_with("__string") => {
                    STRINGS
                }
                Content::Data(_) => objects.next_region(),
                Content::External => OUTSIDE,
                Content::Function(_) | Content::Removed => Regions::NONE,
            };
        }
        for function in module.functions() {
            let used_slots: BTreeSet<Slot> =
                function.operands().filter_map(Operand::slot).collect();
            for slot in used_slots {
                objects.slots[function.symbol][slot] = objects.next_region();
            }
        }
        objects.split_structs(module);
        objects
    }

    fn next_region(&mut self) -> Regions {
        let turn = self.regions_given % OBJECT_REGIONS;
        self.regions_given += 1;
        Regions::only(FIRST_OBJECT_REGION + turn)
    }

    /// Members get only the regions that are left over, so they never share one.
    fn split_structs(&mut self, module: &Module) {
        let insts = module.functions().flat_map(Function::insts);
        let promised: BTreeSet<u16> = insts
            .filter_map(|it| Some(it.member?.struct_words))
            .collect();
        for (id, symbol) in &module.symbols {
            let Some([first, others @ ..]) = symbol.data().map(|data| &data.members[..]) else {
                continue;
            };
            let has_room = self.regions_given + others.len() <= OBJECT_REGIONS;
            if !has_room || !promised.contains(&first.struct_words) || self.symbols[id] == STRINGS {
                continue;
            }
            self.members.push((*first, self.symbols[id]));
            for &member in others {
                let region = self.next_region();
                self.members.push((member, region));
                self.symbols[id] |= region;
            }
        }
    }

    /// Those of `regions` that an access to this member can be in.
    pub fn restrict(&self, mut regions: Regions, accessed: Member) -> Regions {
        for &(member, region) in &self.members {
            if member.excludes(accessed) {
                regions = regions.without(region);
            }
        }
        regions
    }

    /// The region of a global's word number `offset`.
    pub fn of_word(&self, symbol: SymbolId, offset: usize) -> Regions {
        let whole = self.symbols[symbol];
        for &(member, region) in &self.members {
            let place = (offset % usize::from(member.struct_words)) as u16;
            if whole.meets(region) && (member.first..=member.last).contains(&place) {
                return region;
            }
        }
        whole
    }
}
