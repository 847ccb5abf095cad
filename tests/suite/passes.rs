//! IR in, IR out. `tests/passes/NAME.ir` goes through the passes on its first line, and the
//! interpreter checks each.

use crate::support::{self, files, request, stem};
use r16c::internal::{PASSES, Product, Request, Stage, build};
use r16c::{Level, Source};

#[test]
fn each_pass_rewrites_its_example() {
    for pass in PASSES {
        let text = std::fs::read_to_string(format!("tests/passes/{}.ir", pass.name)).unwrap();
        let names: Vec<&str> = text
            .lines()
            .next()
            .unwrap()
            .strip_prefix("; passes: ")
            .unwrap()
            .split(',')
            .collect();
        let after = |left_out: &str| {
            let chosen = names.iter().copied().filter(|name| *name != left_out);
            let request = Request {
                check_passes: Some(b"\x05\x07\0".into()),
                ..support::with_passes(request(Level::O2), chosen)
            };
            support::text(&[Source::new("main.ir", text.clone())], Stage::Ir, request)
        };
        let rewritten = after("");
        assert_ne!(
            rewritten,
            after(pass.name),
            "{} makes no difference",
            pass.name
        );
        insta::assert_snapshot!(pass.name, rewritten);
    }
}

/// The optimiser promises that any list of passes, in any order, is correct.
#[test]
fn passes_may_run_in_any_order() {
    support::for_each_seed(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let passes: Vec<_> = (0..random.usize(..40))
            .map(|_| PASSES[random.usize(..PASSES.len())])
            .collect();
        let names = passes
            .iter()
            .map(|pass| pass.name)
            .collect::<Vec<_>>()
            .join(",");
        let (text, expected) = crate::random::sample(seed);
        let outcome = build(
            &support::rc(text.clone()),
            &support::with_own_passes(request(Level::O2), &passes),
        );
        let output = match outcome.product {
            Some(Product::Image { image, .. }) => support::run(&image, b"").output,
            _ => outcome.diagnostics.to_string(),
        };
        assert!(
            output == expected,
            "{text}\nseed {seed}, --passes {names}\n{output}"
        );
    });
}

#[test]
fn every_example_belongs_to_a_pass() {
    assert!(
        files("tests/passes", &["ir"])
            .iter()
            .all(|path| PASSES.iter().any(|pass| pass.name == stem(path)))
    );
}

/// The optimised IR of a program's `main`.
fn optimised_main(text: &str) -> String {
    let request = Request {
        function: Some("main".into()),
        ..request(Level::O2)
    };
    support::text(&support::rc(text), Stage::Ir, request)
}

#[test]
fn a_loop_is_hot_even_if_another_follows_it_at_once() {
    let ir = optimised_main(
        "volatile unsigned seed, out;
         static unsigned next(void) { return (seed = seed * 25173 + 13849) >> 8; }
         int main(void) {
             for (int i = 0; i < 1000; i++) out = next();
             for (int i = 0; i < 1000; i++) out = next() + 1;
         }",
    );
    assert!(!ir.contains("call"), "{ir}");
}

#[test]
fn each_member_of_a_struct_has_its_own_range() {
    let ir = optimised_main(
        "volatile int in, out;
         static struct { int small, any; } table[8];
         int main(void) {
             table[in].small = in & 255, table[in].any = in;
             out = table[in].small / 10, out = table[in].any / 7;
         }",
    );
    assert!(
        ir.contains("udiv") && ir.matches("sdiv").count() == 1,
        "{ir}"
    );
}

#[test]
fn a_test_before_a_decrement_gives_the_counter_its_range() {
    let ir = optimised_main(
        "volatile int in, out;
         int main(void) { for (int n = in; n-- > 0;) out = n / 10; }",
    );
    assert!(ir.contains("udiv") && !ir.contains("sdiv"), "{ir}");
}

#[test]
fn a_longs_quotient_and_remainder_take_one_call() {
    for kind in ["long", "unsigned long"] {
        let ir = optimised_main(&format!(
            "volatile {kind} in, out;
             int main(void) {{ {kind} a = in, b = in; out = a / b; out = a % b; }}"
        ));
        assert_eq!(ir.matches("call @divide").count(), 1, "{ir}");
    }
}
