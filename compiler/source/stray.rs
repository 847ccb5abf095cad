//! The error for a character that has no meaning in code.

use super::{Diagnostic, Span};

/// Gives the fix too, if a word processor put it there.
pub fn stray_character(character: char, span: Span) -> Diagnostic {
    let (name, fix) = match character {
        '“' | '”' | '„' | '″' => ("curly double quote", "type a straight quote, `\"`"),
        '‘' | '’' | '‚' | '′' | '´' => {
            ("curly single quote", "type a straight quote, `'`")
        }
        '–' => ("en dash", "type a hyphen, `-`"),
        '—' => ("em dash", "type `-` or `--`"),
        '−' | '‐' | '‑' => ("typographic minus sign", "type a hyphen, `-`"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("no-break space", "type an ordinary space"),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("typographic space", "type an ordinary space"),
        '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{ad}' => ("invisible character", "delete it"),
        '…' => ("ellipsis", "type three full stops, `...`"),
        '×' | '∗' => ("multiplication sign", "type `*`"),
        '≤' => ("less-or-equal sign", "type `<=`"),
        '≥' => ("greater-or-equal sign", "type `>=`"),
        '≠' => ("not-equal sign", "type `!=`"),
        '→' => ("arrow", "type `->`"),
        _ => (
            "character",
            "this has no meaning outside a string or a comment",
        ),
    };
    let shown = if character.is_control() {
        String::new()
    } else {
        format!("`{character}` ")
    };
    Diagnostic::error(
        span,
        format!("stray {name} {shown}(U+{:04X})", u32::from(character)),
    )
    .label(fix)
}
