//! The `/x` and the like that may follow `print`, `display` and `x`.

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Format {
    /// As the value's type suggests.
    #[default]
    Natural,
    Decimal,
    Unsigned,
    Hexadecimal,
    PaddedHexadecimal,
    Octal,
    Binary,
    Address,
    Character,
    Float,
    String,
    Instruction,
}

/// What a command's `/4xg` asks for.
#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    pub count: Option<u16>,
    pub format: Format,
    /// The size of each unit.
    pub words: Option<u16>,
}

/// Gives the modifiers, and the text after them.
pub fn split(text: &str) -> Result<(Modifiers, &str), String> {
    let mut modifiers = Modifiers::default();
    let Some(text) = text.strip_prefix('/') else {
        return Ok((modifiers, text));
    };
    let rest = text.trim_start_matches(char::is_alphanumeric);
    let word = &text[..text.len() - rest.len()];
    let letters = word.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &word[..word.len() - letters.len()];
    if word.is_empty() {
        return Err("a format must follow the `/`, as in `/x`".into());
    } else if !digits.is_empty() {
        let too_many = |_| format!("the count {digits} is over 65535");
        modifiers.count = Some(digits.parse().map_err(too_many)?);
    }
    for letter in letters.chars() {
        match letter {
            // A byte, 16 bits and a word are all the same here.
            'b' | 'h' | 'w' => modifiers.words = Some(1),
            'g' => modifiers.words = Some(4),
            // No value has a printer of its own to do without.
            'r' => {}
            _ if modifiers.format != Format::Natural => {
                return Err(format!("`/{word}` has more than one format"));
            }
            _ => modifiers.format = Format::of_letter(letter)?,
        }
    }
    Ok((modifiers, rest.trim()))
}

impl Format {
    fn of_letter(letter: char) -> Result<Self, String> {
        Ok(match letter {
            'd' => Self::Decimal,
            'u' => Self::Unsigned,
            'x' => Self::Hexadecimal,
            'z' => Self::PaddedHexadecimal,
            'o' => Self::Octal,
            't' => Self::Binary,
            'a' => Self::Address,
            'c' => Self::Character,
            'f' => Self::Float,
            's' => Self::String,
            'i' => Self::Instruction,
            _ => {
                let all = "d, u, x, z, o, t, a, c, f or s, or with `x` also i";
                return Err(format!("there is no format `{letter}`; use {all}"));
            }
        })
    }

    /// Shows the lowest `bits` of a number. `None` for the formats that need more than a number.
    pub fn number(self, number: i128, bits: u32) -> Option<String> {
        let raised = number << (128 - bits);
        let (signed, unsigned) = (raised >> (128 - bits), raised as u128 >> (128 - bits));
        Some(match self {
            Self::Natural | Self::Address | Self::String | Self::Instruction => return None,
            Self::Decimal => signed.to_string(),
            Self::Unsigned => unsigned.to_string(),
            Self::Float => number.to_string(),
            Self::Hexadecimal => format!("{unsigned:#x}"),
            Self::PaddedHexadecimal => format!("0x{unsigned:00$x}", bits.div_ceil(4) as usize),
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
