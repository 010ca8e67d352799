//! Rectangles of the real plane.

use std::str::FromStr;

use bigfloat_series::{Ball, Point, RBig};
use roots::Region;

use crate::Error;

/// A closed rectangle with exact sides. As text it is `box:X1,X2,Y1,Y2`, where `-inf` and `inf` leave a side open.
#[derive(Clone, Debug)]
pub struct Rectangle([[Option<RBig>; 2]; 2]);

impl Rectangle {
    /// From the lower and upper end of each unknown. An end that is `None` is open.
    pub fn new(x: [Option<RBig>; 2], y: [Option<RBig>; 2]) -> Result<Self, Error> {
        let is_in_order =
            |ends: &[Option<RBig>; 2]| !matches!(ends, [Some(from), Some(to)] if from > to);
        (is_in_order(&x) && is_in_order(&y)).then_some(Self([x, y])).ok_or(Error::Region)
    }

    /// From a region of the complex plane, whose real and imaginary parts stand for the two unknowns.
    pub(crate) fn of(region: &Region) -> Result<Self, Error> {
        region.as_rectangle().map(Self).ok_or(Error::Region)
    }

    /// Whether all the real points of two disks are inside, or all outside. `None` if they cross the border.
    pub(crate) fn holds(&self, disks: &[Ball; 2]) -> Option<bool> {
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

impl FromStr for Rectangle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::of(&text.parse().map_err(|_| Error::Region)?)
    }
}
