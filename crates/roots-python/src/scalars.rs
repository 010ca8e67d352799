//! Python's numbers, taken exactly.

use numpy::{Element, PyArray1, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyComplex, PyFloat, PyInt, PyList, PyString, PyTuple};
use roots::{Complex, Complex64, IBig, Number, Polynomial};

use crate::errors::invalid;

/// Integers up to this size are floats too.
const EXACT: u64 = 1 << 53;

/// Numbers that are all hardware floats.
pub enum Floats {
    Real(Vec<f64>),
    Complex(Vec<Complex64>),
}

/// A copy of a vector of this type, which no other Python thread can change.
fn copied<T: Element + Copy>(values: &Bound<PyAny>) -> Option<PyResult<Vec<T>>> {
    // A field of a record can be aligned, and still not a whole number of elements from the next.
    let is_regular = |array: &&Bound<PyArray1<T>>| {
        array.is_aligned() && array.strides()[0] % size_of::<T>() as isize == 0
    };
    let array = values.cast::<PyArray1<T>>().ok().filter(is_regular)?;
    let array = array.try_readonly().ok()?;
    let mut copy = Vec::new();
    if copy.try_reserve_exact(array.len()).is_err() {
        return Some(Err(PyMemoryError::new_err(
            "there is no memory for a copy of the coefficients",
        )));
    }
    match array.as_slice() {
        Ok(slice) => copy.extend_from_slice(slice),
        Err(_) => copy.extend((0..array.len()).filter_map(|index| array.get(index))),
    }
    Some(Ok(copy))
}

fn float(value: &Bound<PyAny>) -> Option<Complex64> {
    if let Ok(x) = value.cast::<PyFloat>() {
        Some(x.value().into())
    } else if let Ok(z) = value.cast::<PyComplex>() {
        Some(Complex64::new(z.real(), z.imag()))
    } else {
        let n = value.cast::<PyInt>().ok()?.extract::<i64>().ok()?;
        (n.unsigned_abs() <= EXACT).then(|| (n as f64).into())
    }
}

impl Floats {
    /// From a plain vector, list or tuple, if floats hold it exactly.
    pub fn of(values: &Bound<PyAny>) -> PyResult<Option<Self>> {
        if values.is_exact_instance_of::<PyUntypedArray>() {
            let whole = |list: Vec<i64>| {
                let fits = list.iter().all(|n| n.unsigned_abs() <= EXACT);
                fits.then(|| Self::Real(list.into_iter().map(|n| n as f64).collect()))
            };
            let floats = copied(values)
                .map(|copy| copy.map(Self::Real).map(Some))
                .or_else(|| copied(values).map(|copy| copy.map(Self::Complex).map(Some)))
                .or_else(|| copied(values).map(|copy| copy.map(whole)));
            return floats.unwrap_or(Ok(None));
        }
        let numbers: Option<Vec<_>> =
            match (values.cast_exact::<PyList>(), values.cast_exact::<PyTuple>()) {
                (Ok(list), _) => list.iter().map(|value| float(&value)).collect(),
                (_, Ok(tuple)) => tuple.iter().map(|value| float(&value)).collect(),
                _ => None,
            };
        // The caller's thread may take a subnormal for zero, so this looks at the bits.
        Ok(numbers.map(|numbers| match numbers.iter().all(|z| z.im.to_bits() << 1 == 0) {
            true => Self::Real(numbers.iter().map(|z| z.re).collect()),
            false => Self::Complex(numbers),
        }))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Real(values) => values.len(),
            Self::Complex(values) => values.len(),
        }
    }

    /// The index of the first that is NaN or infinite.
    pub fn first_fault(&self) -> Option<usize> {
        match self {
            Self::Real(values) => values.iter().position(|x| !x.is_finite()),
            Self::Complex(values) => values.iter().position(|z| !z.is_finite()),
        }
    }
}

impl From<Floats> for Polynomial {
    fn from(floats: Floats) -> Self {
        match floats {
            Floats::Real(values) => values.into(),
            Floats::Complex(values) => values.into(),
        }
    }
}

fn integer(value: &Bound<PyAny>) -> PyResult<Number> {
    if let Ok(small) = value.extract::<i64>() {
        return Ok(small.into());
    }
    let length = value.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes = value.abs()?.call_method1("to_bytes", (length, "little"))?;
    let modulus = IBig::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes());
    Ok(if value.lt(0)? { -modulus } else { modulus }.into())
}

/// From a float, an integer, a decimal string, or a pair of integers that is a fraction.
pub fn real(value: &Bound<PyAny>) -> PyResult<Number> {
    if let Ok(x) = value.cast::<PyFloat>() {
        Number::try_from(x.value()).map_err(|error| invalid(format_args!("{value} {error}")))
    } else if let Ok(text) = value.cast::<PyString>() {
        text.to_cow()?.trim().parse().map_err(|error| invalid(format_args!("{value:?} {error}")))
    } else if let Ok(pair) = value.cast::<PyTuple>() {
        integer(&pair.get_item(0)?)?.divided_by(&integer(&pair.get_item(1)?)?).map_err(invalid)
    } else {
        integer(value)
    }
}

/// From a list of two [`real`] parts, or from a string that may be complex.
fn complex(value: &Bound<PyAny>) -> PyResult<Complex<Number>> {
    if let Ok(parts) = value.cast::<PyList>() {
        return Ok(Complex::new(real(&parts.get_item(0)?)?, real(&parts.get_item(1)?)?));
    }
    real(value).map(|re| Complex::new(re, Number::ZERO)).or_else(|error| {
        let text = value.extract::<String>().unwrap_or_default();
        let input = polyfile::Reader::new().read_numbers(text.as_bytes()).ok();
        let is_plain =
            |input: &polyfile::Input| input.notes().is_empty() && input.radii().is_none();
        let input = input.filter(|input| is_plain(input) && text.contains(['i', 'j']));
        let values = input.map(|input| input.into_polynomial().into_values()).unwrap_or_default();
        <[_; 1]>::try_from(values).map(|[z]| z).map_err(|_| error)
    })
}

/// The numbers of a vector of floats or of a list, in their order. `noun` names one in an error.
pub fn numbers(values: &Bound<PyAny>, noun: &str) -> PyResult<Polynomial> {
    if let Some(floats) = Floats::of(values)? {
        return match floats.first_fault() {
            Some(index) => Err(invalid(format_args!("{noun} {index} is not a finite number"))),
            None => Ok(floats.into()),
        };
    }
    let number = |(index, value): (usize, Bound<PyAny>)| {
        let py = values.py();
        py.check_signals()?;
        complex(&value)
            .map_err(|error| invalid(format_args!("{noun} {index}: {}", error.value(py))))
    };
    let numbers: PyResult<Vec<_>> =
        values.cast::<PyList>()?.iter().enumerate().map(number).collect();
    Ok(numbers?.into())
}
