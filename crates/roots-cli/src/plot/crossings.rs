//! Two real curves, and where they cross.

use std::error::Error;

use numeric_runtime::Sort;
use plotters::coord::Shift;
use plotters::prelude::*;
use polysystem::{Curve, Solutions, System};
use roots::Complex64;

use super::canvas::{SIDE, View};
use super::scene::{INK, ORANGE, Scene, frame};
use crate::failure::counted;

pub struct Crossings<'a> {
    system: &'a System,
    curves: [Curve; 2],
    /// The real solutions in view, with y as the imaginary part.
    dots: Vec<(Complex64, usize)>,
    view: View,
    hidden: usize,
}

/// The square around some points, without any that are far from most. With no extent, it has no size.
fn square(points: &[Complex64]) -> View {
    let ranked = |part: &dyn Fn(&Complex64) -> f64, quarters: usize| {
        let mut parts: Vec<_> = points.iter().map(part).collect();
        parts.order_by(f64::total_cmp);
        parts.get(parts.len() * quarters / 4).copied().unwrap_or(0.0)
    };
    let middle = Complex64::new(ranked(&|z| z.re, 2), ranked(&|z| z.im, 2));
    let reach = 8.0 * ranked(&|z| (z - middle).norm(), 3);
    View::around([middle; 2], points.iter().copied().filter(|z| (z - middle).norm() <= reach))
}

impl<'a> Crossings<'a> {
    /// The view holds the crossings, and as much of the curves as is near them.
    pub fn new(system: &'a System, found: &Solutions) -> Self {
        let curves = system.curves();
        let point = |[x, y]: [f64; 2]| Complex64::new(x, y);
        let real = found.rows().iter().filter(|row| row.is_real());
        let mut dots: Vec<_> =
            real.map(|row| (point(row.to_real_point()), row.multiplicity())).collect();
        let is_drawn = |z: &Complex64| z.l1_norm() < 1e300;
        let mut points: Vec<_> = dots.iter().map(|dot| dot.0).filter(is_drawn).collect();
        let close = square(&points);
        let is_near = |z: &Complex64| {
            close.half_side == 0.0 || (z - close.centre).norm() < 12.0 * close.half_side
        };
        points.extend(
            curves.iter().flat_map(Curve::landmarks).map(point).filter(is_drawn).filter(is_near),
        );
        let View { centre, half_side } = square(&points);
        let least = if half_side > 0.0 { 1e-5 * centre.norm() } else { centre.norm().max(1.0) };
        let view = View { centre, half_side: least.max(1.3 * half_side).max(1e-300) };
        let hidden = dots.extract_if(.., |dot| view.pixel(dot.0).is_none()).count();
        Self { system, curves, dots, view, hidden }
    }

    /// The pieces of a curve, by marching squares on its values at every other pixel. A branch along which the sign does not change is missed.
    fn pieces(&self, curve: &Curve) -> Vec<[(f64, f64); 2]> {
        let View { centre, half_side } = self.view;
        let cells = SIDE / 2;
        // About the point of the view that is nearest to zero, the terms cancel no more than they do as written.
        let middle = [centre.re, centre.im];
        let base = middle.map(|x| 0f64.clamp(x - half_side, x + half_side));
        let rows = curve.around(base, half_side);
        let [across, up] = [0, 1].map(|axis| (middle[axis] - base[axis]) / half_side);
        // The grid is moved a little, so that no simple curve passes through its points.
        let at = |n: usize| ((2.0 * n as f64 + 0.137) / cells as f64 - 1.0) * 0.999;
        let horner = |terms: &[f64], x: f64| terms.iter().rfold(0.0, |sum, a| sum * x + a);
        let column = |i: usize| {
            let in_y: Vec<_> = rows.iter().map(|row| horner(row, across + at(i))).collect();
            (0..=cells).map(|j| horner(&in_y, up + at(j))).collect::<Vec<_>>()
        };
        let values = (0..=cells).map(column).collect::<Vec<_>>();
        let mut pieces = Vec::new();
        for (i, j) in (0..cells).flat_map(|i| (0..cells).map(move |j| (i, j))) {
            let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)];
            let zero = |&[(a, b), (c, d)]: &[(usize, usize); 2]| {
                let share = values[a][b] / (values[a][b] - values[c][d]);
                let between = |from, to| half_side * (at(from) + share * (at(to) - at(from)));
                ((values[a][b] < 0.0) != (values[c][d] < 0.0))
                    .then(|| (centre.re + between(a, c), centre.im + between(b, d)))
            };
            pieces.extend(
                corners.array_windows().filter_map(zero).collect::<Vec<_>>().as_chunks::<2>().0,
            );
        }
        pieces
    }
}

impl Scene for Crossings<'_> {
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: u32,
    ) -> Result<String, Box<dyn Error>> {
        let mut chart = frame(area, self.view, self.system.unknowns(), scale, 1.0)?;
        for (curve, colour) in self.curves.iter().zip([INK, ORANGE]) {
            chart.draw_series(
                self.pieces(curve)
                    .into_iter()
                    .map(|piece| PathElement::new(piece, colour.stroke_width(scale + scale / 2))),
            )?;
        }
        let dot = |&(z, count): &(Complex64, usize)| {
            Circle::new((z.re, z.im), (4 + 2 * u32::from(count > 1)) * scale, BLACK.filled())
        };
        chart.draw_series(self.dots.iter().map(dot))?;
        let hidden = if self.hidden > 0 {
            format!("; {} more out of view", self.hidden)
        } else {
            String::new()
        };
        Ok(format!(
            "the first curve is blue, the second orange; {}{hidden}",
            counted(self.dots.len(), "real crossing")
        ))
    }
}
