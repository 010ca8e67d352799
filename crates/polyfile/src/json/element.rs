//! One element of a list: a number, a pair or an object.

use bigfloat_series::{Complex, Number};
use serde_json::value::RawValue;

use super::document::{Document, Object, word};
use crate::columns::Column;
use crate::error::{ReadError, quoted};
use crate::limits::MAX_DEGREE;
use crate::list::complex_of;
use crate::values::Purpose;

pub(super) struct Element<'a> {
    pub value: Complex<Number>,
    pub power: Option<usize>,
    /// `None` if its multiplicity is no count.
    pub repeats: Option<usize>,
    pub radius: Option<&'a RawValue>,
    pub index: Option<&'a RawValue>,
    /// Whether it is called real.
    pub real: Option<bool>,
    pub side: Option<&'a RawValue>,
    /// Whether it is said to be no cluster.
    pub are_equal: bool,
    pub on_border: bool,
}

impl<'a> Document<'a> {
    pub fn element(&mut self, element: &'a RawValue) -> Result<Element<'a>, ReadError> {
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
                side: None,
                are_equal: false,
                on_border: false,
            });
        };
        self.of_fields(element, object)
    }

    /// One element, from its values under the names of their columns.
    pub fn of_fields(
        &mut self,
        element: &RawValue,
        object: Object<'a>,
    ) -> Result<Element<'a>, ReadError> {
        let says = |name: &str, flag: &str| {
            object.iter().any(|(key, value)| key.eq_ignore_ascii_case(name) && word(value) == flag)
        };
        let are_equal = says("cluster", "false");
        let on_border = says("on_border", "true");
        let real = object.get("real").and_then(|flag| flag.get().parse().ok());
        let [mut re, mut im, mut radius, mut power, mut repeats, mut index, mut side] = [None; 7];
        let mut has_others = false;
        for (key, value) in object {
            let slot = match Column::named(&key) {
                Column::Side if self.purpose == Purpose::Numbers => &mut side,
                _ if matches!(value.get(), "true" | "false") => continue,
                Column::Radius => &mut radius,
                Column::Re => &mut re,
                Column::Im => &mut im,
                Column::Power => &mut power,
                Column::Multiplicity => &mut repeats,
                Column::Index => &mut index,
                Column::Side | Column::Unknown => {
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
        Ok(Element {
            value,
            power,
            repeats: repeats.map_or(Some(1), count),
            radius,
            index,
            real,
            side,
            are_equal,
            on_border,
        })
    }
}
