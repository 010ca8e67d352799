//! What stands around two equations: brackets, labels, names, and the first lines of msolve's files.

use std::ops::Range;

use polyformula::text::lex::{self, Piece, Placed, name, sign};
use polyformula::text::{Lines, is_reserved, is_unit};

use super::split::{equations, unknowns};
use crate::error::{ReadError, quoted, refuse};
use crate::text::comments::numbered_lines;
use crate::text::words::{blank, offset_in};

/// Takes off the label or name of an equation, and leaves a `;` to show that one starts there.
fn behead(text: &mut String, range: Range<usize>) {
    let start = range.start;
    blank(text, range);
    text.replace_range(start..=start, ";");
}

/// Takes off the first two lines of a file for msolve, which give the unknowns and the characteristic.
pub(super) fn msolve_unknowns(text: &mut String) -> Result<Option<Vec<String>>, ReadError> {
    let mut lines = numbered_lines(text);
    let (Some((_, first)), Some((number, second))) = (lines.next(), lines.next()) else {
        return Ok(None);
    };
    let names: Vec<_> = first.trim_end_matches(',').split(',').map(str::trim).collect();
    let is_name = |own: &&str| matches!(lex::split(own)[..], [(_, Piece::Name(_))]);
    let characteristic = second.trim_end_matches(',');
    if names.len() < 2
        || !names.iter().all(is_name)
        || !characteristic.bytes().all(|byte| byte.is_ascii_digit())
    {
        return Ok(None);
    }
    if characteristic != "0" {
        let cause =
            format!("the characteristic is {}, and only 0 is solved", quoted(characteristic));
        return refuse(number, cause);
    }
    let names = names.into_iter().map(str::to_owned).collect();
    let end = offset_in(text, second) + second.len();
    drop(lines);
    blank(text, 0..end);
    Ok(Some(names))
}

/// Takes off square or curly brackets around both equations, and labels such as `eq1:`.
pub(super) fn unwrap(text: &mut String) {
    let inner = text.trim_end().trim_end_matches(';');
    let start = inner.len() - inner.trim_start().len();
    let end = inner.len();
    if matches!(inner.as_bytes()[start..], [b'[', .., b']'] | [b'{', .., b'}']) {
        blank(text, start..start + 1);
        blank(text, end - 1..end);
    }
    let pieces = lex::split(text);
    let is_label = |&i: &usize| {
        let starts =
            i == 0 || ";,".contains(sign(&pieces, i - 1)) || lex::starts_line(text, &pieces, i);
        starts
            && name(&pieces, i).is_some()
            && matches!(pieces[i + 1], (at, Piece::Stray(_)) if text[at..].starts_with(':'))
    };
    let labels = (0..pieces.len().saturating_sub(1)).filter(is_label);
    let labels: Vec<_> = labels.map(|i| pieces[i].0..pieces[i + 1].0 + 1).collect();
    labels.into_iter().for_each(|label| behead(text, label));
}

/// The bytes of a heading `f =` or `f(x, y) =`, and its arguments. `all` are the pieces of both equations.
fn heading<'a>(pieces: &[Placed<'a>], all: &[Vec<Placed>]) -> Option<(Range<usize>, Vec<&'a str>)> {
    let own = name(pieces, 0).filter(|own| !is_reserved(own) && !is_unit(own))?;
    let signs: String = (1..7).map(|i| sign(pieces, i)).collect();
    let (length, arguments) = match signs.as_str() {
        "( , )=" => (7, vec![name(pieces, 2)?, name(pieces, 4)?]),
        _ if signs.starts_with('=') => (2, Vec::new()),
        _ => return None,
    };
    let others = all.iter().flat_map(|pieces| lex::names(pieces));
    let is_new =
        others.filter(|&other| other == own).count() == 1 && !["x", "y", "xy", "yx"].contains(&own);
    let end = pieces.get(length).filter(|_| is_new)?.0;
    Some((pieces[0].0..end, arguments))
}

/// Takes the names off two named equations, and returns the unknowns that they declare.
///
/// In `z = x + y; x y = 1`, the z is a third unknown. So a bare name counts as one only if both equations have one,
/// and two unknowns are left.
pub(super) fn unname(text: &mut String, lines: Lines) -> Option<Vec<String>> {
    let all = equations(text, lines);
    let mut headings: Vec<_> = all.iter().filter_map(|pieces| heading(pieces, &all)).collect();
    if headings.len() < all.len() || unknowns(&all).len() <= 2 {
        headings.retain(|heading| !heading.1.is_empty());
    }
    let declared = headings.iter().find(|heading| !heading.1.is_empty());
    let declared = declared.map(|heading| heading.1.iter().map(|&own| own.to_owned()).collect());
    let ranges: Vec<_> = headings.into_iter().map(|heading| heading.0).collect();
    ranges.into_iter().for_each(|range| behead(text, range));
    declared
}
