//! Checking a whole answer.

use std::collections::BTreeSet;

use dashu_base::Abs;
use dashu_ratio::RBig;
use rayon::prelude::*;

use crate::disk::{Disk, meeting_pair};
use crate::labels::Labels;
use crate::pellet::{self, Count, FIRST_BITS};
use crate::series::magnitude;
use crate::{Complex, Curve, Polynomial};

/// How much of an answer is checked.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Options {
    sample: Option<usize>,
    partial: bool,
}

impl Options {
    /// Tests every disk, and requires the counts to add up to the degree.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tests only this many disks, spread evenly over the list. The disjointness and the sum are still those of all.
    pub fn sample(self, disks: usize) -> Self {
        Self { sample: Some(disks), ..self }
    }

    /// Accepts an answer with fewer roots than the degree.
    pub fn partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }
}

/// What was proved, besides that all the disks are disjoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    tested: usize,
    real: usize,
    multiple: usize,
    unproved_real: usize,
    sides: usize,
    is_complete: bool,
}

impl Report {
    /// The number of disks that were tested. Each holds exactly as many roots as it states.
    pub fn tested(&self) -> usize {
        self.tested
    }

    /// How many of the tested disks hold one root that is proved real.
    pub fn real(&self) -> usize {
        self.real
    }

    /// How many of the tested disks hold several roots. It is not shown that those are equal.
    pub fn multiple(&self) -> usize {
        self.multiple
    }

    /// How many of the tested disks are called real without a proof here, because they hold several roots
    /// or the polynomial is complex.
    pub fn unproved_real(&self) -> usize {
        self.unproved_real
    }

    /// How many of the tested disks state a side. The roots of each are proved to have it.
    pub fn sides(&self) -> usize {
        self.sides
    }

    /// Whether it is proved that no root is missing: every disk was tested, and the counts add up to the degree.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}

/// Why an answer is not proved. Disks are counted from 0 in the fields, and from 1 in the messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message says what its fields are")]
pub enum Failure {
    #[error("disk {} has a negative radius, or a count of zero", disk + 1)]
    #[non_exhaustive]
    Malformed { disk: usize },
    #[error("disk {} is called real, and its centre is off the real axis", disk + 1)]
    #[non_exhaustive]
    OffAxis { disk: usize },
    #[error("disks {} and {} meet", disk + 1, other + 1)]
    #[non_exhaustive]
    Overlap { disk: usize, other: usize },
    #[error("the counts add up to {total}, and the degree is {degree}")]
    #[non_exhaustive]
    Total { total: usize, degree: usize },
    #[error("the count of disk {} is {found}, and the answer says {stated}", disk + 1)]
    #[non_exhaustive]
    Miscounted { disk: usize, stated: usize, found: usize },
    #[error("disk {} cannot be decided, since a root may lie on its border", disk + 1)]
    #[non_exhaustive]
    Undecided { disk: usize },
    #[error("disk {} is called real, and it has a root that is not", disk + 1)]
    #[non_exhaustive]
    NotReal { disk: usize },
    #[error("disk {} is said to be no cluster, and it has distinct roots", disk + 1)]
    #[non_exhaustive]
    Cluster { disk: usize },
    #[error("disk {} has a root that is not on the side that it states", disk + 1)]
    #[non_exhaustive]
    WrongSide { disk: usize },
    #[error("disk {} meets the curve, and the side of its roots cannot be decided", disk + 1)]
    #[non_exhaustive]
    UndecidedSide { disk: usize },
    #[error("disk {} states a side, and no curve is given", disk + 1)]
    #[non_exhaustive]
    NoCurve { disk: usize },
}

/// Proves an answer again, or says what is first found wrong with it.
pub fn recheck(
    polynomial: &Polynomial,
    disks: &[Disk],
    options: Options,
) -> Result<Report, Failure> {
    recheck_with_sides(polynomial, disks, None, options)
}

/// The same for an answer whose disks may state their [sides](Disk::side) of a curve.
pub fn recheck_with_sides(
    polynomial: &Polynomial,
    disks: &[Disk],
    curve: Option<&Curve>,
    options: Options,
) -> Result<Report, Failure> {
    if let Some(disk) = disks.iter().position(|disk| disk.side.is_some() && curve.is_none()) {
        return Err(Failure::NoCurve { disk });
    }
    if let Some(disk) = disks.iter().position(|disk| disk.radius < RBig::ZERO || disk.count == 0) {
        return Err(Failure::Malformed { disk });
    }
    if let Some(disk) = disks.iter().position(|disk| disk.real && !disk.centre.1.is_zero()) {
        return Err(Failure::OffAxis { disk });
    }
    if let Some((disk, other)) = meeting_pair(disks) {
        return Err(Failure::Overlap { disk, other });
    }
    let degree = polynomial.degree();
    let total = disks.iter().map(|disk| disk.count).fold(0, usize::saturating_add);
    if total > degree || (total < degree && !options.partial) {
        return Err(Failure::Total { total, degree });
    }

    let tested = options.sample.map_or(disks.len(), |sample| sample.min(disks.len()));
    let sample = (0..tested).map(|i| i * (disks.len() - 1) / (tested - 1).max(1));
    test_counts(polynomial, disks, sample.clone())?;
    test_labels(polynomial, disks, curve, sample.clone().collect())?;

    let has_mirror = polynomial.is_real();
    let is_real = |disk: &Disk| {
        disk.centre.1.is_zero() && (disk.radius.is_zero() || (has_mirror && disk.count == 1))
    };
    let number = |test: &dyn Fn(&Disk) -> bool| sample.clone().filter(|&i| test(&disks[i])).count();
    Ok(Report {
        tested,
        real: number(&is_real),
        multiple: number(&|disk| disk.count > 1 && !disk.radius.is_zero()),
        unproved_real: number(&|disk| disk.real && !is_real(disk)),
        sides: number(&|disk| disk.side.is_some()),
        is_complete: tested == disks.len() && total == degree,
    })
}

/// Proves the side of each of these disks, and looks for a false claim that its roots are real or equal.
fn test_labels(
    polynomial: &Polynomial,
    disks: &[Disk],
    curve: Option<&Curve>,
    indices: Vec<usize>,
) -> Result<(), Failure> {
    let labels = Labels::new(polynomial);
    let fault = |disk: usize| {
        let stated = &disks[disk];
        if stated.real && labels.has_complex_root(stated) {
            return Some(Failure::NotReal { disk });
        }
        if stated.equal && labels.has_distinct_roots(stated) {
            return Some(Failure::Cluster { disk });
        }
        match labels.has_side(stated, curve?, stated.side?) {
            Some(true) => None,
            Some(false) => Some(Failure::WrongSide { disk }),
            None => Some(Failure::UndecidedSide { disk }),
        }
    };
    indices.into_par_iter().find_map_first(fault).map_or(Ok(()), Err)
}

/// A disk to test, in the polynomial's own variable.
struct Claim {
    disk: usize,
    centre: Complex,
    radius: RBig,
    count: usize,
}

impl Claim {
    /// About the bits that cancel if a disk so small holds so many roots. Fewer are not worth a try.
    fn least_bits(&self) -> usize {
        let size = magnitude(&self.centre.0).max(magnitude(&self.centre.1));
        let depth = size.zip(magnitude(&self.radius)).map_or(0, |(size, radius)| size - radius);
        self.count * depth.max(0) as usize
    }
}

/// Tests the disks at these increasing indices, each at rising precisions until it is decided.
fn test_counts(
    polynomial: &Polynomial,
    disks: &[Disk],
    indices: impl Iterator<Item = usize>,
) -> Result<(), Failure> {
    let is_real = polynomial.is_real();
    let mut seen = BTreeSet::new();
    let mut open = Vec::new();
    for disk in indices {
        let Disk { centre, radius, count, .. } = &disks[disk];
        // For a real polynomial, a disk and its mirror image have the same count.
        if !is_real || seen.insert((&centre.0, centre.1.clone().abs(), radius, count)) {
            let (centre, radius) = polynomial.in_own_variable(centre, radius);
            open.push(Claim { disk, centre, radius, count: *count });
        }
    }
    let mut bits = FIRST_BITS;
    let mut outcome = Ok(());
    while let Some(least) = open.iter().map(Claim::least_bits).min() {
        bits = bits.max(least + 32);
        let coefficients = polynomial.rounded(bits);
        let test = |claim: &Claim| {
            if claim.radius.is_zero() {
                polynomial.multiplicity_at(&claim.centre).map_or(Count::Border, Count::Exactly)
            } else if claim.least_bits() > bits {
                Count::Imprecise
            } else {
                pellet::count(&coefficients, &claim.centre, &claim.radius, bits)
            }
        };
        let counts: Vec<_> = open.par_iter().map(test).collect();
        // After a failure, only the disks before it stay open, since one of them may fail too.
        for (claim, count) in std::mem::take(&mut open).into_iter().zip(counts) {
            let disk = claim.disk;
            let stated = claim.count;
            outcome = match count {
                Count::Exactly(found) if found == stated => continue,
                Count::Exactly(found) => Err(Failure::Miscounted { disk, stated, found }),
                Count::Border => Err(Failure::Undecided { disk }),
                Count::Imprecise => {
                    open.push(claim);
                    continue;
                }
            };
            break;
        }
        bits += bits / 2;
    }
    outcome
}
