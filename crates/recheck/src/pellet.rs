//! Counting the roots in a disk.

use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::Complex;
use crate::series::{Line, Series};

/// The first working precision, in bits.
pub const FIRST_BITS: usize = 96;
/// After this many of Graeffe's steps, a root is still in the way only if it is within about 2⁻⁵⁰ radii
/// of the border.
const MOST_STEPS: usize = 64;

/// What a test of a disk shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// The disk holds this many roots, and none of them is on its border.
    Exactly(usize),
    /// A root is on the border, or next to it.
    Border,
    /// Nothing: the rounding errors are too large.
    Imprecise,
}

/// Counts the roots in a disk of positive radius. The `coefficients` are constants of about `bits` bits.
pub fn count(coefficients: &[Series], centre: &Complex, radius: &RBig, bits: usize) -> Count {
    let line = Line::new(centre, radius);
    let mut local = Series::default();
    for coefficient in coefficients.iter().rev() {
        local.times_line(&line);
        local.add(coefficient.clone(), bits);
    }
    // The cancellation is over, so far fewer bits usually do from here on.
    let mut kept = 32;
    loop {
        match in_unit_disk(local.clone(), kept) {
            Count::Imprecise if kept < local.accuracy() + 32 => kept *= 2,
            count => return count,
        }
    }
}

/// Squaring the roots keeps each on its side of the unit circle.
fn in_unit_disk(mut series: Series, bits: usize) -> Count {
    for _ in 0..MOST_STEPS {
        series = series.rounded(bits);
        if let Some(power) = dominant_power(&series) {
            return Count::Exactly(power);
        }
        // Several terms that are each a little above the error could otherwise pass for a root on the border.
        if series.accuracy() < 4 {
            return Count::Imprecise;
        }
        series = series.graeffe();
    }
    Count::Border
}

/// Pellet's test: the m with |cₘ| > Σ |cⱼ| + ‖E‖, where the sum is over j ≠ m.
///
/// On the unit circle, |f − cₘ·tᵐ| is then below |cₘ·tᵐ|. By Rouché's theorem f has m roots inside the circle,
/// and none on it.
fn dominant_power(series: &Series) -> Option<usize> {
    let all: UBig = series.norm() + series.error();
    series.moduli().position(|modulus| modulus * 2u8 > all)
}
