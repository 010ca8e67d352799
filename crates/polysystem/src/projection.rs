//! From two equations to one polynomial in t = x + shear·y, and to y as a function of t.
//!
//! Where the highest powers of y have constant coefficients, the resultant's multiplicity at t is the sum of those of the solutions on that
//! line. The equations' gcd there is the first subresultant Sₖ = Σ sᵢ·yⁱ whose sₖ is not zero. So the line has one solution exactly if
//! Sₖ is a k-th power, and then y = −sₖ₋₁/(k·sₖ).

use std::cell::LazyCell;

use bigfloat_series::exact::{common_factor, product, square_free_factors_within};
use bigfloat_series::{Coefficients, IBig, Number, Polynomial};

use crate::bivariate::Bivariate;
use crate::limits::{Halt, Limits};
use crate::subresultants::Subresultants;
use crate::{Error, System};

pub(crate) struct Projection {
    pub shear: i64,
    pub resultant: Polynomial,
    /// Its roots, each of which has one solution.
    pub roots: roots::Solution,
    /// For the simple roots, and for the others.
    pub simple: Branch,
    pub repeated: Vec<Branch>,
}

/// Where y = −`top`/(`order`·`bottom`).
#[derive(Clone)]
pub(crate) struct Branch {
    /// It has those of the repeated roots of the resultant that this branch is for, and no others.
    pub factor: Polynomial,
    pub order: usize,
    pub top: Polynomial,
    pub bottom: Polynomial,
}

fn polynomial(terms: Vec<IBig>) -> Polynomial {
    terms.into_iter().map(Number::from).collect::<Vec<_>>().into()
}

impl Branch {
    fn new(factor: Polynomial, order: usize, terms: &[Vec<IBig>]) -> Self {
        let [top, bottom] = [2, 1].map(|back| polynomial(terms[terms.len() - back].clone()));
        Self { factor, order, top, bottom }
    }
}

impl Projection {
    /// Tries ever larger shears, since all but finitely many part the solutions. Neither equation is a constant.
    pub fn new(
        system: &System,
        solver: &dyn Fn() -> roots::Solver,
        limits: &Limits,
    ) -> Result<Self, Halt> {
        let sizes = std::iter::successors(Some(1i64), |size| size.checked_add(size / 2 + 1));
        let shears = sizes.zip([1, -1].into_iter().cycle()).map(|(size, sign)| size * sign);
        let chain = |shear: i64| {
            let pair = system.equations.each_ref().map(|equation| equation.sheared(shear));
            pair.iter().all(Bivariate::is_regular).then(|| Subresultants::new(pair, limits))
        };
        // One prime shows, nearly always, that a shear gives fewer roots than an arbitrary one. The proof is what follows.
        let most = LazyCell::new(|| chain(1_000_003)?.guess());
        let merges = |[degree, roots]: [usize; 2]| {
            roots < degree && most.is_some_and(|[_, most]| roots < most)
        };
        for shear in [0].into_iter().chain(shears) {
            limits.check()?;
            let Some(chain) = chain(shear).filter(|chain| !chain.guess().is_some_and(merges))
            else {
                continue;
            };
            let mut first = chain.get(&[[0, 0], [1, 0], [1, 1]])?;
            let resultant = polynomial(first.remove(0));
            if resultant.terms() == 0 {
                let factor = last_factor(&chain)?.sheared(-shear);
                return Err(Error::CommonFactor(factor.to_text(&system.unknowns)).into());
            }
            let roots = solver().solve(&resultant)?;
            let simple = Branch::new(polynomial(Vec::new()), 1, &first);
            let has_repeats = roots.roots().iter().any(|disk| disk.multiplicity() > 1);
            let repeated = if has_repeats {
                branches(&chain, &resultant, &simple, limits)?
            } else {
                Some(Vec::new())
            };
            if let Some(repeated) = repeated {
                return Ok(Self { shear, resultant, roots, simple, repeated });
            }
        }
        Err(Halt::Stopped(roots::Shortfall::Stalled))
    }
}

/// The leading coefficients sₖ from k = 1 up, in batches that double.
fn leading(chain: &Subresultants) -> impl Iterator<Item = Result<(usize, Vec<IBig>), Halt>> {
    let batch = |level: u32| {
        let entries: Vec<_> =
            (1 << level..(2 << level).min(chain.last() + 1)).map(|k| [k, k]).collect();
        match chain.get(&entries) {
            Ok(found) => (1 << level..).zip(found).map(Ok).collect(),
            Err(halt) => vec![Err(halt)],
        }
    };
    (0..=chain.last().ilog2()).flat_map(batch)
}

fn subresultant(chain: &Subresultants, k: usize) -> Result<Vec<Vec<IBig>>, Halt> {
    chain.get(&(0..=k).map(|i| [k, i]).collect::<Vec<_>>())
}

/// The branches for the repeated roots of the resultant, or `None` if the line of one has several solutions.
fn branches(
    chain: &Subresultants,
    resultant: &Polynomial,
    simple: &Branch,
    limits: &Limits,
) -> Result<Option<Vec<Branch>>, Halt> {
    let stop = &|| limits.is_over();
    let factors = square_free_factors_within(resultant, limits.options.memory(), stop)
        .map_err(|error| limits.blame(error))?;
    let mut open: Vec<_> = factors
        .into_iter()
        .flatten()
        .filter(|factor| factor.1 > 1)
        .map(|factor| factor.0)
        .collect();
    // The part of a square-free polynomial that divides another, and the rest.
    let split = |factor: &Polynomial, other: &Polynomial| match other.is_zero() {
        true => Ok([factor.clone(), polynomial(vec![IBig::ONE])]),
        false => common_factor(factor, other, stop)
            .map(|[common, rest, _]| [common, rest])
            .map_err(|error| limits.blame(error)),
    };
    let mut found = Vec::new();
    let mut leading = leading(chain);
    while !open.is_empty()
        && let Some((k, lead)) = leading.next().transpose()?
    {
        let lead = polynomial(lead);
        let mut own = Vec::new();
        for factor in std::mem::take(&mut open) {
            let [common, rest] = split(&factor, &lead)?;
            open.extend((common.terms() > 1).then_some(common));
            own.extend((rest.terms() > 1).then_some(rest));
        }
        if k == 1 || own.is_empty() {
            found.extend(own.into_iter().map(|factor| Branch { factor, ..simple.clone() }));
            continue;
        }
        // A k-th power has sᵢ/sᵢ₊₁ = (i + 1)/(k − i)·sₖ₋₁/(k·sₖ).
        let s = subresultant(chain, k)?;
        for i in 0..k - 1 {
            let mut left = product(&s[k], &s[i]);
            let right = product(&s[k - 1], &s[i + 1]);
            left.resize(left.len().max(right.len()), IBig::ZERO);
            left.iter_mut().for_each(|c| *c *= k * (k - i));
            left.iter_mut().zip(right).for_each(|(c, other)| *c -= other * (i + 1));
            let difference = polynomial(left);
            for factor in &own {
                if split(factor, &difference)?[1].terms() > 1 {
                    return Ok(None);
                }
            }
        }
        found.extend(own.into_iter().map(|factor| Branch::new(factor, k, &s)));
    }
    Ok(Some(found))
}

/// The common factor of two small regular polynomials, if they have one.
pub(crate) fn gcd(pair: [Bivariate; 2]) -> Option<Bivariate> {
    let limits = Limits::default();
    let chain = Subresultants::new(pair, &limits);
    chain.get(&[[0, 0]]).ok()?[0].is_empty().then(|| last_factor(&chain).ok())?
}

/// The common factor of a pair whose resultant is zero. It is regular too, so it is the first subresultant that is not zero over its sₖ.
fn last_factor(chain: &Subresultants) -> Result<Bivariate, Halt> {
    let first = leading(chain)
        .find(|entry| !entry.as_ref().is_ok_and(|entry| entry.1.is_empty()))
        .transpose()?;
    let s = subresultant(chain, first.map_or(chain.last(), |entry| entry.0))?;
    // With t in the place of y, sₖ is a divisor whose coefficients are constants.
    let divisor = Bivariate(vec![s[s.len() - 1].clone()]).transposed().primitive();
    Ok(Bivariate(s).transposed().over(&divisor).transposed().primitive())
}
