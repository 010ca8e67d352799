//! Small polynomials side by side in `f32`, to guess roots from.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, Stored};

/// Up to [`CAPACITY`](Self::CAPACITY) series in w/radius, each scaled so that its leading coefficients are near 1.
#[derive(Clone, Debug, Default)]
pub struct RoughBatch {
    /// Row n holds coefficient n of each. Those from `written` on are left over from earlier use.
    rows: Vec<Stored<f32, { Self::ROW }>>,
    written: usize,
    terms: usize,
    len: usize,
    radius: f64,
}

impl RoughBatch {
    /// Enough to fill the lanes even when most polynomials have no root left.
    pub const CAPACITY: usize = 256;
    /// The length of a row. One more cache line keeps a column from crowding into a few sets of the cache.
    pub const ROW: usize = Self::CAPACITY + 16;
    /// Trailing coefficients are dropped while they stay below this.
    const NEGLIGIBLE: f32 = 1e-4;

    /// Makes it so many polynomials that are zero.
    ///
    /// # Panics
    /// If they are more than [`CAPACITY`](Self::CAPACITY).
    pub fn reset(&mut self, len: usize, radius: f64) {
        assert!(len <= Self::CAPACITY, "{len} polynomials do not fit");
        (self.len, self.radius, self.terms, self.written) = (len, radius, 0, 0);
    }

    /// Sets the coefficients from `n` on, of a vector's worth of polynomials from `first` on. Returns how many there are up to the
    /// last that matters in any.
    #[inline(always)]
    pub fn set<S: Simd, V: SimdFloat<S, Element = f32>, const N: usize>(
        &mut self,
        n: usize,
        first: usize,
        coefficients: [Lanes<V>; N],
    ) -> usize {
        if n + N > self.written {
            self.open(n + N);
        }
        let present = u64::MAX >> (64 - (self.len - first).min(V::LEN));
        let mut count = 0;
        for (i, (row, coefficient)) in self.rows[n..n + N].iter_mut().zip(coefficients).enumerate()
        {
            row.store(first, coefficient);
            let matters = coefficient.taxicab().simd_gt(Self::NEGLIGIBLE).to_bitmask() & present;
            count = select_unpredictable(matters != 0, i + 1, count);
        }
        self.terms = self.terms.max(if count > 0 { n + count } else { 0 });
        count
    }

    #[inline]
    fn open(&mut self, rows: usize) {
        let zeros = Stored { re: [0.0; Self::ROW], im: [0.0; Self::ROW] };
        self.rows.resize(rows.max(self.rows.len()), zeros);
        for row in &mut self.rows[self.written..rows] {
            row.re[..self.len].fill(0.0);
            row.im[..self.len].fill(0.0);
        }
        self.written = rows;
    }

    /// The number of polynomials.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The w at which their variable is 1.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The rows up to the last that matters.
    #[inline]
    pub fn rows_mut(&mut self) -> &mut [Stored<f32, { Self::ROW }>] {
        &mut self.rows[..self.terms]
    }
}
