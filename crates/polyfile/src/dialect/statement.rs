//! The statement around a value: its declaration, and the calls that wrap it.

use std::ops::Range;

use bigfloat_series::{Number, Series};

use super::pattern::Pattern;
use super::plain::Plain;
use crate::error::{ReadError, line_of, quoted};
use crate::order::Order;
use crate::text::comments::bare_lines;
use crate::text::words::{offset_in, words};

/// A function whose first argument holds the coefficients.
struct Call {
    names: &'static [&'static str],
    dialect: &'static str,
    /// The order that it fixes.
    order: Option<Order>,
    series: Option<fn() -> Series>,
    /// Whether its own parentheses are the list.
    is_list: bool,
    /// Whether it finds roots. A bare name in it then stands for a list that is not shown.
    solves: bool,
}

const fn call(names: &'static [&'static str], dialect: &'static str, order: Option<Order>) -> Call {
    Call { names, dialect, order, series: None, is_list: false, solves: false }
}

const UP: Option<Order> = Some(Order::Ascending);
const DOWN: Option<Order> = Some(Order::Descending);

/// A new call is one row. A module's name before it, as in `np.array`, is passed over.
#[rustfmt::skip]
const CALLS: [Call; 12] = [
    call(&["array", "asarray", "tensor", "Array", "vector", "Vector"], "an array", None),
    Call { is_list: true, ..call(&["c"], "an R vector", None) },
    call(&["poly1d"], "numpy's poly1d", DOWN),
    call(&["Polynomial", "ImmutablePolynomial", "SparsePolynomial", "polynomial"], "a Polynomial", UP),
    Call { series: Some(Series::chebyshev), ..call(&["Chebyshev", "ChebyshevT"], "a Chebyshev series", UP) },
    call(&["Poly", "PurePoly"], "sympy's Poly", DOWN),
    call(&["Pol"], "GP's Pol", DOWN),
    call(&["Polrev"], "GP's Polrev", UP),
    Call { solves: true, ..call(&["roots"], "a call of numpy's or MATLAB's roots", DOWN) },
    Call { solves: true, ..call(&["polyroot"], "a call of R's polyroot", UP) },
    // mpmath's takes the highest power first, and numpy's the constant.
    Call { solves: true, ..call(&["polyroots"], "a call of polyroots", None) },
    call(&["poly2sym"], "MATLAB's poly2sym", DOWN),
];

/// Arguments that say nothing about the polynomial.
const IDLE: [&str; 6] = ["dtype", "symbol", "variable", "device", "requires_grad", "copy"];

/// `p =`, `p <-`, `let p: [f64; 4] =` or `static const float p[4] =`, and a length if it has one.
static DECLARATION: Pattern = Pattern::new(
    "",
    r"\A(?:(?:NAME(?:<[\w<>:, ]*>|\[\])?[ \t:*&]+)*NAME(?:\[(\w*)\])?(?:: *&?\[\w+(?:; *(\w+))?\]|: *[\w<>\[\]]+)?\s*(?:=|:=|<-|:))\s*",
);
/// A value that starts as a list, perhaps of a type, as in `Float64[1, 2]` or `vec![1, 2]`.
static OPENING: Pattern = Pattern::new(
    "",
    r"\A(?:(vec!|&|new \w+\[\] *|(?:Float|U?Int|Complex|Big|Rational|Real|Number|Any)\w*(?:\{\w+(?:\{\w+\})?\})?)[\[{]|[\[{]|(?:\w+\.)*(\w+)\()",
);
/// The start of a row of two numbers or more, or of a column.
static ROW: Pattern = Pattern::new("", r"\A[-+]?NUM(?:[ \t]*,|[ \t;]+[-+]?NUM(?:[\s,;]|\z))");

pub(super) fn unwrap(plain: &mut Plain) -> Result<(), ReadError> {
    let Some(mut value) = extent(&plain.text) else { return Ok(()) };
    let head = head(&plain.text[value.clone()]);
    if head.contains(['=', '<', ':'])
        && let Some(found) = DECLARATION.captures(head)
    {
        let length = found[0].len();
        let rest = &head[found[0].len()..];
        let is_list = opening(rest).is_some()
            || rest.starts_with('(') && ROW.is_match(rest[1..].trim_start())
            || ROW.is_match(rest)
            || found[0].trim_end_matches(' ').ends_with('\n') && !found[0].contains(':');
        if !is_list || has_determinant(&plain.text[value.clone()]) {
            return Ok(());
        }
        let count = found.get(1).or(found.get(2)).and_then(|count| count.as_str().parse().ok());
        plain.count = count.map(|count| (count, line_of(&plain.text, value.start))).or(plain.count);
        plain.blank(value.start..value.start + length);
        value.start += length;
    }
    let text = plain.text[value.clone()].trim_end_matches([';', ' ']);
    value.end = value.start + text.len();
    if let Some(mark) = ["].'", "]'"].into_iter().find(|mark| text.ends_with(mark)) {
        plain.transposed = (mark == "]'").then(|| line_of(&plain.text, value.end));
        plain.blank(value.end + 1 - mark.len()..value.end);
        value.end -= mark.len() - 1;
    }
    while let Some(inner) = unwrap_call(plain, value)? {
        value = inner;
    }
    Ok(())
}

/// Whether what is declared may be a matrix for the `det` of a later statement.
fn has_determinant(statements: &str) -> bool {
    statements.contains("det")
        && bare_lines(statements).any(|line| words(line).any(|word| word == "det"))
}

/// The first bytes of a text, which are enough for any declaration.
fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(400)]
}

/// The bytes from the start of the statement to the end of the text, without comments or titles.
fn extent(text: &str) -> Option<Range<usize>> {
    let starts = |line: &&str| {
        line.contains(['=', '[', '{', '(']) && !line.starts_with("==")
            || line.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
            || line.contains("<-")
    };
    let first = bare_lines(text).find(starts)?;
    let last = bare_lines(text).rfind(|line| !line.is_empty())?;
    Some(offset_in(text, first)..offset_in(text, last) + last.len())
}

/// What stands before the bracket that opens a value, and the call if it is one.
fn opening(text: &str) -> Option<(usize, Option<&'static Call>)> {
    let head = head(text);
    if !head.contains(['[', '{', '(']) {
        return None;
    }
    let found = OPENING.captures(head)?;
    let call = match found.get(2) {
        Some(name) => Some(CALLS.iter().find(|call| call.names.contains(&name.as_str()))?),
        None => None,
    };
    Some((found[0].len() - 1, call))
}

/// Takes off one call, and returns where its first argument is.
fn unwrap_call(plain: &mut Plain, value: Range<usize>) -> Result<Option<Range<usize>>, ReadError> {
    let Some((length, call)) = opening(&plain.text[value.clone()]) else { return Ok(None) };
    let open = value.start + length;
    let Some(call) = call else {
        if length > 0 {
            plain.blank(value.start..open);
        }
        return Ok(None);
    };
    let Some(arguments) = arguments(&plain.text, open, value.end) else { return Ok(None) };
    let first = arguments[0].clone();
    if call.is_list {
        // `c(x - 1)` is a product.
        if arguments.len() > 1 {
            plain.name = plain.name.or(Some(call.dialect));
            plain.blank(value.start..open);
        }
        return Ok(None);
    }
    if call.solves && plain.text[first.clone()].chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Ok(None);
    }
    // In `roots(Polynomial([1, 2]))` it is the inner call that gives the list its order.
    plain.name = if call.order.is_some() { None } else { plain.name }.or(Some(call.dialect));
    plain.order = call.order.or(plain.order);
    plain.series = call.series.map(|series| series()).or(plain.series.take());
    read_options(plain, &arguments[1..])?;
    // SymPy always names the variable. Without one, this is another tool's `Poly`, whose order is not known.
    if call.names.contains(&"Poly") && arguments.len() == 1 {
        plain.order = None;
    }
    plain.blank(value.start..first.start);
    plain.blank(first.end..value.end);
    Ok(Some(first))
}

/// The arguments after the parenthesis at `open`, if the one that closes it is the last before `end`.
fn arguments(text: &str, open: usize, end: usize) -> Option<Vec<Range<usize>>> {
    let mut depth = 0;
    let mut start = open + 1;
    let mut arguments = Vec::new();
    for (at, byte) in (open..end).zip(&text.as_bytes()[open..end]) {
        depth += i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte));
        if depth == 0 || (depth == 1 && *byte == b',') {
            let argument = &text[start..at];
            arguments.push(at - argument.trim_start().len()..start + argument.trim_end().len());
            start = at + 1;
        }
        if depth == 0 {
            return (at + 1 == end && arguments[0].start < arguments[0].end).then_some(arguments);
        }
    }
    None
}

/// Accounts for each argument after the first.
fn read_options(plain: &mut Plain, options: &[Range<usize>]) -> Result<(), ReadError> {
    let unit = || [Number::from(-1), Number::from(1)];
    let mut domain = unit();
    let mut window = unit();
    let mut place = 0;
    for range in options.iter().filter(|range| range.start < range.end) {
        let option = &plain.text[range.clone()];
        let (key, value) = option.split_once('=').unwrap_or(("", option));
        let value = value.trim().trim_matches(['\'', '"', ':']);
        let is_symbol = value.chars().all(char::is_alphabetic);
        let ends = value.trim_start_matches("array").trim_matches(['(', ')', '[', ']']);
        let ends = ends.split_once(',').and_then(|(a, b)| {
            let end = |text: &str| {
                text.trim().parse().ok().filter(|x: &Number| x.rational_bits() < 1 << 20)
            };
            Some([end(a)?, end(b)?])
        });
        let count = value.trim_matches(['(', ')', ',']).parse::<usize>();
        match (key.trim(), ends, count) {
            ("domain", Some(ends), _) => (domain, place) = (ends, range.start),
            ("window", Some(ends), _) => (window, place) = (ends, range.start),
            ("domain", None, _) if value.starts_with(['Z', 'Q', 'R', 'C']) => {}
            ("shape", _, Ok(count)) => {
                plain.count = Some((count, line_of(&plain.text, range.start)))
            }
            ("", ..) if is_symbol && value != "True" && plain.variable.is_none() => {
                plain.variable = Some(value.to_owned());
            }
            (key, ..) if IDLE.contains(&key) => {}
            _ => {
                let message = format!("the argument {} is not understood", quoted(option));
                return Err(ReadError::at(&plain.text, range.start, message));
            }
        }
    }
    let same = |a: &[Number; 2], b: &[Number; 2]| {
        a.each_ref().map(Number::to_rational) == b.each_ref().map(Number::to_rational)
    };
    let fault = |message: &str| ReadError::at(&plain.text, place, message);
    let has_unit_window = same(&window, &unit());
    match (plain.series.take(), same(&domain, &window)) {
        (None, true) => {}
        (series, true) if has_unit_window => plain.series = series,
        (_, true) => return Err(fault("a series must have the window [-1, 1]")),
        (Some(series), _) if has_unit_window => {
            let [from, to] = domain;
            plain.series = Some(series.on(from, to).map_err(|error| fault(&error.to_string()))?);
        }
        _ => {
            return Err(fault(
                "the domain differs from the window; print the result of `.convert()`",
            ));
        }
    }
    Ok(())
}
