//! The polynomial, in powers of its variable.

use dashu_ratio::RBig;

use crate::Complex;
use crate::series::Series;

/// What the coefficients b₀, …, bₙ multiply.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// xᵏ.
    Monomial,
    /// √C(n, k)·xᵏ.
    Elliptic,
    /// xᵏ/√k!.
    Flat,
    /// Tₖ(u), where u goes from −1 to 1 as x goes between these ends.
    Chebyshev(RBig, RBig),
    /// C(n, k)·uᵏ·(1 − u)ⁿ⁻ᵏ, where u goes from 0 to 1 as x goes between these ends.
    Bernstein(RBig, RBig),
    /// Pₖ^(α, β)(u), where u goes from −1 to 1 as x goes between these ends. α and β are above −1, and for Legendre's
    /// basis both are zero.
    Jacobi(RBig, RBig, Box<[RBig; 2]>),
    /// Hₖ(x), with the leading coefficient 2ᵏ.
    Hermite,
    /// Heₖ(x), which is monic.
    HermiteE,
    /// Lₖ(x).
    Laguerre,
}

impl Basis {
    /// [a, b, c] in Pₖ₊₁ = (a·u + b)·Pₖ − c·Pₖ₋₁, from DLMF 18.9.1 and 18.9.2. It is Chebyshev's for a basis without one.
    fn recurrence(&self, k: usize) -> [RBig; 3] {
        let n = &RBig::from(k);
        let one = &RBig::ONE;
        let two = &RBig::from(2);
        match self {
            Self::Hermite => [two.clone(), RBig::ZERO, two * n],
            Self::HermiteE => [RBig::ONE, RBig::ZERO, n.clone()],
            Self::Laguerre => [-one, two * n + one, n.clone()].map(|x| x / (n + one)),
            Self::Jacobi(.., parameters) => {
                let [a, b] = &**parameters;
                if k == 0 {
                    return [(a + b) / two + one, (a - b) / two, RBig::ZERO];
                }
                let s = &(two * n + a + b);
                [
                    (s + one) * (s + two) * s,
                    (a.sqr() - b.sqr()) * (s + one),
                    two * (n + a) * (n + b) * (s + two),
                ]
                .map(|x| x / (two * (n + one) * (n + a + b + one) * s))
            }
            _ => [RBig::from(1 + k.min(1)), RBig::ZERO, RBig::ONE],
        }
    }
}

/// Why coefficients are not those of a [`Polynomial`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolynomialError {
    /// Every coefficient is zero.
    #[error("the zero polynomial has every number as a root")]
    Zero,
    /// The first end of the domain is not below the second.
    #[error("the domain is empty or reversed")]
    Domain,
    /// A parameter of Jacobi's basis is not above −1.
    #[error("the parameters of Jacobi's basis must be above -1")]
    Parameter,
}

/// A polynomial that is not zero, with exact coefficients.
#[derive(Clone, Debug)]
pub struct Polynomial {
    /// The coefficients of the powers of u, without the weights of the elliptic and flat bases. The last is not zero.
    terms: Vec<Complex>,
    basis: Basis,
    /// The n of the basis, which zero leading coefficients put above the degree.
    order: usize,
}

pub(crate) fn is_zero((re, im): &Complex) -> bool {
    re.is_zero() && im.is_zero()
}

impl Polynomial {
    /// Takes the coefficients from b₀ up. A series is expanded in powers, which
    /// takes n² operations on numbers of about n bits.
    pub fn new(coefficients: Vec<Complex>, basis: Basis) -> Result<Self, PolynomialError> {
        let order = coefficients.len().checked_sub(1).ok_or(PolynomialError::Zero)?;
        let mut terms = match &basis {
            Basis::Chebyshev(from, to)
            | Basis::Bernstein(from, to)
            | Basis::Jacobi(from, to, _)
                if from >= to =>
            {
                return Err(PolynomialError::Domain);
            }
            Basis::Jacobi(.., parameters) if parameters.iter().any(|x| *x <= -RBig::ONE) => {
                return Err(PolynomialError::Parameter);
            }
            Basis::Monomial | Basis::Elliptic | Basis::Flat => coefficients,
            Basis::Bernstein(..) => by_parts(coefficients, from_bernstein),
            _ => by_parts(coefficients, |series| by_clenshaw(series, &basis)),
        };
        let degree = terms.iter().rposition(|a| !is_zero(a)).ok_or(PolynomialError::Zero)?;
        terms.truncate(degree + 1);
        Ok(Self { terms, basis, order })
    }

    /// The degree, without any zero leading coefficients.
    pub fn degree(&self) -> usize {
        self.terms.len() - 1
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.terms.iter().all(|(_, im)| im.is_zero())
    }

    /// The coefficients of the powers of u, unless the basis has irrational weights.
    pub(crate) fn rational_terms(&self) -> Option<&[Complex]> {
        (!matches!(self.basis, Basis::Elliptic | Basis::Flat)).then_some(&self.terms)
    }

    /// The centre and radius in u of a disk in x.
    pub(crate) fn in_own_variable(&self, (re, im): &Complex, radius: &RBig) -> (Complex, RBig) {
        let two = RBig::from(2);
        let (origin, scale) = match &self.basis {
            Basis::Chebyshev(from, to) | Basis::Jacobi(from, to, _) => {
                ((from + to) / &two, (to - from) / two)
            }
            Basis::Bernstein(from, to) => (from.clone(), to - from),
            _ => (RBig::ZERO, RBig::ONE),
        };
        (((re - origin) / &scale, im / &scale), radius / scale)
    }

    /// The coefficients of the powers of u, with their weights, to about `bits` bits.
    pub(crate) fn rounded(&self, bits: usize) -> Vec<Series> {
        let plain = self.terms.iter().map(|term| Series::constant(term, bits));
        // The square of the ratio of weight k + 1 to weight k is this over k + 1.
        let numerator = match self.basis {
            Basis::Elliptic => |n: usize, k: usize| n - k,
            Basis::Flat => |_, _| 1,
            _ => return plain.collect(),
        };
        let longer = bits + 64;
        let mut weight = Series::square_root(1, 1, longer);
        let weighted = plain.enumerate().map(|(k, term)| {
            let product = term.times(&weight).rounded(bits);
            let ratio = Series::square_root(numerator(self.order, k), k + 1, longer);
            weight = weight.times(&ratio).rounded(longer);
            product
        });
        weighted.collect()
    }

    /// How often a point in u is a root. `None` if irrational weights keep that from being decided.
    pub(crate) fn multiplicity_at(&self, point: &Complex) -> Option<usize> {
        if is_zero(point) {
            return self.terms.iter().position(|a| !is_zero(a));
        }
        // Each synthetic division leaves its remainder at `start`, and its quotient after that.
        let mut terms = self.rational_terms()?.to_vec();
        let (x, y) = point;
        (0..terms.len()).find(|&start| {
            for k in (start + 1..terms.len()).rev() {
                let (a, b) = &terms[k - 1];
                let (u, v) = &terms[k];
                terms[k - 1] = (a + u * x - v * y, b + u * y + v * x);
            }
            !is_zero(&terms[start])
        })
    }
}

/// Applies a real linear map to the real parts and to the imaginary parts.
fn by_parts(coefficients: Vec<Complex>, map: impl Fn(Vec<RBig>) -> Vec<RBig>) -> Vec<Complex> {
    let (re, im) = coefficients.into_iter().unzip();
    map(re).into_iter().zip(map(im)).collect()
}

/// Clenshaw's recurrence on polynomials: sₖ = termₖ + (aₖ·u + bₖ)·sₖ₊₁ − cₖ₊₁·sₖ₊₂, and the sum is s₀.
fn by_clenshaw(series: Vec<RBig>, basis: &Basis) -> Vec<RBig> {
    let (mut last, mut before): (Vec<RBig>, Vec<RBig>) = (Vec::new(), Vec::new());
    for (k, term) in series.into_iter().enumerate().rev() {
        let [a, b, _] = basis.recurrence(k);
        let [_, _, c] = basis.recurrence(k + 1);
        let mut next: Vec<_> = [term].into_iter().chain(last.iter().map(|x| x * &a)).collect();
        next.iter_mut().zip(&last).filter(|_| !b.is_zero()).for_each(|(sum, x)| *sum += x * &b);
        next.iter_mut().zip(&before).for_each(|(sum, x)| *sum -= x * &c);
        before = std::mem::replace(&mut last, next);
    }
    last
}

/// The coefficient of uʲ is C(n, j) times the j-th forward difference of the bₖ at k = 0.
fn from_bernstein(mut terms: Vec<RBig>) -> Vec<RBig> {
    let n = terms.len() - 1;
    let mut binomial = RBig::ONE;
    for j in 1..=n {
        (j..=n).rev().for_each(|k| terms[k] = &terms[k] - &terms[k - 1]);
    }
    for (j, term) in terms.iter_mut().enumerate() {
        *term *= &binomial;
        binomial = binomial * RBig::from(n - j) / RBig::from(j + 1);
    }
    terms
}
