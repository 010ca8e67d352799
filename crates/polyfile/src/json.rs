//! JSON with objects in it. Plain arrays are lists like any other.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::{Complex, Number, NumberError};
use serde_json::value::RawValue;

use crate::basis::names_series;
use crate::comments::check_order;
use crate::error::{line_of, quoted};
use crate::list::{
    Column, Purpose, complex_of, is_description, may_place_rows, names_labels, narrowed, repeat,
};
use crate::{Answer, Claim, Form, Input, MAX_DEGREE, Order, ReadError};

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether the text starts like an object, or an array of objects.
pub(crate) fn has_objects(text: &str) -> bool {
    let start = text.trim_start();
    let object = start.strip_prefix('[').unwrap_or(start).trim_start().strip_prefix('{');
    object
        .and_then(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'))
        .is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
}

/// The keys that may hold a list of coefficients.
const LISTS: [&str; 3] = ["coefficients", "coeffs", "terms"];
/// Keys that the program writes, and that say nothing about the values.
const IDLE: [&str; 7] =
    ["side", "format_version", "degree", "complete", "at_infinity", "cluster", "on_border"];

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
    index: Option<&'a RawValue>,
    /// Whether it is called real.
    real: Option<bool>,
}

struct Document<'a> {
    text: &'a str,
    purpose: Purpose,
    ignored: BTreeSet<String>,
}

/// The arrays that hold the values, each under its key. They have one length, and the first has the real parts.
type Columns<'a> = Vec<(String, Vec<&'a RawValue>)>;

impl<'a> Document<'a> {
    fn new(text: &'a str, purpose: Purpose) -> Self {
        Self { text, purpose, ignored: BTreeSet::new() }
    }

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

    fn root(&self) -> Result<&'a RawValue, ReadError> {
        serde_json::from_str(self.text)
            .map_err(|error| ReadError::on_line(error.line(), format!("invalid JSON: {error}")))
    }

    fn array(&self, list: &'a RawValue) -> Result<Vec<&'a RawValue>, ReadError> {
        serde_json::from_str(list.get()).map_err(|_| self.fault(list, "expected a JSON array"))
    }

    /// The elements of the array that the document is, or has under one of these keys; and its other keys.
    fn list(&self, keys: &[&str]) -> Result<(Vec<&'a RawValue>, Object<'a>), ReadError> {
        let root = self.root()?;
        let Ok(mut others) = serde_json::from_str::<Object>(root.get()) else {
            return Ok((self.array(root)?, Object::new()));
        };
        let is_values = |key: &String, value: &mut &RawValue| {
            Column::named(key) == Column::Re
                && value.get().starts_with('[')
                && !LISTS.contains(&&**key)
        };
        let list = keys.iter().find_map(|key| others.remove(*key));
        let list = list.or_else(|| Some(others.extract_if(.., is_values).next()?.1));
        let list =
            list.ok_or_else(|| self.fault(root, format!("the JSON object has no `{}`", keys[0])))?;
        Ok((self.array(list)?, others))
    }

    /// The list and any arrays that go with it, and the other keys.
    fn columns(&self) -> Result<(Columns<'a>, Object<'a>), ReadError> {
        let keys = if self.purpose == Purpose::Numbers { &["roots"][..] } else { &LISTS };
        let (values, mut others) = self.list(keys)?;
        let is_column = |key: &String, value: &mut &RawValue| {
            !matches!(Column::named(key), Column::Unknown | Column::Re)
                && value.get().starts_with('[')
        };
        let mut columns = vec![("re".to_owned(), values)];
        for (key, list) in others.extract_if(.., is_column) {
            let (column, length) = (self.array(list)?, columns[0].1.len());
            if column.len() != length {
                let cause = format!(
                    "{} has {} elements, but there are {length} values",
                    quoted(&key),
                    column.len()
                );
                return Err(self.fault(list, cause));
            }
            columns.push((key, column));
        }
        Ok((columns, others))
    }

    /// Passes over a key, unless it has numbers that may belong to the polynomial, or names another basis.
    fn ignore(&mut self, key: String, value: &RawValue) -> Result<(), ReadError> {
        let (name, text) = (key.to_lowercase(), value.get());
        if IDLE.contains(&&*name) {
            return Ok(());
        }
        let word = text.trim_matches('"').to_lowercase();
        let is_description = names_labels(&name) || is_description(&name) || name == "gain";
        let may_be_data = match text.as_bytes()[0] {
            b'[' => name != "roots" && text.contains(|c: char| c.is_ascii_digit()),
            b'{' => {
                let inner: Object = serde_json::from_str(text).unwrap_or_default();
                let is_list = |value: &&RawValue| {
                    value.get().starts_with(['[', '{'])
                        && value.get().contains(|c: char| c.is_ascii_digit())
                };
                inner.values().any(is_list)
            }
            // A flag such as `monic` or `descending` changes what the values mean.
            b't' => !is_description,
            b'"' if word.split(|c: char| !c.is_alphabetic()).any(names_series) => !is_description,
            b'"' if name == "order" => complex_of(&word).is_err(),
            _ => complex_of(&word).is_ok() && !is_description,
        };
        if may_be_data && self.purpose == Purpose::Coefficients {
            let cause = format!(
                "the key {} has no known meaning, and may be part of the polynomial; remove it",
                quoted(&key)
            );
            return Err(self.fault(value, cause));
        }
        self.ignored.insert(key);
        Ok(())
    }

    /// Accounts for the keys beside the list, and returns the order that they state.
    fn order(&mut self, object: Object, given: Option<Order>) -> Result<Option<Order>, ReadError> {
        let mut stated = None;
        for (key, value) in object {
            let word = value.get().trim_matches('"').to_lowercase();
            match (key.to_lowercase().as_str(), word.as_str()) {
                ("order", word) if let Some(order) = Order::named(word) => {
                    let offset = value.get().as_ptr().addr() - self.text.as_ptr().addr();
                    check_order(order, given, line_of(self.text, offset))?;
                    stated = Some(order);
                }
                ("basis", "monomial" | "power") => {}
                ("basis" | "domain", _) => {
                    let message = format!(
                        "{} is not read from JSON; remove it, and give it as an option",
                        quoted(&key)
                    );
                    return Err(self.fault(value, message));
                }
                _ => self.ignore(key, value)?,
            }
        }
        Ok(stated)
    }

    /// Refuses a list of pairs whose first parts may be powers.
    fn check_pairs(&self, elements: &[&RawValue]) -> Result<(), ReadError> {
        let part = |index: usize| {
            elements.iter().map(move |element| {
                let pair = serde_json::from_str::<[&RawValue; 2]>(element.get()).ok();
                pair.and_then(|pair| self.real(pair[index]).ok()).map_or(f64::NAN, |x| x.to_f64())
            })
        };
        if elements.len() > 1 && may_place_rows(|| part(0)) && part(1).any(|x| x != 0.0) {
            let cause = "these pairs may be real and imaginary parts, or powers and values; write objects with `re` and `im`, or with `power` and `value`";
            return Err(self.fault(elements[0], cause));
        }
        Ok(())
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
            return Ok(Element {
                value,
                power: None,
                repeats: Some(1),
                radius: None,
                index: None,
                real: None,
            });
        };
        self.of_fields(element, object)
    }

    /// One element, from its values under the names of their columns.
    fn of_fields(
        &mut self,
        element: &RawValue,
        object: Object<'a>,
    ) -> Result<Element<'a>, ReadError> {
        let mut index = None;
        let mut has_others = false;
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
                Column::Index => &mut index,
                Column::Unknown => {
                    has_others |= complex_of(value.get().trim_matches('"')).is_ok();
                    self.ignore(key, value)?;
                    continue;
                }
            };
            if slot.replace(value).is_some() {
                return Err(self.fault(value, format!("{} repeats another key", quoted(&key))));
            }
        }
        let value = match (re, im) {
            (Some(re), Some(im)) => self.pair([re, im])?,
            (Some(value), None) if !has_others || power.is_some() => self.scalar(value)?,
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
        Ok(Element { value, power, repeats: repeats.map_or(Some(1), count), radius, index, real })
    }
}
