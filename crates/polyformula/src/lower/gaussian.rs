//! Single coefficients of exact polynomials, as a real and an imaginary part.

use bigfloat_series::{Coefficients, Polynomial, RBig};

pub(super) type Gaussian = [RBig; 2];

pub(super) fn coefficient(polynomial: &Polynomial, power: usize) -> Gaussian {
    polynomial.exact(power).map_or([RBig::ZERO; 2], |z| [z.re.to_rational(), z.im.to_rational()])
}

/// `None` for the zero polynomial.
pub(super) fn leading(polynomial: &Polynomial) -> Option<Gaussian> {
    Some(coefficient(polynomial, polynomial.support().next_back()?))
}

pub(super) fn times([a, b]: &Gaussian, [c, d]: &Gaussian) -> Gaussian {
    [a * c - b * d, a * d + b * c]
}

/// For a divisor other than zero.
pub(super) fn over(dividend: &Gaussian, [c, d]: &Gaussian) -> Gaussian {
    let square = c.sqr() + d.sqr();
    times(dividend, &[c / &square, -d / square])
}
