//! The `/x` and the like that may follow `print` and `x`.

use super::integer::IntegerType;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// As the value's type suggests.
    Natural,
    Decimal,
    Unsigned,
    Hexadecimal,
    Octal,
    Binary,
    Character,
    String,
    Instruction,
}

/// What a command's `/4x` asks for.
pub struct Modifiers {
    pub count: Option<u16>,
    pub format: Format,
}

/// Gives the modifiers, and the text after them.
pub fn split(text: &str) -> Result<(Modifiers, &str), String> {
    let mut modifiers = Modifiers {
        count: None,
        format: Format::Natural,
    };
    let Some(text) = text.strip_prefix('/') else {
        return Ok((modifiers, text));
    };
    let (word, rest) = text.split_at(
        text.find(|c: char| !c.is_alphanumeric())
            .unwrap_or(text.len()),
    );
    let (digits, letters) = word.split_at(
        word.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(word.len()),
    );
    if word.is_empty() {
        return Err("a format must follow the `/`, as in `/x`".into());
    } else if !digits.is_empty() {
        modifiers.count = Some(
            digits
                .parse()
                .map_err(|_| format!("the count {digits} is over 65535"))?,
        );
    }
    for letter in letters.chars() {
        modifiers.format = match letter {
            // gdb's sizes for a word and for 16 bits, which are the same here.
            'w' | 'h' => continue,
            _ if modifiers.format != Format::Natural => {
                return Err(format!("`/{word}` has more than one format"));
            }
            'd' => Format::Decimal,
            'u' => Format::Unsigned,
            'x' => Format::Hexadecimal,
            'o' => Format::Octal,
            't' => Format::Binary,
            'c' => Format::Character,
            's' => Format::String,
            'i' => Format::Instruction,
            _ => {
                return Err(format!(
                    "there is no format `{letter}`; use d, u, x, o, t, c or s, or with `x` also i"
                ));
            }
        };
    }
    Ok((modifiers, rest.trim()))
}

impl Format {
    /// Shows the lowest `bits` of a number. `None` for the formats that are not for numbers.
    pub fn number(self, number: i128, bits: u32) -> Option<String> {
        let signed = IntegerType {
            bits,
            is_unsigned: false,
        }
        .wrap(number);
        let unsigned = IntegerType {
            bits,
            is_unsigned: true,
        }
        .wrap(number);
        Some(match self {
            Self::Natural | Self::String | Self::Instruction => return None,
            Self::Decimal => signed.to_string(),
            Self::Unsigned => unsigned.to_string(),
            Self::Hexadecimal => format!("{unsigned:#x}"),
            Self::Octal if unsigned == 0 => "0".into(),
            Self::Octal => format!("0{unsigned:o}"),
            Self::Binary => format!("{unsigned:b}"),
            Self::Character => format!("{} '{}'", number as i16, escaped(unsigned as u16)),
        })
    }
}

/// A character as it would be written in a literal.
pub fn escaped(word: u16) -> String {
    u8::try_from(word).map_or(format!("\\x{word:x}"), |byte| {
        byte.escape_ascii().to_string()
    })
}
