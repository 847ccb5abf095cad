//! Generated inputs at and past the compiler's limits. The tests check the results, and the
//! benchmark times them.

pub fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn main_with(body: &str) -> String {
    format!("#include <stdio.h>\nint main(void) {{ int x = getchar();\n{body} }}\n")
}

/// A name, a program, and its exit status when its input is the byte 3.
pub fn honest() -> Vec<(&'static str, String, u8)> {
    let chain = numbered(2000, |n| {
        format!("int f{}(int x) {{ return f{n}(x + 1) ^ 1; }}\n", n + 1)
    });
    let table = format!(
        "const int table[] = {{{}}};\n",
        numbered(50_000, |n| format!("{},", n % 100 * 2))
    );
    let nested = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(256), close.repeat(256))
    };
    vec![
        (
            "5,000 terms",
            main_with(&format!("return 1{};", " + x".repeat(5000))),
            (1 + 3 * 5000) as u8,
        ),
        (
            "5,000 mixed terms",
            main_with(&format!(
                "return 1u{};",
                numbered(5000, |n| format!(" + (x ^ {n})"))
            )),
            (0..5000).fold(1u8, |sum, n| sum.wrapping_add((3 ^ n) as u8)),
        ),
        (
            "2,000 else-ifs",
            main_with(&format!(
                "{} x = 0; return x;",
                numbered(2000, |n| format!("if (x == {}) x = {n}; else ", 1999 - n))
            )),
            1996u16 as u8,
        ),
        (
            "2,000 functions",
            format!(
                "int f0(int x) {{ return x; }}\n{chain}{}",
                main_with("return f2000(x);")
            ),
            2003u16 as u8,
        ),
        (
            "50,000 elements",
            table + &main_with("return table[x + 49900u];"),
            6,
        ),
        (
            "256 brackets",
            main_with(&format!("return {};", nested("(1 + ", "x", ")"))),
            259u16 as u8,
        ),
        (
            "256 blocks",
            main_with(&format!(
                "{} return x;",
                nested("if (x < 200) { x++; ", "", "}")
            )),
            200,
        ),
        (
            "256 loops",
            main_with(&format!(
                "{} return x;",
                nested("while (x < 9) {", "x++;", "}")
            )),
            9,
        ),
    ]
}

/// A file name, and text that must be refused.
pub fn excessive() -> Vec<(&'static str, String)> {
    let deep = |piece: &str| piece.repeat(100_000);
    let doubling = numbered(40, |n| format!("#define M{} M{n} M{n}\n", n + 1));
    let structs = numbered(40, |n| {
        format!("struct s{} {{ struct s{n} a, b; }};\n", n + 1)
    });
    vec![
        (
            "brackets.rc",
            format!("int x = {}1{};", deep("("), deep(")")),
        ),
        (
            "blocks.rc",
            format!("void f(void) {}{}", deep("{"), deep("}")),
        ),
        ("unary.rc", format!("int x = {}1;", deep("!"))),
        ("terms.rc", format!("int x = 1{};", deep("+1"))),
        (
            "ifs.rc",
            format!("void f(int x) {{ {}; }}", deep("if (x) ")),
        ),
        (
            "labels.rc",
            format!(
                "void f(void) {{ {}; }}",
                numbered(100_000, |n| format!("l{n}: "))
            ),
        ),
        ("pointers.rc", format!("int {}x;", deep("*"))),
        ("dimensions.rc", format!("int x{};", deep("[1]"))),
        (
            "condition.rc",
            format!("#if {}1{}\n#endif", deep("("), deep(")")),
        ),
        ("macro_growth.rc", format!("#define M0 ;\n{doubling}M40")),
        (
            "macro_nesting.rc",
            format!("#define F(x) x\nint x = {}1{};", deep("F("), deep(")")),
        ),
        (
            "pasting.rc",
            format!(
                "#define P(x) x##x\n#define Q(x) P(x)\nint {}a{};",
                "Q(".repeat(60),
                ")".repeat(60)
            ),
        ),
        (
            "quoting.rc",
            format!(
                "#define P(x) #x\n#define Q(x) P(x)\nchar *s = {}a{};",
                "Q(".repeat(60),
                ")".repeat(60)
            ),
        ),
        ("array.rc", "int x[1000000000];".into()),
        ("designator.rc", "int x[] = {[1000000000] = 1};".into()),
        (
            "structs.rc",
            format!("struct s0 {{ int a; }};\n{structs}struct s40 x;"),
        ),
        ("file.rc", " ".repeat(9 << 20)),
        ("brackets.s", format!(".word {}1{}", deep("("), deep(")"))),
        ("unary.s", format!(".word {}1", deep("~"))),
        ("space.s", ".zero 4000000000\nHLT".into()),
    ]
}
