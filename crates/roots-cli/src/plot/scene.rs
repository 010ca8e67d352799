//! What all pictures share: their measures, colours and axes.

use super::canvas::{self, View};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::error::Error;

/// The side of the square that shows the plane, and the margins around it, in pixels.
const SIDE: u32 = canvas::SIDE as u32;
pub(super) const LEFT: u32 = 80;
const RIGHT: u32 = 30;
pub(super) const TOP: u32 = 70;
const BOTTOM: u32 = 50;
pub(super) const SIZE: (u32, u32) = (LEFT + SIDE + RIGHT, TOP + SIDE + BOTTOM);
pub(super) const FONT: &str = "sans-serif";
pub(super) const INK: RGBColor = RGBColor(20, 70, 160);
pub(super) const ORANGE: RGBColor = RGBColor(225, 110, 0);
pub(super) const GREY: RGBColor = RGBColor(110, 110, 110);

/// What a picture shows.
pub trait Scene {
    /// Draws it with so many of the backend's pixels for one of the picture's, and returns its caption.
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: u32,
    ) -> Result<String, Box<dyn Error>>;
}

type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Draws the scales of a view, and its two axes with this share of their usual ink.
pub(super) fn frame<'a, B: DrawingBackend<ErrorType: 'static>>(
    area: &'a DrawingArea<B, Shift>,
    view: View,
    names: [&str; 2],
    scale: u32,
    faint: f64,
) -> Result<Chart<'a, B>, Box<dyn Error>> {
    let range = |middle: f64| middle - view.half_side..middle + view.half_side;
    let (xs, ys) = (range(view.centre.re), range(view.centre.im));
    let mut chart = ChartBuilder::on(area);
    chart.margin_top(TOP * scale).margin_right(RIGHT * scale).margin_left(10 * scale);
    chart.x_label_area_size(BOTTOM * scale).y_label_area_size((LEFT - 10) * scale);
    let mut chart = chart.build_cartesian_2d(xs.clone(), ys.clone())?;
    // The ticks are at least a tenth of the half side apart, so the digits below that are rounding.
    let last = view.half_side.log10().floor() - 2.0;
    let label = |x: &f64| {
        let digits = (x.abs().log10().floor() - last).max(0.0) as usize;
        match format!("{x:.digits$e}").parse::<f64>().unwrap_or(*x) {
            x if x.abs() < 10f64.powf(last) => "0".into(),
            x if (1e-4..1e5).contains(&x.abs()) => x.to_string(),
            x => format!("{x:e}"),
        }
    };
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().x_desc(names[0]).y_desc(names[1]).label_style((FONT, 17 * scale));
    mesh.axis_style(BLACK.stroke_width(scale)).set_all_tick_mark_size(5 * scale);
    mesh.x_label_formatter(&label).y_label_formatter(&label).draw()?;
    let axes = [[(xs.start, 0.0), (xs.end, 0.0)], [(0.0, ys.start), (0.0, ys.end)]];
    let axes = axes.into_iter().zip([&ys, &xs]).filter(|(_, across)| across.contains(&0.0));
    chart.draw_series(
        axes.map(|(line, _)| PathElement::new(line, GREY.mix(0.6 * faint).stroke_width(scale))),
    )?;
    Ok(chart)
}
