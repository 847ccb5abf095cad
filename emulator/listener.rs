//! How a machine hands on the words that a checked program writes to its port.

use super::Stop;

pub struct Listener<'a> {
    /// A machine address.
    pub port: u16,
    /// If this refuses a word, the machine stops at the instruction that wrote it.
    pub receive: &'a mut dyn FnMut(u16) -> Result<(), Stop>,
}
