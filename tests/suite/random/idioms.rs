//! Random programs made of the idioms that particular passes look for, which the other generator
//! would seldom hit upon: windows, strides, invariant tests, swaps of structs and so on.
//!
//! They come from a grammar. In a rule, `$` and a letter stands for any rule of that kind, and `@` is
//! the counter of a new loop. No rule has undefined behaviour, so a program must print what the
//! interpreter prints for it when no pass has run.

use fastrand::Rng;

/// Below this depth, only a kind's simple rules are used.
const DEEPEST: u32 = 4;

#[rustfmt::skip]
const WORDS: &[&str] = &[
    "(unsigned)$I", "h", "p", "q", "g", "$Ku", "a[$I & 63]", "b[($I + $Ku) & 63]", "(unsigned)s[$I & 63]",
    "(unsigned)steps[(unsigned)$I % 5]", "items[$I & 7].key", "it->key", "(unsigned)it->level", "w->x", "w->y",
    "it->marks[(unsigned)$I % 3]", "pairs[$I & 7].y", "(unsigned)level_of(it->next)", "(unsigned)(wide >> 8)",
    "a[(unsigned)($I + $Ku) % $Nu]", "((unsigned)($I + $Ku) / $Nu)", "(unsigned)(it->count >> 16)",
    "(unsigned)((int)(h | 1) % m + (int)(h | 1) / m)", "(unsigned)(wide / (p | 1) + wide % (p | 1))",
    "(unsigned)((long)s[$I & 63] * (int)q >> 12)", "(unsigned)((unsigned long)(h >> 1) * (q >> 1) >> 16)",
    "(unsigned)((unsigned long)h * (256 + $K) >> 16)", "(unsigned)(s[$I & 63] < (int)q ? s[$I & 63] : (int)q)",
    "(h >> 1 > b[$I & 63] + 1 ? h >> 1 : b[$I & 63] + 1)", "(it->key < 9 ? 9 : it->key)",
];
#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "($E + $E)", "($E - $E)", "($E ^ $E)", "($E * $E)", "($E & $E)", "($C ? $E : $E)", "mix($E)",
];
#[rustfmt::skip]
const TESTS: &[&str] = &[
    "p", "q", "p > q", "p == 3", "(q & 1)", "(p & 2 || q & 4)", "(p && q > 2)", "g > 5", "n > 4",
    "(q ? p / q > 1 : 0)", "$I == 0", "$I == $N - 1", "$I != $K", "$I < $K", "$I > $N - 2", "$I - 1u < $Nu",
    "a[$I & 63] < q", "p < a[$I & 63]", "a[$I & 63] <= p", "s[$I & 63] < (int)p", "s[$I & 63] > (int)q",
    "s[$I & 63] >= (int)p", "(int)(a[$I & 63] >> 1) < n", "it->level < items[$I & 7].level",
    "(int)it->key > (int)w->y", "it->next",
];
const CONDITIONS: &[&str] = &["$E < $E", "$E == $E", "(int)$E >= (int)$E"];
#[rustfmt::skip]
const ASSIGNMENTS: &[&str] = &[
    "h = h * 3 + $E;", "h ^= $E;", "a[$I & 63] = $E;", "b[($I + 1u) & 63] += $E;", "g = $E;",
    "wide = wide * 5 + $E;", "wide++;", "wide += $E;", "huge++;", "huge--;", "huge += wide;", "huge -= $E;",
    "it->count++;", "items[$I & 7].count--;", "it->key = $E >> 4;", "it->level = $E;", "w->x = $E;", "w->y += $E;",
    "items[$I & 7].level = $E & 255;", "it->marks[(unsigned)$I % 3] = $E;", "pairs[$I & 7].x = $E;",
    "swap(it, &items[$I & 7]);", "spare = *it;", "*it = items[$I & 7];", "it = it->next ? it->next : it;",
    "{ struct pair held = *w; *w = pairs[8]; pairs[8] = held; }", "g = $C ? $E : g;", "w->x = $C ? w->x : $E;",
    "{ unsigned *word = $C ? &it->key : &w->y; *word = $E; }", "((unsigned *)it)[(unsigned)$I % 5] = $E;",
    "h += level_of(it->next); $D h ^= level_of(it->next);", "h += p ? w->x : q; $D h -= p ? w->x : q;",
];
/// What may come between two readings of one word.
const DISTURBANCES: &[&str] = &[
    "",
    "",
    "g++;",
    "it->level ^= 1;",
    "w->x++;",
    "pairs[1].y++;",
];
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "$L", "$L", "$L", "if ($C) { $S }", "if ($C) { $S $S } else { $S }", "$S $S",
    "switch ($E & 7) { case 0: h += $E; case 1: h++; break; case 2: g ^= $E; break; case 4: $S }",
];
#[rustfmt::skip]
const LOOPS: &[&str] = &[
    "for (int @ = 0; @ < $N; @++) { h += a[@]; $S }",
    "for (unsigned @ = 1; @ < $N; @ += 2) { $S b[@] = h; }",
    "for (int @ = 0; @ < $N; @++) { if ($C) $J; $S }",
    "for (int @ = $N; @ >= 0; @--) { $S }",
    "for (int @ = 0; @ < n; @++) { $S }",
    "for (int @ = 1; @ <= n; @++) if ($C) g += b[@];",
    "for (unsigned @ = 0; @ < (p & 15); @++) if ($C) h += @;",
    "for (int @ = q & 63, step = (p & 7) + 1; @ < 60; @ += step) a[@] += h;",
    "for (int @ = n; @-- > 0;) { $S }",
    "for (unsigned @ = p & 7; @--;) { $S }",
    "for (int @ = p & 3, j = n - 1; @ < j; @++, j--) { unsigned t = a[@]; a[@] = a[j]; a[j] = t; $S }",
    "for (int @ = 0, j = n - 1; @ <= j; @++, j--) { h += b[j] * @; if ($C) $J; }",
    "for (unsigned @ = p, j = p + (q & 15); @ < j; @++, j--) h += j ^ @;",
    "{ int kept = 0; for (int @ = 0; @ < 8; @++) if (items[@].key & $K) b[kept++] = h + @; h += kept; }",
    "for (char *c = text + (p & 15); *c; c++) { h = h * 5 + *c; if ($C) text[h & 31] |= 2; h += *c; }",
    "{ int @ = 0; while (@ < $N && (a[@] & 1) == (b[@] & 1)) @++; h += @; }",
    "{ int @; for (@ = $K; @ < n; @++) if ($C) break; if (@ $O n) g += 5; else h ^= @; }",
    "{ unsigned @ = 0; while (@ != $N && $C) @++; if (@ $O $N) g++; }",
];
#[rustfmt::skip]
const RECURSIONS: &[&str] = &[
    "h += descend(depth - 1, p, q, back); $S",
    "h ^= descend(depth - 1, p + 1, q, counted) + depth;",
    "for (int @ = 0; @ < 2; @++) { h += a[(@ + depth) & 63]; g ^= descend(depth - 1, p, q * 2, back) + @; }",
    "unsigned t = depth * $Ku + p; g += descend(depth - 1, p, q, back); h += t / 7 * t;",
    "if ($C) return p + descend(depth - 1, q, p, back);",
];
/// The last three lie across two of `pairs`.
#[rustfmt::skip]
const PAIRS: &[&str] = &[
    "&pairs[1]", "pairs + (h & 7)", "&pairs[8]", "pairs + round", "&pairs[1]",
    "(struct pair *)&pairs[0].y", "(void *)&pairs[1].y", "(struct pair *)(struct twin *)&pairs[round].y",
];

fn simple_rules(kind: char) -> &'static [&'static str] {
    match kind {
        'A' => &["", "__attribute__((noinline))"],
        'B' => &["triple", "counted", "round ? triple : counted"],
        'C' => TESTS,
        'D' => DISTURBANCES,
        'E' => WORDS,
        'J' => &["break", "continue"],
        'K' => &["0", "1", "2", "3", "5", "7", "8", "15", "16", "31", "63"],
        'L' => LOOPS,
        'M' => &["x * x + 1", "x + g", "a[x >> 10]", "x > 3 ? x / 3 : x"],
        'O' => &["==", "!=", "<", "<=", ">", ">="],
        'R' => RECURSIONS,
        'S' => ASSIGNMENTS,
        'W' => PAIRS,
        'X' => &["0", "0", "1", "3", "40", "-1", "32767", "(-32767 - 1)"],
        _ => panic!("no rule for ${kind}"),
    }
}

fn nested_rules(kind: char) -> &'static [&'static str] {
    match kind {
        'C' => CONDITIONS,
        'E' => EXPRESSIONS,
        'S' => STATEMENTS,
        _ => simple_rules(kind),
    }
}

/// A loop that the text is inside.
struct Loop {
    counter: String,
    length: u32,
}

struct Grammar {
    random: Rng,
    loops: Vec<Loop>,
    text: String,
}

pub fn program(seed: u64) -> String {
    let mut grammar = Grammar {
        random: Rng::with_seed(seed),
        loops: Vec::new(),
        text: String::new(),
    };
    let (_, without_comment) = include_str!("idioms.rc").split_once('\n').unwrap();
    grammar.expand(without_comment, 0);
    grammar.text
}

impl Grammar {
    fn expand(&mut self, rule: &str, depth: u32) {
        let outer_loops = self.loops.len();
        if rule.contains('@') {
            // Inner loops are short, so that a nest does not run for long.
            let longest = if outer_loops == 0 { 30 } else { 5 };
            self.loops.push(Loop {
                counter: format!("i{outer_loops}"),
                length: self.random.u32(1..=longest),
            });
        }
        let mut letters = rule.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '@' => self.text += &self.loops[outer_loops].counter,
                '$' => self.fill(letters.next().unwrap(), depth + 1),
                _ => self.text.push(letter),
            }
        }
        self.loops.truncate(outer_loops);
    }

    fn fill(&mut self, kind: char, depth: u32) {
        match kind {
            'I' => {
                self.text += self
                    .random
                    .choice(&self.loops)
                    .map_or("p", |it| &it.counter)
            }
            'N' => self.text += &self.loops.last().map_or(8, |it| it.length).to_string(),
            _ => {
                let rules = match depth < DEEPEST && self.random.bool() {
                    true => nested_rules(kind),
                    false => simple_rules(kind),
                };
                let rule = rules[self.random.usize(..rules.len())];
                self.expand(rule, depth);
            }
        }
    }
}
