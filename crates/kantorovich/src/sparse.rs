//! The local model of a sparse polynomial on one disk.
//!
//! Around z, for a power of two h, let F(w) = Σ tⱼ·(1 + h·w)^sⱼ. Here tⱼ is term j at z, and sⱼ is its power less that of the
//! largest term. F has the roots of p(z·(1 + h·w)), and its coefficient n is Σ tⱼ·C(sⱼ, n)·hⁿ.

use std::f64::consts::LOG2_E;

use bigfloat_series::{
    Ball, Bound, Coefficients, Complex64, Extended, IBig, Point, ROUNDOFF, Wide, scale,
};

use crate::local::modulus;
use crate::{LocalModel, UP};

/// A model in floats has this precision.
pub const FLOAT_BITS: usize = 48;
/// Coefficients may differ by this many bits. Each bit between the moduli of the roots costs a search a few models.
const MOST_BITS: f64 = 1e5;
/// A disk has no model if a term that matters changes by more than e to this power on it.
const STEEPEST: f64 = 8.0;

struct Term {
    power: usize,
    /// The coefficient to 2⁻¹⁰⁰, and log2 of its modulus to 2⁻³⁰.
    coefficient: Extended,
    height: f64,
}

impl Term {
    fn new(source: &dyn Coefficients, power: usize) -> Option<Self> {
        let ball = [110, 1 << 10].into_iter().map(|bits| source.ball(power, bits));
        let ball = ball
            .filter(|ball| !ball.is_zero())
            .find(|ball| ball.relative_radius() < Bound::power_of_two(-102))?;
        Some(Self {
            power,
            coefficient: Extended::near(ball.centre()),
            height: ball.centre().to_wide().log2_norm(),
        })
    }
}

/// The sizes of the terms on a disk.
struct Sizes {
    /// The index of the largest at the centre.
    pivot: usize,
    /// For each: at least log2 of its largest modulus on the disk, over the pivot's term at the same point.
    heights: Vec<f64>,
}

/// A polynomial with few terms.
pub struct Terms<'a> {
    source: &'a dyn Coefficients,
    terms: Vec<Term>,
}

impl<'a> Terms<'a> {
    /// The caller vouches that only these `powers` have terms, and lists them in increasing order. `None` unless there are some,
    /// each coefficient is clear of zero, and they are of comparable sizes.
    pub fn new(source: &'a dyn Coefficients, powers: &[usize]) -> Option<Self> {
        let term = |&power| Term::new(source, power).filter(|term| term.height.abs() < MOST_BITS);
        let terms: Vec<_> = powers.iter().map(term).collect::<Option<_>>()?;
        (!terms.is_empty()).then_some(Self { source, terms })
    }

    /// The power of each term, and log2 of its coefficient's modulus to 2⁻³⁰.
    pub fn heights(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.terms.iter().map(|term| (term.power, term.height))
    }

    /// For a disk whose radius is at most `ratio` ≤ 1/2 times the modulus of its centre.
    fn sizes(&self, z: &Point, ratio: f64) -> Sizes {
        // t is off by 2⁻⁴⁰ of its mantissa's logarithm, and by the rounding of the centre and of one sum.
        let wide = z.to_wide();
        let near_one = wide.exponent().abs() <= 1;
        let t = if near_one { wide.in_units(0).norm_sqr().log2() / 2.0 } else { wide.log2_norm() };
        let spread = -(-ratio).ln_1p() * LOG2_E * UP + 4e-12 * t.abs() + 8.0 * ROUNDOFF;
        let height = |term: &Term| term.height + term.power as f64 * t;
        let pivot = (0..self.terms.len())
            .max_by(|&i, &j| height(&self.terms[i]).total_cmp(&height(&self.terms[j])))
            .unwrap_or(0);
        let most = |term: &Term| {
            let gap = term.power as f64 - self.terms[pivot].power as f64;
            term.height - self.terms[pivot].height + gap * t + gap.abs() * spread + 1e-6
        };
        Sizes { pivot, heights: self.terms.iter().map(most).collect() }
    }

    /// The power of a term that outweighs all the others together, at every modulus that a ball has.
    pub fn dominant_power(&self, ball: &Ball) -> Option<usize> {
        let ratio = Some(ball.relative_radius().to_f64()).filter(|&ratio| ratio <= 0.5)?;
        let Sizes { pivot, heights } = self.sizes(ball.centre(), ratio);
        let others = heights.iter().enumerate().filter(|&(j, _)| j != pivot);
        let sum: f64 = others.map(|(_, height)| height.max(-60.0).exp2()).sum();
        (sum * UP < 1.0).then_some(self.terms[pivot].power)
    }
}

/// How many terms of (1 + h·w)ˢ leave a rest below 2^−`bits`, and a bound on that rest. Its coefficients are at most those of
/// (1 − h·w)^−|s|, whose ratios (|s| + n)·h/(n + 1) never rise. h is 2^`shift`.
fn order(s: f64, shift: i64, bits: usize) -> (usize, Bound) {
    // The bound on term n is product·2^(n·shift). The product is kept below 2⁵¹², by moving its size into the exponent.
    let mut product = s.abs();
    let mut exponent = shift;
    for n in 1.. {
        let growth = (s.abs() + n as f64) / (n + 1) as f64;
        let rest = scale(product, exponent + bits as i64 + 1);
        if product == 0.0 || rest < 1.0 && scale(growth, shift) < 0.499 {
            return (n, Bound::new(product * 2.0, exponent));
        }
        product *= growth;
        exponent += shift;
        if product > 1e150 {
            product = scale(product, -480);
            exponent += 480;
        }
    }
    unreachable!("the terms fall at last")
}

impl Terms<'_> {
    /// The model on a disk with a radius between 2^`size` and 3 times that. `None` if that is too wide. A term that is too steep
    /// for the disk goes into the error as a whole, if it is at most `slight` times the largest.
    pub fn model(&self, centre: &Point, size: i64, bits: usize, slight: f64) -> Option<LocalModel> {
        let shift = size - centre.to_wide().exponent();
        let h = Some(scale(1.0, shift.max(-1000))).filter(|&h| h <= 0.25 && !centre.is_zero())?;
        let Sizes { pivot, heights } = self.sizes(centre, h);
        let power = self.terms[pivot].power as f64;
        let mut kept = Vec::new();
        let mut tiny = Bound::ZERO;
        let mut steep = Bound::ZERO;
        for (term, &height) in self.terms.iter().zip(&heights) {
            let gap = term.power as f64 - power;
            if height < -(bits as f64) - 8.0 {
                tiny = tiny + Bound::exp2(height);
            } else if gap.abs() * h <= STEEPEST {
                kept.push((term, gap));
            } else if height < slight.log2() {
                steep = steep + Bound::exp2(height);
            } else {
                return None;
            }
        }
        let lowest = kept[0].0.power;
        let (balls, top) = if bits <= FLOAT_BITS {
            in_floats(&kept, centre, shift)
        } else {
            in_balls(self, &kept, centre, shift, bits)
        };
        let pivot_term = Bound::exp2(self.terms[pivot].height + 1e-6)
            * Ball::from(centre.clone()).pow((self.terms[pivot].power - lowest) as u64, 24).norm();
        let factor = centre.clone().shifted(shift);
        LocalModel::new(centre.clone(), factor, &balls, top + tiny * pivot_term, steep * pivot_term)
    }
}

/// The coefficients of F times the lowest power of z that is kept, and a bound on the rest of the series.
fn in_floats(kept: &[(&Term, f64)], centre: &Point, shift: i64) -> (Vec<Ball>, Bound) {
    // A power below 2³⁰ of a point that is good to 2⁻¹⁰⁴ is good to 2⁻⁷⁰, so a term is good to 1.01u once it is rounded.
    let lowest = kept[0].0.power;
    let z = Extended::near(centre);
    let span = kept[kept.len() - 1].0.power - lowest;
    let squares: Vec<_> = std::iter::successors(Some(z), |&z| Some(z * z))
        .take(span.max(1).ilog2() as usize + 1)
        .collect();
    let value = |&(term, _): &(&Term, f64)| {
        let chosen =
            squares.iter().enumerate().filter(|(bit, _)| (term.power - lowest) >> bit & 1 == 1);
        chosen.fold(term.coefficient, |product, (_, &square)| product * square).to_wide()
    };
    let values: Vec<Wide> = kept.iter().map(value).collect();
    let unit = values.iter().map(|value| value.exponent()).max().unwrap_or(0);
    let mut sums = Vec::<Complex64>::new();
    let mut error = 1e-290;
    let h = scale(1.0, shift);
    for (value, &(_, s)) in values.iter().zip(kept) {
        let value = value.in_units(unit);
        let (order, rest) = order(s, shift, FLOAT_BITS + 4);
        sums.resize(sums.len().max(order), Complex64::ZERO);
        let mut weight = 1.0;
        let mut rounding = 0.0;
        for (n, sum) in sums[..order].iter_mut().enumerate() {
            *sum += value * weight;
            // Weight n has 2n roundings and its product one, besides the term's own. The sum rounds once.
            rounding += weight.abs() * (2 * n + 3) as f64;
            error += ROUNDOFF * sum.l1_norm();
            weight *= (s - n as f64) * h / (n + 1) as f64;
        }
        error += modulus(value) * (rest.to_f64() + ROUNDOFF * rounding);
    }
    (
        sums.into_iter().map(|sum| Ball::from(sum).shifted(unit)).collect(),
        Bound::new(error * UP, unit),
    )
}

/// The same at any precision.
fn in_balls(
    sparse: &Terms,
    kept: &[(&Term, f64)],
    centre: &Point,
    shift: i64,
    bits: usize,
) -> (Vec<Ball>, Bound) {
    let lowest = kept[0].0.power;
    let z = Ball::from(centre.clone());
    let work = bits + 16;
    let mut sums = Vec::new();
    let mut error = Bound::ZERO;
    for &(term, s) in kept {
        let mut value = sparse
            .source
            .ball(term.power, work)
            .mul(&z.pow((term.power - lowest) as u64, work), work);
        let (order, rest) = order(s, shift, bits);
        sums.resize(sums.len().max(order), Ball::ZERO);
        error = error + value.norm() * rest;
        for (n, sum) in sums[..order].iter_mut().enumerate() {
            *sum = sum.add(&value, work);
            let [top, bottom] =
                [s as i64 - n as i64, n as i64 + 1].map(|x| Ball::from(IBig::from(x)));
            value = value.mul(&top, work).div(&bottom, work).shifted(shift);
        }
    }
    (sums, error)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use bigfloat_series::{Complex, Number, Polynomial};

    use super::*;

    #[test]
    fn a_model_follows_its_function_to_within_its_error() {
        const BITS: usize = 600;
        let terms = [
            (0, "-1/3"),
            (7, "1e-14"),
            (40_000, "2/7"),
            (999_999_000, "1e-3"),
            (1_000_000_000, "-1.1e-3"),
        ];
        let value = |text: &str| Complex::new(text.parse().unwrap(), Number::ZERO);
        let source =
            Polynomial::from(terms.iter().map(|&(k, a)| (k, value(a))).collect::<BTreeMap<_, _>>());
        let sparse = Terms::new(&source, &terms.map(|term| term.0)).unwrap();
        // The terms of the highest degree are kept, left out as tiny, and bounded as steep.
        for (gap, size, bits) in [
            (2e-9, -30, 48),
            (2e-9, -31, 200),
            (-6e-8, -32, 48),
            (-1e-5, -22, 48),
            (-3e-8, -26, 48),
        ] {
            let centre = Point::from(Complex64::from_polar(1.0 + gap, 0.01));
            let model = sparse.model(&centre, size, bits, 0.125).unwrap();
            let pivot = sparse.terms[sparse.sizes(&centre, 0.0).pivot].power as u64;
            let truth = |w: Complex64| {
                let ratio =
                    Ball::ONE.add(&Ball::from(w).shifted(size - centre.to_wide().exponent()), BITS);
                let z = ratio.mul(&centre.clone().into(), BITS);
                let term = |&(k, _): &(usize, &str)| {
                    source.ball(k, BITS).mul(&z.pow(k as u64, BITS), BITS)
                };
                terms
                    .iter()
                    .map(term)
                    .fold(Ball::ZERO, |sum, term| sum.add(&term, BITS))
                    .div(&ratio.pow(pivot, BITS), BITS)
            };
            // The constant term is kept, so the model is in units of a power of two.
            let unit = (truth(Complex64::ZERO).norm().log2() - model.coefficients[0].norm().log2())
                .round() as i64;
            for w in (0..12).map(|n| Complex64::from_polar(0.999_999, f64::from(n) * 0.53)) {
                let own = model
                    .coefficients
                    .iter()
                    .rev()
                    .fold(Ball::ZERO, |sum, &g| sum.mul(&w.into(), BITS).add(&g.into(), BITS));
                assert!(
                    truth(w).shifted(-unit).sub(&own, BITS).norm() <= model.error.into(),
                    "at {gap} and {size}"
                );
            }
            assert!(model.noise < 1e-13);
        }
    }
}
