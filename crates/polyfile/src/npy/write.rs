//! Writing `.npy` files.

use std::io::{BufWriter, Write};

use bigfloat_series::{Coefficients, Complex64, PowersOfTen, Scalar};

use super::header::write_header;
use crate::error::WriteError;

/// The names of `int64` and `complex128` in a header.
pub(crate) const INTEGER: &str = "<i8";
pub(crate) const COMPLEX: &str = "<c16";

#[inline]
pub(crate) fn bytes_of(z: Complex64) -> [[u8; 8]; 2] {
    [z.re.to_le_bytes(), z.im.to_le_bytes()]
}

/// Writes an array of this type and shape, from its words.
pub(crate) fn write_array(
    descr: &str,
    shape: &str,
    mut words: impl Iterator<Item = [u8; 8]>,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write_header(&mut out, descr, shape)?;
    words.try_for_each(|word| out.write_all(&word))?;
    Ok(out.flush()?)
}

/// Writes `length` values as `complex128`, or their real parts as `float64`.
fn write_vector(
    length: usize,
    is_real: bool,
    values: impl Iterator<Item = Complex64>,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let shape = format!("{length}, ");
    if is_real {
        write_array("<f8", &shape, values.map(|z| z.re.to_le_bytes()), out)
    } else {
        write_array(COMPLEX, &shape, values.flat_map(bytes_of), out)
    }
}

/// Writes floats as they are: as `float64` if all are real, and otherwise as `complex128`.
pub fn write_floats(values: &[Complex64], out: &mut dyn Write) -> Result<(), WriteError> {
    write_vector(values.len(), values.is_real(), values.iter().copied(), out)
}

/// Writes a matrix of `complex128` with two columns.
pub fn write_pairs(rows: &[[Complex64; 2]], out: &mut dyn Write) -> Result<(), WriteError> {
    let words = rows.iter().flatten().copied().flat_map(bytes_of);
    write_array(COMPLEX, &format!("{}, 2", rows.len()), words, out)
}

/// Writes the coefficients rounded to `float64` or `complex128`, from the constant term up.
pub fn write_npy(polynomial: &dyn Coefficients, out: &mut dyn Write) -> Result<(), WriteError> {
    let mut tens = PowersOfTen::default();
    let mut rounded = |k: usize| {
        let wide = polynomial.exact(k).ok_or(WriteError::Inexact(k))?.to_wide(&mut tens);
        let fits = (-1022..=1023).contains(&wide.exponent());
        if fits {
            Ok(wide.in_units(0))
        } else {
            Err(WriteError::OutOfRange(format!("coefficient {k}")))
        }
    };
    let terms = polynomial.terms();
    (0..terms).try_for_each(|k| rounded(k).map(drop))?;
    let values = (0..terms).filter_map(|k| rounded(k).ok());
    write_vector(terms, polynomial.is_real(), values, out)
}
