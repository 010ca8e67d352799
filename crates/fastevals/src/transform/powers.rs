//! Tables of powers in double-double, whose errors do not grow along the table.

use bigfloat_series::{Ball, Extended, Point};

/// The precision of the balls that tables are made from. After a power below 2⁶², over 120 bits are left.
pub(crate) const BITS: usize = 190;

/// A number type in which the seeds of a table are multiplied.
pub(crate) trait Seed: Clone {
    fn exact(point: &Point) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn power(&self, n: u64) -> Self;
    fn reciprocal(&self) -> Self;
    fn near(&self) -> Extended;
}

impl Seed for Ball {
    fn exact(point: &Point) -> Self {
        point.clone().into()
    }

    fn times(&self, other: &Self) -> Self {
        self.mul(other, BITS)
    }

    fn power(&self, n: u64) -> Self {
        self.pow(n, BITS)
    }

    fn reciprocal(&self) -> Self {
        Self::ONE.div(self, BITS)
    }

    fn near(&self) -> Extended {
        Extended::near(self.centre())
    }
}

/// Ten times faster, but a product of n factors is only good to n·2⁻⁹⁶, with their rounding and any reciprocals.
impl Seed for Extended {
    fn exact(point: &Point) -> Self {
        Self::near(point)
    }

    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    fn power(&self, n: u64) -> Self {
        self.pow(n as usize)
    }

    fn reciprocal(&self) -> Self {
        self.inverse()
    }

    fn near(&self) -> Extended {
        *self
    }
}

/// `ratio`ⁿ for n below `count`.
///
/// From a ball, each is the product of two rounded balls, so it is good to 41u², or to 17u² if it is real.
pub(crate) fn powers<T: Seed>(ratio: &T, count: usize) -> Vec<Extended> {
    let run = |ratio: &T, count: usize| -> Vec<Extended> {
        let seeds = std::iter::successors(Some(ratio.power(0)), |power| Some(power.times(ratio)));
        seeds.take(count).map(|power| power.near()).collect()
    };
    let size = count.isqrt() + 1;
    let low = run(ratio, size);
    let high = run(&ratio.power(size as u64), count.div_ceil(size));
    high.iter().flat_map(|&high| low.iter().map(move |&low| low * high)).take(count).collect()
}

/// The sequence from `first` on, in which `next` makes term n + 1 from term n and from n.
pub(crate) fn recurrence<T>(first: T, next: impl Fn(&T, usize) -> T) -> impl Iterator<Item = T> {
    (0..).scan(first, move |term, n| Some(std::mem::replace(term, next(term, n))))
}

#[cfg(test)]
mod tests {
    use bigfloat_series::ROUNDOFF;

    use super::*;
    use crate::tests::{assert_within, turn};

    #[test]
    fn the_last_powers_are_as_good_as_the_first() {
        for (ratio, error) in [(turn(7, 1_000_003), 41.0), (Ball::from(1.0 + 3e-7), 17.0)] {
            for (n, power) in powers(&ratio, 20_000).into_iter().enumerate().step_by(97) {
                let truth = ratio.pow(n as u64, 256);
                let found = &Point::from(power.to_wide()) + &power.low_part().into();
                assert_within(found, &truth, truth.norm() * (error * ROUNDOFF * ROUNDOFF));
            }
        }
    }
}
