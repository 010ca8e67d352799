//! Square matrices and pencils, in any format.

mod market;

use std::collections::BTreeMap;

use bigfloat_series::{Matrix, MatrixError, Polynomial, Scalar};
use serde_json::value::RawValue;

use crate::error::{ReadError, check_memory, line_of, quoted};
use crate::input::{Form, Input};
use crate::npy::{self, Array, Values};
use crate::reader::Reader;
use crate::text::words::offset_in;
use crate::{json, list};
pub(crate) use market::is_market;

/// The bytes that an entry takes while it is read.
const ENTRY_BYTES: u64 = 160;

impl From<MatrixError> for ReadError {
    fn from(error: MatrixError) -> Self {
        Self::new(error.to_string())
    }
}

pub(crate) fn read(bytes: &[u8], reader: &Reader) -> Result<Input, ReadError> {
    if reader.columns.is_some() || reader.poles {
        return Err(ReadError::new(
            "a matrix has neither named columns nor poles; its roots are its eigenvalues",
        ));
    }
    let mut input = Input::new(Polynomial::from(Vec::<f64>::new()), Form::Matrix);
    let matrix = if bytes.starts_with(npy::MAGIC) {
        let (array, length) = Array::of(bytes)?;
        input.float_bits = array.float_bits();
        of_array(&array, &bytes[length..], reader)?
    } else {
        reader.read_text(bytes, |text| match () {
            () if is_market(text.as_bytes()) => Ok(Matrix::new(market::read(text, reader)?)?),
            () if json::has_objects(text) => of_object(text, reader, &mut input.notes),
            () => list::read_matrix(text, reader, &mut input.notes),
        })?
    };
    if matrix.rows() == 0 {
        return Err(ReadError::new("the matrix is empty"));
    }
    Ok(Input {
        name: if matrix.b().is_some() { "a pencil" } else { "a matrix" },
        matrix: Some(matrix),
        ..input
    })
}

/// An array of the shape (n, n), or of (2, n, n) for a pencil.
fn of_array(array: &Array, data: &[u8], reader: &Reader) -> Result<Matrix, ReadError> {
    let (count, rows, columns) = match array.shape[..] {
        [rows, columns] => (1, rows as usize, columns as usize),
        [2, rows, columns] => (2, rows as usize, columns as usize),
        ref shape => {
            return Err(npy::fault(format!(
                "its shape is {shape:?}; a square matrix has two axes, and a pencil is two of those"
            )));
        }
    };
    Matrix::check_shape(rows, columns)?;
    array.check_length(data)?;
    check_memory(reader.memory, ENTRY_BYTES * (count * rows * rows) as u64)?;
    fn matrices<T: Scalar + Clone>(
        values: &[T],
        [count, n]: [usize; 2],
        by_column: bool,
    ) -> Result<Matrix, MatrixError> {
        let at = |m: usize, i: usize, j: usize| {
            values[if by_column { m + count * (i + n * j) } else { (m * n + i) * n + j }].clone()
        };
        let one =
            |m: usize| Matrix::new((0..n).map(|i| (0..n).map(|j| at(m, i, j)).collect::<Vec<_>>()));
        if count == 1 { one(0) } else { one(0)?.over(one(1)?) }
    }
    Ok(match array.values(data) {
        Values::Real(values) => matrices(&values, [count, rows], array.by_column),
        Values::Complex(values) => matrices(&values, [count, rows], array.by_column),
        Values::Exact(values) => matrices(&values, [count, rows], array.by_column),
    }?)
}

/// An object with its rows under `matrix` or `A`, and for a pencil, more under `B`.
fn of_object(text: &str, reader: &Reader, notes: &mut Vec<String>) -> Result<Matrix, ReadError> {
    let expected =
        "a JSON object must have the rows under `matrix` or `A`, and for a pencil, more under `B`";
    let object: BTreeMap<String, &RawValue> = serde_json::from_str(text)
        .map_err(|error| ReadError::on_line(error.line(), format!("{expected}: {error}")))?;
    let [mut a, mut b] = [None, None];
    for (key, value) in object {
        let slot = match &*key.to_lowercase() {
            "a" | "matrix" => &mut a,
            "b" => &mut b,
            // Beside C or D, B is the input of a state-space model.
            _ if value.get().starts_with('[') => {
                return Err(ReadError::new(format!("{expected}, and {} is neither", quoted(&key))));
            }
            _ => {
                notes.push(format!("the key {} is ignored", quoted(&key)));
                continue;
            }
        };
        let rows = "\n".repeat(line_of(text, offset_in(text, value.get())) - 1) + value.get();
        if slot.replace(list::read_matrix(&rows, reader, notes)?).is_some() {
            return Err(ReadError::new(format!("{} repeats another key", quoted(&key))));
        }
    }
    match (a, b) {
        (Some(a), Some(b)) => Ok(a.over(b)?),
        (a, _) => a.ok_or_else(|| ReadError::new(expected)),
    }
}
