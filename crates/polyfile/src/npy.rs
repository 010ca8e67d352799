//! NumPy's `.npy` files.

use std::io::Write;

use bigfloat_series::{Coefficients, Complex, Complex64, IBig, Number, Polynomial, Scalar};
use npyz::half::f16;
use npyz::{DType, Deserialize, NpyHeader, TypeChar, TypeRead, WriterBuilder};

use crate::{Form, Input, MAX_DEGREE, ReadError, WriteError};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
/// A plain array's header is about 100 bytes, with one dictionary and one tuple.
const MAX_HEADER: usize = 4096;

pub(crate) fn fault(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("cannot read the .npy file: {cause}"))
}

/// What a header says.
#[derive(Clone)]
pub(crate) struct Array {
    dtype: DType,
    format: (TypeChar, u64),
    shape: Vec<u64>,
    by_column: bool,
}

impl Array {
    /// Reads the header that `bytes` start with, and returns its length too.
    pub fn of(bytes: &[u8]) -> Result<(Self, usize), ReadError> {
        let length = bytes.len() - check_header(bytes)?;
        let header = NpyHeader::from_reader(bytes).map_err(|_| fault("its header is damaged"))?;
        let format = if let DType::Plain(kind) = header.dtype() {
            Some((kind.type_char(), kind.size_field()))
        } else {
            None
        };
        let is_supported = |format: &(TypeChar, u64)| {
            matches!(
                format,
                (TypeChar::Float, 2 | 4 | 8)
                    | (TypeChar::Complex, 8 | 16)
                    | (TypeChar::Int | TypeChar::Uint, 1 | 2 | 4 | 8)
            )
        };
        let unsupported = || {
            fault(format!(
                "its type is {}; save it as float64, complex128 or integers",
                header.dtype().descr()
            ))
        };
        let format = format.filter(is_supported).ok_or_else(unsupported)?;
        let by_column = header.order() == npyz::Order::Fortran && header.shape().len() == 2;
        Ok((
            Self { dtype: header.dtype(), format, shape: header.shape().to_vec(), by_column },
            length,
        ))
    }

    pub fn item_size(&self) -> usize {
        self.format.1 as usize
    }

    pub fn is_by_column(&self) -> bool {
        self.by_column
    }

    /// How many polynomials it holds as rows, and the length of each.
    pub fn rows(&self) -> Result<(usize, usize), ReadError> {
        let (rows, terms) = match self.shape[..] {
            [terms] => (1, terms),
            [rows, terms] => (rows, terms),
            _ => (0, 0),
        };
        let rows =
            usize::try_from(rows).ok().filter(|_| (1..=MAX_DEGREE as u64 + 1).contains(&terms));
        let unfit = || {
            fault(format!("its shape is {:?}; it must have one polynomial in each row", self.shape))
        };
        Ok((rows.ok_or_else(unfit)?, terms as usize))
    }

    fn check_length(&self, data: &[u8]) -> Result<(), ReadError> {
        let size = self.shape.iter().fold(self.format.1, |size, &side| size.saturating_mul(side));
        if size != data.len() as u64 {
            return Err(fault(format!(
                "its header promises {size} bytes of data, and it has {}",
                data.len()
            )));
        }
        Ok(())
    }

    /// The data of a matrix that is stored by columns, by rows.
    pub fn by_rows(&self, data: &[u8]) -> Result<Vec<u8>, ReadError> {
        self.check_length(data)?;
        let ([rows, columns], size) = ([0, 1].map(|i| self.shape[i] as usize), self.item_size());
        let item = |i: usize| &data[(i % columns * rows + i / columns) * size..][..size];
        Ok((0..rows * columns).flat_map(item).copied().collect())
    }

    /// The values of these items.
    pub fn values(&self, data: &[u8]) -> Result<Values, ReadError> {
        Ok(match self.format {
            (TypeChar::Float, 2) => Values::Real(self.items(data, |x: f16| x.to_f64())?),
            (TypeChar::Float, 4) => Values::Real(self.items(data, |x: f32| x.into())?),
            (TypeChar::Float, _) => Values::Real(self.items(data, |x: f64| x)?),
            (TypeChar::Complex, 8) => Values::Complex(
                self.items(data, |z: Complex<f32>| Complex64::new(z.re.into(), z.im.into()))?,
            ),
            (TypeChar::Complex, _) => Values::Complex(self.items(data, |z: Complex64| z)?),
            (TypeChar::Int, 1) => Values::Real(self.items(data, |n: i8| n.into())?),
            (TypeChar::Int, 2) => Values::Real(self.items(data, |n: i16| n.into())?),
            (TypeChar::Int, 4) => Values::Real(self.items(data, |n: i32| n.into())?),
            (TypeChar::Int, _) => Values::whole(self.items(data, |n: i64| n.into())?),
            (_, 1) => Values::Real(self.items(data, |n: u8| n.into())?),
            (_, 2) => Values::Real(self.items(data, |n: u16| n.into())?),
            (_, 4) => Values::Real(self.items(data, |n: u32| n.into())?),
            _ => Values::whole(self.items(data, |n: u64| n.into())?),
        })
    }

    /// The polynomial whose coefficients these items are.
    pub fn decode(&self, data: &[u8]) -> Result<Polynomial, ReadError> {
        let (fault, polynomial) = match self.values(data)? {
            Values::Real(values) => (values.iter().position(|x| !x.is_finite()), values.into()),
            Values::Complex(values) => (values.iter().position(|z| !z.is_finite()), values.into()),
            Values::Exact(values) => (None, values.into()),
        };
        let cause = |index| format!("element {index} is not a finite number (NaN or infinity)");
        fault.map_or(Ok(polynomial), |index| Err(ReadError::new(cause(index))))
    }

    fn items<T: Deserialize, U>(
        &self,
        data: &[u8],
        convert: impl Fn(T) -> U,
    ) -> Result<Vec<U>, ReadError> {
        let (reader, items) =
            (T::reader(&self.dtype).map_err(fault)?, data.chunks_exact(self.item_size()));
        let mut values = Vec::with_capacity(items.len());
        for item in items {
            values.push(convert(reader.read_one(item).map_err(fault)?));
        }
        Ok(values)
    }
}

/// The entries of an array, exactly. Floats may be NaN or infinite.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// Real doubles.
    Real(Vec<f64>),
    /// Complex doubles.
    Complex(Vec<Complex64>),
    /// Integers that doubles cannot hold.
    Exact(Vec<Number>),
}

impl Values {
    fn whole(values: Vec<i128>) -> Self {
        if values.iter().all(|n| n.unsigned_abs() <= 1 << 53) {
            Self::Real(values.into_iter().map(|n| n as i64 as f64).collect())
        } else {
            Self::Exact(values.into_iter().map(|n| IBig::from(n).into()).collect())
        }
    }

    /// Reverses each run of so many.
    pub(crate) fn reverse(&mut self, run: usize) {
        match self {
            Self::Real(values) => values.chunks_mut(run).for_each(<[_]>::reverse),
            Self::Complex(values) => values.chunks_mut(run).for_each(<[_]>::reverse),
            Self::Exact(values) => values.chunks_mut(run).for_each(<[_]>::reverse),
        }
    }
}

pub(crate) fn read(bytes: &[u8]) -> Result<Input, ReadError> {
    let (array, length) = Array::of(bytes)?;
    let pairs = match array.shape[..] {
        [] | [_] | [_, 1] | [1, _] => false,
        [_, 2] if array.format.0 != TypeChar::Complex => true,
        ref shape => {
            return Err(fault(format!(
                "its shape is {shape:?}; it must be a vector, or two columns of re and im"
            )));
        }
    };
    if array.shape.iter().product::<u64>() / (1 + u64::from(pairs)) > MAX_DEGREE as u64 + 1 {
        return Err(fault(format!("its length is past the limit on the degree, {MAX_DEGREE}")));
    }
    array.check_length(&bytes[length..])?;
    let (polynomial, by_column) = (array.decode(&bytes[length..])?, array.by_column);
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

/// Writes the header of a matrix of `complex128`, or of `int64`, whose rows are to follow.
pub(crate) fn write_header(
    out: &mut dyn Write,
    integers: bool,
    rows: usize,
    columns: usize,
) -> std::io::Result<()> {
    // npyz can write a header only together with the items, one at a time.
    let kind = if integers { "<i8" } else { "<c16" };
    let header =
        format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    out.write_all(&[MAGIC, &[1, 0, 118, 0], format!("{header:117}\n").as_bytes()].concat())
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
