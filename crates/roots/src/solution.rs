//! What a job returns.

use std::cmp::Ordering;

use bigfloat_series::{Bound, Complex64};
use kantorovich::{Disk, LineRoots, OutOfRange};

use crate::control::{Shortfall, Stats};
use crate::curve::Curve;
use crate::job::Answer;
#[cfg(feature = "serde")]
use crate::ledger::as_shortfall;
use crate::ledger::{Complete, Verdict};
use crate::reduce::symmetry::Witness;
use crate::region::{Region, Side};

/// Disjoint disks, each proved to hold exactly the roots that it states.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Solution {
    degree: usize,
    #[cfg_attr(feature = "serde", serde(rename = "shortfall", serialize_with = "as_shortfall"))]
    pub(crate) verdict: Verdict,
    missing: usize,
    roots: Vec<Disk>,
    border: Vec<usize>,
    #[cfg_attr(feature = "serde", serde(skip))]
    stats: Option<Box<Stats>>,
}

impl Solution {
    /// Mirrors the disks, adds the root at zero, and keeps what was asked for. `interruption` is why the job
    /// was stopped, if it was.
    #[inline(always)]
    pub(crate) fn new(
        answer: Answer,
        region: Option<&Region>,
        interruption: Option<Shortfall>,
    ) -> Self {
        let Answer { ledger, zeros, witnesses, unplaced, dropped } = answer;
        let (verdict, degree) = (ledger.verdict(), ledger.census().degree() + zeros);
        let lacking = if dropped > 0 && ledger.was_complete() { dropped } else { ledger.missing() };
        let (mut roots, mut border, mut undecided) =
            (ledger.into_census().into_disks(zeros), Vec::new(), 0);
        if region.is_some() || !witnesses.is_empty() {
            (border, undecided) = select(&mut roots, region, &witnesses);
        }
        let (verdict, missing) = match verdict {
            Ok(proof) if undecided == 0 => (Ok(proof), 0),
            Ok(_) => (Err(interruption.unwrap_or(unplaced)), undecided),
            Err(reason) => (Err(interruption.unwrap_or(reason)), lacking + undecided),
        };
        Self { degree, verdict, missing, roots, border, stats: None }
    }

    /// The real roots that are in a region, from all those of an interval around it.
    #[inline(always)]
    pub(crate) fn on_line(found: LineRoots, goal: f64, region: Option<&Region>) -> Option<Self> {
        let (mut roots, verdict) = (found.disks(goal)?, Ok(Complete::from(found)));
        let border = if roots.is_empty() { Vec::new() } else { select(&mut roots, region, &[]).0 };
        Some(Self { degree: found.degree(), verdict, missing: 0, roots, border, stats: None })
    }

    #[inline(always)]
    pub(crate) fn into_roots(self) -> Vec<Disk> {
        self.roots
    }

    pub(crate) fn with_stats(self, stats: Stats) -> Self {
        Self { stats: Some(stats.into()), ..self }
    }

    /// One disk for each distinct root, ordered by real part and then by imaginary part.
    #[inline]
    pub fn roots(&self) -> &[Disk] {
        &self.roots
    }

    /// The centres in `f64`, each as often as its multiplicity, or an error if one does not fit.
    pub fn to_complex(&self) -> Result<Vec<Complex64>, OutOfRange> {
        self.roots
            .iter()
            .flat_map(|disk| std::iter::repeat_n(disk.to_complex(), disk.multiplicity()))
            .collect()
    }

    /// The degree, without any zero leading coefficients.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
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
    /// or region, they may lie outside it.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// The increasing indices of the disks that cross the border of the line or region searched, so
    /// that their roots may lie outside it. In a complete answer, every root is proved to be on the line or circle.
    #[inline]
    pub fn border(&self) -> &[usize] {
        &self.border
    }

    /// How the work went.
    pub fn stats(&self) -> &Stats {
        self.stats.as_deref().unwrap_or(Stats::NONE)
    }
}

/// The centre of a disk in floats, a bound on the distance from that to its roots, and their number.
pub(crate) type Rounded = (Complex64, f64, usize);

#[inline]
pub(crate) fn rounded(disk: &Disk) -> Result<Rounded, OutOfRange> {
    if let Some((centre, radius)) = disk.as_floats() {
        return Ok((centre, radius, 1));
    }
    // Each part is off by 1.01u of the modulus at most, or by a subnormal's last place.
    let centre = disk.to_complex()?;
    let rounding =
        if disk.radius().is_zero() { 0.0 } else { (centre.l1_norm() * f64::EPSILON).max(1e-323) };
    Ok((centre, (disk.radius() + Bound::from(rounding)).to_f64(), disk.multiplicity()))
}

/// Keeps the disks that may be in the region and on each curve. Returns the indices of those that are on a border,
/// and how many roots are not placed.
fn select(
    roots: &mut Vec<Disk>,
    region: Option<&Region>,
    witnesses: &[(Curve, Witness)],
) -> (Vec<usize>, usize) {
    let (mut border, mut undecided) = (Vec::new(), 0);
    let mut kept = 0;
    roots.retain_mut(|disk| {
        let (mut side, mut is_placed, mut is_real) = (Side::Inside, true, false);
        for (curve, witness) in witnesses {
            match witness.side(curve, disk) {
                Some(Ordering::Equal) => is_real |= curve.is_real_axis(),
                Some(_) => side = Side::Outside,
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
        border.extend((side == Side::Border).then_some(kept));
        undecided += if is_kept && !is_placed { disk.multiplicity() } else { 0 };
        kept += usize::from(is_kept);
        is_kept
    });
    (border, undecided)
}
