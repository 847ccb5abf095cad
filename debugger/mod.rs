//! A source-level debugger, which can also run backwards.
//!
//! It has two faces: gdb's commands, as a line of text in and text out, and the Debug Adapter
//! Protocol. The compiler checks its expressions, and the emulator runs its program.
//!
//! | files | job |
//! |---|---|
//! | `history`, `state`, `motion` | run the machine either way, until a step is over |
//! | `locations`, `points` | breakpoints and watchpoints |
//! | `types`, `value`, `variables`, `format`, `show` | find a value, and put it into words |
//! | `names`, `evaluate`, `call`, `excursion` | expressions |
//! | `commands`, `console`, `running`, `stopping`, `inspect`, `memory`, `complete` | gdb's face |
//! | `dap/` | an editor's |

mod call;
mod commands;
mod complete;
mod console;
pub mod dap;
mod evaluate;
mod excursion;
mod format;
mod history;
mod inspect;
mod locations;
mod memory;
mod motion;
mod names;
mod points;
mod running;
mod show;
mod state;
mod stopping;
mod types;
mod value;
mod variables;

pub use complete::Vocabulary;
pub use state::Debugger;
