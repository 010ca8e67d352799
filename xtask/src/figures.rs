//! `cargo xtask figures`: the pictures of the tutorial, from real answers and real rings.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::fs;

use anyhow::Result;
use cover::{CELL_RADIUS, Domain, fitted};
use fastevals::{Depth, Table};
use roots::random::Family;
use roots::{Complex64, Solver};

const BLUE: &str = "#2563a8";
const ORANGE: &str = "#d9730d";
const RED: &str = "#c22";

pub fn run() -> Result<()> {
    let docs = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");
    fs::write(format!("{docs}/disk.svg"), picture([640, 280], &disk()?))?;
    fs::write(format!("{docs}/rings.svg"), picture([640, 640], &rings()?))?;
    Ok(())
}

fn picture([width, height]: [u32; 2], body: &str) -> String {
    let size = format!("width='{width}' height='{height}'");
    let font = "font-family='sans-serif' font-size='14' text-anchor='middle'";
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' {size} {font}>\n<rect {size} fill='white'/>\n{body}</svg>\n"
    )
}

fn circle(centre: Complex64, radius: f64, style: &str) -> String {
    format!("<circle cx='{:.1}' cy='{:.1}' r='{radius:.1}' {style}/>\n", centre.re, centre.im)
}

fn label([x, y]: [f64; 2], colour: &str, text: &str) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' fill='{colour}'>{text}</text>\n")
}

/// The disk of the real root of x³ − x − 1, among the floats near it.
fn disk() -> Result<String> {
    /// The pixels from one float to the next.
    const STEP: f64 = 48.0;
    let p = [-1, -1, 0, 1];
    let solution = roots::solve(&p)?;
    let fine = Solver::new().digits(40).refine(&solution, &p)?;
    let (centre, radius) = solution.roots()[2].to_floats()?;
    let offset = fine.roots()[2].centre().difference(&centre.into()).in_units(0).re;
    let pixels = |length: f64| length / f64::EPSILON * STEP;
    let middle = Complex64::new(320.0, 140.0);
    let mut body = circle(
        middle,
        pixels(radius),
        &format!("fill='{BLUE}' fill-opacity='0.15' stroke='{BLUE}'"),
    );
    body += "<path d='M10 140H630' stroke='gray'/>\n";
    for float in -6..=6 {
        writeln!(body, "<path d='M{} 134v12' stroke='gray'/>", 320.0 + STEP * f64::from(float))?;
    }
    body += &circle(middle, 3.0, &format!("fill='{BLUE}'"));
    body += &circle(middle + pixels(offset), 4.0, &format!("fill='{RED}'"));
    body += &label([320.0, 124.0], BLUE, "the centre");
    body += &label([320.0 + pixels(offset), 168.0], RED, "the root");
    body += &label([540.0, 168.0], "gray", "floats, 2.2e-16 apart");
    body += &label(
        [320.0, 28.0],
        BLUE,
        &format!("exactly one root is within {} of {}", roots::Bound::from(radius), centre.re),
    );
    Ok(body)
}

/// The cells and the roots of Gaussian noise, in a window around the unit circle.
fn rings() -> Result<String> {
    const HALF_WIDTH: f64 = 1.6;
    let p = Family::Kac.real(100, 1);
    let table = Table::new(&p)?;
    let scale = 320.0 / HALF_WIDTH;
    let place = |z: Complex64| z.conj() * scale + Complex64::new(320.0, 320.0);
    let mut body = String::new();
    let rings = fitted::across(
        table.polygon(),
        0.02f64.log2()..2.3f64.log2(),
        &Depth::Hardware,
        Domain::Plane,
    );
    for (ring, colour) in rings.iter().zip([BLUE, ORANGE].iter().cycle()) {
        let unit = (ring.exponent() as f64).exp2();
        writeln!(
            body,
            "<g fill='{colour}' fill-opacity='0.08' stroke='{colour}' stroke-width='0.5'>"
        )?;
        for cell in 0..ring.cells() {
            let centre = Complex64::from_polar(
                ring.centre() * unit,
                TAU * cell as f64 / ring.cells() as f64,
            );
            body += &circle(place(centre), CELL_RADIUS * ring.radius() * unit * scale, "");
        }
        body += "</g>\n";
    }
    for root in roots::solve(&p)?.to_complex()? {
        body += &circle(place(root), 2.5, "");
    }
    Ok(body)
}
