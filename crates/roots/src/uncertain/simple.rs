//! Rouché's theorem at each simple root that stays clear of the others, from one multipoint evaluation.
//!
//! Let p have the root w, and put F(z) = p(z)·(c/z)ᵏ for the point c and the pivot k of its evaluation. With |F′(w)| ≥ s and
//! |F″| ≤ 2K, we have |F| ≥ s·r − K·r² on the circle |z − w| = r. Where that is above D(|z|)·|c/z|ᵏ, every polynomial within
//! the tolerance has exactly one root inside.

use bigfloat_series::{Bound, Complex64, Wide};
use fastevals::{Evaluation, Table, evaluate, share};
use kantorovich::Disk;

use super::tolerance::Majorant;

/// Two radii around a root of p, within each of which every polynomial has exactly one root.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub least: Bound,
    pub most: Bound,
}

/// The reach of each root, where this can prove one. The majorant is that of the table's polynomial times z^`zeros`.
pub(super) fn reaches(
    table: &Table,
    zeros: usize,
    majorant: &Majorant,
    disks: &[Disk],
) -> Vec<Option<Reach>> {
    let point = |disk: &Disk| disk.to_complex().unwrap_or(f64::NAN.into());
    let points: Vec<Complex64> = disks.iter().map(point).collect();
    let evaluations = evaluate(table, &points);
    share::gather(disks.len(), 1024, |i| {
        [reach(&disks[i], points[i].into(), &evaluations[i], zeros, majorant)]
    })
}

fn reach(
    disk: &Disk,
    c: Wide,
    at: &Evaluation,
    zeros: usize,
    majorant: &Majorant,
) -> Option<Reach> {
    if disk.multiplicity() > 1 || at.reach() == 0.0 {
        return None;
    }
    // From here on, lengths are shares of |c|, and values are shares of s·|c|.
    let (modulus, per_modulus, t) = (Bound::norm(c), Bound::inverse_norm(c), c.log2_norm());
    let offset =
        disk.radius() * per_modulus + if disk.as_floats().is_some() { 0.0 } else { 1e-12 }.into();
    // F′(c) = p′(c) − k·p(c)/c, and F′(w) is within 2K·|w − c| of that.
    let doubt = at.slope_error()
        + (Bound::norm(at.value()) + at.value_error()) * per_modulus * at.pivot() as f64
        + (at.curvature() * offset * modulus).shifted(1);
    let (inverse, offset) = (Bound::inverse_norm(at.slope()), offset.to_f64());
    let inverse = Some(doubt * inverse).filter(|&share| share < 0.02.into())?.geometric() * inverse;
    let bending = (at.curvature() * inverse * modulus).to_f64();
    // D is that of z^zeros times the table's polynomial.
    let (pivot, scale) = (
        at.pivot() + zeros,
        inverse * per_modulus * Bound::exp2(zeros as f64 * (4e-12 * t.abs().max(1.0) - t)),
    );
    let at_centre = Bound::exp2(majorant.at(t).0) * scale;
    let noise = |r: f64| match (r + offset) * pivot.max(majorant.degree()).max(1) as f64 {
        // No term of D·|c/z|ᵏ grows faster than |z| to the power ±n, for this n.
        ..0.01 => at_centre * 1.011,
        _ => Bound::exp2(majorant.around(t, r + offset, pivot as f64)) * scale,
    };
    let most =
        (0.5 / bending).min(0.999 * at.reach() - offset).min(10.0 * (at_centre.to_f64() + offset));
    let widest_noise = noise(most.max(0.0));
    if most <= 0.0 || widest_noise > (0.499 * most).into() {
        return None;
    }
    // The lesser root of r − K·r² = η is η·2/(1 + √(1 − 4h)), with h = K·η. It is at most 2η.
    let eta = noise(2.001 * widest_noise.to_f64());
    let least = eta * (2.001 / (1.0 + (1.0 - 4.0 * bending * eta.to_f64()).sqrt()));
    // The modulus is at most 2⁻⁴⁰ too large.
    let reach = Reach { least: least * modulus, most: modulus * (0.999 * most) };
    (reach.least * 4.5 + disk.radius() * 5.0 < reach.most).then_some(reach)
}
