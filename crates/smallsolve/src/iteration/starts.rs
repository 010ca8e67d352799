//! Starting points for Aberth's iteration on a function.

use std::f64::consts::TAU;

use bigfloat_series::Complex64;
use numeric_runtime::Sort;

use crate::starts::turn;

/// Gives p′/p at each point.
pub type Field<'a> = &'a dyn Fn(&[Complex64]) -> Vec<Complex64>;

/// log2 of the moduli between which roots are looked for.
const RANGE: f64 = 200.0;
/// The points on one circle, and the most circles.
const SAMPLES: usize = 16;
const CIRCLES: usize = 256;
/// Moduli that span more bits than this are left on their circles.
const WIDEST: f64 = 40.0;

/// About the number of roots inside each circle |z| = 2ᵗ, which is the mean of z·p′/p on it.
fn roots_inside(circles: &[f64], degree: f64, field: Field) -> Vec<f64> {
    let point =
        |t: f64, k: usize| Complex64::from_polar(t.exp2(), (k as f64 + 0.3) * TAU / SAMPLES as f64);
    let points: Vec<_> =
        circles.iter().flat_map(|&t| (0..SAMPLES).map(move |k| point(t, k))).collect();
    // Where the values overflow, the circle is most likely outside the roots.
    let count = |(z, field): (&Complex64, Complex64)| {
        let count = (z * field).re;
        if count.is_nan() {
            degree * f64::from(z.norm_sqr() > 1.0)
        } else {
            count.clamp(-degree, 2.0 * degree)
        }
    };
    let each: Vec<_> = points.iter().zip(field(&points)).map(count).collect();
    each.chunks(SAMPLES).map(|circle| circle.iter().sum::<f64>() / SAMPLES as f64).collect()
}

/// About the moduli of the roots, from the smallest up.
fn moduli(degree: usize, field: Field) -> Vec<f64> {
    // Far beyond the roots, leading terms may cancel or overflow. So the circles move out from 1, and no further than they must.
    let total = degree as f64;
    let end = |side: f64, count: f64| {
        let circles =
            std::iter::successors(Some(0.1), |t| Some(t * 1.5 + 1.0)).take_while(|&t| t < RANGE);
        let is_past = |&t: &f64| (roots_inside(&[t], total, field)[0] - count).abs() < 0.25;
        (circles.map(|t| t * side).find(is_past).unwrap_or(side * RANGE), count)
    };
    let mut counts = vec![end(-1.0, 0.0), end(1.0, total)];
    loop {
        // An annulus is halved while it has many roots, or is wide and has any.
        let is_coarse = |[(t, m), (u, n)]: &&[(f64, f64); 2]| {
            n - m > 0.5 && (u - t > 2.0 || (n - m > total / 12.0 && u - t > 0.1))
        };
        let new: Vec<_> = counts
            .array_windows()
            .filter(is_coarse)
            .map(|[a, b]| a.0.midpoint(b.0) + 0.003)
            .collect();
        if new.is_empty() || counts.len() > CIRCLES {
            break;
        }
        for (&t, count) in new.iter().zip(roots_inside(&new, total, field)) {
            let place = counts.partition_point(|circle| circle.0 < t);
            counts.insert(place, (t, count.clamp(counts[place - 1].1, counts[place].1)));
        }
    }
    let modulus = |k: usize| {
        let place = counts.partition_point(|circle| circle.1 < k as f64 + 0.5);
        let (t, m) = counts[place - 1];
        let (u, n) = counts[place];
        (t + (u - t) * (k as f64 + 0.5 - m) / (n - m)).exp2()
    };
    (0..degree).map(modulus).collect()
}

/// One point for each root. `None` if `stop` returns true.
pub fn spread(degree: usize, field: Field, stop: &dyn Fn() -> bool) -> Option<Vec<Complex64>> {
    let radii = moduli(degree, field);
    let at = |probes: &[crate::Probe]| {
        (!stop()).then(|| field(&probes.iter().map(crate::Probe::point).collect::<Vec<_>>()))
    };
    let is_narrow = radii.last()? / radii[0] < WIDEST.exp2();
    let spread = is_narrow.then(|| crate::spread(&radii, &[], at)).flatten();
    (!stop()).then(|| {
        spread.unwrap_or_else(|| {
            radii.iter().enumerate().map(|(n, radius)| turn(n) * radius).collect()
        })
    })
}

/// One point for each root of a sum of fractions, which has its roots among its poles. `None` if those are too few.
pub fn beside_poles(degree: usize, poles: &[Complex64]) -> Option<Vec<Complex64>> {
    let copies = (degree + poles.len() / 2).checked_div(poles.len())?;
    let mut poles = poles.to_vec();
    if poles.len() < 8 || !(1..=4).contains(&copies) || degree.abs_diff(copies * poles.len()) > 8 {
        return None;
    }
    poles.order_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    let far = 2.0 * poles.iter().map(|z| z.norm()).fold(0.0, f64::max);
    let start = |n: usize| {
        let Some(&pole) = poles.get(n / copies) else { return turn(n) * far };
        // Its neighbours in this order are no nearer than its nearest, and usually are that.
        let others = [(n / copies).wrapping_sub(1), n / copies + 1]
            .map(|i| poles.get(i).map_or(far, |z| (z - pole).norm()));
        pole + turn(n)
            * others[0].min(others[1]).max(1e-14 * pole.norm())
            * if copies == 1 { 0.02 } else { 0.2 }
    };
    Some((0..degree).map(start).collect())
        .filter(|starts: &Vec<_>| starts.iter().all(|z| z.norm_sqr().is_normal()))
}
