//! A model of a function on one disk, from a series in balls.

use bigfloat_series::{Ball, Bound, Complex64, Point, ROUNDOFF};

use crate::{Disk, Enclosure, TINY, UP};

/// |z|, or more where its square underflows.
pub(crate) fn modulus(z: Complex64) -> f64 {
    z.norm_sqr().sqrt() + TINY
}

/// |F(w) − Σ gₙ·wⁿ| ≤ error for |w| ≤ 1, where the variable is centre + factor·w, and F is analytic there.
///
/// ```
/// use kantorovich::{Ball, Bound, LocalModel, Point};
///
/// // Around 1, z² − 1.1 is −0.1 + 2·t + t². Here t = w/2, and the last term is only bounded.
/// let series = [Ball::from(-0.1), Ball::ONE];
/// let model = LocalModel::new(Point::ONE, 0.5.into(), &series, Bound::ZERO, 0.25.into()).unwrap();
/// assert_eq!(model.count(0.5.into()), Some(1));
/// ```
#[derive(Debug)]
pub struct LocalModel {
    centre: Point,
    factor: Point,
    pub(crate) coefficients: Vec<Complex64>,
    pub(crate) error: f64,
    /// The part of the error that more precision would shrink.
    pub(crate) noise: f64,
}

impl LocalModel {
    /// The caller vouches that for |w| ≤ 1, F is within `noise` + `rest` of a polynomial whose coefficients are in `series`.
    /// More precision would shrink the noise, and not the rest. `None` if a bound is infinite.
    pub fn new(
        centre: Point,
        factor: Point,
        series: &[Ball],
        noise: Bound,
        rest: Bound,
    ) -> Option<Self> {
        let noise = noise + series.iter().map(Ball::radius).sum();
        let error = noise + rest;
        let largest = series.iter().map(Ball::norm).fold(error, Bound::max);
        if !largest.is_finite() {
            return None;
        }
        let unit = largest.to_wide().exponent();
        let coefficients: Vec<_> =
            series.iter().map(|ball| ball.centre().to_wide().in_units(unit)).collect();
        let rounding =
            1.01 * ROUNDOFF * coefficients.iter().map(|g| g.l1_norm()).sum::<f64>() + 1e-290;
        let [error, noise] =
            [error, noise].map(|bound| (bound.shifted(-unit).to_f64() + rounding) * UP);
        Some(Self { centre, factor, coefficients, error, noise })
    }

    /// Whether its rounding hides what the middle of its disk looks like, so that more precision would help.
    pub fn is_noisy(&self) -> bool {
        let middle = self.coefficients.iter().rev().fold(0.0, |sum, g| sum / 16.0 + g.l1_norm());
        self.noise > 1e-6 * (middle + self.error)
    }

    /// The number of roots within a radius of the centre, by Pellet's test.
    pub fn count(&self, radius: Bound) -> Option<usize> {
        let outer = Some((radius * self.factor.inverse_norm()).to_f64() * UP)
            .filter(|&r| r <= UP * UP)?
            .min(1.0);
        let terms: Vec<_> =
            self.coefficients.iter().zip(0..).map(|(g, n)| modulus(*g) * outer.powi(n)).collect();
        let largest = (0..terms.len()).max_by(|&i, &j| terms[i].total_cmp(&terms[j]))?;
        let others: f64 =
            terms.iter().enumerate().filter(|&(n, _)| n != largest).map(|(_, term)| term).sum();
        // The margin covers the rounding, and the change of each term as the radius moves by 2⁻²⁸ of itself.
        ((others + self.error) * 1.001 < terms[largest]).then_some(largest)
    }

    /// The disk of a root that Newton's iteration finds from the centre.
    pub fn simple_root(&self, goal: Bound) -> Option<Disk> {
        let at = |w: Complex64| {
            self.coefficients
                .iter()
                .rev()
                .fold([Complex64::ZERO; 2], |[value, slope], g| [value * w + g, slope * w + value])
        };
        let mut w = Complex64::ZERO;
        for _ in 0..7 {
            let [value, slope] = at(w);
            w = Some(w - value.fdiv(slope)).filter(|w| w.norm_sqr() < 0.1)?;
        }
        // With M(t) = Σ|gₙ|·tⁿ, Horner's rule errs by at most 5n·u·M(|w|) in the value and 5n·u·M′(|w|) in the slope. Within
        // `reach` of w, the rest of Taylor's series is at most M″(|w| + reach)/2 times the square of the distance.
        let [value, slope] = at(w);
        let reach = 0.5;
        let majorant = |t: f64| {
            self.coefficients.iter().rev().fold([0.0; 3], |[m, first, half], g| {
                [m * t + modulus(*g), first * t + m, half * t + first]
            })
        };
        let [size, steepness, _] = majorant(w.norm() * UP);
        let rounding = 5.0 * self.coefficients.len() as f64 * ROUNDOFF;
        let residual = (value.norm() + rounding * size + self.error) * UP;
        let least = slope.norm() / UP - rounding * steepness * UP;
        let enclosure =
            Enclosure::test(w, residual, least, majorant(w.norm() * UP + reach)[2] * UP, reach)?;
        enclosure.certify_at(&self.centre, &self.factor, goal)
    }
}
