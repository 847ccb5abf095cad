//! The arguments of the requests, under the protocol's names.

use serde::Deserialize;
use std::path::PathBuf;

macro_rules! arguments {
    ($($(#[$doc:meta])* $name:ident { $($(#[$rule:meta])* $field:ident: $ty:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Default, Deserialize)]
        #[serde(rename_all = "camelCase")]
        pub struct $name {
            $($(#[$rule])* pub $field: $ty,)*
        }
    )*};
}

arguments! {
    Initialize {
        lines_start_at1: Option<bool>,
        columns_start_at1: Option<bool>,
    }
    /// What to debug. docs/editors.md describes each field.
    Launch {
        program: PathBuf,
        #[serde(default)] sources: Vec<PathBuf>,
        #[serde(default)] options: Vec<String>,
        #[serde(default)] args: Vec<String>,
        #[serde(alias = "stdin", alias = "inputFile")] input: Option<PathBuf>,
        disk: Option<PathBuf>,
        cwd: Option<PathBuf>,
        #[serde(default)] stop_on_entry: bool,
        #[serde(default)] no_debug: bool,
    }
    Source {
        path: Option<PathBuf>,
        #[serde(default)] source_reference: usize,
    }
    /// Any kind of breakpoint. Each kind has its own few of these fields.
    Breakpoint {
        line: Option<usize>,
        name: Option<String>,
        data_id: Option<String>,
        access_type: Option<String>,
        instruction_reference: Option<String>,
        #[serde(default)] offset: i16,
        condition: Option<String>,
        hit_condition: Option<String>,
    }
    SetBreakpoints {
        source: Option<Source>,
        #[serde(default)] breakpoints: Vec<Breakpoint>,
    }
    Step {
        granularity: Option<String>,
    }
    StackTrace {
        #[serde(default)] start_frame: usize,
        #[serde(default)] levels: usize,
    }
    Scopes {
        frame_id: usize,
    }
    ValueFormat {
        #[serde(default)] hex: bool,
    }
    Variables {
        variables_reference: usize,
        filter: Option<String>,
        #[serde(default)] start: usize,
        #[serde(default)] count: usize,
        format: Option<ValueFormat>,
    }
    /// For `setVariable` and `dataBreakpointInfo`.
    Child {
        variables_reference: Option<usize>,
        frame_id: Option<usize>,
        name: String,
        value: Option<String>,
    }
    /// For `evaluate` and `setExpression`.
    Evaluate {
        expression: String,
        value: Option<String>,
        frame_id: Option<usize>,
        context: Option<String>,
        format: Option<ValueFormat>,
    }
    Completions {
        frame_id: Option<usize>,
        text: String,
        column: usize,
    }
    Disassemble {
        memory_reference: String,
        #[serde(default)] offset: i32,
        #[serde(default)] instruction_offset: i32,
        instruction_count: u16,
    }
}
