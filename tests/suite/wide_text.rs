//! Wide text: `wchar.h`, `wctype.h`, `uchar.h`, and `%ls` in narrow formats.

use crate::support::{self, rc};
use r16c::Level;

fn output(body: &str, input: &str) -> String {
    let headers = [
        "locale", "stdarg", "stdio", "stdlib", "uchar", "wchar", "wctype",
    ];
    let includes = headers
        .map(|name| format!("#include <{name}.h>\n"))
        .concat();
    let image = support::image(&rc(includes + body), Level::O1);
    let run = support::run(&image, input.as_bytes());
    assert_eq!(run.status, 0);
    run.output
}

#[test]
fn programs_print_what_they_do_with_glibc() {
    support::check_on_machines_in_turn("tests/programs/wide");
}

#[test]
fn utf8_becomes_the_utf16_that_rust_makes_and_comes_back() {
    let codes = (1..=0x10FFFF).step_by(997);
    let text: String = codes.filter_map(char::from_u32).collect();
    let body = r#"int main(void) {
        setlocale(LC_ALL, "");
        mbstate_t state = {0};
        wchar_t unit;
        for (char byte; (byte = getchar()) != EOF;)
            if (mbrtowc(&unit, &byte, 1, &state) == 1)
                printf("%lc", unit), fprintf(stderr, "%04x", (unsigned)unit);
    }"#;
    let mut expected = String::new();
    for character in text.chars() {
        // A pair is written when its second half comes.
        let mut pair = [0; 2];
        let (last, first) = character.encode_utf16(&mut pair).split_last().unwrap();
        expected.extend(first.iter().map(|half| format!("{half:04x}")));
        expected += &format!("{character}{last:04x}");
    }
    assert_eq!(output(body, &text), expected);
}

/// Rust may know a later Unicode, so it may have more letters and pairs than the library has.
#[test]
fn letters_and_their_cases_are_unicodes() {
    let body = r#"int main(void) {
        setlocale(LC_CTYPE, "en_GB.utf8");
        for (unsigned c = 1; c; c++)
            if (iswalpha(c) && (c < 0x3400 || c > 0xA000 && c < 0xAC10 || c > 0xD700))
                printf("%x %x %x\n", c, towlower(c), towupper(c));
    }"#;
    let (mut letters, mut pairs) = (0, 0);
    for line in output(body, "").lines() {
        let parse = |hex| char::from_u32(u32::from_str_radix(hex, 16).unwrap()).unwrap();
        let found: Vec<char> = line.split(' ').map(parse).collect();
        let letter = found[0];
        assert!(letter.is_alphanumeric(), "{line}");
        letters += 1;
        let cases = [
            letter.to_lowercase().collect::<Vec<_>>(),
            letter.to_uppercase().collect(),
        ];
        for (&other, in_rust) in found[1..].iter().zip(cases) {
            if other != letter && in_rust.len() == 1 {
                assert_eq!(other, in_rust[0], "{line}");
                pairs += 1;
            }
        }
    }
    assert!(letters > 11_000 && pairs > 2300, "{letters} {pairs}");
}

#[test]
fn the_c_locale_has_a_character_for_each_byte() {
    let body = r#"int main(void) {
        wchar_t wide[3];
        char bytes[3];
        printf("%d ", (int)mbstowcs(wide, "é", 3));
        printf("%x %d ", wide[0], (int)wcstombs(bytes, wide, 3));
        printf("%s %d ", bytes, wctomb(bytes, 0x100));
        fputws(L"aé😀b", stdout);
    }"#;
    assert_eq!(output(body, ""), "2 c3 2 é -1 a??b");
}

#[test]
fn a_format_that_is_no_literal_converts_too() {
    let body = r#"
        static void say(const char *format, ...) {
            va_list arguments;
            va_start(arguments, format);
            vprintf(format, arguments);
        }
        int main(void) {
            setlocale(LC_ALL, "");
            say("%4ls", L"€");
        }"#;
    assert_eq!(output(body, ""), " €");
}
