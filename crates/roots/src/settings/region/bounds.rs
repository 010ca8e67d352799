//! The ends of an interval in floats, which place all but the nearest roots.

use bigfloat_series::{Double, Number, RBig, ROUNDOFF};

/// Each end lies between its outer and its inner float. Those are equal if it is one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    outer: [f64; 2],
    inner: [f64; 2],
}

impl Bounds {
    pub const LINE: Self = Self {
        outer: [f64::NEG_INFINITY, f64::INFINITY],
        inner: [f64::NEG_INFINITY, f64::INFINITY],
    };

    /// `None` unless the ends are in order, with a real number between them.
    #[inline(always)]
    pub fn of_floats(ends @ [from, to]: [f64; 2]) -> Option<Self> {
        let is_sound = (from <= to) & (from < f64::INFINITY) & (to > f64::NEG_INFINITY);
        is_sound.then_some(Self { outer: ends, inner: ends })
    }

    /// An end that is `None` is infinite.
    pub(super) fn of_exact([from, to]: &[Option<RBig>; 2]) -> Self {
        let around = |end: &RBig| {
            let x = end.to_f64().value();
            let is_exact = Number::try_from(x).is_ok_and(|x| x.to_rational() == *end);
            if is_exact { [x; 2] } else { [x.next_down(), x.next_up()] }
        };
        let from = from.as_ref().map_or([f64::NEG_INFINITY; 2], around);
        let to = to.as_ref().map_or([f64::INFINITY; 2], around);
        Self { outer: [from[0], to[1]], inner: [from[1], to[0]] }
    }

    /// Floats that the interval lies between.
    #[inline(always)]
    pub fn outer(self) -> [f64; 2] {
        self.outer
    }

    /// Whether this is exactly one of the ends.
    pub fn has_end(self, x: f64) -> bool {
        (0..2).any(|end| self.outer[end] == x && self.inner[end] == x)
    }

    /// Whether the numbers within `radius` of `x` are all inside, or all outside. `None` if they may be neither.
    #[inline(always)]
    pub fn holds(self, x: Double, radius: f64) -> Option<bool> {
        // The first difference is exact unless it is far above the second float. So a gap has a relative error of 3u at most.
        let gap = |end: f64| (x.0 - end) + x.1;
        let reach = radius * (1.0 + 8.0 * ROUNDOFF);
        if (gap(self.inner[0]) >= reach) & (gap(self.inner[1]) <= -reach) {
            return Some(true);
        }
        (gap(self.outer[0]) < -reach || gap(self.outer[1]) > reach).then_some(false)
    }
}
