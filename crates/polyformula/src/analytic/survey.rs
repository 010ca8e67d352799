//! A first look at a wide disk. Besides its ball, each value has bounds on its modulus, and on the real line its sign.
//!
//! Those outlast the ball: eᶻ is far from zero on a disk of any width, and log x is large near zero. All the bounds hold at the
//! points where the value is defined.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use bigfloat_series::{Bound, FloatBall};

use super::numbers::{Arithmetic, atan_of_logs};
use crate::rings::by_squaring;
use crate::tape::{Step, Tape};

/// Both sides are tried of no more cuts and real divisors than this.
const MOST_CHOICES: usize = 4;
/// An exponential whose argument has a real part below this does not count for the steepness.
const NEGLIGIBLE: f64 = -100.0;

/// What a first look shows of a disk.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Survey {
    /// It has no root.
    Clear,
    /// The factors are analytic on it. They vary about as eˣ does on a disk of this radius.
    Smooth(f64),
    /// It may meet a branch cut.
    Cut,
    /// It may hold a singular point, or values that are too large.
    Singular,
    /// It may hold a singular point that is essential: a pole in an exponent, or the sine of what has no bound.
    Wild,
}

/// Which points of a disk count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Points {
    /// All of them. A disk that may meet a cut is never clear.
    Plane,
    /// The same, but a disk is clear if the branches from both sides of each cut are.
    BesideCuts,
    /// The real ones, which have this sign or are zero, and at which the function is defined as a real one.
    Real(i8),
}

#[derive(Clone)]
struct Extent<N> {
    ball: N,
    /// At least the modulus, and at least its reciprocal.
    most: Bound,
    inverse: Bound,
    /// For a real value, 1 if it is never negative, and −1 if it is never positive. Otherwise 0.
    sign: i8,
}

/// At least log x. The system's logarithm is trusted to 2⁻⁴⁰.
fn log_of(x: Bound) -> f64 {
    let log = x.log2() * LN_2;
    if log.is_finite() { log + 1e-11 * (1.0 + log.abs()) } else { log }
}

/// At least xᶜ, for every c in a positive range.
fn power_of(x: Bound, exponents: [f64; 2]) -> Bound {
    let log = log_of(x);
    Bound::exp(if log > 0.0 {
        log * exponents[1] * (1.0 + 1e-15)
    } else {
        log * exponents[0].max(0.0) * (1.0 - 1e-15)
    })
}

/// At least 1/x, for a lower bound x on a modulus.
fn reciprocal(x: f64) -> Bound {
    if x > 0.0 { Bound::from((1.0 + 1e-15) / x.min(1e300)) } else { Bound::INFINITE }
}

/// At most x, where `inverse` is at least 1/x.
fn least(inverse: Bound) -> f64 {
    (1.0 - 1e-15) / inverse.to_f64()
}

/// One pass over a tape.
pub(super) struct Surveyor<'a, N> {
    tape: &'a Tape,
    constants: &'a [N],
    bits: usize,
    points: Points,
    /// The arguments that may meet their cuts, and the real divisors that may change sign. Bit k of `sides` says that the k-th is
    /// taken to come from below.
    choices: Vec<(usize, usize)>,
    sides: u32,
    has_pole: bool,
    trouble: Option<Survey>,
    steepness: f64,
}

impl<'a, N: Arithmetic> Surveyor<'a, N> {
    fn new(tape: &'a Tape, constants: &'a [N], bits: usize, points: Points) -> Self {
        Self {
            tape,
            constants,
            bits,
            points,
            choices: Vec::new(),
            sides: 0,
            has_pole: false,
            trouble: None,
            steepness: 0.0,
        }
    }

    /// The argument of each logarithm that the tape takes at `z`, be it for a power or an arctangent.
    pub fn arguments(tape: &'a Tape, constants: &'a [N], z: &N, bits: usize) -> Vec<FloatBall> {
        let values = Self::new(tape, constants, bits, Points::Plane).values(z).unwrap_or_default();
        let of_step = |step: &Step| match *step {
            Step::Log(x) | Step::Raise(x, _) => vec![values[x].ball.rough()],
            Step::Atan(x) => values[x].ball.atan_arguments(bits).iter().map(N::rough).collect(),
            _ => Vec::new(),
        };
        tape.steps.iter().flat_map(of_step).collect()
    }

    pub fn survey(
        tape: &'a Tape,
        constants: &'a [N],
        z: &N,
        bits: usize,
        points: Points,
    ) -> Survey {
        let mut own = Self::new(tape, constants, bits, points);
        // At each point, each of those is on one side or the other. So one of the passes has the true values.
        while own.is_clear(z)
            && own.choices.len() <= MOST_CHOICES
            && (points != Points::Plane || own.trouble != Some(Survey::Cut))
        {
            own.sides += 1;
            if own.sides >> own.choices.len() > 0 {
                return Survey::Clear;
            }
        }
        own.trouble.unwrap_or(Survey::Smooth(own.steepness))
    }

    fn is_real(&self) -> bool {
        matches!(self.points, Points::Real(_))
    }

    fn is_clear(&mut self, z: &N) -> bool {
        let factors = &self.tape.factors;
        self.values(z).is_none_or(|values| {
            factors.iter().all(|&(factor, _)| values[factor].inverse.is_finite())
        })
    }

    /// `None` if the function is undefined at all the points.
    fn values(&mut self, z: &N) -> Option<Vec<Extent<N>>> {
        let mut values = Vec::with_capacity(self.tape.steps.len());
        for (step, &is_needed) in self.tape.steps.iter().zip(&self.tape.is_needed) {
            let before = (self.trouble, self.steepness);
            let value = self.step(step, z, &values)?;
            // A step that the factors do not need matters only for its cut.
            if !is_needed && (self.points != Points::Plane || self.trouble != Some(Survey::Cut)) {
                (self.trouble, self.steepness) = before;
            }
            values.push(value);
        }
        Some(values)
    }

    /// The best that a ball and these bounds say together.
    fn extent(&self, ball: N, most: Bound, inverse: Bound, sign: i8) -> Extent<N> {
        let rough = ball.rough();
        let own = rough.inverse_norm();
        let sign = if self.is_real() && own.is_finite() {
            rough.centre().mantissa().re.signum() as i8
        } else {
            sign
        };
        let ball = if most < rough.radius() { N::ZERO.widened(most) } else { ball };
        Extent { ball, most: most.min(rough.norm()), inverse: inverse.min(own), sign }
    }

    fn of_ball(&self, ball: N, sign: i8) -> Extent<N> {
        self.extent(ball, Bound::INFINITE, Bound::INFINITE, sign)
    }

    /// The sign of what is positive on the real line.
    fn positive(&self) -> i8 {
        self.is_real().into()
    }

    /// `None` if the step is undefined at all the points.
    fn step(&mut self, step: &Step, z: &N, values: &[Extent<N>]) -> Option<Extent<N>> {
        let bits = self.bits;
        Some(match *step {
            Step::Variable => {
                self.of_ball(z.clone(), if let Points::Real(sign) = self.points { sign } else { 0 })
            }
            Step::Sum(ref terms) => self.sum(terms, values),
            Step::Product(ref factors) => {
                let one = Extent {
                    ball: N::ONE,
                    most: Bound::ONE,
                    inverse: Bound::ONE,
                    sign: self.positive(),
                };
                factors.iter().fold(one, |product, &factor| self.product(&product, &values[factor]))
            }
            Step::Power(x, n) => {
                self.note_power(&values[x], n as f64);
                let power = by_squaring(&values[x], n, |a, b| self.product(a, b));
                Extent {
                    sign: if n.is_multiple_of(2) { self.positive() } else { power.sign },
                    ..power
                }
            }
            Step::Inverse(x) => {
                let Extent { ball, most, inverse, sign } = &values[x];
                let ball = ball.inverse(bits);
                self.note_singular(&ball);
                self.has_pole |= !inverse.is_finite();
                let sign = if self.is_real() && *sign == 0 { self.side((x, 3)) } else { *sign };
                self.extent(ball, *inverse, *most, sign)
            }
            Step::Exp(x) => self.exp(&values[x]),
            Step::Sin(x) | Step::Cos(x) => {
                self.wave(&values[x].ball, usize::from(matches!(step, Step::Cos(_))))
            }
            Step::Log(x) => self.log(x, &values[x])?,
            Step::Atan(x) => self.atan(x, &values[x]),
            Step::Raise(x, exponent) => {
                let base = &values[x];
                if base.sign < 0 && base.inverse.is_finite() {
                    return None;
                }
                let c = &self.constants[exponent];
                let range = c.rough().real_range();
                self.note_power(base, range[1]);
                let ball = self.branch((x, 0), &base.ball).times(c, bits).exp(bits);
                self.extent(
                    ball,
                    power_of(base.most, range),
                    power_of(base.inverse, range),
                    self.positive(),
                )
            }
        })
    }

    fn note_singular(&mut self, ball: &N) {
        if !ball.rough().radius().is_finite() {
            self.trouble.get_or_insert(Survey::Singular);
        }
    }

    fn note_wild(&mut self) {
        if self.trouble == Some(Survey::Singular) {
            self.trouble = Some(Survey::Wild);
        }
    }

    /// 1 or −1, for the side of a cut or the sign of a divisor that this pass takes.
    fn side(&mut self, argument: (usize, usize)) -> i8 {
        let place = self.choices.iter().position(|&known| known == argument).unwrap_or_else(|| {
            self.choices.push(argument);
            self.choices.len() - 1
        });
        if place < MOST_CHOICES && self.sides >> place & 1 == 1 { -1 } else { 1 }
    }

    fn note_power(&mut self, base: &Extent<N>, n: f64) {
        let share = (base.ball.rough().radius() * base.inverse).to_f64();
        self.steepness = self.steepness.max(n * share.min(0.25));
    }

    fn product(&self, a: &Extent<N>, b: &Extent<N>) -> Extent<N> {
        self.extent(
            a.ball.times(&b.ball, self.bits),
            a.most * b.most,
            a.inverse * b.inverse,
            a.sign * b.sign,
        )
    }

    /// The term that is farthest from zero may outweigh all those that may have another sign.
    fn sum(&self, terms: &[(usize, usize)], values: &[Extent<N>]) -> Extent<N> {
        let scaled = |&(scale, term): &(usize, usize)| {
            let (a, value) = (self.constants[scale].rough(), &values[term]);
            let is_signed = value.sign != 0 && a.is_clear_of_zero();
            let sign =
                if is_signed { value.sign * a.centre().mantissa().re.signum() as i8 } else { 0 };
            (a.norm() * value.most, a.inverse_norm() * value.inverse, sign)
        };
        let bounds: smallvec::SmallVec<[_; 8]> = terms.iter().map(scaled).collect();
        let lead = (0..bounds.len())
            .fold(0, |lead, k| if bounds[k].1 < bounds[lead].1 { k } else { lead });
        let (_, own, sign) = bounds[lead];
        let opposed = bounds
            .iter()
            .enumerate()
            .filter(|&(k, term)| k != lead && (sign == 0 || term.2 != sign));
        let against: Bound = opposed.map(|(_, term)| term.0).sum();
        let inverse = own * (own * against).geometric();
        let multiple = |&(scale, term): &(usize, usize)| {
            values[term].ball.times(&self.constants[scale], self.bits)
        };
        let ball = terms.iter().map(multiple).fold(N::ZERO, |sum, term| sum.plus(&term, self.bits));
        let sign = if against.is_zero() || inverse.is_finite() { sign } else { 0 };
        self.extent(ball, bounds.iter().map(|term| term.0).sum(), inverse, sign)
    }

    /// |eᵘ| = e^(Re u).
    fn exp(&mut self, u: &Extent<N>) -> Extent<N> {
        let rough = u.ball.rough();
        let [mut low, mut high] = rough.real_range();
        match u.sign {
            1 => low = low.max(least(u.inverse)),
            -1 => high = high.min(-least(u.inverse)),
            _ => {}
        }
        if self.has_pole && !rough.radius().is_finite() {
            self.note_wild();
        }
        if high > NEGLIGIBLE {
            self.steepness = self.steepness.max(rough.radius().to_f64());
        }
        self.extent(u.ball.exp(self.bits), Bound::exp(high), Bound::exp(-low), self.positive())
    }

    /// The sine or the cosine. With y = |Im u|, its modulus lies between sinh y and cosh y ≤ eʸ.
    fn wave(&mut self, u: &N, which: usize) -> Extent<N> {
        let rough = u.rough();
        if !rough.radius().is_finite() {
            self.note_wild();
        }
        self.steepness = self.steepness.max(rough.radius().to_f64());
        let [low, high] = if self.is_real() { [0.0; 2] } else { rough.times_i().real_range() };
        let nearest = low.max(-high).max(0.0);
        let inverse = Bound::exp(-nearest).shifted(1) * Bound::exp(-2.0 * nearest).geometric();
        let ball = u.sin_cos(self.bits)[which].clone();
        self.extent(ball, Bound::exp(high.max(-low)), inverse, 0)
    }

    /// |log u| ≥ |log |u||, and it is at most π more.
    fn log(&mut self, x: usize, u: &Extent<N>) -> Option<Extent<N>> {
        if u.sign < 0 {
            return None;
        }
        let [above, below] = [u.most, u.inverse].map(log_of);
        let sign = self.positive() * (i8::from(below < 0.0) - i8::from(above < 0.0));
        let most = Bound::from(above.abs().max(below.abs())) + Bound::from(PI.next_up());
        let ball = self.branch((x, 0), &u.ball);
        Some(self.extent(ball, most, reciprocal(-above.min(below)), sign))
    }

    /// On the real line it increases, and stays below π/2.
    fn atan(&mut self, x: usize, u: &Extent<N>) -> Extent<N> {
        let [below, above] = u.ball.atan_arguments(self.bits);
        let ball =
            atan_of_logs([self.branch((x, 1), &below), self.branch((x, 2), &above)], self.bits);
        if !self.is_real() {
            return self.of_ball(ball, 0);
        }
        let at = |x: f64| atan_of_logs(FloatBall::from(x).atan_arguments(0).map(FloatBall::log), 0);
        let most = at(u.most.to_f64()).norm().min(FRAC_PI_2.next_up().into());
        self.extent(ball, most, at(least(u.inverse).min(1e100)).inverse_norm(), u.sign)
    }

    /// A logarithm. Across the cut, it is log(−u) ± iπ for the side that this pass takes.
    fn branch(&mut self, argument: (usize, usize), u: &N) -> N {
        let principal = u.log(self.bits);
        if self.is_real() || principal.rough().radius().is_finite() {
            self.note_singular(&principal);
            return principal;
        }
        let turned = u.negated(self.bits).log(self.bits);
        self.trouble = Some(Survey::Cut);
        if !turned.rough().radius().is_finite() {
            return turned;
        }
        let side = self.side(argument);
        let half_turn =
            N::ONE.times_i().log(self.bits).times_ratio(2 * i64::from(side), 1, self.bits);
        turned.plus(&half_turn, self.bits)
    }
}
