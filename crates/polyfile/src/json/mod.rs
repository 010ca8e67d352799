//! JSON with objects in it. Plain arrays are lists like any other.

mod document;
mod element;
mod keys;

use std::collections::BTreeMap;

use bigfloat_series::{Complex, Number};

use crate::answer::{Answer, Claim};
use crate::error::ReadError;
use crate::input::{Form, Input};
use crate::order::Order;
use crate::values::{Purpose, narrowed, repeat};
use document::{Document, word};
use element::Element;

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
    let degree = others.get("degree").copied().filter(|_| purpose == Purpose::Coefficients);
    let stated = document.order(others, given)?;
    if purpose == Purpose::Coefficients {
        document.check_pairs(&columns[0].1)?;
    }

    let [(mut values, mut terms), (mut radii, mut radii_of_terms)] =
        [(); 2].map(|()| (Vec::new(), BTreeMap::new()));
    let mut has_radii = false;
    let mut first_index = None;
    for (row, &element) in columns[0].1.iter().enumerate() {
        let Element { value, power, repeats, radius, index, .. } = match &columns[..] {
            [_] => document.element(element)?,
            _ => {
                let fields = columns.iter().map(|(key, column)| (key.clone(), column[row]));
                document.of_fields(element, fields.collect())?
            }
        };
        if let Some(index) = index.filter(|_| power.is_none() && purpose == Purpose::Coefficients) {
            let count = document.count(index).and_then(|count| count.checked_sub(row));
            if count.is_none_or(|from| from > 1 || *first_index.get_or_insert(from) != from) {
                let cause =
                    "the index does not count the elements; name it `power` if it holds the powers";
                return Err(document.fault(index, cause));
            }
        }
        has_radii |= radius.is_some();
        let radius = Complex::new(
            radius.map_or(Ok(Number::ZERO), |radius| document.real(radius))?,
            Number::ZERO,
        );
        match power {
            Some(power) if terms.insert(power, value.clone()).is_some() => {
                return Err(document.fault(element, format!("power {power} occurs twice")));
            }
            Some(power) => _ = radii_of_terms.insert(power, radius),
            None => {
                repeat(&mut values, value, repeats).map_err(|why| document.fault(element, why))?;
                radii.resize(values.len(), radius);
            }
        }
        if !values.is_empty() && !terms.is_empty() {
            return Err(document.fault(element, "only some of the elements have a `power`"));
        }
    }
    if let Some(degree) = degree.filter(|_| terms.is_empty())
        && document.count(degree).is_some_and(|degree| degree >= values.len())
    {
        let cause = format!(
            "a polynomial of this degree has more than these {} coefficients",
            values.len()
        );
        return Err(document.fault(degree, cause));
    }
    let (polynomial, radii, form) = match stated {
        _ if !terms.is_empty() => (terms.into(), radii_of_terms.into(), Form::Terms),
        Some(_) => (narrowed(values), narrowed(radii), Form::Printout),
        None => (narrowed(values), narrowed(radii), Form::List),
    };
    let input = Input::new(polynomial, form, document.notes());
    let input = Input { name: "JSON", radii: has_radii.then_some(radii), ..input };
    Ok(if stated == Some(Order::Descending) && form != Form::Terms {
        input.reversed()
    } else {
        input
    })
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
        let Element { value, repeats, radius, real, side, are_equal, on_border, .. } =
            document.element(element)?;
        let fault = |message| document.fault(element, message);
        claims.push(Claim {
            centre: value,
            radius: document.real(radius.ok_or_else(|| fault("this root has no `radius`"))?)?,
            multiplicity: repeats.ok_or_else(|| fault("a multiplicity must be a whole number"))?,
            real,
            side: side.map(word).unwrap_or_default(),
            are_equal,
            on_border,
        });
    }
    Ok(Answer { claims, degree, at_infinity, notes: document.notes() })
}
