//! A row's coefficients as double-doubles, in powers of its basis' own variable.
//!
//! For a short series, that change of basis loses fewer bits than the second float brings.

use std::sync::OnceLock;

use bigfloat_series::{Coefficients, Double, Number, RBig, ROUNDOFF, Series};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use kantorovich::Affine;
use numeric_runtime::lanes::{Real, Simd, dispatch, fused, two_sum};

/// Powers lose up to 1.6 bits for each term of a series. With more terms, the planner's methods are the better ones.
const MAX_TERMS: usize = 33;

/// A series' basis, and what is computed once for all its rows.
pub(crate) struct Basis {
    series: Series,
    /// The map from the basis' variable to the user's, if it is in range.
    map: OnceLock<Option<Affine>>,
    /// For each number of terms.
    matrices: [OnceLock<Option<Matrix>>; MAX_TERMS + 1],
}

/// For each eight powers, and each member of the basis: the two floats of its coefficients.
struct Matrix(Vec<[Real; 2]>);

impl Basis {
    pub fn new(series: Series) -> Self {
        Self { series, map: OnceLock::new(), matrices: std::array::from_fn(|_| OnceLock::new()) }
    }

    fn affine(&self) -> Option<Affine> {
        *self.map.get_or_init(|| {
            let [offset, slope] = self.series.line();
            let double = |x: RBig| {
                let x = Number::from(x).to_double();
                x.filter(|x| x.0 == 0.0 || (1e-60..1e60).contains(&x.0.abs()))
            };
            Some(Affine { origin: double(-offset / &slope)?, factor: double(RBig::ONE / slope)? })
        })
    }

    /// The map from the variable of [`Powers`] to the user's, unless they are the same.
    pub fn map(&self) -> Option<Affine> {
        self.affine().filter(|map| (map.origin, map.factor) != (Double::ZERO, Double(1.0, 0.0)))
    }

    fn matrix(&self, terms: usize) -> Option<&Matrix> {
        let compute = || {
            let members = polyformula::basis_in_powers(&self.series, terms)?;
            let mut entries = vec![[Real::ZERO; 2]; terms.div_ceil(8) * terms];
            for (j, member) in members.into_iter().enumerate() {
                for (k, a) in member.into_iter().enumerate() {
                    let a = Number::from(a).to_double().filter(|&a| is_moderate(a))?;
                    let [high, low] = &mut entries[k / 8 * terms + j];
                    (high.0[k % 8], low.0[k % 8]) = (a.0, a.1);
                }
            }
            Some(Matrix(entries))
        };
        self.matrices.get(terms)?.get_or_init(compute).as_ref()
    }
}

/// The product of two such numbers and its error neither overflow nor underflow.
#[inline(always)]
fn is_moderate(x: Double) -> bool {
    x.0 == 0.0 || (1e-120..1e120).contains(&x.0.abs())
}

#[derive(Default)]
pub(crate) struct Powers {
    /// `im` is empty for a real polynomial.
    pub re: Vec<Double>,
    pub im: Vec<Double>,
    /// For a series, how far each coefficient may be off. Where that is zero, its two floats are exact.
    pub errors: Vec<f64>,
    given: Vec<Double>,
}

impl Powers {
    /// Returns false for coefficients that doubles cannot hold, and for a series that is too long.
    #[inline(always)]
    pub fn load(&mut self, basis: Option<&Basis>, source: &impl Coefficients, real: bool) -> bool {
        let terms = source.terms();
        if basis.is_some() && terms > MAX_TERMS {
            return false;
        }
        self.re.resize(terms, Double::ZERO);
        self.im.resize(if real { 0 } else { terms }, Double::ZERO);
        source.doubles(&mut self.re, &mut self.im) && basis.is_none_or(|basis| self.convert(basis))
    }

    fn convert(&mut self, basis: &Basis) -> bool {
        let Self { re, im, errors, given } = self;
        let (Some(map), Some(matrix)) = (basis.affine(), basis.matrix(re.len())) else {
            return false;
        };
        if !re.iter().chain(&*im).all(|&a| is_moderate(a)) {
            return false;
        }
        errors.clear();
        errors.resize(re.len(), 0.0);
        dispatch!(simd => for part in [&mut *re, &mut *im] {
            given.clone_from(part);
            multiply(simd, matrix, given, part, errors);
        });
        // A root at zero is left out of the proofs, so it must be one in the user's variable too.
        map.origin.0 == 0.0 || re[0].0 != 0.0 || im.first().is_some_and(|a| a.0 != 0.0)
    }

    /// Whether floats show that a real polynomial is exactly zero at this point of the user's variable.
    pub fn vanishes_at(&self, x: f64, map: Option<Affine>) -> bool {
        let t = map.map_or(x, |map| (x - map.origin.0) / map.factor.0);
        map.is_none_or(|map| exact_value(&[map.origin, map.factor], t) == Some(x))
            && self.errors.iter().all(|&error| error == 0.0)
            && exact_value(&self.re, t) == Some(0.0)
    }
}

/// The value of a polynomial, if its coefficients are floats and Horner's rule rounds nothing.
fn exact_value(terms: &[Double], x: f64) -> Option<f64> {
    terms.iter().try_rfold(0.0, |value: f64, a| {
        let product = Double::product(value, x);
        let sum = Double::sum(product.0, a.0);
        let is_in_range = value == 0.0 || x == 0.0 || product.0.abs() > 1e-280;
        (is_in_range && a.1 == 0.0 && product.1 == 0.0 && sum.1 == 0.0).then_some(sum.0)
    })
}

/// Writes the product of the matrix and `given` into `out`, and adds a running bound to `errors`.
#[inline(always)]
fn multiply<S: Simd>(
    simd: S,
    matrix: &Matrix,
    given: &[Double],
    out: &mut [Double],
    errors: &mut [f64],
) {
    // What the products and sums of the high parts lose is known exactly, and adding that up costs (n + 3)·u of it. A term
    // with a low part has more: 64u² for each factor, u² for the product of the low parts, and (n + 4)·u of its cross terms,
    // which are 2u of it. For n ≤ 33 that is less than 256u².
    let (terms, zero) = (given.len(), f64x8::splat(simd, 0.0));
    let outputs = out.chunks_mut(8).zip(errors.chunks_mut(8));
    for ((out, errors), entries) in outputs.zip(matrix.0.chunks(terms.max(1))) {
        let [mut sum, mut lost, mut losses, mut inexact] = [zero; 4];
        for ([high, low], c) in entries.iter().zip(given) {
            let (high, low, factor) = (high.load(simd), low.load(simd), f64x8::splat(simd, c.0));
            let product = high * factor;
            let (next, second) = two_sum(sum, product);
            let first = fused(high, factor, product);
            (sum, lost) = (next, lost + (first + second + high.mul_add(c.1, low * factor)));
            losses += first.abs() + second.abs();
            inexact += (low.abs() + c.1.abs()).simd_gt(0.0).select(product.abs(), zero);
        }
        let error =
            losses.mul_add((terms as f64 + 4.0) * ROUNDOFF, inexact * (4.0 * Double::ROUNDING));
        let (high, low) = two_sum(sum, lost);
        let [high, low, error] = [Real::from(high), low.into(), error.into()];
        for (lane, (out, total)) in out.iter_mut().zip(errors).enumerate() {
            (*out, *total) = (Double(high.0[lane], low.0[lane]), *total + error.0[lane]);
        }
    }
}
