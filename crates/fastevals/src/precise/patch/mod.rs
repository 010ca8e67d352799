//! The Taylor series on one disk, in fixed point, and those on smaller disks inside it.
//!
//! The series is computed once, to the precision that the polynomial's cancellation needs there. On a
//! smaller disk its coefficients decay faster, so that it gets shorter and needs fewer bits.

mod cluster;
mod cut;
#[cfg(test)]
mod tests;

use bigfloat_series::{Ball, Bound, Complex64, IBig, Point, ROUNDOFF};

use super::trim;
use crate::{Stop, Table};
pub use cluster::Subdisk;
use cut::{Cut, Site};

/// A polynomial g with |f(w) − g(w)| ≤ error for |w| ≤ 1. f is p(z)/zᶜ at z = centre + 2^scale·w, for some
/// power c, and the disk does not hold zero.
#[derive(Clone, Debug)]
pub struct Patch {
    coefficients: Vec<Point>,
    error: Bound,
}

/// About the nanoseconds for `terms` coefficients of a shift of `length`, with numbers of so many bits.
fn cost(length: usize, terms: usize, bits: usize, complex: bool) -> f64 {
    let limbs = bits as f64 / 64.0;
    let parts = if complex { 2.0 } else { 1.0 };
    let additions = (length - terms.min(length) / 2) as f64 * terms as f64;
    parts * (additions * (8.0 + 0.5 * limbs) + length as f64 * (600.0 + parts * limbs.powf(1.8)))
}

/// log2 of a bound, as a whole number below it.
fn level(bound: Bound) -> i64 {
    bound.log2().clamp(-1e18, 1e18).floor() as i64
}

impl Patch {
    /// The patch of radius 2^`scale`, which is at most 0.7·|`centre`|. Its error is about `margin` bits
    /// below the least values that the slope at the centre suggests.
    ///
    /// `allow` is told the bits that are wanted, and returns those that may be used. `afford` is told about
    /// how many nanoseconds the series will take. `None` if either refuses, or if the series would be long.
    pub fn new(
        table: &Table,
        (centre, scale): (&Point, i64),
        margin: usize,
        allow: &dyn Fn(usize) -> usize,
        afford: &dyn Fn(f64) -> bool,
        stop: Stop,
    ) -> Option<Self> {
        let site = Site::new(table, centre, scale)?;
        let cut = Cut::new(&site, margin, (allow, afford), stop)?;
        let wanted = cut.bits.saturating_sub(site.growth(cut.window.len()) as usize);
        let is_complex = !(centre.is_real() && table.is_real());
        if !afford(cost(cut.window.len(), cut.terms, cut.bits, is_complex))
            || allow(wanted) < wanted
        {
            return None;
        }
        Self::of(&site, &cut, stop)
    }

    /// Its error is bounded for any cut.
    fn of(site: &Site, cut: &Cut, stop: Stop) -> Option<Self> {
        let &Site { table, centre, scale, share, .. } = site;
        let &Cut { ref window, terms, unit, bits, floor, .. } = cut;
        // An error in the term of power k grows to at most (1 + share)ᵏ times itself.
        let centre = Ball::from(centre.clone());
        let mut power = Ball::ONE;
        let mut rounding = Bound::ZERO;
        let mut shifted = Vec::with_capacity(window.len());
        let mut growth = Bound::ONE;
        for k in window.clone() {
            let term = table.ball(k, bits).mul(&power, bits);
            let (point, error) = term.centre().clone().rounded_to(unit);
            rounding = rounding + (term.radius() + error) * growth;
            shifted.push(point);
            power = power.mul(&centre, bits);
            growth = growth * (1.0 + share).next_up();
            if k % 64 == 0 && stop() {
                return None;
            }
        }
        let ratio = Ball::ONE.shifted(scale).div(&centre, bits);
        let series = shifted_by_one(shifted, unit, terms, stop)?;
        Some(Self::scaled(series, &ratio, bits, floor, cut.omitted(site) + rounding))
    }

    /// The series Σ cₙ·(`ratio`·w)ⁿ, with about 2^`floor` added to its `error` for rounding and cutting it.
    fn scaled(series: Vec<Point>, ratio: &Ball, bits: usize, floor: i64, mut error: Bound) -> Self {
        let unit = floor - i64::from(series.len().ilog2()) - 2;
        let mut power = Ball::ONE;
        let term = |coefficient: Point| {
            let term = Ball::from(coefficient).mul(&power, bits);
            power = power.mul(ratio, bits);
            let radius = term.radius();
            let (point, rounding) = term.into_centre().rounded_to(unit);
            error = error + radius + rounding;
            point
        };
        let mut coefficients: Vec<_> = series.into_iter().map(term).collect();
        let is_small = |point: &mut Point| point.norm() < Bound::power_of_two(unit + 2);
        while coefficients.len() > 1
            && let Some(last) = coefficients.pop_if(is_small)
        {
            error = error + last.norm();
        }
        Self { coefficients, error }
    }

    /// The patch of half the radius around w = (`x` + i·`y`)/4. Each is −1, 0 or 1, and not both 0.
    pub fn part(&self, x: i8, y: i8, stop: Stop) -> Option<Self> {
        // With s the offset, g(s + w/2) = Σ gₙ·sⁿ·(1 + w/2s)ⁿ. Nothing is rounded before the last step.
        let offset = Point::new(x.into(), y.into(), -2);
        let mut power = Point::ONE;
        let turn = |coefficient: &Point| {
            let term = coefficient * &power;
            power = &power * &offset;
            term
        };
        let terms: Vec<_> = self.coefficients.iter().map(turn).collect();
        let unit = terms
            .iter()
            .filter(|term| !term.is_zero())
            .map(|term| term.parts().2)
            .min()
            .unwrap_or(0);
        let series = shifted_by_one(terms, unit, self.coefficients.len(), stop)?;
        let ratio = Ball::from(Point::new(x.into(), (-y).into(), i64::from(x * y == 0)));
        // Values fall below that at the centre by about as much as they rise above it. Bits beyond that
        // are dropped, unless they cost next to nothing.
        let size = |n: usize, point: &Point| {
            level(point.norm()) + n as i64 * if x * y == 0 { 2 } else { 1 } / 2
        };
        let sizes = || series.iter().enumerate().map(|(n, point)| size(n, point));
        let centre = sizes().take(3).max()?;
        let top = sizes().max()?;
        let spare = (160 + 20_000 / series.len().pow(2)) as i64;
        let floor = level(self.error).max(centre - (top - centre) * 5 / 4 - spare);
        let bits = (top - floor).max(0) as usize + series.len() + 64;
        Some(Self::scaled(series, &ratio, bits, floor, self.error))
    }

    /// About how many nanoseconds a [`part`](Self::part) takes.
    pub fn cost(&self) -> f64 {
        let terms = self.coefficients.len();
        let complex = !self.coefficients.iter().all(Point::is_real);
        cost(terms, terms, self.accuracy().max(0.0) as usize + 2 * terms, complex)
    }

    /// How many bits the largest coefficient lies above the first three.
    pub fn steepness(&self) -> f64 {
        self.largest(usize::MAX).log2() - self.largest(3).log2()
    }

    /// How many bits the largest coefficient lies above the error.
    pub fn accuracy(&self) -> f64 {
        self.largest(usize::MAX).log2() - self.error.log2()
    }

    fn largest(&self, count: usize) -> Bound {
        self.coefficients.iter().take(count).map(Point::norm).fold(Bound::ZERO, Bound::max)
    }

    /// A model in `f64` of a constant times f(`stretch`·w), and its error for |w| ≤ 1. The stretch is at most 1.
    pub fn rounded(&self, stretch: f64) -> (Vec<Complex64>, f64) {
        let unit = level(self.largest(usize::MAX).max(self.error));
        let mut model = Vec::new();
        let mut error = self.error.shifted(-unit).to_f64();
        let mut power = 1.0;
        for (n, coefficient) in self.coefficients.iter().enumerate() {
            let term = coefficient.to_wide().in_units(unit) * power;
            // The float has 1.01u, the power n·u and their product u. The constant covers underflow.
            error += (n + 3) as f64 * ROUNDOFF * term.l1_norm() + 1e-300;
            model.push(term);
            power *= stretch;
        }
        let error = trim(&mut model, error);
        (model, error)
    }
}

/// The first coefficients of Σ cₙ·(1 + y)ⁿ, exactly, for cₙ that are multiples of 2^`unit`.
fn shifted_by_one(points: Vec<Point>, unit: i64, terms: usize, stop: Stop) -> Option<Vec<Point>> {
    let part = |imaginary: bool| {
        let integer = |point: &Point| match point.parts() {
            _ if point.is_zero() => IBig::ZERO,
            (re, im, exponent) => (if imaginary { im } else { re }) << (exponent - unit) as usize,
        };
        let mut sums: Vec<IBig> = points.iter().map(integer).collect();
        let steps = if sums.iter().all(IBig::is_zero) { 0 } else { sums.len() - 1 };
        // Horner's rule: after step k, entry k + n is coefficient n of the terms from k on.
        for k in (0..steps).rev() {
            if k % 16 == 0 && stop() {
                return None;
            }
            let end = sums.len().min(k + terms + 1);
            let mut run = sums[k..end].iter_mut();
            let mut sum = run.next()?;
            for next in run {
                *sum += &*next;
                sum = next;
            }
        }
        sums.truncate(terms);
        Some(sums)
    };
    Some(
        part(false)?
            .into_iter()
            .zip(part(true)?)
            .map(|(re, im)| Point::new(re, im, unit))
            .collect(),
    )
}
