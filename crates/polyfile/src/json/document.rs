//! A JSON text, and the numbers in it.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::{Complex, Number, NumberError};
use serde_json::value::RawValue;

use crate::error::{ReadError, quoted};
use crate::limits::MAX_DEGREE;
use crate::list::complex_of;
use crate::text::words::offset_in;
use crate::values::Purpose;

pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) struct Document<'a> {
    pub text: &'a str,
    pub purpose: Purpose,
    pub ignored: BTreeSet<String>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str, purpose: Purpose) -> Self {
        Self { text, purpose, ignored: BTreeSet::new() }
    }

    pub fn fault(&self, value: &RawValue, message: impl Into<String>) -> ReadError {
        ReadError::at(self.text, offset_in(self.text, value.get()), message)
    }

    pub fn notes(&self) -> Vec<String> {
        self.ignored
            .iter()
            .take(8)
            .map(|key| format!("the key {} is ignored", quoted(key)))
            .collect()
    }

    pub fn root(&self) -> Result<&'a RawValue, ReadError> {
        serde_json::from_str(self.text)
            .map_err(|error| ReadError::on_line(error.line(), format!("invalid JSON: {error}")))
    }

    pub fn array(&self, list: &'a RawValue) -> Result<Vec<&'a RawValue>, ReadError> {
        serde_json::from_str(list.get()).map_err(|_| self.fault(list, "expected a JSON array"))
    }

    pub fn scalar(&self, value: &RawValue) -> Result<Complex<Number>, ReadError> {
        let word =
            serde_json::from_str::<String>(value.get()).unwrap_or_else(|_| value.get().to_owned());
        complex_of(&word).map_err(|error| self.fault(value, format!("{} {error}", quoted(&word))))
    }

    pub fn real(&self, value: &RawValue) -> Result<Number, ReadError> {
        match self.scalar(value)? {
            Complex { re, im } if im.is_zero() => Ok(re),
            _ => {
                Err(self
                    .fault(value, format!("{} {}", quoted(value.get()), NumberError::Malformed)))
            }
        }
    }

    pub fn count(&self, value: &RawValue) -> Option<usize> {
        self.real(value).ok()?.to_count().filter(|&n| n <= MAX_DEGREE)
    }

    pub fn pair(&self, [re, im]: [&RawValue; 2]) -> Result<Complex<Number>, ReadError> {
        Ok(Complex::new(self.real(re)?, self.real(im)?))
    }
}

/// A value without its quotation marks, in lower case. It is empty for `null`.
pub(super) fn word(value: &RawValue) -> String {
    match value.get() {
        "null" => String::new(),
        text => text.trim_matches('"').trim().to_lowercase(),
    }
}
