//! Integers times powers of ten. The power is multiplied out only where a sum needs it.

use bigfloat_series::{IBig, UBig};

#[derive(Clone, Debug, Default)]
pub(super) struct Decimal {
    pub digits: IBig,
    pub exponent: i64,
}

impl Decimal {
    pub fn is_zero(&self) -> bool {
        self.digits.is_zero()
    }

    /// The number in units of 10^`exponent`, which is at most its own.
    pub fn in_units(&self, exponent: i64) -> IBig {
        match self.exponent - exponent {
            gap @ 1.. if !self.is_zero() => &self.digits * UBig::from(10u8).pow(gap as usize),
            _ => self.digits.clone(),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self { digits: &self.digits * &other.digits, exponent: self.exponent + other.exponent }
    }

    pub fn add(&mut self, other: Self) {
        if self.is_zero() {
            *self = other;
        } else if self.exponent == other.exponent {
            self.digits += other.digits;
        } else if !other.is_zero() {
            let exponent = self.exponent.min(other.exponent);
            *self = Self { digits: self.in_units(exponent) + other.in_units(exponent), exponent };
        }
    }
}
