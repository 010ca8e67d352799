//! The powers of a table, if they are fractions or dates.

use bigfloat_series::{IBig, Number, RBig};
use dashu_base::Gcd;

use crate::limits::MAX_DEGREE;

/// The days of a year.
const YEAR: u64 = 365;

/// The power of each row, as a multiple of 1/`parts`.
#[derive(Clone, Debug)]
pub(crate) struct Fractions {
    pub multiples: Vec<i64>,
    pub parts: u64,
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
}
