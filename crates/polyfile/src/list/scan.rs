//! From lines to items: numbers, separators and brackets.

use std::cell::LazyCell;

use bigfloat_series::{Complex, Number, NumberError};

use super::line::Line;
use super::marks::Marking;
use crate::error::{ReadError, quoted};
use crate::text::words::is_between_digits;

pub(super) enum Item {
    Real(Number),
    Complex(Box<Written>),
    /// A comma or a tab.
    Separator,
    Semicolon,
    /// An opening bracket, by the one that must close it.
    Open(u8),
    Close(u8),
    /// The start of the line of this number, and its end.
    Start(usize),
    End,
}

/// A number with an imaginary unit in it.
pub(super) struct Written {
    pub value: Complex<Number>,
    /// Whether it is like `1 -2j` among numbers that only spaces separate, and so may be two numbers.
    pub loose: bool,
}

pub(super) fn scan(rows: &[Line], marks: Marking) -> Result<Vec<Item>, ReadError> {
    let mut items = Vec::with_capacity(4 * rows.len());
    for row in rows {
        let text = marks.plain(row.text);
        items.push(Item::Start(row.number));
        scan_line(&text, &mut items).map_err(|message| ReadError::on_line(row.number, message))?;
        items.push(Item::End);
    }
    Ok(items)
}

fn is_boundary(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",;[](){}\"'".contains(&byte)
}

fn scan_line(line: &str, items: &mut Vec<Item>) -> Result<(), String> {
    let bytes = line.as_bytes();
    let mut at = 0;
    let first = items.len();
    // Beside other separators, a tab is only padding.
    let tabs_separate = LazyCell::new(|| !line.contains([',', ';', '[']));
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b',' => items.push(Item::Separator),
            b'\t' if *tabs_separate && items.len() > first => items.push(Item::Separator),
            b';' => items.push(Item::Semicolon),
            b'[' => items.push(Item::Open(b']')),
            b'(' => items.push(Item::Open(b')')),
            b'{' => items.push(Item::Open(b'}')),
            b']' | b')' | b'}' => items.push(Item::Close(byte)),
            b'"' => {
                let cell = line[at..].split_once('"').ok_or("a quotation mark is not closed")?.0;
                if !cell.trim().is_empty() {
                    let value =
                        complex_of(cell).map_err(|error| format!("{} {error}", quoted(cell)))?;
                    items.push(if value.im.is_zero() {
                        Item::Real(value.re)
                    } else {
                        Item::Complex(Box::new(Written { value, loose: false }))
                    });
                }
                at += cell.len() + 1;
            }
            b'\'' if is_between_digits(line, at - 1) => {
                return Err("an apostrophe between digits marks thousands; remove it".into());
            }
            _ if is_boundary(byte) => {}
            _ => {
                let start = at - 1;
                let fault = |error: NumberError| {
                    let word = bytes[at..].iter().take_while(|&&byte| !is_boundary(byte)).count();
                    format!("{} {error}", quoted(&line[start..at + word]))
                };
                let (mut item, length) = number(&bytes[start..]).map_err(fault)?;
                if !bytes.get(start + length).is_none_or(|&byte| is_boundary(byte)) {
                    return Err(fault(NumberError::Malformed));
                }
                at = start + length;
                if let Item::Complex(written) = &mut item {
                    let crowded =
                        matches!(items[first..].last(), Some(Item::Real(_) | Item::Complex(_)));
                    written.loose &= crowded
                        || bytes[at..]
                            .iter()
                            .find(|&&byte| byte != b' ')
                            .is_some_and(|&byte| !is_boundary(byte));
                }
                items.push(item);
            }
        }
    }
    Ok(())
}

/// A real or imaginary term, whether it is imaginary, and its length.
fn term(text: &[u8]) -> Result<(Number, bool, usize), NumberError> {
    let unit = |at: usize| match text[at..] {
        [b'i', b'm', ..] => Some(2),
        [b'i' | b'I' | b'j' | b'J', ref rest @ ..]
            if !rest.first().is_some_and(u8::is_ascii_alphabetic) =>
        {
            Some(1)
        }
        _ => None,
    };
    let sign = usize::from(matches!(text.first(), Some(b'+' | b'-')));
    if let Some(length) = unit(sign) {
        return Ok((Number::from(if text[0] == b'-' { -1 } else { 1 }), true, sign + length));
    }
    let (mut value, mut length) = Number::parse_prefix(text)?;
    if text.get(length) == Some(&b'/') {
        let (divisor, more) = Number::parse_prefix(&text[length + 1..])?;
        (value, length) = (value.divided_by(&divisor)?, length + 1 + more);
        // To Python, `1/2j` is 1/(2j).
        if matches!(text.get(length), Some(b'j' | b'J')) {
            return Err(NumberError::Malformed);
        }
    }
    let star = usize::from(text.get(length) == Some(&b'*'));
    let more = unit(length + star);
    Ok((value, more.is_some(), length + more.map_or(0, |more| star + more)))
}

/// The number that a text starts with, and its length.
#[inline]
fn number(text: &[u8]) -> Result<(Item, usize), NumberError> {
    let complex =
        |re, im, loose| Item::Complex(Box::new(Written { value: Complex::new(re, im), loose }));
    let (first, imaginary, length) = term(text)?;
    if imaginary {
        return Ok((complex(Number::ZERO, first, false), length));
    }
    let spaces = |at: usize| text[at..].iter().take_while(|&&byte| byte == b' ').count();
    let sign = length + spaces(length);
    if matches!(text.get(sign), Some(b'+' | b'-')) {
        let start = sign + 1 + spaces(sign + 1);
        match term(&text[start..]) {
            Ok((second, true, more)) => {
                let im = if text[sign] == b'-' { second.negated() } else { second };
                return Ok((complex(first, im, sign > length && start == sign + 1), start + more));
            }
            Err(error) if sign == length => return Err(error),
            _ => {}
        }
    }
    Ok((Item::Real(first), length))
}

/// One real or complex number, perhaps in parentheses.
pub(crate) fn complex_of(text: &str) -> Result<Complex<Number>, NumberError> {
    let text = text.trim();
    let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    match number(text.as_bytes())? {
        (Item::Real(re), length) if length == text.len() => Ok(Complex::new(re, Number::ZERO)),
        (Item::Complex(written), length) if length == text.len() => Ok(written.value),
        _ => Err(NumberError::Malformed),
    }
}
