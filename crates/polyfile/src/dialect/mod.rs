//! The ways in which tools print polynomials, brought to the two grammars: lists and expressions.
//!
//! A text passes through the [layouts], the [spellings] and the
//! [statement] around its value. Each takes only what it recognises as a whole, and keeps
//! the lines where they were. The grammars must then account for every character that is left.

mod elision;
mod layouts;
mod pattern;
mod plain;
mod powers;
mod spellings;
mod statement;

use numeric_runtime::share;

use crate::error::ReadError;
use crate::order::stated_order;
use crate::text::comments;
use crate::text::pieces;
use plain::Plain;

/// Brings a text to the plain grammars.
pub(crate) fn plain(text: &str) -> Result<Plain<'_>, ReadError> {
    let mut plain = Plain { text: text.into(), stated: stated_order(text)?, ..Plain::default() };
    layouts::flatten(&mut plain)?;
    // Long files are nearly always bare numbers under comments and a header, which no other dialect can change.
    let is_wordy = |c: char| c.is_alphabetic() || ",_ \t".contains(c);
    let mut body = &*plain.text;
    while let Some((first, rest)) = body.split_once('\n')
        && (first.starts_with("# ") || first.chars().all(is_wordy))
    {
        body = rest;
    }
    let bare = |byte: &u8| matches!(byte, b'0'..=b'9' | b'+'..=b'.' | b'\t' | b'\n' | b' ' | b'e');
    let is_bare = |piece: &&str| {
        let mut runs = piece.as_bytes().chunks(64);
        runs.all(|run| run.iter().fold(true, |all, byte| all & bare(byte))) && !piece.contains("..")
    };
    if share::map(&pieces(body), is_bare).contains(&false) {
        elision::check(&mut plain)?;
        spellings::respell(&mut plain);
        comments::check(&plain.text)?;
        statement::unwrap(&mut plain)?;
    }
    Ok(plain)
}
