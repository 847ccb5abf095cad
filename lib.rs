//! An optimising compiler from RC, a subset of C11, to the 16-bit r16 machine, with its assembler
//! and emulator.
//!
//! An autograder compiles a submission, runs it on some input, and looks at what it printed and
//! what that cost:
//!
//! ```
//! use r16c::{Options, Source, Stop, compile, run};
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
//! let run = run(&compiled.image, b"12", 1_000_000);
//!
//! assert!(matches!(run.stop, Stop::Halted(0)));
//! assert_eq!(run.output, b"144\n");
//! assert!(run.instructions < 1000);
//! # Ok::<(), r16c::Diagnostics>(())
//! ```
//!
//! [`emit`] gives the IR or the assembly of a program or a part of one, for snapshot tests.
//! [`Diagnostics::messages`] gives errors and warnings as data. A [`Machine`] runs a step at a time.
//!
//! To read the source, start at `compiler/driver.rs`. `docs/architecture.md` is the map.

mod compiler;
mod debugger;
mod emulator;
mod isa;
mod printable;
mod runtime;

pub use compiler::source::{Message, MessageKind, Place};
pub use compiler::{
    Allocator, Compiled, Diagnostics, Emit, Emitted, Level, Options, Sanitize, Source, Stack,
    compile, emit,
};
pub use emulator::{Devices, Fault, Machine, Run, Stop, run};
pub use isa::Architecture;
pub use isa::image::{Image, ImageError};

/// What the `r16c` and `r16` commands and this package's tests are built from. It is not API, and
/// may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::compiler::explain::{Audience, Page, Run, Transcript};
    pub use crate::compiler::ir::interpret;
    pub use crate::compiler::ir::{BinOp, Function, Module, Op};
    pub use crate::compiler::opt::{Context, PASSES, Pass, Scope, pipeline};
    pub use crate::compiler::plugin::{Format, Plugin};
    pub use crate::compiler::source::limits::STACK_BYTES;
    pub use crate::compiler::source::{
        Dialect, MessageKind, Strictness, Warning, WarningPolicy, closest,
    };
    pub use crate::compiler::target::{R16, Target, of as target_of};
    pub use crate::compiler::{
        AnyPass, Binary, Command, Costs, Dependency, HeaderPaths, InputKind, Language, Outcome,
        Product, Request, Stage, build, kind_of, read_source,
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
