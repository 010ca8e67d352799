//! What a job returns.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use bigfloat_series::{Bound, Coefficients, Complex64};
use kantorovich::{Census, Disk, LineRoots, OutOfRange};
use numeric_runtime::Sort;

use super::answer::Answer;
use super::gate::{self, Claims};
use super::origin::Origin;
use super::tolerance::Family;
use crate::control::{Shortfall, Stats};
use crate::error::Error;
use crate::isolated::Record;
use crate::isolated::witness::Witness;
#[cfg(feature = "serde")]
use crate::ledger::as_shortfall;
use crate::ledger::{Complete, Verdict};
use crate::settings::Settings;
use crate::settings::curve::Curve;
use crate::settings::region::{Region, Side};

/// Disjoint disks, each proved to hold exactly the roots that it states.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Solution {
    #[cfg_attr(feature = "serde", serde(serialize_with = "as_degree"))]
    degree: usize,
    #[cfg_attr(feature = "serde", serde(rename = "shortfall", serialize_with = "as_shortfall"))]
    pub(crate) verdict: Verdict,
    missing: usize,
    roots: Vec<Disk>,
    border: Vec<usize>,
    #[cfg_attr(feature = "serde", serde(skip))]
    extras: Option<Box<Extras>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) origin: Origin,
}

/// What most solutions of a batch do without.
#[derive(Clone, Debug, Default)]
struct Extras {
    stats: Stats,
    record: Option<Arc<Record>>,
    sides: Vec<Option<Ordering>>,
    /// The disks that just miss the circle that was searched, and by about which share of its radius.
    passed_over: Vec<(Disk, f64)>,
    is_degree_bound: bool,
    marginal: Option<usize>,
    /// For a function without a degree: the region that was searched, and whether only for real roots.
    search: Option<(Region, bool)>,
}

#[cfg(feature = "serde")]
fn as_degree<S: serde::Serializer>(degree: &usize, serializer: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(
        &Some(degree).filter(|&&degree| degree != Census::NO_DEGREE),
        serializer,
    )
}

/// What [`select`] finds out.
#[derive(Default)]
struct Selection {
    border: Vec<usize>,
    /// How many roots are not placed.
    undecided: usize,
    sides: Vec<Option<Ordering>>,
    passed_over: Vec<(Disk, f64)>,
}

impl Solution {
    /// Mirrors the disks, adds the root at zero, and keeps what was asked for. `interruption` is why the job
    /// was stopped, if it was.
    #[inline(always)]
    pub(crate) fn new(
        answer: Answer,
        settings: &Settings,
        interruption: Option<Shortfall>,
    ) -> Self {
        let Answer { ledger, zeros, mut witnesses, unplaced, unsure, dropped, marginal, .. } =
            answer;
        let verdict = ledger.verdict();
        let census = ledger.census();
        let degree = census.degree() + zeros;
        let is_real = census.is_real();
        let lacking = if dropped > 0 && ledger.was_complete() { dropped } else { ledger.missing() };
        let is_degree_bound = ledger.is_degree_bound;
        let mut roots = ledger.into_census().into_disks(zeros);
        let claims = Claims::of_disks(&roots, degree, is_real, !settings.is_search());
        if settings.region.is_none() && witnesses.is_empty() && verdict.is_ok() {
            return Self::sealed(verdict, claims, roots, Vec::new());
        }
        let asked = witnesses.pop_if(|_| settings.sides.is_some());
        let side =
            asked.as_ref().map(|(curve, witness)| |_, disk: &Disk| witness.side(curve, disk));
        let mut selection = select(&mut roots, settings.region.as_ref(), &witnesses, side);
        selection.undecided += unsure;
        let mut solution = Self::of_selection(
            claims,
            roots,
            selection,
            (verdict, lacking),
            (unplaced, interruption),
        );
        if !solution.has_degree() {
            let search = settings.region.clone().map(|region| (region, settings.real_only));
            solution.extras.get_or_insert_default().search = search;
        }
        if is_degree_bound {
            solution.extras.get_or_insert_default().is_degree_bound = true;
        }
        if marginal.is_some() {
            solution.extras.get_or_insert_default().marginal = marginal;
        }
        solution
    }

    /// The disks that all the polynomials within a tolerance share.
    pub(crate) fn of_family(
        family: Family,
        settings: &Settings,
        interruption: Option<Shortfall>,
    ) -> Self {
        let Family { degree, mut disks, verdict, lost, is_real, .. } = family;
        // For a real polynomial, the one root of a disk on the axis is its own conjugate.
        let is_alone_on_axis =
            |disk: &&mut Disk| is_real && disk.is_on_axis() && disk.multiplicity() == 1;
        disks.iter_mut().map(|disk| &mut disk.0).filter(is_alone_on_axis).for_each(Disk::fold_up);
        disks.order_by(|a, b| a.0.order(&b.0));
        let (mut roots, sides): (Vec<_>, Vec<_>) = disks.into_iter().unzip();
        let side = |index: usize, disk: &Disk| {
            Some(sides[index].iter().position(|&count| count == disk.multiplicity())?.cmp(&1))
        };
        let claims = Claims::of_disks(&roots, degree, false, true);
        let lacking = degree.saturating_sub(claims.roots);
        let witnesses: Vec<_> =
            settings.curves().map(|curve| (curve.clone(), Witness::default())).collect();
        let selection = select(
            &mut roots,
            settings.region.as_ref(),
            &witnesses,
            settings.sides.as_ref().map(|_| side),
        );
        let verdict = verdict.and_then(|proof| lost.map_or(Ok(proof), Err));
        let selection = Selection { passed_over: Vec::new(), ..selection };
        Self::of_selection(
            claims,
            roots,
            selection,
            (verdict, lacking),
            (Shortfall::Straddling, interruption),
        )
    }

    /// `lacking` roots have no disk if the verdict is against it, and `unplaced` is why a disk may have no side.
    #[inline(always)]
    fn of_selection(
        claims: Claims,
        roots: Vec<Disk>,
        Selection { border, undecided, sides, passed_over }: Selection,
        (verdict, lacking): (Verdict, usize),
        (unplaced, interruption): (Shortfall, Option<Shortfall>),
    ) -> Self {
        let (verdict, missing) = match verdict {
            Ok(proof) if undecided == 0 => (Ok(proof), 0),
            Ok(_) => (Err(interruption.unwrap_or(unplaced)), undecided),
            Err(reason) => (Err(interruption.unwrap_or(reason)), lacking + undecided),
        };
        let claims = Claims { unplaced: without_side(&sides), ..claims };
        let has_extras = sides.len() + passed_over.len() > 0;
        let extras =
            has_extras.then(|| Box::new(Extras { sides, passed_over, ..Extras::default() }));
        Self { missing, extras, ..Self::sealed(verdict, claims, roots, border) }
    }

    /// The real roots that are in a region, from all those of an interval around it. `None` if a disk crosses an end of the region.
    #[inline(always)]
    pub(crate) fn on_line(found: LineRoots, goal: f64, settings: &Settings) -> Option<Self> {
        let mut roots = found.disks(goal)?;
        let border = if roots.is_empty() {
            Vec::new()
        } else {
            select(&mut roots, settings.region.as_ref(), &[], None::<fn(_, &Disk) -> _>).border
        };
        let is_decided = border.is_empty() || settings.interval().is_none();
        is_decided
            .then(|| Self::sealed(Ok(Complete::from(found)), Claims::of_line(found), roots, border))
    }

    /// Every new solution is made here, and so passes the gate.
    #[inline(always)]
    fn sealed(verdict: Verdict, claims: Claims, roots: Vec<Disk>, border: Vec<usize>) -> Self {
        let degree = claims.degree;
        let verdict = gate::pass(verdict, claims);
        Self { degree, verdict, missing: 0, roots, border, extras: None, origin: Origin::default() }
    }

    #[inline(always)]
    pub(crate) fn into_roots(self) -> Vec<Disk> {
        self.roots
    }

    pub(crate) fn with_history(mut self, stats: Stats, record: Option<Arc<Record>>) -> Self {
        let extras = self.extras.get_or_insert_default();
        (extras.stats, extras.record) = (stats, record);
        self
    }

    pub(super) fn search(&self) -> Option<&(Region, bool)> {
        self.extras.as_ref()?.search.as_ref()
    }

    pub(super) fn record(&self) -> Option<&Arc<Record>> {
        self.extras.as_ref()?.record.as_ref()
    }

    /// The same with smaller disks at the same indices. Those that miss the goal make it incomplete, for this reason.
    pub(crate) fn with_disks(
        &self,
        roots: Vec<Disk>,
        goal: Bound,
        shortfall: Option<Shortfall>,
    ) -> Self {
        let short = roots.iter().filter(|disk| shortfall.is_some() && !disk.meets(goal));
        let short = short.map(Disk::multiplicity).sum();
        self.revised(roots, self.extras.clone(), short, shortfall)
    }

    /// The same with these sides. One that is missing makes it incomplete, for this reason.
    pub(crate) fn with_sides(&self, sides: Vec<Option<Ordering>>, shortfall: Shortfall) -> Self {
        let unplaced = self.roots.iter().zip(&sides).filter(|(_, side)| side.is_none());
        let unplaced = unplaced.map(|(disk, _)| disk.multiplicity()).sum();
        let mut extras = self.extras.clone().unwrap_or_default();
        (extras.sides, extras.marginal) = (sides, None);
        self.revised(self.roots.clone(), Some(extras), unplaced, Some(shortfall))
    }

    /// The same roots, of which so many are `short` of what was asked. At the gate, they must be as many as before.
    fn revised(
        &self,
        roots: Vec<Disk>,
        extras: Option<Box<Extras>>,
        short: usize,
        shortfall: Option<Shortfall>,
    ) -> Self {
        let before = self.roots.iter().map(Disk::multiplicity).sum();
        let mut claims = Claims::of_disks(&roots, before, false, true);
        claims.unplaced = extras.as_ref().map_or(0, |extras| without_side(&extras.sides));
        let verdict = shortfall.filter(|_| short > 0).map_or(self.verdict, Err);
        let verdict = gate::pass(verdict, claims);
        let border = self.border.clone();
        Self { verdict, missing: self.missing + short, roots, border, extras, ..*self }
    }

    /// A solution with only the disks at these indices, to refine them. It claims nothing about the others.
    #[doc(hidden)]
    pub fn only(&self, indices: &[usize]) -> Self {
        let roots = indices.iter().map(|&index| self.roots[index].clone()).collect();
        let extras = Some(Box::new(Extras { search: self.search().cloned(), ..Extras::default() }));
        let only = Self { roots, border: Vec::new(), extras, ..*self };
        only.with_history(Stats::default(), self.record().cloned())
    }

    /// Refuses all but the coefficients of the powers in its polynomial, and returns whether they are known to be those.
    pub(crate) fn check_powers(&self, source: &dyn Coefficients) -> Result<bool, Error> {
        self.origin.check_in_powers()?;
        self.origin.check(&Origin::default().of_coefficients(source, &Settings::default()))
    }

    pub(crate) fn passed_over(&self) -> &[(Disk, f64)] {
        self.extras.as_ref().map_or(&[], |extras| &extras.passed_over)
    }

    /// One disk for each distinct root, ordered by the real parts of the centres and then by the imaginary ones.
    ///
    /// Roots with equal real parts may so change places from one precision to another. To keep each at its index,
    /// [refine](crate::Solver::refine) a solution.
    #[inline]
    pub fn roots(&self) -> &[Disk] {
        &self.roots
    }

    /// The [disks](Self::roots), one by one.
    pub fn iter(&self) -> std::slice::Iter<'_, Disk> {
        self.roots.iter()
    }

    /// The centres in `f64`, each as often as its multiplicity, or an error if one does not fit.
    pub fn to_complex(&self) -> Result<Vec<Complex64>, OutOfRange> {
        self.roots
            .iter()
            .flat_map(|disk| std::iter::repeat_n(disk.to_complex(), disk.multiplicity()))
            .collect()
    }

    /// The degree, without any zero leading coefficients. For a function that [has none](Self::has_degree), it is the number of roots
    /// that were found.
    #[must_use]
    pub fn degree(&self) -> usize {
        if self.has_degree() { self.degree } else { self.iter().map(Disk::multiplicity).sum() }
    }

    /// Whether it is that of a polynomial or a quotient of two, and not of another analytic function.
    #[must_use]
    pub fn has_degree(&self) -> bool {
        self.degree != Census::NO_DEGREE
    }

    /// Whether the [degree](Self::degree) is only an upper bound. It is, if the numerator of a quotient may have poles among the roots
    /// that were not searched for or not found.
    #[inline]
    pub fn is_degree_bound(&self) -> bool {
        self.extras.as_ref().is_some_and(|extras| extras.is_degree_bound)
    }

    /// Whether it is proved that no root is missing: from the plane, or from the line or region searched.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.verdict.is_ok()
    }

    /// Why it is incomplete, if it is.
    #[inline]
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.verdict.err()
    }

    /// How many roots are unaccounted for, or short of the digits asked for. After a search of a line
    /// or region, they may lie outside it. Without a degree, it counts only those that are known of.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// The increasing indices of the disks that cross the border of the line or region searched, so
    /// that their roots may lie outside it. In a complete answer, every root is proved to be on the line or circle.
    /// For exact input, a root whose disk crosses an end of an interval is proved to lie in that.
    #[inline]
    pub fn border(&self) -> &[usize] {
        &self.border
    }

    /// For each disk, its proved side of the curve that was given to [`Solver::sides`](crate::Solver::sides): `Less` is inside or to
    /// the left, `Equal` is on it, and `Greater` is outside or to the right. Only an incomplete solution has a `None`.
    /// Without that option, it is empty.
    #[inline]
    pub fn sides(&self) -> &[Option<Ordering>] {
        self.extras.as_ref().map_or(&[], |extras| &extras.sides)
    }

    /// How many of its roots are [marginal](crate::Count::marginal), if floats were solved with [`Solver::sides`](crate::Solver::sides) and
    /// without an uncertainty.
    pub fn marginal(&self) -> Option<usize> {
        self.extras.as_ref()?.marginal
    }

    /// How the work went.
    pub fn stats(&self) -> &Stats {
        self.extras.as_ref().map_or(Stats::NONE, |extras| &extras.stats)
    }
}

impl<'a> IntoIterator for &'a Solution {
    type Item = &'a Disk;
    type IntoIter = std::slice::Iter<'a, Disk>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Solution {
    /// Writes a line for each disk, and a last one if the answer is incomplete. A precision, as in `{:.5}`, is that of the disks.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = "";
        for (index, disk) in self.iter().enumerate() {
            f.write_str(std::mem::replace(&mut before, "\n"))?;
            disk.fmt(f)?;
            if self.border.binary_search(&index).is_ok() {
                f.write_str(" (on the border)")?;
            }
        }
        match self.shortfall() {
            Some(reason) if !self.has_degree() => write!(f, "{before}incomplete, because {reason}"),
            Some(reason) => write!(
                f,
                "{before}incomplete: {} of the roots are not proved, because {reason}",
                self.missing
            ),
            None if self.roots.is_empty() => f.write_str("no roots"),
            None => Ok(()),
        }
    }
}

fn without_side(sides: &[Option<Ordering>]) -> usize {
    sides.iter().filter(|side| side.is_none()).count()
}

/// Keeps the disks that may be in the region and on each curve. `side_of` gives the side of the disk at an index, if sides are wanted.
fn select(
    roots: &mut Vec<Disk>,
    region: Option<&Region>,
    witnesses: &[(Curve, Witness)],
    side_of: Option<impl Fn(usize, &Disk) -> Option<Ordering>>,
) -> Selection {
    let mut found = Selection::default();
    let mut index = 0;
    let mut kept = 0;
    // Roots that are as near to a circle as this are rare, unless they were meant to lie on it.
    let near = (1e-3 / roots.len() as f64).min(1e-6);
    roots.retain_mut(|disk| {
        let asked = side_of.as_ref().map(|side_of| side_of(index, disk));
        let mut side = Side::Inside;
        let mut is_placed = asked != Some(None);
        let mut is_real = false;
        for (curve, witness) in witnesses {
            match witness.side(curve, disk) {
                Some(Ordering::Equal) => is_real |= curve.is_real_axis(),
                Some(_) => {
                    let gap = (side == Side::Inside && curve.is_circle())
                        .then(|| curve.gap_below(disk, near));
                    found.passed_over.extend(gap.flatten().map(|gap| (disk.clone(), gap)));
                    side = Side::Outside;
                }
                None => (side, is_placed) = (side.min(Side::Border), false),
            }
        }
        // This costs the disk half its clearance, which the proof for another curve may have needed.
        if is_real {
            disk.fold_up();
        }
        if let Some(region) = region.filter(|region| region.as_circle().is_none()) {
            side = side.min(region.side(disk, false));
        }
        let is_kept = side != Side::Outside;
        found.border.extend((side == Side::Border).then_some(kept));
        found.sides.extend(asked.filter(|_| is_kept));
        found.undecided += if is_kept && !is_placed { disk.multiplicity() } else { 0 };
        (index, kept) = (index + 1, kept + usize::from(is_kept));
        is_kept
    });
    found
}
