//! The local polynomial of a point, and its jet with all its errors.
//!
//! With T taps on each side, H(E) = Σ uₙ₊ⱼ·gⱼ·E^(j + T), where gⱼ = e^(−j²/2σ)/2^headroom. The jet is that of C·f for
//! C = √(2πσ)·e^(δ²/2σ)·Eᵀ/2^headroom, taken at the point. As z·dδ/dz = 1/ih, its slope is
//! a·(E·H′ − (T + δ)·H), with a = 1/(ihσ). Both E = (1 + u)ᵃ and δ are series in u = z/zₙ − 1.

use std::f64::consts::{LOG2_E, TAU};

use bigfloat_series::lanes::Eight;
use bigfloat_series::limbs::{Limbs, copy_lane};
use bigfloat_series::{Ball, Bound, Complex64, IBig, Jet, Point};

use super::constants::Constants;
use super::plan::{Plan, WIDEST};
use super::samples::{Samples, vector};
use crate::{Table, UP};

/// At least |Re δ| at a point, and how far δ moves within the reach of its jet, which is 1/L.
const OFFSET: f64 = 0.501;
const MOVE: f64 = 0.162;
/// The bounds that depend on |z| are kept at one more than so many radii.
const SPANS: usize = 6;

pub(super) struct Local<'a> {
    plan: &'a Plan,
    samples: &'a Samples,
    /// 2^`exponent`/(r·ζ) for each class, and that exponent.
    unturns: Vec<Eight>,
    exponent: i64,
    /// The variable of the two series is u·2^`stretch`.
    stretch: u32,
    /// E, and (T + δ)/2^`span`.
    power: Series,
    angle: Series,
    span: u32,
    /// The gⱼ from j = 0 on.
    weights: Vec<Eight>,
    headroom: i64,
    /// a, as a mantissa and an exponent.
    rate: (Vec<Eight>, i64),
    /// The error of H is at most the first times |E|ᵀ, plus the second.
    rounding: [Bound; 2],
    /// log2 of bounds on |f| and on what the samples get wrong of it, at each radius. Both are convex in ln |z|.
    sizes: [[f64; 2]; SPANS + 1],
    /// At least what the taps that are left out add to C·f within the reach, over |E|ᵀ.
    far: Bound,
}

/// A power series for arguments of modulus at most 1.
struct Series {
    /// The coefficients over 2^`headroom`, from the last to the first.
    coefficients: Vec<Eight>,
    headroom: u32,
    /// At least the error of a value, in those of an operation, if its argument is exact.
    errors: f64,
}

impl Series {
    /// Takes terms until the rest is below the error of an operation. `ratio`(n) bounds the modulus of each later
    /// term over the one before, for arguments up to `radius`.
    fn new(
        limbs: Limbs,
        constants: &Constants,
        (mut terms, radius): (impl Iterator<Item = Ball>, f64),
        ratio: impl Fn(f64) -> f64,
    ) -> Option<Self> {
        let (mut kept, mut power) = (vec![terms.next()?], Bound::ONE);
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
        for term in kept.iter().rev() {
            coefficients.extend(limbs.constant(constants.centre(term)?, -i64::from(headroom)));
        }
        let errors = 2.0 * kept.len() as f64 * f64::from(headroom).exp2() + 1.0;
        Some(Self { coefficients, headroom, errors })
    }

    fn evaluate(&self, limbs: Limbs, x: &[Eight], sum: &mut [Eight]) {
        let (last, others) = self.coefficients.split_at(limbs.count());
        sum.copy_from_slice(last);
        others.chunks_exact(limbs.count()).for_each(|term| limbs.mul_add(sum, x, term));
        limbs.shift_up(sum, self.headroom);
    }
}

/// At least eˣ, for an x that is good to 2⁻²⁰.
fn exp(x: f64) -> Bound {
    Bound::exp2(x * LOG2_E) * UP
}

impl<'a> Local<'a> {
    /// `None` if the plan is outside the range that the bounds are derived for.
    pub fn new(
        table: &Table,
        plan: &'a Plan,
        constants: &Constants,
        samples: &'a Samples,
    ) -> Option<Self> {
        let (&Plan { limbs, sigma, taps, .. }, bits) = (plan, constants.bits);
        let (step, whole) = (TAU / plan.length as f64, |n: usize| Ball::from(IBig::from(n)));
        // The largest |δ| and |u|.
        let farthest = (plan.half_width / step).hypot(OFFSET) * UP;
        let reach = (farthest * step).exp_m1() * UP;
        if plan.half_width > WIDEST || sigma < 1.0 || (taps as f64) < sigma.max(4.0) || reach > 0.3
        {
            return None;
        }
        let stretch = -reach.log2() as u32;
        let radius = reach * f64::from(stretch).exp2();
        let span = (2 * taps + 2 + farthest as usize).next_power_of_two().ilog2();

        let rate = Ball::ONE.div(&constants.mul(&constants.step, &sigma.into()), bits);
        let binomial = |term: &mut Ball, n: usize| {
            let next = constants.mul(term, &rate.sub(&whole(n), bits)).div(&whole(n + 1), bits);
            Some(std::mem::replace(term, next.shifted(-i64::from(stretch))))
        };
        let speed = rate.norm().to_f64();
        let terms = ((0..).scan(Ball::ONE, binomial), radius);
        let power = Series::new(limbs, constants, terms, |n| reach * (speed / (n + 1.0) + 1.0))?;
        let first = Ball::ONE.div(&constants.step, bits).shifted(-i64::from(stretch + span));
        let powers = constants.progression(first, Ball::from(-1.0).shifted(-i64::from(stretch)));
        let logarithm = powers.zip(1..).map(|(power, n)| power.div(&whole(n), bits));
        let terms =
            (std::iter::once(whole(taps).shifted(-i64::from(span))).chain(logarithm), radius);
        let angle = Series::new(limbs, constants, terms, |_| reach)?;

        // |E|^±1 ≤ e^(x/σ) ≤ 1.7, so the terms of H add up to at most |E|ᵀ·`total`. A sum of a Gaussian is at most
        // its integral and its peak. The headroom leaves 2^span·H below 1/2, and H′ below 1.
        let (t, growth) = (taps as f64, exp(OFFSET * taps as f64 / sigma));
        let total = exp(OFFSET * OFFSET / (2.0 * sigma)) * (2.0 * ((TAU * sigma).sqrt() + 1.0));
        let headroom = (total * growth).log2().ceil() as i64 + i64::from(span) + 1;
        let (mut weights, mut weight) = (Vec::new(), Ball::ONE);
        let square = constants.mul(&constants.fall, &constants.fall);
        for ratio in constants.progression(constants.fall.clone(), square).take(taps + 1) {
            weights.extend(limbs.constant(constants.centre(&weight)?, -headroom));
            weight = constants.mul(&weight, &ratio);
        }

        // u has the error of ω⁻ʲ on a factor of at most 1.3, two loads on factors of at most 2, and two products.
        // The slopes of E and of δ/2^span in u are at most 1.7·|a|/0.7, since σ ≤ 2^span.
        let of_argument = 2.5 * speed * (1.3 * samples.rotation_errors + 6.0);
        let of_series = of_argument + power.errors.max(angle.errors);
        // An error in E changes H by at most 2T/|E| ≤ 4T times its terms. Each step has a weight, its product by
        // a sample, and one by E, and later steps multiply their errors by |E|.
        let rounding = [
            limbs.error() * total.shifted(-headroom) * (samples.errors + 4.0 * t * of_series),
            limbs.error() * growth * growth * (3.0 * (2.0 * t + 1.0)),
        ];
        // Beyond the taps, each gⱼ·|E|ʲ is at most e^(−(T − x)/σ) times the one before. Within the reach,
        // e^(−δ²/2σ) changes by a factor of at most e^((|δ| + m)·m/σ), for the move m.
        let x = OFFSET + MOVE;
        let beyond = exp(-(t + 1.0) * (t + 1.0 - 2.0 * x) / (2.0 * sigma))
            * exp(-(t - x) / sigma).geometric();
        let far = (beyond * exp((farthest + MOVE) * MOVE / sigma)).shifted(1 - headroom);

        let exponent = plan.radius.exponent() + 1;
        let turn = |n: i64| constants.pow(&constants.half_turn, -n);
        let first = turn(1).div(&Point::from(plan.radius).into(), bits).shifted(exponent);
        let mut classes = constants.progression(first, turn(2));
        let unturns =
            [vector(limbs, constants, &mut classes)?, vector(limbs, constants, classes)?].concat();
        let rate_exponent = rate.centre().to_wide().exponent() + 1;
        Some(Self {
            plan,
            samples,
            unturns,
            exponent,
            stretch,
            power,
            angle,
            span,
            weights,
            headroom,
            rate: (limbs.constant(constants.centre(&rate)?, -rate_exponent), rate_exponent),
            rounding,
            sizes: sizes(table, plan, samples.scale)?,
            far,
        })
    }

    pub fn scratch(&self) -> [Vec<Eight>; 6] {
        std::array::from_fn(|_| self.plan.limbs.zeros(1))
    }

    /// Emits the jets of the first `count` points, unless they lie outside the ring.
    pub fn jets(
        &self,
        points: [&Point; 8],
        count: usize,
        [u, power, angle, term, value, slope]: &mut [Vec<Eight>; 6],
        emit: &mut dyn FnMut(usize, Jet),
    ) {
        let (&Plan { limbs, taps, .. }, steps) = (self.plan, self.plan.length as f64 / TAU);
        // The nearest sample and δ, which is good to 2⁻²⁰ for any length below 2³³.
        let places = points.map(|z| {
            let ratio = (z.to_wide() / self.plan.radius).in_units(0);
            let (along, tau) = (ratio.arg() * steps, ratio.norm_sqr().ln() / 2.0);
            let delta = Complex64::new(along - along.floor() - 0.5, -tau * steps);
            ((delta.im.abs() + MOVE) * UP <= self.plan.half_width * steps)
                .then_some((along.floor() as isize as usize, delta))
        });
        // A point outside lends its lane to one inside.
        let Some(inside) = places.iter().position(Option::is_some) else { return };
        let nearest = places.map(|place| place.or(places[inside]).map_or(0, |place| place.0));
        for (lane, index) in nearest.into_iter().enumerate() {
            limbs.load(
                u,
                lane,
                points[if places[lane].is_some() { lane } else { inside }],
                -self.exponent,
            );
            copy_lane(
                (term, lane),
                (&self.unturns[index / 8 % 2 * limbs.count()..], index % 8),
                [1.0; 2],
            );
            self.samples.unturn(index, (power, lane));
        }
        limbs.mul(u, term);
        limbs.mul_add(u, power, &limbs.constant(&(-1.0).into(), 0));
        limbs.shift_up(u, self.stretch);
        self.power.evaluate(limbs, u, power);
        self.angle.evaluate(limbs, u, angle);

        value.fill(Eight::ZERO);
        slope.fill(Eight::ZERO);
        for j in (-(taps as isize)..=taps as isize).rev() {
            for (lane, index) in nearest.into_iter().enumerate() {
                self.samples.copy(index.wrapping_add_signed(j), (term, lane));
            }
            limbs.mul(term, &self.weights[j.unsigned_abs() * limbs.count()..]);
            limbs.mul_add(slope, power, value);
            limbs.mul_add(value, power, term);
        }
        term.copy_from_slice(value);
        limbs.shift_up(term, self.span);
        limbs.mul(term, angle);
        limbs.mul(slope, power);
        limbs.scale_sub(slope, &[1.0; 8], term);
        limbs.mul(slope, &self.rate.0);
        for (lane, place) in places.into_iter().enumerate().take(count) {
            if let Some((_, delta)) = place {
                emit(lane, self.jet(delta, lane, value, slope));
            }
        }
    }

    fn jet(&self, delta: Complex64, lane: usize, value: &[Eight], slope: &[Eight]) -> Jet {
        let &Plan { limbs, sigma, taps, length, half_width, .. } = self.plan;
        // |E|ᵀ, and |C|.
        let power = exp(delta.re * taps as f64 / sigma);
        let constant = (power * exp((delta * delta).re / (2.0 * sigma)) * (TAU * sigma).sqrt())
            .shifted(-self.headroom);
        // A convex function is below its chords, and over the reach it is largest at an end.
        let at = |tau: f64| {
            let place = (tau / half_width + 1.0) * (SPANS as f64 / 2.0);
            let span = (place as usize).min(SPANS - 1);
            let [low, high] = [self.sizes[span], self.sizes[span + 1]];
            [0, 1].map(|i| low[i] + (high[i] - low[i]) * (place - span as f64))
        };
        let [inner, outer] = [-MOVE, MOVE].map(|more| at((more - delta.im) * TAU / length as f64));
        let [size, wrong] = [0, 1].map(|i| Bound::exp2(inner[i].max(outer[i])) * UP * constant);
        let (wrong, rounding) =
            (wrong + self.far * power, self.rounding[0] * power + self.rounding[1]);

        // Differentiating multiplies the error of H by at most 4T + 1, and the product by E by 1.7 more. That is
        // at most 3.5·2^span. The product by T + δ adds 2·2^span times the error, and all else less than 2^span.
        // What is wrong in f has its slope from Cauchy's estimate.
        let of_slope =
            rounding.shifted(self.rate.1 + i64::from(self.span)) * 6.5 + wrong * length as f64;
        let ball = |x: &[Eight], shift: i64, error: Bound| {
            let unit = error.to_wide().exponent() - 2;
            Ball::new(
                limbs.point(x, lane, unit - shift).shifted(shift),
                error + Bound::power_of_two(unit),
            )
        };
        let (value, slope) = (ball(value, 0, rounding + wrong), ball(slope, self.rate.1, of_slope));
        Jet::new(value, slope, self.plan.pivot, 1.0 / length as f64, size)
    }
}

/// At equal steps of τ = ln(|z|/r) across the ring: log2 of bounds on |f|, and on its aliases, its terms outside the
/// window and the errors of its coefficients.
///
/// Alias m of term s has the modulus |tₛ|·e^((s² − n²)v/2 + nτ), with n = s + mL. That exponent is linear in s, so
/// each alias is a sum of the terms at another radius. From |m| = 1 on, each is at most
/// e^(vL·max|s| − 3vL²/2 + L|τ|) times the one before.
fn sizes(table: &Table, plan: &Plan, scale: i64) -> Option<[[f64; 2]; SPANS + 1]> {
    let (window, length) = (plan.window.clone(), plan.length as f64);
    let (damping, farthest) =
        (TAU * TAU * plan.sigma, (plan.pivot - window.start).max(window.end - plan.pivot));
    let later =
        exp(damping * (farthest as f64 / length - 1.5) + length * plan.half_width).geometric();
    let sum = |range, tau: f64| {
        Bound::exp2(table.polygon().sum(range, plan.t + tau * LOG2_E, plan.pivot)).shifted(-scale)
    };
    let at = |i: usize| {
        let tau = plan.half_width * (2.0 * i as f64 / SPANS as f64 - 1.0);
        let alias = |m: f64| {
            sum(window.clone(), tau - m * damping / length) * exp(m * length * tau - damping / 2.0)
        };
        let (size, outside) =
            (sum(0..usize::MAX, tau), sum(0..window.start, tau) + sum(window.end..usize::MAX, tau));
        let wrong =
            (alias(1.0) + alias(-1.0)) * later + outside + size.shifted(-(plan.bits as i64));
        [size.log2() + 1e-6, wrong.log2() + 1e-6]
    };
    later.is_finite().then(|| std::array::from_fn(at))
}
