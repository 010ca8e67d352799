//! Exact arithmetic on a series: dividing out its singular roots, and expanding it in powers.

use bigfloat_series::exact::{Family, expand_within};
use bigfloat_series::{
    Bound, Coefficients, Complex, Extended, IBig, Number, Polynomial, RBig, ROUNDOFF, Series,
    SeriesKind, Wide,
};
use numeric_runtime::share;

use crate::control::Control;

/// Coefficients are summed this many at a time.
const RUN: usize = 4096;
/// No longer number is expanded.
const MOST_BITS: u64 = 1 << 25;

/// The real parts and the imaginary parts.
fn rationals(source: &dyn Coefficients, control: &Control) -> Option<[Vec<RBig>; 2]> {
    // A part is held as a fraction, in a quotient, and as a number.
    if !control.may_take(6 * size_of::<RBig>() as u64 * source.terms() as u64) {
        return None;
    }
    let parts = |k: usize| {
        let z = source
            .exact(k)
            .filter(|z| z.re.rational_bits().max(z.im.rational_bits()) < MOST_BITS)?;
        (!control.stopped()).then(|| (z.re.to_rational(), z.im.to_rational()))
    };
    (0..source.terms()).map(parts).collect::<Option<(Vec<_>, Vec<_>)>>().map(Into::into)
}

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
        let (rounding, mut spread) = (source.rounded(start, &mut values), Bound::ZERO);
        if rounding.is_none() {
            for (ball, value) in
                source.balls(start..start + values.len(), 53).iter().zip(&mut values)
            {
                (*value, spread) = (ball.centre().to_wide(), spread + ball.radius());
            }
        }
        let (mut sums, mut top) = ([Extended::from(0.0); 2], Bound::ZERO);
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
    let (mut parts, mut powers) =
        ((!roots.is_empty()).then(|| rationals(source, control))??, [0; 2]);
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

/// The series in powers of the user's variable.
pub(crate) fn to_monomials(
    series: &Series,
    source: &dyn Coefficients,
    control: &Control,
) -> Option<Polynomial> {
    let family =
        if series.kind() == SeriesKind::Chebyshev { Family::Chebyshev } else { Family::Bernstein };
    let line = series.line();
    control
        .exactly(|memory, stop| expand_within(source, family, line.each_ref(), memory, stop))
        .ok()
}

/// Whether it is proved that the series vanishes where the user's variable is zero.
///
/// Its own variable is some u/w there. Times a power of w, the sum is Σ cₖ·Aₖ·vⁿ⁻ᵏ for integers Aₖ and v: these are
/// wᵏ·Tₖ(u/w) and w for Chebyshev's basis, and C(n, k)·uᵏ and w − u for Bernstein's.
pub(crate) fn vanishes_at_zero(
    series: &Series,
    source: &dyn Coefficients,
    control: &Control,
) -> bool {
    let ([origin, _], is_chebyshev) = (series.line(), series.kind() == SeriesKind::Chebyshev);
    // The odd Tₖ vanish in the middle, whatever multiplies them.
    let is_absent = |k: usize| source.ball(k, 53).is_zero();
    if is_chebyshev && origin.is_zero() && (0..source.terms()).step_by(2).all(is_absent) {
        return true;
    }
    let (u, w) = (origin.numerator(), origin.denominator().as_ibig());
    let v = RBig::from(if is_chebyshev { w.clone() } else { w - u });
    let vanishes = |terms: &Vec<RBig>| {
        let (mut sum, mut factor, mut before) = (RBig::ZERO, IBig::ONE, IBig::ZERO);
        for (k, term) in terms.iter().enumerate().take_while(|_| !control.stopped()) {
            sum = sum * &v + term * &factor;
            let next = match k {
                _ if !is_chebyshev => &factor * u * (terms.len() - 1 - k) / (k + 1),
                0 => u.clone(),
                _ => &factor * u * 2 - before * w * w,
            };
            before = std::mem::replace(&mut factor, next);
        }
        sum.is_zero() && !control.stopped()
    };
    rationals(source, control).is_some_and(|parts| parts.iter().all(vanishes))
}
