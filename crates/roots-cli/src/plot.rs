//! Pictures of the roots.

use std::error::Error;
use std::f64::consts::TAU;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;
use roots::{Complex64, Disk};

use crate::failure::{Failure, counted, printable};
use crate::{files, output};

/// The side of the square that shows the plane, and the margins around it, in pixels.
const SIDE: u32 = 720;
const LEFT: u32 = 80;
const RIGHT: u32 = 30;
const TOP: u32 = 70;
const BOTTOM: u32 = 50;
const SIZE: (u32, u32) = (LEFT + SIDE + RIGHT, TOP + SIDE + BOTTOM);
/// With more roots than this, squares of `BIN` pixels show their density.
const MAX_DOTS: usize = 20_000;
const BIN: u32 = 3;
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

    pub fn draw(&self, roots: &[Disk], title: &str) -> Result<(), Failure> {
        let bytes = self
            .render(&Scene::new(roots, title))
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
        let (mut pixels, mut bytes) = (vec![0; (3 * SIZE.0 * SIZE.1) as usize], Vec::new());
        scene.draw(&BitMapBackend::with_buffer(&mut pixels, SIZE).into_drawing_area())?;
        let mut encoder = png::Encoder::new(&mut bytes, SIZE.0, SIZE.1);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header()?.write_image_data(&pixels)?;
        Ok(bytes)
    }
}

struct Scene {
    title: String,
    /// The roots in view, with their multiplicities.
    points: Vec<(Complex64, usize)>,
    hidden: usize,
    centre: Complex64,
    half_side: f64,
}

impl Scene {
    /// A square view of the unit circle and the roots. Of many roots, a few far ones are left out.
    fn new(roots: &[Disk], title: &str) -> Self {
        let place = |disk: &Disk| {
            Some((disk.to_wide().in_units(0), disk.multiplicity()))
                .filter(|(z, _)| z.l1_norm() < 1e300)
        };
        let mut points: Vec<_> = roots.iter().filter_map(place).collect();
        let mut sizes: Vec<f64> = points.iter().map(|(z, _)| z.norm()).collect();
        let most = if sizes.len() < 100 {
            f64::INFINITY
        } else {
            1.3 * sizes.select_nth_unstable_by(points.len() * 9 / 10, f64::total_cmp).1.max(1.0)
        };
        let framed = points.iter().map(|point| point.0).filter(|z| z.norm() <= most);
        let corners = (Complex64::new(-1.0, -1.0), Complex64::new(1.0, 1.0));
        let (low, high) = framed.fold(corners, |(low, high), z| {
            (
                Complex64::new(low.re.min(z.re), low.im.min(z.im)),
                Complex64::new(high.re.max(z.re), high.im.max(z.im)),
            )
        });
        let (centre, half_side) =
            ((low + high) / 2.0, 0.54 * (high.re - low.re).max(high.im - low.im));
        points.retain(|(z, _)| (z.re - centre.re).abs().max((z.im - centre.im).abs()) < half_side);
        let hidden = roots.iter().map(Disk::multiplicity).sum::<usize>()
            - points.iter().map(|point| point.1).sum::<usize>();
        let title = printable(title);
        let title = if title.chars().count() > 60 {
            title.chars().take(59).chain(['…']).collect()
        } else {
            title
        };
        Self { title, points, hidden, centre, half_side }
    }

    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
    ) -> Result<(), Box<dyn Error>> {
        area.fill(&WHITE)?;
        let range = |middle: f64| middle - self.half_side..middle + self.half_side;
        let (xs, ys) = (range(self.centre.re), range(self.centre.im));
        let mut chart = ChartBuilder::on(area);
        chart
            .margin_top(TOP)
            .margin_right(RIGHT)
            .x_label_area_size(BOTTOM)
            .margin_left(10)
            .y_label_area_size(LEFT - 10);
        let mut chart = chart.build_cartesian_2d(xs.clone(), ys.clone())?;
        let label = |x: &f64| {
            if self.half_side < 1e5 || *x == 0.0 {
                format!("{}", (x * 1e3).round() / 1e3 + 0.0)
            } else {
                format!("{x:.1e}")
            }
        };
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .x_desc("Re z")
            .y_desc("Im z")
            .label_style((FONT, 17))
            .x_label_formatter(&label)
            .y_label_formatter(&label)
            .draw()?;
        let axes = [[(xs.start, 0.0), (xs.end, 0.0)], [(0.0, ys.start), (0.0, ys.end)]];
        chart.draw_series(axes.map(|line| PathElement::new(line, GREY.mix(0.6))))?;

        let mut caption = counted(self.points.iter().map(|point| point.1).sum(), "root");
        if self.points.len() <= MAX_DOTS {
            let radius =
                [300, 3000].iter().filter(|&&count| self.points.len() <= count).count() as u32 + 1;
            chart.draw_series(self.points.iter().map(|&(z, count)| {
                Circle::new((z.re, z.im), radius + 2 * u32::from(count > 1), INK.filled())
            }))?;
        } else {
            caption += &format!(
                "; shade is the logarithm of the density, up to {} in a square",
                self.draw_density(area)?
            );
        }
        let circle: Vec<_> =
            (0..=360).map(|degrees| (f64::from(degrees) * TAU / 360.0).sin_cos()).collect();
        chart.draw_series([PathElement::new(circle, ORANGE.mix(0.7))])?;
        if self.hidden > 0 {
            caption += &format!("; {} more out of view", self.hidden);
        }
        area.draw_text(&self.title, &(FONT, 26).into_text_style(area), (LEFT as i32, 10))?;
        area.draw_text(
            &caption,
            &(FONT, 17).into_text_style(area).color(&BLACK),
            (LEFT as i32, 42),
        )?;
        Ok(area.present()?)
    }

    /// Returns the largest count in a square.
    fn draw_density<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
    ) -> Result<usize, Box<dyn Error>> {
        let bins = (SIDE / BIN) as usize;
        let bin = |offset: f64| {
            (((offset / self.half_side + 1.0) / 2.0 * bins as f64) as usize).min(bins - 1)
        };
        let mut counts = vec![0; bins * bins];
        for (z, count) in &self.points {
            counts[bin(self.centre.im - z.im) * bins + bin(z.re - self.centre.re)] += count;
        }
        let most = counts.iter().copied().max().unwrap_or(1);
        for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let share = (count as f64).ln() / (most.max(2) as f64).ln();
            let blend = |light: f64, dark: f64| (light + (dark - light) * share) as u8;
            let (x, y) = (
                (LEFT + (index % bins) as u32 * BIN) as i32,
                (TOP + (index / bins) as u32 * BIN) as i32,
            );
            let colour = RGBColor(blend(170.0, 5.0), blend(205.0, 25.0), blend(240.0, 100.0));
            area.draw(&Rectangle::new(
                [(x, y), (x + BIN as i32, y + BIN as i32)],
                colour.filled(),
            ))?;
        }
        Ok(most)
    }
}
