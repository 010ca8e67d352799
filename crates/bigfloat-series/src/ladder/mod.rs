//! One number at a time above `f64`: fixed arrays of limbs, and then integers of any length.
//!
//! A kernel is written once against [`Rung`], and [`run`] picks the cheapest rung for a precision.

mod big;
mod limbs;

use crate::{Bound, Point};
use big::Big;
use limbs::{Limbs, precision_of};

/// Complex arithmetic in fixed point, on numbers of modulus at most 8.
pub trait Rung: Copy + Send + Sync {
    /// A complex number.
    type Value: Clone + Send + Sync;
    /// A value prepared to be multiplied by. Short ones are cheaper.
    type Factor: Clone + Send + Sync;

    /// The most that one operation may be off.
    fn error(self) -> Bound;
    /// Zero.
    fn zero(self) -> Self::Value;
    /// `point`·2^`shift`. Multiples of 2^−bits are exact.
    fn load(self, point: &Point, shift: i64) -> Self::Value;
    /// The exact value of `x`.
    fn to_point(self, x: &Self::Value) -> Point;
    /// Prepares `x` as a factor, exactly.
    fn factor(self, x: &Self::Value) -> Self::Factor;
    /// x·factor + y.
    fn mul_add(self, x: &Self::Value, factor: &Self::Factor, y: &Self::Value) -> Self::Value;
    /// Adds x·`multiplier` to `sum`, for a multiple of 2⁻⁴⁸ of modulus at most 2. It counts as two operations.
    fn add_scaled(self, sum: &mut Self::Value, x: &Self::Value, multiplier: f64);
    /// Adds x·`point`·2^`shift` to `sum`, with the errors of a load and of a product.
    fn add_product(self, sum: &mut Self::Value, x: &Self::Value, point: &Point, shift: i64);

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

macro_rules! limb_rungs {
    ($($limbs:literal)*) => {
        /// Runs `kernel` on the cheapest rung whose errors are at most 2^−`bits`.
        pub fn run<K: Kernel>(bits: usize, kernel: K) -> K::Output {
            let bits = precision(bits);
            $(if bits == precision_of($limbs) {
                return kernel.run(Limbs::<$limbs>);
            })*
            kernel.run(Big(bits))
        }

        /// The precision, at least `bits`, of the rung that [`run`] picks.
        pub fn precision(bits: usize) -> usize {
            let coarse = bits.next_multiple_of(bits.next_power_of_two().div_ceil(16));
            [$(precision_of($limbs)),*].into_iter().find(|&rung| bits <= rung).unwrap_or(coarse)
        }
    };
}
limb_rungs!(2 3 4 6 8 10 12 16 24 32 48);
