//! The decisions that passes note for `--explain`, each with its place in the source.

use super::Origin;

#[derive(Default)]
pub struct Remarks {
    /// Text is made only if someone is going to read it.
    is_wanted: bool,
    pub list: Vec<(Origin, String)>,
}

impl Remarks {
    pub fn new(is_wanted: bool) -> Self {
        Self {
            is_wanted,
            list: Vec::new(),
        }
    }

    pub fn add(&mut self, origin: Origin, text: impl FnOnce() -> String) {
        if self.is_wanted {
            self.list.push((origin, text()));
        }
    }
}
