//! Rectangles of the real plane.

use bigfloat_series::{Ball, Point, RBig};
use roots::Region;

use crate::Error;

/// A closed rectangle with exact sides. It has the lower and upper end of each unknown, or `None` where it is open.
#[derive(Clone)]
pub(crate) struct Rectangle([[Option<RBig>; 2]; 2]);

impl Rectangle {
    /// From a region of the complex plane, whose real and imaginary parts stand for the two unknowns.
    pub fn of(region: &Region) -> Result<Self, Error> {
        region.as_rectangle().map(Self).ok_or(Error::Region)
    }

    /// Whether all the real points of two disks are inside, or all outside. `None` if they cross the border.
    pub fn holds(&self, disks: &[Ball; 2]) -> Option<bool> {
        let mut is_inside = true;
        for (disk, [from, to]) in disks.iter().zip(&self.0) {
            let radius = Point::from(disk.radius().to_wide());
            let [low, high] =
                [disk.centre() - &radius, disk.centre() + &radius].map(|end| end.to_rationals().0);
            if from.as_ref().is_some_and(|from| high < *from)
                || to.as_ref().is_some_and(|to| low > *to)
            {
                return Some(false);
            }
            is_inside &= from.as_ref().is_none_or(|from| low >= *from)
                && to.as_ref().is_none_or(|to| high <= *to);
        }
        is_inside.then_some(true)
    }
}
