//! Sets the size of the module's stack, which is fixed when the module is linked.

/// The linker's own 1 MiB is too little for deeply nested input. With this much, the browser's
/// limit on the depth of calls comes first. Only the pages that are used cost anything.
const STACK_BYTES: usize = 32 << 20;

fn main() {
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
