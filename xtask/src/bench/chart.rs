//! The log-log chart of time against degree.

use std::path::Path;

use anyhow::{Result, anyhow};
use plotters::prelude::*;
use plotters::style::register_font;

const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];

/// Curves come in pairs that share a colour, the second drawn thicker.
pub fn draw(path: &Path, curves: &[(String, Vec<(f64, f64)>)]) -> Result<()> {
    register_font("sans-serif", FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| anyhow!("the font is damaged"))?;
    let area = SVGBackend::new(path, (720, 480)).into_drawing_area();
    area.fill(&WHITE)?;
    let times = || curves.iter().flat_map(|(_, points)| points).map(|point| point.1);
    let least = times().fold(f64::INFINITY, f64::min);
    let most = times().fold(0.0, f64::max);
    let mut builder = ChartBuilder::on(&area);
    builder
        .caption("Time to find and prove every root", ("sans-serif", 22))
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(65);
    let mut chart = builder
        .build_cartesian_2d((90.0..1.1e6).log_scale(), (least / 2.0..most * 2.0).log_scale())?;
    let label = |x: &f64| format!("{x:.0e}");
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("degree")
        .y_desc("seconds")
        .label_style(("sans-serif", 15))
        .max_light_lines(0)
        .x_label_formatter(&label)
        .y_label_formatter(&label)
        .draw()?;
    for (i, (name, points)) in curves.iter().enumerate() {
        let style = COLOURS[i / 2 % COLOURS.len()].stroke_width(1 + 2 * (i % 2) as u32);
        let series = chart.draw_series(LineSeries::new(points.iter().copied(), style))?;
        series.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .background_style(WHITE)
        .label_font(("sans-serif", 15))
        .draw()?;
    Ok(area.present()?)
}
