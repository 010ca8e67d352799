//! `roots poly`.

use std::fmt::Write as _;

use roots::{Coefficients, Complex64, Wide};

use crate::args::Poly;
use crate::failure::Failure;
use crate::job::warn_of_notes;
use crate::{files, output};

pub fn run(args: &Poly) -> Result<(), Failure> {
    let name = files::name(&args.roots);
    let output = args.output.as_deref();
    output::check(&[&args.roots], &[output])?;
    let reader = args.flags.0.list_reader();
    let list =
        warn_of_notes(&name, reader.read_numbers(&files::read(&args.roots, files::available())?))?;
    let mut rounded = vec![Wide::default(); list.polynomial().terms()];
    files::check_memory("this product", 500 * rounded.len() as u64, files::available())?;
    list.polynomial().rounded(0, &mut rounded);
    let out_of_range =
        |what: &str| Failure::Input(format!("{name}: {what} is outside the range of f64"));
    if let Some(index) = rounded.iter().position(|z| !z.is_zero() && z.exponent().abs() > 1022) {
        return Err(out_of_range(&format!("root {}", index + 1)));
    }
    // Each part is rounded by itself, to the nearest float, so that what `solve` wrote reads back exactly.
    let nearest = |x: &roots::Number| x.to_double().map_or_else(|| x.to_f64(), |x| x.0);
    let values = list.into_polynomial().into_values();
    let roots: Vec<_> =
        values.iter().map(|z| Complex64::new(nearest(&z.re), nearest(&z.im))).collect();
    let coefficients = roots::from_roots(&roots).ok_or_else(|| out_of_range("a coefficient"))?;
    if files::ending(output) == "npy" {
        return output::write(output, |out| polyfile::write_floats(&coefficients, out));
    }
    let is_real = coefficients.is_real();
    let row = |(): &mut (), k: usize, text: &mut String| {
        let Complex64 { re, im } = coefficients[k] + Complex64::ZERO;
        _ = if is_real { writeln!(text, "{re:?}") } else { writeln!(text, "{re:?}{im:+?}j") };
    };
    output::write(output, |out| {
        writeln!(out, "# order: ascending")?;
        polyfile::write_rows(out, coefficients.len(), row)
    })
}
