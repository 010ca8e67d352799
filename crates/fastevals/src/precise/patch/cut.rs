//! Which terms and bits a patch keeps, and what the others add up to.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::{Bound, Point};

use crate::precise::taylor;
use crate::{Stop, Table};

/// A longer series costs more than those of its parts.
const MOST_TERMS: usize = 6000;

/// The bits that may be used of those that are wanted, and whether so many nanoseconds may be spent.
type Limits<'a> = (&'a dyn Fn(usize) -> usize, &'a dyn Fn(f64) -> bool);

/// The disk of radius 2^`scale` around `centre`.
pub(super) struct Site<'a> {
    pub table: &'a Table<'a>,
    pub centre: &'a Point,
    pub scale: i64,
    /// At least the radius over the modulus of the centre.
    pub share: f64,
    /// log2 of the moduli: the least, that of the centre, and the greatest.
    radii: [f64; 3],
}

impl<'a> Site<'a> {
    /// `None` if the disk comes too near zero.
    pub fn new(table: &'a Table<'a>, centre: &'a Point, scale: i64) -> Option<Self> {
        let share = (Bound::power_of_two(scale) * centre.inverse_norm()).to_f64();
        let radii = [-share, 0.0, share].map(|x| centre.to_wide().log2_norm() + x.ln_1p() * LOG2_E);
        (share < 0.71).then_some(Self { table, centre, scale, share, radii })
    }

    /// By how many bits this power of z grows from the centre to the edge.
    pub fn growth(&self, power: usize) -> f64 {
        power as f64 * (self.radii[2] - self.radii[1])
    }

    /// At least log2 of the share.
    fn log2_share(&self) -> f64 {
        let t = self.radii[1];
        self.scale as f64 - t + 1e-9 * (1.0 + t.abs().min(1e9))
    }

    /// log2 of twice a bound on the window's part of f, on the circle |w| = 2ᵉ.
    fn size(&self, window: &Range<usize>, e: f64) -> f64 {
        let t = self.radii[1] + (self.log2_share() + e).exp2().ln_1p() * LOG2_E;
        self.table.polygon().sum(window.clone(), t, window.start) + 1.0
    }
}

/// Sizes are those of f = p(z)/z^start, for the start of the window.
pub(super) struct Cut {
    pub window: Range<usize>,
    /// The length of the series, and log2 of the radius in w on which the rest is bounded. That is at least 1.
    pub terms: usize,
    circle: f64,
    /// The terms are computed to so many bits, and rounded to multiples of 2^unit.
    pub bits: usize,
    pub unit: i64,
    /// log2 of the error that is aimed at.
    pub floor: i64,
}

impl Cut {
    /// As for [`Patch::new`](super::Patch::new). No proof rests on these choices.
    pub fn new(site: &Site, margin: usize, limits: Limits, stop: Stop) -> Option<Self> {
        let table = site.table;
        let polygon = site.table.polygon();
        let [inner, t, outer] = site.radii;
        let depth = depth(table, site.centre, site.scale as f64 - t, limits, stop)? + margin as f64;

        let spare = table.degree().ilog2() as f64 + 4.0;
        let start = polygon.window(inner, depth + spare).start;
        let window = start
            ..polygon
                .window(outer, depth + spare + polygon.top(outer, start) - polygon.top(t, start))
                .end;
        let floor = polygon.top(t, start) - depth;

        let length = |e: f64| (((site.size(&window, e) - floor) / e).ceil().max(2.0) as usize, e);
        let circles =
            (0..40).map(|i| 1.3f64.powi(i).round()).filter(|e| site.log2_share() + e < 3.0);
        let (terms, circle) =
            circles.map(length).chain([(window.len(), 1.0)]).min_by_key(|cut| cut.0)?;
        let unit = (floor - site.growth(window.len()) - spare).floor() as i64;
        let bits = (polygon.sum(window.clone(), t, start) - unit as f64).max(64.0) as usize
            + 2 * spare as usize;
        (terms <= MOST_TERMS).then_some(Self {
            window,
            terms,
            circle,
            bits,
            unit,
            floor: floor as i64,
        })
    }

    /// At least what the powers outside the window and the end of the series add up to, for |w| ≤ 1.
    pub fn omitted(&self, site: &Site) -> Bound {
        let &Self { ref window, terms, circle, .. } = self;
        let [inner, _, outer] = site.radii;
        let side = |range, t: f64| Bound::exp2(site.table.polygon().sum(range, t, window.start));
        // Cauchy's estimate on |w| = 2ᵉ: the coefficients from n on add up to at most size/2^(e·n).
        let tail = match terms < window.len() {
            true => Bound::exp2(site.size(window, circle) - terms as f64 * circle),
            false => Bound::ZERO,
        };
        side(0..window.start, inner) + side(window.end..usize::MAX, outer) + tail
    }
}

/// About how many bits the least value on a disk lies below the largest term at its centre.
fn depth(
    table: &Table,
    centre: &Point,
    log2_share: f64,
    (allow, afford): Limits,
    stop: Stop,
) -> Option<f64> {
    let polygon = table.polygon();
    let t = centre.to_wide().log2_norm();
    let mut bits = 100;
    loop {
        let series = taylor(table, centre, 2, allow(bits), stop)?;
        let stretch = log2_share - series.step() as f64;
        let near = stretch.min(0.0);
        let [value, slope, bend] =
            [0, 1, 2].map(|n| series.coefficients()[n].norm().log2() + n as f64 * near);
        let size = value.max(slope).max(bend);
        if size > series.coefficients()[0].radius().log2() + 8.0 {
            let rate = ((slope - size).max((bend - size) / 2.0) + stretch - near).exp2();
            let fall = LOG2_E * rate.min(log2_share.exp2() * table.degree() as f64);
            return Some((polygon.top(t, series.pivot()) - size).max(0.0) + fall);
        }
        // At a triple root no precision is enough, so each try must be paid for.
        let terms = polygon.window(t, 2.0 * bits as f64).len();
        if !afford(super::cost(terms, 3, 2 * bits, !centre.is_real())) || allow(2 * bits) <= bits {
            return None;
        }
        bits *= 2;
    }
}
