//! Files as people's editors save them.

use crate::support::{self, Folder};
use r16c::{Level, Options, Source, compile};

const RC: &str = "#include <stdio.h>\n#define TWICE(x) \\\n    (2 * (x))\n// café\nint main(void) {\n    printf(\"é€ %d %d\\n\", TWICE(3), __LINE__);\n}\n";
const ASSEMBLY: &str = "; café\nstart:    OUT [text]\n    HLT\ntext:    .string \"é€\"\n";

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        ("BOM and CRLF", marked.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16 LE", utf16(u16::to_le_bytes, &marked)),
        ("UTF-16 BE", utf16(u16::to_be_bytes, &marked)),
        ("UTF-16 with no BOM", utf16(u16::to_le_bytes, text)),
        (
            "Windows-1252",
            text.chars()
                .map(|c| if c == '€' { 0x80 } else { c as u8 })
                .collect(),
        ),
        (
            "a stray Latin-1 byte",
            text.split("café")
                .map(str::as_bytes)
                .collect::<Vec<_>>()
                .join(&b"caf\xE9"[..]),
        ),
        ("tabs", text.replace("    ", "\t").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn every_encoding_gives_the_same_image() {
    for (name, text) in [("main.rc", RC), ("main.s", ASSEMBLY)] {
        let image =
            |bytes: Vec<u8>| support::image(&[Source::new(name, bytes)], Level::O2).to_bytes();
        for (variant, bytes) in variants(text) {
            assert!(image(bytes) == image(text.into()), "{name} with {variant}");
        }
    }
}

#[test]
fn paths_may_have_spaces_and_accents() {
    let folder = Folder::with(&[
        ("main.rc", RC),
        ("mes devoirs/été 1.rc", "#include \"à part.h\""),
        ("mes devoirs/à part.h", RC),
    ]);
    folder.succeed("r16c main.rc");
    assert!(
        folder
            .command("r16c")
            .arg("mes devoirs/été 1.rc")
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(folder.read("été 1.bin"), folder.read("main.bin"));
}

#[test]
fn characters_from_slides_are_named() {
    let mut all = String::new();
    for (name, text) in [
        ("quotes.rc", "char *text = “hello”;"),
        ("apostrophes.rc", "char c = ‘a’;"),
        ("dash.rc", "int n = 3 – 1;"),
        ("space.rc", "int\u{a0}n;"),
        ("quotes.s", ".string “hello”"),
    ] {
        all += &compile(&[Source::new(name, text)], &Options::default())
            .unwrap_err()
            .to_string();
    }
    insta::assert_snapshot!(all);
}
