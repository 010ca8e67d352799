//! Kantorovich's test at the approximations themselves.

use bigfloat_series::{Bound, Complex64, Jet, Point, Wide};
use fastevals::{Evaluation, Table, evaluate, precise};
use kantorovich::{Census, Disk, Enclosure};
use numeric_runtime::share;

use super::{Status, Verdict};
use crate::control::Control;
use crate::ledger::{Complete, Ledger};

/// So many approximations that fail are tried again with a sharper value. With more, solving is cheaper.
const MOST_RETRIES: usize = 64;

/// The verdicts, if Kantorovich's test gives each approximation a root of its own and leaves none over.
pub(super) fn test_each(
    table: &Table,
    rounded: &[Wide],
    rounding: f64,
    tolerance: f64,
    control: &Control,
) -> Option<(Vec<Verdict>, Complete)> {
    if rounded.len() != table.degree() || control.stopped() {
        return None;
    }
    let points: Vec<Complex64> = rounded.iter().map(|z| z.in_units(0)).collect();
    let evaluations = evaluate(table, &points);
    let judge = |i: usize, value: Bound| {
        let z = rounded[i];
        let proof = enclose(rounded[i], &evaluations[i], value);
        let distance = proof
            .map_or(f64::INFINITY, |proof| proof.radius() + 4.0 * rounding * z.mantissa().l1_norm())
            .next_up();
        let close = distance < tolerance / 2.0 && Wide::from(points[i]) == z;
        let verdict =
            Verdict { status: Status::Matched, distance: Bound::new(distance, z.exponent()) };
        (verdict, proof.filter(|_| close).and_then(|proof| proof.certify(z.exponent())))
    };
    let first =
        |i: usize| [judge(i, Bound::norm(evaluations[i].value()) + evaluations[i].value_error())];
    let (mut verdicts, mut disks): (Vec<_>, Vec<Option<Disk>>) =
        share::gather(evaluations.len(), 512, first).into_iter().unzip();

    // Where two roots are close, the error of a model's value can be too much for the test.
    let failed: Vec<_> = (0..disks.len()).filter(|&i| disks[i].is_none()).collect();
    if failed.len() > MOST_RETRIES {
        return None;
    }
    let again: Vec<Point> = failed.iter().map(|&i| rounded[i].into()).collect();
    for (i, jet) in
        failed
            .into_iter()
            .zip(precise::jets(table, &again, precise::HARDWARE_BITS, &|| control.stopped()))
    {
        (verdicts[i], disks[i]) = judge(i, value_from(rounded[i], &evaluations[i], &jet?));
    }
    let mut census = Census::new(table.degree(), false);
    census.extend(disks.into_iter().collect::<Option<_>>()?);
    Some((verdicts, Ledger::from(census).proof()?))
}

/// The test at z, in units of 2^exponent, where |p(z)| is at most `value`.
fn enclose(z: Wide, at: &Evaluation, value: Bound) -> Option<Enclosure> {
    // Everything is divided by a lower bound on |F′| = |p′ − c·p/z|.
    let inverse = Bound::inverse_norm(at.slope());
    let doubt = at.slope_error() + value * Bound::inverse_norm(z) * at.pivot() as f64;
    let inverse = inverse * (doubt * inverse).geometric();
    let residual = (value * inverse).shifted(-z.exponent());
    let curvature = (at.curvature() * inverse).shifted(z.exponent());
    Enclosure::test(z.mantissa(), residual.to_f64(), 1.0, curvature.to_f64(), at.reach())
}

/// A bound on |p(z)|. The jet's Newton step is t = p/(z·p′ − c·p), so |p| ≤ |t·z·p′|/(1 − c·|t|).
fn value_from(z: Wide, at: &Evaluation, jet: &Jet) -> Bound {
    let step = jet.value().norm() * jet.slope().inverse_norm();
    let slope = Bound::norm(at.slope()) + at.slope_error();
    step * Bound::norm(z) * slope * (step * jet.pivot() as f64).geometric()
}
