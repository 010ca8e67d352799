//! The numbers that a formula counts with: indices, exponents, factorials and binomial coefficients.

use std::collections::BTreeMap;

use bigfloat_series::{Coefficients, IBig, RBig};
use dashu_base::BitTest;
use polyformula::{Expansion, Formula};

/// The largest n of n!, and the most factors of a binomial coefficient.
const MOST_FACTORS: i64 = 100_000;
/// The most bits of all factorials and binomial coefficients together.
const MOST_BITS: usize = 1 << 30;

/// The value of a constant that is real, rational and not huge.
pub(super) fn rational(formula: &Formula) -> Option<RBig> {
    let expanded = || {
        let list = formula
            .is_constant()
            .then(|| Expansion::of_constants(std::slice::from_ref(formula)).ok())??;
        list.exact(0).filter(|z| z.im.is_zero()).map(|z| z.re)
    };
    let number = formula.as_number().cloned().or_else(expanded)?;
    (number.rational_bits() < 1 << 16).then(|| number.to_rational())
}

/// The same, if it is whole. Its modulus is brought down to 2⁶⁰.
pub(super) fn whole(formula: &Formula) -> Option<i64> {
    let (numerator, denominator) = rational(formula)?.into_parts();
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
            return Err(
                "the factorials and binomial coefficients are past the limit of 128 MiB".into()
            );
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

    /// n·(n − 1)···(n − k + 1)/k!, for any formula n.
    pub fn binomial(&mut self, n: &Formula, k: Option<i64>) -> Result<Formula, String> {
        let k = k.ok_or("the second argument of `binomial` must be a whole number")?;
        let integer = whole(n).filter(|n| n.abs() < 1 << 60);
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
