//! JSON with objects in it. Plain arrays are lists like any other.

mod document;
mod element;
mod keys;

use bigfloat_series::{Coefficients, Complex, Number};

use crate::answer::{Answer, Claim};
use crate::error::ReadError;
use crate::input::Input;
use crate::order::Order;
use crate::values::{Purpose, Terms};
use document::{Document, word};
use element::Fields;

/// Whether the text starts like an object, or an array of objects.
pub(crate) fn has_objects(text: &str) -> bool {
    let start = text.trim_start();
    let object = start.strip_prefix('[').unwrap_or(start).trim_start().strip_prefix('{');
    object
        .and_then(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'))
        .is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

/// Reads an array, an object with one under `coefficients` or `roots`, or an object of arrays that are named like
/// the columns of a table. Elements are numbers, strings, pairs, or objects with such names.
///
/// `given` is the order that the reader was told.
pub(crate) fn read(text: &str, purpose: Purpose, given: Option<Order>) -> Result<Input, ReadError> {
    let mut document = Document::new(text, purpose);
    let (columns, others) = document.columns()?;
    let elements = &columns[0].1;
    let degree = others.get("degree").copied().filter(|_| purpose == Purpose::Coefficients);
    let stated = document.order(others, given)?;
    if purpose == Purpose::Coefficients {
        document.check_pairs(elements)?;
    }

    let mut values = Terms::with_capacity(elements.len());
    let mut radii = Terms::with_capacity(elements.len());
    let mut has_radii = false;
    let mut first_index = None;
    for (row, &element) in elements.iter().enumerate() {
        let (value, fields) = match &columns[..] {
            [_] => document.element(element)?,
            _ => {
                let fields = columns.iter().map(|(key, column)| (key.clone(), column[row]));
                document.of_fields(element, fields.collect())?
            }
        };
        let Fields { power, radius, index, .. } = fields;
        if let Some(index) = index.filter(|_| power.is_none() && purpose == Purpose::Coefficients) {
            let count = document.count(index).and_then(|count| count.checked_sub(row));
            if count.is_none_or(|from| from > 1 || *first_index.get_or_insert(from) != from) {
                let cause =
                    "the index does not count the elements; name it `power` if it holds the powers";
                return Err(document.fault(index, cause));
            }
        }
        has_radii |= radius.is_some();
        let radius = radius.map_or(Ok(Number::ZERO), |radius| document.real(radius))?;
        let multiplicity = document.multiplicity(&fields);
        let fault = |cause| document.fault(element, cause);
        values.add(value, power, multiplicity).map_err(fault)?;
        radii.add(Complex::new(radius, Number::ZERO), power, multiplicity).map_err(fault)?;
    }
    let input = values.into_input();
    let terms = input.polynomial.terms();
    if let Some(degree) = degree.filter(|_| input.form.is_bare())
        && document.count(degree).is_some_and(|degree| degree >= terms)
    {
        let cause = format!("a polynomial of this degree has more than these {terms} coefficients");
        return Err(document.fault(degree, cause));
    }
    let radii = has_radii.then(|| radii.into_input().polynomial);
    Ok(Input { name: "JSON", notes: document.notes(), radii, ..input }.in_order(stated))
}

/// Reads an array of disks, or an object with one under `roots`.
pub(crate) fn read_answer(text: &str) -> Result<Answer, ReadError> {
    let mut document = Document::new(text, Purpose::Numbers);
    let (elements, others) = document.list(&["roots"])?;
    let count = |name: &str| {
        let key = others
            .iter()
            .find(|(key, value)| key.eq_ignore_ascii_case(name) && value.get() != "null");
        let Some((_, value)) = key else { return Ok(None) };
        let fault = || document.fault(value, format!("`{name}` must be a whole number"));
        document.count(value).ok_or_else(fault).map(Some)
    };
    let degree = count("degree")?;
    let at_infinity = count("at_infinity")?;
    let mut claims = Vec::with_capacity(elements.len());
    for element in elements {
        let (centre, fields) = document.element(element)?;
        let fault = |message| document.fault(element, message);
        claims.push(Claim {
            centre,
            radius: document
                .real(fields.radius.ok_or_else(|| fault("this root has no `radius`"))?)?,
            multiplicity: document
                .multiplicity(&fields)
                .ok_or_else(|| fault("a multiplicity must be a whole number"))?,
            is_real: fields.is_real,
            side: fields.side.map(word).unwrap_or_default(),
            are_equal: fields.are_equal,
            on_border: fields.on_border,
        });
    }
    Ok(Answer { claims, degree, at_infinity, notes: document.notes() })
}
