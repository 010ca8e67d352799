//! JSON with objects in it. Plain arrays are lists like any other.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::{Complex, Number, NumberError};
use serde_json::value::RawValue;

use crate::error::quoted;
use crate::list::{Column, complex_of, narrowed, repeat};
use crate::{Answer, Claim, Form, Input, MAX_DEGREE, ReadError};

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether the text starts like an object, or an array of objects.
pub(crate) fn has_objects(text: &str) -> bool {
    let start = text.trim_start();
    let object = start.strip_prefix('[').unwrap_or(start).trim_start().strip_prefix('{');
    object
        .and_then(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'))
        .is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

/// The keys that may hold the list.
const LISTS: [&str; 4] = ["coefficients", "coeffs", "terms", "roots"];
/// Keys that the program writes, and that say nothing about the values.
const IDLE: [&str; 7] =
    ["side", "format_version", "degree", "complete", "at_infinity", "cluster", "on_border"];

/// Reads an array, or an object with one under `coefficients` or `roots`. Elements are numbers,
/// strings, pairs, or objects whose keys are named like the columns of a table.
pub(crate) fn read(text: &str) -> Result<Input, ReadError> {
    let mut document = Document { text, ignored: BTreeSet::new() };
    let (elements, others) = document.list(&LISTS)?;
    let descending = document.order(others)?;

    let [(mut values, mut terms), (mut radii, mut radii_of_terms)] =
        [(); 2].map(|()| (Vec::new(), BTreeMap::new()));
    let mut has_radii = false;
    for element in elements {
        let Element { value, power, repeats, radius, .. } = document.element(element)?;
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
    let (polynomial, radii, form) = match descending {
        _ if !terms.is_empty() => (terms.into(), radii_of_terms.into(), Form::Terms),
        Some(_) => (narrowed(values), narrowed(radii), Form::Printout),
        None => (narrowed(values), narrowed(radii), Form::List),
    };
    let input = Input::new(polynomial, form, document.notes());
    let input = Input { name: "JSON", radii: has_radii.then_some(radii), ..input };
    Ok(if descending == Some(true) && form != Form::Terms { input.reversed() } else { input })
}

/// Reads an array of disks, or an object with one under `roots`.
pub(crate) fn read_answer(text: &str) -> Result<Answer, ReadError> {
    let mut document = Document { text, ignored: BTreeSet::new() };
    let (elements, others) = document.list(&["roots"])?;
    let degree = others.get("degree").map(|degree| {
        document
            .count(degree)
            .ok_or_else(|| document.fault(degree, "the degree must be a whole number"))
    });
    let degree = degree.transpose()?;
    let mut claims = Vec::with_capacity(elements.len());
    for element in elements {
        let Element { value, repeats, radius, real, .. } = document.element(element)?;
        let fault = |message| document.fault(element, message);
        claims.push(Claim {
            centre: value,
            radius: document.real(radius.ok_or_else(|| fault("this root has no `radius`"))?)?,
            multiplicity: repeats.ok_or_else(|| fault("a multiplicity must be a whole number"))?,
            real,
        });
    }
    Ok(Answer { claims, degree, notes: document.notes() })
}

struct Element<'a> {
    value: Complex<Number>,
    power: Option<usize>,
    /// `None` if its multiplicity is no count.
    repeats: Option<usize>,
    radius: Option<&'a RawValue>,
    /// Whether it is called real.
    real: Option<bool>,
}

struct Document<'a> {
    text: &'a str,
    ignored: BTreeSet<String>,
}

impl<'a> Document<'a> {
    fn fault(&self, value: &RawValue, message: impl Into<String>) -> ReadError {
        ReadError::at(self.text, value.get().as_ptr().addr() - self.text.as_ptr().addr(), message)
    }

    fn notes(&self) -> Vec<String> {
        self.ignored
            .iter()
            .take(8)
            .map(|key| format!("the key {} is ignored", quoted(key)))
            .collect()
    }

    /// The elements of the array that the document is, or has under one of these keys; and its other keys.
    fn list(&self, keys: &[&str]) -> Result<(Vec<&'a RawValue>, Object<'a>), ReadError> {
        let mut list: &RawValue = serde_json::from_str(self.text)
            .map_err(|error| ReadError::on_line(error.line(), format!("invalid JSON: {error}")))?;
        let mut others = Object::new();
        if let Ok(object) = serde_json::from_str(list.get()) {
            others = object;
            let found = keys.iter().find_map(|key| others.remove(*key));
            list = found
                .ok_or_else(|| self.fault(list, format!("the JSON object has no `{}`", keys[0])))?;
        }
        let elements = serde_json::from_str(list.get())
            .map_err(|_| self.fault(list, "expected a JSON array"))?;
        Ok((elements, others))
    }

    /// Accounts for the keys beside the list, and returns whether they say that it descends.
    fn order(&mut self, object: Object) -> Result<Option<bool>, ReadError> {
        let mut descending = None;
        for (key, value) in object {
            let word = value.get().trim_matches('"').to_lowercase();
            match (key.to_lowercase().as_str(), word.as_str()) {
                ("order", "ascending" | "asc" | "increasing") => descending = Some(false),
                ("order", "descending" | "desc" | "decreasing") => descending = Some(true),
                ("basis", "monomial" | "power") => {}
                ("basis" | "domain", _) => {
                    let message = format!(
                        "{} is not read from JSON; remove it, and give it as an option",
                        quoted(&key)
                    );
                    return Err(self.fault(value, message));
                }
                (key, _) if IDLE.contains(&key) => {}
                _ => _ = self.ignored.insert(key),
            }
        }
        Ok(descending)
    }

    fn scalar(&self, value: &RawValue) -> Result<Complex<Number>, ReadError> {
        let word =
            serde_json::from_str::<String>(value.get()).unwrap_or_else(|_| value.get().to_owned());
        complex_of(&word).map_err(|error| self.fault(value, format!("{} {error}", quoted(&word))))
    }

    fn real(&self, value: &RawValue) -> Result<Number, ReadError> {
        match self.scalar(value)? {
            Complex { re, im } if im.is_zero() => Ok(re),
            _ => {
                Err(self
                    .fault(value, format!("{} {}", quoted(value.get()), NumberError::Malformed)))
            }
        }
    }

    fn count(&self, value: &RawValue) -> Option<usize> {
        self.real(value).ok()?.to_count().filter(|&n| n <= MAX_DEGREE)
    }

    fn pair(&self, [re, im]: [&RawValue; 2]) -> Result<Complex<Number>, ReadError> {
        Ok(Complex::new(self.real(re)?, self.real(im)?))
    }

    fn element(&mut self, element: &'a RawValue) -> Result<Element<'a>, ReadError> {
        let Ok(object) = serde_json::from_str::<Object>(element.get()) else {
            let value = match serde_json::from_str(element.get()) {
                Ok(parts) => self.pair(parts)?,
                Err(_) => self.scalar(element)?,
            };
            return Ok(Element { value, power: None, repeats: Some(1), radius: None, real: None });
        };
        let (mut re, mut im, mut power, mut repeats) = (None, None, None, None);
        let (mut radius, real) =
            (None, object.get("real").and_then(|flag| flag.get().parse().ok()));
        for (key, value) in object {
            let slot = match Column::named(&key) {
                _ if matches!(value.get(), "true" | "false") => continue,
                Column::Radius => &mut radius,
                Column::Re => &mut re,
                Column::Im => &mut im,
                Column::Power => &mut power,
                Column::Multiplicity => &mut repeats,
                Column::Index | Column::Unknown => {
                    self.ignored.insert(key);
                    continue;
                }
            };
            if slot.replace(value).is_some() {
                return Err(self.fault(value, format!("{} repeats another key", quoted(&key))));
            }
        }
        let value = match (re, im) {
            (Some(re), Some(im)) => self.pair([re, im])?,
            (Some(value), None) if self.ignored.is_empty() || power.is_some() => {
                self.scalar(value)?
            }
            _ => {
                return Err(self
                    .fault(element, "an object must have `re` and `im`, or `power` and `value`"));
            }
        };
        let count = |value| self.count(value);
        let limit = || format!("a power must be a whole number, up to the limit of {MAX_DEGREE}");
        let power = power
            .map(|value| count(value).ok_or_else(|| self.fault(value, limit())))
            .transpose()?;
        Ok(Element { value, power, repeats: repeats.map_or(Some(1), count), radius, real })
    }
}
