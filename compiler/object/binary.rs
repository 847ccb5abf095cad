//! Tells the files that are not text apart.

pub const OBJECT_MAGIC: &[u8] = b"R16O\0";

/// What the first bytes of a file show it to be, whatever its name.
#[derive(Clone, Copy, PartialEq)]
pub enum Binary {
    Object,
    Archive,
    /// What the host's compiler makes.
    Elf,
}

impl Binary {
    pub fn recognise(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(OBJECT_MAGIC) {
            Some(Self::Object)
        } else if bytes.starts_with(b"!<arch>\n") || bytes.starts_with(b"!<thin>\n") {
            Some(Self::Archive)
        } else {
            bytes.starts_with(b"\x7fELF").then_some(Self::Elf)
        }
    }
}
