//! JSON with objects in it. Plain arrays are lists like any other.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, Number, NumberError};
use serde_json::value::RawValue;

use crate::error::quoted;
use crate::list::{complex_of, narrowed, repeat};
use crate::{Form, Input, ReadError};

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether the text starts like an object, or an array of objects.
pub(crate) fn has_objects(text: &str) -> bool {
    let start = text.trim_start();
    let object = start.strip_prefix('[').unwrap_or(start).trim_start().strip_prefix('{');
    object
        .and_then(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'))
        .is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

/// Reads an array, or an object with one under `coefficients` or `roots`. Elements are numbers,
/// strings, pairs, or objects with `re`, `im` and perhaps `multiplicity`.
pub(crate) fn read(text: &str) -> Result<Input, ReadError> {
    let fault = |value: &RawValue, message: String| {
        ReadError::at(text, value.get().as_ptr().addr() - text.as_ptr().addr(), message)
    };
    let mut list: &RawValue = serde_json::from_str(text)
        .map_err(|error| ReadError::on_line(error.line(), format!("invalid JSON: {error}")))?;
    if let Ok(object) = serde_json::from_str::<Object>(list.get()) {
        let found = ["coefficients", "coeffs", "roots"].iter().find_map(|key| object.get(*key));
        list = found.ok_or_else(|| fault(list, "the JSON object has no `coefficients`".into()))?;
    }
    let elements: Vec<&RawValue> = serde_json::from_str(list.get())
        .map_err(|_| fault(list, "expected a JSON array".into()))?;

    let scalar = |value: &RawValue| {
        let word =
            serde_json::from_str::<String>(value.get()).unwrap_or_else(|_| value.get().to_owned());
        complex_of(&word).map_err(|error| fault(value, format!("{} {error}", quoted(&word))))
    };
    let real = |value: &RawValue| match scalar(value)? {
        Complex { re, im } if im.is_zero() => Ok(re),
        _ => Err(fault(value, format!("{} {}", quoted(value.get()), NumberError::Malformed))),
    };
    let mut values = Vec::with_capacity(elements.len());
    for element in elements {
        if let Ok(object) = serde_json::from_str::<Object>(element.get()) {
            let field = |names: [&str; 2]| names.iter().find_map(|name| object.get(*name));
            let (Some(re), Some(im)) = (field(["re", "real"]), field(["im", "imag"])) else {
                return Err(fault(element, "an object must have `re` and `im`".into()));
            };
            let repeats =
                object.get("multiplicity").map_or(Some(1), |count| count.get().parse().ok());
            let value = Complex::<Number>::new(real(re)?, real(im)?);
            repeat(&mut values, value, repeats).map_err(|message| fault(element, message))?;
        } else if let Ok([re, im]) = serde_json::from_str::<[&RawValue; 2]>(element.get()) {
            values.push(Complex::new(real(re)?, real(im)?));
        } else {
            values.push(scalar(element)?);
        }
    }
    Ok(Input::new(narrowed(values), Form::List, Vec::new()))
}
