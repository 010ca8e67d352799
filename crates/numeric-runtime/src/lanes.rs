//! Vector code, chosen at run time.
//!
//! Kernels are generic over [`fearless_simd::Simd`] and start with [`dispatch!`].

use std::cell::Cell;
use std::fmt;
use std::ops::{Add, Sub};
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
pub use fearless_simd::{Fallback, Level, Simd};
use num_complex::Complex64;

use crate::Lazy;

/// A family of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// AVX-512.
    Avx512,
    /// AVX2 with fused multiply-add.
    Avx2,
    /// ARM's NEON.
    Neon,
    /// Plain Rust, for any processor.
    Portable,
}

static AVAILABLE: Lazy<Vec<(InstructionSet, Level)>> = Lazy::new(|| {
    let candidates = [
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        (InstructionSet::Avx512, Level::new().as_avx512().map(Level::Avx512)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        (InstructionSet::Avx2, Level::new().as_avx2().map(Level::Avx2)),
        #[cfg(target_arch = "aarch64")]
        (InstructionSet::Neon, Level::new().as_neon().map(Level::Neon)),
        (InstructionSet::Portable, Some(Level::fallback())),
    ];
    candidates.into_iter().filter_map(|(set, level)| Some((set, level?))).collect()
});

/// The index in `AVAILABLE` of the process's choice.
static SELECTED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The index of this thread's own choice, which comes first.
    static OWN: Cell<Option<usize>> = const { Cell::new(None) };
}

#[inline]
fn in_use() -> &'static (InstructionSet, Level) {
    &AVAILABLE[OWN.get().unwrap_or_else(|| SELECTED.load(Ordering::Relaxed))]
}

impl InstructionSet {
    /// Those that this processor runs, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        AVAILABLE.iter().map(|&(set, _)| set)
    }

    /// The one in use: the fastest, unless another was selected.
    pub fn current() -> Self {
        in_use().0
    }

    /// Makes the whole process use this one, if it is available. That is for benchmarks: every
    /// error bound holds for each of them, though the last bits of a result may differ.
    pub fn select(self) -> bool {
        let position = Self::available().position(|set| set == self);
        position.inspect(|&index| SELECTED.store(index, Ordering::Relaxed)).is_some()
    }

    /// Calls `work` once for each available set, with that one in use on this thread alone. Unlike
    /// [`select`](Self::select), it does not disturb tests that run side by side.
    pub fn with_each(mut work: impl FnMut(Self)) {
        struct Restore(Option<usize>);
        impl Drop for Restore {
            fn drop(&mut self) {
                OWN.set(self.0);
            }
        }
        for (index, set) in Self::available().enumerate() {
            let _before = Restore(OWN.replace(Some(index)));
            work(set);
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Avx512 => "AVX-512",
            Self::Avx2 => "AVX2+FMA",
            Self::Neon => "NEON",
            Self::Portable => "portable",
        })
    }
}

/// The token of the [current](InstructionSet::current) instruction set, which [`dispatch!`] matches on.
#[inline]
pub fn level() -> Level {
    in_use().1
}

/// `dispatch!(simd => work)` runs `work` with the [current](InstructionSet::current) instruction set
/// enabled, and `simd` as its token. Whatever it calls must be `#[inline(always)]`.
#[macro_export]
macro_rules! dispatch {
    (@with $token:expr, $simd:pat => $work:expr) => {{
        let token = $token;
        let $simd = token;
        $crate::lanes::Simd::vectorize(token, #[inline(always)] || $work)
    }};
    ($simd:pat => $work:expr) => {
        match $crate::lanes::level() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::lanes::Level::Avx512(token) => $crate::dispatch!(@with token, $simd => $work),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::lanes::Level::Avx2(token) => $crate::dispatch!(@with token, $simd => $work),
            #[cfg(target_arch = "aarch64")]
            $crate::lanes::Level::Neon(token) => $crate::dispatch!(@with token, $simd => $work),
            _ => $crate::dispatch!(@with $crate::lanes::Fallback::new(), $simd => $work),
        }
    };
}
pub use crate::dispatch;

/// a·b − c, rounded once.
#[inline(always)]
pub fn fused<S: Simd, V: SimdFloat<S, Element = f64>>(mut a: V, b: V, c: V) -> V {
    // The vector crate's portable version is an emulation which, inlined, makes a kernel take minutes to compile.
    // Every ARM processor has the instruction, so there this loop becomes vector code.
    #[cfg_attr(target_arch = "aarch64", inline(always))]
    #[cfg_attr(not(target_arch = "aarch64"), inline(never))]
    fn one_by_one(a: &mut [f64], b: &[f64], c: &[f64]) {
        for i in 0..a.len() {
            a[i] = a[i].mul_add(b[i], -c[i]);
        }
    }
    if const { S::f64s::LEN == 2 } {
        one_by_one(a.as_mut_slice(), b.as_slice(), c.as_slice());
        a
    } else {
        a.mul_sub_precise(b, c)
    }
}

/// a + b, and exactly what its rounding lost (Knuth's two-sum), for floats, complex floats or vectors.
#[inline(always)]
pub fn two_sum<V: Copy + Add<Output = V> + Sub<Output = V>>(a: V, b: V) -> (V, V) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// Eight real numbers in memory, on one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Real(pub [f64; 8]);

impl Real {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0.0; 8]);

    /// The numbers as a vector.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }
}

impl<S: Simd> From<f64x8<S>> for Real {
    #[inline(always)]
    fn from(vector: f64x8<S>) -> Self {
        Self(vector.to_array())
    }
}

/// One complex number in each lane of two vectors.
#[derive(Clone, Copy, Debug)]
pub struct Lanes<V> {
    /// The real parts.
    pub re: V,
    /// The imaginary parts.
    pub im: V,
}

/// `N` complex numbers in memory. They start on a cache line, since a vector that spans two is slow to load.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Stored<T, const N: usize> {
    /// The real parts.
    pub re: [T; N],
    /// The imaginary parts.
    pub im: [T; N],
}

impl<T: Copy, const N: usize> Stored<T, N> {
    /// Where each vector of these numbers starts.
    #[inline(always)]
    pub fn starts<S: Simd, V: SimdFloat<S, Element = T>>() -> impl Iterator<Item = usize> {
        (0..N / V::LEN).map(|group| group * V::LEN)
    }

    /// As many as fill a vector, from number `first` on.
    #[inline(always)]
    pub fn load<S: Simd, V: SimdFloat<S, Element = T>>(&self, simd: S, first: usize) -> Lanes<V> {
        Lanes::load(simd, &self.re[first..], &self.im[first..])
    }

    /// Overwrites those that [`load`](Self::load) reads.
    #[inline(always)]
    pub fn store<S: Simd, V: SimdFloat<S, Element = T>>(&mut self, first: usize, lanes: Lanes<V>) {
        lanes.re.store_slice(&mut self.re[first..][..V::LEN]);
        lanes.im.store_slice(&mut self.im[first..][..V::LEN]);
    }
}

/// Eight complex numbers in memory.
pub type Eight = Stored<f64, 8>;

impl Eight {
    /// Zero in every lane.
    pub const ZERO: Self = Self { re: [0.0; 8], im: [0.0; 8] };

    /// Sets one lane.
    #[inline]
    pub fn set(&mut self, lane: usize, z: Complex64) {
        (self.re[lane], self.im[lane]) = (z.re, z.im);
    }

    /// One lane.
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }
}

#[expect(clippy::should_implement_trait, reason = "operator traits cannot name the vector level")]
impl<V> Lanes<V> {
    /// re + i·im in every lane.
    #[inline(always)]
    pub fn splat<S: Simd>(simd: S, re: V::Element, im: V::Element) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: V::splat(simd, re), im: V::splat(simd, im) }
    }

    /// One lane from each of the leading elements of `re` and `im`.
    #[inline(always)]
    pub fn load<S: Simd>(simd: S, re: &[V::Element], im: &[V::Element]) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: V::from_slice(simd, &re[..V::LEN]), im: V::from_slice(simd, &im[..V::LEN]) }
    }

    /// `self`·`factor` + `addend`. Fused or not, the error is at most 4.25u·|self·factor| + 2.1u·|addend|.
    #[inline(always)]
    pub fn mul_add<S: Simd>(self, factor: Self, addend: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self {
            re: self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, addend.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, addend.im)),
        }
    }

    /// The product.
    #[inline(always)]
    pub fn mul<S: Simd>(self, other: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }

    /// The quotient, computed without care for overflow.
    #[inline(always)]
    pub fn div<S: Simd>(self, other: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        self.mul(other.conj()).scale(other.norm_sqr().recip())
    }

    /// The sum.
    #[inline(always)]
    pub fn add<S: Simd>(self, other: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    /// The difference.
    #[inline(always)]
    pub fn sub<S: Simd>(self, other: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    /// The product by a real number.
    #[inline(always)]
    pub fn scale<S: Simd>(self, factor: V) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// The conjugate.
    #[inline(always)]
    pub fn conj<S: Simd>(self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: self.re, im: -self.im }
    }

    /// re² + im².
    #[inline(always)]
    pub fn norm_sqr<S: Simd>(self) -> V
    where
        V: SimdFloat<S>,
    {
        self.re.mul_add(self.re, self.im * self.im)
    }

    /// |re| + |im|, which is at least the modulus.
    #[inline(always)]
    pub fn taxicab<S: Simd>(self) -> V
    where
        V: SimdFloat<S>,
    {
        self.re.abs() + self.im.abs()
    }

    /// `self` in the lanes where `mask` is set, and `other` in the rest.
    #[inline(always)]
    pub fn or_else<S: Simd>(self, mask: V::Mask, other: Self) -> Self
    where
        V: SimdFloat<S>,
    {
        Self { re: mask.select(self.re, other.re), im: mask.select(self.im, other.im) }
    }
}
