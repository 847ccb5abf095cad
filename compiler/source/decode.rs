//! Turns a file, however an editor saved it, into UTF-8 with `\n` line ends.

use super::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Read};
use std::path::Path;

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
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((guess_encoding(bytes), 0));
    let bytes = &bytes[mark_length..];
    let text = if encoding == UTF_8 {
        decode_mixed(bytes)
    } else {
        let decoded = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        decoded
            .ok_or("it is not a text file, or is damaged UTF-16")?
            .into_owned()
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

/// For a file with no byte order mark.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Reads UTF-8, and each byte that is not UTF-8 as Windows-1252. A file that two editors have saved
/// may hold both.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}
