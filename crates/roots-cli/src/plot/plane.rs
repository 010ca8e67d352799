//! Roots in the complex plane, as dots or by their density.

use std::cmp::Ordering;
use std::error::Error;
use std::f64::consts::TAU;

use numeric_runtime::Sort;
use plotters::coord::Shift;
use plotters::prelude::*;
use roots::Complex64;

use super::canvas::{self, Canvas, Guide, Mark};
use super::scene::{GREY, INK, LEFT, ORANGE, Scene, TOP, frame};
use crate::failure::counted;

/// The density is shown by single pixels in a bitmap of at least so many roots, and otherwise by squares of `BIN`.
const FINE: usize = 200_000;
const BIN: usize = 3;

fn colour(mark: &Mark) -> RGBColor {
    match mark.side {
        Some(None) => GREY,
        Some(Some(Ordering::Equal)) => RGBColor(0, 140, 90),
        Some(Some(Ordering::Greater)) => RGBColor(200, 30, 40),
        _ => INK,
    }
}

fn circle(centre: Complex64, radius: f64, sides: u32) -> impl Iterator<Item = Complex64> {
    (0..=sides)
        .map(move |k| centre + Complex64::from_polar(radius, TAU * f64::from(k) / f64::from(sides)))
}

impl Scene for Canvas {
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: u32,
    ) -> Result<String, Box<dyn Error>> {
        let Self { view, dots, shown: [zeros, poles], hidden, .. } = self;
        let mut caption = match poles {
            0 => counted(*zeros, "root"),
            _ => format!("{} (×), {}", counted(*poles, "pole"), counted(*zeros, "zero")),
        };
        if dots.iter().any(|mark| mark.side.is_some()) {
            let [less, greater] = if let Guide::Circle(_) = self.curve {
                ["inside", "outside"]
            } else {
                ["left", "right"]
            };
            caption += &format!("; blue is {less}, green on the curve, red {greater}");
        }
        if !self.density.is_empty() {
            let most = self.draw_density(area, scale)?;
            caption +=
                &format!("; shade is the logarithm of the density, up to {most:.0} in a square");
        }
        if *hidden > 0 {
            caption += &format!("; {hidden} more out of view, past the arrows");
        }
        // Lines are faint over a density, which has detail of its own.
        let faint = if dots.is_empty() { 0.3 } else { 1.0 };
        let mut chart = frame(area, *view, ["Re z", "Im z"], scale, faint)?;
        // What lies outside the view is cut off here, since the chart would draw it along its edge.
        let is_in_view = |z: &Complex64| view.pixel(*z).is_some();
        let curve: Vec<_> = match self.curve {
            Guide::Circle(radius) => circle(Complex64::ZERO, radius, 720).collect(),
            Guide::Line(x) => [-0.998, 0.998]
                .map(|y| Complex64::new(x, view.centre.im + y * view.half_side))
                .into(),
        };
        let path = |run: &[Complex64]| run.iter().map(|z| (z.re, z.im)).collect::<Vec<_>>();
        let arcs = curve.split(|z| !is_in_view(z)).filter(|arc| arc.len() > 1);
        chart.draw_series(
            arcs.map(|arc| {
                PathElement::new(path(arc), ORANGE.mix(0.7 * faint).stroke_width(scale))
            }),
        )?;
        let size = [300, 3000].iter().filter(|&&count| dots.len() <= count).count() as u32 + 1;
        let size = |mark: &Mark| (size + 2 * u32::from(mark.count > 1)) * scale;
        let wide = dots.iter().filter(|mark| mark.radius > view.half_side / 100.0);
        chart.draw_series(wide.map(|mark| {
            Polygon::new(
                path(&circle(mark.z, mark.radius, 72).collect::<Vec<_>>()),
                colour(mark).mix(0.2),
            )
        }))?;
        let (crosses, points): (Vec<_>, Vec<_>) = dots.iter().partition(|mark| mark.is_pole);
        let at = |mark: &Mark| (mark.z.re, mark.z.im);
        chart.draw_series(
            points.into_iter().map(|mark| Circle::new(at(mark), size(mark), colour(mark).filled())),
        )?;
        chart.draw_series(crosses.into_iter().map(|mark| {
            Cross::new(at(mark), size(mark) + 2 * scale, colour(mark).stroke_width(2 * scale))
        }))?;
        let arrow = |mark: &Mark| {
            let way = mark.z - view.centre;
            let way = way / way.re.abs().max(way.im.abs());
            let corners =
                [Complex64::ZERO, Complex64::new(-0.04, 0.014), Complex64::new(-0.04, -0.014)];
            Polygon::new(
                path(&corners.map(|corner| {
                    view.centre + way * (corner / way.norm() + 0.99) * view.half_side
                })),
                colour(mark),
            )
        };
        chart.draw_series(self.far.iter().map(arrow))?;
        Ok(caption)
    }
}

impl Canvas {
    /// Returns the largest count in a square.
    fn draw_density<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: u32,
    ) -> Result<f64, Box<dyn Error>> {
        let bin = if scale > 1 && self.shown[0] + self.shown[1] >= FINE { 1 } else { BIN };
        let side = canvas::SIDE;
        let bins = canvas::SIDE / bin;
        let mut counts = vec![0.0; bins * bins];
        for (index, count) in self.density.iter().enumerate() {
            counts[index / side / bin * bins + index % side / bin] += count;
        }
        // The darkest shade is reached early, so that a few crowded squares do not wash out the rest.
        let mut filled: Vec<f64> = counts.iter().copied().filter(|&count| count > 0.0).collect();
        filled.order_by(f64::total_cmp);
        let darkest = filled.get(filled.len() * 995 / 1000).map_or(2.0, |count| count.max(2.0));
        let size = (bin as u32 * scale) as i32;
        for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.02) {
            let share = ((3.0 * count).ln_1p() / (3.0 * darkest).ln_1p()).min(1.0);
            let blend = |dark: f64, power: f64| (255.0 + (dark - 255.0) * share.powf(power)) as u8;
            let x = (LEFT * scale) as i32 + (index % bins) as i32 * size;
            let y = (TOP * scale) as i32 + (index / bins) as i32 * size;
            let colour = RGBColor(blend(5.0, 0.9), blend(20.0, 1.5), blend(80.0, 3.0));
            area.draw(&Rectangle::new([(x, y), (x + size, y + size)], colour.filled()))?;
        }
        Ok(filled.last().copied().unwrap_or(0.0))
    }
}
