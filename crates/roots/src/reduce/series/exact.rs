//! Dividing out the singular roots of a series.

use bigfloat_series::{
    Bound, Coefficients, Complex, Extended, Number, Polynomial, RBig, ROUNDOFF, Wide,
};
use numeric_runtime::share;

use crate::control::Control;
use crate::input::series::rationals;

/// Coefficients are summed this many at a time.
const RUN: usize = 4096;

fn polynomial([re, im]: [Vec<RBig>; 2]) -> Polynomial {
    re.into_iter()
        .zip(im)
        .map(|(re, im)| Complex::new(Number::from(re), im.into()))
        .collect::<Vec<_>>()
        .into()
}

/// Whether the value at −1 and at 1 may be zero, as far as floats can tell.
fn may_vanish(source: &dyn Coefficients) -> [bool; 2] {
    let run = |start: usize| {
        let mut values = vec![Wide::default(); RUN.min(source.terms() - start)];
        let rounding = source.rounded(start, &mut values);
        let mut spread = Bound::ZERO;
        if rounding.is_none() {
            for (ball, value) in
                source.balls(start..start + values.len(), 53).iter().zip(&mut values)
            {
                (*value, spread) = (ball.centre().to_wide(), spread + ball.radius());
            }
        }
        let mut sums = [Extended::from(0.0); 2];
        let mut top = Bound::ZERO;
        for (k, &value) in values.iter().enumerate() {
            (sums[k % 2], top) = (sums[k % 2] + value.into(), top + Bound::norm(value));
        }
        (sums, top * (rounding.unwrap_or(2.0 * ROUNDOFF) + ROUNDOFF) + spread)
    };
    let runs = share::map((0..source.terms()).step_by(RUN), run);
    let [even, odd] =
        [0, 1].map(|parity| runs.iter().fold(0.0.into(), |sum: Extended, run| sum + run.0[parity]));
    let error: Bound = runs.iter().map(|run| run.1).sum();
    [even - odd, even + odd].map(|value| error * Bound::inverse_norm(value.to_wide()) >= Bound::ONE)
}

/// The quotient by the highest powers of z + 1 and z − 1 that `wanted` picks, and those powers. `None` if
/// both are zero, or if that cannot be decided.
pub(super) fn without_units(
    source: &dyn Coefficients,
    wanted: [bool; 2],
    control: &Control,
) -> Option<(Polynomial, [usize; 2])> {
    let possible = may_vanish(source);
    let roots: Vec<_> = (0..2).filter(|&i| wanted[i] && possible[i]).collect();
    let mut parts = (!roots.is_empty()).then(|| rationals(source, control))??;
    let mut powers = [0; 2];
    for i in roots {
        // Synthetic division leaves the remainder in front of the quotient.
        let divided = |terms: &Vec<RBig>| {
            let mut terms = terms.clone();
            for k in (1..terms.len()).rev() {
                terms[k - 1] =
                    if i == 0 { &terms[k - 1] - &terms[k] } else { &terms[k - 1] + &terms[k] };
            }
            terms.remove(0).is_zero().then_some(terms)
        };
        while parts[0].len() > 1
            && !control.stopped()
            && let [Some(re), Some(im)] = parts.each_ref().map(divided)
        {
            (parts, powers[i]) = ([re, im], powers[i] + 1);
        }
    }
    (powers != [0; 2] && !control.stopped()).then(|| (polynomial(parts), powers))
}
