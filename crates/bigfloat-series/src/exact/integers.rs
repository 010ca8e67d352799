//! Common denominators and least residues.

use dashu_base::{Abs, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The least common multiple.
pub fn lcm(a: UBig, b: &UBig) -> UBig {
    b / (&a).gcd(b) * a
}

/// The least denominator that serves all these numbers.
pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a RBig>) -> UBig {
    numbers.into_iter().map(RBig::denominator).fold(UBig::ONE, lcm)
}

/// The numerator of x over a multiple of its denominator.
pub fn numerator_over(x: &RBig, denominator: &UBig) -> IBig {
    x.numerator() * (denominator / x.denominator())
}

/// The integer nearest zero that is congruent to x, which is within one `modulus` of zero.
pub fn centred(x: IBig, modulus: &IBig) -> IBig {
    if (&x).abs() << 1 > *modulus { &x - x.signum() * modulus } else { x }
}
