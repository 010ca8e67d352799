//! Exact questions about the roots of polynomials with rational coefficients.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use bigfloat_series::exact::{ExactError, common_denominator, common_factor};
use bigfloat_series::{Bound, Coefficients, IBig, Number, Point, Polynomial, RBig};
use dashu_base::BitTest;
use kantorovich::Disk;
use numeric_runtime::environment;

use super::listed;
use super::solution::Solution;
use super::solver::Solver;
use super::subject::Subject;
use crate::control::{Control, Shortfall};
use crate::error::Error;
use crate::input::dense::vanishes_at;
use crate::isolated::{Isolated, Ladder, Picked, Record, Shrink};
use crate::planner::workshop;
use crate::settings::Scale;
use crate::settings::region::Region;

/// The most bits that the coefficients may take as fractions.
const MOST_BITS: u64 = 1 << 32;

/// One root of a polynomial with exact coefficients. It knows its polynomial, so it can be refined as far as a question needs.
///
/// ```
/// use std::cmp::Ordering;
///
/// // The roots of (x² − 2)(3x − 1), and of x⁴ − 4.
/// let (p, q) = ([2, -6, -1, 3], [-4, 0, 0, 0, 1]);
/// let (ours, theirs) = (roots::solve(&p)?.algebraic(&p)?, roots::solve(&q)?.algebraic(&q)?);
/// assert_eq!(ours[2].compare(&theirs[3])?, Ordering::Equal);
/// assert_eq!(ours[1].to_rational()?.unwrap().to_string(), "1/3");
/// assert_eq!(ours[2].to_rational()?, None);
/// # Ok::<(), roots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Algebraic {
    shared: Arc<Shared>,
    disk: Disk,
}

#[derive(Debug)]
struct Shared {
    polynomial: Polynomial,
    record: Option<Arc<Record>>,
    /// A multiple of the denominator of each rational root.
    denominator: OnceLock<IBig>,
}

impl Solution {
    /// Each disk's root as an exact number, at the same index. The coefficients are those of the powers in the polynomial that
    /// was solved. It is an error if they are others or are not exact, if a disk is a cluster, or if the solution is of a series
    /// or has an uncertainty.
    pub fn algebraic<C: Coefficients + ?Sized>(
        &self,
        coefficients: &C,
    ) -> Result<Vec<Algebraic>, Error> {
        environment::standard(|| self.with_polynomial(&coefficients))
    }

    fn with_polynomial(&self, coefficients: &dyn Coefficients) -> Result<Vec<Algebraic>, Error> {
        let is_same = self.check_powers(coefficients)?;
        Error::unless(!self.origin.is_family, "an exact root", "without an uncertainty")?;
        let values: Option<Vec<_>> =
            (0..coefficients.terms()).map(|k| coefficients.exact(k)).collect();
        let values = values.ok_or(ExactError::Inexact)?;
        if values.iter().map(|z| z.re.rational_bits() + z.im.rational_bits()).sum::<u64>()
            > MOST_BITS
        {
            return Err(ExactError::TooLarge.into());
        }
        let polynomial = Polynomial::from(values);
        Error::unless(
            !self.roots().iter().any(Disk::is_cluster),
            "an exact root",
            "one root, and no cluster",
        )?;
        let proved =
            if is_same { Cow::Borrowed(self) } else { Cow::Owned(self.proved_for(&polynomial)?) };
        let shared = Arc::new(Shared {
            polynomial,
            record: proved.record().cloned(),
            denominator: OnceLock::new(),
        });
        Ok(proved
            .roots()
            .iter()
            .map(|disk| Algebraic { shared: shared.clone(), disk: disk.clone() })
            .collect())
    }

    /// The same roots in disks that are proved for this polynomial, where no fingerprint shows that it is the one that was solved.
    fn proved_for(&self, polynomial: &Polynomial) -> Result<Self, Error> {
        Solver::new().revisit(self, Subject::Coefficients(polynomial), |isolated, _| {
            let new = isolated.disks();
            let reason = isolated.ledger().verdict().err();
            let proved = |(old, parts): (&Disk, Vec<usize>)| match parts[..] {
                [i] if new[i].multiplicity() == old.multiplicity() => {
                    Ok(listed::successor(old, &new[i]))
                }
                _ => Err(reason.map_or(Error::OtherPolynomial, Error::Unrefined)),
            };
            let disks =
                self.roots().iter().zip(listed::counterparts(self.roots(), &new)).map(proved);
            let solution = self.with_disks(disks.collect::<Result<_, _>>()?, Bound::ONE, None);
            Ok(solution.with_history(Default::default(), Some(isolated.record().into())))
        })
    }
}

/// Whether two disks are proved to have no common point.
fn are_apart(a: &Disk, b: &Disk) -> bool {
    let gap = a.centre().difference(&b.centre());
    !gap.is_zero() && (a.radius() + b.radius()) * Bound::inverse_norm(gap) < Bound::ONE
}

/// Two roots that are being compared. Both are shrunk whenever one is picked.
struct Pair<'a> {
    roots: [Algebraic; 2],
    control: Control<'a>,
}

impl Shrink for Pair<'_> {
    fn control(&self) -> &Control<'_> {
        &self.control
    }

    fn tighten(&mut self, _: &Picked, goal: Bound) -> Result<(), Shortfall> {
        for root in &mut self.roots {
            *root = root.within(goal).map_err(|error| match error {
                Error::Unrefined(reason) => reason,
                _ => Shortfall::Stalled,
            })?;
        }
        Ok(())
    }
}

impl Algebraic {
    /// A disk that holds it, and no other root of its polynomial.
    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// The same number, in a disk whose relative radius is at most 10^−`digits`.
    pub fn refined(&self, digits: usize) -> Result<Self, Error> {
        let solver = Solver::new().digits(digits);
        solver.check_options()?;
        environment::standard(|| self.within(solver.settings.goal()))
    }

    fn within(&self, goal: Bound) -> Result<Self, Error> {
        if self.disk.meets(goal) {
            return Ok(self.clone());
        }
        let solver = Solver::new().real_only(true);
        let old = std::slice::from_ref(&self.disk);
        let subject = Subject::Coefficients(&self.shared.polynomial);
        let disk = solver.run(subject, &solver.settings, 0, |job| {
            let recalled = Isolated::recalled(
                subject.input(job)?,
                self.shared.record.as_deref(),
                old,
                workshop(job),
            )?;
            let (mut new, shortfall) =
                listed::shrink(&mut recalled.ok_or(Error::OtherPolynomial)?, old, goal);
            new.pop()
                .filter(|disk| disk.meets(goal))
                .ok_or(Error::Unrefined(shortfall.unwrap_or(Shortfall::Stalled)))
        })?;
        Ok(Self { shared: self.shared.clone(), disk })
    }

    /// The exact order of two real roots, of one polynomial or of two. It is an error if either is not proved real.
    pub fn compare(&self, other: &Self) -> Result<Ordering, Error> {
        environment::standard(|| self.order(other))
    }

    fn order(&self, other: &Self) -> Result<Ordering, Error> {
        Error::unless(
            self.disk.is_real() && other.disk.is_real(),
            "a root that is compared",
            "proved real",
        )?;
        if !are_apart(&self.disk, &other.disk) && self.equals(other)? {
            return Ok(Ordering::Equal);
        }
        let solver = Solver::new();
        let scale = Scale { degree: 0, exact: true, table: None };
        let roots = [self.clone(), other.clone()];
        let mut pair = Pair { roots, control: solver.settings.start(scale) };
        let too_near = |pair: &mut Pair, _| {
            let [a, b] = pair.roots.each_ref().map(Self::disk);
            if are_apart(a, b) { Picked::default() } else { [a, b].into_iter().collect() }
        };
        pair.shrink_until(Ladder::below(Bound::ONE), too_near).map_err(Error::Unrefined)?;
        let [a, b] = &pair.roots;
        Ok(a.disk.centre().difference(&b.disk.centre()).mantissa().re.total_cmp(&0.0))
    }

    /// For two real roots whose disks may meet. They are equal exactly if both are one root of the gcd. A disk of that which is no
    /// larger than theirs, and meets one of them, lies within that one's margin, and so has its root.
    fn equals(&self, other: &Self) -> Result<bool, Error> {
        let disks = [&self.disk, &other.disk];
        // A disk without a radius is its root, which is then rational.
        if disks.iter().any(|disk| disk.radius().is_zero()) {
            return Ok(self.rational()? == other.rational()?);
        }
        if Arc::ptr_eq(&self.shared, &other.shared) {
            return Ok(true);
        }
        let [common, ..] =
            common_factor(&self.shared.polynomial, &other.shared.polynomial, &|| false)?;
        let bits = disks.map(|disk| -disk.to_ball().relative_radius().log2());
        let [from, to] = self.disk.real_interval().map(Number::from);
        let solver =
            Solver::new().digits((bits[0].max(bits[1]) * std::f64::consts::LOG10_2) as usize + 3);
        let solver =
            Region::interval(from, to).into_iter().fold(solver.real_only(true), Solver::region);
        let found = solver.solve(&common)?;
        found.shortfall().map_or(Ok(()), |reason| Err(Error::Unrefined(reason)))?;
        Ok(found.roots().iter().any(|root| disks.iter().all(|disk| !are_apart(root, disk))))
    }

    /// Its value if that is rational, as exact division proves, and `None` if it is proved not to be.
    pub fn to_rational(&self) -> Result<Option<RBig>, Error> {
        environment::standard(|| self.rational())
    }

    fn rational(&self) -> Result<Option<RBig>, Error> {
        if self.disk.radius().is_zero() {
            let (re, im) = self.disk.centre().to_rationals();
            return Ok(im.is_zero().then_some(re));
        }
        let is_off_axis =
            |disk: &Disk| disk.radius() * disk.centre().im().inverse_norm() < Bound::ONE;
        if is_off_axis(&self.disk) {
            return Ok(None);
        }
        // A rational root times this is whole, so a disk of radius below 1/4 of its reciprocal has one candidate.
        let denominator =
            self.shared.denominator.get_or_init(|| denominator(&self.shared.polynomial));
        let goal = self.disk.centre().inverse_norm().shifted(-4 - denominator.bit_len() as i64);
        let disk = self.within(goal)?.disk;
        let (whole, _) = (&(&disk.centre().re() * &denominator.clone().into()) + &Point::from(0.5))
            .rounded_to(0);
        let candidate = whole.to_rationals().0 / denominator;
        let [from, to] = disk.real_interval();
        if candidate < from || candidate > to || is_off_axis(&disk) {
            return Ok(None);
        }
        // The candidate is within 2 radii of the centre, so if it is a root, it is this one.
        let point = [candidate, RBig::ZERO];
        let is_root = vanishes_at(&self.shared.polynomial, &point, &|| false)?;
        Ok(point.into_iter().next().filter(|_| is_root))
    }
}

/// The leading coefficient of a polynomial's real or imaginary part, once all its denominators are cleared.
fn denominator(polynomial: &Polynomial) -> IBig {
    let terms = polynomial.support().filter_map(|k| polynomial.exact(k));
    let parts: Vec<_> = terms.flat_map(|z| [z.re.to_rational(), z.im.to_rational()]).collect();
    let common = common_denominator(&parts);
    let leading = parts.into_iter().rfind(|x| !x.is_zero()).unwrap_or(RBig::ONE);
    (leading * common).into_parts().0.into_parts().1.into()
}
