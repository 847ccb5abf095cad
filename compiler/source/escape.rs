//! C's backslash escapes, which RC, assembly and IR text share.

/// One character or one escape of a quoted literal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece {
    /// Written as itself, as an escape like `\n`, or with `\u`. It has still to be encoded.
    Character(char),
    /// An octal or hexadecimal escape, which is one element of the literal, whatever the encoding.
    Number(u32),
    /// The letter after a backslash that means nothing to C.
    UnknownEscape(char),
}

/// Splits the inside of a literal of RC, which has GNU's `\e` besides C's escapes.
pub fn pieces(text: &str) -> Result<Vec<Piece>, String> {
    let mut pieces = iso_pieces(text)?;
    for piece in &mut pieces {
        if let Piece::UnknownEscape('e' | 'E') = piece {
            *piece = Piece::Character('\x1b');
        }
    }
    Ok(pieces)
}

/// Splits the inside of a literal, and knows only the escapes of ISO C.
pub fn iso_pieces(text: &str) -> Result<Vec<Piece>, String> {
    let mut pieces = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        pieces.extend(plain.chars().map(Piece::Character));
        let (piece, after) = read_escape(escape)?;
        pieces.push(piece);
        rest = after;
    }
    pieces.extend(rest.chars().map(Piece::Character));
    Ok(pieces)
}

/// The words that the inside of a quoted literal stands for: one for each UTF-8 byte or numeric
/// escape.
pub fn unescape(text: &str) -> Result<Vec<u16>, String> {
    let mut words = Vec::with_capacity(text.len());
    for piece in iso_pieces(text)? {
        match piece {
            Piece::Character(character) => {
                words.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u16::from));
            }
            Piece::Number(value) => words.push(
                u16::try_from(value)
                    .map_err(|_| "this escape does not fit in a 16-bit character")?,
            ),
            Piece::UnknownEscape(letter) => {
                return Err(format!(
                    "unknown escape `\\{letter}`; a backslash is `\\\\`"
                ));
            }
        }
    }
    Ok(words)
}

/// Reads the escape that `text`, which comes after a backslash, starts with. Gives the rest too.
pub fn read_escape(text: &str) -> Result<(Piece, &str), String> {
    let letter = text.chars().next().ok_or("a `\\` with nothing after it")?;
    let rest = &text[letter.len_utf8()..];
    let character = match letter {
        '0'..='7' | 'x' => {
            let number = match letter {
                'x' => digits(rest, 16, usize::MAX),
                _ => digits(text, 8, 3),
            };
            let (value, after) =
                number.ok_or("this escape needs digits that fit in a character")?;
            return Ok((Piece::Number(value), after));
        }
        'u' | 'U' => {
            let length = if letter == 'u' { 4 } else { 8 };
            let character = digits(rest, 16, length)
                .filter(|(_, after)| rest.len() - after.len() == length)
                .and_then(|(value, _)| char::from_u32(value))
                .ok_or_else(|| {
                    format!("`\\{letter}` needs the {length} hex digits of a character")
                })?;
            return Ok((Piece::Character(character), &rest[length..]));
        }
        '\\' | '\'' | '"' | '?' => letter,
        'a' => '\x07',
        'b' => '\x08',
        't' => '\t',
        'n' => '\n',
        'v' => '\x0b',
        'f' => '\x0c',
        'r' => '\r',
        _ => return Ok((Piece::UnknownEscape(letter), rest)),
    };
    Ok((Piece::Character(character), rest))
}

/// The number that `text` starts with, if there is one and it fits, and what comes after it.
fn digits(text: &str, radix: u32, most: usize) -> Option<(u32, &str)> {
    let length = text
        .chars()
        .take(most)
        .take_while(|c| c.is_digit(radix))
        .count();
    let value = u32::from_str_radix(&text[..length], radix).ok()?;
    Some((value, &text[length..]))
}

/// A string literal, in plain ASCII, that stands for these bytes.
pub fn quote(bytes: impl IntoIterator<Item = u8>) -> String {
    let escape = |byte: u8| match byte {
        b'\n' => "\\n".into(),
        b'\t' => "\\t".into(),
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", bytes.into_iter().map(escape).collect::<String>())
}

/// The length of the literal at the start of `text`, both quotes included, if it is closed on its
/// line.
pub fn quoted_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut position = 1;
    loop {
        match *bytes.get(position)? {
            b'\n' => return None,
            b'\\' => position += 2,
            byte if byte == bytes[0] => return Some(position + 1),
            _ => position += 1,
        }
    }
}
