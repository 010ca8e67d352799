//! The interval in which the roots of a spline are wanted.

use bigfloat_series::{Double, RBig};

use super::piece::{Arithmetic, Form, Piece};
use crate::error::Error;
use crate::settings::region::{Bounds, Region};

pub(super) struct Window<'a> {
    ends: [Option<&'a RBig>; 2],
    bounds: Bounds,
}

impl<'a> Window<'a> {
    pub fn new(region: Option<&'a Region>) -> Result<Self, Error> {
        let Some(region) = region else {
            return Ok(Self { ends: [None; 2], bounds: Bounds::LINE });
        };
        let window = region.ends().zip(region.bounds()).map(|(ends, bounds)| Self { ends, bounds });
        window.ok_or(Error::Option { option: "the region of a spline", expected: "an interval" })
    }

    #[inline]
    pub fn holds(&self, x: f64) -> bool {
        let in_floats = self.bounds.holds(Double(x, 0.0), 0.0);
        in_floats.unwrap_or_else(|| self.share(RBig::of(x), RBig::of(x)).is_some())
    }

    /// Whether floats show that a piece lies outside.
    #[inline]
    pub fn misses(&self, piece: &Piece) -> bool {
        let [from, to] = self.bounds.outer();
        piece.ends[1] < from || to < piece.ends[0]
    }

    /// Its share of the numbers between two others, unless that is empty.
    pub fn share(&self, from: RBig, to: RBig) -> Option<[RBig; 2]> {
        let from = self.ends[0].cloned().into_iter().fold(from, RBig::max);
        let to = self.ends[1].cloned().into_iter().fold(to, RBig::min);
        (from <= to).then_some([from, to])
    }

    /// Its share of a piece, in the piece's own variable.
    pub fn share_of(&self, piece: &Piece) -> Option<[RBig; 2]> {
        let [from, to] = piece.ends.map(RBig::of);
        let unit = if piece.form == Form::Powers { RBig::ONE } else { &to - &from };
        Some(self.share(from.clone(), to)?.map(|x| (x - &from) / &unit))
    }
}
