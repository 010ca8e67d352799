//! What all formats of text share.

pub(crate) mod comments;
pub(crate) mod decode;
pub(crate) mod foreign;
pub(crate) mod undecoded;
pub(crate) mod words;

/// One thread takes about so many bytes at a time.
pub(crate) const PIECE: usize = 1 << 18;

/// A text in pieces for threads to share. It is cut at some of its line feeds, which are left out.
pub(crate) fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(end) = text.as_bytes().get(PIECE..).and_then(|rest| memchr::memchr(b'\n', rest))
    {
        pieces.push(&text[..PIECE + end]);
        text = &text[PIECE + end + 1..];
    }
    pieces.push(text);
    pieces
}
