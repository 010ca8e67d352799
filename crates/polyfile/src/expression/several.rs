//! Two equations in two unknowns. Each is read as a formula in the first, where the second stands for a power of that.

use std::collections::BTreeSet;
use std::ops::Range;

use polyformula::{Formula, FormulaError};

use super::lex::{self, Piece, Placed, name, sign};
use super::parse::Lines;
use super::{fault_of, located, names, parsed, without_remarks};
use crate::decode::uncommented;
use crate::error::quoted;
use crate::{ReadError, Reader};

/// The text of two equations, and the names of their unknowns.
#[derive(Clone, Debug)]
pub struct Equations {
    text: String,
    unknowns: [String; 2],
    lines: Lines,
    notes: Vec<String>,
}

/// Turns these bytes of a text into spaces, but for the line ends, so that every place stays.
fn blank(text: &mut String, range: Range<usize>) {
    let blanks: String =
        text[range.clone()].bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(range, &blanks);
}

/// Takes off the label or name of an equation, and leaves a `;` to show that one starts there.
fn behead(text: &mut String, range: Range<usize>) {
    let start = range.start;
    blank(text, range);
    text.replace_range(start..=start, ";");
}

/// Takes off the first two lines of a file for msolve, which give the unknowns and the characteristic.
fn msolve_unknowns(text: &mut String) -> Result<Option<Vec<String>>, ReadError> {
    let lines = (1..).zip(text.split('\n').map(|line| uncommented(line).trim()));
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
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
        return Err(ReadError::on_line(number, cause));
    }
    let names = names.into_iter().map(str::to_owned).collect();
    let end = second.as_ptr().addr() - text.as_ptr().addr() + second.len();
    blank(text, 0..end);
    Ok(Some(names))
}

/// Takes off square or curly brackets around both equations, and labels such as `eq1:`.
fn unwrap(text: &mut String) {
    let inner = text.trim_end().trim_end_matches(';');
    let (start, end) = (inner.len() - inner.trim_start().len(), inner.len());
    if matches!(inner.as_bytes()[start..], [b'[', .., b']'] | [b'{', .., b'}']) {
        blank(text, start..start + 1);
        blank(text, end - 1..end);
    }
    let pieces = lex::split(text);
    let is_label = |&i: &usize| {
        let starts = i == 0
            || ";,".contains(sign(&pieces, i - 1))
            || text[pieces[i - 1].0..pieces[i].0].contains('\n');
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
    let own = name(pieces, 0).filter(|own| !names::is_reserved(own) && !names::is_unit(own))?;
    let signs: String = (1..7).map(|i| sign(pieces, i)).collect();
    let (length, arguments) = match signs.as_str() {
        "( , )=" => (7, vec![name(pieces, 2)?, name(pieces, 4)?]),
        _ if signs.starts_with('=') => (2, Vec::new()),
        _ => return None,
    };
    let others = all.iter().flat_map(|pieces| (0..pieces.len()).filter_map(|i| name(pieces, i)));
    let is_new =
        others.filter(|&other| other == own).count() == 1 && !["x", "y", "xy", "yx"].contains(&own);
    let end = pieces.get(length).filter(|_| is_new)?.0;
    Some((pieces[0].0..end, arguments))
}

/// Takes the names off two named equations, and returns the unknowns that they declare.
///
/// In `z = x + y; x y = 1`, the z is a third unknown. So a bare name counts as one only if both equations have one,
/// and two unknowns are left.
fn unname(text: &mut String, lines: Lines) -> Option<Vec<String>> {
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

/// The names that stand alone, in alphabetical order.
fn unknowns(all: &[Vec<Placed>]) -> Vec<String> {
    let alone: BTreeSet<_> = all.iter().flat_map(|pieces| names::standing_alone(pieces)).collect();
    let unknowns: BTreeSet<_> =
        alone.iter().flat_map(|name| letters(name, &|letter| alone.contains(letter))).collect();
    let mut unknowns: Vec<_> = unknowns.into_iter().map(str::to_owned).collect();
    unknowns.sort_by_key(|name| name.to_lowercase());
    unknowns
}

/// The pieces of each equation. A line that starts with a sign goes on from the one above, unless that leaves too few equations.
fn equations(text: &str, lines: Lines) -> Vec<Vec<Placed<'_>>> {
    let pieces = lex::split(text);
    let parted = |joining: &str| {
        let (mut all, mut depth) = (vec![Vec::new()], 0);
        for (i, piece) in pieces.iter().enumerate() {
            let (own, before) = (sign(&pieces, i), sign(&pieces, i.wrapping_sub(1)));
            let is_new_line =
                lines == Lines::MayPart && i > 0 && text[pieces[i - 1].0..piece.0].contains('\n');
            let is_end = depth == 0 && ";,".contains(own);
            if is_end
                || (depth == 0
                    && is_new_line
                    && !"+-*/^=".contains(before)
                    && !joining.contains(own))
            {
                all.push(Vec::new());
            }
            depth += i32::from("([".contains(own)) - i32::from(")]".contains(own));
            all.last_mut()
                .into_iter()
                .filter(|_| !is_end)
                .for_each(|last| last.push(piece.clone()));
        }
        all.retain(|pieces| !pieces.is_empty());
        all
    };
    Some(parted("+-*/^=")).filter(|all| all.len() >= 2).unwrap_or_else(|| parted("*/^="))
}

/// The letters of a name such as `xy`, if it is a product of unknowns that are `alone` elsewhere, or of x and y.
fn letters<'a>(name: &'a str, alone: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let letters: Vec<_> = name.split_inclusive(|_| true).collect();
    let is_known = |letter: &&str| alone(letter) || ["x", "y"].contains(letter);
    if letters.iter().all(is_known) { letters } else { vec![name] }
}

impl Equations {
    /// Reads a file's bytes. It is an error unless there are two equations, with two unknowns between them.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        let mut text = Reader::new().text_of(bytes)?.into_owned();
        let listed = msolve_unknowns(&mut text)?;
        let lines = if listed.is_some() { Lines::GoOn } else { Lines::MayPart };
        let (mut text, notes) = without_remarks(&text)?;
        unwrap(&mut text);
        let declared = listed.or_else(|| unname(&mut text, lines));
        let all = equations(&text, lines);
        if let Some((at, Piece::Stray(why))) =
            all.iter().flatten().find(|piece| matches!(piece.1, Piece::Stray(_)))
        {
            return Err(located(&text, (*at, why.clone())));
        }
        if all.len() != 2 {
            let count = if all.len() == 1 {
                "is 1 equation".into()
            } else {
                format!("are {} equations", all.len())
            };
            return Err(ReadError::new(format!(
                "there {count}, and a system needs two, parted by `;` or a line end"
            )));
        }
        let mut unknowns = declared.unwrap_or_else(|| unknowns(&all));
        unknowns.dedup();
        let unknowns = unknowns.try_into().map_err(|names: Vec<String>| {
            let names: Vec<_> = names.iter().take(8).map(|name| quoted(name)).collect();
            ReadError::new(format!(
                "a system needs two unknowns, and this has {}",
                if names.is_empty() { "none".into() } else { names.join(", ") }
            ))
        })?;
        Ok(Self { text, unknowns, lines, notes })
    }

    /// The titles that were passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// In the order in which they are declared, or else in that of the alphabet.
    pub fn unknowns(&self) -> &[String; 2] {
        &self.unknowns
    }

    /// The difference of the sides of equation 0 or 1, where the second unknown is this power of the first.
    pub fn formula(&self, index: usize, power: usize) -> Result<Formula, ReadError> {
        let ([x, y], mut pieces) = (self.unknowns.each_ref().map(String::as_str), Vec::new());
        let written = equations(&self.text, self.lines).swap_remove(index);
        for (i, (at, piece)) in written.iter().enumerate() {
            let Piece::Name(name) = piece else {
                pieces.push((*at, piece.clone()));
                continue;
            };
            let factors = if [x, y].contains(name) {
                vec![*name]
            } else {
                letters(name, &|letter| [x, y].contains(&letter))
            };
            let is_product = factors.iter().all(|factor| [x, y].contains(factor))
                && sign(&written, i + 1) == '(';
            pieces.extend(
                factors
                    .into_iter()
                    .map(|factor| (*at, Piece::Name(factor)))
                    .chain(is_product.then_some((*at, Piece::Sign('*')))),
            );
        }
        let (at, has_second) = (
            pieces[0].0,
            pieces.iter().any(|piece| matches!(piece.1, Piece::Name(name) if name == y)),
        );
        let definition = [
            Piece::Name(y),
            Piece::Sign('='),
            Piece::Name(x),
            Piece::Sign('^'),
            Piece::Number((power as i64).into()),
        ];
        let statements = has_second
            .then(|| definition.map(|piece| (at, piece)).into())
            .into_iter()
            .chain([pieces]);
        let end = equations(&self.text, self.lines)
            .get(index + 1)
            .map_or(self.text.len(), |next| next[0].0);
        let read =
            parsed(self.text[..end].trim_end(), statements.collect(), Some(x), self.lines, 0);
        read.map(|read| read.formula).map_err(|fault| located(&self.text, fault))
    }

    /// The error for a fault of one of those formulas.
    pub fn locate(&self, error: &FormulaError) -> ReadError {
        located(&self.text, fault_of(error.clone()))
    }
}
