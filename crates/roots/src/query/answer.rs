//! From isolated roots to what a solve or a count needs: the digits, the ends of an interval and the sides of each curve.

use std::cmp::Ordering;
use std::sync::Arc;

use bigfloat_series::Bound;
use kantorovich::{Census, Disk};

use super::digits;
use crate::control::Shortfall;
use crate::isolated::witness::Witness;
use crate::isolated::{Isolated, Record, Wanted};
use crate::ledger::Ledger;
use crate::settings::Settings;
use crate::settings::curve::Curve;
use crate::settings::region::Side;
use crate::steps::origin::add_zeros;

/// What a job has proved.
pub(crate) struct Answer {
    pub ledger: Ledger,
    /// The multiplicity of a root at zero that the ledger leaves out.
    pub zeros: usize,
    /// For each curve, what shows which roots are on it.
    pub witnesses: Vec<(Curve, Witness)>,
    /// How many roots of exact input may be on either side of an end of the interval.
    pub unsure: usize,
    /// Why a disk may be left without its side.
    pub unplaced: Shortfall,
    /// The wanted roots that were isolated, and dropped for lack of digits.
    pub dropped: usize,
    /// The wanted roots that rounding the input could move across the last curve, if it was rounded.
    pub marginal: Option<usize>,
    pub record: Option<Arc<Record>>,
}

impl Answer {
    /// The answer of a complete census whose disks have their digits and are clear of the curves, or real.
    #[inline(always)]
    pub fn at_once(
        census: Census,
        zeros: usize,
        goal: Bound,
        curves: impl Iterator<Item = Curve>,
    ) -> Option<Self> {
        let ledger = Ledger::from(census);
        let mut witnesses = Vec::new();
        let census = ledger.proof().map(|_| ledger.census())?;
        if !census.disks().iter().all(|disk| disk.meets(goal)) {
            return None;
        }
        for curve in curves {
            if census.disks().iter().any(|disk| Witness::plain_side(&curve, disk).is_none()) {
                return None;
            }
            witnesses.push((curve, Witness::default()));
        }
        Some(Self {
            ledger,
            zeros,
            witnesses,
            unsure: 0,
            unplaced: Shortfall::Undecidable,
            dropped: 0,
            marginal: None,
            record: None,
        })
    }

    pub fn of(mut isolated: Isolated, goal: Bound, curves: impl Iterator<Item = Curve>) -> Self {
        let settings = isolated.job().settings;
        let is_real = isolated.census().is_real();
        let wanted = |disk: &Disk| wanted_roots(settings, is_real, disk) > 0;
        let shortfall = digits::reach(&mut isolated, goal, &wanted).err();
        let curves: Vec<_> = curves.collect();
        let unsure =
            settings.interval().and_then(|interval| isolated.decide_ends(interval, &wanted));
        let unplaced =
            place_all(&mut isolated, &curves, &wanted).or(unsure.map(|(_, reason)| reason));

        let witnesses = curves.into_iter().map(|curve| {
            let witness = isolated.witness(&curve).clone();
            (curve, witness)
        });
        let witnesses = witnesses.collect();
        let record = (!settings.is_single_use).then(|| isolated.record().into());
        let has_digits = digits::test(&isolated, goal);
        let least_zeros = isolated.zeros();
        let zeros = isolated.proved_zeros();
        let mut ledger = isolated.into_ledger();
        let mut dropped = 0;
        if let Some(shortfall) = shortfall {
            let short = ledger.census().disks().iter().filter(|disk| !has_digits(disk));
            dropped = short.map(|disk| wanted_roots(settings, is_real, disk)).sum();
            ledger.discard(|disk| !has_digits(disk) && wanted(disk), shortfall);
        }
        if zeros.is_none() {
            ledger = with_doubtful_zeros(&ledger, least_zeros);
        }
        let unsure = unsure.map_or(0, |(roots, _)| roots);
        let unplaced = unplaced.unwrap_or(Shortfall::Undecidable);
        Self {
            ledger,
            zeros: zeros.unwrap_or(0),
            witnesses,
            unsure,
            unplaced,
            dropped,
            marginal: None,
            record,
        }
    }
}

/// The ledger of a polynomial with so many more roots at zero, beside others that may be there. They join the disk that
/// those have, and are missing if there is none.
fn with_doubtful_zeros(ledger: &Ledger, zeros: usize) -> Ledger {
    let mut census = Census::new(ledger.census().degree() + zeros, ledger.census().is_real());
    let mut disks = ledger.census().disks().to_vec();
    let lost = add_zeros(&mut disks, zeros).is_none().then_some(Shortfall::Stalled);
    census.extend(disks);
    Ledger::of_parts(census, [ledger], lost)
}

/// How many wanted roots a disk of a census stands for.
pub(super) fn wanted_roots(settings: &Settings, is_real: bool, disk: &Disk) -> usize {
    let is_wanted = |mirrored: bool| {
        settings.region.as_ref().is_none_or(|region| region.side(disk, mirrored) != Side::Outside)
            && settings
                .curves()
                .all(|curve| Witness::plain_side(curve, disk).is_none_or(Ordering::is_eq))
    };
    let has_mirror = is_real && !disk.is_on_axis();
    disk.multiplicity()
        * (usize::from(is_wanted(false)) + usize::from(has_mirror && is_wanted(true)))
}

/// Returns why a disk is left without its side of a curve, if one is.
fn place_all(isolated: &mut Isolated, curves: &[Curve], wanted: Wanted) -> Option<Shortfall> {
    let mut shortfalls = vec![None; curves.len()];
    // A disk that shrinks for one curve loses some of its clearance, which its proof for another may have needed.
    while let Some(next) = (0..curves.len())
        .find(|&i| shortfalls[i].is_none() && !isolated.is_placed(&curves[i], wanted))
    {
        shortfalls[next] =
            isolated.traced("sides", |isolated| isolated.place(&curves[next], wanted)).err();
    }
    shortfalls.into_iter().flatten().next()
}
