//! A model of a function on one disk, from a series in balls.

use bigfloat_series::{Ball, Batch, Bound, Complex64, FloatBall, Point, ROUNDOFF, Wide};

use crate::{Disk, Enclosure, ModelError, TINY, UP, count_roots};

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
        Self::of_floats(
            centre,
            factor,
            &series.iter().map(FloatBall::from).collect::<Vec<_>>(),
            noise,
            rest,
        )
    }

    /// The same for a series in floats.
    pub fn of_floats(
        centre: Point,
        factor: Point,
        series: &[FloatBall],
        noise: Bound,
        rest: Bound,
    ) -> Option<Self> {
        let noise = noise + series.iter().map(|ball| ball.radius()).sum();
        let error = noise + rest;
        let largest = series.iter().map(|ball| ball.norm()).fold(error, Bound::max);
        if !largest.is_finite() {
            return None;
        }
        let unit = largest.to_wide().exponent();
        let coefficients: Vec<_> = series.iter().map(|ball| ball.centre().in_units(unit)).collect();
        // Scaling loses only what underflows.
        let [error, noise] =
            [error, noise].map(|bound| (bound.shifted(-unit).to_f64() + 1e-290) * UP);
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

    /// The number of roots in all of its disk, by Pellet's test after root squaring. None is then on the rim.
    pub fn count_all(&self) -> Option<usize> {
        let batch = Batch::from_polynomials(&[&self.coefficients]);
        count_roots(&batch, ModelError::new(&[self.error], 0.0, 1.0), &[(0, 1.0)])[0]
    }

    /// The polynomial and its derivative.
    fn at(&self, w: Complex64) -> [Complex64; 2] {
        let step = |[value, slope]: [Complex64; 2], g| [value * w + g, slope * w + value];
        self.coefficients.iter().rev().fold([Complex64::ZERO; 2], step)
    }

    /// The offsets from the centre of `count` different points in its disk at which Newton's iteration settles. It proves nothing.
    pub fn guesses(&self, count: usize) -> Option<Vec<Wide>> {
        let settled = |mut w: Complex64, known: &[Complex64]| {
            for _ in 0..12 {
                let [value, slope] = self.at(w);
                let repulsion: Complex64 = known.iter().map(|root| (w - root).inv()).sum();
                let step = value / (slope - value * repulsion);
                w = Some(w - step).filter(|w| w.norm_sqr() < 2.0)?;
                if step.norm_sqr() < 1e-10 {
                    return Some(w).filter(|w| w.norm_sqr() < 1.0);
                }
            }
            None
        };
        let starts = [
            (0.0, 0.0),
            (0.0, 0.6),
            (0.0, -0.6),
            (0.6, 0.0),
            (-0.6, 0.0),
            (0.4, 0.4),
            (-0.4, -0.4),
        ];
        let mut found = Vec::with_capacity(count);
        for (re, im) in starts {
            if found.len() < count {
                found.extend(settled(Complex64::new(re, im), &found));
            }
        }
        (found.len() == count)
            .then(|| found.into_iter().map(|w| self.factor.to_wide() * w.into()).collect())
    }

    /// The disk of a root that Newton's iteration finds from the centre.
    pub fn simple_root(&self, goal: Bound) -> Option<Disk> {
        let mut w = Complex64::ZERO;
        for _ in 0..7 {
            let [value, slope] = self.at(w);
            w = Some(w - value.fdiv(slope)).filter(|w| w.norm_sqr() < 0.1)?;
        }
        // With M(t) = Σ|gₙ|·tⁿ, Horner's rule errs by at most 5n·u·M(|w|) in the value and 5n·u·M′(|w|) in the slope. Within
        // `reach` of w, the rest of Taylor's series is at most M″(|w| + reach)/2 times the square of the distance.
        let [value, slope] = self.at(w);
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
