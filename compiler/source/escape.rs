//! C's backslash escapes, which RC, assembly and IR text share.

/// The words that the inside of a quoted literal stands for: one for each UTF-8 byte or numeric
/// escape.
pub fn unescape(text: &str) -> Result<Vec<u16>, String> {
    let mut words = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        words.extend(plain.bytes().map(u16::from));
        let letter = escape
            .chars()
            .next()
            .ok_or("a `\\` with nothing after it")?;
        rest = &escape[letter.len_utf8()..];
        match letter {
            '0'..='7' | 'x' => {
                let (value, after) = if letter == 'x' {
                    digits(rest, 16, usize::MAX)?
                } else {
                    digits(escape, 8, 3)?
                };
                words.push(
                    u16::try_from(value)
                        .map_err(|_| "this escape does not fit in a 16-bit character")?,
                );
                rest = after;
            }
            'u' | 'U' => {
                let length = if letter == 'u' { 4 } else { 8 };
                let (value, after) = digits(rest, 16, length)?;
                let character =
                    char::from_u32(value).filter(|_| rest.len() - after.len() == length);
                let character = character.ok_or(format!(
                    "`\\{letter}` needs the {length} hex digits of a character"
                ))?;
                words.extend(character.to_string().bytes().map(u16::from));
                rest = after;
            }
            _ => words.push(simple_escape(letter).ok_or(format!(
                "unknown escape `\\{letter}`; a backslash is `\\\\`"
            ))?),
        }
    }
    words.extend(rest.bytes().map(u16::from));
    Ok(words)
}

fn simple_escape(letter: char) -> Option<u16> {
    Some(match letter {
        '\\' | '\'' | '"' | '?' => letter as u16,
        'a' => 7,
        'b' => 8,
        't' => 9,
        'n' => 10,
        'v' => 11,
        'f' => 12,
        'r' => 13,
        _ => return None,
    })
}

fn digits(text: &str, radix: u32, most: usize) -> Result<(u32, &str), String> {
    let length = text
        .chars()
        .take(most)
        .take_while(|c| c.is_digit(radix))
        .count();
    let value = u32::from_str_radix(&text[..length], radix);
    Ok((
        value.map_err(|_| "this escape needs digits that fit in a 16-bit character")?,
        &text[length..],
    ))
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
