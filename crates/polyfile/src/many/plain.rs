//! Rows that are only decimals with one kind of gap between them. Programs write nearly all batches so, and such a row needs
//! none of the reader's judgement.

use bigfloat_series::{Number, Polynomial};

use crate::reader::{Comma, Reader};

const GAPS: [&[u8]; 6] = [b", ", b",", b"; ", b";", b"\t", b" "];

/// Whether a row is printable ASCII and starts with a number or a bracket, so that it is neither blank nor a comment.
pub(super) fn starts_plainly(row: &[u8]) -> bool {
    matches!(row.first(), Some(b'0'..=b'9' | b'-' | b'['))
        && row.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~' | b'\t'))
}

/// What [`Reader::read`] makes of such a row, without a remark. `None` for any other.
pub(super) fn read(row: &[u8], reader: &Reader) -> Option<Polynomial> {
    if reader.comma.is_some_and(|comma| comma != Comma::Separator)
        || reader.has_decimal_commas
        || reader.columns.is_some()
        || reader.needs_order()
    {
        return None;
    }
    let row = row.trim_ascii();
    let bracketed = row.strip_prefix(b"[").and_then(|rest| rest.strip_suffix(b"]"));
    let mut rest = bracketed.map_or(row, <[u8]>::trim_ascii);
    let mut gap = None;
    let mut numbers = Vec::with_capacity(rest.len() / 16 + 4);
    // Whether a number has no point, whether one has a point that may mark thousands, and whether one has another.
    let mut has_whole = false;
    let mut has_group = false;
    let mut has_decimals = false;
    loop {
        // After a comma, a zero before another digit may belong to a group of thousands.
        if matches!(rest, [b'0', b'0'..=b'9', ..] | [b'+', ..]) {
            return None;
        }
        let (number, length) = Number::parse_prefix(rest).ok()?;
        numbers.push(number);
        if !has_decimals {
            match rest[..length].iter().position(|&byte| byte == b'.') {
                None => has_whole = true,
                Some(point) if point + 4 == length => has_group = true,
                Some(_) => has_decimals = true,
            }
        }
        rest = &rest[length..];
        if rest.is_empty() {
            break;
        }
        gap = gap.or_else(|| GAPS.into_iter().find(|gap| rest.starts_with(gap)));
        rest = rest.strip_prefix(gap?)?;
        if gap == Some(b" ") {
            rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
        }
    }
    // In brackets, a semicolon ends a row of a matrix.
    let is_matrix = bracketed.is_some() && gap.is_some_and(|gap| gap.starts_with(b";"));
    let may_group = has_whole && has_group && !has_decimals;
    if is_matrix || may_group || numbers.len() < 2 || numbers.iter().all(Number::is_zero) {
        return None;
    }
    if reader.is_descending() {
        numbers.reverse();
    }
    Some(numbers.into())
}

#[cfg(test)]
mod tests {
    use bigfloat_series::Coefficients;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Order;

    fn spelled(polynomial: &Polynomial) -> Vec<String> {
        (0..polynomial.terms()).map(|k| format!("{:?}", polynomial.exact(k))).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_plain_row_reads_as_it_does_alone(
            cells in prop::collection::vec("-?(0|[1-9][0-9]{0,3}|[0-9]{3})(\\.[0-9]{0,4})?([eED]-?[0-9]{1,2})?|-?\\.[0-9]{3}|[0-3]", 1..7),
            gap in prop::sample::select(&[", ", ",", "; ", ";", "\t", " ", "  "][..]),
            is_bracketed: bool,
            is_descending: bool,
        ) {
            let row = if is_bracketed { format!("[{}]", cells.join(gap)) } else { cells.join(gap) };
            let reader = Reader::new().order(if is_descending { Order::Descending } else { Order::Ascending });
            if let Some(plain) = read(row.as_bytes(), &reader) {
                let input = reader.read(row.as_bytes()).unwrap();
                prop_assert_eq!((spelled(&plain), &[][..]), (spelled(input.polynomial()), input.notes()), "{}", row);
            }
        }
    }

    #[test]
    fn the_rows_that_programs_write_are_plain() {
        for row in ["1.5e+00 -2.0e-01 3", "1,-2.5,0.25", "[1, 2, 3]", "1\t2", "1;2;3", " 1  -2 "] {
            assert!(
                read(row.as_bytes(), &Reader::new().order(Order::Ascending)).is_some(),
                "{row}"
            );
        }
    }
}
