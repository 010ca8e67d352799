//! NumPy's `.npy` files.

mod header;
mod write;

use bigfloat_series::{Coefficients, Complex64, IBig, Memory, Number, Polynomial};
use numeric_runtime::share;

use crate::error::{ReadError, check_memory};
use crate::input::{Form, Input};
use crate::limits::MAX_DEGREE;
use crate::list::may_place_rows;
use crate::values::Purpose;
pub(crate) use header::{Array, MAGIC, fault, write_header};
use header::{Kind, too_long};
pub(crate) use write::{COMPLEX, INTEGER, bytes_of, write_array};
pub use write::{write_floats, write_npy, write_pairs};

impl Array {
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

    pub fn check_length(&self, data: &[u8]) -> Result<(), ReadError> {
        let size = self.shape.iter().product::<u64>() * self.size as u64;
        if size != data.len() as u64 {
            return Err(fault(format!(
                "its header promises {size} bytes of data, and it has {}",
                data.len()
            )));
        }
        Ok(())
    }

    /// The bits of the significands, if it holds floats.
    pub fn float_bits(&self) -> Option<u32> {
        match (self.kind, self.size) {
            (Kind::Float, 2) => Some(11),
            (Kind::Float, 4) | (Kind::Complex, 8) => Some(f32::MANTISSA_DIGITS),
            (Kind::Float | Kind::Complex, _) => Some(f64::MANTISSA_DIGITS),
            _ => None,
        }
    }

    /// The data of a matrix that is stored by columns, by rows.
    pub fn by_rows(&self, data: &[u8]) -> Result<Vec<u8>, ReadError> {
        self.check_length(data)?;
        let [rows, columns] = [0, 1].map(|i| self.shape[i] as usize);
        let size = self.size;
        let item = |i: usize| &data[(i % columns * rows + i / columns) * size..][..size];
        Ok((0..rows * columns).flat_map(item).copied().collect())
    }

    /// The values of these items.
    pub fn values(&self, data: &[u8]) -> Values {
        let single = |bytes| f64::from(f32::from_le_bytes(bytes));
        match (self.kind, self.size) {
            (Kind::Float, 2) => {
                Values::Real(self.words(data, |bytes| half(u16::from_le_bytes(bytes))))
            }
            (Kind::Float, 4) => Values::Real(self.words(data, single)),
            (Kind::Float, _) => Values::Real(self.words(data, f64::from_le_bytes)),
            (Kind::Complex, 8) => Values::Complex(self.pairs(data, single)),
            (Kind::Complex, _) => Values::Complex(self.pairs(data, f64::from_le_bytes)),
            (Kind::Signed, 1) => Values::Real(self.words(data, |n| i8::from_le_bytes(n).into())),
            (Kind::Signed, 2) => Values::Real(self.words(data, |n| i16::from_le_bytes(n).into())),
            (Kind::Signed, 4) => Values::Real(self.words(data, |n| i32::from_le_bytes(n).into())),
            (Kind::Signed, _) => self.integers(data, |n| i64::from_le_bytes(n).into()),
            (Kind::Unsigned, 1) => Values::Real(self.words(data, |[n]| n.into())),
            (Kind::Unsigned, 2) => Values::Real(self.words(data, |n| u16::from_le_bytes(n).into())),
            (Kind::Unsigned, 4) => Values::Real(self.words(data, |n| u32::from_le_bytes(n).into())),
            (Kind::Unsigned, _) => self.integers(data, |n| u64::from_le_bytes(n).into()),
        }
    }

    /// The polynomial whose coefficients these items are.
    pub fn decode(&self, data: &[u8]) -> Result<Polynomial, ReadError> {
        let (fault, polynomial) = match self.values(data) {
            Values::Real(values) => (share::position(&values, |x| !x.is_finite()), values.into()),
            Values::Complex(values) => {
                (share::position(&values, |z| !z.is_finite()), values.into())
            }
            Values::Exact(values) => (None, values.into()),
        };
        let cause = |index| format!("element {index} is not a finite number (NaN or infinity)");
        fault.map_or(Ok(polynomial), |index| Err(ReadError::new(cause(index))))
    }

    /// Converts each word of `N` bytes, which `convert` gets with the least significant first.
    fn words<const N: usize>(
        &self,
        data: &[u8],
        convert: impl Fn([u8; N]) -> f64 + Sync,
    ) -> Vec<f64> {
        share::convert(data.as_chunks().0, |&word| convert(self.ordered(word)))
    }

    /// The same for integers of 64 bits.
    fn integers(&self, data: &[u8], convert: fn([u8; 8]) -> i128) -> Values {
        Values::whole(data.as_chunks().0.iter().map(|&word| convert(self.ordered(word))).collect())
    }

    /// The same for the two words of each complex number.
    fn pairs<const N: usize>(
        &self,
        data: &[u8],
        convert: impl Fn([u8; N]) -> f64 + Sync,
    ) -> Vec<Complex64> {
        let part = |word| convert(self.ordered(word));
        let pairs = data.as_chunks().0.as_chunks().0;
        share::convert(pairs, |&[re, im]| Complex64::new(part(re), part(im)))
    }

    fn ordered<const N: usize>(&self, mut word: [u8; N]) -> [u8; N] {
        if self.big_endian {
            word.reverse();
        }
        word
    }
}

/// A 16-bit float has a sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction.
fn half(bits: u16) -> f64 {
    let exponent = bits >> 10 & 31;
    let fraction = f64::from(bits & 1023);
    let units = match exponent {
        0 => fraction,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << (exponent - 1)),
    };
    units / f64::from(if bits >> 15 == 0 { 1 << 24 } else { -1 << 24 })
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

pub(crate) fn read(bytes: &[u8], memory: Memory, purpose: Purpose) -> Result<Input, ReadError> {
    let (array, length) = Array::of(bytes)?;
    let pairs = match array.shape[..] {
        [] | [_] | [_, 1] | [1, _] => false,
        [_, 2] if array.kind != Kind::Complex => true,
        ref shape => {
            let error = fault(format!(
                "its shape is {shape:?}; it must be a vector, or two columns of re and im"
            ));
            let is_square = purpose == Purpose::Coefficients
                && matches!(shape[..], [rows, columns] if rows == columns);
            return Err(if is_square {
                error.choice("matrix", "", "for its eigenvalues")
            } else {
                error
            });
        }
    };
    let items: u64 = array.shape.iter().product();
    if items / (1 + u64::from(pairs)) > MAX_DEGREE as u64 + 1 {
        return Err(too_long());
    }
    array.check_length(&bytes[length..])?;
    // Floats become doubles. Long integers and pairs become exact numbers as well.
    let is_float = matches!(array.kind, Kind::Float | Kind::Complex) && !pairs;
    let each = if is_float { array.size.max(8) as u64 } else { 32 };
    check_memory(memory, each * items)?;
    let polynomial = array.decode(&bytes[length..])?;
    if !pairs {
        return Ok(Input { float_bits: array.float_bits(), ..Input::new(polynomial, Form::Npy) });
    }
    let rows = polynomial.terms() / 2;
    let part = |i: usize| {
        polynomial.exact(if array.by_column { i / 2 + i % 2 * rows } else { i }).map(|z| z.re)
    };
    let column = |i: usize| (0..rows).filter_map(move |row| Some(part(2 * row + i)?.to_f64()));
    if purpose == Purpose::Coefficients
        && may_place_rows(|| column(0))
        && column(1).any(|x| x != 0.0)
    {
        return Err(fault(
            "its first column may hold real parts, or powers or times; save a complex vector, or the values alone",
        ));
    }
    let pairs = Polynomial::from_pairs((0..2 * rows).filter_map(part).collect());
    Ok(Input {
        name: "a .npy file of real and imaginary parts",
        float_bits: array.float_bits(),
        ..Input::new(pairs, Form::Npy)
    })
}
