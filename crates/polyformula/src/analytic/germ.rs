//! How a tape behaves beside an exact point p, at which it need not be analytic or even defined.
//!
//! With x = p + t and L = log(1/t), each value is a finite sum of terms c·tᵅ·Lᵝ, for all t ≠ 0 up to a radius. A coefficient that is
//! a ball may depend on t, and so can take in the terms that are cut off. Exact ones cancel exactly. If the first term outweighs
//! the others, there is no zero beside p.
//!
//! Logarithms and fractional powers of what vanishes need t > 0. Without them, t may be complex.

use std::collections::BTreeMap;
use std::f64::consts::LN_2;

use bigfloat_series::{Bound, RBig};

use super::exact::Exact;
use super::numbers::Arithmetic;
use super::series::{Fault, Taylor};
use crate::rings::by_squaring;
use crate::tape::{Step, Tape};

/// Powers of t are multiples of 1 over this, which every number up to 16 divides.
const PARTS: i64 = 720_720;
/// No power is higher, so that sums of a few cannot overflow.
const HIGHEST: i64 = 1 << 56;

/// (α·[`PARTS`], −β), so that the term that is largest near zero comes first.
type Order = (i64, i64);
/// No coefficient is exactly zero.
type Germ = Vec<(Order, Exact)>;

/// The order of the first term, if that is known not to vanish.
fn leading(germ: &Germ) -> Result<Order, Fault> {
    germ.first()
        .filter(|(_, c)| c.rough().is_clear_of_zero())
        .map(|(order, _)| *order)
        .ok_or(Fault::Short)
}

/// The arithmetic of germs, for 0 < |t| ≤ 2^`size`.
pub(super) struct Germs<'a> {
    pub constants: &'a [Exact],
    pub size: i64,
    /// The most terms of a germ.
    pub terms: usize,
    pub bits: usize,
    /// Whether t is positive, and all values are real.
    pub is_real: bool,
}

impl Germs<'_> {
    /// At least the modulus of a term of this order without its coefficient.
    fn bound(&self, (power, logs): Order) -> Bound {
        let alpha = power as f64 / PARTS as f64;
        let depth = -self.size as f64 * LN_2;
        // The derivative of tᵅ·Lᵝ has the sign of α·L − β, so where that is positive, the term is largest at the radius.
        let is_increasing =
            power >= 0 && (logs == 0 || depth > 1.0 && alpha * depth + logs as f64 > 1e-3);
        if !is_increasing {
            return Bound::INFINITE;
        }
        let parts = [-alpha * depth, if logs == 0 { 0.0 } else { -logs as f64 * depth.ln() }];
        Bound::exp(parts[0] + parts[1] + 1e-11 * (parts[0].abs() + parts[1].abs()))
    }

    /// A coefficient with which the first of some terms stands for them all.
    fn absorbed(&self, terms: &[(Order, Exact)]) -> Exact {
        let ((power, logs), first) = &terms[0];
        let size =
            |((p, l), c): &(Order, Exact)| c.rough().norm() * self.bound((p - power, l - logs));
        first.widened(terms[1..].iter().map(size).sum())
    }

    fn collected(&self, terms: impl Iterator<Item = (Order, Exact)>) -> Germ {
        let mut sums = BTreeMap::<Order, Exact>::new();
        for (order, c) in terms {
            let sum = sums.entry(order).or_insert(Exact::ZERO);
            *sum = sum.plus(&c, self.bits);
        }
        let mut germ: Germ = sums.into_iter().filter(|(_, c)| !c.is_zero()).collect();
        if germ.len() > self.terms {
            germ[self.terms - 1].1 = self.absorbed(&germ[self.terms - 1..]);
            germ.truncate(self.terms);
        }
        germ
    }

    fn product(&self, a: &Germ, b: &Germ) -> Germ {
        let pairs = a.iter().flat_map(|x| b.iter().map(move |y| (x, y)));
        self.collected(
            pairs.map(|(((p, l), c), ((q, m), d))| ((p + q, l + m), c.times(d, self.bits))),
        )
    }

    /// A step that is a function of u, where u stays in a ball on which that is analytic.
    ///
    /// With u = c + v, it is Taylor's series in v around c. The rest after n terms is vⁿ times a mean of the n-th coefficient on the way.
    fn analytic(&self, step: &Step, u: &Germ) -> Result<Germ, Fault> {
        if u.first().is_some_and(|(order, _)| *order < (0, 0)) {
            return leading(u).and(Err(Fault::Unknown));
        }
        let (constant, v): (Germ, Germ) =
            u.iter().cloned().partition(|(order, _)| *order == (0, 0));
        let c = constant.into_iter().next().map_or(Exact::ZERO, |(_, c)| c);
        let range =
            c.widened(v.iter().map(|(order, c)| c.rough().norm() * self.bound(*order)).sum());
        let series = |at: Exact, terms: usize| {
            let taylor =
                Taylor { constants: self.constants, terms, bits: self.bits, is_real: self.is_real };
            taylor.function(step, &[at, Exact::ONE])
        };
        let rest = series(range, self.terms)?.pop();
        let coefficients = series(c, self.terms - 1)?.into_iter().chain(rest);
        let horner = |sum: Germ, a: Exact| {
            self.collected(self.product(&sum, &v).into_iter().chain([((0, 0), a)]))
        };
        Ok(coefficients.rev().fold(Germ::new(), horner))
    }

    /// A reciprocal, logarithm or power. The order of the argument is taken out first.
    fn singular(&self, step: &Step, u: &Germ) -> Result<Germ, Fault> {
        let (power, logs) = leading(u)?;
        let unit = u.iter().map(|((p, l), c)| ((p - power, l - logs), c.clone())).collect();
        let rest = self.analytic(step, &unit)?;
        let factor = match *step {
            _ if (power, logs) == (0, 0) => return Ok(rest),
            Step::Inverse(_) => ((-power, -logs), Exact::ONE),
            _ if !self.is_real || logs != 0 => return Err(Fault::Unknown),
            Step::Raise(_, exponent) => self.power_of_t(power, &self.constants[exponent])?,
            _ => {
                let multiple =
                    Exact::Known([RBig::from(-power) / RBig::from(PARTS), RBig::ZERO], 0);
                return Ok(self.collected(rest.into_iter().chain([((0, -1), multiple)])));
            }
        };
        Ok(self.product(&rest, &vec![factor]))
    }

    /// A term for t to this power times the exponent. If that has no order, it is a lower power times a number up to 1.
    fn power_of_t(&self, power: i64, exponent: &Exact) -> Result<(Order, Exact), Fault> {
        let product = exponent.times_ratio(power, 1, self.bits);
        let whole = product
            .as_rational()
            .filter(|x| x.denominator().is_one())
            .and_then(|x| i64::try_from(x.numerator()).ok());
        let lower = product.rough().real_range()[0].floor();
        match whole {
            _ if lower.abs() > HIGHEST as f64 || self.size > 0 => Err(Fault::Unknown),
            Some(whole) => Ok(((whole, 0), Exact::ONE)),
            None => Ok(((lower as i64, 0), Exact::ZERO.widened(Bound::ONE))),
        }
    }

    fn step(&self, step: &Step, variable: &Germ, earlier: &[Germ]) -> Result<Germ, Fault> {
        let in_range = |germ: &Germ, times: u64| {
            let is_low = |x: &i64| x.unsigned_abs().saturating_mul(times) < HIGHEST as u64;
            germ.iter()
                .all(|((power, logs), _)| is_low(power) && is_low(logs))
                .then_some(())
                .ok_or(Fault::Unknown)
        };
        let germ = match *step {
            Step::Variable => variable.clone(),
            Step::Sum(ref terms) => self.collected(terms.iter().flat_map(|&(scale, term)| {
                earlier[term]
                    .iter()
                    .map(move |(order, c)| (*order, c.times(&self.constants[scale], self.bits)))
            })),
            Step::Product(ref factors) => {
                factors.iter().try_fold(vec![((0, 0), Exact::ONE)], |product, &factor| {
                    in_range(&product, 1).map(|()| self.product(&product, &earlier[factor]))
                })?
            }
            Step::Power(x, n) => {
                in_range(&earlier[x], n)?;
                by_squaring(&earlier[x], n, |a, b| self.product(a, b))
            }
            Step::Inverse(x) | Step::Log(x) | Step::Raise(x, _) => {
                self.singular(step, &earlier[x])?
            }
            Step::Exp(x) | Step::Sin(x) | Step::Cos(x) | Step::Atan(x) => {
                self.analytic(step, &earlier[x])?
            }
        };
        in_range(&germ, 4 * self.terms as u64).map(|()| germ)
    }

    /// Shows that no factor vanishes at x = `point` + `direction`·t. Returns the whole part of the power of t in each,
    /// and then in each that may cancel them.
    pub fn orders(&self, tape: &Tape, point: &Exact, direction: i64) -> Result<Vec<i64>, Fault> {
        let slope = Exact::ONE.times_ratio(direction, 1, self.bits);
        let variable = self.collected([((0, 0), point.clone()), ((PARTS, 0), slope)].into_iter());
        let mut germs = Vec::with_capacity(tape.steps.len());
        for (step, &is_needed) in tape.steps.iter().zip(&tape.is_needed) {
            germs.push(if is_needed { self.step(step, &variable, &germs)? } else { Germ::new() });
        }
        let order = |&(factor, _): &(usize, usize)| {
            let germ: &Germ = &germs[factor];
            let (power, logs) = leading(germ)?;
            // L vanishes at t = 1.
            if (logs == 0 || self.size < 0) && self.absorbed(germ).rough().is_clear_of_zero() {
                Ok(power / PARTS)
            } else {
                Err(Fault::Unknown)
            }
        };
        tape.factors.iter().chain(tape.cancelling.iter().flatten()).map(order).collect()
    }
}
