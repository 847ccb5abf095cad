//! Objects, which `-c` writes and a link reads, and archives of them.
//!
//! An object has no machine code, since the whole program is optimised at the link. For C it has
//! the preprocessed tokens, which were parsed and checked when it was made. Their meaning is fixed
//! by the language, so the format need not change when the compiler's trees do. It also has the
//! text of every file that they came from, for messages, `-g` and `--explain`.
//!
//! | file | what it has |
//! |---|---|
//! | `binary` | how objects and archives are known by their first bytes |
//! | `format` | [`Object`], exactly as it is stored |
//! | `tokens` | the way from tokens to an object and back |
//! | `names` | what a file defines, and what it leaves to others |
//! | `archive` | reading what `ar` makes, and choosing the members that are needed |

pub mod archive;
mod binary;
mod format;
mod names;
mod tokens;

pub use binary::{Binary, OBJECT_MAGIC};
pub use format::{Code, Object, Settings, StoredFile};
pub use names::Names;
pub use tokens::{Unpacker, pack};
