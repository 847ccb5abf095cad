//! The table of objects, and what is known of each word of memory.
//!
//! An object's entry outlives it, so that a stale pointer can say what it pointed to. Entries that
//! nothing mentions any more are found by mark and sweep, and used again.

use super::word::{ObjectId, Word};
use crate::isa::ADDRESSES;
use crate::isa::shadow::{DeclarationId, Program, ScopeId, Site, StepId};
use std::ops::{Index, IndexMut, Range};

/// A sweep reads all of memory, so it waits for at least this many new entries.
const FEWEST_BETWEEN_SWEEPS: usize = ADDRESSES;

/// Where something happened: the user's line, and then its callers.
pub type Trail = Vec<Site>;

#[derive(Clone)]
pub struct Object {
    pub kind: Kind,
    pub address: u16,
    pub words: u16,
    pub is_read_only: bool,
    pub life: Life,
}

#[derive(Clone, PartialEq)]
pub enum Kind {
    Declared(DeclarationId),
    /// From `malloc` and its kin, there.
    Heap(Trail),
    Alloca(Trail),
    /// Where `longjmp` goes. The first word of a `jmp_buf` points to it.
    JumpTarget {
        depth: usize,
        step: StepId,
        scope: ScopeId,
    },
}

#[derive(Clone, PartialEq)]
pub enum Life {
    Live,
    Freed(Trail),
    /// Its function returned there, or was left by `longjmp`.
    Returned(Site),
    OutOfScope,
}

impl Object {
    pub fn new(kind: Kind, address: u16, words: u16) -> Self {
        Self {
            kind,
            address,
            words,
            is_read_only: false,
            life: Life::Live,
        }
    }

    pub fn is_live(&self) -> bool {
        matches!(self.life, Life::Live)
    }

    pub fn is_on_heap(&self) -> bool {
        matches!(self.kind, Kind::Heap(_))
    }

    /// As indices into memory.
    pub fn extent(&self) -> Range<usize> {
        let start = usize::from(self.address);
        start..ADDRESSES.min(start + usize::from(self.words))
    }
}

#[derive(Clone)]
pub struct Objects {
    table: Vec<Object>,
    /// The first entries are never used again: two stand for no object, and one for each declaration.
    permanent: usize,
    unused: Vec<ObjectId>,
    next_sweep: usize,
    /// By the addresses that C's pointers have.
    pub memory: Vec<Word>,
    /// The last object to have had each word.
    pub owners: Vec<ObjectId>,
}

impl Index<ObjectId> for Objects {
    type Output = Object;
    fn index(&self, id: ObjectId) -> &Object {
        &self.table[id.0 as usize]
    }
}

impl IndexMut<ObjectId> for Objects {
    fn index_mut(&mut self, id: ObjectId) -> &mut Object {
        &mut self.table[id.0 as usize]
    }
}

/// A global itself; or, for a local that is kept in registers, what its unset words point to.
pub fn declared(declaration: DeclarationId) -> ObjectId {
    ObjectId(ObjectId::NULL.0 + 1 + declaration.0)
}

impl Objects {
    pub fn new(program: &Program) -> Self {
        let nothing = Object {
            life: Life::OutOfScope,
            ..Object::new(Kind::Alloca(Trail::new()), 0, 0)
        };
        let mut table = vec![nothing; declared(DeclarationId(0)).0 as usize];
        for (index, declaration) in program.declarations.iter().enumerate() {
            table.push(Object {
                life: Life::OutOfScope,
                ..Object::new(
                    Kind::Declared(DeclarationId::new(index)),
                    0,
                    declaration.words,
                )
            });
        }
        Self {
            permanent: table.len(),
            next_sweep: table.len() + FEWEST_BETWEEN_SWEEPS,
            table,
            unused: Vec::new(),
            memory: vec![Word::default(); ADDRESSES],
            owners: vec![ObjectId::NONE; ADDRESSES],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (ObjectId, &Object)> {
        (0..).map(ObjectId).zip(&self.table)
    }

    /// Gives a pointer to a new object, none of whose words is set.
    pub fn make(&mut self, object: Object) -> Word {
        let extent = object.extent();
        let id = match self.unused.pop() {
            Some(id) => {
                self[id] = object;
                id
            }
            None => {
                self.table.push(object);
                ObjectId(self.table.len() as u32 - 1)
            }
        };
        self.owners[extent.clone()].fill(id);
        for (offset, word) in self.memory[extent].iter_mut().enumerate() {
            *word = Word::never_set(id, offset as u16);
        }
        self.pointer_to(id)
    }

    pub fn pointer_to(&self, id: ObjectId) -> Word {
        Word::pointer(id, self[id].address, self[id].words)
    }

    /// Takes all of an object to have been written, by code that has no shadow.
    pub fn set_all(&mut self, id: ObjectId) {
        if self[id].is_live() {
            let extent = self[id].extent();
            for word in self.memory[extent].iter_mut().filter(|it| !it.is_set()) {
                *word = Word::number(word.value);
            }
        }
    }

    pub fn sweep_if_due(&mut self, registers: &[Word]) {
        if !self.unused.is_empty() || self.table.len() < self.next_sweep {
            return;
        }
        let mut is_mentioned = vec![false; self.table.len()];
        let in_words = self.memory.iter().chain(registers).map(|word| word.object);
        for id in in_words.chain(self.owners.iter().copied()) {
            is_mentioned[id.0 as usize] = true;
        }
        let is_unused =
            |(id, object): &(ObjectId, &Object)| !object.is_live() && !is_mentioned[id.0 as usize];
        let entries = self.iter().skip(self.permanent);
        self.unused = entries.filter(is_unused).map(|(id, _)| id).collect();
        let kept = self.table.len() - self.unused.len();
        self.next_sweep = 2 * kept + FEWEST_BETWEEN_SWEEPS;
    }
}
