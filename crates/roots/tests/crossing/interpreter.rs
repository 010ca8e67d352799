//! Formulas as quotients of polynomials over the rationals. It shares no code with the reader or the lowering.

use roots::{IBig, RBig};

/// The digits of the fraction that stands for a square root.
const ROOT_DIGITS: usize = 150;

/// Coefficients from the constant term up, without zeros at the end.
pub type Powers = Vec<RBig>;

fn trimmed(mut p: Powers) -> Powers {
    while p.pop_if(|a| a.is_zero()).is_some() {}
    p
}

/// p + factor·xˢʰⁱᶠᵗ·q
fn plus(mut p: Powers, q: &[RBig], factor: &RBig, shift: usize) -> Powers {
    p.resize(p.len().max(q.len() + shift), RBig::ZERO);
    for (k, a) in q.iter().enumerate() {
        p[k + shift] += factor * a;
    }
    trimmed(p)
}

fn times(p: &[RBig], q: &[RBig]) -> Powers {
    let terms = p.iter().enumerate().filter(|(_, a)| !a.is_zero());
    terms.fold(Vec::new(), |sum, (k, a)| plus(sum, q, a, k))
}

/// The quotient and the remainder.
fn divided(mut p: Powers, q: &[RBig]) -> (Powers, Powers) {
    let mut quotient = Vec::new();
    while p.len() >= q.len() {
        let factor = &p[p.len() - 1] / &q[q.len() - 1];
        let shift = p.len() - q.len();
        quotient = plus(quotient, &[RBig::ONE], &factor, shift);
        p = plus(p, q, &-factor, shift);
    }
    (quotient, p)
}

pub fn value_at(p: &[RBig], x: &RBig) -> RBig {
    p.iter().rev().fold(RBig::ZERO, |sum, a| sum * x + a)
}

/// For p(t) = e(t²) + t·o(t²): e, o, and e² − x·o², whose roots are the squares of those of p.
pub fn in_squares(p: &[RBig]) -> [Powers; 3] {
    let [even, odd] = [0, 1].map(|first| p[first..].iter().step_by(2).cloned().collect::<Powers>());
    let norm = plus(times(&even, &even), &times(&odd, &odd), &RBig::NEG_ONE, 1);
    [even, odd, norm]
}

#[derive(Clone)]
struct Quotient(Powers, Powers);

impl Quotient {
    fn constant(a: RBig) -> Self {
        Self(trimmed(vec![a]), vec![RBig::ONE])
    }

    fn monomial(power: usize) -> Self {
        Self(plus(Vec::new(), &[RBig::ONE], &RBig::ONE, power), vec![RBig::ONE])
    }

    fn times(&self, other: &Self) -> Self {
        Self(times(&self.0, &other.0), times(&self.1, &other.1))
    }

    fn to_constant(&self) -> RBig {
        assert!(self.0.len() == 1 && self.1.len() == 1);
        &self.0[0] / &self.1[0]
    }
}

struct Parser<'a> {
    rest: &'a str,
    /// x is this power of the polynomials' variable.
    x_power: usize,
}

impl Parser<'_> {
    fn takes(&mut self, word: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(word) else { return false };
        self.rest = rest;
        true
    }

    fn sum(&mut self) -> Quotient {
        let mut sum = self.product();
        loop {
            let sign = match () {
                () if self.takes("+") => RBig::ONE,
                () if self.takes("-") => RBig::NEG_ONE,
                () => return sum,
            };
            let term = self.product();
            let top = plus(times(&sum.0, &term.1), &times(&term.0, &sum.1), &sign, 0);
            sum = Quotient(top, times(&sum.1, &term.1));
        }
    }

    fn product(&mut self) -> Quotient {
        let mut product = self.power();
        loop {
            if self.takes("/") {
                let Quotient(top, bottom) = self.power();
                product = product.times(&Quotient(bottom, top));
            } else if self.rest.starts_with(['x', '(']) || self.takes("*") {
                product = product.times(&self.power());
            } else {
                return product;
            }
        }
    }

    fn power(&mut self) -> Quotient {
        let whole = |n: RBig| usize::try_from(IBig::try_from(n).unwrap()).unwrap();
        if self.takes("x^") {
            return Quotient::monomial(whole(self.atom().to_constant() * RBig::from(self.x_power)));
        }
        let base = self.atom();
        let exponent = if self.takes("^") { whole(self.atom().to_constant()) } else { 1 };
        (1..exponent).fold(base.clone(), |power, _| power.times(&base))
    }

    fn atom(&mut self) -> Quotient {
        if self.takes("x") {
            return Quotient::monomial(self.x_power);
        }
        if self.takes("sqrt") {
            let unit = IBig::from(10).pow(ROOT_DIGITS);
            let square = self.atom().to_constant().floor() * &unit * &unit;
            return Quotient::constant(RBig::from(square.nth_root(2)) / RBig::from(unit));
        }
        if self.takes("(") {
            let inside = self.sum();
            assert!(self.takes(")"));
            return inside;
        }
        let mantissa = RBig::from(self.digits());
        let shift = if self.takes("e-") { self.digits() } else { 0 };
        Quotient::constant(mantissa / RBig::from(IBig::from(10).pow(shift)))
    }

    fn digits(&mut self) -> usize {
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        text[..text.len() - self.rest.len()].parse().unwrap()
    }
}

/// The numerator of a formula in lowest terms, as a polynomial in the t for which x is t to the `x_power`.
pub fn numerator(text: &str, x_power: usize) -> Powers {
    let mut parser = Parser { rest: text, x_power };
    let Quotient(top, bottom) = parser.sum();
    assert_eq!(parser.rest, "");
    let mut gcd = top.clone();
    let mut remainder = bottom;
    while !remainder.is_empty() {
        let next = divided(gcd, &remainder).1;
        gcd = std::mem::replace(&mut remainder, next);
    }
    let leading = &gcd[gcd.len() - 1];
    times(&divided(top, &gcd).0, std::slice::from_ref(leading))
}

#[test]
fn a_quotient_is_expanded_in_lowest_terms() {
    let p = numerator("(x^2 - 1)(2x + 3)^2/(x - 1) - 1e-1", 1);
    let expected = ["89/10", "21", "16", "4"].map(|a| a.parse::<RBig>().unwrap() / RBig::from(4));
    assert_eq!(p.iter().map(|a| a / &p[3]).collect::<Vec<_>>(), expected);
}
