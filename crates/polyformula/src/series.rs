//! Series in the classical families: as graphs, and as Chebyshev series.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use bigfloat_series::{
    Ball, Coefficients, Complex, IBig, Number, PowersOfTen, RBig, Series, SeriesKind,
};

use crate::footprint::TERM_BYTES;
use crate::formula::Kind;
use crate::listed::written;
use crate::lower::{check_index, lower};
use crate::rings::balanced;
use crate::rings::balls::without_surplus;
use crate::{Budget, Family, Formula, FormulaError, Graph, MAX_OPERATIONS, Meter};

/// Above this λ, the Chebyshev series of Cₙ^(λ) loses about λ·log2(n) bits in the middle of its interval.
const MOST_LAMBDA: i64 = 4;
/// Up to this degree, a converted series has exact coefficients. For a whole λ they are short, and it has them at any degree.
const EXACT_DEGREE: usize = 2000;
/// What a coefficient and its weight take as balls in double-double.
const BALL_BYTES: u64 = 280;

impl<'a> Graph<'a> {
    /// The graph of a series.
    pub fn of_series(
        series: &Series,
        source: &'a dyn Coefficients,
        budget: Budget,
    ) -> Result<Self, FormulaError> {
        let degree = (0..source.terms()).rfind(|&k| !source.ball(k, 64).is_zero()).unwrap_or(0);
        check_index(degree)?;
        let mut meter = Meter::new(budget);
        meter.take(TERM_BYTES * degree as u64)?;
        let sum = written(source, Some(series), 0);
        Ok(lower(&sum, None, Some(source), meter.left())?.numerator)
    }
}

/// A sum of a few Gegenbauer polynomials Cₙ^(λ), or of Chebyshev's for λ = 0, as the coefficients of a Chebyshev series.
///
/// With gⱼ = (λ)ⱼ/j!, Cₙ^(λ)(cos θ) = Σ gⱼ·gₙ₋ⱼ·cos((n − 2j)θ) over 0 ≤ j ≤ n (DLMF 18.5.11). So each term of the sum
/// costs n operations.
#[derive(Debug)]
pub struct Ultraspherical {
    lambda: RBig,
    /// Each n whose coefficient is not zero, from the lowest up, and that coefficient.
    terms: Vec<(usize, Complex<Number>)>,
    series: Series,
    /// The coefficients at the highest precision so far.
    balls: Mutex<(usize, Arc<Vec<Ball>>)>,
}

impl Hash for Ultraspherical {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.lambda, self.series.line()).hash(state);
        for (n, a) in &self.terms {
            (n, a.re.to_parts(), a.im.to_parts()).hash(state);
        }
    }
}

impl Ultraspherical {
    /// `None` unless converting costs much less than evaluating the sum at its roots would.
    fn new(
        lambda: RBig,
        terms: Vec<(usize, Complex<Number>)>,
        [from, to]: [Number; 2],
    ) -> Option<Self> {
        let degree = terms.last()?.0;
        let is_short = |(_, a): &(usize, Complex<Number>)| {
            a.re.rational_bits() + a.im.rational_bits() < 1 << 16
        };
        let is_few = lambda.is_zero() || terms.len() <= 1 + degree / 64;
        let fits = (RBig::ZERO..=MOST_LAMBDA.into()).contains(&lambda) && degree <= MAX_OPERATIONS;
        if !is_few || !fits || !terms.iter().all(is_short) {
            return None;
        }
        let series = Series::chebyshev().on(from, to).ok()?;
        let converted = Self { lambda, terms, series, balls: Mutex::default() };
        (converted.is_whole() || converted.is_clear_at_ends()).then_some(converted)
    }

    /// Whether λ is a whole number, so that the coefficients are exact at any degree.
    fn is_whole(&self) -> bool {
        self.lambda.denominator().is_one()
    }

    /// Whether neither end of the interval is near a root. One there would have to be divided out exactly.
    fn is_clear_at_ends(&self) -> bool {
        // Cₙ^(λ)(±1) = (±1)ⁿ·(2λ)ₙ/n!
        let double = 2.0 * self.lambda.to_f64().value();
        let mut height = 1.0;
        let mut done = 0;
        let mut ends = [Complex::new(0.0, 0.0); 2];
        let mut size = 0.0;
        for &(n, ref a) in &self.terms {
            height *= (done..n).map(|j| (double + j as f64) / (j + 1) as f64).product::<f64>();
            let term = Complex::new(a.re.to_f64(), a.im.to_f64()) * height;
            (ends, size, done) = (
                [ends[0] + term, ends[1] + if n % 2 == 0 { term } else { -term }],
                size + term.norm(),
                n,
            );
        }
        ends.iter().all(|end| end.norm() > 1e-8 * size)
    }

    /// For a Legendre series with few terms.
    pub fn of_series(series: &Series, source: &dyn Coefficients) -> Option<Self> {
        let is_legendre = matches!(series.kind(), SeriesKind::Legendre | SeriesKind::Jacobi)
            && series.parameters().iter().all(Number::is_zero);
        let mut terms = Vec::new();
        for n in is_legendre.then(|| 0..source.terms())? {
            terms.extend(
                Some((n, source.exact(n)?)).filter(|(_, a)| !a.re.is_zero() || !a.im.is_zero()),
            );
        }
        Self::new(RBig::ONE / RBig::from(2), terms, series.domain().clone())
    }

    /// For a formula that is a sum of multiples of members of one family, at one linear argument.
    pub(crate) fn of_formula(formula: &Formula) -> Option<Self> {
        let mut pending = vec![(formula, RBig::ONE)];
        let mut sums = BTreeMap::<_, RBig>::new();
        let mut basis = None;
        for _ in 0..1 << 16 {
            let Some((formula, factor)) = pending.pop() else { break };
            match (formula.kind(), formula.parts()) {
                (Kind::Number(_), _) => {
                    *sums.entry(0).or_default() += factor * formula.short()?.to_rational()
                }
                (Kind::Sum, terms) => {
                    pending.extend(terms.iter().map(|term| (term, factor.clone())))
                }
                (Kind::Product, [number, rest]) => {
                    pending.push((rest, factor * number.short()?.to_rational()))
                }
                (&Kind::Member(family, n), [x, parameters @ ..]) => {
                    let lambda = match family {
                        Family::ChebyshevT => RBig::ZERO,
                        Family::ChebyshevU => RBig::ONE,
                        Family::Legendre => RBig::ONE / RBig::from(2),
                        Family::Gegenbauer => {
                            parameters[0].short().filter(|x| !x.is_zero())?.to_rational()
                        }
                        _ => return None,
                    };
                    let own = (lambda, x.line()?);
                    if *basis.get_or_insert(own.clone()) != own {
                        return None;
                    }
                    *sums.entry(n).or_default() += factor;
                }
                _ => return None,
            }
        }
        let (lambda, [offset, slope]) =
            basis.filter(|(_, [_, slope])| pending.is_empty() && *slope > RBig::ZERO)?;
        let domain = [-1, 1].map(|end| Number::from((RBig::from(end) - &offset) / &slope));
        let terms = sums.into_iter().filter(|(_, a)| !a.is_zero());
        let terms = terms.map(|(n, a)| (n, Complex::new(a.into(), Number::ZERO))).collect();
        Self::new(lambda, terms, domain)
    }

    /// The Chebyshev basis that its coefficients are in.
    pub fn series(&self) -> &Series {
        &self.series
    }

    /// About the bytes that it takes to convert. Chebyshev's own polynomials need no converting.
    pub fn conversion_bytes(&self) -> u64 {
        if self.lambda.is_zero() { 0 } else { BALL_BYTES * self.terms() as u64 }
    }

    /// gⱼ₊₁/gⱼ, as two integers.
    fn ratio(&self, j: usize) -> [IBig; 2] {
        let top = self.lambda.numerator();
        let bottom = self.lambda.denominator().as_ibig();
        [top + bottom * j, bottom * (j + 1)]
    }

    /// Quotients of integers whose product is gⱼ. For a whole λ, that is C(j + λ − 1, λ − 1), which takes only λ − 1.
    fn weight_factors(&self, j: usize) -> Vec<[IBig; 2]> {
        match usize::try_from(self.lambda.numerator()) {
            Ok(lambda) if self.is_whole() => {
                (1..lambda).map(|i| [j + i, i].map(IBig::from)).collect()
            }
            _ => (0..j).map(|i| self.ratio(i)).collect(),
        }
    }

    /// The terms that have a share in the coefficient of Tₖ: each one's place, and its j and n − j.
    fn shares(&self, k: usize) -> impl Iterator<Item = (usize, [usize; 2])> {
        let first = self.terms.partition_point(|term| term.0 < k);
        let most = if self.lambda.is_zero() { k } else { usize::MAX };
        let terms = self
            .terms
            .iter()
            .map(|term| term.0)
            .zip(0..)
            .skip(first)
            .take_while(move |term| term.0 <= most);
        terms
            .filter(move |(n, _)| (n - k).is_multiple_of(2))
            .map(move |(n, i)| (i, [(n - k) / 2, (n + k) / 2]))
    }

    /// All the coefficients, to at least so many bits, and how many bits that was. The first try serves double-double, and a step beyond it.
    fn all(&self, bits: usize) -> (usize, Arc<Vec<Ball>>) {
        let mut known = self.balls.lock().unwrap_or_else(PoisonError::into_inner);
        if known.0 < bits {
            let bits = bits.next_multiple_of(160);
            let tens = &mut PowersOfTen::default();
            let work = bits + 32;
            let mut weights = Vec::with_capacity(self.terms() + 1);
            weights.push(Ball::ONE);
            for j in 0..self.terms() {
                let [top, bottom] = self.ratio(j).map(Ball::from);
                weights.push(weights[j].mul(&top, work + 64).div(&bottom, work));
            }
            let mut ball = |x: &Number| x.to_ball(work, tens);
            let factors: Vec<_> = self
                .terms
                .iter()
                .map(|(_, a)| ball(&a.re).add(&ball(&a.im).times_i(), work))
                .collect();
            let share = |(i, [j, rest]): (usize, [usize; 2])| {
                weights[j].mul(&weights[rest], work).mul(&factors[i], bits + 12)
            };
            let sum =
                |k: usize| self.shares(k).map(share).reduce(|sum, share| sum.add(&share, work));
            let all = (0..self.terms())
                .map(|k| sum(k).map_or(Ball::ZERO, |sum| sum.shifted((k > 0).into())));
            *known = (bits, Arc::new(all.collect()));
        }
        known.clone()
    }
}

impl Coefficients for Ultraspherical {
    fn terms(&self) -> usize {
        self.terms.last().map_or(0, |term| term.0 + 1)
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.balls(k..k + 1, bits).remove(0)
    }

    fn is_real(&self) -> bool {
        self.terms.iter().all(|(_, a)| a.im.is_zero())
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        if self.lambda.is_zero() {
            let zero = Complex::new(Number::ZERO, Number::ZERO);
            return Some(self.shares(k).next().map_or(zero, |(i, _)| self.terms[i].1.clone()));
        }
        if self.terms() > EXACT_DEGREE + 1 && !self.is_whole() {
            return None;
        }
        // In gⱼ·gₙ₋ⱼ, or twice that, no common factor is taken out.
        let weight = |[j, rest]: [usize; 2]| {
            let mut ratios = self.weight_factors(j);
            ratios.extend(self.weight_factors(rest));
            ratios.push([IBig::from(1 + k.min(1)), IBig::ONE]);
            let [top, bottom] = balanced(ratios, |[a, b], [c, d]| [a * c, b * d]).map(Number::from);
            top.divided_by(&bottom).ok()
        };
        let mut sums = [Number::ZERO; 2];
        for (i, places) in self.shares(k) {
            let weight = weight(places)?;
            let a = &self.terms[i].1;
            for (sum, part) in sums.iter_mut().zip([&a.re, &a.im]) {
                let share = part.times(&weight).ok()?;
                *sum = if sum.is_zero() {
                    share
                } else {
                    (sum.to_rational() + share.to_rational()).into()
                };
            }
        }
        let [re, im] = sums;
        Some(Complex::new(re, im))
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        if self.lambda.is_zero() {
            let values: Vec<_> = range.filter_map(|k| self.exact(k)).collect();
            return values.balls(0..values.len(), bits);
        }
        let (known, all) = self.all(bits);
        all[range].iter().map(|ball| without_surplus(ball, known - bits)).collect()
    }
}
