//! Subresultants modulo one prime, from their values at roots of unity, with a point in each lane.
//!
//! Let A and B have the degrees m ≥ n in y, and let their remainder C have the degree r. For j < n, with b the leading
//! coefficient of B and the sign σ = (−1)^((m − j)(n − j)), the subresultant Sⱼ(A, B) is
//!
//! ```text
//! σ·b^(m − n + 1)·C                      for j = n − 1,
//! 0                                      for r < j < n − 1,
//! σ·b^(m − r)·lc(C)^(n − r − 1)·C        for j = r,
//! σ·b^(m − r)·Sⱼ(B, C)                   for j < r.
//! ```

use bigfloat_series::exact::Field;
use numeric_runtime::lanes::dispatch;

use crate::bivariate::Bivariate;

/// So many points are taken at a time. Each inverse is a long chain of products, and it takes this many to hide their latency.
pub(crate) const WIDTH: usize = 32;
type Lanes = [f64; WIDTH];

/// The coefficient of yⁱ in Sⱼ, as [j, i].
pub(crate) type Entry = [usize; 2];

/// The residues of each entry, from t⁰ up to t^(`length` − 1). The length is a power of two, from [`WIDTH`] up. Both polynomials are
/// regular, and the first has no lower degree in y. `None` for the rare prime at which the degrees of the remainders differ among the points.
pub(crate) fn images(
    field: Field,
    pair: &[Bivariate; 2],
    entries: &[Entry],
    length: usize,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<Vec<f64>>> {
    let residues = |p: &Bivariate| {
        p.0.iter().map(|row| row.iter().map(|c| field.of_integer(c)).collect()).collect()
    };
    let pair: [Vec<Vec<f64>>; 2] = pair.each_ref().map(residues);
    if pair.iter().any(|p| p[p.len() - 1][0] == 0.0) {
        return None;
    }
    // The points are moved off the roots of unity, which are often special.
    let root = field.root_of_unity(length);
    let start = field.pow(3.0, field.prime() / 1009);
    let points: Vec<_> = powers(field, start, root).take(length).collect();
    let mut values = vec![Vec::with_capacity(length); entries.len()];
    for points in points.as_chunks::<WIDTH>().0 {
        if stop() {
            return None;
        }
        let found = dispatch!(_ => at_points(field, [specialised(field, &pair[0], points), specialised(field, &pair[1], points)], entries))?;
        values.iter_mut().zip(found).for_each(|(values, lanes)| values.extend(lanes));
    }
    let twiddles: Vec<_> = powers(field, 1.0, field.inverse(root)).take(length / 2).collect();
    let scales: Vec<_> =
        powers(field, field.inverse(length as f64), field.inverse(start)).take(length).collect();
    Some(
        values
            .into_iter()
            .map(|values| dispatch!(_ => interpolated(field, values, &twiddles, &scales)))
            .collect(),
    )
}

fn powers(field: Field, first: f64, ratio: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(first), move |&x| Some(field.mul(x, ratio)))
}

/// The inverse transform, by decimation in frequency.
#[inline(always)]
fn interpolated(field: Field, mut values: Vec<f64>, twiddles: &[f64], scales: &[f64]) -> Vec<f64> {
    let length = values.len();
    let levels = values.len().ilog2();
    for level in 0..levels {
        for block in values.chunks_exact_mut(length >> level) {
            let (low, high) = block.split_at_mut(block.len() / 2);
            for (k, (a, b)) in low.iter_mut().zip(high).enumerate() {
                (*a, *b) = (field.reduced(*a + *b), field.mul(*a - *b, twiddles[k << level]));
            }
        }
    }
    let mut coefficients = vec![0.0; length];
    for (k, coefficient) in coefficients.iter_mut().enumerate() {
        *coefficient = field.mul(values[k.reverse_bits() >> (usize::BITS - levels)], scales[k]);
    }
    coefficients
}

/// The polynomial in y at each point.
#[inline(always)]
fn specialised(field: Field, p: &[Vec<f64>], points: &Lanes) -> Vec<Lanes> {
    let mut terms = vec![[0.0; WIDTH]; p.len()];
    for (term, row) in terms.iter_mut().zip(p) {
        let mut sum = [0.0; WIDTH];
        for c in row.iter().rev() {
            for l in 0..WIDTH {
                sum[l] = field.mul(sum[l], points[l]) + c;
            }
        }
        for l in 0..WIDTH {
            term[l] = field.reduced(sum[l]);
        }
    }
    terms
}

#[inline(always)]
fn product(field: Field, mut a: Lanes, b: &Lanes) -> Lanes {
    for l in 0..WIDTH {
        a[l] = field.mul(a[l], b[l]);
    }
    a
}

#[inline(always)]
fn power(field: Field, base: &Lanes, n: u64) -> Lanes {
    let mut power = [1.0; WIDTH];
    for bit in (0..u64::BITS - n.leading_zeros()).rev() {
        power = product(field, power, &power);
        if n >> bit & 1 == 1 {
            power = product(field, power, base);
        }
    }
    power
}

/// Euclid's algorithm, with the factors that turn its remainders into subresultants.
#[inline(always)]
fn at_points(
    field: Field,
    [mut a, mut b]: [Vec<Lanes>; 2],
    entries: &[Entry],
) -> Option<Vec<Lanes>> {
    let mut found = vec![[0.0; WIDTH]; entries.len()];
    let mut signs = vec![1.0; entries.len()];
    let mut scale = [1.0; WIDTH];
    let lowest = entries.iter().map(|entry| entry[0]).min()?;
    while b.len() > lowest + 1 {
        let m = a.len() - 1;
        let n = b.len() - 1;
        let lead = b[b.len() - 1];
        let inverse = power(field, &lead, field.prime() - 2);
        for shift in (0..=m - n).rev() {
            let quotient = product(field, a[shift + n], &inverse);
            for (x, y) in a[shift..].iter_mut().zip(&b[..n]) {
                for l in 0..WIDTH {
                    x[l] = field.reduced(x[l] - field.mul(y[l], quotient[l]));
                }
            }
        }
        a.truncate(n);
        while a.pop_if(|term| *term == [0.0; WIDTH]).is_some() {}
        let Some(top) = a.last() else { break };
        if top.contains(&0.0) {
            return None;
        }
        let r = a.len() - 1;
        let next = product(field, scale, &power(field, &lead, (m - r) as u64));
        for ((&[j, i], found), sign) in
            entries.iter().zip(&mut found).zip(&mut signs).filter(|entry| entry.0.0[0] < n)
        {
            *sign *= if (m - j) * (n - j) % 2 == 1 { -1.0 } else { 1.0 };
            let factor = match j {
                _ if j == n - 1 => product(field, scale, &power(field, &lead, (m - n + 1) as u64)),
                _ if j == r => product(field, next, &power(field, top, (n - r - 1) as u64)),
                _ => continue,
            };
            *found = product(
                field,
                product(field, factor, &[*sign; WIDTH]),
                a.get(i).unwrap_or(&[0.0; WIDTH]),
            );
        }
        (a, b, scale) = (b, a, next);
    }
    Some(found)
}
