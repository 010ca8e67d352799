//! Pictures of roots and of curves.

mod canvas;
mod crossings;
mod plane;

use std::error::Error;
use std::path::Path;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::register_font;

use crate::failure::{Failure, printable};
use crate::{files, output};
use canvas::View;
pub use canvas::{Canvas, Mark, mark};
pub use crossings::Crossings;

/// The side of the square that shows the plane, and the margins around it, in pixels.
const SIDE: u32 = canvas::SIDE as u32;
const LEFT: u32 = 80;
const RIGHT: u32 = 30;
const TOP: u32 = 70;
const BOTTOM: u32 = 50;
const SIZE: (u32, u32) = (LEFT + SIDE + RIGHT, TOP + SIDE + BOTTOM);
/// A bitmap is drawn this many times too large and then averaged, which smooths its edges.
const OVERSAMPLING: u32 = 3;
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(20, 70, 160);
const ORANGE: RGBColor = RGBColor(225, 110, 0);
const GREY: RGBColor = RGBColor(110, 110, 110);

/// What a picture shows.
pub trait Scene {
    /// Draws it with so many of the backend's pixels for one of the picture's, and returns its caption.
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: u32,
    ) -> Result<String, Box<dyn Error>>;
}

/// A picture that is yet to be drawn.
pub struct Picture<'a> {
    path: &'a Path,
    png: bool,
}

impl<'a> Picture<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Failure> {
        match files::ending(Some(path)).as_str() {
            ending @ ("png" | "svg") => Ok(Self { path, png: ending == "png" }),
            _ => Err(Failure::Input(format!(
                "a plot must end in .svg or .png, unlike {}",
                path.display()
            ))),
        }
    }

    pub fn draw(&self, scene: &impl Scene, title: &str) -> Result<(), Failure> {
        let bytes = self
            .render(scene, title)
            .map_err(|error| Failure::File(format!("cannot draw the plot: {error}")))?;
        output::write(Some(self.path), |out| Ok(out.write_all(&bytes)?))
    }

    fn render(&self, scene: &impl Scene, title: &str) -> Result<Vec<u8>, Box<dyn Error>> {
        register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
            .map_err(|_| "the font is damaged")?;
        if !self.png {
            let mut svg = String::new();
            paint(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(), scene, title, 1)?;
            return Ok(svg.into_bytes());
        }
        let (scale, mut bytes) = (OVERSAMPLING as usize, Vec::new());
        let width = 3 * SIZE.0 as usize;
        let mut large = vec![0; width * SIZE.1 as usize * scale * scale];
        paint(
            &BitMapBackend::with_buffer(&mut large, (SIZE.0 * OVERSAMPLING, SIZE.1 * OVERSAMPLING))
                .into_drawing_area(),
            scene,
            title,
            OVERSAMPLING,
        )?;
        let average = |index: usize| {
            let corner =
                (index / width * scale * width + index % width / 3 * 3) * scale + index % 3;
            let sample =
                |i: usize| usize::from(large[corner + i / scale * width * scale + i % scale * 3]);
            ((0..scale * scale).map(sample).sum::<usize>() / (scale * scale)) as u8
        };
        let pixels: Vec<u8> = (0..width * SIZE.1 as usize).map(average).collect();
        let mut encoder = png::Encoder::new(&mut bytes, SIZE.0, SIZE.1);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(bytes)
    }
}

/// Draws a scene under its title and caption.
fn paint<B: DrawingBackend<ErrorType: 'static>>(
    area: &DrawingArea<B, Shift>,
    scene: &impl Scene,
    title: &str,
    scale: u32,
) -> Result<(), Box<dyn Error>> {
    area.fill(&WHITE)?;
    let (caption, title) = (scene.draw(area, scale)?, printable(title));
    let title = if title.chars().count() > 60 {
        title.chars().take(59).chain(['…']).collect()
    } else {
        title
    };
    for (text, size, top) in [(&title, 26, 10), (&caption, 17, 42)] {
        let place = ((LEFT * scale) as i32, (top * scale) as i32);
        area.draw_text(text, &(FONT, size * scale).into_text_style(area), place)?;
    }
    Ok(area.present()?)
}

type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Draws the scales of a view, and its two axes with this share of their usual ink.
fn frame<'a, B: DrawingBackend<ErrorType: 'static>>(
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
