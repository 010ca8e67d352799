//! The order of a list: the two readings of one that does not show it, and the comment that does.

use std::fmt;

use bigfloat_series::{Coefficients, Complex, IBig, Number, Polynomial};
use dashu_base::BitTest;

use crate::error::{ReadError, line_of, refuse};
use crate::sketch::sketch;
use crate::text::words::words;

/// The order of a bare list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The constant term first.
    Ascending,
    /// The highest power first, as for `numpy.roots` and MATLAB.
    Descending,
}

impl Order {
    /// The order that a word names, in any letter case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        match word.to_lowercase().as_str() {
            "ascending" | "asc" | "increasing" => Some(Self::Ascending),
            "descending" | "desc" | "decreasing" => Some(Self::Descending),
            _ => None,
        }
    }

    /// The order that a line states, as in `# order: ascending`.
    pub(crate) fn stated_in(line: &str) -> Option<Self> {
        let (before, after) = line.rsplit_once([':', '='])?;
        let key = before.trim_end().rsplit(['#', '%', '!', '/']).next()?;
        if !key.trim_start().eq_ignore_ascii_case("order") {
            return None;
        }
        Self::named(words(after).next()?)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ascending => "ascending",
            Self::Descending => "descending",
        })
    }
}

/// The order that a text states, as in `# order: ascending`, and the line that does.
pub(crate) fn stated_order(text: &str) -> Result<Option<(Order, usize)>, ReadError> {
    let mut stated = None;
    let mut start = 0;
    while let Some(length) = memchr::memchr2(b':', b'=', &text.as_bytes()[start..]) {
        let at = start + length;
        let from = text[..at].rfind('\n').map_or(0, |end| end + 1);
        start = text[at..].find('\n').map_or(text.len(), |length| at + length);
        match (Order::stated_in(&text[from..start]), stated) {
            (Some(order), None) => stated = Some((order, line_of(text, at))),
            (Some(order), Some((first, _))) => check_order(order, Some(first), line_of(text, at))?,
            (None, _) => {}
        }
    }
    Ok(stated)
}

/// Refuses the order that a line states, if another is given.
pub(crate) fn check_order(
    stated: Order,
    other: Option<Order>,
    line: usize,
) -> Result<(), ReadError> {
    match other {
        Some(other) if other != stated => {
            let cause = format!("the order is {stated} here, but it is also given as {other}");
            refuse(line, cause)
        }
        _ => Ok(()),
    }
}

/// Refuses a list that came without an order, and shows its two readings, unless those are the same up to their sign.
pub fn check_symmetric(list: &Polynomial) -> Result<(), ReadError> {
    if is_symmetric(list) { Ok(()) } else { Err(unordered(list)) }
}

/// The refusal of a list that needs an order.
pub(crate) fn unordered(list: &Polynomial) -> ReadError {
    readings(&sketch(&list.clone().reversed(), "x", None), &sketch(list, "x", None))
}

/// The same, from what the list means in each order.
pub(crate) fn readings(descending: &str, ascending: &str) -> ReadError {
    let down = format!("for {descending} (the highest power first, as in numpy.roots and MATLAB)");
    ReadError::new("the coefficients do not show their order")
        .choice("order", Order::Descending, down)
        .choice("order", Order::Ascending, format!("for {ascending} (the constant term first)"))
}

/// Whether a list reads the same both ways, up to its sign.
pub(crate) fn is_symmetric(list: &Polynomial) -> bool {
    mirrors(list, |x| x) || mirrors(list, Number::negated)
}

/// Whether each value is what `change` makes of the one that is as far from the other end.
pub(crate) fn mirrors(list: &Polynomial, change: fn(Number) -> Number) -> bool {
    let terms = list.terms();
    (0..terms.div_ceil(2)).all(|k| match (list.exact(k), list.exact(terms - 1 - k)) {
        (Some(a), Some(Complex { re, im })) => {
            are_equal(&a.re, &change(re)) && are_equal(&a.im, &change(im))
        }
        _ => false,
    })
}

/// Compares a/b·10^m with c/d·10^n, and never multiplies out a power of ten that is longer than the other parts.
fn are_equal(x: &Number, y: &Number) -> bool {
    if x.is_zero() || y.is_zero() {
        return x.is_zero() && y.is_zero();
    }
    let (a, b, m) = x.to_parts();
    let (c, d, n) = y.to_parts();
    let (high, low) = if m >= n { (a * d, c * b) } else { (c * b, a * d) };
    let shift = m.abs_diff(n) as usize;
    shift <= low.bit_len() && high * IBig::from(10).pow(shift) == low
}
