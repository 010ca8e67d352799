//! Circles and lines, and the reflections in them.

use std::cmp::Ordering;

use dashu_base::Abs;
use dashu_ratio::RBig;

use crate::Complex;

/// A curve that roots are placed against. Its `Less` side is the inside, or the left.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curve {
    /// The circle around zero of this positive radius.
    Circle(RBig),
    /// The imaginary axis.
    ImaginaryAxis,
    /// The points with this real part.
    Line(RBig),
}

impl Curve {
    /// The side of all the points of a closed disk, if they have one.
    pub(crate) fn side(&self, (re, im): &Complex, radius: &RBig) -> Option<Ordering> {
        let (is_less, is_greater) = match self {
            Self::ImaginaryAxis => (*re < -radius, re > radius),
            Self::Line(x) => (re + radius < *x, re - radius > *x),
            Self::Circle(own) => {
                let square = re.sqr() + im.sqr();
                (radius < own && square < (own - radius).sqr(), square > (own + radius).sqr())
            }
        };
        if is_less {
            Some(Ordering::Less)
        } else if is_greater {
            Some(Ordering::Greater)
        } else {
            radius.is_zero().then_some(Ordering::Equal)
        }
    }

    /// For a disk that meets the curve: a radius around the same centre that holds the disk and its mirror image.
    pub(crate) fn radius_with_image(&self, (re, _): &Complex, radius: &RBig) -> Option<RBig> {
        let two = RBig::from(2);
        match self {
            Self::ImaginaryAxis => Some(radius + two * re.clone().abs()),
            Self::Line(x) => Some(radius + two * (re - x).abs()),
            // A point z of the disk has ||z| − R| ≤ 2r. Its image R²/z̄ is ||z| − R|·(1 + R/|z|) away from it.
            Self::Circle(own) => {
                let diameter = two * radius;
                let least = own - &diameter;
                (least > RBig::ZERO).then(|| radius + diameter * (RBig::ONE + own / least))
            }
        }
    }

    /// The points at which it crosses the real axis.
    pub(crate) fn real_points(&self) -> Vec<RBig> {
        match self {
            Self::Circle(radius) => vec![-radius, radius.clone()],
            Self::ImaginaryAxis => vec![RBig::ZERO],
            Self::Line(x) => vec![x.clone()],
        }
    }
}
