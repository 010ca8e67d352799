//! Answers that hold for every polynomial within a tolerance of the given one, p.
//!
//! If each coefficient moves by at most δₖ, a value moves by at most D(|z|) = Σ δₖ·|z|ᵏ. So by Rouché's theorem, all these
//! polynomials have equally many roots inside a closed curve on which |p| > D. This solves p, gives its [simple] roots their
//! disks at once, and [groups] the others. A [small] p whose roots are all far apart needs only floats.

mod arcs;
mod groups;
mod majorant;
mod simple;
pub(super) mod small;

use std::cmp::Ordering;

use bigfloat_series::{Ball, Bound, Coefficients};
use fastevals::Table;
use kantorovich::Disk;
use numeric_runtime::Sort;

use super::{digits, listed};
use crate::control::Shortfall;
use crate::error::Error;
use crate::input::dense::Dense;
use crate::input::zeros::with_zeros;
use crate::isolated::Isolated;
use crate::ledger::Verdict;
use crate::ledger::problem::Task;
use crate::planner;
use crate::settings::curve::{Curve, Position};
use crate::settings::{Job, Uncertainty};
use arcs::{Arc, Margins};
use groups::{Group, Grouping, Vague};
use kantorovich::modulus::Modulus;
pub(crate) use majorant::Majorant;

/// About the memory that a root takes here, besides that of the solve.
pub(crate) const BYTES_A_ROOT: u64 = 300;

/// What is proved of all the polynomials.
pub(crate) struct Family {
    /// The highest of their degrees.
    pub degree: usize,
    /// Disjoint disks. With a curve, each has the numbers of its roots that are proved to be inside, on and outside it.
    pub disks: Vec<(Disk, [usize; 3])>,
    /// The same for the roots that have no disk, if the whole curve is clear.
    pub others: [usize; 3],
    /// Whether every root of p was found.
    pub verdict: Verdict,
    /// Why a root has no disk, if one has none.
    pub lost: Option<Shortfall>,
    pub may_drop_degree: bool,
    /// Whether p and its errors are real.
    pub is_real: bool,
}

/// The roots of p. Those of a real p are above the axis or on it, and then come the mirror images.
struct Roots<'t, 'a> {
    table: &'t Table<'t>,
    isolated: Isolated<'a>,
    disks: Vec<Disk>,
    mirrors: Vec<usize>,
}

impl Roots<'_, '_> {
    /// Adds the mirror images, and returns the root that each is the image of.
    fn add_mirrors(&mut self) -> Vec<usize> {
        let is_above = |&i: &usize| self.table.is_real() && !self.disks[i].is_on_axis();
        let above: Vec<_> = self.mirrors.iter().copied().filter(is_above).collect();
        for &i in &above {
            self.mirrors[i] = self.disks.len();
            self.mirrors.push(i);
            self.disks.push(self.disks[i].conj());
        }
        above
    }

    /// Returns whether each of them has reached the goal.
    fn shrink(&mut self, picked: &[usize], goal: Bound) -> bool {
        let mut picked: Vec<_> = picked.iter().map(|&i| i.min(self.mirrors[i])).collect();
        picked.order();
        picked.dedup();
        picked.retain(|&i| !self.disks[i].meets(goal));
        let old: Vec<_> = picked.iter().map(|&i| self.disks[i].clone()).collect();
        let (new, shortfall) = listed::shrink(&mut self.isolated, &old, goal);
        picked.iter().zip(new).for_each(|(&i, disk)| self.disks[i] = disk);
        for &i in picked.iter().filter(|&&i| self.mirrors[i] != i) {
            self.disks[self.mirrors[i]] = self.disks[i].conj();
        }
        shortfall.is_none() && !picked.is_empty()
    }
}

/// With a curve, the roots get their sides. For a count, only the disks that meet it have to be tight.
pub(crate) fn solve(
    source: &dyn Coefficients,
    uncertainty: &Uncertainty,
    (goal, is_count): (Bound, bool),
    job @ Job { settings, control }: Job,
) -> Result<Family, Error> {
    let curve = settings.sides.as_ref();
    let dense = std::sync::Arc::new(Dense::new(std::sync::Arc::new(source), job)?);
    let task = Task { clusters: false, ..Task::new(&settings.everywhere(), goal) };
    let mut isolated = planner::isolate(with_zeros(dense.zeros(), dense.clone()), &task, job)?;
    let table = dense.rounded();
    let has_digits = digits::reach(&mut isolated, goal, &|_| true);
    let degree = table.degree() + table.offset();
    let distances = uncertainty.distances(table, source.terms());
    let (majorant, divided) = Majorant::new(&distances, table.offset())?;
    let inverse_leading = table.ball(table.degree(), 64).inverse_norm();
    let may_drop_degree = majorant.degree() + divided > degree
        || distances
            .0
            .get(degree)
            .is_some_and(|&distance| distance * inverse_leading >= Bound::ONE);

    let verdict = isolated.verdict().and_then(|proof| has_digits.map(|()| proof));
    let origin = isolated.proved_zeros().filter(|&zeros| zeros > 0).map(Disk::origin);
    let disks: Vec<_> = isolated.census().disks().iter().cloned().chain(origin).collect();
    let mut roots = Roots { table, isolated, mirrors: (0..disks.len()).collect(), disks };
    let entry = control.begin("tolerance", 0, None);
    // Every polynomial has the roots at zero that D has. It has no more there if its next coefficient cannot vanish.
    let is_zero_fixed = table.offset() == divided
        && distances.0[divided] * table.ball(0, 64).inverse_norm() < Bound::ONE;
    let mut alone =
        alone(&mut roots, (&majorant, divided), is_zero_fixed, curve.filter(|_| is_count));
    for above in roots.add_mirrors() {
        alone.push(alone[above].as_ref().map(Disk::conj));
    }
    let mut groups = Vec::new();
    let mut may_shrink = true;
    while verdict.is_ok() && alone.iter().any(Option::is_none) {
        let modulus = Modulus::new(&roots.disks, inverse_leading, divided);
        let margins = Margins { modulus: &modulus, around: None, majorant: &majorant, control };
        let radii = alone.iter().map(|disk| disk.as_ref().map(Disk::radius)).collect();
        let mirrors = table.is_real().then_some(&roots.mirrors[..]);
        match Grouping::new(margins, radii, mirrors, [may_drop_degree, may_shrink]).run() {
            Ok(found) => {
                groups = found;
                break;
            }
            Err(Vague(picked, goal)) => may_shrink = roots.shrink(&picked, goal),
        }
    }
    groups.iter().flat_map(|group| &group.members).for_each(|&root| alone[root] = None);

    let lazily = std::sync::OnceLock::new();
    let margins = || {
        let modulus = lazily.get_or_init(|| Modulus::new(&roots.disks, inverse_leading, divided));
        Margins { modulus, around: None, majorant: &majorant, control }
    };
    let placing =
        Placing { curve, roots: &roots.disks, margins: &|| verdict.is_ok().then(margins) };
    let placed = |disk: Disk, members: &[usize]| (placing.sides(&disk, members), disk);
    let mut disks = Vec::with_capacity(alone.len());
    let mut lost = Vec::new();
    disks.extend(
        alone
            .into_iter()
            .enumerate()
            .filter_map(|(root, disk)| Some(placed(disk?, &[root])))
            .map(|(sides, disk)| (disk, sides)),
    );
    for Group { members, disk } in groups {
        let count = members.iter().map(|&root| roots.disks[root].multiplicity()).sum();
        match disk.map(|ball| placed(Disk::narrow(ball, count), &members)) {
            Some((sides, disk)) => disks.push((disk, sides)),
            None => lost.extend(members),
        }
    }
    let at_infinity = (majorant.degree() + divided).saturating_sub(degree);
    let mut others = [0; 3];
    let is_whole = at_infinity + lost.len() == 0;
    if is_count
        && !is_whole
        && let Some(sides) = placing.along(&Ball::UNKNOWN, &lost)
    {
        others = [sides[0], sides[1], sides[2] + at_infinity];
    }
    let reason = if may_drop_degree { Shortfall::LeadingCoefficient } else { Shortfall::Stalled };
    let lost = (!is_whole).then_some(reason);
    control.end(entry, disks.iter().map(|disk| disk.0.multiplicity()).sum());
    Ok(Family {
        degree: degree + at_infinity,
        disks,
        others,
        verdict,
        lost,
        may_drop_degree,
        is_real: table.is_real() && !uncertainty.is_complex(),
    })
}

/// The disk of each root that needs no other for it. One that is clear of `curve` is not made tight.
fn alone(
    roots: &mut Roots,
    (majorant, divided): (&Majorant, usize),
    is_zero_fixed: bool,
    curve: Option<&Curve>,
) -> Vec<Option<Disk>> {
    let reaches =
        simple::reaches(roots.table, roots.table.offset() - divided, majorant, &roots.disks);
    // The circles of a reach are around the root itself, which is within a radius of the disk's centre.
    let widened = |disk: &Disk, reach: simple::Reach| {
        let radius = reach.least + disk.radius();
        disk.widened(radius, radius * 6.0 + disk.radius() < reach.most)
    };
    let mut loose = Vec::new();
    let mut goal = Bound::INFINITE;
    for (root, (disk, reach)) in roots.disks.iter().zip(&reaches).enumerate() {
        if let Some(reach) = reach.filter(|reach| disk.radius().shifted(2) > reach.least)
            && curve.is_none_or(|curve| {
                matches!(curve.position(&widened(disk, reach)), Position::Touching(_))
            })
        {
            let needed = (reach.least * Bound::inverse_norm(disk.to_wide())).shifted(-3);
            goal = needed.min(goal);
            loose.push(root);
        }
    }
    roots.shrink(&loose, goal);
    let is_fixed = |disk: &Disk| is_zero_fixed && disk.to_ball().is_zero();
    let disk = |(disk, reach): (&Disk, Option<simple::Reach>)| {
        reach.map(|reach| widened(disk, reach)).or_else(|| is_fixed(disk).then(|| disk.clone()))
    };
    roots.disks.iter().zip(reaches).map(disk).collect()
}

/// Gives roots their sides of a curve.
struct Placing<'a> {
    curve: Option<&'a Curve>,
    roots: &'a [Disk],
    /// They are there only if all the roots of p are.
    margins: &'a dyn Fn() -> Option<Margins<'a>>,
}

impl Placing<'_> {
    fn add(&self, disk: &Disk, mut sides: [usize; 3]) -> Option<[usize; 3]> {
        let side = match self.curve?.position(disk) {
            Position::Clear(side) => side,
            Position::Touching(distance) => distance.is_zero().then_some(Ordering::Equal)?,
        };
        sides[(side as isize + 1) as usize] += disk.multiplicity();
        Some(sides)
    }

    fn sides(&self, disk: &Disk, members: &[usize]) -> [usize; 3] {
        let along = || self.along(&disk.to_ball(), members);
        self.curve.and_then(|_| self.add(disk, [0; 3]).or_else(along)).unwrap_or_default()
    }

    /// The sides of some roots of p, if the curve is clear within the disk that they stay in. They then cannot cross it.
    fn along(&self, disk: &Ball, members: &[usize]) -> Option<[usize; 3]> {
        let arc = Arc::of_curve(self.curve?, disk)?;
        let sides =
            members.iter().try_fold([0; 3], |sides, &root| self.add(&self.roots[root], sides))?;
        (self.margins)()?.is_clear(&arc).then_some(sides)
    }
}
