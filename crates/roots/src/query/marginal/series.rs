//! Where rounding the coefficients of a series can put a root.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Bound, Coefficients, Extended, Number, Point, PowersOfTen, RBig, Series};
use numeric_runtime::share;

use super::{BITS, half_ulp};

/// The test, by the recurrence of the basis in double-double. Its variable is a + b·x for the `line` [a, b].
pub fn test<'a>(
    source: &dyn Coefficients,
    series: Option<&Series>,
    line: [RBig; 2],
    bits: i64,
    stop: Stop<'a>,
) -> impl Fn(&[Point]) -> Vec<bool> + use<'a> {
    let near = |x: RBig| {
        Extended::near(Number::from(x).to_ball(BITS, &mut PowersOfTen::default()).centre())
    };
    let terms: Vec<_> =
        source.balls(0..source.terms(), BITS).iter().map(|c| Extended::near(c.centre())).collect();
    let [offset, slope] = line.map(near);
    let basis = series
        .map(|series| (series.kind(), series.parameters().each_ref().map(Number::to_rational)));
    let recurrence = |k: usize| match &basis {
        Some((kind, parameters)) => kind.recurrence(k, parameters),
        None => Some([RBig::ONE, RBig::ZERO, RBig::ZERO]),
    };
    let degree = terms.len() - 1;
    let step = |k: usize| match recurrence(k) {
        Some(step) => (step.map(near), false),
        // Bernstein's members are (1 − t)ⁿ times those of a recurrence in t/(1 − t).
        None => {
            ([RBig::from(degree - k) / RBig::from(k + 1), RBig::ZERO, RBig::ZERO].map(near), true)
        }
    };
    let (steps, is_bernstein): (Vec<_>, Vec<_>) = (0..=degree).map(step).unzip();
    move |points| {
        share::map(points, |w| {
            if stop() {
                return true;
            }
            let [zero, one] = [0.0, 1.0].map(Extended::from);
            let t = offset + slope * Extended::near(w);
            let t = if is_bernstein[0] { t * (one - t + 1e-40.into()).inverse() } else { t };
            let (mut value, mut noise, mut members) = (zero, Bound::ZERO, [zero, one]);
            for (&term, &[a, b, c]) in terms.iter().zip(&steps) {
                let [before, member] = members;
                value = value + term * member;
                noise = noise + half_ulp(term.to_wide(), bits) * Bound::norm(member.to_wide());
                members = [member, (a * t + b) * member - c * before];
            }
            Bound::norm(value.to_wide()) <= noise
        })
    }
}
