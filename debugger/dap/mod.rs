//! The Debug Adapter Protocol, through which editors drive the debugger.
//!
//! ```text
//! editor                              adapter
//! initialize                    ->    its capabilities
//! launch                        ->    compiles; the event `initialized`
//! setBreakpoints and the like   ->    where each one is
//! configurationDone             ->    runs; events `output`, and `stopped` or `exited`
//! stackTrace, variables, next   ->    ...
//! ```
//!
//! One thread reads requests. The program runs in slices, and they are served between those.

mod adapter;
mod breakpoints;
mod inspect;
mod requests;
mod running;
mod server;
mod wire;

pub use requests::Launch;
pub use server::{Host, Program, serve};
