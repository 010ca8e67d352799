//! What shows that a root lies on a curve. No disk can, but symmetry and exact arithmetic can.
//!
//! Let g = gcd(p, p*), where p* is p reflected in the curve. Every root on the curve is one of g, and the
//! other roots of g come in mirror pairs. So a root of g whose mirror image can be no other root is on the
//! curve, and the disk of any other root can be shrunk clear of it.

use std::cmp::Ordering;

use bigfloat_series::Bound;
use kantorovich::Disk;
use numeric_runtime::Sort;

use crate::settings::curve::{Curve, Position};

/// Keys of two disks of one root differ by less than this, once both are small.
const NEARBY: f64 = 1e-7;

/// Disks whose roots have something proved of them, in the order of their [keys](Curve::key) for one curve.
#[derive(Clone, Default)]
pub(crate) struct Marks(Vec<(f64, Disk)>);

impl Marks {
    pub fn new(curve: &Curve, disks: impl IntoIterator<Item = Disk>) -> Self {
        let mut marks = Self::default();
        marks.extend(curve, disks);
        marks
    }

    pub fn extend(&mut self, curve: &Curve, disks: impl IntoIterator<Item = Disk>) {
        self.0.extend(disks.into_iter().map(|disk| (curve.key(&disk), disk)));
        self.0.order_by(|a, b| a.0.total_cmp(&b.0));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that may have the same root as a disk, or as its mirror image.
    pub fn near(&self, curve: &Curve, disk: &Disk) -> impl Iterator<Item = &Disk> + use<'_> {
        let key = if self.is_empty() { 0.0 } else { curve.key(disk) };
        let reach = NEARBY * (1.0 + key.abs().min(1e12) * 1e-6);
        let rest = &self.0[self.0.partition_point(|mark| mark.0 < key - reach)..];
        rest.iter().take_while(move |mark| mark.0 <= key + reach).map(|mark| &mark.1)
    }

    /// Whether the roots of a disk are among theirs. It must be a disk of the same polynomial.
    pub fn hold(&self, curve: &Curve, disk: &Disk) -> bool {
        self.near(curve, disk).any(|mark| mark.holds(disk))
    }
}

/// What is proved about a polynomial and a curve.
#[derive(Clone, Default)]
pub(crate) struct Witness {
    /// Whether the mirror image of every root is a root, zero aside.
    pub is_symmetric: bool,
    /// Disks of the polynomial whose roots are on the curve.
    pub marks: Marks,
}

impl Witness {
    /// The side of a disk's roots, with `Equal` for on the curve. `None` if that is not proved.
    #[inline]
    pub fn side(&self, curve: &Curve, disk: &Disk) -> Option<Ordering> {
        let distance = match position(curve, disk) {
            Ok(side) => return Some(side),
            Err(distance) => distance,
        };
        let is_alone = || !disk.is_cluster() && distance < Bound::power_of_two(disk.clearance());
        (self.is_symmetric && is_alone() || self.marks.hold(curve, disk)).then_some(Ordering::Equal)
    }

    /// The side of a disk that needs no witness.
    #[inline]
    pub fn plain_side(curve: &Curve, disk: &Disk) -> Option<Ordering> {
        position(curve, disk).ok()
    }
}

/// The side that a disk shows by itself, or else how far from its centre the mirror image of its roots may be.
#[inline]
fn position(curve: &Curve, disk: &Disk) -> Result<Ordering, Bound> {
    if disk.is_real() && curve.is_real_axis() {
        return Ok(Ordering::Equal);
    }
    match curve.position(disk) {
        Position::Clear(side) => Ok(side),
        Position::Touching(distance) if distance.is_zero() => Ok(Ordering::Equal),
        Position::Touching(distance) => Err(distance),
    }
}
