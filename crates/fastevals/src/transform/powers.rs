//! Tables of powers in double-double, whose errors do not grow along the table.

use bigfloat_series::{Ball, Extended};

/// The precision of the balls that tables are made from. After a power below 2⁶², over 120 bits are left.
pub(crate) const BITS: usize = 190;

/// `ratio`ⁿ for n below `count`.
///
/// Each is the product of two rounded balls, so it is good to 41u², or to 17u² if it is real.
pub(crate) fn powers(ratio: &Ball, count: usize) -> Vec<Extended> {
    let run = |ratio: &Ball, count: usize| -> Vec<Extended> {
        let balls = std::iter::successors(Some(Ball::ONE), |power| Some(power.mul(ratio, BITS)));
        balls.take(count).map(|power| Extended::near(power.centre())).collect()
    };
    let size = count.isqrt() + 1;
    let (low, high) = (run(ratio, size), run(&ratio.pow(size as u64, BITS), count.div_ceil(size)));
    high.iter().flat_map(|&high| low.iter().map(move |&low| low * high)).take(count).collect()
}

#[cfg(test)]
mod tests {
    use bigfloat_series::{Point, ROUNDOFF};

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
