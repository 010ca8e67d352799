//! Approximations to missing roots.

use std::sync::Arc;

use bigfloat_series::{Ball, Point, Wide};
use fastevals::precise::Taylor;
use smallsolve::turn;

/// An approximation to a missing root.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub point: Point,
    /// p/a_d there, from an earlier round.
    pub value: Option<Ball>,
    /// The series at the centre of its cluster, which may give the next value at almost no cost.
    pub series: Option<Arc<Taylor>>,
}

impl Node {
    pub fn move_to(&mut self, point: Point) {
        (self.point, self.value) = (point, None);
    }
}

impl From<Point> for Node {
    fn from(point: Point) -> Self {
        Self { point, value: None, series: None }
    }
}

/// `origin` + `offset` with about `bits` bits, kept away from zero.
pub(super) fn displaced(origin: &Point, offset: Wide, bits: usize) -> Point {
    let sum = Ball::from(origin.clone()).add(&Point::from(offset).into(), bits + 8).into_centre();
    let point =
        if sum.is_zero() { (origin * &turn(0).into()).shifted(-(bits as i64)) } else { sum };
    // Half a unit makes the rounding one to nearest.
    let unit = point.parts().2 + point.precision() as i64 - bits as i64;
    (&point + &Point::new(1.into(), 1.into(), unit - 1)).rounded_to(unit).0
}
