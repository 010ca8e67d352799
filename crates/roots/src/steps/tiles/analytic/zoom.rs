//! Zeros that floats cannot settle: multiple or close ones, those at zero, and those beside a pole.
//!
//! Where m zeros lie close together, the derivative of order m − 1 has a simple one among them. Newton's iteration for that closes
//! in on them quadratically, and Rouché's theorem shows how near they are.

use bigfloat_series::{Ball, Bound, IBig, Point};
use kantorovich::Disk;

use super::Transcendental;
use crate::control::Shortfall;
use crate::ledger::{Sight, Tile};
use crate::steps::origin;

const MOST_STEPS: usize = 100;
/// A ball is proved to have no more zeros within 2 to this power times its radius.
const ROOM: i64 = 5;
/// One zero in a ball of this relative radius is left to refinement.
const ISOLATED: f64 = 1e-15;

impl Transcendental<'_> {
    /// What can be shown of a tile, where a disk around it has `count` zeros.
    pub(super) fn zoom(&self, tile: &Tile, disk: &Ball, count: usize, bits: usize) -> Sight {
        let mut centre = tile.centre().clone();
        let mut bits = bits.max(96);
        let mut best = None;
        let at_zero = origin::widest(self.task.goal).to_wide().exponent() - 1;
        for _ in 0..MOST_STEPS {
            self.charge(2 * count + 2, bits);
            let series = self.function.taylor.series(
                &centre.clone().into(),
                count + 1,
                self.control.allow(bits),
            );
            let Some(series) = series.filter(|_| !self.control.stopped()) else { break };
            // The zeros of the first terms are within twice this power of two, by Fujiwara's bound.
            let spread = |size: fn(&Ball) -> Bound| {
                let root = |k: usize| {
                    (size(&series[k]) * series[count].inverse_norm()).log2() / (count - k) as f64
                };
                (0..count).map(root).fold(-1e15, f64::max)
            };
            let [width, noise] = [spread(Ball::norm), spread(Ball::radius)];
            let floor = if centre.is_zero() {
                at_zero
            } else {
                centre.to_wide().exponent() - self.cluster_bits(count)
            };
            let size = (width.min(1e15).ceil() as i64 + 2).max(floor);
            if let Some(ball) =
                self.isolate(&series, &centre, size, bits).filter(|ball| disk.holds(ball))
            {
                if let Some(sight) = self.conclude(tile, &ball, count, size == floor, bits) {
                    return sight;
                }
                best = Some(ball);
                if size == floor {
                    break;
                }
            }
            let step =
                series[count - 1].div(&series[count].mul(&IBig::from(count).into(), bits), bits);
            if noise > width - 2.0 {
                if bits >= self.control.ceiling {
                    break;
                }
                bits *= 2;
            } else if step.norm().log2() < width - 4.0 {
                break;
            }
            centre = Ball::from(centre).sub(&step, bits).into_centre();
            if bits as i64 > -4 * at_zero
                && centre.norm() < Bound::power_of_two(at_zero - 8)
                && !centre.is_zero()
                && noise > width - 2.0
            {
                centre = Point::ZERO;
            }
            if !disk.holds(&centre.clone().into()) {
                break;
            }
        }
        let best = best.filter(|ball| ball.radius() < Bound::power_of_two(tile.size() - 6));
        best.map_or(Sight::Nothing, |ball| Sight::Within(tile.cover().clone(), ball))
    }

    /// Zeros that agree to so many bits are not told apart.
    fn cluster_bits(&self, count: usize) -> i64 {
        if self.task.clusters && count > 1 {
            4 - self.task.goal.to_wide().exponent()
        } else {
            self.floor_bits()
        }
    }

    /// The ball of radius r = 2^`size`, if it is proved to have m zeros, and no more in its [room](ROOM). The series has m + 1 terms.
    ///
    /// Let f(c + t) = Σ aₖ·tᵏ + tᵐ·g(t), over k < m. There g(t) is a mean of the m-th coefficient between c and c + t. If
    /// |g| > Σ |aₖ|·rᵏ⁻ᵐ in all the room, Rouché's theorem gives m zeros within r, and as many within any larger radius.
    fn isolate(&self, series: &[Ball], centre: &Point, size: i64, bits: usize) -> Option<Ball> {
        let room = Ball::new(centre.clone(), Bound::power_of_two(size + ROOM));
        let rest =
            self.function.taylor.series(&room, series.len(), self.control.allow(bits))?.pop()?;
        let lower = series[..series.len() - 1]
            .iter()
            .fold(Bound::ZERO, |sum, a| (sum + a.norm()).shifted(-size));
        (lower * rest.inverse_norm() < Bound::ONE)
            .then(|| Ball::new(centre.clone(), Bound::power_of_two(size)))
    }

    /// The roots of a tile whose zeros are all in such a ball, unless that must shrink first.
    fn conclude(
        &self,
        tile: &Tile,
        ball: &Ball,
        count: usize,
        is_at_floor: bool,
        bits: usize,
    ) -> Option<Sight> {
        let is_single = count == 1 && ball.relative_radius() < ISOLATED.into();
        let roots = (is_single || is_at_floor)
            .then(|| {
                self.function.taylor.multiplicity(ball, count, bits, self.function.is_real_function)
            })
            .flatten();
        let size = ball.radius().to_wide().exponent();
        let disk = match roots {
            Some(0) => return Some(Sight::Empty(tile.cover().clone())),
            Some(roots) if is_single => {
                Disk::vouched(ball.clone(), roots, false, size + ROOM, self.task.goal)
            }
            _ if let Some(sight) = self.by_exact_point(ball, tile) => return Some(sight),
            Some(roots) => Some(Disk::counted(ball.clone(), roots)),
            None if is_at_floor && tile.size() < size + 8 => {
                return Some(Sight::Lost(Shortfall::NearPole(self.location(tile))));
            }
            None => None,
        };
        Some(Sight::All(vec![disk?], tile.cover().clone()))
    }
}
