//! Starting points for simultaneous iterations.

use bigfloat_series::{Complex64, Wide};

/// e^(iφ) for the golden angle φ: its powers spread evenly around the circle, and none is real.
pub(crate) const GOLDEN_TURN: Complex64 =
    Complex64::new(-0.737_368_878_078_319_9, 0.675_490_294_261_523_6);

/// One point for each root of a polynomial, on the circles of its Newton polygon (Bini's choice).
///
/// `heights` are log2 |aₖ|, with −∞ for zero. The first and the last are finite.
pub fn starting_points(heights: &[f64]) -> Vec<Wide> {
    let mut points = Vec::with_capacity(heights.len());
    let mut phase = Complex64::new(0.8, 0.6);
    while points.len() + 1 < heights.len() {
        // The edge that leaves this corner is the steepest.
        let rest = &heights[points.len()..];
        let slopes = (1..rest.len()).map(|count| (count, (rest[count] - rest[0]) / count as f64));
        let (count, slope) = slopes
            .fold((1, f64::NEG_INFINITY), |best, next| if next.1 >= best.1 { next } else { best });
        let radius = Wide::exp2(-slope);
        let step = if count > 2 {
            Complex64::cis(std::f64::consts::TAU / count as f64)
        } else {
            -Complex64::ONE
        };
        let mut point = radius.mantissa() * phase;
        for _ in 0..count {
            points.push(Wide::new(point, radius.exponent()));
            point *= step;
        }
        phase *= GOLDEN_TURN;
    }
    points
}
