//! From bytes to text with plain line ends, spaces and minus signs.

use crate::text::words::is_digit;
use std::borrow::Cow;

/// Decodes UTF-8, or what a byte-order mark names. Any other byte is [undecoded](super::undecoded).
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let plain = |chunk: &[u8]| {
        chunk
            .iter()
            .fold(true, |plain, &byte| plain & byte.is_ascii() & (byte != b'\r') & (byte != 0x1a))
    };
    if text.as_bytes().chunks(4096).all(plain) { text } else { Cow::Owned(normalise(&text)) }
}

pub(crate) fn normalise(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut characters = text.trim_end_matches('\u{1a}').chars().peekable();
    while let Some(character) = characters.next() {
        let in_number =
            out.ends_with(is_digit) && characters.peek().is_some_and(char::is_ascii_digit);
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
