//! From bytes to text with plain line ends, spaces and minus signs.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Whether a text has more than one byte for each ASCII character.
pub(crate) fn is_wide(bytes: &[u8]) -> bool {
    matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, ..] | [_, 0, ..])
}

/// Decodes UTF-8, UTF-16 or UTF-32, and anything else as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf32 = |word: fn([u8; 4]) -> u32| {
        let (words, rest) = bytes.as_chunks();
        let characters = words.iter().map(|&bytes| char::from_u32(word(bytes)).unwrap_or('�'));
        Cow::Owned(characters.chain(rest.first().map(|_| '�')).collect())
    };
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, ..], _) => utf32(u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, ..], _) => utf32(u32::from_be_bytes),
        (_, Some((encoding, mark))) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        ([1..=255, 0, ..], None) => UTF_16LE.decode_without_bom_handling(bytes).0,
        ([0, 1..=255, ..], None) => UTF_16BE.decode_without_bom_handling(bytes).0,
        _ => str::from_utf8(bytes)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed),
    };
    let plain = |chunk: &[u8]| {
        chunk
            .iter()
            .fold(true, |plain, &byte| plain & byte.is_ascii() & (byte != b'\r') & (byte != 0x1a))
    };
    if text.as_bytes().chunks(4096).all(plain) { text } else { Cow::Owned(normalise(&text)) }
}

pub(crate) fn normalise(text: &str) -> String {
    let (mut out, mut characters) =
        (String::with_capacity(text.len()), text.trim_end_matches('\u{1a}').chars().peekable());
    while let Some(character) = characters.next() {
        let in_number = out.ends_with(|c: char| c.is_ascii_digit())
            && characters.peek().is_some_and(char::is_ascii_digit);
        match character {
            '\r' if characters.peek() == Some(&'\n') => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => out.push('\n'),
            '−' | '–' | '‐' | '‑' | '－' => out.push('-'),
            '“' | '”' => out.push('"'),
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' => {}
            // Between digits, such a space may group thousands. It stays, and is refused.
            '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' if !in_number => {
                out.push(' ')
            }
            _ => out.push(character),
        }
    }
    out
}
