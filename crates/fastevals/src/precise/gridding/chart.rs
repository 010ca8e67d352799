//! From a point to its nearest sample, and to the variables of the Gaussian.
//!
//! With a = 1/(ihσ), both E = (1 + u)ᵃ and δ = σa·ln(1 + u) are series in u = z/zₙ − 1.

use std::f64::consts::TAU;

use bigfloat_series::limbs::{Limbs, copy_lane};
use bigfloat_series::{Ball, Bound, Complex64, IBig, Point};
use numeric_runtime::lanes::Eight;

use super::constants::Constants;
use super::plan::{Plan, WIDEST};
use super::samples::{Samples, vector};
use crate::UP;
use crate::transform::powers::recurrence;

/// At least |Re δ| at a point.
pub(super) const OFFSET: f64 = 0.501;

pub(super) struct Chart {
    /// 2^`exponent`/(r·ζ) for each class, and that exponent.
    unturns: Vec<Eight>,
    exponent: i64,
    /// The variable of the two series is u·2^`stretch`.
    stretch: u32,
    /// E, and δ/2^`span`.
    power: Series,
    angle: Series,
    pub span: u32,
    /// a.
    pub rate: Ball,
    /// −1 and −2.
    integers: [Vec<Eight>; 2],
    /// At least the relative errors of E and 1/E, and the error of δ/2^`span`, in those of an operation.
    pub errors: f64,
}

/// Where a point lies.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    point: &'a Point,
    /// The nearest sample, and δ. That is good to 2⁻²⁰ for any length below 2³³.
    pub sample: usize,
    pub delta: Complex64,
}

impl<'a> Place<'a> {
    /// `None` unless the ring holds the point, and all around it where δ moves by up to `reach`.
    pub fn new(plan: &Plan, point: &'a Point, reach: f64) -> Option<Self> {
        let ratio = (point.to_wide() / plan.radius).in_units(0);
        let steps = plan.length as f64 / TAU;
        let along = ratio.arg() * steps;
        let tau = ratio.norm_sqr().ln() / 2.0;
        let delta = Complex64::new(along - along.floor() - 0.5, -tau * steps);
        let is_inside = (delta.im.abs() + reach) * UP + 1e-5 <= plan.half_width * steps;
        (is_inside && reach <= plan.reach && tau.abs() < WIDEST).then_some(Self {
            point,
            sample: along.floor() as isize as usize,
            delta,
        })
    }
}

/// A power series for arguments of modulus at most 1.
pub(super) struct Series {
    /// The coefficients over 2^`headroom`, from the last to the first.
    coefficients: Vec<Eight>,
    /// For each, how many first limbs are zero in it and in Horner's sum up to it.
    zeros: Vec<usize>,
    headroom: u32,
    /// At least the error of a value, in those of an operation, if its argument is exact.
    pub errors: f64,
}

impl Series {
    /// Takes terms until the rest is below the error of an operation. `ratio`(n) bounds the modulus of each later
    /// term over the one before, for arguments up to `radius`.
    pub fn new(
        limbs: Limbs,
        constants: &Constants,
        (mut terms, radius): (impl Iterator<Item = Ball>, f64),
        ratio: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let mut kept = vec![terms.next()?];
        let mut power = Bound::ONE;
        for term in terms {
            power = power * radius;
            if term.norm() * power * Bound::from(ratio(kept.len() as f64) * UP).geometric()
                <= limbs.error()
            {
                break;
            }
            kept.push(term);
        }
        let headroom = kept.iter().map(Ball::norm).sum::<Bound>().log2().max(0.0) as u32;
        let mut coefficients = Vec::new();
        let mut zeros = Vec::new();
        let mut tail = Bound::ZERO;
        for term in kept.iter().rev() {
            // A sum that is below a quarter without its zeros stays a valid number when it gets one of them back.
            tail = tail + term.norm().shifted(2 - i64::from(headroom));
            zeros.push(limbs.spare(tail).0);
            coefficients.extend(limbs.constant(constants.centre(term)?, -i64::from(headroom)));
        }
        // Each term has a load, and a product that counts twice, for the limbs of the argument that it leaves out.
        let errors = 3.0 * kept.len() as f64 * f64::from(headroom).exp2() + 1.0;
        Some(Self { coefficients, zeros, headroom, errors })
    }

    pub fn evaluate(&self, limbs: Limbs, x: &[Eight], sum: &mut [Eight]) {
        let (last, others) = self.coefficients.split_at(limbs.count());
        sum.copy_from_slice(last);
        for (term, &zeros) in others.chunks_exact(limbs.count()).zip(&self.zeros[1..]) {
            limbs.mul_add(&mut sum[zeros..], x, &term[zeros..]);
        }
        limbs.shift_up(sum, self.headroom);
    }
}

impl Chart {
    /// `None` if the plan is outside the range that the bounds are derived for.
    pub fn new(plan: &Plan, constants: &Constants, samples: &Samples) -> Option<Self> {
        let &Plan { limbs, sigma, .. } = plan;
        let bits = constants.bits;
        let step = TAU / plan.length as f64;
        // The largest |δ| and |u|.
        let farthest = (plan.half_width.min(WIDEST * UP) / step).hypot(OFFSET) * UP;
        let reach = (farthest * step).exp_m1() * UP;
        if sigma < 1.0 || reach > 0.3 {
            return None;
        }
        let stretch = -reach.log2() as u32;
        let radius = reach * f64::from(stretch).exp2();
        let span = (farthest.max(sigma * (2.0 / plan.reach).max(1.0)) as usize + 1)
            .next_power_of_two()
            .ilog2();

        let rate = constants.inverse(&constants.mul(&constants.step, &sigma.into()));
        let binomial = |term: &Ball, n: usize| {
            let product = constants.mul(term, &rate.sub(&IBig::from(n).into(), bits));
            constants.over(&product, n + 1).shifted(-i64::from(stretch))
        };
        let speed = rate.norm().to_f64();
        let terms = (recurrence(Ball::ONE, binomial), radius);
        let power = Series::new(limbs, constants, terms, |n| reach * (speed / (n + 1.0) + 1.0))?;
        let first = constants.inverse(&constants.step).shifted(-i64::from(stretch + span));
        let powers = constants.progression(first, Ball::from(-1.0).shifted(-i64::from(stretch)));
        let logarithm = powers.zip(1..).map(|(power, n)| constants.over(&power, n));
        let angle = Series::new(
            limbs,
            constants,
            (std::iter::once(Ball::ZERO).chain(logarithm), radius),
            |_| reach,
        )?;

        // u has the error of ω⁻ʲ on a factor of at most 1.3, two loads on factors of at most 2, and two products.
        // The slopes of ln E and of δ/2^span in u are at most |a|/0.7, as σ ≤ 2^span.
        let of_argument = 1.5 * speed * (1.3 * samples.rotation_errors + 6.0);
        // |E|^±1 ≤ e^(0.501/σ) ≤ 1.7. The last Newton step for 1/E adds 5.
        let errors = of_argument + 1.7 * (power.errors.max(angle.errors) + 5.0);

        let exponent = plan.radius.exponent() + 1;
        let turn = |n: i64| constants.pow(&constants.half_turn, -n);
        let first = turn(1).div(&Point::from(plan.radius).into(), bits).shifted(exponent);
        let mut classes = constants.progression(first, turn(2));
        let unturns =
            [vector(limbs, constants, &mut classes)?, vector(limbs, constants, classes)?].concat();
        let integers = [-1.0, -2.0].map(|n| limbs.constant(&n.into(), 0));
        Some(Self { unturns, exponent, stretch, power, angle, span, rate, integers, errors })
    }

    /// Sets the first three vectors to E, 1/E and δ/2^span. The fourth is scratch space.
    pub fn variables(
        &self,
        limbs: Limbs,
        samples: &Samples,
        places: &[Place; 8],
        [power, inverse, angle, u]: [&mut [Eight]; 4],
    ) {
        for (lane, &Place { point, sample, .. }) in places.iter().enumerate() {
            limbs.load(u, lane, point, -self.exponent);
            copy_lane(
                (angle, lane),
                (&self.unturns[sample / 8 % 2 * limbs.count()..], sample % 8),
                [1.0; 2],
            );
            samples.unturn(sample, (power, lane));
        }
        limbs.mul(u, angle);
        limbs.mul_add(u, power, &self.integers[0]);
        limbs.shift_up(u, self.stretch);
        self.power.evaluate(limbs, u, power);
        self.angle.evaluate(limbs, u, angle);

        // Newton's step y ← −y·(E·y − 2) squares the error of E·y, which starts below 2⁻⁴⁸.
        let mut floats = limbs.floats(power);
        (0..8).for_each(|lane| floats.set(lane, floats.get(lane).inv()));
        limbs.load_floats(inverse, &floats, [0; 8]);
        for _ in 0..limbs.count().next_power_of_two().ilog2() {
            u.copy_from_slice(power);
            limbs.mul_add(u, inverse, &self.integers[1]);
            limbs.scale_sub(inverse, &[-1.0; 8], &[]);
            limbs.mul(inverse, u);
        }
    }
}
