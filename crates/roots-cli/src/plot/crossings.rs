//! Two real curves, and where they cross.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use polysystem::{Solutions, System};
use roots::Complex64;

use super::canvas::{Mark, SIDE, View};
use super::{INK, ORANGE, Scene, frame};
use crate::failure::counted;

pub struct Crossings<'a> {
    system: &'a System,
    /// The real solutions in view, with y as the imaginary part.
    dots: Vec<Mark>,
    view: View,
    hidden: usize,
}

impl<'a> Crossings<'a> {
    pub fn new(system: &'a System, found: &Solutions) -> Self {
        let real = found.rows().iter().filter(|row| row.is_real());
        let point = |row: &polysystem::Row| {
            let [x, y] = row.disks().each_ref().map(|disk| disk.centre().to_wide().in_units(0).re);
            (Complex64::new(x, y), row.multiplicity())
        };
        let mut dots: Vec<_> = real.map(point).collect();
        let view = View::of(&dots);
        let view = View { half_side: 1.4 * view.half_side, ..view };
        let hidden = dots.extract_if(.., |dot| view.pixel(dot.0).is_none()).count();
        Self { system, dots, view, hidden }
    }

    /// The pieces of a curve, by marching squares on its values at every other pixel. A branch along which the sign does not change is missed.
    fn pieces(&self, curve: &[Vec<f64>]) -> Vec<[(f64, f64); 2]> {
        let (View { centre, half_side }, cells) = (self.view, SIDE / 2);
        // The grid is moved a little, so that no simple curve passes through its points.
        let at = |middle: f64, n: usize| {
            middle + half_side * ((2.0 * n as f64 + 0.137) / cells as f64 - 1.0) * 0.999
        };
        let horner = |terms: &[f64], x: f64| terms.iter().rfold(0.0, |sum, a| sum * x + a);
        let column = |i: usize| {
            let in_y: Vec<_> = curve.iter().map(|row| horner(row, at(centre.re, i))).collect();
            (0..=cells).map(|j| horner(&in_y, at(centre.im, j))).collect::<Vec<_>>()
        };
        let (values, mut pieces) = ((0..=cells).map(column).collect::<Vec<_>>(), Vec::new());
        for (i, j) in (0..cells).flat_map(|i| (0..cells).map(move |j| (i, j))) {
            let corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1), (i, j)];
            let zero = |&[(a, b), (c, d)]: &[(usize, usize); 2]| {
                let share = values[a][b] / (values[a][b] - values[c][d]);
                let between = |middle: f64, from: usize, to: usize| {
                    at(middle, from) + share * (at(middle, to) - at(middle, from))
                };
                ((values[a][b] < 0.0) != (values[c][d] < 0.0) && share.is_finite())
                    .then(|| (between(centre.re, a, c), between(centre.im, b, d)))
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
        for (curve, colour) in self.system.to_floats().iter().zip([INK, ORANGE]) {
            chart.draw_series(
                self.pieces(curve)
                    .into_iter()
                    .map(|piece| PathElement::new(piece, colour.stroke_width(scale + scale / 2))),
            )?;
        }
        let dot = |&(z, count): &Mark| {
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
