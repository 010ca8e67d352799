//! Pictures of the roots.

mod canvas;

use std::error::Error;
use std::f64::consts::TAU;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;

use crate::failure::{Failure, counted, printable};
use crate::{files, output};
pub use canvas::{Canvas, Mark, mark};

/// The side of the square that shows the plane, and the margins around it, in pixels.
const SIDE: u32 = canvas::SIDE as u32;
const LEFT: u32 = 80;
const RIGHT: u32 = 30;
const TOP: u32 = 70;
const BOTTOM: u32 = 50;
const SIZE: (u32, u32) = (LEFT + SIDE + RIGHT, TOP + SIDE + BOTTOM);
/// A bitmap is drawn this many times too large and then averaged, which smooths its edges.
const OVERSAMPLING: u32 = 3;
/// The density is shown by single pixels in a bitmap of at least so many roots, and otherwise by squares of `BIN`.
const FINE: usize = 200_000;
const BIN: usize = 3;
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(20, 70, 160);
const ORANGE: RGBColor = RGBColor(225, 110, 0);
const GREY: RGBColor = RGBColor(110, 110, 110);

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

    pub fn draw(&self, canvas: Canvas, title: &str) -> Result<(), Failure> {
        let bytes = self
            .render(&Scene::new(canvas, title, self.png))
            .map_err(|error| Failure::File(format!("cannot draw the plot: {error}")))?;
        output::write(Some(self.path), |out| Ok(out.write_all(&bytes)?))
    }

    fn render(&self, scene: &Scene) -> Result<Vec<u8>, Box<dyn Error>> {
        register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
            .map_err(|_| "the font is damaged")?;
        if !self.png {
            let mut svg = String::new();
            scene.draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())?;
            return Ok(svg.into_bytes());
        }
        let (scale, mut bytes) = (OVERSAMPLING as usize, Vec::new());
        let width = 3 * SIZE.0 as usize;
        let mut large = vec![0; width * SIZE.1 as usize * scale * scale];
        scene.draw(
            &BitMapBackend::with_buffer(&mut large, (SIZE.0 * OVERSAMPLING, SIZE.1 * OVERSAMPLING))
                .into_drawing_area(),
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

struct Scene {
    title: String,
    canvas: Canvas,
    /// The backend's pixels for one of the picture's.
    scale: u32,
    /// The side of a square of the density.
    bin: usize,
}

impl Scene {
    fn new(mut canvas: Canvas, title: &str, is_bitmap: bool) -> Self {
        canvas.close();
        let title = printable(title);
        let title = if title.chars().count() > 60 {
            title.chars().take(59).chain(['…']).collect()
        } else {
            title
        };
        let bin = if is_bitmap && canvas.shown >= FINE { 1 } else { BIN };
        Self { title, canvas, scale: if is_bitmap { OVERSAMPLING } else { 1 }, bin }
    }

    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
    ) -> Result<(), Box<dyn Error>> {
        area.fill(&WHITE)?;
        let Self { canvas: Canvas { view, dots, shown, hidden, .. }, scale, .. } = self;
        let mut caption = counted(*shown, "root");
        if !self.canvas.density.is_empty() {
            let most = self.draw_density(area)?;
            caption +=
                &format!("; shade is the logarithm of the density, up to {most:.0} in a square");
        }
        if *hidden > 0 {
            caption += &format!("; {hidden} more out of view");
        }
        let range = |middle: f64| middle - view.half_side..middle + view.half_side;
        let (xs, ys) = (range(view.centre.re), range(view.centre.im));
        let mut chart = ChartBuilder::on(area);
        chart.margin_top(TOP * scale).margin_right(RIGHT * scale).margin_left(10 * scale);
        chart.x_label_area_size(BOTTOM * scale).y_label_area_size((LEFT - 10) * scale);
        let mut chart = chart.build_cartesian_2d(xs.clone(), ys.clone())?;
        let label = |x: &f64| {
            if view.half_side < 1e5 || *x == 0.0 {
                format!("{}", (x * 1e3).round() / 1e3 + 0.0)
            } else {
                format!("{x:.1e}")
            }
        };
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh().x_desc("Re z").y_desc("Im z").label_style((FONT, 17 * scale));
        mesh.axis_style(BLACK.stroke_width(*scale)).set_all_tick_mark_size(5 * scale);
        mesh.x_label_formatter(&label).y_label_formatter(&label).draw()?;
        // Lines are faint over a density, which has detail of its own.
        let (ink, faint) = (
            |colour: RGBAColor| colour.stroke_width(*scale),
            if dots.is_empty() { 0.3 } else { 1.0 },
        );
        let axes = [[(xs.start, 0.0), (xs.end, 0.0)], [(0.0, ys.start), (0.0, ys.end)]];
        chart.draw_series(axes.map(|line| PathElement::new(line, ink(GREY.mix(0.6 * faint)))))?;
        let radius = [300, 3000].iter().filter(|&&count| dots.len() <= count).count() as u32 + 1;
        let dot = |&(z, count): &Mark| {
            Circle::new((z.re, z.im), (radius + 2 * u32::from(count > 1)) * scale, INK.filled())
        };
        chart.draw_series(dots.iter().map(dot))?;
        let circle: Vec<_> =
            (0..=360).map(|degrees| (f64::from(degrees) * TAU / 360.0).sin_cos()).collect();
        chart.draw_series([PathElement::new(circle, ink(ORANGE.mix(0.7 * faint)))])?;
        for (text, size, top) in [(&self.title, 26, 10), (&caption, 17, 42)] {
            let place = ((LEFT * scale) as i32, (top * scale) as i32);
            area.draw_text(text, &(FONT, size * scale).into_text_style(area), place)?;
        }
        Ok(area.present()?)
    }

    /// Returns the largest count in a square.
    fn draw_density<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
    ) -> Result<f64, Box<dyn Error>> {
        let (side, bins) = (canvas::SIDE, canvas::SIDE / self.bin);
        let mut counts = vec![0.0; bins * bins];
        for (index, count) in self.canvas.density.iter().enumerate() {
            counts[index / side / self.bin * bins + index % side / self.bin] += count;
        }
        // The darkest shade is reached early, so that a few crowded squares do not wash out the rest.
        let mut filled: Vec<f64> = counts.iter().copied().filter(|&count| count > 0.0).collect();
        filled.sort_by(f64::total_cmp);
        let darkest = filled.get(filled.len() * 995 / 1000).map_or(2.0, |count| count.max(2.0));
        let size = (self.bin as u32 * self.scale) as i32;
        for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.02) {
            let share = ((3.0 * count).ln_1p() / (3.0 * darkest).ln_1p()).min(1.0);
            let blend = |dark: f64, power: f64| (255.0 + (dark - 255.0) * share.powf(power)) as u8;
            let x = (LEFT * self.scale) as i32 + (index % bins) as i32 * size;
            let y = (TOP * self.scale) as i32 + (index / bins) as i32 * size;
            let colour = RGBColor(blend(5.0, 0.9), blend(20.0, 1.5), blend(80.0, 3.0));
            area.draw(&Rectangle::new([(x, y), (x + size, y + size)], colour.filled()))?;
        }
        Ok(filled.last().copied().unwrap_or(0.0))
    }
}
