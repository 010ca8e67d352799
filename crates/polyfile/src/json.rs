//! JSON with objects in it. Plain arrays are lists like any other.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::{Complex, Number, NumberError};
use serde_json::value::RawValue;

use crate::error::quoted;
use crate::list::{Column, complex_of, narrowed, repeat};
use crate::{Form, Input, MAX_DEGREE, ReadError};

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
const IDLE: [&str; 6] =
    ["format_version", "degree", "complete", "at_infinity", "cluster", "on_border"];

/// Reads an array, or an object with one under `coefficients` or `roots`. Elements are numbers,
/// strings, pairs, or objects whose keys are named like the columns of a table.
pub(crate) fn read(text: &str) -> Result<Input, ReadError> {
    let mut document = Document { text, ignored: BTreeSet::new() };
    let mut list: &RawValue = serde_json::from_str(text)
        .map_err(|error| ReadError::on_line(error.line(), format!("invalid JSON: {error}")))?;
    let mut descending = None;
    if let Ok(mut object) = serde_json::from_str::<Object>(list.get()) {
        let found = LISTS.iter().find_map(|key| object.remove(*key));
        list =
            found.ok_or_else(|| document.fault(list, "the JSON object has no `coefficients`"))?;
        descending = document.order(object)?;
    }
    let elements: Vec<&RawValue> = serde_json::from_str(list.get())
        .map_err(|_| document.fault(list, "expected a JSON array"))?;

    let (mut values, mut terms) = (Vec::with_capacity(elements.len()), BTreeMap::new());
    for element in elements {
        let Element { value, power, repeats } = document.element(element)?;
        match power {
            Some(power) if terms.insert(power, value.clone()).is_some() => {
                return Err(document.fault(element, format!("power {power} occurs twice")));
            }
            Some(_) => {}
            None => {
                repeat(&mut values, value, repeats).map_err(|why| document.fault(element, why))?
            }
        }
        if !values.is_empty() && !terms.is_empty() {
            return Err(document.fault(element, "only some of the elements have a `power`"));
        }
    }
    let note = |key: &String| format!("the key {} is ignored", quoted(key));
    let notes = document.ignored.iter().take(8).map(note).collect();
    let input = match descending {
        _ if !terms.is_empty() => Input::new(terms, Form::Terms, notes),
        Some(true) => Input::new(narrowed(values).reversed(), Form::Printout, notes),
        Some(false) => Input::new(narrowed(values), Form::Printout, notes),
        None => Input::new(narrowed(values), Form::List, notes),
    };
    Ok(Input { name: "JSON", ..input })
}

struct Element {
    value: Complex<Number>,
    power: Option<usize>,
    /// `None` if its multiplicity is no count.
    repeats: Option<usize>,
}

struct Document<'a> {
    text: &'a str,
    ignored: BTreeSet<String>,
}

impl Document<'_> {
    fn fault(&self, value: &RawValue, message: impl Into<String>) -> ReadError {
        ReadError::at(self.text, value.get().as_ptr().addr() - self.text.as_ptr().addr(), message)
    }

    /// Accounts for the keys beside the list, and returns whether they say that it descends.
    fn order(&mut self, object: Object) -> Result<Option<bool>, ReadError> {
        let mut descending = None;
        for (key, value) in object {
            match (key.as_str(), value.get().trim_matches('"')) {
                ("order", order @ ("ascending" | "descending")) => {
                    descending = Some(order == "descending")
                }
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

    fn pair(&self, parts: [&RawValue; 2]) -> Result<Complex<Number>, ReadError> {
        let [re, im] =
            parts.map(|value| match self.scalar(value)? {
                Complex { re, im } if im.is_zero() => Ok(re),
                _ => Err(self
                    .fault(value, format!("{} {}", quoted(value.get()), NumberError::Malformed))),
            });
        Ok(Complex::new(re?, im?))
    }

    fn element(&mut self, element: &RawValue) -> Result<Element, ReadError> {
        let Ok(object) = serde_json::from_str::<Object>(element.get()) else {
            let value = match serde_json::from_str(element.get()) {
                Ok(parts) => self.pair(parts)?,
                Err(_) => self.scalar(element)?,
            };
            return Ok(Element { value, power: None, repeats: Some(1) });
        };
        let (mut re, mut im, mut power, mut repeats) = (None, None, None, None);
        for (key, value) in object {
            let slot = match Column::named(&key) {
                _ if matches!(value.get(), "true" | "false") => continue,
                Column::Radius => continue,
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
        let count =
            |value: &RawValue| self.scalar(value).ok()?.re.to_count().filter(|&n| n <= MAX_DEGREE);
        let limit = || format!("a power must be a whole number, up to the limit of {MAX_DEGREE}");
        let power = power
            .map(|value| count(value).ok_or_else(|| self.fault(value, limit())))
            .transpose()?;
        Ok(Element { value, power, repeats: repeats.map_or(Some(1), count) })
    }
}
