//! The coefficients of a polynomial from its roots, in floats.
//!
//! The factors are multiplied in a balanced tree, in which each product has roots from all over the set. So it is about a root
//! of the whole polynomial, and far smaller on each circle than a product of neighbours would be. What still cancels costs some
//! 15 bits at degree 10⁵. So the products are kept in double-double, and a transform is given 30 bits more than a float has.

use std::ops::Range;

use bigfloat_series::{Complex64, Extended, Wide, scale};
use cover::Polygon;
use numeric_runtime::share;

use crate::transform::planned::Transformer;

/// Up to so many roots, products are summed term by term.
const FEW: usize = 48;
/// A transform serves the coefficients whose terms are, by the Newton polygon, at most so many bits below the largest.
const SERVED: f64 = 20.0;
/// Terms that are so many bits below the largest are left out of a transform.
const DEPTH: f64 = 100.0;
/// A convolution of whole numbers is exact, once it is rounded, if no sum has more bits than this.
const EXACT_BITS: u32 = 49;

/// The coefficients of the monic polynomial with these roots, from the constant term up, in quasi-linear time. They are
/// real if each root comes with its conjugate. `None` if a root or a coefficient is not a finite float.
///
/// The order of the roots does not matter. The result is rounded, and is no certificate.
///
/// ```
/// use fastevals::{Complex64, from_roots};
///
/// let p = from_roots(&[Complex64::I, 2.0.into(), -Complex64::I]).unwrap();
/// assert_eq!(p, [-2.0, 1.0, -2.0, 1.0].map(Complex64::from));
/// ```
pub fn from_roots(roots: &[Complex64]) -> Option<Vec<Complex64>> {
    if !roots.iter().all(|z| z.is_finite()) {
        return None;
    }
    let others = roots.iter().filter(|&&z| z != Complex64::ZERO).map(|z| z + Complex64::ZERO);
    let mut placed: Vec<_> =
        others.map(|z| ([Wide::from(z).log2_norm() * 2f64.ln(), z.arg()], z)).collect();
    arrange(&mut placed);
    let others: Vec<_> = placed.into_iter().map(|root| root.1).collect();
    let mut p = vec![Complex64::ZERO; roots.len() - others.len()];
    p.extend(
        product(&others, 1, &mut Transformer::default())?.iter().map(|a| a.to_wide().in_units(0)),
    );
    if is_symmetric(others) {
        p.iter_mut().for_each(|a| a.im = 0.0);
    }
    p.iter().all(|a| a.is_finite()).then_some(p)
}

fn is_symmetric(mut roots: Vec<Complex64>) -> bool {
    roots.retain(|z| z.im != 0.0);
    roots.sort_unstable_by_key(|z| (z.re.to_bits(), z.im.abs().to_bits()));
    let are_conjugates = |a: &Complex64, b: &Complex64| a == b || *a == b.conj();
    roots.chunk_by(are_conjugates).all(|run| run.iter().map(|z| z.im.signum()).sum::<f64>() == 0.0)
}

/// Orders roots, which come with their logarithms, so that each run of them is a small patch.
fn arrange(roots: &mut [([f64; 2], Complex64)]) {
    if roots.len() < 2 {
        return;
    }
    let width = |axis: usize| {
        let parts = || roots.iter().map(|root| root.0[axis]);
        parts().fold(f64::MIN, f64::max) - parts().fold(f64::MAX, f64::min)
    };
    let axis = usize::from(width(1) > width(0));
    let half = roots.len() / 2;
    roots.select_nth_unstable_by(half, |a, b| {
        a.0[axis].total_cmp(&b.0[axis]).then(a.0[1 - axis].total_cmp(&b.0[1 - axis]))
    });
    let (lower, upper) = roots.split_at_mut(half);
    if half < share::RUN {
        [lower, upper].into_iter().for_each(arrange);
    } else {
        share::map([lower, upper], arrange);
    }
}

/// The product over the first root and each `stride`-th after it.
fn product(
    roots: &[Complex64],
    stride: usize,
    transformer: &mut Transformer,
) -> Option<Vec<Extended>> {
    let count = roots.len().div_ceil(stride);
    if count <= 1 {
        return Some(
            roots.first().map(|z| Wide::from(-z).into()).into_iter().chain([1.0.into()]).collect(),
        );
    }
    let halves = [roots, &roots[stride..]];
    let [a, b] = match count < 4096 {
        true => halves.map(|half| product(half, 2 * stride, transformer)),
        false => share::map(halves, |half| product(half, 2 * stride, &mut transformer.clone()))
            .try_into()
            .ok()?,
    };
    let (a, b) = (a?, b?);
    let mut p = vec![Extended::from(0.0); count + 1];
    if count <= FEW {
        for (i, a) in a.iter().enumerate() {
            p[i..].iter_mut().zip(&b).for_each(|(sum, &b)| *sum = *sum + *a * b);
        }
    } else {
        convolve([&a, &b], &mut p, transformer)?;
        p[0] = a[0] * b[0];
        p[count] = 1.0.into();
    }
    Some(p)
}

/// A transform's errors are relative to the largest term on one circle. So where the coefficients differ widely in size, each
/// run of them is taken from a circle on which its terms are among the largest (van der Hoeven, 2008).
fn convolve(
    factors: [&[Extended]; 2],
    out: &mut [Extended],
    transformer: &mut Transformer,
) -> Option<()> {
    let polygon = |p: &[Extended]| {
        let height = |(k, a): (usize, &Extended)| {
            Some(a.to_wide()).filter(|a| !a.is_zero()).map(|a| (k, a.exponent() as f64))
        };
        Polygon::new(p.iter().enumerate().filter_map(height))
    };
    let polygons = [polygon(factors[0])?, polygon(factors[1])?];
    // The product's polygon has the edges of both.
    let mut edges: Vec<_> = polygons.iter().flat_map(Polygon::edges).collect();
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(i, first), (j, second)] = polygons.each_ref().map(|polygon| polygon.vertices()[0]);
    let mut heights = vec![first + second];
    let mut radii = Vec::new();
    for t in edges.into_iter().flat_map(|(t, count)| std::iter::repeat_n(t, count)) {
        heights.push(heights[radii.len()] - t);
        radii.push(t);
    }
    let mut lacking = vec![0..heights.len(); 1];
    while let Some(range) = lacking.pop() {
        let middle = range.start.midpoint(range.end - 1);
        let is_served = |k: &usize, t: f64| {
            let peak: f64 = polygons.iter().map(|polygon| polygon.top(t, 0)).sum();
            heights[*k] + (k + i + j) as f64 * t - peak > -SERVED
        };
        // The unit circle needs no scaling.
        let is_plain = range.len() == heights.len() && is_served(&middle, 0.0);
        let t =
            if is_plain { 0.0 } else { radii.get(middle).or(radii.last()).copied().unwrap_or(0.0) };
        let all: Vec<_> = range.clone().collect();
        let (below, above) = all.split_at(middle - range.start);
        let served = range.start + below.partition_point(|k| !is_served(k, t))
            ..middle + above.partition_point(|k| is_served(k, t)).max(1);
        let windows = polygons.each_ref().map(|polygon| polygon.window(t, DEPTH));
        on_circle(
            factors,
            windows,
            t,
            (out, served.start + i + j..served.end + i + j),
            transformer,
        );
        lacking.extend(
            [range.start..served.start, served.end..range.end]
                .into_iter()
                .filter(|rest| !rest.is_empty()),
        );
    }
    Some(())
}

/// Fills the `wanted` coefficients of the product, from some terms of each factor on the circle of radius 2ᵗ.
fn on_circle(
    factors: [&[Extended]; 2],
    windows: [Range<usize>; 2],
    t: f64,
    (out, wanted): (&mut [Extended], Range<usize>),
    transformer: &mut Transformer,
) {
    let radius = Extended::from(Wide::exp2(t));
    let scaled = |terms: &mut [Extended], mut power: Extended, ratio: Extended| {
        for term in terms.iter_mut().filter(|_| t != 0.0) {
            (*term, power) = (*term * power, power * ratio);
        }
    };
    let start = windows[0].start + windows[1].start;
    let [a, b] = [0, 1].map(|side| {
        let mut terms = factors[side][windows[side].clone()].to_vec();
        scaled(&mut terms, 1.0.into(), radius);
        terms
    });
    let wanted = wanted.start.max(start)..wanted.end.min(start + a.len() + b.len() - 1);
    if !wanted.is_empty() {
        let inverse = radius.inverse();
        let first = wanted.start - start;
        by_transforms([&a, &b], first, &mut out[wanted.clone()], transformer);
        scaled(&mut out[wanted], inverse.pow(first), inverse);
    }
}

/// The coefficients of a product from the power `first` on.
///
/// Each term is cut into a₀ + (a₁ + a₂)/2ᵏ, where a₀ and a₁ are whole numbers of k bits and a₂ is below 1. The convolutions a₀·b₀ and
/// a₀·b₁ + a₁·b₀ are then exact, and the rest is 2k bits smaller than the whole.
fn by_transforms(
    factors: [&[Extended]; 2],
    first: usize,
    out: &mut [Extended],
    transformer: &mut Transformer,
) {
    let terms = factors[0].len() + factors[1].len() - 1;
    let three_powers = (0..4).map(|n| 3usize.pow(n));
    let length =
        three_powers.map(|n| n * terms.div_ceil(n).next_power_of_two()).min().unwrap_or(terms);
    let k = i64::from((EXACT_BITS - length.ilog2()) / 2);
    let whole = |z: Complex64| Complex64::new(z.re.round_ties_even(), z.im.round_ties_even());
    let [(mut a, a_unit), (b, b_unit)] = factors.map(|terms| {
        let exponents =
            terms.iter().map(|a| a.to_wide()).filter(|a| !a.is_zero()).map(Wide::exponent);
        let unit = exponents.max().unwrap_or(0) + 1 - k;
        let mut rows = vec![Complex64::ZERO; 3 * length];
        for (i, term) in terms.iter().enumerate() {
            let high = term.to_wide().in_units(unit);
            let rest = (high - whole(high)) * scale(1.0, k);
            rows[i] = whole(high);
            rows[length + i] = whole(rest);
            rows[2 * length + i] = rest - whole(rest) + term.low_part().in_units(unit - k);
        }
        transformer.complex(length, &mut rows);
        (rows, unit)
    });
    for i in 0..length {
        let [[a0, a1, a2], [b0, b1, b2]] =
            [&a, &b].map(|rows| [0, 1, 2].map(|row| rows[row * length + i]));
        let parts = [
            a0 * b0,
            a0 * b1 + a1 * b0,
            a0 * b2 + a2 * b0 + (a1 + a2) * (b1 + b2) * scale(1.0, -k),
        ];
        parts.into_iter().enumerate().for_each(|(row, part)| a[row * length + i] = part.conj());
    }
    transformer.complex(length, &mut a);
    for (out, i) in out.iter_mut().zip(first..) {
        let [high, middle, low] = [0, 1, 2].map(|row| a[row * length + i].conj() / length as f64);
        let part = |z: Complex64, shift: i64| Extended::from(Wide::new(z, a_unit + b_unit - shift));
        *out = part(whole(high), 0) + part(whole(middle), k) + part(low, k);
    }
}
