//! The numbers that a formula counts with: indices, exponents, factorials and binomial coefficients.

use std::collections::BTreeMap;

use bigfloat_series::{Coefficients, IBig, RBig};
use dashu_base::BitTest;

use super::limits::{MOST_BITS, MOST_FACTORS, Past};
use crate::{Budget, Expansion, Formula, FormulaError};

/// The value of a constant that is real, rational and not huge. It is an error only if the budget does not let that be told.
pub(super) fn rational(formula: &Formula, budget: Budget) -> Result<Option<RBig>, FormulaError> {
    let number = match formula.as_number() {
        Some(number) => Some(number.clone()),
        None if !formula.is_constant() => None,
        None => match Expansion::of_constants_within(std::slice::from_ref(formula), budget) {
            Ok(list) => list.exact(0).filter(|z| z.im.is_zero()).map(|z| z.re),
            Err(error) if error.is_past_budget() => return Err(error),
            Err(_) => None,
        },
    };
    Ok(number.filter(|number| number.rational_bits() < 1 << 16).map(|number| number.to_rational()))
}

/// Such a value, if it is whole. Its modulus is brought down to 2⁶⁰.
pub(super) fn whole(value: Option<RBig>) -> Option<i64> {
    let (numerator, denominator) = value?.into_parts();
    let limit = IBig::ONE << 60;
    denominator.is_one().then(|| numerator.clamp(-&limit, limit).try_into().ok())?
}

/// (`from` + 1)·(`from` + 2)·…, with so many factors.
fn rising(from: &IBig, count: i64) -> IBig {
    match count {
        ..=16 => (1..=count).map(|k| from + k).product(),
        _ => rising(from, count / 2) * rising(&(from + count / 2), count - count / 2),
    }
}

#[derive(Default)]
pub(super) struct Factorials {
    known: BTreeMap<i64, IBig>,
    /// The last binomial coefficient of whole numbers, after its n and k. A sum usually needs the next one.
    last: (i64, i64, IBig),
    bits: usize,
}

impl Factorials {
    fn paid(&mut self, value: IBig) -> Result<IBig, String> {
        self.bits += value.bit_len();
        if self.bits > MOST_BITS {
            return Err(Past::Bits.to_string());
        }
        Ok(value)
    }

    pub fn factorial(&mut self, n: Option<i64>) -> Result<IBig, String> {
        let n = n.filter(|n| (0..=MOST_FACTORS).contains(n));
        let n = n.ok_or_else(|| {
            format!("a factorial takes a whole number, from 0 to the limit of {MOST_FACTORS}")
        })?;
        let (m, lower) = self
            .known
            .range(..=n)
            .next_back()
            .map_or((0, IBig::ONE), |(&m, value)| (m, value.clone()));
        let value = self.paid(lower * rising(&m.into(), n - m))?;
        self.known.insert(n, value.clone());
        Ok(value)
    }

    /// n·(n − 1)···(n − k + 1)/k!, for any formula n. If that is a whole number, it is `integer`.
    pub fn binomial(
        &mut self,
        n: &Formula,
        integer: Option<i64>,
        k: Option<i64>,
    ) -> Result<Formula, String> {
        let k = k.ok_or("the second argument of `binomial` must be a whole number")?;
        let integer = integer.filter(|n| n.abs() < 1 << 60);
        let k = integer.filter(|&n| n >= 0).map_or(k, |n| k.min(n - k));
        if k < 0 {
            return Ok(0.into());
        }
        if k > MOST_FACTORS {
            return Err(format!(
                "the binomial coefficient is past the limit of {MOST_FACTORS} factors"
            ));
        }
        let Some(n) = integer else {
            return Ok((0..k).map(|j| n - j).product::<Formula>() / self.factorial(Some(k))?);
        };
        let value = match &self.last {
            (m, j, last) if (*m, j + 1) == (n, k) && !last.is_zero() => last * (n - j) / k,
            (m, j, last) if (*m, j - 1) == (n, k) && !last.is_zero() => last * *j / (n - k),
            _ => rising(&(n - k).into(), k) / self.factorial(Some(k))?,
        };
        self.last = (n, k, value.clone());
        Ok(self.paid(value)?.into())
    }
}
