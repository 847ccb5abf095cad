//! Turns gcc's options into those that clap reads, so that a Makefile needs no change.
//!
//! | an option that | such as | is |
//! |---|---|---|
//! | r16c has, but not with one dash | `-MMD`, `-isystem dir` | respelt: `--MMD`, `--isystem=dir` |
//! | cannot matter on these machines | `-pipe`, `-fPIC`, `-Wl,--gc-sections` | dropped |
//! | would change what the program means | `-funsigned-char`, `-shared` | refused, as is any unknown one |

use r16c::internal::WarningPolicy;
use std::ffi::{OsStr, OsString};

/// These only gain a second dash. In every list here, a `*` at the end stands for any text.
const LONG: &str = "-std=* -pedantic-errors -trigraphs -M -MM -MD -MMD -MP -dM \
    -nostdinc -dumpversion -dumpmachine";
/// So do these, whose value is joined to them or is the next word.
const LONG_WITH_VALUE: [&str; 6] = ["-MF", "-MT", "-MQ", "-include", "-isystem", "-iquote"];

const SYNONYMS: [(&str, &[&str]); 14] = [
    ("-ansi", &["--std=c89"]),
    ("-pedantic", &["-Wpedantic"]),
    ("-O", &["-O1"]),
    ("-g0 -ggdb0", &["--g0"]),
    (
        "-g1 -g2 -g3 -ggdb -ggdb1 -ggdb2 -ggdb3 -gdwarf -gdwarf-2 -gdwarf-3 -gdwarf-4 -gdwarf-5",
        &["-g"],
    ),
    ("-dumpfullversion", &["--dumpversion"]),
    ("-fsyntax-only", &["--syntax-only"]),
    (
        "-fdiagnostics-color -fcolor-diagnostics",
        &["--diagnostics-color=always"],
    ),
    (
        "-fno-diagnostics-color -fno-color-diagnostics",
        &["--diagnostics-color=never"],
    ),
    ("-fno-strict-overflow", &["-fwrapv"]),
    ("-fstrict-overflow", &["-fno-wrapv"]),
    (
        "-ffreestanding",
        &["-U__STDC_HOSTED__", "-D__STDC_HOSTED__=0"],
    ),
    ("-fhosted", &["-U__STDC_HOSTED__", "-D__STDC_HOSTED__=1"]),
    // These are about the host's tools, and its processor.
    (
        "-pipe -static -static-libgcc -pie -no-pie -rdynamic -s -march=native -mtune=*",
        &[],
    ),
];

/// After `-f` or `-fno-`, these tune an optimiser, or are about sections, shared libraries,
/// unwinding and hardening. A correct program does the same with them and without.
const HARMLESS_RULES: &str = "PIC pic PIE pie plt semantic-interposition visibility=* common \
    function-sections data-sections lto lto=* fat-lto-objects use-linker-plugin whole-program \
    ident strict-aliasing omit-frame-pointer builtin builtin-* inline inline-* unroll-loops \
    unroll-all-loops peel-loops tree-* ipa-* align-* gcse* schedule-insns* optimize-sibling-calls \
    expensive-optimizations jump-tables merge-constants reorder-* strength-reduce \
    fast-math math-errno trapping-math finite-math-only unsafe-math-optimizations fp-contract=* \
    exceptions unwind-tables asynchronous-unwind-tables stack-protector* stack-clash-protection \
    cf-protection* pack-struct message-length=* diagnostics-show-option";
/// These ask for what is so already. Their opposites would change the language.
const DEFAULTS: &str = "-fsigned-char -fno-unsigned-char -fsigned-bitfields -fno-short-enums \
    -fdollars-in-identifiers -fasm -fno-trapv -fno-openmp -fno-gnu89-inline \
    -fno-sanitize-recover*";
/// What `-Wl,` and `-Xlinker` may hand on. The last few follow `-z`.
const HARMLESS_TO_LINKER: &str = "--gc-sections -gc-sections --no-gc-sections --as-needed \
    --no-as-needed --start-group --end-group -( -) -O* -s -S --strip-all --strip-debug -static \
    -Bstatic -Bdynamic --no-undefined --build-id* --hash-style=* --sort-common --warn-common \
    --fatal-warnings --relax --no-whole-archive -E --export-dynamic -z relro norelro now lazy \
    noexecstack defs";

/// clap's own options of one letter. A word may have several of the first kind, and end with one of
/// the second and its value.
const LETTERS: &str = "gwEShV";
const LETTERS_WITH_VALUE: &str = "oOIDUWlLx";
/// These stand alone, so that `-coverage` is not `-c -o verage`.
const AS_THEY_ARE: &str = "- -c -v -P -f -fpermissive -fno-permissive -fwrapv -fno-wrapv";

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace()
        .any(|item| match item.strip_suffix('*') {
            Some(start) => word.starts_with(start),
            None => word == item,
        })
}

/// The error is an option that is refused, as it was typed.
pub fn translate(words: Vec<OsString>) -> Result<Vec<OsString>, String> {
    let mut words = words.into_iter().peekable();
    let mut translated: Vec<OsString> = words.next().into_iter().collect();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        if text == "--" {
            translated.push(word);
            translated.extend(words);
            break;
        }
        if let Some(option) = LONG_WITH_VALUE.iter().find(|it| text.starts_with(*it)) {
            let value = if text == *option {
                words.next()
            } else {
                Some(text[option.len()..].into())
            };
            translated.push(with_value(option, value.as_deref()));
        } else if text == "-Xlinker" {
            let handed_on = words.next().unwrap_or_default();
            if !is_in(HARMLESS_TO_LINKER, &handed_on.to_string_lossy()) {
                return Err(format!("{text} {}", handed_on.display()));
            }
        } else if text == "-W" {
            // This is gcc's old name for `-Wextra`, unless the next word names a warning.
            let next = words.peek().and_then(|next| next.to_str());
            let has_value = next.is_some_and(|next| WarningPolicy::default().apply(next));
            translated.push(if has_value { word } else { "-Wextra".into() });
        } else if let Some(others) = replacement(&text) {
            translated.extend(others.into_iter().map(OsString::from));
        } else if is_for_clap(&text) {
            translated.push(word);
        } else {
            return Err(text);
        }
    }
    Ok(translated)
}

/// Joined by `=`, the value may start with a dash.
fn with_value(option: &str, value: Option<&OsStr>) -> OsString {
    let mut word = OsString::from(format!("-{option}"));
    if let Some(value) = value {
        word.push("=");
        word.push(value);
    }
    word
}

/// The words that stand for an option, which may be none.
fn replacement(option: &str) -> Option<Vec<String>> {
    if is_in(LONG, option) {
        return Some(vec![format!("-{option}")]);
    }
    if is_in(
        "-fdiagnostics-format=* -fdiagnostics-color=* -fsanitize=*",
        option,
    ) {
        return Some(vec![option.replacen("-f", "--", 1)]);
    }
    if let Some((_, others)) = SYNONYMS.iter().find(|(list, _)| is_in(list, option)) {
        return Some(others.iter().map(|it| it.to_string()).collect());
    }
    let rule = option.strip_prefix("-fno-").or(option.strip_prefix("-f"));
    let for_linker = option.strip_prefix("-Wl,");
    let is_harmless = is_in(DEFAULTS, option)
        || rule.is_some_and(|rule| is_in(HARMLESS_RULES, rule))
        || for_linker.is_some_and(|list| list.split(',').all(|it| is_in(HARMLESS_TO_LINKER, it)));
    is_harmless.then(Vec::new)
}

/// Whether clap can take the word, or can say what is wrong with it.
fn is_for_clap(word: &str) -> bool {
    let Some(letters) = word.strip_prefix('-') else {
        return true;
    };
    let rest = letters.trim_start_matches(|it| LETTERS.contains(it));
    let is_known = rest
        .chars()
        .next()
        .is_none_or(|it| LETTERS_WITH_VALUE.contains(it));
    let is_long_or_number = letters.starts_with(|it: char| it == '-' || it.is_ascii_digit());
    let is_for_another_tool = is_in("-Wl,* -Wa,* -Wp,*", word);
    is_in(AS_THEY_ARE, word) || is_long_or_number || (is_known && !is_for_another_tool)
}
