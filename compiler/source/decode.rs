//! Turns a file, however an editor saved it, into UTF-8 with `\n` line ends.

use super::limits;
use std::io::{self, Read};
use std::path::Path;
use yore::code_pages::CP1252;

/// Reads a source file, and gives up early on one that is too long or endless.
pub fn read_limited(path: &Path) -> io::Result<Vec<u8>> {
    read_up_to(path, limits::FILE_BYTES)
}

/// Reads one byte more than `limit` at most, so that the caller can tell if there was too much.
pub fn read_up_to(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(format!(
            "it is over the file size limit of {} MiB",
            limits::FILE_BYTES >> 20
        ));
    }
    let text = match bytes {
        // A byte order mark names the encoding.
        [0xEF, 0xBB, 0xBF, rest @ ..] => decode_mixed(rest),
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes)?,
        // Without one, UTF-16 shows by the zeros in its first two characters.
        [1..=127, 0, 1..=127, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=127, 0, 1..=127, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        _ => decode_mixed(bytes),
    };
    if text.contains('\0') {
        return Err("it is not a text file".into());
    }
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.strip_suffix('\x1a').unwrap_or(&text);
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    match String::from_utf16(&units) {
        Ok(text) if odd_byte.is_empty() => Ok(text),
        _ => Err("it is not a text file, or is damaged UTF-16"),
    }
}

/// Reads UTF-8, and each byte that is not UTF-8 as Windows-1252. A file that two editors have saved
/// may hold both.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &CP1252.decode(chunk.invalid());
    }
    text
}
