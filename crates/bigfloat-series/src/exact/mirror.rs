//! The factor of a polynomial whose roots are symmetric about a line or a circle.

use dashu_int::IBig;
use dashu_ratio::RBig;
use num_complex::Complex;
use numeric_runtime::Memory;

use super::elimination::from_newton;
use super::euclid::Polynomials;
use super::field::Field;
use super::gaussian::Gaussian;
use super::integral::{Integral, Tilt};
use super::lift::{Image, lift};
use super::{ExactError, Stop, Values, exact_values, is_zero};
use crate::{Coefficients, Number, Polynomial};

/// A reflection in a line that misses zero takes cubic time. It may lengthen the coefficients by so many bits.
const MOST_SHIFTED_BITS: u64 = 1 << 15;

/// A curve, as the reflection in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mirror {
    /// z goes to its conjugate.
    RealAxis,
    /// z goes to minus its conjugate.
    ImaginaryAxis,
    /// The line Re z = X, for this X.
    Line(RBig),
    /// The circle around zero of this radius, which is positive.
    Circle(RBig),
}

impl Mirror {
    /// The polynomial whose roots are the mirror images of those of p.
    fn reflected(&self, p: &Integral) -> Option<Integral> {
        let mut terms: Vec<_> = p.terms().iter().map(Gaussian::conj).collect();
        let scale = |terms: &mut dyn Iterator<Item = &mut Gaussian>, ratio: IBig| {
            let mut power = IBig::ONE;
            for term in terms.take_while(|_| !ratio.is_one()) {
                (term.re, term.im) = (&term.re * &power, &term.im * &power);
                power *= &ratio;
            }
        };
        match self {
            Self::RealAxis => {}
            Self::ImaginaryAxis => scale(&mut terms.iter_mut(), IBig::NEG_ONE),
            Self::Line(x) => terms = reflected_in_line(&terms, x),
            Self::Circle(radius) => {
                scale(&mut terms.iter_mut(), radius.numerator().sqr().into());
                terms.reverse();
                scale(&mut terms.iter_mut(), radius.denominator().sqr().into());
            }
        }
        Integral::tidy(terms)
    }

    /// The image of that polynomial modulo a prime, unless its degree drops.
    fn reflected_modulo(&self, values: &Values, field: Field) -> Option<Vec<f64>> {
        let ratio = match self {
            Self::RealAxis => 1.0,
            Self::ImaginaryAxis | Self::Line(_) => -1.0,
            Self::Circle(radius) => field.of_real(&Number::from(radius * radius))?,
        };
        let mut image = values.modulo(field.conjugate(), ratio)?;
        match self {
            Self::Circle(_) => image.reverse(),
            Self::Line(x) => {
                let twice = field.of_real(&Number::from(x + x))?;
                from_newton(field, &mut image, |_| twice);
            }
            _ => {}
        }
        (image.last() != Some(&0.0)).then_some(image)
    }
}

/// wⁿ·p((u − w·z)/w) by Horner's rule, where u/w is twice `x`.
fn reflected_in_line(terms: &[Gaussian], x: &RBig) -> Vec<Gaussian> {
    let (u, w) = (x + x).into_parts();
    let mut power = IBig::ONE;
    let mut sum = Vec::<Gaussian>::new();
    for term in terms.iter().rev() {
        let mut next = vec![Gaussian { re: &term.re * &power, im: &term.im * &power }];
        next.extend(sum.iter().map(|z| Gaussian { re: -&z.re * &w, im: -&z.im * &w }));
        for (next, z) in next.iter_mut().zip(&sum) {
            next.re += &z.re * &u;
            next.im += &z.im * &u;
        }
        (sum, power) = (next, power * &w);
    }
    sum
}

/// Whether it shows without arithmetic that the reversed conjugates are the coefficients, or their negatives.
fn has_linear_phase(values: &[Complex<Number>]) -> bool {
    [false, true].into_iter().any(|opposite| {
        values.iter().zip(values.iter().rev()).all(|(a, b)| {
            a.re.is_written_like(&b.re, opposite) && a.im.is_written_like(&b.im, !opposite)
        })
    })
}

/// gcd(p, p*), where the roots of p* are the mirror images of those of p.
///
/// It has each root of p that lies on the curve, with its multiplicity, and its other roots come in
/// mirror pairs. It is a constant if no root is on the curve or has its image among the roots.
pub fn symmetric_factor(
    source: &dyn Coefficients,
    mirror: &Mirror,
    memory: Memory,
    stop: Stop<'_>,
) -> Result<Polynomial, ExactError> {
    let mut values = exact_values(source, memory, stop)?;
    if let Mirror::Circle(radius) = mirror {
        values.drain(..values.iter().take_while(|z| is_zero(z)).count());
        if radius.is_one() && has_linear_phase(&values) {
            return Ok(if source.is_real() {
                values.into_iter().map(|z| z.re).collect::<Vec<_>>().into()
            } else {
                values.into()
            });
        }
    }
    let mut values = Values::new(values, memory);
    let mut scaled = |length: &RBig| {
        length
            * values.tilt.of_roots().unwrap_or_else(|| {
                values.tilt = Tilt::default();
                RBig::ONE
            })
    };
    let mirror = &match mirror {
        Mirror::Circle(radius) => Mirror::Circle(scaled(radius)),
        Mirror::Line(x) => Mirror::Line(scaled(x)),
        axis => axis.clone(),
    };
    let degree = values.degree();
    if let Mirror::Line(x) = mirror
        && degree as u64 * (4 + Number::from(x.clone()).rational_bits()) > MOST_SHIFTED_BITS
    {
        return Err(ExactError::TooLarge);
    }
    let image = |field: Field| {
        let Some((p, reflected)) =
            values.modulo(field, 1.0).zip(mirror.reflected_modulo(&values, field))
        else {
            return Ok(None);
        };
        let gcd = Polynomials::new(field, degree, stop).gcd(p, reflected)?;
        // A gcd of the full degree can only be p, which needs no lifting.
        let excess = gcd.len() - 1;
        Ok(Some(Image {
            excess,
            factors: if excess == degree { Vec::new() } else { vec![(gcd, 1)] },
        }))
    };
    // A symmetric factor of p divides p* too, and no common factor is longer than an image.
    let accept = |mut factors: Vec<(Integral, usize)>| {
        let is_whole = factors.is_empty();
        let factor = match factors.pop() {
            Some((factor, _)) => factor,
            None => values.integral(stop)?.clone(),
        };
        let is_proved = mirror.reflected(&factor).is_some_and(|image| image.is_like(&factor))
            && (is_whole
                || factor.degree() == 0
                || values.integral(stop)?.over(&factor, stop)?.is_some());
        Ok(is_proved.then_some(factor))
    };
    let factor = lift(degree, source.is_real(), image, accept, stop)?;
    // Over its leading coefficient, a factor that is symmetric about the real axis is real.
    let conjugate = factor.lead().conj();
    let turned = (!conjugate.im.is_zero())
        .then(|| factor.terms().iter().map(|z| z.times(&conjugate)).collect());
    Ok(turned.and_then(Integral::tidy).unwrap_or(factor).into_polynomial(values.tilt))
}
