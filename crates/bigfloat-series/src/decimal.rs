//! Powers of ten, for moving between decimal and binary.

use dashu_int::IBig;
use numeric_runtime::Lazy;

use crate::{Ball, Double, Extended, Wide};

/// Exponents are split as `STRIDE`·high + low.
const STRIDE: i64 = 64;

static LOW_WIDE: Lazy<Vec<Wide>> =
    Lazy::new(|| (0..STRIDE as usize).map(|n| Extended::from(10.0).pow(n).to_wide()).collect());

static LOW_EXACT: Lazy<Vec<Ball>> = Lazy::new(|| {
    (0..STRIDE as usize).map(|n| Ball::from(IBig::from(5).pow(n)).shifted(n as i64)).collect()
});

static STEPS: Lazy<[Extended; 2]> = Lazy::new(|| [-1, 1].map(high_power));

/// 10^−`STRIDE` to `KEPT_BITS` and more. Nearly every decimal needs it, and a small polynomial would not repay it.
static FRACTION: Lazy<Ball> = Lazy::new(|| high_ball(-1, KEPT_BITS + 6));
const KEPT_BITS: usize = 120;

/// The powers from 10^−`STRIDE` up to 10^`STRIDE`, each to 2⁻¹⁰³.
static DOUBLES: Lazy<Vec<Double>> = Lazy::new(|| {
    let power = |n| PowersOfTen::default().times(&Ball::ONE, n, KEPT_BITS).to_double();
    (-STRIDE..STRIDE).map(|n| power(n).expect("the power is in range")).collect()
});

/// The double that stands for `digits`·10ⁿ, if n is near zero. `digits` is below 10¹⁹.
#[inline]
pub(crate) fn to_double(digits: u64, n: i64) -> Option<Double> {
    // The power has 8u², and the product 8u². With two exact floats, the product is exact.
    let power = *DOUBLES.get(usize::try_from(n + STRIDE).ok()?)?;
    let high = digits as f64;
    let whole = Double(high, digits.wrapping_sub(high as u64) as i64 as f64);
    let product = whole * power;
    Some(if whole.1 == 0.0 && power.1 == 0.0 { product } else { product.rounded() })
}

/// 10^(`STRIDE`·`high`), computed at this precision.
fn high_ball(high: i64, bits: usize) -> Ball {
    let power = Ball::from(10.0).pow(high.unsigned_abs() * STRIDE as u64, bits);
    if high < 0 { Ball::ONE.div(&power, bits) } else { power }
}

/// 10^(`STRIDE`·`high`).
fn high_power(high: i64) -> Extended {
    let count = high.unsigned_abs() * STRIDE as u64;
    let power =
        (0..u64::BITS - count.leading_zeros()).rev().fold(1.0.into(), |power: Extended, bit| {
            if count >> bit & 1 == 1 { power * power * 10.0.into() } else { power * power }
        });
    if high < 0 { power.inverse() } else { power }
}

/// Computes powers of ten, quickly when one exponent is near the one before.
#[derive(Debug, Default)]
pub struct PowersOfTen {
    /// The last high power of each parity, so that exponents astride a multiple of the stride hit.
    wide: [Option<(i64, Wide, Extended)>; 2],
    balls: [Option<(i64, usize, Ball)>; 2],
}

impl PowersOfTen {
    /// 10ⁿ to a relative error of 3.1u, for |n| < 2⁴⁰.
    #[inline]
    pub fn wide(&mut self, n: i64) -> Wide {
        self.scaled(1.0, n)
    }

    /// `x`·10ⁿ with u more than that, for an x whose modulus is 0 or between 2⁻¹⁰⁰⁰ and 2¹⁰⁰⁰.
    #[inline(always)]
    pub(crate) fn scaled(&mut self, x: f64, n: i64) -> Wide {
        let high = n.div_euclid(STRIDE);
        let parity = (high & 1) as usize;
        let power = match self.wide[parity] {
            Some((known, power, _)) if known == high => power,
            _ => self.advance(high, parity),
        };
        let low = LOW_WIDE[n.rem_euclid(STRIDE) as usize];
        let mantissa = x * (power.mantissa().re * low.mantissa().re);
        Wide::new(mantissa.into(), power.exponent() + low.exponent())
    }

    fn advance(&mut self, high: i64, parity: usize) -> Wide {
        // A step from a neighbour adds 2⁻⁹⁴ to the error, which no run of calls can make count.
        let power = match self.wide[1 - parity] {
            Some((known, _, power)) if known.abs_diff(high) == 1 => {
                power * STEPS[usize::from(known < high)]
            }
            _ if high == -1 => STEPS[0],
            _ => high_power(high),
        };
        self.wide[parity].insert((high, power.to_wide(), power)).1
    }

    /// `x`·10ⁿ, with a relative error below 2^−`bits` added to that of `x`.
    pub fn times(&mut self, x: &Ball, n: i64, bits: usize) -> Ball {
        let high = n.div_euclid(STRIDE);
        let work = bits + 6;
        let low = x.mul(&LOW_EXACT[n.rem_euclid(STRIDE) as usize], work);
        if high == 0 {
            return low;
        }
        if high == -1 && bits <= KEPT_BITS {
            return low.mul(&FRACTION, work);
        }
        let slot = &mut self.balls[(high & 1) as usize];
        let (_, _, power) = match slot {
            Some(known) if (known.0, known.1) == (high, bits) => known,
            _ => slot.insert((high, bits, high_ball(high, work))),
        };
        low.mul(power, work)
    }
}
