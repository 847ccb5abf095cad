//! Finds the blocks on the heap that nothing points to, by marking from the variables that exist.

use super::finding::{Finding, Remark, count};
use super::objects::{Kind, Trail};
use super::scopes::{locals_of, outwards};
use super::state::Run;
use super::word::Word;
use crate::isa::shadow::Storage;
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Default)]
struct Loss {
    blocks: usize,
    words: usize,
}

impl Run<'_> {
    /// One finding for each place that made such blocks, the most words first.
    pub fn leaks(&self) -> Vec<Finding> {
        let is_reached = self.reached_objects();
        let mut losses: BTreeMap<&Trail, Loss> = BTreeMap::new();
        for (id, object) in self.state.objects.iter() {
            if let Kind::Heap(trail) = &object.kind
                && object.is_live()
                && !is_reached[id.0 as usize]
            {
                let loss = losses.entry(trail).or_default();
                loss.blocks += 1;
                loss.words += usize::from(object.words);
            }
        }
        let mut losses: Vec<_> = losses.into_iter().collect();
        losses.sort_by_key(|(_, loss)| Reverse(loss.words));
        let describe = |(trail, loss): (&Trail, Loss)| Finding {
            headline: format!(
                "memory leak: {} in {} that nothing points to",
                count(loss.words, "word"),
                count(loss.blocks, "block")
            ),
            remarks: vec![Remark::in_call("allocated", trail)],
            ..Finding::default()
        };
        losses.into_iter().map(describe).collect()
    }

    fn reached_objects(&self) -> Vec<bool> {
        let objects = &self.state.objects;
        let mut is_reached = vec![false; objects.iter().count()];
        let mut waiting = self.locals_in_registers();
        for (id, object) in objects.iter().filter(|(_, it)| !it.is_on_heap()) {
            if object.is_live() {
                waiting.push(objects.pointer_to(id));
            }
        }
        while let Some(word) = waiting.pop() {
            let Some(id) = word.target() else { continue };
            if objects[id].is_live() && !std::mem::replace(&mut is_reached[id.0 as usize], true) {
                waiting.extend(&objects.memory[objects[id].extent()]);
            }
        }
        is_reached
    }

    /// Those of the functions that `exit` was called from.
    fn locals_in_registers(&self) -> Vec<Word> {
        let mut words = Vec::new();
        for frame in &self.state.frames {
            let function = self.function_of(frame);
            let scopes = outwards(function, frame.scope);
            for local in scopes.flat_map(|scope| locals_of(function, scope)) {
                if local.storage == Storage::Registers {
                    let length = self.program.declarations[local.declaration.index()].words;
                    let start = frame.base + local.register.index();
                    words.extend(&self.state.registers[start..][..length.into()]);
                }
            }
        }
        words
    }
}
