//! Balls in floats. One that is wide, or out of their range, also has bounds on the logarithm of its modulus.
//!
//! Where a recurrence escapes, its values wind around zero many times on a small disk, so their ball holds zero. The bounds on
//! their modulus stay clear of it.

use bigfloat_series::{Ball, Complex64, ROUNDOFF};

use super::{Ring, apply};
use crate::graph::{Graph, Id, Node, Op};

/// Within this range, no product of two balls overflows.
const RANGE: std::ops::Range<f64> = 1e-100..1e100;
/// A ball whose radius is a smaller share of its modulus needs no logarithms.
const NARROW: f64 = 1.0 / 64.0;
/// It outweighs the rounding of the few operations in a radius.
const UP: f64 = 1.0 + 32.0 * ROUNDOFF;
/// It outweighs every underflow, even one under a square root.
const TINY: f64 = 1e-150;

/// A lower and an upper bound on log2 |z|.
#[derive(Clone, Copy)]
struct Logs(f64, f64);

impl Logs {
    /// The system's logarithms and powers are trusted to 2⁻⁴⁰ of themselves or of 1. NaN bounds nothing.
    #[inline]
    fn new(low: f64, high: f64) -> Self {
        let slack = |x: f64| 4e-12 * (1.0 + x.abs());
        Self((low - slack(low)).max(f64::NEG_INFINITY), (high + slack(high)).min(f64::INFINITY))
    }

    /// |a| − |b| ≤ |a + b| ≤ |a| + |b|. The first is used only where |b| is under 0.99·|a|, so that it is well conditioned.
    #[inline]
    fn of_sum(a: Self, b: Self) -> Self {
        let (large, small) = if a.1 < b.1 { (b, a) } else { (a, b) };
        let change =
            |gap: f64, sign: f64| if gap < -50.0 { 0.0 } else { (1.0 + sign * gap.exp2()).log2() };
        let gap = small.1 - large.0;
        let low = if gap < -0.015 { large.0 + change(gap, -1.001) } else { f64::NEG_INFINITY };
        Self::new(low, large.1 + change(small.1 - large.1, 1.0))
    }
}

/// The numbers within `radius` of `centre` whose logarithms are within `logs`.
#[derive(Clone, Copy)]
struct Shell {
    centre: Complex64,
    /// About |centre|.
    modulus: f64,
    /// It is infinite if the ball is out of range.
    radius: f64,
    logs: Option<Logs>,
}

impl Shell {
    /// `centre` has been rounded by at most 4u of itself: a product of complex floats has √5·u, a sum u, and the centre of a
    /// ball 1.01u. The radius gets 4u more, so that it also covers the error of `modulus`.
    #[inline(always)]
    fn new(centre: Complex64, radius: f64, logs: impl FnOnce() -> Logs) -> Self {
        if !radius.is_finite() {
            return Self::out_of_range(logs());
        }
        let modulus = centre.norm_sqr().sqrt();
        let radius = (radius + 8.0 * ROUNDOFF * modulus + TINY) * UP;
        let ball = Self { centre, modulus, radius, logs: None };
        if radius < NARROW * modulus && RANGE.contains(&modulus) {
            return ball;
        }
        let known = logs();
        if modulus + radius < RANGE.end {
            let own = ball.logs();
            return Self { logs: Some(Logs(own.0.max(known.0), own.1.min(known.1))), ..ball };
        }
        Self::out_of_range(known)
    }

    fn out_of_range(logs: Logs) -> Self {
        Self { centre: Complex64::ZERO, modulus: 0.0, radius: f64::INFINITY, logs: Some(logs) }
    }

    #[inline]
    fn logs(&self) -> Logs {
        let Self { modulus, radius, .. } = *self;
        let own = || Logs::new((modulus - radius * UP).max(0.0).log2(), (modulus + radius).log2());
        self.logs.unwrap_or_else(own)
    }
}

impl From<&Ball> for Shell {
    fn from(ball: &Ball) -> Self {
        let logs = || Logs::new(-ball.inverse_norm().log2(), ball.norm().log2());
        Self::new(ball.centre().to_wide().in_units(0), ball.radius().to_f64(), logs)
    }
}

/// The variable is anywhere in this shell. It has no constants of its own.
struct Moduli(Shell);

impl Ring for Moduli {
    type Value = Shell;

    fn leaf(&self, _: Id, _: &Node, _: Option<&Shell>) -> Shell {
        self.0
    }

    #[inline(always)]
    fn add(&self, a: &Shell, b: &Shell) -> Shell {
        Shell::new(a.centre + b.centre, a.radius + b.radius, || Logs::of_sum(a.logs(), b.logs()))
    }

    /// |xy − ab| ≤ r·(|b| + s) + s·|a|, for |x − a| ≤ r and |y − b| ≤ s.
    #[inline(always)]
    fn mul(&self, a: &Shell, b: &Shell) -> Shell {
        let radius = a.radius * (b.modulus + b.radius) + b.radius * a.modulus;
        Shell::new(a.centre * b.centre, radius, || {
            let [a, b] = [a.logs(), b.logs()];
            Logs::new(a.0 + b.0, a.1 + b.1)
        })
    }
}

impl Graph<'_> {
    /// Whether it is proved to have no root in `z`, given the values of its constants. A search asks this of most of its tiles,
    /// so the usual operations take no list of operands.
    pub(crate) fn is_clear_on(&self, z: &Ball, constants: &[Option<Ball>]) -> bool {
        let ring = Moduli(z.into());
        let mut values = Vec::<Shell>::with_capacity(self.nodes.len());
        for (id, (node, constant)) in self.nodes.iter().zip(constants).enumerate() {
            let value = match (constant, &node.op, &node.operands[..]) {
                (Some(constant), ..) => constant.into(),
                (None, Op::Sum, &[a, b]) => ring.add(&values[a], &values[b]),
                (None, Op::Product, &[a, b]) => ring.mul(&values[a], &values[b]),
                (None, Op::Power(2), &[a]) => ring.mul(&values[a], &values[a]),
                (None, &Op::Power(n), &[a]) => ring.power(&values[a], n),
                (None, _, all) => apply(&ring, id, node, all.iter().map(|&a| values[a]).collect()),
            };
            values.push(value);
        }
        values.last().is_some_and(|value| value.logs().0 > f64::NEG_INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::Point;

    use super::*;

    #[test]
    fn a_shell_holds_every_orbit_that_starts_in_it() {
        let mut escapes = 0;
        for n in 0..400 {
            let centre = Complex64::from_polar(0.3 + 0.004 * f64::from(n), 0.7 * f64::from(n));
            let radius = 10f64.powi(-1 - n % 16);
            let ring = Moduli((&Ball::new(centre.into(), radius.into())).into());
            let edge = Point::from(Complex64::from_polar(0.999_999 * radius, f64::from(n)));
            let z = Ball::from(&Point::from(centre) + &edge);
            let mut truth = Ball::ONE;
            let mut shell = Shell::from(&truth);
            for _ in 0..20 {
                truth = truth.mul(&truth, 300).mul(&z, 300).add(&Ball::ONE, 300);
                shell =
                    ring.add(&ring.mul(&ring.mul(&shell, &shell), &ring.0), &(&Ball::ONE).into());
                let Logs(low, high) = shell.logs();
                assert!((low..=high).contains(&truth.centre().to_wide().log2_norm()), "{n}");
                assert!(Ball::new(shell.centre.into(), shell.radius.into()).holds(&truth), "{n}");
            }
            escapes += usize::from(shell.radius.is_infinite() && shell.logs().0 > 1000.0);
        }
        assert!(escapes > 100);
    }
}
