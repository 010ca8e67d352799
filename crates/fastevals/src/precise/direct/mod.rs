//! Direct summation in vector lanes: in `f64` at about a nanosecond a term, and in double-double at a few.
//!
//! It has neither an FFT's error nor a cell's growth, so it is some hundred times more accurate than a local
//! model of the same precision. That is enough for most roots that just miss their digits.

mod double;
mod single;

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::ladder::DOUBLE_BITS;
use bigfloat_series::{Ball, Bound, Jet, Point, Wide};

use crate::{Stop, Table};

/// The precision that a sum in `f64` is used for.
pub const HARDWARE_BITS: usize = 47;
/// The precision that a sum in double-double is used for.
pub const DIRECT_BITS: usize = 96;
/// Double-double repays its table of powers from so many terms on, and its pass over all the coefficients
/// if one in so many is a term.
const LONG: (usize, usize) = (512, 32);

/// The terms tₛ = aₖ·zˢ/2^scale that matter at a point z, where s counts from the start of the window.
struct Terms<'a> {
    table: &'a Table<'a>,
    /// log2 |z|.
    t: f64,
    window: Range<usize>,
    scale: i64,
}

/// Σ tₛ and Σ s·tₛ, and at least Σ |tₛ|.
struct Sums {
    value: Ball,
    slope: Ball,
    norm: f64,
}

/// Whether a [`jet`] of so many bits is a sum in double-double at the modulus 2ᵗ.
pub(super) fn is_double(table: &Table, t: f64, bits: usize) -> bool {
    let terms = || table.polygon().window(t, bits as f64).len();
    (HARDWARE_BITS + 1..=DIRECT_BITS).contains(&bits)
        && t.is_finite()
        && table.is_sharp()
        && terms() >= LONG.0.max(table.degree() / LONG.1)
}

/// The jet at a point, if a direct sum can give so many bits. In `f64`, the point must be exactly a [`Wide`].
pub(super) fn jet(table: &Table, point: &Point, bits: usize, stop: Stop) -> Option<Jet> {
    if is_double(table, point.to_wide().log2_norm(), bits) {
        let terms = Terms::new(table, point.to_wide(), 116.0)?;
        return Some(terms.jet(double::sums(&terms, point, stop)?));
    }
    let z = Some(point.to_wide()).filter(|&z| bits <= HARDWARE_BITS && Point::from(z) == *point)?;
    let terms = Terms::new(table, z, 64.0)?;
    Some(terms.jet(single::sums(&terms, z)))
}

/// At least |p(z)| and |p′(z)|, in time linear in the terms that matter. `None` at zero, and unless the
/// table is [sharp](Table::is_sharp).
pub fn magnitudes(table: &Table, z: Wide) -> Option<[Bound; 2]> {
    // p = 2^scale·zᶜ·F, and z·p′ = 2^scale·zᶜ·(F′ + c·F).
    let terms = Terms::new(table, z, 64.0)?;
    let jet = terms.jet(single::sums(&terms, z));
    let factor = terms.factor(z);
    let slope = jet.slope().add(&jet.value().mul(&(jet.pivot() as f64).into(), 64), 64);
    Some([jet.value().norm() * factor, slope.norm() * factor * Bound::inverse_norm(z)])
}

/// At least |p(z)|, with an error of about 2^−`bits` of the terms. `None` if `stop` returns true.
pub fn magnitude(table: &Table, z: Wide, bits: usize, stop: Stop) -> Option<Bound> {
    let point = z.into();
    if bits > DOUBLE_BITS || !is_double(table, z.log2_norm(), DIRECT_BITS) {
        return Some(super::taylor(table, &point, 0, bits, stop)?.value(&point, 10).norm());
    }
    let terms = Terms::new(table, z, 116.0)?;
    Some(terms.jet(double::sums(&terms, &point, stop)?).value().norm() * terms.factor(z))
}

impl<'a> Terms<'a> {
    /// Those within `depth` bits of the largest.
    fn new(table: &'a Table<'a>, z: Wide, depth: f64) -> Option<Self> {
        (z.mantissa().is_finite() && !z.is_zero() && table.is_sharp()).then(|| {
            let polygon = table.polygon();
            let t = z.log2_norm();
            let window = polygon.window(t, depth);
            let scale = polygon.top(t, window.start).floor() as i64;
            Self { table, t, window, scale }
        })
    }

    /// At least |p/F|.
    fn factor(&self, z: Wide) -> Bound {
        Ball::from(Point::from(z)).pow(self.window.start as u64, 64).norm().shifted(self.scale)
    }

    /// The jet of F = p/(2^scale·zᶜ), where c is the start of the window.
    fn jet(&self, Sums { value, slope, norm }: Sums) -> Jet {
        // Within this reach, no term of the window grows by a factor of 2.
        let Range { start, end } = self.window.clone();
        let length = self.window.len() as f64;
        let reach = 0.5 / length;
        let side = |range, sign: f64| {
            let t = self.t + (sign * reach).ln_1p() * LOG2_E;
            Bound::exp2(self.table.polygon().sum(range, t, start) - self.scale as f64)
        };
        let outside = side(0..start, -1.0) + side(end..usize::MAX, 1.0);
        let size = outside + (2.0 * norm).into();

        Jet::new(
            value.widened(outside),
            slope.widened(outside * (2.0 * length)),
            start,
            reach,
            size,
        )
    }
}
