//! One number at a time above `f64`: fixed arrays of limbs, and then integers of any length.
//!
//! A kernel is written once against [`Rung`], and [`run`] picks the cheapest rung for a precision.

mod big;
mod limbs;

use crate::{Bound, Point};
use big::Big;
use limbs::{Limbs, precision_of};

mod sealed {
    pub trait Sealed {}
}

/// Complex arithmetic on numbers of modulus at most 8, on [`LANES`](Self::LANES) of them at once.
///
/// The error of each operation in each lane is at most [`absolute`](Self::absolute) plus
/// [`relative`](Self::relative) times the sum of the moduli of the terms that it adds.
pub trait Rung: Copy + Send + Sync + sealed::Sealed {
    /// A complex number in each lane.
    type Value: Clone + Send + Sync;
    /// A value prepared to be multiplied by. Short ones are cheaper.
    type Factor: Clone + Send + Sync;
    /// How many numbers a value holds.
    const LANES: usize;

    /// The absolute part of an operation's error.
    fn absolute(self) -> Bound;
    /// The relative part of an operation's error.
    fn relative(self) -> Bound;
    /// Zero in every lane.
    fn zero(self) -> Self::Value;
    /// For each lane, `lane` gives a point and a shift, and the lane is point·2^shift. On a rung
    /// of one lane, multiples of 2^−bits are exact.
    fn load<'a>(self, lane: impl Fn(usize) -> (&'a Point, i64)) -> Self::Value;
    /// The sum of the lanes: one operation for each lane after the first.
    fn total(self, x: &Self::Value) -> Point;
    /// Prepares `x` as a factor, exactly.
    fn factor(self, x: &Self::Value) -> Self::Factor;
    /// x + y.
    fn add(self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    /// x − y.
    fn sub(self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    /// x·factor + y.
    fn mul_add(self, x: &Self::Value, factor: &Self::Factor, y: &Self::Value) -> Self::Value;
    /// Lane l of x times `first` + l·`step`: real multiples of 2⁻⁴⁸, of modulus at most 2.
    fn scale(self, x: &Self::Value, first: f64, step: f64) -> Self::Value;
    /// Runs `work` with the rung's vector instructions enabled. Mark it `#[inline(always)]`.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Adds x·`multiplier` to `sum`, for a multiplier as in [`scale`](Self::scale). It counts as two
    /// operations.
    #[inline(always)]
    fn add_scaled(self, sum: &mut Self::Value, x: &Self::Value, multiplier: f64) {
        *sum = self.add(&self.scale(x, multiplier, 0.0), sum);
    }

    /// Adds x·`point`·2^`shift` to `sum`, with the errors of a load and of a product.
    #[inline(always)]
    fn add_product(self, sum: &mut Self::Value, x: &Self::Value, point: &Point, shift: i64) {
        *sum = self.mul_add(x, &self.factor(&self.load(|_| (point, shift))), sum);
    }

    /// x·factor.
    #[inline(always)]
    fn mul(self, x: &Self::Value, factor: &Self::Factor) -> Self::Value {
        self.mul_add(x, factor, &self.zero())
    }
}

/// A computation that can run on any rung.
pub trait Kernel {
    /// What it returns.
    type Output;

    /// Runs it on `rung`.
    fn run<R: Rung>(self, rung: R) -> Self::Output;
}

/// The bits that double-double arithmetic is good for.
pub const DOUBLE_BITS: usize = 100;

/// Runs `kernel` on the cheapest rung whose errors are at most 2^−`bits`.
pub fn run<K: Kernel>(bits: usize, kernel: K) -> K::Output {
    run_scalar(bits, kernel)
}

macro_rules! limb_rungs {
    ($($limbs:literal)*) => {
        /// As [`run`], with the promise that the rung has one lane, and an error that is all absolute.
        pub fn run_scalar<K: Kernel>(bits: usize, kernel: K) -> K::Output {
            let bits = scalar_precision(bits);
            $(if bits == precision_of($limbs) {
                return kernel.run(Limbs::<$limbs>);
            })*
            kernel.run(Big(bits))
        }

        /// The precision, at least `bits`, of the rung that [`run_scalar`] picks.
        pub fn scalar_precision(bits: usize) -> usize {
            let coarse = bits.next_multiple_of(bits.next_power_of_two().div_ceil(16));
            [$(precision_of($limbs)),*].into_iter().find(|&rung| bits <= rung).unwrap_or(coarse)
        }
    };
}
limb_rungs!(2 3 4 6 8 10 12 16 24 32 48);
