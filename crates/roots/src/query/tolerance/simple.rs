//! Rouché's theorem at each simple root that stays clear of the others, from one multipoint evaluation.
//!
//! Let p have the root w, and put F(z) = p(z)·(c/z)ᵏ for the point c and the pivot k of its evaluation. With |F′(w)| ≥ s and
//! |F″| ≤ 2K, we have |F| ≥ s·r − K·r² on the circle |z − w| = r. Where that is above D(|z|)·|c/z|ᵏ, every polynomial within
//! the tolerance has exactly one root inside.

use bigfloat_series::{Bound, Complex64, Wide};
use fastevals::{Evaluation, Table, evaluate};
use kantorovich::Disk;
use numeric_runtime::share;

use super::majorant::Majorant;

/// 1 + 2⁻⁴⁰.
const UP: f64 = 1.0 + 1.0 / (1u64 << 40) as f64;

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
    // From here on, lengths are shares of |c|, and values are shares of s·|c|. Each of these floats takes fewer than 20
    // roundings, which `UP` makes up for. `Bound::to_f64` keeps them from underflowing.
    let t = c.log2_norm();
    let slope = at.slope();
    let [modulus, steepness] = [c, slope].map(|x| x.mantissa().norm_sqr().sqrt());
    let float = |x: Bound, unit: i64| x.shifted(-unit).to_f64() * UP;
    let offset = float(disk.radius(), c.exponent()) / modulus
        + if disk.as_floats().is_some() { 0.0 } else { 1e-12 };
    let unit = slope.exponent() + c.exponent();
    let per_size = (steepness * modulus).recip();
    // D is that of z^zeros times the table's polynomial. Its share may be far below the range of floats.
    let mut scale = Bound::new(per_size * UP, -unit);
    if zeros > 0 {
        scale = scale * Bound::exp2(zeros as f64 * (4e-12 * t.abs().max(1.0) - t));
    }
    // Within 1/(100n) of c, no term of D·|c/z|ᵏ grows by 1.1%, if none has a power of |z| beyond ±n.
    let nearby = Bound::exp2(majorant.at(t).0 + 0.016) * scale;
    let most = (0.999 * at.reach() - offset).min(10.0 * (nearby.to_f64() + offset));
    let curvature = at.curvature_within((most + offset) * UP);
    let bending = float(curvature, slope.exponent() - c.exponent()) * modulus / steepness;
    // F′(c) = p′(c) − k·p(c)/c, and F′(w) is within 2K·|w − c| of that.
    let value = float(Bound::norm(at.value()), unit) + float(at.value_error(), unit);
    let doubt = float(at.slope_error(), slope.exponent()) / steepness
        + value * per_size * at.pivot() as f64
        + 2.0 * bending * offset;
    // So far the shares were of the computed slope, which is at most this many times s.
    let gain = (doubt < 0.02).then(|| UP / (1.0 - doubt))?;
    let pivot = at.pivot() + zeros;
    let bending = bending * gain;
    let noise = |r: f64| match (r + offset) * pivot.max(majorant.degree()).max(1) as f64 {
        ..0.01 => nearby * gain,
        _ => Bound::exp2(majorant.around(t, r + offset, pivot as f64)) * scale * gain,
    };
    let most = most.min(0.5 / bending);
    let widest =
        (most > 0.0).then(|| noise(most).to_f64()).filter(|&noise| noise <= 0.499 * most)?;
    // The lesser root of r − K·r² = η is η·2/(1 + √(1 − 4h)), with h = K·η. It is at most 2η.
    let eta = noise(2.001 * widest);
    let share = eta.to_f64();
    let most = 0.999 * most;
    let growth = 2.001 / (1.0 + (1.0 - 4.0 * bending * share).sqrt());
    (4.5 * growth * share + 5.0 * offset < most).then(|| Reach {
        least: eta * Bound::new(growth * modulus, c.exponent()),
        most: Bound::new(most * modulus, c.exponent()),
    })
}
