//! The C library: what a program pays for it, and its conversions between numbers and text.

use crate::support::{self, files, rc, request};
use r16c::internal::{Request, Stage, build};
use r16c::{Level, Source};

fn words(call: &str) -> usize {
    support::image(
        &rc(format!("#include <stdio.h>\nint main(void) {{ {call}; }}")),
        Level::O2,
    )
    .words()
    .len()
}

#[test]
fn a_program_pays_only_for_what_it_uses() {
    assert!(words(r#"printf("Hello, world\n")"#) <= 80);
    assert!(words(r#"printf("%d\n", getchar())"#) <= 500);
}

#[test]
fn including_a_header_costs_nothing() {
    let include = |path: std::path::PathBuf| format!("#include <{}.h>\n", support::stem(&path));
    let headers: String = ["runtime/include", "runtime/target/r16/include"]
        .iter()
        .flat_map(|folder| files(folder, &["h"]))
        .map(include)
        .collect();
    for level in support::LEVELS {
        let image = |headers: &str| {
            support::image(
                &rc(format!("{headers}int main(void) {{ return 3; }}")),
                level,
            )
        };
        assert_eq!(image(&headers).to_bytes(), image("").to_bytes());
    }
}

/// A program gets only the conversions that its formats have, so each must work with none of the
/// others.
#[test]
fn each_conversion_works_alone() {
    for (ty, scanned, input, printed, expected) in [
        ("int", "%d", "-12", "%d", "-12"),
        ("int", "%i", "0x1f", "%o", "37"),
        ("unsigned", "%o", "17", "%X", "F"),
        ("unsigned long", "%lx", "10000", "%lu", "65536"),
        ("long long", "%lld", "-5000000000", "%lli", "-5000000000"),
        ("char", "%c", "z", "%c", "z"),
        ("int", "ab%n", "abc", "%3u", "  2"),
        ("float", "%f", "2.5", "%e", "2.500000e+00"),
        ("double", "%lg", "1e3", "%g", "1000"),
        ("double", "%la", "0x1.8p1", "%.1f", "3.0"),
    ] {
        let body =
            format!("{ty} x; sscanf(\"{input}\", \"{scanned}\", &x); printf(\"{printed}\", x);");
        support::assert_prints(
            &rc(format!("#include <stdio.h>\nint main(void) {{ {body} }}")),
            expected,
        );
    }
    for scanned in ["%s", "%2s", "%[ab]", "%*c%*c%*c%2c"] {
        let body =
            format!("char x[9] = {{0}}; sscanf(\"ab ab\", \"{scanned}\", x); printf(\"%s\", x);");
        support::assert_prints(
            &rc(format!("#include <stdio.h>\nint main(void) {{ {body} }}")),
            "ab",
        );
    }
}

#[test]
fn a_format_that_is_not_a_literal_gets_every_conversion() {
    let text = r#"#include <stdio.h>
        char format[] = "%5.2f|%-4s|%llx|%+d";
        int main(void) { printf(format, 3.14159, "ab", 1ull << 40, 7); }"#;
    support::assert_prints(&rc(text), " 3.14|ab  |10000000000|+7");
}

#[test]
fn a_program_may_take_a_library_name() {
    let text = r#"#include <stdio.h>
        int abs(int n) { return n + 1; }
        static int strlen(int n) { return 2 * n; }
        int putchar(int c) { return puts("mine"); }
        int main(void) { printf("%d %d %5s\n", abs(-3), strlen(4), "abc"); putchar('x'); }"#;
    support::assert_prints(&rc(text), "-2 8   abc\nmine\n");
}

/// Rust prints exact digits too, and reads them with correct rounding.
#[test]
fn floats_are_printed_and_read_exactly() {
    let text = r#"#include <stdio.h>
        #include <stdlib.h>
        int main(void) {
            char line[80];
            while (scanf("%79s", line) == 1) {
                union { double number; unsigned long long bits; } d = {strtod(line, 0)};
                union { float number; unsigned long bits; } f = {strtof(line, 0)};
                printf("%llx %lx %.20e %.3f\n", d.bits, f.bits, d.number, d.number);
            }
        }"#;
    let mut random = fastrand::Rng::with_seed(3);
    let edges = [
        "0",
        "0.0625",
        "0.1875",
        "999.9995",
        "4.9e-324",
        "2.4703282292062327e-324",
        "2.4703282292062328e-324",
        "1.7976931348623157e308",
        "9007199254740993",
        "9007199254740993.00000000000000000001",
        "16777217",
        "1.00000005960464477539062500001",
    ];
    let others = (0..150).map(|index| {
        format!(
            "{}.{}e{}",
            random.i8(..),
            random.u64(..),
            if index % 3 == 0 {
                random.i32(-325..305)
            } else {
                random.i32(-9..9)
            }
        )
    });
    let numbers: Vec<String> = edges.map(String::from).into_iter().chain(others).collect();
    let output = support::run(
        &support::image(&rc(text), Level::O2),
        numbers.join("\n").as_bytes(),
    )
    .output;
    assert_eq!(output.lines().count(), numbers.len());
    for (number, line) in numbers.iter().zip(output.lines()) {
        let (double, float): (f64, f32) = (number.parse().unwrap(), number.parse().unwrap());
        let scientific = format!("{double:.20e}");
        let (digits, exponent) = scientific.split_once('e').unwrap();
        let exponent: i32 = exponent.parse().unwrap();
        assert_eq!(
            line,
            format!(
                "{:x} {:x} {digits}e{exponent:+03} {double:.3}",
                double.to_bits(),
                float.to_bits()
            ),
            "{number}"
        );
    }
}

#[test]
fn the_clock_says_that_it_is_not_there() {
    let text = r#"#include <stdio.h>
        #include <time.h>
        int main(void) { time_t now; time(&now); printf("%ld %ld %ld %d", now, time(NULL), clock(), (int)difftime(5, 7)); }"#;
    support::assert_prints(&rc(text), "-1 -1 -1 -2");
}

#[test]
fn the_heap_reuses_merges_and_runs_out() {
    let text = r#"#include <stdio.h>
        #include <stdlib.h>
        static void *blocks[700];
        int main(void) {
            int count = 0;
            while ((blocks[count] = malloc(100))) count++;
            for (int parity = 0; parity < 2; parity++) {
                printf("%d ", malloc(20000) != NULL);
                for (int i = parity; i < count; i += 2) free(blocks[i]);
            }
            printf("%d %d %d %d", count > 500, malloc(50000) != NULL, malloc(-1) != NULL, calloc(256, 256) != NULL);
        }"#;
    support::assert_prints(&rc(text), "0 0 1 1 0 0");
}

/// The compiler is the library's linter.
#[test]
fn the_library_and_the_examples_compile_without_warnings() {
    let folders = [
        "runtime",
        "runtime/arithmetic",
        "runtime/builtins",
        "runtime/files",
        "runtime/math",
        "runtime/posix",
        "runtime/stdio",
        "runtime/stdlib",
        "runtime/target/r16",
        "runtime/time",
        "runtime/wide",
        "examples",
    ];
    for path in folders.iter().flat_map(|folder| files(folder, &["rc"])) {
        let mut request = Request {
            stage: Stage::Ir,
            warnings: Default::default(),
            ..request(Level::O0)
        };
        // These two are only used by programs without files.
        if !path.ends_with("stdio/console.rc") && !path.ends_with("stdio/streams.rc") {
            request.options.macros = vec![("HAS_FILES".into(), Some("1".into()))];
        }
        request.options.include_folders = vec![
            "runtime/internal".into(),
            "runtime/target/r16/internal".into(),
        ];
        assert_eq!(
            build(&[Source::read(&path).unwrap()], &request)
                .diagnostics
                .to_string(),
            ""
        );
    }
}

/// Digits stop just after the last that is wanted, so a tie must still be told from a near tie.
#[test]
fn floats_are_rounded_at_each_precision() {
    let text = r#"#include <stdio.h>
        int main(void) {
            union { unsigned long long bits; double number; } x;
            for (int places; scanf("%llx %d", &x.bits, &places) == 2;)
                printf("%.*f %.*e\n", places, x.number, places, x.number);
        }"#;
    let mut cases = vec![(5e-324, 1080), (f64::MIN_POSITIVE.next_down(), 770)];
    for number in [0.5, 2.5, 0.125, 9.5, 99.95, 4095.75, 4.5e15, 25e20, 1e-4] {
        for near in [f64::next_down(number), number, f64::next_up(number)] {
            cases.extend((0..4).map(|places| (near, places)));
        }
    }
    cases.extend((-70..70).map(|power| (1.7 * 2f64.powi(power), 18)));
    cases.push((f64::MAX, 2));
    let (mut input, mut expected) = (String::new(), String::new());
    for (number, places) in cases {
        input += &format!("{:x} {places}\n", number.to_bits());
        let scientific = format!("{number:.places$e}");
        let (digits, exponent) = scientific.split_once('e').unwrap();
        let exponent: i32 = exponent.parse().unwrap();
        expected += &format!("{number:.places$} {digits}e{exponent:+03}\n");
    }
    let run = support::run(&support::image(&rc(text), Level::O2), input.as_bytes());
    assert_eq!(run.output, expected);
}

/// The exact half of the smallest double has 752 digits, and one more digit far after them decides.
#[test]
fn a_long_number_is_read_exactly() {
    let text = r#"#include <stdio.h>
        int main(void) {
            union { double number; unsigned long long bits; } x;
            while (scanf("%lf", &x.number) == 1) printf("%llx ", x.bits);
        }"#;
    // Five times a number is ten times its half.
    let (mut half, mut carry) = (String::new(), 0);
    for digit in format!("{:.1074}", 5e-324)[2..].bytes().rev() {
        carry += 5 * (digit - b'0');
        half.insert(0, char::from(b'0' + carry % 10));
        carry /= 10;
    }
    let zeros = "0".repeat(100);
    let input = format!("0.0{half} 0.0{half}{zeros}1 9007199254740993.{half}");
    let run = support::run(&support::image(&rc(text), Level::O2), input.as_bytes());
    assert_eq!(run.output, "0 1 4340000000000001 ");
}

/// The last input is McIlroy's: it decides each item's value as late as it can, to spoil the pivots.
#[test]
fn qsort_has_no_slow_case() {
    let text = r#"#include <stdio.h>
        #include <stdlib.h>
        enum { COUNT = 300, UNDECIDED = COUNT };
        static struct item { int key, check; } items[COUNT + 2];
        static int values[COUNT], decided, candidate;
        static unsigned comparisons;
        static int by_value(const void *left, const void *right) {
            int a = *(const int *)left, b = *(const int *)right;
            comparisons++;
            if (values[a] == UNDECIDED && values[b] == UNDECIDED) values[a == candidate ? a : b] = decided++;
            candidate = values[a] == UNDECIDED ? a : values[b] == UNDECIDED ? b : candidate;
            return values[a] - values[b];
        }
        static int at_random(const void *left, const void *right) { return rand() % 3 - 1; }
        static int is_intact(int count) {
            char seen[COUNT] = {0};
            for (int i = 1; i <= count; i++)
                if (items[i].check != ~items[i].key || seen[items[i].key]++) return 0;
            return !items[0].check && !items[COUNT + 1].check;
        }
        int main(void) {
            for (int kind = 0; kind < 6; kind++) {
                int is_right = 1;
                for (int count = 0; count <= COUNT; count = count == 12 ? COUNT : count + 1) {
                    for (int i = 0; i < count; i++) {
                        int kinds[] = {i, count - 1 - i, 7, rand() % 3, rand() % COUNT, UNDECIDED};
                        values[i] = kinds[kind];
                        items[i + 1] = (struct item){i, ~i};
                    }
                    comparisons = decided = 0;
                    qsort(items + 1, count, sizeof *items, by_value);
                    for (int i = 1; i < count; i++) is_right &= values[items[i].key] <= values[items[i + 1].key];
                    is_right &= is_intact(count) && comparisons < 32 * COUNT;
                }
                printf("%d", is_right);
            }
            qsort(items + 1, COUNT, sizeof *items, at_random);
            printf("%d", is_intact(COUNT));
        }"#;
    support::assert_prints(&rc(text), "1111111");
}
