//! Gaussian integers.

use std::ops::{AddAssign, Mul};

use dashu_base::{BitTest, SquareRoot};
use dashu_int::{IBig, UBig};

#[derive(Clone, Debug, Default)]
pub struct Gaussian {
    pub re: IBig,
    pub im: IBig,
}

impl Gaussian {
    /// The modulus, rounded down.
    pub fn modulus(&self) -> UBig {
        (self.re.sqr() + self.im.sqr()).sqrt()
    }

    /// The number of bits of the longer part.
    pub fn bits(&self) -> usize {
        self.re.bit_len().max(self.im.bit_len())
    }

    /// Applies `change` to each part.
    pub fn each(&mut self, change: impl Fn(&mut IBig)) {
        change(&mut self.re);
        change(&mut self.im);
    }
}

impl From<IBig> for Gaussian {
    fn from(re: IBig) -> Self {
        Self { re, im: IBig::ZERO }
    }
}

impl AddAssign for Gaussian {
    fn add_assign(&mut self, other: Self) {
        self.re += other.re;
        self.im += other.im;
    }
}

impl Mul for &Gaussian {
    type Output = Gaussian;

    fn mul(self, other: Self) -> Gaussian {
        Gaussian {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}
