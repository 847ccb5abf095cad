//! `cargo bench`: measures everything that `docs/performance.md` reports. Each output is checked
//! before it counts.

mod allocators;
mod calls;
mod code;
mod large;
mod machines;
mod shapes;
mod timing;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    code::against_tuned_assembly("benches/kernels", "kernel")?;
    code::against_tuned_assembly("benches/patterns", "pattern")?;
    code::applications()?;
    code::library()?;
    calls::floating_point()?;
    machines::against_tuned_assembly()?;
    machines::against_r16()?;
    allocators::against_ours()?;
    let folder = tempfile::tempdir()?;
    timing::compiler(folder.path())?;
    timing::growth(folder.path())?;
    timing::pages(folder.path())?;
    timing::limits(folder.path())?;
    timing::emulator(folder.path())?;
    machines::emulators(&timing::PORTABLE_RUNS)?;
    timing::checked_runs(folder.path())
}
