//! A short expression that shows what was read.

use std::f64::consts::LOG10_2;

use bigfloat_series::{Coefficients, Complex, Number, Polynomial, PowersOfTen};

/// So many terms are shown at each end.
const SHOWN: usize = 3;

/// The first and last few terms, from the highest down. With a `basis` such as `T`, term k is a multiple of `T_k`.
pub(crate) fn sketch(polynomial: &Polynomial, variable: &str, basis: Option<&str>) -> String {
    let mut support = polynomial.support();
    let high: Vec<_> = support.by_ref().rev().take(SHOWN).map(Some).collect();
    let low: Vec<_> = support.by_ref().take(SHOWN).map(Some).collect();
    let gap = support.next().map(|_| None);
    let term = |k: Option<usize>| {
        let Some((k, value)) = k.and_then(|k| Some((k, polynomial.exact(k)?))) else {
            return "...".to_owned();
        };
        let factor = match (basis, k) {
            (Some(basis), k) => format!("{basis}_{k}"),
            (None, 0) => return complex(&value),
            (None, 1) => variable.to_owned(),
            (None, k) => format!("{variable}^{k}"),
        };
        match complex(&value).as_str() {
            "1" => factor,
            "-1" => format!("-{factor}"),
            number if number.contains(['/', 'e', 'i']) || basis.is_some() => {
                format!("{number} {factor}")
            }
            number => format!("{number}{factor}"),
        }
    };
    let terms: Vec<_> =
        high.into_iter().chain(gap).chain(low.into_iter().rev()).map(term).collect();
    terms.join(" + ").replace("+ -", "- ")
}

fn complex(z: &Complex<Number>) -> String {
    match (z.re.is_zero(), z.im.is_zero()) {
        (_, true) => real(&z.re),
        (true, false) => format!("{}i", real(&z.im)),
        (false, false) => format!("({} + {}i)", real(&z.re), real(&z.im)),
    }
}

/// A short fraction as it is, and anything else to ten digits at most.
fn real(x: &Number) -> String {
    if x.rational_bits() < 24 && !x.is_decimal() {
        return x.to_rational().to_string();
    }
    let mut tens = PowersOfTen::default();
    let wide = x.to_wide(&mut tens);
    let exponent = (wide.log2_norm() * LOG10_2 + 1e-11).floor() as i64;
    let exponent = if (-4..10).contains(&exponent) { 0 } else { exponent };
    let mantissa = (wide * tens.wide(-exponent)).in_units(0).re;
    let rounded: f64 = format!("{mantissa:.9e}").parse().unwrap_or(mantissa);
    if exponent == 0 { rounded.to_string() } else { format!("{rounded}e{exponent}") }
}
