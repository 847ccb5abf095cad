//! Files: stdio on every machine, r16's file system, and `r16 disk`.

mod cut_off;
mod host;
mod stdio;
mod unusable;

use crate::support::{self, Folder};
use r16c::{Devices, Image, Level, Machine, Source, Stop};

/// Far more than any of these programs needs, so a run that gets here has hung.
const MOST_STEPS: u64 = 10_000_000;

fn image_of(name: &str) -> Image {
    let source = Source::read(format!("tests/programs/disks/{name}.rc")).unwrap();
    support::image(&[source], Level::O2)
}

struct DiskRun {
    status: u8,
    output: String,
    disk: Vec<u8>,
}

/// Runs a program on a disk that starts with these bytes.
fn run_on(image: &Image, disk: &[u8]) -> DiskRun {
    let (folder, mut output) = (Folder::with(&[]), Vec::new());
    folder.write("disk", disk);
    let mut devices = Devices::new(&b""[..], &mut output);
    devices.attach_disk(&folder.path("disk")).unwrap();
    let Stop::Halted(status) = Machine::new(image).run(&mut devices, Some(MOST_STEPS)) else {
        panic!("the program did not halt");
    };
    drop(devices);
    DiskRun {
        status,
        output: String::from_utf8_lossy(&output).into(),
        disk: folder.read("disk"),
    }
}
