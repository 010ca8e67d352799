//! Common factors, by Euclid's algorithm on fractions. Their numbers grow fast, so each gives up after a fixed amount of work.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use crate::polynomial::is_zero;
use crate::{Basis, Complex, Curve, Polynomial};

/// The most bits that the coefficients which are computed for one factor may have in all.
const MOST_BITS: usize = 1 << 27;

/// gcd(p, p*), where the roots of p* are the mirror images of those of p. It has every root of p that is on the curve as often as
/// p has, and with each root its mirror image.
pub fn symmetric_factor(p: &Polynomial, curve: &Curve) -> Option<Polynomial> {
    let mut budget = Budget(MOST_BITS);
    let terms = budget.powers_of(p)?;
    // For the axis, p*(x) is the conjugate polynomial at −x. For a circle, it is that at R²/x, times xⁿ.
    let ratio = match curve {
        Curve::Circle(radius) => radius.sqr(),
        Curve::ImaginaryAxis | Curve::Line(_) => -RBig::ONE,
    };
    let mut image = Vec::new();
    let mut power = RBig::ONE;
    for (re, im) in &terms {
        image.push(budget.pay((re * &power, -im * &power))?);
        power *= &ratio;
    }
    if matches!(curve, Curve::Circle(_)) {
        image.reverse();
    }
    // For the line Re z = X, the image in the axis is moved by 2X.
    if let Curve::Line(x) = curve {
        let step = -(x + x);
        for k in (1..image.len()).flat_map(|first| (first..terms.len()).rev()) {
            let [(a, b), (c, d)] = [&image[k - 1], &image[k]];
            image[k - 1] = budget.pay((a + c * &step, b + d * &step))?;
        }
    }
    budget.gcd(terms, image)
}

/// The gcd of p and its conjugate. It has every real root of p as often as p has.
pub fn real_factor(p: &Polynomial) -> Option<Polynomial> {
    let mut budget = Budget(MOST_BITS);
    let terms = budget.powers_of(p)?;
    let conjugate = terms.iter().map(|(re, im)| (re.clone(), -im)).collect();
    budget.gcd(terms, conjugate)
}

/// gcd(p, p′). It has each root of p once less than p has.
pub fn repeated_factor(p: &Polynomial) -> Option<Polynomial> {
    let mut budget = Budget(MOST_BITS);
    let terms = budget.powers_of(p)?;
    let times = |(k, (re, im)): (usize, &Complex)| (re * RBig::from(k), im * RBig::from(k));
    let slope = terms.iter().enumerate().skip(1).map(times).collect();
    budget.gcd(terms, slope)
}

/// The bits that are left to spend.
struct Budget(usize);

impl Budget {
    fn pay(&mut self, z: Complex) -> Option<Complex> {
        let bits = |x: &RBig| x.numerator().bit_len() + x.denominator().bit_len();
        // Even a short number takes an operation.
        self.0 = self.0.checked_sub(64 + bits(&z.0) + bits(&z.1))?;
        Some(z)
    }

    /// The coefficients of the powers of x.
    fn powers_of(&mut self, p: &Polynomial) -> Option<Vec<Complex>> {
        let terms = p.rational_terms()?;
        // The polynomial's own variable is u = offset + slope·x.
        let ((offset, _), slope) = p.in_own_variable(&(RBig::ZERO, RBig::ZERO), &RBig::ONE);
        if offset.is_zero() && slope.is_one() {
            return Some(terms.to_vec());
        }
        let mut sum: Vec<Complex> = Vec::new();
        for term in terms.iter().rev() {
            let mut next = vec![term.clone()];
            next.extend(sum.iter().map(|(re, im)| (re * &slope, im * &slope)));
            for (next, (re, im)) in next.iter_mut().zip(&sum) {
                *next = self.pay((&next.0 + re * &offset, &next.1 + im * &offset))?;
            }
            sum = next;
        }
        Some(sum)
    }

    fn gcd(&mut self, mut a: Vec<Complex>, mut b: Vec<Complex>) -> Option<Polynomial> {
        loop {
            while b.pop_if(|z| is_zero(z)).is_some() {}
            let Some((re, im)) = b.last() else {
                return Polynomial::new(a, Basis::Monomial).ok();
            };
            let square = re.sqr() + im.sqr();
            let inverse = (re / &square, -im / &square);
            for z in &mut b {
                *z = self.pay(product(z, &inverse))?;
            }
            self.reduce(&mut a, &b)?;
            std::mem::swap(&mut a, &mut b);
        }
    }

    /// Leaves the remainder by a monic divisor.
    fn reduce(&mut self, terms: &mut Vec<Complex>, divisor: &[Complex]) -> Option<()> {
        while terms.len() >= divisor.len() {
            let start = terms.len() - divisor.len();
            let leading = terms.pop()?;
            for (term, factor) in terms[start..].iter_mut().zip(divisor) {
                let (re, im) = product(&leading, factor);
                *term = self.pay((&term.0 - re, &term.1 - im))?;
            }
        }
        Some(())
    }
}

fn product((a, b): &Complex, (x, y): &Complex) -> Complex {
    (a * x - b * y, a * y + b * x)
}
