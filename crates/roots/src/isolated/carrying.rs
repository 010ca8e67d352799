//! Carrying the disks of a part back from its variable.

use std::cmp::Ordering;

use bigfloat_series::{Ball, Bound};
use kantorovich::{Census, Disk};
use numeric_runtime::share;

use super::picked::Picked;
use super::shrinking::{Ladder, Shrink};
use super::tree::{Isolated, Parts};
use crate::control::{Shortfall, Stage};
use crate::ledger::Ledger;
use crate::reduce::{Images, Map, Unmapped};
use crate::settings::curve::Curve;

/// The disk of radius zero, for one whose root is known to be zero. `None` if it must shrink first.
fn at_zero(disk: &Disk) -> Option<Disk> {
    // No other root is within half the clearance of zero, if zero is that near the centre.
    let clearance = disk.clearance() - 1;
    let is_near = Bound::norm(disk.to_wide()) < Bound::power_of_two(clearance);
    is_near.then(|| Disk::vouched(Ball::ZERO, disk.multiplicity(), true, clearance, Bound::ONE))?
}

/// What the disks of a part come to.
#[derive(Default)]
struct Carried {
    images: Vec<Disk>,
    too_wide: Picked,
    /// How many roots have no image, and why one never will.
    lost: usize,
    reason: Option<Shortfall>,
}

impl<'a> Parts<'a> {
    fn only(&self) -> &Isolated<'a> {
        &self.list[0].isolated
    }

    fn is_real(&self, map: &dyn Map) -> bool {
        self.only().census().is_real() || map.degree().is_none()
    }

    /// The disks that one of the part has in the input's ledger.
    fn images(&self, map: &dyn Map, disk: &Disk) -> Result<Images, Unmapped> {
        if map.is_idle(disk) {
            return Ok(Images::new());
        }
        let mut images =
            match map.degree().is_none().then(|| self.only().side(&Curve::REAL_AXIS, disk)) {
                None => map.images(disk, self.goal, self.control())?,
                Some(Some(Ordering::Equal)) => {
                    let mut real = disk.clone();
                    real.fold_up();
                    map.images(&real, self.goal, self.control())?
                }
                Some(Some(_)) => Images::new(),
                // A root that is not proved real may be no root of the input at all.
                Some(None) => return Err(Unmapped::Never(Shortfall::Undecidable)),
            };
        for image in &mut images {
            if self.has_zero && !image.is_cluster() && image.claims(&Ball::ZERO) {
                *image = at_zero(image).ok_or(Unmapped::TooWide)?;
            } else if self.is_real(map) {
                image.fold_up();
            }
        }
        Ok(images)
    }

    /// The disks of the part that have a picked image, if it is in another variable.
    pub(super) fn preimages(&self, picked: &Picked) -> Option<Picked> {
        let map = self.reduction.map()?;
        Some(self.only().pick(|disk| {
            match picked.is_all && map.degree().is_some() {
                true => !map.is_idle(disk),
                false => self
                    .images(map, disk)
                    .is_ok_and(|images| images.iter().any(|image| picked.has(image))),
            }
        }))
    }

    fn carry_all(&mut self, map: &dyn Map) -> Carried {
        if map.degree().is_none() {
            _ = self.list[0].isolated.place(&Curve::REAL_AXIS, &|disk| !map.is_idle(disk));
        }
        let runs = self.only().census().disks().chunks(64);
        let mut runs = share::map(runs, |run| {
            let mut images = Vec::with_capacity(run.len());
            let mut failures = Vec::new();
            for disk in run {
                match self.images(map, disk) {
                    Ok(own) => images.extend(own),
                    Err(why) => failures.push((disk, why)),
                }
            }
            (images, failures)
        });
        let mut images = Vec::with_capacity(runs.iter().map(|run| run.0.len()).sum());
        runs.iter_mut().for_each(|run| images.extend(std::mem::take(&mut run.0)));
        let failures = || runs.iter().flat_map(|run| &run.1);
        let never = |&(_, why): &(&Disk, _)| {
            if let Unmapped::Never(reason) = why { Some(reason) } else { None }
        };
        Carried {
            images,
            too_wide: failures()
                .filter(|failure| never(failure).is_none())
                .map(|failure| failure.0)
                .collect(),
            lost: failures().map(|(disk, _)| disk.multiplicity()).sum(),
            reason: failures().find_map(never),
        }
    }

    /// The input's ledger. The disks that are too wide for the map shrink first.
    pub(super) fn carry(&mut self) -> Ledger {
        let reduction = self.reduction.clone();
        let mut carried = Carried::default();
        let map = reduction.map().expect("the part is in another variable");
        let control = self.workshop.job.control;
        let outcome = self.shrink_until(Ladder::from(map.goal(self.goal)), |parts, _| {
            carried = control.timed(Stage::Merge, || parts.carry_all(map));
            std::mem::take(&mut carried.too_wide)
        });
        let Carried { mut images, lost, reason, .. } = carried;
        let others = map.others(self.goal);
        let reason = outcome.err().or(reason).or(others.is_none().then_some(Shortfall::Stalled));
        images.extend(others.into_iter().flatten());
        // Only a complete search has shown how many real roots there are.
        let unseen = usize::from(self.only().ledger().proof().is_none());
        let found = || images.iter().map(Disk::multiplicity).sum::<usize>() + lost + unseen;
        let mut census = Census::new(map.degree().unwrap_or_else(found), self.is_real(map));
        control.timed(Stage::Merge, || census.extend(images));
        Ledger::of_parts(census, [self.only().ledger()], reason)
    }
}
