//! Files made by a release must open, whole, in every later one. Never make the files in
//! `tests/formats/` again.

use crate::support::{Folder, OTHER_MACHINES};

#[test]
fn version_1() {
    let (folder, image) = (
        Folder::with(&[]),
        include_bytes!("../formats/version-1.bin"),
    );
    folder.write("old.bin", image);
    folder.write("old.disk", include_bytes!("../formats/version-1.disk"));
    assert_eq!(r16c::Image::from_bytes(image).unwrap().to_bytes(), image);
    assert_eq!(folder.succeed("r16 run old.bin --disk old.disk"), "3");
    let answers = folder
        .feed(
            "r16 debug old.bin --disk old.disk",
            "break 9\nrun\nprint visits\n",
        )
        .stdout;
    assert!(
        answers.contains("r16_out('0' + visits.count);")
            && answers.ends_with("visits = {count = 4, total = 0}\n")
    );
}

/// Each has the header `R16M` of version 1, and debug information of version 2.
#[test]
fn version_1_of_the_other_machines() {
    for machine in OTHER_MACHINES {
        let image = std::fs::read(format!("tests/formats/{machine}-version-1.bin")).unwrap();
        let loaded = r16c::Image::from_bytes(&image).unwrap();
        assert_eq!(
            (loaded.architecture(), loaded.to_bytes()),
            (*machine, image.clone())
        );
        let folder = Folder::with(&[("input", "abc")]);
        folder.write("old.bin", image);
        let ended = folder.feed("r16 run old.bin", "abc");
        assert_eq!((&ended.stdout[..], ended.status), ("cba", 3), "{machine}");
        let commands = "break 11\nrun\nprint c\nprint tally\nbacktrace\n";
        let answers = folder
            .feed("r16 debug old.bin --input input", commands)
            .stdout;
        for part in [
            "c = 99",
            "tally = {count = 3, total = 294}",
            "#2  reverse",
            "#3  main",
        ] {
            assert!(answers.contains(part), "{machine}: {answers}");
        }
    }
}

/// Each was made with `-g -O0`, from the file of that name with `.rc`, `.s` or `.ir`.
#[test]
fn version_1_of_the_object() {
    let folder = Folder::with(&[]);
    for name in ["parts", "double", "third"] {
        let object = std::fs::read(format!("tests/formats/{name}-version-1.o")).unwrap();
        folder.write(&format!("{name}.o"), object);
    }
    folder.succeed("r16c parts.o double.o third.o");
    assert_eq!(folder.succeed("r16 run parts.bin"), "café 8 1\n");
    let answers = folder
        .feed("r16 debug parts.bin", "break 15\nrun\nprint result\n")
        .stdout;
    assert!(
        answers.contains("printf(") && answers.ends_with("result = 8\n"),
        "{answers}"
    );
}

#[test]
fn version_1_of_the_file_system() {
    let reader = r#"#include <stdio.h>
        int main(void) {
            char line[40];
            fputs(fgets(line, sizeof line, fopen("café.txt", "r")), stdout);
            fputs(fgets(line, sizeof line, fopen("/tmp/note", "r")), stdout);
            FILE *squares = fopen("squares.dat", "rb");
            unsigned n = 0, square;
            while (fread(&square, 1, 1, squares) && square == n * n)
                n++;
            printf("%u %d %d", n, fgetc(fopen("empty", "r")), !fopen("removed", "r"));
        }"#;
    let folder = Folder::with(&[("main.rc", reader)]);
    let disk = include_bytes!("../formats/files-version-1.disk");
    folder.write("old.disk", disk);
    assert_eq!(
        folder.succeed("r16c main.rc --run --disk old.disk"),
        "from the host\nfrom a program\n600 -1 1"
    );
    assert_eq!(
        folder.succeed("r16 disk old.disk list"),
        "   15 bytes  /tmp/note\n   14 bytes  café.txt\n    0 bytes  empty\n  \
         600 words  squares.dat\n62208 free\n"
    );
    folder.succeed("r16 disk old.disk get squares.dat --words");
    let squares = (0..600u16).flat_map(|n| n.wrapping_mul(n).to_le_bytes());
    assert_eq!(folder.read("squares.dat"), squares.collect::<Vec<u8>>());
    assert_eq!(folder.read("old.disk"), disk);
}
