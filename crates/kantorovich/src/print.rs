//! Decimal disks that are certificates as printed.
//!
//! The printed centre is within 0.36 radii of the true one. The printed radius adds that, and is
//! rounded up to two digits. So a printed disk holds the true one and lies within its double. A disk with a narrow margin
//! gets three more digits in both, so that it grows by less than a hundredth.

use std::cmp::Reverse;
use std::f64::consts::LOG10_2;
use std::fmt;

use bigfloat_series::text::{write_bound, write_decimal, write_point};
use bigfloat_series::{Bound, PowersOfTen, ROUNDOFF};
use numeric_runtime::environment;

use crate::disk::{Disk, Form};

/// How many digits of a centre to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Digits {
    /// A centre that is a pair of `f64` is printed so that it reads back exactly.
    RoundTrip,
    /// Only as many as the radius makes meaningful.
    Meaningful,
}

/// Prints disks in decimal. It reuses its buffers from one disk to the next.
#[derive(Debug, Default)]
pub struct Printer {
    texts: [String; 3],
    tens: PowersOfTen,
    /// What the texts are of, if that is a disk below the axis. Its mirror image is likely to come next.
    below: Option<(Disk, Digits)>,
}

impl Printer {
    /// The real part, imaginary part and radius of a disk that holds the same roots as `disk`.
    /// Its radius is at most 1.5 times as large, and the printed disks of a census are disjoint.
    pub fn print(&mut self, disk: &Disk, digits: Digits) -> [&str; 3] {
        match self.below.take() {
            Some((last, same)) if same == digits && last.is_mirror_of(disk) => {
                _ = self.texts[1].remove(0)
            }
            _ => environment::standard(|| self.fill(disk, digits)),
        }
        if self.texts[1].starts_with('-') {
            self.below = Some((disk.clone(), digits));
        }
        self.texts.each_ref().map(String::as_str)
    }

    fn fill(&mut self, disk: &Disk, digits: Digits) {
        self.texts.iter_mut().for_each(String::clear);
        let radius = disk.radius();
        match disk.0 {
            Form::Compact { centre, radius, .. } if digits == Digits::RoundTrip => {
                for (text, part) in self.texts.iter_mut().zip([centre.re, centre.im]) {
                    let mut buffer = zmij::Buffer::new();
                    text.push_str(if part == 0.0 { "0" } else { buffer.format_finite(part) });
                }
                // Text that reads back as x is within half an ulp of it.
                self.print_radius(((radius + ROUNDOFF * centre.l1_norm()) * crate::UP).into());
            }
            _ if radius.is_zero() => self.texts.iter_mut().for_each(|text| text.push('0')),
            _ => {
                // Each part is rounded to a multiple of 10^unit ≤ radius/2.
                let mut unit = ((radius.log2() - 1.001) * LOG10_2).floor() as i64;
                if disk.is_narrow() {
                    // Its centre says more than its radius does, so a file keeps all that a float would.
                    let last = Some(disk.to_wide())
                        .filter(|z| digits == Digits::RoundTrip && !z.is_zero());
                    unit =
                        last.map_or(unit, |z| unit.min((z.log2_norm() * LOG10_2) as i64 - 13)) - 3;
                }
                let [re, im, _] = &mut self.texts;
                let error =
                    write_point([re, im], disk.centre(), unit, &mut self.tens, write_decimal);
                match disk.is_narrow() {
                    true => self.print_fine_radius(radius + error),
                    false => self.print_radius(radius + error),
                }
            }
        }
    }

    /// A decimal of two digits that is at least `bound`; `0` or `inf` if that is what it is.
    pub fn print_bound(&mut self, bound: Bound) -> &str {
        if bound.is_zero() || !bound.is_finite() {
            return if bound.is_zero() { "0" } else { "inf" };
        }
        self.below = None;
        self.texts[2].clear();
        environment::standard(|| self.print_radius(bound));
        &self.texts[2]
    }

    /// Prints a number of four digits that is at least `radius`.
    fn print_fine_radius(&mut self, radius: Bound) {
        let unit = (radius.log2() * LOG10_2).floor() as i64 - 3;
        let digits =
            ((radius.to_wide() * self.tens.wide(-unit)).in_units(0).re * crate::UP) as u32 + 1;
        let digits = digits.to_string();
        self.texts[2] =
            format!("{}.{}e{}", &digits[..1], &digits[1..], unit + digits.len() as i64 - 1);
    }

    /// Prints a number of two digits that is at least `radius`.
    fn print_radius(&mut self, radius: Bound) {
        write_bound(&mut self.texts[2], radius, &mut self.tens);
    }
}

/// The order of ordered disks once they are printed with [`Digits::RoundTrip`], if rounding may change it.
pub fn printed_order(disks: &[Disk]) -> Option<Vec<usize>> {
    numeric_runtime::share::position(disks, |disk| matches!(disk.0, Form::Precise(_)))?;
    Some(environment::standard(|| order_as_printed(disks)))
}

fn order_as_printed(disks: &[Disk]) -> Vec<usize> {
    // A range that holds the printed real part.
    let range = |disk: &Disk| {
        let centre = disk.to_wide().in_units(0);
        let reach = disk.radius().to_f64() + 4.0 * ROUNDOFF * centre.l1_norm() + f64::MIN_POSITIVE;
        if reach.is_finite() {
            [centre.re - reach, centre.re + reach]
        } else {
            [f64::NEG_INFINITY, f64::INFINITY]
        }
    };
    let mut ranges: Vec<_> = disks.iter().map(range).collect();
    // Each range grows to hold the starts of all the later ones, and the ends of all the earlier ones.
    for i in 1..ranges.len() {
        let back = ranges.len() - i;
        ranges[i][1] = ranges[i][1].max(ranges[i - 1][1]);
        ranges[back - 1][0] = ranges[back - 1][0].min(ranges[back][0]);
    }
    let (mut order, mut printer): (Vec<_>, _) = ((0..disks.len()).collect(), Printer::default());
    // Mirror images print alike, and compact disks keep their order.
    let is_kept = |run: &[usize]| match *run {
        [_] => true,
        [a, b] if disks[a].is_mirror_of(&disks[b]) => true,
        _ => run.iter().all(|&i| matches!(disks[i].0, Form::Compact { .. })),
    };
    for run in order.chunk_by_mut(|&a, &b| ranges[a][1] >= ranges[b][0]).filter(|run| !is_kept(run))
    {
        run.sort_by_cached_key(|&i| {
            let [re, im, _] = printer.print(&disks[i], Digits::RoundTrip);
            [re, im].map(Value::of)
        });
    }
    order
}

/// A printed number, ordered by value: its decimal exponent, and then its digits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Negative(Reverse<(i64, String)>),
    Zero,
    Positive((i64, String)),
}

impl Value {
    fn of(text: &str) -> Self {
        let (mantissa, exponent) = text
            .trim_start_matches('-')
            .split_once('e')
            .unwrap_or((text.trim_start_matches('-'), "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let digits = all.trim_start_matches('0');
        let exponent = exponent.parse().unwrap_or(0) + digits.len() as i64 - fraction.len() as i64;
        let magnitude = (exponent, digits.trim_end_matches('0').to_owned());
        match text.starts_with('-') {
            _ if digits.is_empty() => Self::Zero,
            true => Self::Negative(Reverse(magnitude)),
            false => Self::Positive(magnitude),
        }
    }
}

impl fmt::Display for Disk {
    /// Writes `re + im i ± radius`, with the multiplicity if it is not 1. A precision, as in `{:.5}`, is the number of decimals. The
    /// radius then grows to hold the roots still, and may take in others.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::default();
        let [re, im, radius] = printer.print(self, Digits::Meaningful);
        match im.strip_prefix('-') {
            _ if f.precision().is_some() => self.to_ball().fmt(f)?,
            _ if self.is_real() => write!(f, "{re} ± {radius}")?,
            Some(magnitude) => write!(f, "{re} - {magnitude}i ± {radius}")?,
            None => write!(f, "{re} + {im}i ± {radius}")?,
        }
        match self.multiplicity() {
            1 => Ok(()),
            count if self.is_cluster() => write!(f, " (cluster of {count})"),
            count => write!(f, " (multiplicity {count})"),
        }
    }
}

/// The printed disk, with its numbers as strings. There is no way back, since text proves nothing.
#[cfg(feature = "serde")]
impl serde::Serialize for Disk {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Printed<'a> {
            re: &'a str,
            im: &'a str,
            radius: &'a str,
            multiplicity: usize,
            real: bool,
            cluster: bool,
        }
        let mut printer = Printer::default();
        let [re, im, radius] = printer.print(self, Digits::RoundTrip);
        let multiplicity = self.multiplicity();
        let real = self.is_real();
        let cluster = self.is_cluster();
        Printed { re, im, radius, multiplicity, real, cluster }.serialize(serializer)
    }
}
