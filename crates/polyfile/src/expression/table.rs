//! A table of fractional powers, as a formula.

use std::collections::BTreeMap;

use bigfloat_series::Coefficients;
use polyformula::{Budget, Formula, Meter};

use super::{IRRATIONAL, of_formula};
use crate::error::ReadError;
use crate::fractions::Fractions;
use crate::input::{Form, Input};
use crate::reader::Reader;

/// The formula of a·xᵏ.
const TERM_BYTES: u64 = 800;

impl Fractions {
    /// The input whose values these powers belong to, as an equation. Rows with one power are added.
    pub fn equation(
        self,
        list: Input,
        reader: &Reader,
        budget: Budget,
    ) -> Result<Input, ReadError> {
        if list.stream.is_some() {
            return Err(ReadError::new(IRRATIONAL));
        }
        let located = |(_, cause)| ReadError::new(cause);
        let mut meter = Meter::new(budget);
        meter
            .take(TERM_BYTES * list.polynomial.terms() as u64)
            .map_err(|error| ReadError::of_formula(error, located))?;
        let written = format!("a sum of {} powers of x^(1/{})", self.multiples.len(), self.parts);
        let mut alike = BTreeMap::<i64, Vec<Formula>>::new();
        for (multiple, value) in self.multiples.into_iter().zip(list.polynomial.into_values()) {
            alike.entry(multiple).or_default().push(value.into());
        }
        let root = Formula::variable().pow_ratio(1, self.parts);
        let terms = alike
            .into_iter()
            .map(|(multiple, values)| values.into_iter().sum::<Formula>() * root.pow(multiple));
        let input = of_formula(&terms.sum(), Form::Terms, reader, meter.left(), &located)?;
        Ok(Input { name: "a table of fractional powers", written, notes: list.notes, ..input })
    }
}
