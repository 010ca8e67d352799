//! What an answer says of a disk's roots besides their number: their side of a curve, that they are real, and that they are equal.
//!
//! Each test takes the disk's count as proved.

use std::cmp::Ordering;
use std::sync::OnceLock;

use dashu_ratio::RBig;

use crate::algebra::{real_factor, repeated_factor, symmetric_factor};
use crate::pellet::{self, Count, FIRST_BITS};
use crate::{Complex, Curve, Disk, Polynomial};

/// A disk that reaches a curve is shrunk in steps of its radius over this.
const STEPS: usize = 32;

/// A factor that is computed when it is first needed, unless that is too much work.
type Factor = OnceLock<Option<Polynomial>>;

/// Tests the labels of the disks of one polynomial.
pub struct Labels<'a> {
    polynomial: &'a Polynomial,
    real: Factor,
    repeated: Factor,
    /// The symmetric factor, and its own repeated factor.
    symmetric: Factor,
    symmetric_repeated: Factor,
}

impl<'a> Labels<'a> {
    pub fn new(polynomial: &'a Polynomial) -> Self {
        Self {
            polynomial,
            real: Factor::new(),
            repeated: Factor::new(),
            symmetric: Factor::new(),
            symmetric_repeated: Factor::new(),
        }
    }

    /// Whether it is proved that a disk of a complex polynomial has a root that is not real.
    pub fn has_complex_root(&self, disk: &Disk) -> bool {
        if disk.radius.is_zero() || self.polynomial.is_real() {
            return false;
        }
        let factor = self.real.get_or_init(|| real_factor(self.polynomial));
        let found = factor.as_ref().and_then(|factor| count(factor, &disk.centre, &disk.radius));
        found.is_some_and(|found| found < disk.count)
    }

    /// Whether it is proved that a disk holds two different roots.
    pub fn has_distinct_roots(&self, disk: &Disk) -> bool {
        if disk.radius.is_zero() || disk.count == 1 {
            return false;
        }
        let factor = self.repeated.get_or_init(|| repeated_factor(self.polynomial));
        let found = factor.as_ref().and_then(|factor| count(factor, &disk.centre, &disk.radius));
        found.is_some_and(|found| found + 1 < disk.count)
    }

    /// Whether all the roots of a disk are on this side, if that can be decided. The curve must be the same in every call.
    pub fn has_side(&self, disk: &Disk, curve: &Curve, side: Ordering) -> Option<bool> {
        if let Some(found) =
            curve.side(&disk.centre, &disk.radius).or_else(|| self.side_of_core(disk, curve))
        {
            return Some(found == side);
        }
        match self.is_on(disk, curve)? {
            true => Some(side.is_eq()),
            false if side.is_eq() => Some(false),
            false => None,
        }
    }

    /// Printing widens a disk, perhaps until it meets the curve. A smaller one that is clear may still have all its roots.
    fn side_of_core(&self, disk: &Disk, curve: &Curve) -> Option<Ordering> {
        for step in (1..STEPS).rev() {
            let radius = &disk.radius * RBig::from(step) / RBig::from(STEPS);
            if let Some(side) = curve.side(&disk.centre, &radius) {
                return (count(self.polynomial, &disk.centre, &radius)? == disk.count)
                    .then_some(side);
            }
        }
        None
    }

    /// Whether all the roots of a disk that meets the curve lie on it, if that can be decided.
    fn is_on(&self, disk: &Disk, curve: &Curve) -> Option<bool> {
        if curve.real_points().into_iter().any(|x| self.are_all_at(disk, (x, RBig::ZERO))) {
            return Some(true);
        }
        let factor =
            self.symmetric.get_or_init(|| symmetric_factor(self.polynomial, curve)).as_ref()?;
        if count(factor, &disk.centre, &disk.radius)? < disk.count {
            return Some(false);
        }
        // The mirror image of each of these roots is a root of the factor too, and lies in a wider disk. If that has only one
        // distinct root, the root is its own image.
        let wider = curve.radius_with_image(&disk.centre, &disk.radius)?;
        let mut distinct = count(factor, &disk.centre, &wider)?;
        if distinct > 1 {
            let repeated =
                self.symmetric_repeated.get_or_init(|| repeated_factor(factor)).as_ref()?;
            distinct -= count(repeated, &disk.centre, &wider)?;
        }
        (distinct == 1).then_some(true)
    }

    fn are_all_at(&self, disk: &Disk, point: Complex) -> bool {
        let (own, _) = self.polynomial.in_own_variable(&point, &RBig::ZERO);
        disk.meets(&Disk::new(point, RBig::ZERO, 1))
            && self.polynomial.multiplicity_at(&own) == Some(disk.count)
    }
}

/// The number of roots in a disk of positive radius, unless one is on its border.
fn count(polynomial: &Polynomial, centre: &Complex, radius: &RBig) -> Option<usize> {
    let (centre, radius) = polynomial.in_own_variable(centre, radius);
    let mut bits = FIRST_BITS;
    loop {
        match pellet::count(&polynomial.rounded(bits), &centre, &radius, bits) {
            Count::Exactly(found) => return Some(found),
            Count::Border => return None,
            Count::Imprecise => bits *= 2,
        }
    }
}
