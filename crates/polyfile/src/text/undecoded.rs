//! Bytes that are not UTF-8. In a title they are letters and do no harm, but beside a number they may be its sign.
//!
//! No grammar accepts them, so only the judges of what is passed over need to know of them.

use super::comments::uncommented;
use crate::error::ReadError;

/// What stands in the text for such a byte.
pub(crate) const MARK: char = char::REPLACEMENT_CHARACTER;

const CAUSE: &str = "this line has a byte that is not UTF-8; save the file as UTF-8, or convert it, as with `iconv -f WINDOWS-1252 -t UTF-8`";

/// The line with a guess in the place of each short run of marks. Three or more are a word of another script.
pub(crate) fn guessed(line: &str, guess: &str) -> String {
    let characters: Vec<_> = line.chars().collect();
    let spell = |run: &[char]| match run {
        [MARK, _, _, ..] => "word".to_owned(),
        [MARK, ..] => guess.to_owned(),
        _ => run.iter().collect(),
    };
    characters.chunk_by(|a, b| a == b).map(spell).collect()
}

/// The error, or else its likely cause: such a byte on its line or, if no option would settle it, on a later one.
pub(crate) fn blame(text: &str, error: ReadError) -> ReadError {
    let Some(from) = error.line() else { return error };
    let mut lines = text.split('\n').zip(1..).skip_while(|&(_, number)| number < from);
    let marked = lines.find(|(line, _)| uncommented(line).contains(MARK));
    match marked {
        Some((_, number)) if number == from || !error.has_choices() => {
            ReadError::on_line(number, CAUSE)
        }
        _ => error,
    }
}
