//! Many small polynomials side by side.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use num_complex::Complex64;
use numeric_runtime::Buffer;
use numeric_runtime::lanes::Lanes;

/// Small polynomials of equal length, stored by coefficient: row n holds the coefficient of wⁿ of
/// each. An FFT fills a row, and vector code reads across it.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    data: Buffer<Complex64>,
    terms: usize,
    len: usize,
    stride: usize,
}

/// A point that may be near a root of one polynomial of a [`Batch`]. Nothing is proved about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Candidate {
    /// Which polynomial.
    pub index: usize,
    /// The point.
    pub point: Complex64,
}

/// Eight polynomials g at a point w each, and their majorants M(t) ≥ Σ|gₙ|tⁿ at a modulus each.
#[derive(Clone, Copy, Debug)]
pub struct HornerSums<S: Simd> {
    /// g(w), g′(w) and g″(w)/2, as they are rounded.
    pub taylor: [Lanes<f64x8<S>>; 3],
    /// M, M′, M″/2 and M‴/6. The unit roundoff times M is above what a value can lose to underflow.
    pub sizes: [f64x8<S>; 4],
}

impl Batch {
    /// The batch of these polynomials, each lowest degree first. Short ones are padded with zeros.
    pub fn from_polynomials<P: AsRef<[Complex64]>>(polynomials: &[P]) -> Self {
        let terms = polynomials.iter().map(|p| p.as_ref().len()).max().unwrap_or(0);
        let mut batch = Self::default();
        batch.reshape(terms, polynomials.len());
        for (index, polynomial) in polynomials.iter().enumerate() {
            for (n, &coefficient) in polynomial.as_ref().iter().enumerate() {
                batch.row_mut(n)[index] = coefficient;
            }
        }
        batch
    }

    /// Makes room for `len` polynomials of `terms` coefficients, reusing memory. Their values are
    /// left over from earlier use, or zero.
    pub fn reshape(&mut self, terms: usize, len: usize) {
        // An odd number of cache lines between long rows spreads a column over the cache's sets.
        let stride = if len < 64 { len } else { (len.div_ceil(4) | 1) * 4 };
        self.data.reserve(terms * stride);
        (self.terms, self.len, self.stride) = (terms, len, stride);
    }

    /// The number of coefficients of each polynomial.
    #[inline]
    pub fn terms(&self) -> usize {
        self.terms
    }

    /// The number of polynomials.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no polynomials.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The coefficient of wⁿ of each polynomial.
    #[inline]
    pub fn row(&self, n: usize) -> &[Complex64] {
        &self.data[n * self.stride..][..self.len]
    }

    /// The coefficient of wⁿ of each polynomial, to write.
    #[inline]
    pub fn row_mut(&mut self, n: usize) -> &mut [Complex64] {
        &mut self.data[n * self.stride..][..self.len]
    }

    /// The coefficients of one polynomial, lowest degree first.
    ///
    /// # Panics
    /// If there is none at this index.
    #[inline]
    pub fn polynomial(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = Complex64> + ExactSizeIterator {
        assert!(index < self.len, "no polynomial {index} in a batch of {}", self.len);
        let data = &self.data[..];
        (0..self.terms).map(move |n| data[n * self.stride + index])
    }

    /// The coefficient of wⁿ of eight polynomials, one in each lane.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, n: usize, indices: &[usize; 8]) -> Lanes<f64x8<S>> {
        let row = self.row(n);
        let mut flat = [0.0; 16];
        for (pair, &index) in flat.as_chunks_mut().0.iter_mut().zip(indices) {
            *pair = [row[index].re, row[index].im];
        }
        let (re, im) =
            f64x8::from_slice(simd, &flat[..8]).deinterleave(f64x8::from_slice(simd, &flat[8..]));
        Lanes { re, im }
    }

    /// Horner's rule on eight polynomials, one in each lane.
    #[inline(always)]
    pub fn horner<S: Simd>(
        &self,
        simd: S,
        indices: &[usize; 8],
        w: Lanes<f64x8<S>>,
        t: f64x8<S>,
    ) -> HornerSums<S> {
        let zero = Lanes::<f64x8<S>>::splat(simd, 0.0, 0.0);
        let [mut value, mut slope, mut bend] = [zero; 3];
        let [mut m0, mut m1, mut m2, mut m3] = [zero.re; 4];
        for n in (0..self.terms).rev() {
            let coefficient = self.gather(simd, n, indices);
            bend = bend.mul_add(w, slope);
            slope = slope.mul_add(w, value);
            value = value.mul_add(w, coefficient);
            m3 = m3.mul_add(t, m2);
            m2 = m2.mul_add(t, m1);
            m1 = m1.mul_add(t, m0);
            m0 = m0.mul_add(t, coefficient.taxicab() + 4.0 * f64::MIN_POSITIVE);
        }
        HornerSums { taylor: [value, slope, bend], sizes: [m0, m1, m2, m3] }
    }
}

impl Candidate {
    /// The indices and points of one to eight candidates, in lanes. The last fills spare lanes.
    #[inline(always)]
    pub fn lanes<S: Simd>(simd: S, group: &[Self]) -> ([usize; 8], Lanes<f64x8<S>>) {
        let mut indices = [0; 8];
        let mut re = [0.0; 8];
        let mut im = [0.0; 8];
        for lane in 0..8 {
            let Self { index, point } = group[lane.min(group.len() - 1)];
            (indices[lane], re[lane], im[lane]) = (index, point.re, point.im);
        }
        (indices, Lanes::load(simd, &re, &im))
    }
}
