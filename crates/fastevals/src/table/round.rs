//! Rounding a source's coefficients to hardware precision.

use bigfloat_series::{Ball, Bound, Coefficients, ROUNDOFF, Wide, scale};
use cover::Polygon;

use super::precise::narrow;
use super::{ABSENT, BLOCK, END_BITS, TableError};

/// What rounding one chunk found out.
#[derive(Default)]
pub(super) struct Rounded {
    pub corners: Vec<(usize, f64)>,
    pub rounding: f64,
    pub last_vague: Option<usize>,
}

/// Coefficient `k`, from a source without a shortcut. If it cannot be told from zero, also a bound on it.
fn round_ball(
    source: &dyn Coefficients,
    k: usize,
    mut ball: Ball,
) -> Result<(Wide, Option<Bound>), TableError> {
    let sharp = |ball: &Ball| ball.relative_radius() <= Bound::from(ROUNDOFF / 2.0);
    let mut bits = 64;
    let most = if k == 0 || k + 1 == source.terms() { END_BITS } else { 256 };
    while !sharp(&ball) && bits < most {
        bits *= 4;
        ball = source.ball(k, bits);
    }
    if sharp(&ball) {
        return Ok((ball.centre().to_wide(), None));
    }
    let size = ball.norm();
    if !size.is_finite() {
        return Err(TableError::NotFinite(k));
    }
    let ball =
        narrow(source, k, ball, bits, size * (ROUNDOFF / 4.0)).ok_or(TableError::Imprecise(k))?;
    Ok((ball.centre().to_wide(), (!sharp(&ball)).then_some(size)))
}

/// Rounds the coefficients from `start` on into the slices.
pub(super) fn round_chunk(
    source: &dyn Coefficients,
    start: usize,
    re: &mut [f64],
    mut im: Option<&mut [f64]>,
    exponents: &mut [i64],
) -> Result<Rounded, TableError> {
    let mut rounded = Rounded::default();
    let mut heights = Vec::with_capacity(re.len());
    let mut buffer = [Wide::default(); BLOCK];
    for first in (0..re.len()).step_by(BLOCK) {
        let values = &mut buffer[..BLOCK.min(re.len() - first)];
        let mut sizes = Vec::new();
        let rounding =
            source.rounded(start + first, values).filter(|&error| error <= 128.0 * ROUNDOFF);
        if rounding.is_none() {
            let mut balls =
                source.balls(start + first..start + first + values.len(), 64).into_iter();
            for (i, value) in values.iter_mut().enumerate() {
                let (centre, size) =
                    round_ball(source, start + first + i, balls.next().unwrap_or(Ball::UNKNOWN))?;
                *value = centre;
                sizes.push(size);
            }
        }
        rounded.rounding = rounded.rounding.max(rounding.unwrap_or(2.0 * ROUNDOFF));
        for (i, value) in values.iter().enumerate() {
            let k = start + first + i;
            let mut mantissa = value.mantissa();
            let mut size = *value;
            if let Some(Some(bound)) = sizes.get(i) {
                size = bound.to_wide();
                mantissa = value.in_units(size.exponent());
                rounded.last_vague = Some(k);
            }
            if !mantissa.is_finite() {
                return Err(TableError::NotFinite(k));
            }
            if size.exponent().abs() > 1 << 34 {
                return Err(TableError::OutOfRange(k));
            }
            if im.is_none() && mantissa.im.abs() > 512.0 * ROUNDOFF {
                return Err(TableError::NotReal(k));
            }
            re[first + i] = mantissa.re;
            if let Some(im) = &mut im {
                im[first + i] = mantissa.im;
            }
            exponents[first + i] = if size.is_zero() { ABSENT } else { size.exponent() };
            if !size.is_zero() {
                heights.push((k, height(size)));
            }
        }
    }
    while drop_dents(&mut heights) {}
    rounded.corners =
        Polygon::new(heights).map_or(Vec::new(), |polygon| polygon.vertices().to_vec());
    Ok(rounded)
}

/// Drops the points that are clearly below the chord of their neighbours, which leaves their hull as it is.
/// Returns whether that was worth doing. Unlike the hull itself, it has no branch to mispredict.
fn drop_dents(points: &mut Vec<(usize, f64)>) -> bool {
    let length = points.len();
    let mut kept = 1;
    if length < 64 {
        return false;
    }
    let mut before = points[0];
    for i in 1..length - 1 {
        let point = points[i];
        let after = points[i + 1];
        let [left, right] = [point.0 - before.0, after.0 - point.0].map(|gap| gap as i32 as f64);
        // Heights are below 2³⁵, so rounding moves the chord by less than 2⁻¹⁴. The hull raises them by 1/64.
        let is_dent =
            (before.1 - point.1) * right + (after.1 - point.1) * left > 0.02 * (left + right);
        points[kept] = point;
        before = point;
        kept += usize::from(!is_dent);
    }
    points[kept] = points[length - 1];
    points.truncate(kept + 1);
    4 * kept < 3 * length
}

/// At least log2 |z| + 0.001, and at most log2 |z| + 0.05.
#[inline]
pub(super) fn height(z: Wide) -> f64 {
    // The bits of x, read as an integer, give log2 x less something from 0 to 0.0861.
    let square = scale(z.mantissa().norm_sqr().to_bits() as i64 as f64, -52) - 1023.0;
    z.exponent() as f64 + 0.5 * square + 0.045
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_dents_keeps_the_hull() {
        // The smallest noise is near the hull's own grid.
        for (noise, bend) in [(0.05, 0.0), (0.05, 1e-3), (3.0, 1e-4), (1e6, 0.0)] {
            let point = |n: usize| {
                let k = 3 * n + n * n % 3;
                (k, noise * ((n * n) as f64).sin() - bend * (k as f64).powi(2))
            };
            let all: Vec<_> = (0..2000).map(point).collect();
            let mut kept = all.clone();
            while drop_dents(&mut kept) {}
            assert!(kept.len() < all.len());
            let [all, kept] = [all, kept].map(|points| Polygon::new(points).unwrap());
            assert_eq!(all.vertices(), kept.vertices());
        }
    }
}
