//! The transcendental numbers of a ring, in balls.

use bigfloat_series::{Ball, Bound, IBig, Point};

use super::plan::Plan;

/// Constants carry this many more bits than the limbs. They are raised to powers below 2⁶⁴.
const SPARE_BITS: usize = 80;

pub(super) struct Constants {
    /// Their precision.
    pub bits: usize,
    /// e^(ih/2).
    pub half_turn: Ball,
    /// ih.
    pub step: Ball,
    /// e^(v/2), and e^(−1/2σ).
    pub kappa: Ball,
    pub fall: Ball,
    /// No number that is put into limbs has a larger relative radius.
    tolerance: Bound,
}

impl Constants {
    /// `None` unless they come out as precise as they should.
    pub fn new(plan: &Plan) -> Option<Self> {
        let bits = -plan.limbs.error().log2() as usize + SPARE_BITS;
        let half_turn = Ball::root_of_unity(2 * plan.length as u64, bits);
        let x = half_turn.sub(&Ball::ONE, bits);
        // ln(1 + x) = x − x²/2 + …
        let step = series(x.clone(), &x, |n| (-n, n + 1), bits).shifted(1);
        let exp = |x: Ball| series(Ball::ONE, &x, |n| (1, n), bits);
        let kappa = exp(step.mul(&step, bits).mul(&(-plan.sigma / 2.0).into(), bits));
        let fall = exp(Ball::ONE.div(&(-2.0 * plan.sigma).into(), bits));
        let tolerance = plan.limbs.error().shifted(-8);
        (kappa.radius() + fall.radius() < tolerance).then_some(Self {
            bits,
            half_turn,
            step,
            kappa,
            fall,
            tolerance,
        })
    }

    pub fn mul(&self, x: &Ball, y: &Ball) -> Ball {
        x.mul(y, self.bits)
    }

    pub fn pow(&self, x: &Ball, n: i64) -> Ball {
        let power = x.pow(n.unsigned_abs(), self.bits);
        if n < 0 { self.inverse(&power) } else { power }
    }

    pub fn inverse(&self, x: &Ball) -> Ball {
        Ball::ONE.div(x, self.bits)
    }

    /// x/n.
    pub fn over(&self, x: &Ball, n: usize) -> Ball {
        x.div(&IBig::from(n).into(), self.bits)
    }

    /// first·ratioⁿ for each n.
    pub fn progression(&self, first: Ball, ratio: Ball) -> impl Iterator<Item = Ball> {
        let bits = self.bits;
        std::iter::successors(Some(first), move |term| Some(term.mul(&ratio, bits)))
    }

    /// The centre, if its error is negligible beside that of a load. The limbs' bound has room for it.
    pub fn centre<'a>(&self, ball: &'a Ball) -> Option<&'a Point> {
        (ball.relative_radius() <= self.tolerance).then(|| ball.centre())
    }
}

/// Σ tₙ, where tₙ = tₙ₋₁·x·a/b with (a, b) = `ratio`(n) and |a| ≤ |b|. It is unknown unless |x| < 1.
fn series(first: Ball, x: &Ball, ratio: impl Fn(i64) -> (i64, i64), bits: usize) -> Ball {
    let least = first.norm().shifted(-(bits as i64));
    let gain = x.norm().geometric();
    let mut sum = Ball::ZERO;
    let mut term = first;
    for n in 1.. {
        if term.norm() < least || gain > 4.0.into() {
            break;
        }
        sum = sum.add(&term, bits);
        // A term needs only the bits that reach the sum.
        let (a, b) = ratio(n);
        let left = (term.norm().log2() - least.log2()) as usize + 16;
        let factor = x.clone().rounded(left).mul(&IBig::from(a).into(), left);
        term = term.mul(&factor, left).div(&IBig::from(b).into(), left);
    }
    sum.widened(term.norm() * gain)
}
