//! One element of a list: a number, a pair or an object.

use bigfloat_series::{Complex, Number};
use serde_json::value::RawValue;

use super::document::{Document, Object, word};
use crate::columns::{Column, VALUE_COLUMNS};
use crate::error::{ReadError, quoted};
use crate::limits::MAX_DEGREE;
use crate::list::complex_of;
use crate::values::Purpose;

/// What an element has beside its value.
#[derive(Default)]
pub(super) struct Fields<'a> {
    pub power: Option<usize>,
    pub multiplicity: Option<&'a RawValue>,
    pub radius: Option<&'a RawValue>,
    pub index: Option<&'a RawValue>,
    pub side: Option<&'a RawValue>,
    pub is_real: bool,
    /// Whether it is said to be no cluster.
    pub are_equal: bool,
    pub on_border: bool,
}

type Element<'a> = (Complex<Number>, Fields<'a>);

impl<'a> Document<'a> {
    pub fn element(&mut self, element: &'a RawValue) -> Result<Element<'a>, ReadError> {
        let Ok(object) = serde_json::from_str::<Object>(element.get()) else {
            let value = match serde_json::from_str(element.get()) {
                Ok(parts) => self.pair(parts)?,
                Err(_) => self.scalar(element)?,
            };
            return Ok((value, Fields::default()));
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
        let mut fields = Fields {
            is_real: object.get("real").is_some_and(|flag| flag.get() == "true"),
            are_equal: says("cluster", "false"),
            on_border: says("on_border", "true"),
            ..Fields::default()
        };
        let [mut re, mut im, mut power] = [None; 3];
        let mut has_others = false;
        for (key, value) in object {
            let slot = match Column::named(&key) {
                Column::Side if self.purpose == Purpose::Numbers => &mut fields.side,
                _ if self.purpose == Purpose::Numbers && VALUE_COLUMNS.contains(&&*key) => continue,
                _ if matches!(value.get(), "true" | "false") => continue,
                Column::Radius => &mut fields.radius,
                Column::Re => &mut re,
                Column::Im => &mut im,
                Column::Power => &mut power,
                Column::Multiplicity => &mut fields.multiplicity,
                Column::Index => &mut fields.index,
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
        let limit = || format!("a power must be a whole number, up to the limit of {MAX_DEGREE}");
        if let Some(power) = power {
            fields.power = Some(self.count(power).ok_or_else(|| self.fault(power, limit()))?);
        }
        Ok((value, fields))
    }

    /// `None` if it is no count.
    pub fn multiplicity(&self, fields: &Fields) -> Option<usize> {
        fields.multiplicity.map_or(Some(1), |value| self.count(value))
    }
}
