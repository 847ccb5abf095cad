//! A disk that holds something else, or is damaged, is refused and left as it is.

use super::{image_of, run_on};
use crate::support::Folder;
use r16c::internal::file_system::{Disk, DiskError, DiskFile};

const EIO: u8 = 5;
const EMEDIUMTYPE: u8 = 124;

fn with_word(disk: &[u8], location: usize, word: u16) -> Vec<u8> {
    let mut disk = disk.to_vec();
    disk.resize(disk.len().max(2 * location + 2), 0);
    disk[2 * location..][..2].copy_from_slice(&word.to_le_bytes());
    disk
}

/// It has the files `a`, `b` and `c`, whose heads are blocks 1, 3 and 7.
fn sample() -> Vec<u8> {
    let mut disk = Disk::blank();
    for (name, length) in [(b'a', 5), (b'b', 600), (b'c', 0)] {
        let (name, words) = (vec![name], vec![name.into(); length]);
        disk.put(&DiskFile { name, words }).unwrap();
    }
    disk.to_bytes()
}

#[test]
fn a_disk_that_holds_anything_else() {
    let mut disks = vec![
        include_bytes!("../../formats/version-1.disk").to_vec(),
        vec![0, 0, 1],
        // Half a signature with more after it, no version, and a later version.
        with_word(&sample()[..4], 900, 1),
        with_word(&sample(), 3, 0),
        with_word(&sample(), 3, 2),
    ];
    disks.extend([0, 1, 2, 3, 4, 255, 256, 32768, 65535].map(|it| with_word(&[], it, 1)));
    let (survey, folder) = (image_of("survey"), Folder::with(&[("a", "text")]));
    for disk in disks {
        let run = run_on(&survey, &disk);
        assert_eq!((run.status, &run.disk), (EMEDIUMTYPE, &disk));
        folder.write("disk", &disk);
        for action in ["list", "put a", "remove a"] {
            let said = folder.run(&format!("r16 disk disk {action}")).stderr;
            assert!(said.contains("other than files") || said.contains("has version 2"));
        }
        assert_eq!(folder.read("disk"), disk);
    }
}

#[test]
fn only_making_a_file_formats_a_disk() {
    let program = r#"#include <errno.h>
        #include <r16.h>
        #include <stdio.h>
        int main(void) {
            if (!fopen("a", "r+") && remove("a") && rename("a", "b") && tmpnam(NULL))
                perror("blank");
            r16_disk_write(1, 1);
            if (!fopen("a", "w") && !tmpfile())
                perror("used");
        }"#;
    let folder = Folder::with(&[("main.rc", program)]);
    assert_eq!(
        folder.succeed("r16c main.rc --run --disk disk"),
        "blank: No such file or directory\nused: Wrong medium type\n"
    );
    assert_eq!(folder.read("disk"), [0, 0, 1, 0]);
}

/// The program and the host must agree on whether the damage matters.
#[test]
fn random_damage() {
    let (survey, sample, mut random) = (image_of("survey"), sample(), fastrand::Rng::with_seed(0));
    let mut refusals = 0;
    for _ in 0..300 {
        let mut disk = sample.clone();
        for _ in 0..random.usize(1..3) {
            let block = [0, 1, 3, 7][random.usize(..4)];
            let part = if block == 0 || random.bool() { 128 } else { 0 };
            let word = [random.u16(..9), random.u16(..), u16::MAX][random.usize(..3)];
            disk = with_word(&disk, 256 * block + part + random.usize(..5), word);
        }
        let (host, run) = (Disk::from_bytes(&disk).unwrap(), run_on(&survey, &disk));
        for file in host.files() {
            assert!(
                file.words
                    .iter()
                    .all(|&word| word == u16::from(file.name[0]))
            );
        }
        if host.check() == Err(DiskError::Damaged) {
            assert_eq!((run.status, run.disk), (EIO, disk));
            refusals += 1;
        } else {
            assert_eq!(run.status, 0);
            Disk::from_bytes(&run.disk).unwrap().check().unwrap();
        }
    }
    assert!((100..280).contains(&refusals), "{refusals}");
}

#[test]
fn the_host_rescues_what_is_not_damaged() {
    let (folder, disk) = (Folder::with(&[("new", "")]), with_word(&sample(), 769, 601));
    folder.write("disk", &disk);
    let listed = folder.run("r16 disk disk list");
    assert_eq!(listed.stdout, "    5 bytes  a\n    0 bytes  c\n");
    assert_eq!(folder.succeed("r16 disk disk get a -o -"), "aaaaa");
    for action in ["list", "get b", "put new", "remove a"] {
        let ended = folder.run(&format!("r16 disk disk {action}"));
        assert!(ended.status == 1 && ended.stderr.contains("is damaged"));
    }
    assert_eq!(folder.read("disk"), disk);
}
