//! Which roots lie on a curve. No disk can show that, but symmetry can.
//!
//! Let g = gcd(p, p*), where p* is p reflected in the curve. Every root on the curve is one of g, and the
//! other roots of g come in mirror pairs. So a root of g whose mirror image can be no other root is on the
//! curve, and the disk of any other root can be shrunk clear of it.

use std::cmp::Ordering;

use bigfloat_series::{Ball, Bound};
use kantorovich::Disk;

use crate::options::curve::{Curve, Position};

/// Keys of two disks of one root differ by less than this, once both are small.
const NEARBY: f64 = 1e-7;

/// The items, which are in the order of their keys, that may belong to the same root as `key`.
pub(crate) fn around<T>(items: &[T], key: f64, key_of: impl Fn(&T) -> f64) -> &[T] {
    let reach = NEARBY * (1.0 + key.abs() * 1e-6);
    let rest = &items[items.partition_point(|item| key_of(item) < key - reach)..];
    &rest[..rest.partition_point(|item| key_of(item) <= key + reach)]
}

/// What exact algebra has shown about a polynomial and a curve.
pub(crate) enum Witness {
    Nothing,
    /// The mirror image of every root is a root.
    Symmetric,
    /// A ball around each root that is on the curve, by its [key](Curve::key).
    Roots(Vec<(f64, Ball)>),
}

impl Witness {
    /// From the disks of the roots of g that are on the curve.
    pub fn of_roots(curve: &Curve, disks: &[Disk]) -> Self {
        let mut roots: Vec<_> =
            disks.iter().map(|disk| (curve.key(disk), disk.to_ball())).collect();
        roots.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self::Roots(roots)
    }

    fn near(&self, curve: &Curve, disk: &Disk) -> impl Iterator<Item = &Ball> {
        let roots = if let Self::Roots(roots) = self { &roots[..] } else { &[] };
        // No key is near that of zero, and the disk of a series' root there need not be centred on it.
        let zero = roots.first().filter(|root| root.1.is_zero());
        around(roots, curve.key(disk), |root| root.0).iter().chain(zero).map(|root| &root.1)
    }

    /// The side of a disk's roots, with `Equal` for on the curve. `None` if that is not proved.
    #[inline]
    pub fn side(&self, curve: &Curve, disk: &Disk) -> Option<Ordering> {
        if disk.is_real() && curve.is_real_axis() {
            return Some(Ordering::Equal);
        }
        let is_on = match curve.position(disk) {
            Position::Clear(side) => return Some(side),
            Position::Touching(distance) if distance.is_zero() => true,
            Position::Touching(_) if disk.is_cluster() => false,
            Position::Touching(distance) if matches!(self, Self::Symmetric) => {
                distance < Bound::power_of_two(disk.clearance())
            }
            Position::Touching(_) => self.near(curve, disk).any(|root| disk.claims(root)),
        };
        is_on.then_some(Ordering::Equal)
    }

    /// Whether a ball of the witness may hold this disk's root, and is too wide to tell.
    pub fn is_vague_about(&self, curve: &Curve, disk: &Disk) -> bool {
        let overlaps = |root: &Ball| {
            !root.sub(&disk.to_ball(), 64 + root.centre().precision()).inverse_norm().is_finite()
        };
        self.near(curve, disk).any(overlaps)
    }
}
