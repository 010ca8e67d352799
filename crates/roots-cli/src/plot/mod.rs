//! Pictures of roots and of curves.

mod canvas;
mod crossings;
mod plane;
mod scene;

use std::error::Error;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::register_font;

use crate::failure::{Failure, printable, refuse};
use crate::{files, output};
pub use canvas::{Canvas, Mark, marks};
pub use crossings::Crossings;
use scene::{FONT, LEFT, SIZE, Scene};

/// A bitmap is drawn this many times too large and then averaged, which smooths its edges.
const OVERSAMPLING: u32 = 3;
/// A picture that is yet to be drawn.
pub struct Picture<'a> {
    path: &'a Path,
    png: bool,
}

impl<'a> Picture<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Failure> {
        match files::ending(Some(path)).as_str() {
            ending @ ("png" | "svg") => Ok(Self { path, png: ending == "png" }),
            _ => refuse(format!("a plot must end in .svg or .png, unlike {}", path.display())),
        }
    }

    pub fn draw(&self, scene: &impl Scene, title: &str) -> Result<(), Failure> {
        let bytes = self
            .render(scene, title)
            .map_err(|error| Failure::File(format!("cannot draw the plot: {error}")))?;
        output::write(Some(self.path), |out| out.write_all(&bytes))
    }

    fn render(&self, scene: &impl Scene, title: &str) -> Result<Vec<u8>, Box<dyn Error>> {
        register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
            .map_err(|_| "the font is damaged")?;
        if !self.png {
            let mut svg = String::new();
            paint(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(), scene, title, 1)?;
            return Ok(svg.into_bytes());
        }
        let scale = OVERSAMPLING as usize;
        let mut bytes = Vec::new();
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
    let caption = scene.draw(area, scale)?;
    let title = printable(title);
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
