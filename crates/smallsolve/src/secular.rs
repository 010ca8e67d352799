//! The Ehrlich–Aberth iteration on a secular equation, after Bini and Robol.
//!
//! A monic polynomial of degree m is Π(z − bⱼ)·(1 + Σ wⱼ/(z − bⱼ)), where the wⱼ are its
//! Weierstrass corrections at any m distinct nodes bⱼ. The nearer the nodes are to the roots, the
//! better conditioned this form is, however bad the monomial form may be.

use bigfloat_series::{Complex64, ROUNDOFF};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};
use numeric_runtime::share;

const MAX_SWEEPS: usize = 100;
/// A step this small, relative to the distance to the other roots, is the last.
const LAST_STEP: f64 = 1e-7;
/// In an equation of at least so many nodes, the threads share batches of so many roots.
const SHARED: (usize, usize) = (256, 64);

/// Complex numbers in whole vectors, padded with zeros.
fn in_vectors(values: &[Complex64]) -> Vec<Eight> {
    let mut vectors = vec![Eight::ZERO; values.len().div_ceil(8)];
    for (i, &z) in values.iter().enumerate() {
        vectors[i / 8].set(i % 8, z);
    }
    vectors
}

/// Approximations to the roots of 1 + Σ `weights`ⱼ/(z − `nodes`ⱼ), one for each node, as good as
/// `f64` allows. Each sweep costs O(m²); `stop` is polled, and ends the work early.
///
/// The nodes are distinct, and their distances lie between about 2⁻⁴⁰⁰ and 2⁴⁰⁰. Every root is NaN unless all the numbers are
/// finite, with one weight for each node.
///
/// ```
/// // 1 + 3/(z − 5) vanishes at 2.
/// let roots = smallsolve::secular_roots(&[5.0.into()], &[3.0.into()], &|| false);
/// assert!((roots[0] - 2.0).norm() < 1e-14);
/// ```
pub fn secular_roots(
    nodes: &[Complex64],
    weights: &[Complex64],
    stop: &dyn Fn() -> bool,
) -> Vec<Complex64> {
    if nodes.len() != weights.len() || !nodes.iter().chain(weights).all(|z| z.is_finite()) {
        return vec![Complex64::new(f64::NAN, f64::NAN); nodes.len()];
    }
    let mut roots = nodes.to_vec();
    let mut columns = [nodes, weights, nodes].map(in_vectors);
    let mut moving: Vec<usize> = (0..nodes.len()).collect();
    let batch = if nodes.len() < SHARED.0 { 1 } else { SHARED.1 };
    for _ in 0..MAX_SWEEPS {
        for indices in std::mem::take(&mut moving).chunks(batch).take_while(|_| !stop()) {
            let step =
                |&i: &usize| step(roots[i], i, (nodes[i], weights[i]), nodes.len(), &columns);
            let steps: Vec<_> = match indices.len() < 8 {
                true => indices.iter().map(step).collect(),
                false => share::gather(indices.len(), 4, |at| [step(&indices[at])]),
            };
            for (&i, step) in indices.iter().zip(steps) {
                let Some((step, is_last)) = step else { continue };
                roots[i] -= step;
                columns[2][i / 8].set(i % 8, roots[i]);
                moving.extend((!is_last).then_some(i));
            }
        }
    }
    roots
}

/// What to subtract from root `i`, which is at `z`, and whether that is its last step.
fn step(
    z: Complex64,
    i: usize,
    (node, weight): (Complex64, Complex64),
    count: usize,
    columns: &[Vec<Eight>; 3],
) -> Option<(Complex64, bool)> {
    let sums = dispatch!(simd => Sums::at(simd, z, i, count, columns));
    let offset = z - node;
    // The pole at the root's own node is cleared: g = (z − bᵢ)·(1 + Σ) + wᵢ.
    let value = offset * (1.0 + sums.value) + weight;
    let slope = 1.0 + sums.value + offset * sums.slope;
    let step = value.fdiv(slope + value * sums.pull);
    let noise = 4.0 * ROUNDOFF * (offset.l1_norm() * (1.0 + sums.size) + weight.l1_norm());

    let is_last = step.norm_sqr() * sums.crowding < LAST_STEP * LAST_STEP
        || step.l1_norm() <= 4.0 * ROUNDOFF * z.l1_norm();
    (step.is_finite() && value.l1_norm() > noise).then_some((step, is_last))
}

/// Sums over j ≠ i, for the approximations zⱼ.
struct Sums {
    /// Σ wⱼ/(z − bⱼ).
    value: Complex64,
    /// Its derivative.
    slope: Complex64,
    /// The size of its terms.
    size: f64,
    /// Σ 1/(z − bⱼ) − 1/(z − zⱼ).
    pull: Complex64,
    /// Σ 1/|z − zⱼ|².
    crowding: f64,
}

impl Sums {
    #[inline(always)]
    fn at<S: Simd>(
        simd: S,
        z: Complex64,
        i: usize,
        count: usize,
        [nodes, weights, roots]: &[Vec<Eight>; 3],
    ) -> Self {
        let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
        let z = Lanes::<f64x8<S>>::splat(simd, z.re, z.im);
        let mut value = zero;
        let mut slope = zero;
        let mut size = zero.re;
        let mut pull = zero;
        let mut crowding = zero.re;
        let mut index = f64x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        for ((node, weight), root) in nodes.iter().zip(weights).zip(roots) {
            let counted = index.simd_lt(count as f64) & !index.simd_eq(i as f64);
            let weight: Lanes<f64x8<S>> = weight.load(simd, 0);
            let to_node = z.sub(node.load(simd, 0));
            let to_root = z.sub(root.load(simd, 0));
            let over_node =
                to_node.conj().scale(counted.select(to_node.norm_sqr().recip(), zero.re));
            let nearness = counted.select(to_root.norm_sqr().recip(), zero.re);
            let over_root = to_root.conj().scale(nearness);
            crowding += nearness;
            let term = weight.mul(over_node);
            value = value.add(term);
            slope = slope.sub(term.mul(over_node));
            size += term.taxicab();
            pull = pull.add(over_node.sub(over_root));
            index += 8.0;
        }
        let [value, slope, pull] = [value, slope, pull].map(
            #[inline(always)]
            |sum| Complex64::new(sum.re.reduce_sum(), sum.im.reduce_sum()),
        );
        Self { value, slope, size: size.reduce_sum(), pull, crowding: crowding.reduce_sum() }
    }
}
