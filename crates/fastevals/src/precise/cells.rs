//! Earlier ways to ask for the views of a [`LocalSeries`], cell by cell.

#![allow(deprecated)]

use std::f64::consts::{PI, TAU};

use bigfloat_series::{Ball, Batch, Complex64, Point, Wide, scale};
use cover::Ring;
use numeric_runtime::share;

use super::{LocalSeries, Stop, View};
use crate::models::comb::Interleaving;
use crate::values::placing::{by_modulus, rings_through};
use crate::{Comb, Depth, Models, Table, UP};

/// A precision that [`models`] can have.
#[deprecated = "use `LocalSeries`"]
pub const MAX_MODEL_BITS: usize = 400;

/// One cell of a ring, on which z = C·(1 + ρw).
#[deprecated = "use `LocalSeries`, which takes eight disks at a time"]
pub struct Lens<'a> {
    ring: &'a Ring,
    series: &'a LocalSeries,
    whole: View,
}

/// Calls `look` once for each cell that holds any of the `points`, or for a real polynomial their mirror images.
/// The time is quasi-linear in the degree and the number of points.
#[deprecated = "use `LocalSeries`, which takes eight disks at a time"]
pub fn lenses<T: Send>(
    table: &Table,
    points: &[Wide],
    bits: usize,
    stop: Stop<'_>,
    look: &(dyn Fn(&Lens) -> T + Sync),
) -> Vec<T> {
    let (sorted, mut seen) = (by_modulus(points.len(), &|index| points[index]), Vec::new());
    for (ring, share) in rings_through(table.polygon(), &Depth::Double, &sorted) {
        let count = ring.cells() as f64;
        let cell = |&(_, index): &(f64, usize)| {
            let angle = points[index].mantissa().arg();
            (if table.is_real() { angle.abs() } else { angle } / TAU * count)
                .round()
                .rem_euclid(count) as usize
        };
        let mut cells: Vec<_> = share.iter().map(cell).collect();
        cells.sort_unstable();
        cells.dedup();
        let Some(series) = LocalSeries::new(table, &ring, cells.len(), bits, stop) else {
            continue;
        };
        let visit = |cell: usize| {
            let rotation = (!stop()).then(|| Complex64::cis(TAU * cell as f64 / count))?;
            let whole = series.views(&[LocalSeries::cell(&ring, rotation)]).pop()??;
            Some(look(&Lens { ring: &ring, series: &series, whole }))
        };
        seen.extend(share::map(cells, visit).into_iter().flatten());
    }
    seen
}

impl Lens<'_> {
    /// The view of the whole cell.
    pub fn whole(&self) -> View {
        self.whole.clone()
    }

    /// The view of about the disk of this `radius` around the point `x` of another view, as far as that lies
    /// in the cell. `None` if nothing does.
    pub fn closer(&self, view: &View, x: Complex64, radius: f64) -> Option<View> {
        let (w, size) = self.place(view, x)?;
        let radius = radius.min((0.999 - w.norm()) / size);
        (radius > 0.0).then(|| self.series.views(&[view.part(x, radius)]).pop())??
    }

    /// Whether the point `x` of a view is in the cell's own part of the plane, or within `margin` of it in w.
    pub fn owns(&self, view: &View, x: Complex64, margin: f64) -> bool {
        let widest =
            PI / self.ring.cells() as f64 + margin * self.ring.radius() / self.ring.centre();
        let is_own =
            |(w, _)| self.ring.ownership(margin)(w) && self.ring.position(w).arg().abs() <= widest;
        self.place(view, x).is_some_and(is_own)
    }

    /// The w of a point of a view, and the radius of that view in w.
    fn place(&self, view: &View, x: Complex64) -> Option<(Complex64, f64)> {
        let ((centre, unit), (origin, factor)) = (self.whole.chart(), view.chart());
        let [offset, size] =
            [origin.difference(centre), factor.to_wide()].map(|z| (z / unit.to_wide()).in_units(0));
        x.is_finite().then(|| (offset + size * x, size.norm()))
    }
}

/// The combs of a whole fitted ring of the plane, for [`models`] at this precision.
#[deprecated = "use `LocalSeries`"]
pub fn combs(table: &Table, ring: &Ring, bits: usize) -> Vec<Comb> {
    let (cells, is_served) = (ring.cells(), LocalSeries::cost(table, ring, 0, bits).is_some());
    let all =
        Interleaving { cells, parts: if table.is_real() { 2 } else { 1 }, real: table.is_real() };
    (0..all.count()).filter(|_| cells >= 8 && is_served).map(|index| all.comb(index)).collect()
}

/// The models of one of those [`combs`]. Each has a constant of its own, which gives them all the same error.
#[deprecated = "use `LocalSeries`"]
pub fn models(
    table: &Table,
    ring: &Ring,
    comb: &Comb,
    bits: usize,
    stop: Stop<'_>,
) -> Option<Models> {
    let series =
        LocalSeries::new(table, ring, comb.length, bits, stop).filter(|_| comb.stride == 1)?;
    let (precision, radius) =
        (bits + 80, Point::from(Wide::new(ring.centre().into(), ring.exponent())));
    let root = Ball::root_of_unity(comb.turn, precision + 40);
    // Each centre is off by so little, beside the radius, that the model cannot change by a millionth of its error.
    let disk = |output: usize| {
        let turns = (comb.phase + (comb.turn - comb.step) * output as u64) % comb.turn;
        (root.pow(turns, precision).centre() * &radius, ring.radius() / ring.centre())
    };
    let views = share::gather(comb.length.div_ceil(8), 8, |group| {
        let outputs = 8 * group..comb.length.min(8 * group + 8);
        if stop() { vec![None] } else { series.views(&outputs.map(disk).collect::<Vec<_>>()) }
    });
    let levelled = |view: Option<View>| {
        let shift = -45 - Wide::from(view.as_ref()?.error()).exponent();
        Some(view?.model().iter().map(|term| term * scale(1.0, shift)).collect::<Vec<_>>())
    };
    let polynomials: Vec<_> = views.into_iter().map(levelled).collect::<Option<_>>()?;
    let errors = vec![scale(UP * UP, -44)];
    Some(Models { batch: Batch::from_polynomials(&polynomials), errors, ..Models::default() })
}

#[cfg(test)]
mod tests {
    use cover::{Chart, Domain, fitted};

    use super::*;
    use crate::Hardware;
    use crate::tests::{Oracle, assert_models, polynomials, turn};

    #[test]
    fn the_models_of_a_comb_are_within_their_bounds() {
        for (source, bits) in polynomials(300)[1..].iter().zip([60, 150, 60, 350]) {
            let (table, oracle) = (Table::new(source).unwrap(), Oracle::new(source, 500));
            for ring in
                fitted::rings(table.polygon(), &Hardware::new(), Domain::Plane).iter().step_by(5)
            {
                let (Chart::Fitted { pivot }, comb) = (ring.chart(), &combs(&table, ring, bits)[0])
                else {
                    continue;
                };
                let models = models(&table, ring, comb, bits, &|| false).unwrap();
                let rotation = turn(comb.phase as i64 - 3 * comb.step as i64, comb.turn)
                    .shifted(ring.exponent());
                let [origin, factor] =
                    [ring.centre(), ring.radius()].map(|x| rotation.mul(&Ball::from(x), 250));
                let model: Vec<_> = models.batch().polynomial(3).collect();
                assert_models(
                    &oracle,
                    pivot,
                    (origin.centre(), factor.centre()),
                    &model,
                    models.absolute_error(),
                );
            }
        }
    }

    #[test]
    fn a_lens_gives_closer_views_of_its_own_cell() {
        let source = &polynomials(300)[2];
        let table = Table::new(source).unwrap();
        let points = [1.0, 1.0, 3.0].map(|angle| Wide::from(Complex64::cis(angle)));
        let owned = lenses(&table, &points, 75, &|| false, &|lens| {
            let (whole, x) = (lens.whole(), Complex64::new(0.1, 0.2));
            assert!(lens.closer(&whole, x * 5.0, 0.1).is_none());
            let closer = lens.closer(&whole, x, 1e-3).unwrap();
            let w = |z: &Wide| {
                (Point::from(*z).difference(closer.chart().0) / closer.chart().1.to_wide())
                    .in_units(0)
            };
            points.iter().filter(|z| lens.owns(&closer, w(z), 1e-6)).count()
        });
        assert_eq!(owned, [2, 1]);
    }
}
