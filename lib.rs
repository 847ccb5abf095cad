//! An optimising compiler from RC, a subset of C11, to the 16-bit r16 machine, with its assembler
//! and emulator.
//!
//! An autograder compiles a submission, runs it on some input, and looks at what it printed and
//! what that cost:
//!
//! ```
//! use r16c::{Devices, Machine, Options, Source, Stop, compile};
//!
//! let submission = r#"
//!     #include <stdio.h>
//!     int main(void) {
//!         int n;
//!         scanf("%d", &n);
//!         printf("%d\n", n * n);
//!     }
//! "#;
//! let compiled = compile(&[Source::new("square.rc", submission)], &Options::default())?;
//!
//! let mut output = Vec::new();
//! let mut machine = Machine::new(&compiled.image);
//! let stop = machine.run(&mut Devices::new(&b"12"[..], &mut output), Some(1_000_000));
//!
//! assert!(matches!(stop, Stop::Halted(0)));
//! assert_eq!(output, b"144\n");
//! assert!(machine.instructions() < 1000);
//! # Ok::<(), r16c::Diagnostics>(())
//! ```
//!
//! To read the source, start at `compiler/driver.rs`. `docs/architecture.md` is the map.

mod compiler;
mod debugger;
mod emulator;
mod isa;
mod printable;
mod runtime;

pub use compiler::{Compiled, Diagnostics, Level, Options, Sanitize, Source, Stack, compile};
pub use emulator::{Devices, Fault, Machine, Stop};
pub use isa::Architecture;
pub use isa::image::{Image, ImageError};

/// What the `r16c` and `r16` commands and this package's tests are built from. It is not API, and
/// may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::compiler::explain::{Audience, Page};
    pub use crate::compiler::ir::interpret;
    pub use crate::compiler::ir::{BinOp, Function, Module, Op};
    pub use crate::compiler::opt::{Context, PASSES, Pass, Scope, pipeline};
    pub use crate::compiler::source::limits::STACK_BYTES;
    pub use crate::compiler::source::{
        Dialect, Message, MessageKind, Strictness, Warning, WarningPolicy, messages_of,
    };
    pub use crate::compiler::target::{R16, Target};
    pub use crate::compiler::{
        Binary, Costs, Dependency, HeaderPaths, InputKind, Language, Outcome, Product, Request,
        Stage, build, kind_of, read_source,
    };
    pub use crate::debugger::{Debugger, Vocabulary, dap};
    pub use crate::emulator::{Observer, Trace, profile::Profile, report, run_observed};
    pub use crate::isa::arguments::{ArgumentError, with_arguments};
    pub use crate::isa::disassemble::disassemble;
    pub use crate::isa::r16::{Instruction, Opcode, Operand, Register};

    pub mod file_system {
        pub use crate::emulator::{DiskUse, lock_disk};
        pub use crate::isa::file_system::{DISK_BYTES, Disk, DiskError, DiskFile};
    }

    pub mod printable {
        pub use crate::printable::text;
    }
}
