//! The factor of a polynomial whose roots are symmetric about a line or a circle.

use dashu_int::IBig;
use dashu_ratio::RBig;
use num_complex::Complex;
use numeric_runtime::Memory;

use super::euclid::Polynomials;
use super::field::Field;
use super::gaussian::Gaussian;
use super::integral::{Integral, Tilt};
use super::lift::{Image, lift};
use super::{ExactError, Stop, Values, exact_values, is_zero};
use crate::{Coefficients, Number, Polynomial};

/// A curve, as the reflection in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mirror {
    /// z goes to its conjugate.
    RealAxis,
    /// z goes to minus its conjugate.
    ImaginaryAxis,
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
            Self::ImaginaryAxis => -1.0,
            Self::Circle(radius) => field.of_real(&Number::from(radius * radius))?,
        };
        let mut image = values.modulo(field.conjugate(), ratio)?;
        if matches!(self, Self::Circle(_)) {
            image.reverse();
        }
        (image.last() != Some(&0.0)).then_some(image)
    }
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
    let mirror = &match mirror {
        Mirror::Circle(radius) => {
            let factor = values.tilt.of_roots().unwrap_or_else(|| {
                values.tilt = Tilt::default();
                RBig::ONE
            });
            Mirror::Circle(radius * factor)
        }
        line => line.clone(),
    };
    let degree = values.degree();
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
