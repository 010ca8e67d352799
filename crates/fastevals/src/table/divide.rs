//! Dividing out known roots, in double-double with a running bound on the error.

use std::sync::{Mutex, OnceLock};

use bigfloat_series::ladder::DOUBLE_BITS;
use bigfloat_series::{Ball, Bound, Coefficients, Extended, ROUNDOFF, Wide};
use cover::Polygon;
use numeric_runtime::lanes::dispatch;
use numeric_runtime::share;

use super::round::height;
use super::{ABSENT, BLOCK, Table};

/// A coefficient, and a bound on its error.
type Term = (Extended, Bound);

/// The source of a quotient, which has no more bits to give.
struct Spent;

impl Coefficients for Spent {
    fn terms(&self) -> usize {
        0
    }

    fn ball(&self, _: usize, _: usize) -> Ball {
        Ball::UNKNOWN
    }
}

impl Table<'_> {
    /// The polynomial divided by z − r, for a root r in each of the balls, in linear time for each.
    ///
    /// Use it where a few known roots make the values small, as those of (z + 1)ⁿ·q(z) are near −1: the
    /// quotient can be evaluated and modelled in `f64` where the polynomial itself cancels.
    ///
    /// The balls must stand for different roots, or copies of a repeated one. The quotient's error grows
    /// with their radii, which count down to 2⁻¹⁰⁰, and by up to the degree for each root. It is kept as a
    /// complex polynomial at hardware precision only, so [`precise`](crate::precise) fails on it.
    ///
    /// `None` if a ball holds zero or lies past 2^±1048576, if there are too many, or if the
    /// coefficients cannot be had precisely enough.
    pub fn divided(&self, roots: &[Ball]) -> Option<Table<'static>> {
        if roots.len() > self.degree() {
            return None;
        }
        let mut terms = self.extended()?;
        for root in roots {
            let largest = self.polygon.window(root.centre().to_wide().log2_norm(), 2.0);
            let peak = largest.start.midpoint(largest.end - 1).min(terms.len() - 1);
            divide(&mut terms, root, peak)?;
        }
        Table::of_terms(&terms)
    }

    fn extended(&self) -> Option<Vec<Term>> {
        const BITS: usize = DOUBLE_BITS + 4;
        let (precise, mut terms) =
            (self.precise(BITS), vec![(0.0.into(), Bound::ZERO); self.re.len()]);
        let filled = share::map(terms.chunks_mut(BLOCK).enumerate(), |(index, terms)| {
            let exponents = &self.exponents[index * BLOCK..];
            for ((term, point), &exponent) in
                terms.iter_mut().zip(&*precise.block(index)?).zip(exponents)
            {
                // The point is within 2^(exponent − BITS), and below 3·2^exponent.
                if exponent != ABSENT {
                    *term =
                        (Extended::near(point), Bound::power_of_two(exponent + 2 - BITS as i64));
                }
            }
            Some(())
        });
        (!filled.contains(&None)).then_some(terms)
    }

    fn of_terms(terms: &[Term]) -> Option<Table<'static>> {
        let round = |(k, &(value, error)): (usize, &Term)| {
            // The exponent is so large that the error is at most u/2 of its power of two.
            let size = (Bound::norm(value.to_wide()) + error.shifted(55)).to_wide();
            let mantissa = value.to_wide().in_units(size.exponent());
            let exponent = if size.is_zero() { ABSENT } else { size.exponent() };
            ((mantissa.re, mantissa.im), (exponent, (k, height(size))))
        };
        let ((re, im), (exponents, heights)): (_, (Vec<_>, Vec<_>)) =
            terms.iter().enumerate().map(round).collect();
        let polygon = Polygon::new(heights.into_iter().filter(|&(k, _)| exponents[k] != ABSENT))?;
        let share = |(k, (_, error)): (usize, &Term)| {
            (error.to_wide().exponent() + 54) as f64 - polygon.height(k)
        };
        let inexact = terms.iter().enumerate().filter(|(_, term)| !term.1.is_zero());
        // One more bit covers the rounding of the height, and underflow in a mantissa.
        let blur = (inexact.map(share).fold(-100.0, f64::max) + 1.0).exp2().min(1.0);
        Some(Table {
            source: &Spent,
            offset: 0,
            reversed: false,
            re,
            im,
            exponents,
            polygon,
            rounding: 2.0 * ROUNDOFF,
            blur,
            memory: numeric_runtime::Memory::default(),
            precise: Mutex::default(),
            elliptic_norm: OnceLock::new(),
            low_parts: OnceLock::new(),
        })
    }
}

/// Divides by z − r, where aₖ = qₖ₋₁ − r·qₖ. Each recurrence runs toward a `peak` among the largest terms at r, so that
/// errors shrink against the terms. That term itself is not needed, since the remainder is zero.
fn divide(terms: &mut Vec<Term>, root: &Ball, peak: usize) -> Option<()> {
    let (down, up) = (Factor::new(root)?, Factor::new(&Ball::ONE.div(root, 2 * DOUBLE_BITS))?);
    terms.remove(peak);
    let (low, high) = terms.split_at_mut(peak);
    let zero = (Extended::from(0.0), Bound::ZERO);

    let mut upward = || {
        let mut last = zero;
        dispatch!(_ => for term in low.iter_mut() {
            let error = last.1 + term.1 + up.rounding(last.0, term.0);
            last = ((last.0 - term.0) * up.centre, error * up.norm);
            *term = last;
        });
    };
    let mut downward = || {
        let mut last = zero;
        dispatch!(_ => for term in high.iter_mut().rev() {
            let product = last.0 * down.centre;
            let error = term.1 + down.rounding(product, term.0);
            last = (product + term.0, last.1 * down.norm + error);
            *term = last;
        });
    };
    share::join(&mut upward, &mut downward);
    Some(())
}

/// A number f that is known as a ball.
struct Factor {
    centre: Extended,
    /// At least |f|.
    norm: Bound,
    /// 3 times the relative error of the centre, of a product and of a sum: 2⁻¹⁰⁴, 2⁻¹⁰¹ and 2⁻¹⁰³.
    doubt: Bound,
}

impl Factor {
    /// `None` if the ball holds zero, or its powers could overflow an exponent.
    fn new(ball: &Ball) -> Option<Self> {
        let doubt = (ball.relative_radius() + Bound::new(1.5, -101)) * 3.0;
        let centre = Extended::near(ball.centre());
        let moderate = ball.norm().max(ball.inverse_norm()) < Bound::power_of_two(1 << 20);
        moderate.then_some(Self { centre, norm: ball.norm(), doubt })
    }

    /// What a step with these summands adds to the errors that it inherits: (doubt/3)·(|x| + |y|), where
    /// each is below 3·2^exponent.
    #[inline(always)]
    fn rounding(&self, x: Extended, y: Extended) -> Bound {
        let exponent = |x: Extended| Some(x.to_wide()).filter(|x| !x.is_zero()).map(Wide::exponent);
        exponent(x)
            .max(exponent(y))
            .map_or(Bound::ZERO, |exponent| self.doubt.shifted(exponent + 1))
    }
}
