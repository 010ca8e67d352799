//! Exact algebra on rational coefficients, in quasi-linear time: square-free splitting, the factor
//! that is symmetric about a curve, and cancelling common roots. Determinants are here too, as they use the same primes.
//!
//! Each factor is guessed modulo primes, and proved by exact division. Every function polls `stop`,
//! which ends the work by returning true.

mod determinant;
mod elimination;
mod euclid;

mod field;
mod gaussian;
mod integers;
mod integral;
mod kronecker;
mod lift;
mod mirror;
mod remainders;
mod transform;

use std::cell::OnceCell;

use num_complex::Complex;
use numeric_runtime::Memory;

use crate::{Coefficients, Number, Polynomial};
pub use determinant::{PolynomialMatrix, Term};
pub use euclid::{Polynomials, Residues};
pub use field::Field;
pub use integers::{centred, common_denominator, lcm, numerator_over};
use integral::{Integral, Tilt};
pub use kronecker::product;
use lift::{Image, lift};
pub use mirror::{Mirror, symmetric_factor};
pub use remainders::from_images;

/// Why exact algebra could not be done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExactError {
    /// The source is a bit stream without exact values.
    #[error("the coefficients are not exact")]
    Inexact,
    /// Every coefficient is zero.
    #[error("the polynomial is zero")]
    Zero,
    /// Over a common denominator, the coefficients would take more than 2³³ bits, or one of them
    /// 20 million digits. This says nothing about the answer.
    #[error("the coefficients are too long for exact algebra")]
    TooLarge,
    /// The caller's `stop` returned true.
    #[error("stopped")]
    Stopped,
    /// The work would not fit in the memory allowed.
    #[error("there is not enough memory for exact algebra")]
    Memory,
}

/// The bytes that each coefficient takes besides its digits: as a number, as a fraction, and in the
/// transforms of a gcd modulo a prime.
const BYTES_A_TERM: u64 = 400;
/// Products and quotients of polynomials hold about this many copies of their digits.
const COPIES: f64 = 10.0;

/// The degree of a polynomial modulo a prime, and how many distinct roots it has. `None` if it is zero, or the work is stopped.
pub fn distinct_roots(field: Field, residues: Vec<f64>, stop: Stop<'_>) -> Option<[usize; 2]> {
    let p = euclid::trimmed(residues);
    let degree = p.len().checked_sub(1)?;
    let ring = Polynomials::new(field, degree, stop);
    let slope = euclid::trimmed(ring.derivative(&p));
    Some([degree, degree + 1 - ring.gcd(p, slope).ok()?.len()])
}

/// Refuses to work on integers of this many bits in all, if they would not fit.
pub fn check_memory(memory: Memory, bits: f64) -> Result<(), ExactError> {
    if memory.fits((COPIES * bits / 8.0) as u64) { Ok(()) } else { Err(ExactError::Memory) }
}

/// Asked now and then whether to give up.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Ends the work if `stop` says so.
pub fn poll(stop: Stop<'_>) -> Result<(), ExactError> {
    if stop() { Err(ExactError::Stopped) } else { Ok(()) }
}

/// The coefficients of a polynomial that is not zero. They become integers only when a proof needs them.
struct Values {
    values: Vec<Complex<Number>>,
    tilt: Tilt,
    integral: OnceCell<Integral>,
    memory: Memory,
}

fn is_zero(z: &Complex<Number>) -> bool {
    z.re.is_zero() && z.im.is_zero()
}

/// The coefficients up to the last that is not zero.
fn exact_values(
    source: &dyn Coefficients,
    memory: Memory,
    stop: Stop<'_>,
) -> Result<Vec<Complex<Number>>, ExactError> {
    if !memory.fits(BYTES_A_TERM * source.terms() as u64) {
        return Err(ExactError::Memory);
    }
    let mut values = Vec::with_capacity(source.terms());
    for k in 0..source.terms() {
        if k % 4096 == 4095 {
            poll(stop)?;
        }
        values.push(source.exact(k).ok_or(ExactError::Inexact)?);
    }
    while values.pop_if(|z| is_zero(z)).is_some() {}
    if values.is_empty() { Err(ExactError::Zero) } else { Ok(values) }
}

impl Values {
    fn new(values: Vec<Complex<Number>>, memory: Memory) -> Self {
        Self { tilt: Tilt::of(&values), values, integral: OnceCell::new(), memory }
    }

    fn degree(&self) -> usize {
        self.values.len() - 1
    }

    fn integral(&self, stop: Stop<'_>) -> Result<&Integral, ExactError> {
        if let Some(integral) = self.integral.get() {
            return Ok(integral);
        }
        let integral = Integral::new(&self.values, self.tilt, self.memory, stop)?;
        Ok(self.integral.get_or_init(|| integral))
    }

    /// The image of the tilted p(`ratio`·x), unless its degree drops or a denominator vanishes.
    fn modulo(&self, field: Field, ratio: f64) -> Option<Residues> {
        let ratio = field.mul(ratio, self.tilt.modulo(field)?);
        let mut power = 1.0;
        let term = |z: &Complex<Number>| {
            if ratio == 1.0 {
                return field.of_number(z);
            }
            let term = field.mul(field.of_number(z)?, power);
            power = field.mul(power, ratio);
            Some(term)
        };
        let image: Residues = self.values.iter().map(term).collect::<Option<_>>()?;
        (image[self.degree()] != 0.0).then_some(image)
    }
}

/// Splits p into coprime factors without repeated roots, each with its multiplicity in p.
/// Returns `None` if p has no repeated root.
///
/// ```
/// use bigfloat_series::Coefficients;
/// use bigfloat_series::exact::square_free_factors;
///
/// // (x + 2)·(x − 1)²
/// let factors = square_free_factors(&[2, -3, 0, 1], &|| false)?.unwrap();
/// assert_eq!(factors.iter().map(|(factor, times)| (factor.terms() - 1, *times)).collect::<Vec<_>>(), [(1, 1), (1, 2)]);
/// # Ok::<(), bigfloat_series::exact::ExactError>(())
/// ```
pub fn square_free_factors(
    source: &dyn Coefficients,
    stop: Stop<'_>,
) -> Result<Option<Vec<(Polynomial, usize)>>, ExactError> {
    square_free_factors_within(source, Memory::default(), stop)
}

/// [`square_free_factors`], with a limit on memory.
pub fn square_free_factors_within(
    source: &dyn Coefficients,
    memory: Memory,
    stop: Stop<'_>,
) -> Result<Option<Vec<(Polynomial, usize)>>, ExactError> {
    let values = Values::new(exact_values(source, memory, stop)?, memory);
    let image = |field: Field| {
        let Some(p) = values.modulo(field, 1.0) else { return Ok(None) };
        let factors = Polynomials::new(field, values.degree(), stop).repeated_factors(p)?;
        let excess = factors.iter().map(|(factor, times)| (factor.len() - 1) * (times - 1)).sum();
        Ok(Some(Image { excess, factors }))
    };
    // If the powers of the factors divide p, then they and the quotient reduce to Yun's factors modulo
    // a prime that keeps the degree. Their product has no repeated root there, and so has none at all.
    let accept = |mut factors: Vec<(Integral, usize)>| {
        if factors.is_empty() {
            return Ok(Some(None));
        }
        let p = values.integral(stop)?;
        let repeated = Integral::product_of_powers(&factors, stop)?;
        let Some(simple) = p.over(&repeated, stop)? else { return Ok(None) };
        if simple.degree() > 0 {
            factors.insert(0, (simple, 1));
        }
        let polynomial =
            |(factor, times): (Integral, usize)| (factor.into_polynomial(values.tilt), times);
        Ok(Some(Some(factors.into_iter().map(polynomial).collect())))
    };
    lift(values.degree(), source.is_real(), image, accept, stop)
}

/// p without every copy of each root that it shares with q.
pub fn coprime_part(
    p: &dyn Coefficients,
    q: &dyn Coefficients,
    stop: Stop<'_>,
) -> Result<Polynomial, ExactError> {
    let ([mut p, mut q], tilt) = integrals(p, q, stop)?;
    while q.degree() > 0 {
        [q, p, _] = split(&p, &q, stop)?;
    }
    Ok(p.into_polynomial(tilt))
}

/// The greatest common divisor g of p and q, and then p/g and q/g, each up to a constant factor.
///
/// ```
/// use bigfloat_series::Coefficients;
///
/// // x² − 1 and x³ − 1 share x − 1.
/// let parts = bigfloat_series::exact::common_factor(&[-1, 0, 1], &[-1, 0, 0, 1], &|| false)?;
/// assert_eq!(parts.map(|part| part.terms() - 1), [1, 1, 2]);
/// # Ok::<(), bigfloat_series::exact::ExactError>(())
/// ```
pub fn common_factor(
    p: &dyn Coefficients,
    q: &dyn Coefficients,
    stop: Stop<'_>,
) -> Result<[Polynomial; 3], ExactError> {
    let ([p, q], tilt) = integrals(p, q, stop)?;
    Ok(split(&p, &q, stop)?.map(|part| part.into_polynomial(tilt)))
}

/// Two polynomials over the integers, in the variable that suits the longer one.
fn integrals(
    p: &dyn Coefficients,
    q: &dyn Coefficients,
    stop: Stop<'_>,
) -> Result<([Integral; 2], Tilt), ExactError> {
    let memory = Memory::default();
    let (p, q) = (exact_values(p, memory, stop)?, exact_values(q, memory, stop)?);
    let tilt = Tilt::of(if p.len() < q.len() { &q } else { &p });
    Ok(([Integral::new(&p, tilt, memory, stop)?, Integral::new(&q, tilt, memory, stop)?], tilt))
}

/// The gcd, and the quotients of p and of q by it.
fn split(p: &Integral, q: &Integral, stop: Stop<'_>) -> Result<[Integral; 3], ExactError> {
    let degree = p.degree().max(q.degree());
    let image = |field: Field| {
        let Some((p, q)) = p.modulo(field).zip(q.modulo(field)) else { return Ok(None) };
        let gcd = Polynomials::new(field, degree, stop).gcd(p, q)?;
        Ok(Some(Image { excess: gcd.len() - 1, factors: vec![(gcd, 1)] }))
    };
    // No common factor is longer than an image of the gcd.
    let accept = |mut factors: Vec<(Integral, usize)>| {
        let (gcd, _) = factors.remove(0);
        Ok(p.over(&gcd, stop)?.zip(q.over(&gcd, stop)?).map(|(p, q)| [gcd, p, q]))
    };
    lift(degree, p.is_real() && q.is_real(), image, accept, stop)
}
