//! `r16 disk`.

use crate::support::Folder;
use r16c::internal::file_system::{Disk, DiskFile};

/// Checks that a command fails for this reason, and leaves the disk as it was.
fn assert_refused(folder: &Folder, action: &str, reason: &str) {
    let before = folder.read("disk");
    let ended = folder.run(&format!("r16 disk disk {action}"));
    let said = ended.stderr;
    assert!(
        ended.status == 1 && said.contains(reason),
        "{action}: {said}"
    );
    assert_eq!(folder.read("disk"), before, "{action}");
}

#[test]
fn files_come_back_byte_for_byte_and_through_a_program() {
    let copier = r#"#include <stdio.h>
        int main(int argc, char **argv) {
            FILE *from = fopen(argv[1], "r"), *to = fopen("copy", "w");
            for (int c; (c = getc(from)) != EOF;)
                putc(c, to);
        }"#;
    let folder = Folder::with(&[("copier.rc", copier)]);
    folder.succeed("r16c copier.rc");
    let every_byte: Vec<u8> = (0..=255).cycle().take(30_001).collect();
    let text = "\u{feff}naïve\r\nlines\n\x1a".as_bytes();
    for (name, bytes) in [("binary", &every_byte[..]), ("é.txt", text), ("empty", b"")] {
        folder.write(&format!("in/{name}"), bytes);
        folder.succeed(&format!("r16 disk disk put in/{name}"));
        folder.succeed(&format!("r16 run copier.bin --disk disk -- {name}"));
        folder.succeed(&format!("r16 disk disk get {name}"));
        folder.succeed("r16 disk disk get copy -o copied");
        assert!(folder.read(name) == bytes && folder.read("copied") == bytes);
    }
    folder.succeed("r16 disk disk remove binary");
    assert_eq!(
        folder.succeed("r16 disk disk list"),
        "    0 bytes  copy\n    0 bytes  empty\n   18 bytes  é.txt\n63488 free\n"
    );
}

#[test]
fn no_word_is_cut_silently() {
    let folder = Folder::with(&[("wide", "a\0b\x01"), ("odd", "abc")]);
    folder.succeed("r16 disk disk put wide --words");
    assert_refused(&folder, "get wide -o out", "354 at position 1");
    assert_refused(&folder, "put odd --words", "an even number");
    assert!(!folder.path("out").exists());
    for (option, expected) in [("--words", "a\0b\x01"), ("--low-bytes", "ab")] {
        let line = format!("r16 disk disk get wide -o - {option}");
        assert_eq!(folder.succeed(&line), expected);
    }
}

#[test]
fn no_file_is_lost() {
    let folder = Folder::with(&[("a", "first"), ("other/a", "second"), ("main.rc", "")]);
    folder.succeed("r16 disk disk put a");
    folder.succeed("r16 disk disk get a");
    folder.succeed("r16 disk disk put other/a");
    folder.write(&"n".repeat(126), "");
    for (action, reason) in [
        ("get a", "refusing to replace a"),
        ("get a -o disk", "it is also the disk"),
        ("get a -o main.rc", "it is a source file"),
        ("get b", "has no file `b`"),
        ("remove b", "has no file `b`"),
        ("put a other/a", "another of the files has that name"),
        ("put a missing", "cannot read missing"),
        ("put a other", "cannot read other"),
        ("put disk", "it is also a file to put"),
        (&format!("put a {}", "n".repeat(126)), "1 to 125 bytes"),
    ] {
        assert_refused(&folder, action, reason);
    }
    for line in [
        "main.rc put a",
        "a put main.rc",
        "other list",
        "none list",
        "none remove a",
    ] {
        assert_eq!(folder.run(&format!("r16 disk {line}")).status, 1, "{line}");
    }
    assert!(folder.read("a") == b"first" && folder.read("main.rc").is_empty());
    assert!(!folder.path("none").exists());
}

#[test]
fn a_disk_holds_so_much_and_no_more() {
    let folder = Folder::with(&[("big", &"x".repeat(64_513))]);
    let said = folder.run("r16 disk disk put big").stderr;
    assert!(said.contains("room for only 64512") && !folder.path("disk").exists());
    folder.write("big", "x".repeat(64_512));
    folder.succeed("r16 disk disk put big");
    folder.succeed("r16 disk disk put big");
    folder.write("empty", "");
    assert_refused(&folder, "put empty", "no room for another file");
    folder.succeed("r16 disk disk remove big");

    let names: Vec<String> = (0..128).map(|number| number.to_string()).collect();
    names.iter().for_each(|name| folder.write(name, ""));
    folder.succeed(&format!("r16 disk disk put {}", names.join(" ")));
    assert_refused(&folder, "put empty", "no room for another file");
    let program = "#include <stdio.h>
        int main(void) { if (fopen(\"127\", \"w\") && !fopen(\"128\", \"w\")) perror(NULL); }";
    folder.write("main.rc", program);
    let output = folder.succeed("r16c main.rc --run --disk disk");
    assert_eq!(output, "No space left on device\n");
}

#[test]
fn a_name_from_a_disk_is_only_text() {
    let names: [(&[u8], &str); 7] = [
        (b"\x1b[2J\n", "\\x1b[2J\\x0a"),
        (b"-", "-"),
        (b"..", ".."),
        (b"../out", "../out"),
        (b"inner/x", "inner/x"),
        ("\u{202e}".as_bytes(), "\\xe2\\x80\\xae"),
        (b"\xff", "\\xff"),
    ];
    let (mut disk, mut listing) = (Disk::blank(), String::new());
    for (name, shown) in names {
        let (name, words) = (name.into(), vec![b'x'.into()]);
        disk.put(&DiskFile { name, words }).unwrap();
        listing += &format!("    1 bytes  {shown}\n");
    }
    let folder = Folder::with(&[("inner/kept", "")]);
    folder.write("disk", disk.to_bytes());
    assert!(folder.succeed("r16 disk disk list").starts_with(&listing));
    for (_, shown) in names {
        assert_refused(&folder, &format!("get {shown}"), "choose one with `-o`");
        let line = format!("r16 disk disk get {shown} -o -");
        assert_eq!(folder.succeed(&line), "x");
    }
}

#[cfg(unix)]
#[test]
fn get_follows_no_link_that_it_was_not_given() {
    let folder = Folder::with(&[("in/a", "text")]);
    folder.succeed("r16 disk disk put in/a");
    std::os::unix::fs::symlink("in/elsewhere", folder.path("a")).unwrap();
    assert_refused(&folder, "get a", "refusing to replace a");
}
