//! Values at equally spaced points of a circle.

use std::ops::Range;

use bigfloat_series::{Bound, Complex64, Extended, ROUNDOFF, Wide};

use super::points::evaluate;
use crate::terms::fold::{Exponents, fold};
use crate::terms::weigh::FLUSHED;
use crate::transform::planned::is_smooth;
use crate::{Modeller, Table, UP};

/// Values of a polynomial, with a common exponent and error bound.
#[derive(Clone, Debug)]
pub struct CircleValues {
    values: Vec<Complex64>,
    exponent: i64,
    error: f64,
}

impl CircleValues {
    /// The values, in units of 2^[`exponent`](Self::exponent).
    pub fn values(&self) -> &[Complex64] {
        &self.values
    }

    /// The common binary exponent.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// A bound on the error of each value, in the same units.
    pub fn error(&self) -> f64 {
        self.error
    }
}

/// Why [`on_circle`] refused its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CircleError {
    /// There are no points, or more than [`Table::MAX_DEGREE`].
    #[error("the number of points must be from 1 to {most}, not {0}", most = Table::MAX_DEGREE)]
    Count(usize),
    /// The points would have to be floats, and are too near the ends of their range.
    #[error("with this number of points, the radius must be between 1e-290 and 1e290")]
    Radius,
    /// The first point is zero, NaN or infinite.
    #[error("the first point must be finite and not zero")]
    Start,
}

/// p(`start`·e^(2πim/`count`)) for m from 0 to `count` − 1, in time O(d + `count`·log `count`).
///
/// For a count of 2ᵃ·3ᵇ that is one fold and one FFT, whose error is bounded only for such lengths. Any other count has the cost
/// and the errors of [`evaluate`].
///
/// ```
/// use fastevals::{Complex64, Table, on_circle};
///
/// // A moving average of 4 taps has a zero at a quarter of the sampling rate.
/// let response = on_circle(&Table::new(&[0.25; 4])?, Complex64::ONE, 16)?;
/// assert!(response.values()[4].norm() <= response.error());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn on_circle(
    table: &Table,
    start: Complex64,
    count: usize,
) -> Result<CircleValues, CircleError> {
    if !(1..=Table::MAX_DEGREE).contains(&count) {
        return Err(CircleError::Count(count));
    }
    let z = Wide::from(start);
    if z.is_zero() || !start.is_finite() {
        return Err(CircleError::Start);
    }
    match is_smooth(count) {
        true => Ok(by_transform(table, z, count)),
        false if (1e-290..=1e290).contains(&start.norm()) => Ok(by_points(table, z, count)),
        false => Err(CircleError::Radius),
    }
}

fn by_points(table: &Table, start: Wide, count: usize) -> CircleValues {
    const OFF: f64 = 2.0 * ROUNDOFF;
    let point = |m| Extended::from(start) * Extended::turn(m as i64, count as u64);
    let points: Vec<_> = (0..count).map(|m| point(m).to_wide().in_units(0)).collect();
    let found = evaluate(table, &points);
    // A point is off by at most δ = `OFF` of the radius r. That moves p by at most δr·|p′| + Σ|aₖ|·rᵏ·((1 + δ)ᵏ − 1 − kδ), and
    // the last factor is below (kδ)².
    let t = start.log2_norm();
    let size = Bound::exp2(table.polygon().sum(0..usize::MAX, t, 0));
    let rest = size * (table.degree() as f64 * OFF).powi(2);
    let reach = Bound::norm(start) * OFF;
    let errors = found
        .iter()
        .map(|at| at.value_error() + (Bound::norm(at.slope()) + at.slope_error()) * reach);
    let error = errors.fold(Bound::ZERO, Bound::max) + rest;
    let exponent = table.polygon().top(t, 0).floor() as i64;
    let values = found.iter().map(|at| at.value().in_units(exponent)).collect();
    CircleValues { values, exponent, error: error.shifted(-exponent).to_f64() * UP + FLUSHED }
}

fn by_transform(table: &Table, z: Wide, count: usize) -> CircleValues {
    let polygon = table.polygon();
    let t = z.log2_norm();
    // A transform may be longer than asked, so that no sum of the fold has too many terms. The window
    // starts at a multiple of the count, so that the values need no rotation.
    let window = polygon.window(t, 64.0);
    let window = window.start / count * count..window.end;
    let every =
        (window.len() / 256).div_ceil(count).max(8usize.div_ceil(count)).next_power_of_two();
    let scale = polygon.top(t, 0).floor();
    let mut modeller = Modeller::default();
    modeller.models.batch.reshape(1, count * every);
    let rounding = modeller.fill_row(
        table,
        0,
        window.clone(),
        Wide::power_of_two(-scale as i64).into(),
        z.into(),
        count * every,
    );
    let row = modeller.models.batch.row(0);
    let values = (0..count).map(|m| row[(count - m) % count * every]).collect();
    CircleValues {
        values,
        exponent: scale as i64,
        error: (rounding + table.unseen(&window, t, scale)) * UP,
    }
}

impl Modeller {
    /// The paper's Step B for one circle. Sets entry m of `row` to Σ `factor`·aₖ·zᵏ·ω^(−m(k − k₀)),
    /// over the window from k₀, where ω = e^(2πi/`length`). Returns a bound on the rounding error.
    pub(crate) fn fill_row(
        &mut self,
        table: &Table,
        row: usize,
        window: Range<usize>,
        factor: Extended,
        z: Extended,
        length: usize,
    ) -> f64 {
        let weighing = self.terms.weigh(table, window.clone(), factor * z.pow(window.start), z);
        let real = self.terms.width == 1;
        let folding =
            fold(&self.terms, Exponents::NONE, length, &mut self.models.batch, row..row + 1);
        if real {
            // Spread the floats out into complex numbers, from the far end.
            let floats: &mut [f64] = bytemuck::cast_slice_mut(self.models.batch.row_mut(row));
            for j in (0..length).rev() {
                floats[2 * j] = floats[j];
                floats[2 * j + 1] = 0.0;
            }
        }
        let transforming = self.transform(row..row + 1, length, false);
        (weighing + folding + transforming) * self.terms.norm(0..window.len()) + FLUSHED
    }
}
