//! Showing that no polynomial within the tolerance has a root on an arc, because |p(z)| > D(|z|) all along it.

use std::collections::VecDeque;
use std::f64::consts::{LN_2, PI};

use bigfloat_series::{Ball, Bound, Complex64, Point, Wide};
use kantorovich::Disk;
use kantorovich::modulus::{Modulus, Neighbourhood};
use kantorovich::nearby::Probe;

use super::majorant::Majorant;
use crate::control::Control;
use crate::settings::curve::Curve;

/// An arc is given up where log(|p|/D) is not shown to be above this.
const LEAST_MARGIN: f64 = 0.03;

/// The points `middle` + `tangent`·s of a line, or `middle` + `tangent`·(sin s + i·(1 − cos s)) of a circle, for |s| ≤ `span`.
pub(super) struct Arc {
    middle: Ball,
    /// It is good to 2⁻⁴⁴ of itself.
    tangent: Wide,
    is_straight: bool,
    span: f64,
}

impl Arc {
    /// The border of a disk.
    pub fn around(disk: &Ball) -> Self {
        let radius = disk.radius().to_wide();
        let middle = (disk.centre() + &radius.into()).into();
        Self {
            middle,
            tangent: radius * Complex64::I.into(),
            is_straight: false,
            span: PI.next_up(),
        }
    }

    /// An arc that holds all of a circle, or of a vertical line, that is in a disk.
    pub fn of_curve(curve: &Curve, disk: &Ball) -> Option<Self> {
        let centre = disk.centre();
        let up = Wide::from(Complex64::I);
        let share = disk.relative_radius();
        let bits = 128 + (-share.log2()).clamp(0.0, 1e9) as usize;
        if curve.abscissa().is_some() {
            let middle = curve.foot(centre, bits);
            let tangent = disk.radius().to_wide() * up;
            let arc = Self { middle, tangent, is_straight: true, span: 1.0 };
            return disk.radius().is_finite().then_some(arc);
        }
        // From zero, a disk is seen under the angle 2·asin(share), and asin x < 1.1x up to 1/2.
        let (middle, span) = match share < 0.5.into() {
            true => (curve.foot(centre, bits), 1.1 * share.to_f64()),
            false => (curve.foot(&Point::ZERO, bits), PI.next_up()),
        };
        let tangent = middle.centre().to_wide() * up;
        curve.is_circle().then_some(Self { middle, tangent, is_straight: false, span })
    }

    /// The point of this s, and the direction of the arc there.
    fn at(&self, s: f64) -> (Probe, Complex64) {
        let (offset, turn) = match self.is_straight {
            true => (s.into(), Complex64::ONE),
            false => (Complex64::new(s.sin(), 2.0 * (s / 2.0).sin().powi(2)), Complex64::cis(s)),
        };
        let direction = self.tangent.mantissa() * turn;
        let point = self.middle.centre() + &Point::from(self.tangent * offset.into());
        (point.into(), direction / direction.norm())
    }
}

/// Compares |p| with D.
#[derive(Clone, Copy)]
pub(super) struct Margins<'a> {
    pub modulus: &'a Modulus<'a>,
    pub around: Option<&'a Neighbourhood>,
    pub majorant: &'a Majorant,
    pub control: &'a Control<'a>,
}

impl Margins<'_> {
    /// About log2(|p|/D) at a point, as if the roots of p were at the centres of their disks.
    pub fn estimate(&self, probe: &Probe) -> f64 {
        self.modulus.near(probe, Wide::default(), self.around).log / LN_2
            - self.majorant.at(probe.rounded.log2_norm()).0
    }

    /// A small disk around a simple root, if one bound at its centre c shows that the border is clear, and the one at the end of
    /// the margin too. With lengths as shares of |c|, the root's own factor is at least r − e on the circle of radius r.
    pub fn around_root(&self, index: usize, centre: &Probe) -> Option<Ball> {
        let disk = &self.modulus.tree.disks[index];
        let t = centre.rounded.log2_norm();
        let local = (disk.multiplicity() == 1 && t.is_finite())
            .then(|| self.modulus.without(index, centre))??;
        let own = (disk.radius() * Bound::inverse_norm(centre.rounded)).to_f64();
        let (noise, pivot) = self.majorant.at(t);
        let log = local.log - local.loss + t * LN_2 - 4e-12 * t.abs();
        let is_clear = |r: f64| {
            let lost = (local.slope - pivot).norm() * r + (local.curvature + pivot.abs()) * r * r;
            let margin = log - lost + (r - own).ln() - self.majorant.around(t, r, pivot) * LN_2;
            r <= local.reach.min(0.5) && margin > LEAST_MARGIN / 4.0
        };
        let first = Some((noise * LN_2 - log).exp()).filter(|&first| first > 8.0 * own)?;
        let mut radii = [1.05, 1.2, 1.5].into_iter().map(|factor| factor * first + own);
        let radius = radii.find(|&r| is_clear(r) && is_clear(r * (1.0 + Disk::NARROW_MARGIN)))?;
        Some(Ball::new(centre.exact.clone(), Bound::norm(centre.rounded) * radius))
    }

    /// Whether it is proved that |p| > D on the whole arc. Each point that is tried clears a piece around itself.
    pub fn is_clear(&self, arc: &Arc) -> bool {
        let mut pieces = VecDeque::from([(-arc.span, arc.span)]);
        while let Some((from, to)) = pieces.pop_front() {
            let middle = (from + to) / 2.0;
            let half = (to - middle).max(middle - from).next_up();
            let is_stopped = pieces.len() % 64 == 63 && self.control.stopped();
            let Some(share) = self.cleared(arc, middle, half).filter(|_| !is_stopped) else {
                return false;
            };
            if share < 1.0 {
                pieces.extend([(from, middle - share * half), (middle + share * half, to)]);
            }
        }
        true
    }

    /// The share of the piece from s − `half` to s + `half`, around s, on which |p| > D.
    fn cleared(&self, arc: &Arc, s: f64, half: f64) -> Option<f64> {
        // Lengths are in this unit, which is at least half the piece.
        let unit = (Bound::norm(arc.tangent) * half * (1.0 + 1e-12)).to_wide();
        let (probe, direction) = arc.at(s);
        let local = self.modulus.near(&probe, unit, self.around);
        let t = probe.rounded.log2_norm();
        let (noise, pivot) = self.majorant.at(t);
        let margin = Some(local.log - local.loss - noise * LN_2).filter(|&x| x > LEAST_MARGIN)?;
        // The probe is off the arc by the errors of the middle, the tangent and the system's sines. The same bound covers
        // the rounding of the ends of the pieces that are left.
        let doubt = (arc.middle.radius() * Bound::inverse_norm(unit)).to_f64()
            + 1e-11 * (1.0 + s.abs() / half);
        let bend = if arc.is_straight { 0.0 } else { half };
        let inverse = (unit / probe.rounded).in_units(0);
        let is_clear = |h: f64| {
            // D grows like |z|^pivot, which is taken out of both sides as so many roots at zero.
            let reach = h + doubt;
            let share = (h + doubt) * inverse.norm() * (1.0 + 1e-9);
            let (slope, bent, noise) = if share < 0.5 {
                (
                    local.slope - inverse * pivot,
                    pivot.abs() * share * share,
                    self.majorant.around(t, share, pivot),
                )
            } else {
                let farthest = Bound::norm(probe.rounded) + Bound::norm(unit) * reach;
                (local.slope, 0.0, self.majorant.at(farthest.log2()).0)
            };
            // A point that is h along the arc is within bend·h²/2 of its tangent.
            let linear =
                (slope * direction).re.abs() * h + slope.norm() * (bend * h * h / 2.0 + doubt);
            let lost = local.loss + linear + local.curvature * reach * reach + bent;
            reach <= local.reach && local.log - lost - noise * LN_2 > LEAST_MARGIN / 4.0
        };
        let first = (margin / local.curvature).sqrt().min(0.9 * local.reach).min(1.0);
        std::iter::successors(Some(first), |h| Some(0.7 * h))
            .take_while(|&h| h > 4.0 * doubt)
            .find(|&h| is_clear(h))
    }
}
