//! The simple roots of a tile, by Newton's iteration and Kantorovich's test in floats.

use bigfloat_series::{Ball, Bound, Complex64, Point};
use kantorovich::{Disk, Enclosure, LocalModel};

use super::{FLOAT_DEPTH, Transcendental, depth};
use crate::ledger::Tile;

/// A tile with more zeros than this is halved.
const MOST_ZEROS: usize = 4;
const MOST_STEPS: usize = 5;
/// A disk that floats leave wider than this share of its centre is sought with more precision.
const WIDEST: f64 = 1e-6;

impl Transcendental<'_> {
    /// The disks of all the roots of a tile, if the `count` zeros on its model's `disk` are simple, and are plainly roots or plainly none.
    pub(super) fn simple_roots(
        &self,
        tile: &Tile,
        disk: &Ball,
        model: &LocalModel,
        count: usize,
        bits: usize,
    ) -> Option<Vec<Disk>> {
        let centre = tile.centre().to_wide();
        if count > MOST_ZEROS || depth(tile) > FLOAT_DEPTH || centre.exponent().abs() > 250 {
            return None;
        }
        let reach = tile.cover().radius().to_f64() / 64.0;
        let mut zeros = Vec::<Enclosure>::with_capacity(count);
        for offset in model.guesses(count)? {
            let zero = self.enclose(centre.in_units(0) + offset.in_units(0), reach, bits)?;
            let is_new = |other: &Enclosure| {
                (zero.centre() - other.centre()).norm_sqr().sqrt()
                    > 16.0 * (zero.radius() + other.radius())
            };
            zeros.push(Some(zero).filter(|_| zeros.iter().all(is_new))?);
        }
        // So many different zeros in the disk are all that it has.
        let mut disks = Vec::with_capacity(count);
        for zero in zeros {
            let own = zero.certify(0).filter(|own| own.meets(WIDEST.into()))?;
            let ball = Some(own.to_ball()).filter(|ball| disk.holds(ball))?;
            match self.function.taylor.multiplicity(
                &ball,
                1,
                bits,
                self.function.is_real_function,
            )? {
                0 => {}
                1 => disks.push(own),
                times => {
                    disks.push(Disk::vouched(ball, times, false, own.clearance(), self.task.goal)?)
                }
            }
        }
        Some(disks)
    }

    /// A proof of the zero that Newton's iteration finds from `z`. The rest of Taylor's series is t² times a mean of its second
    /// coefficient, which is bounded within `reach`.
    fn enclose(&self, mut z: Complex64, reach: f64, bits: usize) -> Option<Enclosure> {
        let taylor = &self.function.taylor;
        for _ in 0..MOST_STEPS {
            self.charge(4, bits);
            let point = Point::from(z);
            let &[value, slope] = &taylor.scaled(&point.clone().into(), Bound::ONE, 2, bits)?[..]
            else {
                return None;
            };
            let step = (value.centre() / slope.centre()).in_units(0);
            if step.l1_norm() > f64::EPSILON * z.l1_norm() && value.norm() > value.radius() * 1.25 {
                z -= step;
                continue;
            }
            let flatness = slope.inverse_norm();
            let curvature =
                taylor.bound(&Ball::new(point, reach.into()), Bound::ONE, 2, bits) * flatness;
            return Enclosure::test(
                z,
                (value.norm() * flatness).to_f64(),
                1.0,
                curvature.to_f64(),
                reach,
            );
        }
        None
    }
}
