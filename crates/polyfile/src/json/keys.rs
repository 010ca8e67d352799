//! The keys of a document: which hold its values, and which may be passed over.

use serde_json::value::RawValue;

use super::document::{Document, Object};
use crate::basis::names_series;
use crate::columns::Column;
use crate::error::{ReadError, line_of, quoted};
use crate::list::{complex_of, is_description, may_place_rows, names_labels};
use crate::order::{Order, check_order};
use crate::text::undecoded::MARK;
use crate::text::words::{has_digit, offset_in, words};
use crate::values::Purpose;

/// The keys that may hold a list of coefficients.
const LISTS: [&str; 3] = ["coefficients", "coeffs", "terms"];
/// Keys that the program writes, and that say nothing about the values.
const IDLE: [&str; 8] = [
    "side",
    "format_version",
    "degree",
    "degree_is_bound",
    "complete",
    "at_infinity",
    "cluster",
    "on_border",
];

/// The arrays that hold the values, each under its key. They have one length, and the first has the real parts.
type Columns<'a> = Vec<(String, Vec<&'a RawValue>)>;

impl<'a> Document<'a> {
    /// The elements of the array that the document is, or has under one of these keys; and its other keys.
    pub fn list(&self, keys: &[&str]) -> Result<(Vec<&'a RawValue>, Object<'a>), ReadError> {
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
    pub fn columns(&self) -> Result<(Columns<'a>, Object<'a>), ReadError> {
        let keys = if self.purpose == Purpose::Numbers { &["roots"][..] } else { &LISTS };
        let (values, mut others) = self.list(keys)?;
        let is_column = |key: &String, value: &mut &RawValue| {
            !matches!(Column::named(key), Column::Unknown | Column::Side | Column::Re)
                && value.get().starts_with('[')
        };
        let mut columns = vec![("re".to_owned(), values)];
        for (key, list) in others.extract_if(.., is_column) {
            let column = self.array(list)?;
            let length = columns[0].1.len();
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
    pub fn ignore(&mut self, key: String, value: &RawValue) -> Result<(), ReadError> {
        let name = key.to_lowercase();
        let text = value.get();
        if IDLE.contains(&&*name) {
            return Ok(());
        }
        let word = text.trim_matches('"').to_lowercase();
        let is_description = names_labels(&name) || is_description(&name) || name == "gain";
        let may_be_data = match text.as_bytes()[0] {
            b'[' => name != "roots" && has_digit(text),
            b'{' => {
                let inner: Object = serde_json::from_str(text).unwrap_or_default();
                let is_list = |value: &&RawValue| {
                    value.get().starts_with(['[', '{']) && has_digit(value.get())
                };
                inner.values().any(is_list)
            }
            // A flag such as `monic` or `descending` changes what the values mean.
            b't' => !is_description,
            b'"' if words(&word).any(names_series) => !is_description,
            b'"' if name == "order" => complex_of(&word).is_err(),
            _ => complex_of(&word.replace(MARK, "")).is_ok() && !is_description,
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
    pub fn order(
        &mut self,
        object: Object,
        given: Option<Order>,
    ) -> Result<Option<Order>, ReadError> {
        let mut stated = None;
        for (key, value) in object {
            let word = value.get().trim_matches('"').to_lowercase();
            match (key.to_lowercase().as_str(), word.as_str()) {
                ("order", word) if let Some(order) = Order::named(word) => {
                    let offset = offset_in(self.text, value.get());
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
    pub fn check_pairs(&self, elements: &[&RawValue]) -> Result<(), ReadError> {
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
}
