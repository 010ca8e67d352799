//! NIST's Matrix Market format, dense or by coordinates.

use bigfloat_series::{Complex, Matrix, Number};

use super::ENTRY_BYTES;
use crate::error::{ReadError, check_memory, quoted, refuse};
use crate::reader::Reader;
use crate::values::Rows;

const BANNER: &str = "%%matrixmarket";

pub(crate) fn is_market(bytes: &[u8]) -> bool {
    bytes
        .trim_ascii_start()
        .get(..BANNER.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(BANNER.as_bytes()))
}

type Entry = Complex<Number>;

/// What the first line says.
struct Banner {
    is_dense: bool,
    /// The numbers in an entry.
    parts: usize,
    /// If only the lower triangle is listed, what gives the entry across the diagonal.
    mirror: Option<fn(Entry) -> Entry>,
    /// How far below the diagonal that triangle starts.
    offset: usize,
}

impl Banner {
    fn of(line: &str) -> Option<Self> {
        let line = line.to_lowercase();
        let [BANNER, "matrix", layout @ ("array" | "coordinate"), field, symmetry] =
            line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let parts = match field {
            "pattern" if layout == "coordinate" => 0,
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => return None,
        };
        let mirror: Option<fn(Entry) -> Entry> = match symmetry {
            "general" => None,
            "symmetric" => Some(|z| z),
            "skew-symmetric" => Some(|z| Complex::new(z.re.negated(), z.im.negated())),
            "hermitian" => Some(|z| Complex::new(z.re, z.im.negated())),
            _ => return None,
        };
        Some(Self {
            is_dense: layout == "array",
            parts,
            mirror,
            offset: usize::from(symmetry == "skew-symmetric"),
        })
    }
}

/// The numbers of a line, which must be so many.
fn numbers((line, text): (usize, &str), count: usize) -> Result<Vec<Number>, ReadError> {
    let number = |word: &str| {
        word.parse().map_err(|error| ReadError::on_line(line, format!("{} {error}", quoted(word))))
    };
    let numbers: Vec<_> = text.split_whitespace().map(number).collect::<Result<_, _>>()?;
    if numbers.len() == count {
        Ok(numbers)
    } else {
        refuse(line, format!("this line must have {count} numbers, and has {}", numbers.len()))
    }
}

/// Entries with the same coordinates are added.
pub(super) fn read(text: &str, reader: &Reader) -> Result<Rows, ReadError> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let expected = "a banner names a `matrix`, `array` or `coordinate`, the field and the symmetry";
    let banner = lines
        .next()
        .and_then(|line| Banner::of(line.1))
        .ok_or_else(|| ReadError::on_line(1, expected))?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with('%'));
    let first =
        lines.next().ok_or_else(|| ReadError::on_line(1, "the size of the matrix is missing"))?;
    let sizes: Option<Vec<_>> =
        numbers(first, if banner.is_dense { 2 } else { 3 })?.iter().map(Number::to_count).collect();
    let sizes =
        sizes.ok_or_else(|| ReadError::on_line(first.0, "the sizes must be whole numbers"))?;
    Matrix::check_shape(sizes[0], sizes[1])
        .map_err(|error| ReadError::from(error).placed(first.0))?;
    let n = sizes[0];
    check_memory(reader.memory, ENTRY_BYTES * (n * n) as u64)?;
    let top = |column: usize| if banner.mirror.is_some() { column + banner.offset } else { 0 };
    let mut places = (0..n).flat_map(|j| (top(j)..n).map(move |i| [i, j]));
    let promised = if banner.is_dense { places.clone().count() } else { sizes[2] };
    let mut rows = vec![vec![Complex::new(Number::ZERO, Number::ZERO); n]; n];
    let mut count = 0;
    for line in lines {
        let mut numbers =
            numbers(line, banner.parts + if banner.is_dense { 0 } else { 2 })?.into_iter();
        let mut index = || numbers.next()?.to_count()?.checked_sub(1).filter(|&i| i < n);
        let place =
            if banner.is_dense { places.next() } else { index().zip(index()).map(Into::into) };
        let Some([i, j]) = place.filter(|&[i, j]| i >= top(j)) else {
            return refuse(
                line.0,
                "this entry lies outside the matrix, or the lower triangle of a symmetric one",
            );
        };
        let value = Complex::new(
            numbers.next().unwrap_or(1.into()),
            numbers.next().unwrap_or(Number::ZERO),
        );
        let image = banner.mirror.filter(|_| i != j).map(|mirror| ([j, i], mirror(value.clone())));
        for ([i, j], z) in image.into_iter().chain([([i, j], value)]) {
            let old = &rows[i][j];
            let is_empty = old.re.is_zero() && old.im.is_zero();
            if !is_empty
                && [&old.re, &old.im, &z.re, &z.im].iter().any(|x| x.rational_bits() > 1 << 21)
            {
                return refuse(line.0, "this entry is too long to be added to another");
            }
            rows[i][j] = if is_empty { z } else { Complex::new(&old.re + &z.re, &old.im + &z.im) };
        }
        count += 1;
    }
    if count == promised {
        Ok(rows)
    } else {
        refuse(first.0, format!("this promises {promised} entries, and the file has {count}"))
    }
}
