//! The polynomial's own values and slopes, to a relative accuracy.

use std::sync::OnceLock;

use bigfloat_series::{Ball, Bound, FloatBall, IBig, Jet, Point};
use numeric_runtime::share;

use super::{DIRECT_BITS, gridding, jets, taylor};
use crate::{Stop, Table};

/// The bits that are added for cancellation at first, and the most.
const SPARE: usize = 20;
const DEEPEST: usize = 1 << 15;
/// The bits that are added for the last products.
const GUARD_BITS: usize = 16;
/// Below so many bits, a value on a ball is given in floats.
const FEW_BITS: usize = 70;

/// Balls that hold a polynomial's value and derivative at one point.
#[derive(Clone, Debug)]
pub struct PreciseEvaluation {
    value: Ball,
    slope: Ball,
}

impl PreciseEvaluation {
    /// p(z).
    pub fn value(&self) -> &Ball {
        &self.value
    }

    /// p′(z).
    pub fn slope(&self) -> &Ball {
        &self.slope
    }

    /// From the jet F at z with the pivot k, and the `factor` with p(z) = F(0)·z·factor. Then p′(z) = (F′(0) + k·F(0))·factor.
    fn at_centre(jet: &Jet, z: &Ball, factor: &Ball, bits: usize) -> Self {
        let slope = jet.value().mul(&IBig::from(jet.pivot()).into(), bits).add(jet.slope(), bits);
        Self { value: value_of(jet, z.centre(), factor, bits), slope: slope.mul(factor, bits) }
    }

    /// The same with the difference quotients on a ball, in floats.
    ///
    /// Let |t| ≤ s on the ball, and e = exp(k·s) − 1. Then (1 + t)ᵏ is within e of 1, and within k·|t|·e of 1 + k·t. So the
    /// difference quotient of F(t)·(1 + t)ᵏ is within (k·|F(0)| + |F′(0)|)·e + (1 + e)·remainder(s)/s of its value at 0.
    fn on_ball(jet: &Jet, ball: &Ball, factor: &Ball, bits: usize) -> Self {
        let k = jet.pivot() as f64;
        let s = ball.relative_radius();
        let [value, slope] = [jet.value(), jet.slope()].map(FloatBall::from);
        let e = Bound::exp_m1((s * k).to_f64());
        let bent =
            if s.is_zero() { s } else { jet.remainder(s) * Bound::inverse_norm(s.to_wide()) };
        let slope = (value * k.into() + slope)
            .widened((value.norm() * k + slope.norm()) * e + (Bound::ONE + e) * bent);
        let rough = FloatBall::from(factor);
        let value = match bits < FEW_BITS + GUARD_BITS {
            true => (value * rough * (&Ball::from(ball.centre().clone())).into()).into(),
            false => value_of(jet, ball.centre(), factor, bits),
        };
        Self { value, slope: (slope * rough).into() }
    }

    /// By Horner's rule, which also gives the quotient of p by x − z.
    fn by_horner(terms: &[Ball], ball: &Ball, bits: usize) -> Self {
        let z = Ball::from(ball.centre().clone());
        let start = Self { value: Ball::ZERO, slope: Ball::ZERO };
        terms.iter().rfold(start, |Self { value, slope }, term| Self {
            slope: slope.mul(ball, bits).add(&value, bits),
            value: value.mul(&z, bits).add(term, bits),
        })
    }
}

fn value_of(jet: &Jet, z: &Point, factor: &Ball, bits: usize) -> Ball {
    jet.value().mul(factor, bits).mul(&Ball::from(z.clone()).rounded(bits), bits)
}

/// The polynomial and its derivative at each point, in balls of relative radius at most 2^−`bits`. The time is
/// quasi-linear in the degree and the number of points.
///
/// The precision rises where terms cancel. If 2·`bits` + 32,768 bits cancel, as they do at an exact root, the ball is
/// wider than that and may hold zero. So it is if a bit stream runs out of bits.
///
/// ```
/// use fastevals::{Point, Table, evaluate_precisely};
///
/// // 1 + x + … + x¹⁰⁰⁰ at 1/2 is 2 − 2⁻¹⁰⁰⁰.
/// let ones = vec![1.0; 1001];
/// let at = evaluate_precisely(&Table::new(&ones)?, &[Point::from(0.5), Point::ZERO], 2000);
/// assert_eq!(at[0].value().sub(&2.0.into(), 2000).norm().log2().round(), -1000.0);
/// assert_eq!(*at[1].slope().centre(), Point::ONE);
/// # Ok::<(), fastevals::TableError>(())
/// ```
pub fn evaluate_precisely(table: &Table, points: &[Point], bits: usize) -> Vec<PreciseEvaluation> {
    evaluate_parts(table, points, [Some(bits); 2], &|| false)
}

/// The same with the bits of the values and of the slopes, if they need any. If it is stopped, the balls may be unknown.
pub fn evaluate_parts(
    table: &Table,
    points: &[Point],
    wanted: [Option<usize>; 2],
    stop: Stop,
) -> Vec<PreciseEvaluation> {
    let bits = wanted.into_iter().flatten().max().unwrap_or(0);
    let at_zero =
        PreciseEvaluation { value: table.ball(0, bits + 2), slope: table.ball(1, bits + 2) };
    let unknown = PreciseEvaluation { value: Ball::UNKNOWN, slope: Ball::UNKNOWN };
    let is_trivial = |z: &Point| z.is_zero() || table.degree() == 0;
    let mut found: Vec<_> =
        points.iter().map(|z| if is_trivial(z) { &at_zero } else { &unknown }.clone()).collect();
    let mut open: Vec<_> = (0..points.len()).filter(|&i| !is_trivial(&points[i])).collect();
    let mut spare = SPARE + table.degree().max(1).ilog2() as usize;
    while !open.is_empty() {
        let own: Vec<_> = open.iter().map(|&i| points[i].clone().into()).collect();
        let mut results =
            at_precision(table, &own, bits + spare, PreciseEvaluation::at_centre, stop).into_iter();
        open.retain(|&i| {
            let Some(at) = results.next().flatten() else { return false };
            let lacks = |(ball, bits): (&Ball, Option<usize>)| {
                bits.is_some_and(|bits| {
                    ball.relative_radius() > Bound::power_of_two(-(bits as i64))
                })
            };
            let is_short = [&at.value, &at.slope].into_iter().zip(wanted).any(lacks);
            found[i] = at;
            is_short && spare < 2 * bits + DEEPEST
        });
        spare = 2 * spare + bits / 8;
    }
    found
}

/// For each ball: p at its centre z, and as the slope, a ball that holds (p(w) − p(z))/(w − z) for all its points w. The errors are
/// about 2^−`bits` of the sum of the terms' moduli, and below 70 bits, a few roundings of a float besides. If it is stopped, the balls may be unknown.
///
/// The time is quasi-linear, but each ball that is wide or holds zero takes a pass over the coefficients.
pub fn linearise(table: &Table, balls: &[Ball], bits: usize, stop: Stop) -> Vec<PreciseEvaluation> {
    let is_narrow = |ball: &Ball| table.degree() > 0 && ball.is_clear_of_zero();
    let narrow: Vec<_> = balls.iter().filter(|ball| is_narrow(ball)).cloned().collect();
    let mut known =
        at_precision(table, &narrow, bits, PreciseEvaluation::on_ball, stop).into_iter();
    let known =
        balls.iter().map(|ball| (ball, is_narrow(ball).then(|| known.next()).flatten().flatten()));
    let mut found: Vec<_> =
        known.map(|(ball, at)| (ball, at.filter(|at| at.slope.radius().is_finite()))).collect();
    let open: Vec<_> = found.iter_mut().filter(|(_, at)| at.is_none()).collect();
    if !open.is_empty() {
        let terms = share::gather(table.degree() + 1, 256, |k| [table.ball(k, bits)]);
        share::map(open, |(ball, at)| {
            *at = (!stop()).then(|| PreciseEvaluation::by_horner(&terms, ball, bits + 32))
        });
    }
    let unknown = PreciseEvaluation { value: Ball::UNKNOWN, slope: Ball::UNKNOWN };
    found.into_iter().map(|(_, at)| at.unwrap_or_else(|| unknown.clone())).collect()
}

/// What `of` makes of the jet at the centre of each ball, which is not zero. The errors are about 2^−`bits` of the sum of the terms' moduli.
fn at_precision(
    table: &Table,
    balls: &[Ball],
    bits: usize,
    of: fn(&Jet, &Ball, &Ball, usize) -> PreciseEvaluation,
    stop: Stop,
) -> Vec<Option<PreciseEvaluation>> {
    let points = &balls.iter().map(|ball| ball.centre().clone()).collect::<Vec<_>>();
    let found = vec![OnceLock::new(); points.len()];
    let work = bits + GUARD_BITS;
    let to = &|index: usize, jet, factor| {
        _ = found[index].set(of(&jet, &balls[index], &factor, work));
    };
    let emit = gridding::Emit { has_factors: true, to };
    jets::on_rings(table, points, [bits.max(DIRECT_BITS + 1), bits], stop, emit);
    let alone = |ball: &Ball| {
        let z = ball.centre();
        let jet = taylor(table, z, 1, bits, stop)?.into_jet()?;
        let base = Ball::from(z.clone()).rounded(work + 40);
        let factor = match jet.pivot().checked_sub(1) {
            Some(power) => base.pow(power as u64, work),
            None => Ball::ONE.div(&base, work),
        };
        Some(of(&jet, ball, &factor, work))
    };
    let left = balls.iter().zip(&found).filter(|(_, slot)| slot.get().is_none());
    share::map(left, |(z, slot)| (!stop()).then(|| alone(z))?.map(|at| _ = slot.set(at)));
    found.into_iter().map(OnceLock::into_inner).collect()
}
