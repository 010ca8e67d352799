//! Gaussian integers.

use dashu_base::DivRem;
use dashu_int::IBig;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Gaussian {
    pub re: IBig,
    pub im: IBig,
}

impl Gaussian {
    pub fn real(re: IBig) -> Self {
        Self { re, im: IBig::ZERO }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }

    /// The quotient, if it is a Gaussian integer.
    pub fn over(self, divisor: &Self) -> Option<Self> {
        let (top, bottom) = if divisor.im.is_zero() {
            (self, divisor.re.clone())
        } else {
            let conjugate = divisor.conj();
            (self.times(&conjugate), divisor.times(&conjugate).re)
        };
        let part = |x: IBig| Some(x.div_rem(&bottom)).filter(|(_, rest)| rest.is_zero());
        Some(Self { re: part(top.re)?.0, im: part(top.im)?.0 })
    }
}
