//! The roots that rounding the input to floats could move across a curve. This is an estimate, and no proof rests on it.
//!
//! Half an ulp of each number moves the value at w by some D(w), and can make w a root where |p(w)| ≤ D(w). A root is marginal if
//! that holds on its way to the nearest point of the curve, which is tried at the end and at two points between.

mod matrix;
mod powers;
mod series;

use std::cmp::Ordering;

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Bound, Coefficients, Point, Wide, scale};
use kantorovich::Disk;
use numeric_runtime::share;
use smallvec::SmallVec;

use super::answer::{Answer, wanted_roots};
use super::question::Question;
use crate::isolated::Isolated;
use crate::isolated::witness::Witness;
use crate::settings::Settings;
use crate::settings::curve::Curve;
use crate::settings::original::{Mapped, Original};

/// The shares of the way to the curve at which it is tried. They are no simple fractions, where other roots would often be.
const WAY: [f64; 3] = [1.0, 0.707, 0.382];
/// The bits of those points.
const BITS: usize = 128;
/// Up to this degree, floats may prove a root with compensated sums, so that its radius says nothing of its condition.
const COMPENSATED: usize = 1024;

/// An input that was rounded, in a job that asks for sides.
pub(super) struct Rounding<'a> {
    source: &'a dyn Coefficients,
    settings: &'a Settings,
    bits: i64,
    is_count: bool,
}

/// A disk that is off the curve, and how many roots it stands for.
type Suspect<'a> = (&'a Disk, usize);

/// Half an ulp of each part of a float with so many bits, together.
fn half_ulp(z: Wide, bits: i64) -> Bound {
    let of_part = |x: f64| if x == 0.0 { 0.0 } else { scale(1.0, Wide::from(x).exponent()) };
    Bound::new(of_part(z.mantissa().re).hypot(of_part(z.mantissa().im)), z.exponent() - bits)
}

/// About how far the centre of a disk is from a curve. It is NaN if floats cannot tell.
fn gap(curve: &Curve, disk: &Disk) -> f64 {
    let own = curve.rough_size().unwrap_or(f64::NAN);
    disk.to_complex().map_or(f64::NAN, |z| {
        (if curve.is_circle() { z.norm_sqr().sqrt() } else { z.re } - own).abs()
    })
}

/// From the centre of a disk to the nearest point of a curve.
fn step(curve: &Curve, disk: &Disk) -> Wide {
    let centre = disk.centre();
    curve.foot(&centre, BITS).centre().difference(&centre)
}

/// The point at this share of the way from a disk to a curve.
fn on_way(curve: &Curve, disk: &Disk, share: f64) -> Point {
    let centre = Ball::from(disk.centre());
    let step = curve.foot(centre.centre(), BITS).sub(&centre, BITS);
    centre.add(&step.mul(&share.into(), BITS), BITS).into_centre()
}

impl<'a> Rounding<'a> {
    #[inline(always)]
    pub fn of<Q: Question>(source: &'a dyn Coefficients, settings: &'a Settings) -> Option<Self> {
        if !Q::IS_COUNT && settings.sides.is_none() {
            return None;
        }
        let own =
            || settings.original.as_ref().map_or_else(|| source.float_bits(), Original::float_bits);
        let bits = settings.float_bits.map(|bits| bits as i64).or_else(|| own().map(i64::from))?;
        (bits > 0).then_some(Self { source, settings, bits, is_count: Q::IS_COUNT })
    }

    fn is_in_powers(&self) -> bool {
        self.settings.original.is_none() && self.settings.series.is_none()
    }

    /// A distance from the curve beyond which no root is marginal, from the disks as they were isolated.
    ///
    /// The errors of a proof in plain floats are above those of rounding the coefficients. So its disk holds the root of each
    /// rounded polynomial too, and only one that comes near the curve can be marginal.
    pub fn reach(&self, isolated: &Isolated) -> f64 {
        let census = isolated.census();
        let mut is_plain = census.degree() > COMPENSATED || self.settings.series.is_some();
        isolated
            .job()
            .control
            .record(|stats| is_plain &= stats.precision() <= 53 && stats.fallback() == 0);
        let Some(curve) =
            self.settings.sides.as_ref().filter(|_| is_plain && self.settings.original.is_none())
        else {
            return f64::INFINITY;
        };
        let growth = scale(8.0, (53 - self.bits).max(0));
        let reach = |disk: &Disk| match (gap(curve, disk), growth * disk.radius().to_f64()) {
            (gap, _) if gap.is_nan() || disk.multiplicity() > 1 => f64::INFINITY,
            (gap, reach) => {
                if gap > reach {
                    0.0
                } else {
                    4.0 * reach
                }
            }
        };
        share::reduce(census.disks(), |run| run.iter().map(reach).fold(0.0, f64::max), f64::max)
    }

    /// The marginal roots of an answer, for its last curve. Those that there is no time to test count too.
    #[inline(always)]
    pub fn marginal(&self, answer: &Answer, reach: f64, stop: Stop) -> usize {
        let Some((curve, witness)) = answer.witnesses.last().filter(|_| reach > 0.0) else {
            return 0;
        };
        let census = answer.ledger.census();
        if self.is_in_powers() && powers::is_far(census, self.bits, curve) {
            return 0;
        }
        self.by_values(answer, (curve, witness), reach, stop)
    }

    fn by_values(
        &self,
        answer: &Answer,
        (curve, witness): (&Curve, &Witness),
        reach: f64,
        stop: Stop,
    ) -> usize {
        let census = answer.ledger.census();
        let is_in_reach = |disk: &&Disk| reach.is_infinite() || gap(curve, disk) <= reach;
        let sifted = |with_lower: bool| {
            let all = census.disks().iter().filter(|disk| with_lower || disk.half_plane().is_ge());
            let mut disks: SmallVec<[_; 32]> = all.filter(is_in_reach).collect();
            if self.is_in_powers() {
                powers::sift(self.source, self.bits, curve, &mut disks);
            }
            disks
        };
        // A census may spell out the mirror images of a real polynomial's roots, which fare as those do.
        let has_images = !census.is_real() && self.source.floats().is_some();
        let mut disks = sifted(!has_images);
        if has_images && !disks.is_empty() {
            disks = sifted(true);
        }
        if disks.is_empty() && answer.zeros == 0 {
            return 0;
        }
        let copies = |disk: &Disk| match self.is_count {
            true => disk.multiplicity() << usize::from(census.is_real() && !disk.is_on_axis()),
            false => wanted_roots(self.settings, census.is_real(), disk),
        };
        let off =
            disks.into_iter().filter(|disk| witness.side(curve, disk).is_some_and(Ordering::is_ne));
        let suspects: Vec<_> =
            off.map(|disk| (disk, copies(disk))).filter(|suspect| suspect.1 > 0).collect();
        match (&self.settings.original, &self.settings.series) {
            (Some(Original::Matrix(matrix)), _) => {
                matrix::marginal(matrix, self.bits, curve, suspects, answer.zeros, stop)
            }
            _ if suspects.is_empty() => 0,
            (Some(Original::Mapped(mapped)), _) => {
                let Mapped { coefficients, series, line } = &**mapped;
                along(
                    curve,
                    suspects,
                    &series::test(coefficients, series.as_ref(), line.clone(), self.bits, stop),
                )
            }
            (_, Some(series)) => along(
                curve,
                suspects,
                &series::test(self.source, Some(series), series.line(), self.bits, stop),
            ),
            _ => powers::marginal(self.source, self.bits, curve, suspects, stop),
        }
    }
}

/// For each of some points, whether rounding may make it a root.
type Test<'a> = &'a dyn Fn(&[Point]) -> Vec<bool>;

/// How many of the roots pass the test all the way.
fn along(curve: &Curve, mut suspects: Vec<Suspect>, test: Test) -> usize {
    for share in WAY {
        if suspects.is_empty() {
            break;
        }
        let mut passes =
            test(&share::gather(suspects.len(), 256, |i| [on_way(curve, suspects[i].0, share)]))
                .into_iter();
        suspects.retain(|_| passes.next() == Some(true));
    }
    suspects.iter().map(|suspect| suspect.1).sum()
}
