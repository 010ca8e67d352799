//! Functions that only the caller can evaluate.

use std::sync::Arc;

use bigfloat_series::{Ball, Bound, Complex64, IBig};
use fastevals::{Table, TableError};
use kantorovich::Census;
use polyformula::Site;

use super::function::{Deflated, Function};
use super::sampled::Sampled;
use super::traits::{Form, Input, Shared};
use super::without_degree::of_function;
use super::zeros::with_zeros;
use crate::control::Control;
use crate::costs::{self, Nanoseconds};
use crate::error::Error;
use crate::settings::Job;

/// A function that can be evaluated in ball arithmetic: a polynomial of known degree, or any analytic function in a bounded
/// [region](crate::Solver::region).
///
/// Every proof rests on the degree, and on the balls holding their true values. As with a bit stream, equal roots come
/// back as a cluster.
///
/// ```
/// use roots::{Ball, Evaluator, Solver};
///
/// /// The points whose orbit under z² + 1 reaches zero in so many steps.
/// struct Preimages(u32);
///
/// impl Evaluator for Preimages {
///     fn degree(&self) -> usize {
///         1 << self.0
///     }
///
///     fn evaluate(&self, z: &Ball, bits: usize) -> [Ball; 2] {
///         (0..self.0).fold([z.clone(), Ball::ONE], |[value, slope], _| {
///             [value.mul(&value, bits).add(&Ball::ONE, bits), value.mul(&slope, bits).shifted(1)]
///         })
///     }
/// }
///
/// let solution = Solver::new().digits(30).solve_evaluator(&Preimages(6))?;
/// assert!(solution.is_complete() && solution.roots().len() == 64);
/// # Ok::<(), roots::Error>(())
/// ```
pub trait Evaluator: Sync {
    /// The true degree of a polynomial. Leave it out for any other function. That must then be analytic on each `z` for which both
    /// its balls are finite, and one must be [unknown](Ball::UNKNOWN) on any other.
    fn degree(&self) -> usize {
        Census::NO_DEGREE
    }

    /// Balls that hold p and p′ at every point of `z`, from operations with about so many bits.
    ///
    /// Balls that are too wide do no harm, if they shrink with `z` and with more bits.
    fn evaluate(&self, z: &Ball, bits: usize) -> [Ball; 2];

    /// Whether it is known to take conjugate values at conjugate points. Only then can a root be proved real.
    fn is_real(&self) -> bool {
        false
    }

    /// The multiplicity of a polynomial's root at zero. By default it is 1 if p(0) comes back as exactly zero, and otherwise 0. If it
    /// is too low, the answer is incomplete.
    fn zeros(&self) -> usize {
        self.evaluate(&Ball::ZERO, 256)[0].is_zero().into()
    }
}

struct Given<'a> {
    evaluator: &'a dyn Evaluator,
    control: &'a Control<'a>,
}

impl Given<'_> {
    /// What `attempt` gives at the least precision at which it is good, or else at the highest. Its bits start from these.
    fn until_good<T>(&self, mut bits: usize, attempt: impl Fn(usize) -> (T, bool)) -> (T, usize) {
        loop {
            let (result, is_good) = attempt(self.control.allow(bits));
            if is_good || bits >= self.control.ceiling || self.control.stopped() {
                return (result, bits);
            }
            bits *= 2;
        }
    }

    /// The value and slope at a point, which give Newton's step to a few digits, or to so many bits of the point.
    fn at(&self, z: &Ball, bits: usize) -> ([Ball; 2], usize) {
        self.until_good(bits + 16, |work| {
            let [value, slope] = self.evaluator.evaluate(z, work);
            let is_fine = value.radius() * slope.inverse_norm() < z.norm().shifted(-(bits as i64));
            let is_sharp = |ball: &Ball| ball.relative_radius() < 1e-12.into();
            let is_good = is_sharp(&slope) && (is_fine || is_sharp(&value));
            ([value, slope], is_good)
        })
    }
}

impl Function for Given<'_> {
    fn value_and_slope(&self, z: &Ball, bits: usize) -> [Ball; 2] {
        self.evaluator.evaluate(z, bits)
    }

    fn value(&self, z: &Ball, bits: usize) -> Ball {
        let [value, _] = self.evaluator.evaluate(z, bits);
        value
    }

    fn quotients(&self, points: &[Complex64]) -> Vec<Complex64> {
        let quotient = |&z: &Complex64| {
            let [value, slope] = self.at(&z.into(), 48).0.map(|ball| ball.centre().to_wide());
            (value / slope).in_units(0)
        };
        points.iter().map(quotient).collect()
    }

    fn enclosures(&self, points: &[(Site, i64)]) -> Vec<[Ball; 2]> {
        let enclosure = |&(site, reach): &(Site, i64)| {
            let z = Ball::from(site.to_point());
            let ([value, _], bits) = self.at(&z, 104);
            let [_, slope] = self.evaluator.evaluate(&z.widened(Bound::power_of_two(reach)), bits);
            [value, slope]
        };
        points.iter().map(enclosure).collect()
    }

    /// With ωⁿ = 1 for n = d + 1, the sum of p(ωʲ)·ωʲ over 0 ≤ j < n is n times the coefficient of zᵈ.
    fn leading(&self) -> Ball {
        let count = self.evaluator.degree() + 1;
        let mean = |bits: usize| {
            let turn = Ball::root_of_unity(count as u64, bits + 40);
            let mut z = Ball::ONE;
            let mut sum = Ball::ZERO;
            for _ in 0..count {
                if self.control.stopped() {
                    return (Ball::UNKNOWN, true);
                }
                sum = sum.add(&self.value(&z, bits).mul(&z, bits), bits);
                z = z.mul(&turn, bits + 40);
            }
            let mean = sum.div(&IBig::from(count).into(), bits);
            let is_good = mean.relative_radius() < 1e-20.into();
            (mean, is_good)
        };
        self.until_good(128, mean).0
    }

    fn cost(&self) -> Nanoseconds {
        costs::ball_value(self.evaluator.degree(), 64.0)
    }
}

impl<'a> Input<'a> for Deflated<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Plain(self)
    }

    fn function(&self) -> Option<&Deflated<'a>> {
        Some(self)
    }
}

/// The input of an evaluator.
pub(crate) fn of_evaluator<'a>(
    evaluator: &'a dyn Evaluator,
    Job { settings, control }: Job<'a>,
) -> Result<Shared<'a>, Error> {
    let degree = evaluator.degree();
    if degree == Census::NO_DEGREE {
        let evaluate = |z: &Ball, bits| evaluator.evaluate(z, bits);
        return of_function(Sampled { evaluate, is_real: evaluator.is_real() }, settings);
    }
    if degree > Table::MAX_DEGREE {
        return Err(TableError::DegreeTooLarge.into());
    }
    let given = Arc::new(Given { evaluator, control });
    let zeros = evaluator.zeros();
    Error::unless(zeros <= degree, "the multiplicity of the root at zero", "at most the degree")?;
    let mut values = Deflated::new(given, degree, zeros, evaluator.is_real());
    values.is_clear_at_zero =
        zeros == 1 && evaluator.evaluate(&Ball::ZERO, 256)[1].is_clear_of_zero();
    Ok(with_zeros(zeros, Arc::new(values)))
}
