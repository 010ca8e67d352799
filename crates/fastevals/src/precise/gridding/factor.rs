//! The factor that turns a jet into the polynomial's own values: z^(pivot − 1)·e^(−δ²/2σ)/√(2πσ), and the units.
//!
//! It is far outside the range of fixed point, so each lane gets an exponent of its own here.

use bigfloat_series::limbs::Limbs;
use bigfloat_series::{Ball, Bound, IBig, Point};
use numeric_runtime::lanes::Eight;

use super::chart::Series;
use super::local::Local;
use crate::transform::powers::recurrence;

/// A vector times 2 to the exponent of each lane, with a bound on the relative error.
#[derive(Clone)]
struct Floating {
    /// The moduli are from 0.49 to 1.01.
    mantissas: Vec<Eight>,
    exponents: [i64; 8],
    error: Bound,
}

impl Floating {
    /// From moduli between 1/16 and 1.05 that are off by `error` of themselves, and by so many errors of an operation.
    fn new(
        limbs: Limbs,
        mut mantissas: Vec<Eight>,
        mut exponents: [i64; 8],
        error: Bound,
        operations: f64,
    ) -> Self {
        let shifts: [i64; 8] = std::array::from_fn(|lane| {
            let square = limbs.roughly(&mantissas, lane).norm_sqr();
            (1..=4).filter(|&n| square * f64::from(1 << (2 * n)) < 1.0).count() as i64
        });
        limbs.scale_sub(&mut mantissas, &shifts.map(|shift| f64::from(1 << shift)), &[]);
        exponents.iter_mut().zip(shifts).for_each(|(exponent, shift)| *exponent -= shift);
        let is_in_range =
            (0..8).all(|lane| (0.24..1.03).contains(&limbs.roughly(&mantissas, lane).norm_sqr()));
        let error = (error + limbs.error() * (17.0 * operations)) * (Bound::ONE + error);
        Self { mantissas, exponents, error: if is_in_range { error } else { Bound::INFINITE } }
    }

    fn of_points(limbs: Limbs, points: [&Point; 8]) -> Self {
        let mut mantissas = limbs.zeros(1);
        let exponents = points.map(|z| z.to_wide().exponent() + 2);
        (0..8).for_each(|lane| limbs.load(&mut mantissas, lane, points[lane], -exponents[lane]));
        Self::new(limbs, mantissas, exponents, Bound::ZERO, 1.0)
    }

    fn times(mut self, limbs: Limbs, other: &Self) -> Self {
        limbs.mul(&mut self.mantissas, &other.mantissas);
        let exponents = std::array::from_fn(|lane| self.exponents[lane] + other.exponents[lane]);
        Self::new(
            limbs,
            self.mantissas,
            exponents,
            self.error + other.error + self.error * other.error,
            1.0,
        )
    }

    fn squared(self, limbs: Limbs) -> Self {
        self.clone().times(limbs, &self)
    }
}

/// What the factors of one ring share.
pub(super) struct Factors<'a> {
    local: &'a Local,
    /// With x = δ/2^span, e^(−δ²/2σ) is half this series in x², times 2, squared so many times.
    series: Series,
    squarings: u32,
    /// The units of a jet over √(2πσ).
    constant: Floating,
}

impl<'a> Factors<'a> {
    pub fn new(local: &'a Local) -> Option<Self> {
        let Local { plan, constants, chart, .. } = local;
        // The series is that of e^(c·x²)/2, with |c| ≤ 1/2 and |x| ≤ 1.
        let squarings =
            (f64::from(2 * chart.span) - plan.sigma.log2() + 1e-9).ceil().max(0.0) as u32;
        let c = constants
            .inverse(&(-plan.sigma).into())
            .shifted(i64::from(2 * chart.span) - i64::from(squarings) - 1);
        let terms =
            recurrence(0.5.into(), |term, n| constants.over(&constants.mul(term, &c), n + 1));
        let series = Series::new(plan.limbs, constants, (terms, 1.0), |n| 0.5 / n)?;
        // The step is 2πi/L.
        let turn = Ball::new(constants.step.centre().im(), constants.step.radius());
        let root = constants
            .mul(&constants.mul(&turn, &IBig::from(plan.length).into()), &plan.sigma.into())
            .sqrt(constants.bits);
        let constant = constants.inverse(&root).shifted(local.unit());
        let constant = Floating::of_points(plan.limbs, [constants.centre(&constant)?; 8]);
        Some(Self { local, series, squarings, constant })
    }

    /// For eight points, whose δ/2^span is in `angle`.
    pub fn at(&self, points: [&Point; 8], angle: &[Eight]) -> [Ball; 8] {
        let Local { plan, chart, constants, .. } = self.local;
        let limbs = self.local.plan.limbs;
        let mut square = angle.to_vec();
        let mut sum = limbs.zeros(1);
        limbs.mul(&mut square, angle);
        self.series.evaluate(limbs, &square, &mut sum);
        // The square has twice the error of x and one more, and the series has a slope below 1.
        let first = Floating::new(
            limbs,
            sum,
            [1; 8],
            Bound::ZERO,
            self.series.errors + 2.1 * chart.errors + 1.0,
        );
        let gaussian = (0..self.squarings).fold(first, |power, _| power.squared(limbs));
        let mut factor = gaussian.times(limbs, &self.constant);
        let mut power = Floating::of_points(limbs, points);
        let mut rest = plan.pivot.saturating_sub(1);
        while rest > 0 {
            if rest % 2 == 1 {
                factor = factor.times(limbs, &power);
            }
            power = power.squared(limbs);
            rest /= 2;
        }
        let unit = limbs.error().to_wide().exponent();
        let radius = factor.error * factor.error.geometric() * 1.02 + Bound::power_of_two(unit);
        std::array::from_fn(|lane| {
            let ball = Ball::new(limbs.point(&factor.mantissas, lane, unit), radius)
                .shifted(factor.exponents[lane]);
            if plan.pivot > 0 {
                ball
            } else {
                ball.div(&points[lane].clone().into(), constants.bits)
            }
        })
    }
}
