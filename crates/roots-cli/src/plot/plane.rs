//! Roots in the complex plane, as dots or by their density.

use std::error::Error;
use std::f64::consts::TAU;

use numeric_runtime::Sort;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::canvas::{self, Canvas, Mark};
use super::scene::{INK, LEFT, ORANGE, Scene, TOP, frame};
use crate::failure::counted;

/// The density is shown by single pixels in a bitmap of at least so many roots, and otherwise by squares of `BIN`.
const FINE: usize = 200_000;
const BIN: usize = 3;

impl Scene for Canvas {
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: u32,
    ) -> Result<String, Box<dyn Error>> {
        let Self { view, dots, shown, hidden, .. } = self;
        let mut caption = counted(*shown, "root");
        if !self.density.is_empty() {
            let most = self.draw_density(area, scale)?;
            caption +=
                &format!("; shade is the logarithm of the density, up to {most:.0} in a square");
        }
        if *hidden > 0 {
            caption += &format!("; {hidden} more out of view");
        }
        // Lines are faint over a density, which has detail of its own.
        let faint = if dots.is_empty() { 0.3 } else { 1.0 };
        let mut chart = frame(area, *view, ["Re z", "Im z"], scale, faint)?;
        let radius = [300, 3000].iter().filter(|&&count| dots.len() <= count).count() as u32 + 1;
        let dot = |&(z, count): &Mark| {
            Circle::new((z.re, z.im), (radius + 2 * u32::from(count > 1)) * scale, INK.filled())
        };
        chart.draw_series(dots.iter().map(dot))?;
        let circle: Vec<_> =
            (0..=360).map(|degrees| (f64::from(degrees) * TAU / 360.0).sin_cos()).collect();
        chart
            .draw_series([PathElement::new(circle, ORANGE.mix(0.7 * faint).stroke_width(scale))])?;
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
        let bin = if scale > 1 && self.shown >= FINE { 1 } else { BIN };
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
