//! Writing `.npy` files.

use std::io::{self, BufWriter, Write};

use bigfloat_series::{Coefficients, Complex64, PowersOfTen, Scalar};

use super::header;
use crate::error::WriteError;

/// A type of which arrays are written.
pub(crate) trait Item {
    const DESCR: &str;

    fn write(self, out: &mut impl Write) -> io::Result<()>;
}

impl Item for i64 {
    const DESCR: &str = "<i8";

    fn write(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.to_le_bytes())
    }
}

impl Item for f64 {
    const DESCR: &str = "<f8";

    fn write(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.to_le_bytes())
    }
}

impl Item for Complex64 {
    const DESCR: &str = "<c16";

    fn write(self, out: &mut impl Write) -> io::Result<()> {
        self.re.write(out).and_then(|()| self.im.write(out))
    }
}

/// Writes the header of a matrix of `complex128`, or of `int64`, whose rows are to follow.
pub(crate) fn write_header(
    out: &mut dyn Write,
    integers: bool,
    rows: usize,
    columns: usize,
) -> io::Result<()> {
    let descr = if integers { i64::DESCR } else { Complex64::DESCR };
    header::write(out, descr, &format!("{rows}, {columns}"))
}

/// Writes a vector of `length` values.
pub(crate) fn write_array<T: Item>(
    length: usize,
    mut values: impl Iterator<Item = T>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    header::write(&mut out, T::DESCR, &format!("{length}, "))?;
    values.try_for_each(|value| value.write(&mut out))?;
    out.flush()
}

/// Writes floats as they are: as `float64` if all are real, and otherwise as `complex128`.
pub fn write_floats(values: &[Complex64], out: &mut dyn Write) -> Result<(), WriteError> {
    Ok(match values.is_real() {
        true => write_array(values.len(), values.iter().map(|z| z.re), out),
        false => write_array(values.len(), values.iter().copied(), out),
    }?)
}

/// Writes a matrix of `complex128` with two columns.
pub fn write_pairs(rows: &[[Complex64; 2]], out: &mut dyn Write) -> Result<(), WriteError> {
    let mut out = BufWriter::new(out);
    write_header(&mut out, false, rows.len(), 2)?;
    rows.as_flattened().iter().try_for_each(|z| z.write(&mut out))?;
    Ok(out.flush()?)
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
    Ok(if polynomial.is_real() {
        write_array(terms, values.map(|z| z.re), out)
    } else {
        write_array(terms, values, out)
    }?)
}
