//! Tables whose powers are fractions or dates.

use std::collections::BTreeMap;

use bigfloat_series::{Coefficients, IBig, Number, RBig};
use dashu_base::Gcd;
use polyformula::{Budget, Formula, Meter};

use crate::error::ReadError;
use crate::expression::{IRRATIONAL, of_formula};
use crate::input::{Form, Input};
use crate::limits::MAX_DEGREE;
use crate::reader::Reader;

/// The days of a year.
const YEAR: u64 = 365;
/// The formula of a·xᵏ.
const TERM_BYTES: u64 = 800;

/// The power of each row, as a multiple of 1/`parts`.
#[derive(Clone, Debug)]
pub(crate) struct Fractions {
    multiples: Vec<i64>,
    parts: u64,
}

impl Fractions {
    /// `None` if they are past the limit on the degree over their common denominator.
    pub fn new(powers: &[&Number]) -> Option<Self> {
        let powers: Vec<_> = powers
            .iter()
            .map(|x| (x.rational_bits() < 256).then(|| x.to_rational()))
            .collect::<Option<_>>()?;
        let is_in_range = |n: &i64| n.unsigned_abs() <= MAX_DEGREE as u64 / 2;
        let join = |parts: u64, power: &RBig| {
            let own = u64::try_from(power.denominator()).ok()?;
            parts.checked_mul(own / own.gcd(parts)).filter(|&parts| parts <= MAX_DEGREE as u64)
        };
        let parts = powers.iter().try_fold(1, join)?;
        let multiple = |power: &RBig| {
            i64::try_from((power * IBig::from(parts)).numerator()).ok().filter(is_in_range)
        };
        Some(Self { multiples: powers.iter().map(multiple).collect::<Option<_>>()?, parts })
    }

    /// The years from the earliest of these days.
    pub fn of_days(days: &[i64]) -> Self {
        let first = days.iter().copied().min().unwrap_or(0);
        Self { multiples: days.iter().map(|day| day - first).collect(), parts: YEAR }
    }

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
