//! NumPy's `.npy` files.

use std::io::Write;

use bigfloat_series::{Coefficients, Complex, Complex64, IBig, Number, Polynomial, Scalar};
use npyz::half::f16;
use npyz::{DType, Deserialize, NpyFile, TypeChar, WriterBuilder};

use crate::{Form, Input, MAX_DEGREE, ReadError, WriteError};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
/// A plain array's header is about 100 bytes, with one dictionary and one tuple.
const MAX_HEADER: usize = 4096;

fn fault(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("cannot read the .npy file: {cause}"))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Input, ReadError> {
    let data = check_header(bytes)?;
    let file = NpyFile::new(bytes).map_err(|_| fault("its header is damaged"))?;
    let unsupported = || {
        fault(format!(
            "its type is {}; save it as float64, complex128 or integers",
            file.dtype().descr()
        ))
    };
    let DType::Plain(kind) = file.dtype() else { return Err(unsupported()) };
    let pairs = match *file.shape() {
        [] | [_] | [_, 1] | [1, _] => false,
        [_, 2] if kind.type_char() != TypeChar::Complex => true,
        ref shape => {
            return Err(fault(format!(
                "its shape is {shape:?}; it must be a vector, or two columns of re and im"
            )));
        }
    };
    if file.len() / (1 + u64::from(pairs)) > MAX_DEGREE as u64 + 1 {
        return Err(fault(format!("its length is past the limit on the degree, {MAX_DEGREE}")));
    }
    let by_column = pairs && file.order() == npyz::Order::Fortran;
    let (format, size) =
        ((kind.type_char(), kind.size_field()), file.len().saturating_mul(kind.size_field()));
    let supported = matches!(
        format,
        (TypeChar::Float, 2 | 4 | 8)
            | (TypeChar::Complex, 8 | 16)
            | (TypeChar::Int | TypeChar::Uint, 1 | 2 | 4 | 8)
    );
    if !supported {
        return Err(unsupported());
    }
    if size != data as u64 {
        return Err(fault(format!("its header promises {size} bytes of data, and it has {data}")));
    }
    let integer = |n: i128| Number::from(IBig::from(n));
    let polynomial = match format {
        (TypeChar::Float, 2) => finite(values(file, |x: f16| x.to_f64())?),
        (TypeChar::Float, 4) => finite(values(file, |x: f32| f64::from(x))?),
        (TypeChar::Float, _) => finite(values(file, |x: f64| x)?),
        (TypeChar::Complex, 8) => {
            finite(values(file, |z: Complex<f32>| Complex64::new(z.re.into(), z.im.into()))?)
        }
        (TypeChar::Complex, _) => finite(values(file, |z: Complex64| z)?),
        (TypeChar::Int, 1) => finite(values(file, |n: i8| f64::from(n))?),
        (TypeChar::Int, 2) => finite(values(file, |n: i16| f64::from(n))?),
        (TypeChar::Int, 4) => finite(values(file, |n: i32| f64::from(n))?),
        (TypeChar::Int, _) => finite(values(file, |n: i64| integer(n.into()))?),
        (_, 1) => finite(values(file, |n: u8| f64::from(n))?),
        (_, 2) => finite(values(file, |n: u16| f64::from(n))?),
        (_, 4) => finite(values(file, |n: u32| f64::from(n))?),
        _ => finite(values(file, |n: u64| integer(n.into()))?),
    }?;
    if !pairs {
        return Ok(Input::new(polynomial, Form::Npy, Vec::new()));
    }
    let rows = polynomial.terms() / 2;
    let part =
        |i: usize| polynomial.exact(if by_column { i / 2 + i % 2 * rows } else { i }).map(|z| z.re);
    let notes = vec!["the two columns are read as real and imaginary parts".to_owned()];
    Ok(Input::new(
        Polynomial::from_pairs((0..2 * rows).filter_map(part).collect()),
        Form::Npy,
        notes,
    ))
}

/// Refuses a header that would cost much time or memory to parse. Returns the length of the data.
fn check_header(bytes: &[u8]) -> Result<usize, ReadError> {
    let (length, rest) = match bytes[MAGIC.len()..] {
        [1, _, a, b, ref rest @ ..] => (u16::from_le_bytes([a, b]) as usize, rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]) as usize, rest),
        _ => return Err(fault("its header is cut short, or of an unknown version")),
    };
    let header = rest
        .get(..length)
        .filter(|_| length <= MAX_HEADER)
        .ok_or_else(|| fault("its header is cut short or too long"))?;
    if header.iter().filter(|byte| b"[({".contains(byte)).count() > 2 {
        return Err(fault("it holds records, not plain numbers"));
    }
    // Each of the numbers in the header can be a dimension, and their product must not overflow.
    let digits = header
        .split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_')
        .filter(|word| word.first().is_some_and(u8::is_ascii_digit));
    if digits.map(<[u8]>::len).sum::<usize>() > 15 {
        return Err(fault(format!("its length is past the limit on the degree, {MAX_DEGREE}")));
    }
    Ok(rest.len() - length)
}

fn values<T: Deserialize, U>(
    file: NpyFile<&[u8]>,
    convert: impl Fn(T) -> U,
) -> Result<Vec<U>, ReadError> {
    let mut values = Vec::with_capacity(file.len() as usize);
    for value in file.data().map_err(fault)? {
        values.push(convert(value.map_err(fault)?));
    }
    Ok(values)
}

fn finite<T: Scalar>(values: Vec<T>) -> Result<Polynomial, ReadError>
where
    Polynomial: From<Vec<T>>,
{
    match values.iter().position(|value| value.to_exact().is_none()) {
        Some(index) => {
            Err(ReadError::new(format!("element {index} is not a finite number (NaN or infinity)")))
        }
        None => Ok(values.into()),
    }
}

pub(crate) fn write_array<T: npyz::AutoSerialize>(
    length: usize,
    values: impl Iterator<Item = T>,
    out: &mut dyn Write,
) -> std::io::Result<()> {
    let buffered = std::io::BufWriter::with_capacity(1 << 16, out);
    let mut writer = npyz::WriteOptions::new()
        .default_dtype()
        .shape(&[length as u64])
        .writer(buffered)
        .begin_nd()?;
    writer.extend(values)?;
    writer.finish()
}

/// Writes the coefficients rounded to `float64` or `complex128`, from the constant term up.
pub fn write_npy(polynomial: &dyn Coefficients, out: &mut dyn Write) -> Result<(), WriteError> {
    let mut tens = bigfloat_series::PowersOfTen::default();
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
