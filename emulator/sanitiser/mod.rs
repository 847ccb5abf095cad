//! The emulator's half of `--sanitize`: runs the image's shadow program beside the machine.
//! `isa/shadow/` says how the two keep in step.
//!
//! Each pointer carries its object and its bounds, as in SoftBound and CETS, so an access that lands
//! in a neighbour is still wrong. Each word says which of its bits were never set, as in Memcheck,
//! and those are a mistake only once they decide something.
//!
//! | file | holds |
//! |---|---|
//! | `word`, `objects`, `state` | what is known of a word, of an object, and of the whole run |
//! | `run`, `scopes`, `calls` | the steps: plain ones, lifetimes of locals, and calls with the heap's |
//! | `access`, `arithmetic`, `leaks` | the checks |
//! | `mistake`, `finding` | what was found, as data and in words |

mod access;
mod arithmetic;
mod calls;
mod finding;
mod leaks;
mod mistake;
mod objects;
mod run;
mod scopes;
mod state;
mod word;

pub use finding::Finding;

use crate::isa::shadow::Program;
use mistake::Interruption;
use state::{Run, State};
use std::collections::VecDeque;
use std::sync::Arc;

/// A debugger undoes at most this many instructions, and fewer words than that were sent in them.
const WORDS_BETWEEN_SNAPSHOTS: usize = 1_000_000;

pub struct Sanitiser {
    program: Arc<Program>,
    state: State,
    verdict: Verdict,
    /// Kept only under a debugger, the oldest first.
    snapshots: VecDeque<Snapshot>,
}

#[derive(Clone)]
pub enum Verdict {
    NothingYet,
    /// One mistake, or all the leaks.
    Found(Vec<Finding>),
    /// The machine went where C does not lead, so nothing after that was checked.
    LostTrack,
}

/// A state, and what the machine sent after it, each with the count of instructions at the time.
struct Snapshot {
    state: State,
    verdict: Verdict,
    sent: Vec<(u64, u16)>,
}

impl Sanitiser {
    pub fn new(program: Arc<Program>) -> Self {
        Self {
            state: State::new(&program),
            program,
            verdict: Verdict::NothingYet,
            snapshots: VecDeque::new(),
        }
    }

    pub fn port(&self) -> u16 {
        self.program.port
    }

    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    pub fn has_found_mistake(&self) -> bool {
        matches!(self.verdict, Verdict::Found(_))
    }

    fn run(&mut self) -> Run<'_> {
        Run {
            program: &self.program,
            state: &mut self.state,
        }
    }

    /// Takes a word that the machine wrote to the port.
    #[inline]
    pub fn receive(&mut self, word: u16) {
        if !matches!(self.verdict, Verdict::NothingYet) {
            return;
        }
        if let Err(interruption) = self.run().receive(word) {
            self.give_verdict(&interruption);
        }
    }

    #[cold]
    fn give_verdict(&mut self, interruption: &Interruption) {
        self.verdict = match interruption {
            Interruption::Mistake(mistake) => Verdict::Found(vec![self.run().describe(mistake)]),
            Interruption::LostTrack => Verdict::LostTrack,
        };
    }

    /// The machine has halted.
    pub fn finish(&mut self) {
        if self.program.finds_leaks && matches!(self.verdict, Verdict::NothingYet) {
            let leaks = self.run().leaks();
            if !leaks.is_empty() {
                self.verdict = Verdict::Found(leaks);
            }
        }
    }

    /// Code has run that the shadow knows nothing of.
    pub fn allow_for_foreign_code(&mut self) {
        self.state.has_run_foreign_code = true;
    }

    /// Like [`Self::receive`], but [`Self::rewind`] can take it back.
    pub fn receive_noting(&mut self, instructions: u64, word: u16) {
        let has_room = |it: &Snapshot| it.sent.len() < WORDS_BETWEEN_SNAPSHOTS;
        if !self.snapshots.back().is_some_and(has_room) {
            if self.snapshots.len() == 2 {
                self.snapshots.pop_front();
            }
            self.snapshots.push_back(Snapshot {
                state: self.state.clone(),
                verdict: self.verdict.clone(),
                sent: Vec::new(),
            });
        }
        if let Some(snapshot) = self.snapshots.back_mut() {
            snapshot.sent.push((instructions, word));
        }
        self.receive(word);
    }

    /// Forgets all that happened after so many instructions, by running again from a snapshot.
    pub fn rewind(&mut self, instructions: u64) {
        let is_later = |sent: Option<&(u64, u16)>| sent.is_some_and(|it| it.0 > instructions);
        let Some(last) = self.snapshots.back() else {
            return;
        };
        if !is_later(last.sent.last()) && !self.has_found_mistake() {
            return;
        }
        if is_later(last.sent.first()) && self.snapshots.len() > 1 {
            self.snapshots.pop_back();
        }
        let Some(mut snapshot) = self.snapshots.pop_back() else {
            return;
        };
        snapshot.sent.retain(|it| it.0 <= instructions);
        let has_run_foreign_code = self.state.has_run_foreign_code;
        (self.state, self.verdict) = (snapshot.state.clone(), snapshot.verdict.clone());
        self.state.has_run_foreign_code |= has_run_foreign_code;
        for &(_, word) in &snapshot.sent {
            self.receive(word);
        }
        self.snapshots.push_back(snapshot);
    }
}
