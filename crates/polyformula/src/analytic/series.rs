//! Taylor's series of a tape, by the recurrences that each function's differential equation gives.
//!
//! The recurrences hold at each point by itself. So from a ball, they give balls that hold the coefficients at all its points.

use super::numbers::{Arithmetic, atan_of_logs, is_negative};
use crate::rings::by_squaring;
use crate::tape::{Step, Tape};

/// Why a step has no series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// It is proved to have no value.
    Undefined,
    /// It may be singular there, or too large.
    Unknown,
    /// All the terms that were taken have cancelled.
    Short,
}

/// The first coefficients. Any that are left out at the end are zero, but the constant term is there.
pub(super) type Series<N> = Vec<N>;

/// The arithmetic of series that are cut after so many `terms`.
pub(super) struct Taylor<'a, N> {
    pub constants: &'a [N],
    pub terms: usize,
    pub bits: usize,
    /// Whether all values are real, so that a logarithm or a power of a negative number is undefined.
    pub is_real: bool,
}

impl<N: Arithmetic> Taylor<'_, N> {
    /// Σ aⱼ·bₖ₋ⱼ over the j from `first` on that both have.
    #[inline(always)]
    fn convolved(&self, a: &[N], b: &[N], k: usize, first: usize) -> N {
        let mut range = first.max((k + 1).saturating_sub(b.len()))..a.len().min(k + 1);
        let Some(j) = range.next() else { return N::ZERO };
        let mut sum = a[j].times(&b[k - j], self.bits);
        for j in range {
            sum = sum.plus(&a[j].times(&b[k - j], self.bits), self.bits);
        }
        sum
    }

    pub fn product(&self, a: &[N], b: &[N]) -> Series<N> {
        (0..self.terms.min(a.len() + b.len() - 1)).map(|k| self.convolved(a, b, k, 0)).collect()
    }

    /// The series of t·u′.
    fn stretched(&self, u: &[N]) -> Series<N> {
        u.iter()
            .zip(0..)
            .map(|(a, j)| if j == 1 { a.clone() } else { a.times_ratio(j, 1, self.bits) })
            .collect()
    }

    /// The series that starts with `first`, and whose term k is `next` of k and the terms before it.
    fn recurrence(&self, first: N, next: impl Fn(usize, &[N]) -> N) -> Series<N> {
        let mut series = Vec::with_capacity(self.terms);
        series.push(first);
        (1..self.terms).for_each(|k| series.push(next(k, &series)));
        series
    }

    /// From u·y = v: yₖ = (vₖ − Σ uⱼ·yₖ₋ⱼ)/u₀, over j ≥ 1.
    fn quotient(&self, v: &[N], u: &[N]) -> Series<N> {
        let bits = self.bits;
        let inverse = u[0].inverse(bits);
        self.recurrence(v[0].times(&inverse, bits), |k, y| {
            let rest = self.convolved(u, y, k, 1).negated(bits);
            v.get(k).map_or(rest.clone(), |a| a.plus(&rest, bits)).times(&inverse, bits)
        })
    }

    /// The y with this first term and y′ = u′/v.
    fn integral(&self, first: N, u: &[N], v: &[N]) -> Series<N> {
        let slopes = self.quotient(&self.stretched(u), v);
        self.recurrence(first, |k, _| slopes[k].times_ratio(1, k as u64, self.bits))
    }

    /// The y with this first term and t·y′ = g·y, where g₀ = 0.
    fn growth(&self, first: N, g: &[N]) -> Series<N> {
        if let [_, rate] = g {
            return first.growing(rate, self.terms, self.bits);
        }
        self.recurrence(first, |k, y| {
            self.convolved(g, y, k, 1).times_ratio(1, k as u64, self.bits)
        })
    }

    /// From s′ = c·u′ and c′ = −s·u′.
    fn sin_cos(&self, u: &[N]) -> [Series<N>; 2] {
        let g = self.stretched(u);
        let [mut sine, mut cosine] = u[0].sin_cos(self.bits).map(|first| vec![first]);
        for k in 1..self.terms {
            let next = self.convolved(&g, &cosine, k, 1).times_ratio(1, k as u64, self.bits);
            cosine.push(self.convolved(&g, &sine, k, 1).times_ratio(-1, k as u64, self.bits));
            sine.push(next);
        }
        [sine, cosine]
    }

    /// The series of a step that is a function of the one series `u`.
    pub fn function(&self, step: &Step, u: &[N]) -> Result<Series<N>, Fault> {
        let bits = self.bits;
        let series = match *step {
            Step::Inverse(_) | Step::Log(_) if u[0].is_zero() => return Err(Fault::Undefined),
            Step::Log(_) | Step::Raise(..) if self.is_real && is_negative(u[0].rough()) => {
                return Err(Fault::Undefined);
            }
            Step::Raise(..) if u[0].is_zero() && self.terms == 1 => vec![N::ZERO],
            Step::Inverse(_) => self.quotient(&[N::ONE], u),
            Step::Exp(_) => self.growth(u[0].exp(bits), &self.stretched(u)),
            Step::Log(_) => self.integral(u[0].log(bits), u, u),
            Step::Sin(_) | Step::Cos(_) => {
                let [sine, cosine] = self.sin_cos(u);
                if matches!(step, Step::Sin(_)) { sine } else { cosine }
            }
            Step::Atan(_) => {
                let [below, above] = u[0].atan_arguments(bits);
                let mut square = self.product(u, u);
                square[0] = below.times(&above, bits);
                self.integral(atan_of_logs([below.log(bits), above.log(bits)], bits), u, &square)
            }
            Step::Raise(_, exponent) => {
                // y′ = c·(u′/u)·y
                let c = &self.constants[exponent];
                let g: Vec<_> =
                    self.quotient(&self.stretched(u), u).iter().map(|a| a.times(c, bits)).collect();
                self.growth(u[0].raised(c, bits), &g)
            }
            Step::Variable | Step::Sum(_) | Step::Product(_) | Step::Power(..) => {
                return Err(Fault::Unknown);
            }
        };
        if series[0].rough().radius().is_finite() { Ok(series) } else { Err(Fault::Unknown) }
    }

    fn step(&self, step: &Step, variable: &[N], earlier: &[Series<N>]) -> Result<Series<N>, Fault> {
        Ok(match *step {
            Step::Variable => variable[..variable.len().min(self.terms)].to_vec(),
            Step::Sum(ref terms) => {
                let mut sum = Series::<N>::with_capacity(self.terms);
                for &(scale, term) in terms {
                    self.constants[scale].add_multiple(&earlier[term], &mut sum, self.bits);
                }
                sum
            }
            Step::Product(ref factors) => {
                self.product_of(factors.iter().map(|&factor| &earlier[factor]))
            }
            Step::Power(x, n) => by_squaring(&earlier[x], n, |a, b| self.product(a, b)),
            Step::Inverse(x)
            | Step::Exp(x)
            | Step::Log(x)
            | Step::Sin(x)
            | Step::Cos(x)
            | Step::Atan(x)
            | Step::Raise(x, _) => return self.function(step, &earlier[x]),
        })
    }

    fn product_of<'s>(&self, mut factors: impl Iterator<Item = &'s Series<N>>) -> Series<N>
    where
        N: 's,
    {
        let first = factors.next().map_or_else(|| vec![N::ONE], Vec::clone);
        factors.fold(first, |product, factor| self.product(&product, factor))
    }

    /// The series of each step that the factors need. The others are empty.
    pub fn needed(&self, tape: &Tape, variable: &[N]) -> Result<Vec<Series<N>>, Fault> {
        let mut all = Vec::with_capacity(tape.steps.len());
        for (step, &is_needed) in tape.steps.iter().zip(&tape.is_needed) {
            all.push(if is_needed { self.step(step, variable, &all)? } else { Vec::new() });
        }
        Ok(all)
    }

    /// All the terms of the product of the factors, each taken once.
    pub fn of_factors(&self, tape: &Tape, variable: &[N]) -> Result<Series<N>, Fault> {
        let mut all = self.needed(tape, variable)?;
        let mut series = match tape.factors[..] {
            [(only, _)] => all.swap_remove(only),
            _ => self.product_of(tape.factors.iter().map(|&(factor, _)| &all[factor])),
        };
        series.resize(self.terms, N::ZERO);
        Ok(series)
    }

    /// Shows that the function is defined at a point of `z`, where the `vanishing` steps are known to be zero. Returns whether a
    /// fractional power vanishes there.
    pub fn check_domain(&self, tape: &Tape, z: N, vanishing: &[usize]) -> Result<bool, Fault> {
        let variable = [z];
        let mut all = Vec::<Series<N>>::with_capacity(tape.steps.len());
        let mut is_branch_point = false;
        for (index, step) in tape.steps.iter().enumerate() {
            let value = self.step(step, &variable, &all)?;
            is_branch_point |= matches!(step, Step::Raise(..)) && value[0].is_zero();
            all.push(if vanishing.contains(&index) { vec![N::ZERO] } else { value });
            if all[index][0].is_zero() && tape.divisors.binary_search(&index).is_ok() {
                return Err(Fault::Undefined);
            }
        }
        let is_clear =
            tape.divisors.iter().all(|&divisor| all[divisor][0].rough().is_clear_of_zero());
        if is_clear { Ok(is_branch_point) } else { Err(Fault::Unknown) }
    }
}
