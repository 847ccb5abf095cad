//! All the tests that drive the compiler and the emulator from outside. `docs/testing.md` says what
//! each part is for.

mod adapter;
mod arguments;
mod arithmetic;
mod blocks;
#[cfg(unix)]
mod building;
mod coefficients;
mod commands;
mod course;
mod debugging;
mod diagnostics;
mod dialects;
mod emulators;
mod encodings;
mod explain;
mod file_system;
mod files;
mod formats;
mod fuzz;
mod graphs;
mod layering;
mod library;
mod limits;
mod lints;
mod machine_encodings;
mod machine_views;
mod machines;
mod manual;
mod mathematics;
mod memory;
mod names;
mod passes;
mod posix;
mod preprocessor;
mod programs;
mod properties;
mod random;
mod sanitize;
mod steps;
mod support;
mod terminal;
mod variables;
mod wide_text;
