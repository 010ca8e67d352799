//! Exact points that a root may be at.

use bigfloat_series::{Ball, Point, RBig};
#[cfg(feature = "formulas")]
use polyformula::analytic::ExactPoint;

/// The real and the imaginary part of an exact point.
pub(crate) type Rational = [RBig; 2];

/// The simplest point in the square of twice a ball's radius, if it is so simple that this is no accident.
pub(crate) fn rational(around: &Ball) -> Option<Rational> {
    if around.centre().to_wide().exponent().abs() >= 1 << 12 {
        return None;
    }
    let (re, im) = around.centre().to_rationals();
    let radius = Point::from(around.radius().shifted(1).to_wide()).to_rationals().0;
    let point = [re, im].map(|x| RBig::simplest_in(&x - &radius, &x + &radius));
    let is_simple = |x: &RBig| RBig::from(x.denominator().pow(2) << 8) * &radius < RBig::ONE;
    point.iter().all(is_simple).then_some(point)
}

/// That point, and the like multiple of π.
#[cfg(feature = "formulas")]
pub(crate) fn exact_points(around: &Ball) -> impl Iterator<Item = ExactPoint> {
    let bits = around.centre().precision() + 64;
    [false, true].into_iter().filter_map(move |times_pi| {
        let parts =
            if times_pi { rational(&around.div(&Ball::pi(bits), bits)) } else { rational(around) }?;
        (!times_pi || !parts.iter().all(RBig::is_zero)).then_some(ExactPoint { parts, times_pi })
    })
}
