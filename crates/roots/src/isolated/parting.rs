//! Joining the disks of several parts in one variable.
//!
//! Disks of two parts that lie too near are shrunk. If they will not part, one may be a pole, or the reduction may have other
//! parts to offer.

use std::borrow::Cow;
use std::collections::BTreeSet;

use bigfloat_series::{Ball, Bound};
use kantorovich::{Census, Disk};
use numeric_runtime::Sort;

use super::picked::Picked;
use super::shrinking::{Ladder, Shrink, USUAL};
use super::tree::{Part, Parts};
use crate::control::Shortfall;
use crate::costs::GCD_FOR_DEGREE;
use crate::input::guess;
use crate::ledger::Ledger;
use crate::reduce::Regrouped;
use crate::settings::curve::Curve;
use crate::steps::origin;

/// A test for a rational pole takes an exact value, so only so few disks get one before they have shrunk.
const FEW_CLASHES: usize = 8;
/// A factor is evaluated around no more poles than this, only to tell its degree.
const FEW_POLES: usize = 64;
/// Disks that still meet at this many bits most likely hold the same root.
const SUSPICIOUS: i64 = 200;
/// The curve whose keys order the poles of a part.
const BY_MODULUS: &Curve = &Curve::REAL_AXIS;

/// Two disks that are too near, and their parts. If one is of a divisor, it is the second.
struct Clash {
    parts: [usize; 2],
    disks: [Disk; 2],
}

fn is_tiny(disk: &Disk) -> bool {
    disk.meets(Bound::power_of_two(-SUSPICIOUS)) || origin::is_around_zero(disk)
}

impl Clash {
    fn is_suspicious(&self) -> bool {
        self.disks.iter().all(is_tiny)
    }
}

impl Part<'_> {
    /// Its census without its poles. Unless all the parts are real, it spells out its mirror images.
    fn view(&self, is_real: bool) -> Cow<'_, Census> {
        let mut census = Cow::Borrowed(self.isolated.census());
        if census.is_real() && !is_real {
            census = Cow::Owned(census.into_owned().into_complex());
        }
        if !self.poles.is_empty() {
            census.to_mut().divide(|disk| self.poles.hold(BY_MODULUS, disk));
        }
        census
    }
}

impl Parts<'_> {
    fn views(&self) -> Vec<Cow<'_, Census>> {
        let is_real = self.list.iter().all(|part| part.isolated.census().is_real());
        self.list.iter().map(|part| part.view(is_real)).collect()
    }

    fn is_divisor(&self, part: usize) -> bool {
        self.reduction.times(part) == 0
    }

    /// The (part, disk) positions of the pairs that are too near. Two poles may be.
    fn positions(&self, views: &[Cow<Census>]) -> Vec<[(usize, usize); 2]> {
        let mut pairs = Census::clashes(&views.iter().map(AsRef::as_ref).collect::<Vec<_>>());
        pairs.iter_mut().for_each(|pair| pair.order_by_key(|&(part, _)| self.is_divisor(part)));
        pairs.retain(|pair| !self.is_divisor(pair[0].0));
        pairs
    }

    fn clashes(&self) -> Vec<Clash> {
        let views = self.views();
        let clash = |pair: [(usize, usize); 2]| Clash {
            parts: pair.map(|(part, _)| part),
            disks: pair.map(|(part, disk)| views[part].disks()[disk].clone()),
        };
        self.positions(&views).into_iter().map(clash).collect()
    }

    /// Whether the first disk holds the pole in the second, if that is rational and this can be told.
    fn is_pole(&self, Clash { parts, disks }: &Clash) -> Option<bool> {
        let [own, divisor] = parts.map(|part| &self.list[part].isolated);
        let pole = self.is_divisor(parts[1]).then(|| guess::rational(&disks[1].to_ball()))??;
        divisor.is_at(&disks[1], &pole)?.then(|| own.is_at(&disks[0], &pole))?
    }

    /// Does what exact algebra can about the disks that are too near, and picks those that may still part. `None` if none
    /// is too near any more.
    fn untangle(&mut self) -> Option<Picked> {
        loop {
            let clashes = Some(self.clashes()).filter(|clashes| !clashes.is_empty())?;
            let is_tested = |clash: &Clash| clashes.len() <= FEW_CLASHES || clash.is_suspicious();
            let test = |clash: &Clash| {
                (is_tested(clash) && !self.control().stopped()).then(|| self.is_pole(clash))?
            };
            let verdicts: Vec<_> = clashes.iter().map(test).collect();
            let poles =
                clashes.iter().zip(&verdicts).filter(|(_, verdict)| **verdict == Some(true));
            for (Clash { parts, disks }, _) in poles {
                self.list[parts[0]].poles.extend(BY_MODULUS, [disks[0].clone()]);
            }
            let open = clashes.iter().zip(&verdicts).filter(|(_, verdict)| verdict.is_none());
            let pairs: Vec<_> =
                open.map(|(clash, _)| (clash.parts, clash.is_suspicious())).collect();
            if verdicts.contains(&Some(true)) || self.regroup(&pairs).is_some() {
                continue;
            }
            let may_part = |(clash, verdict): &(&Clash, Option<bool>)| {
                verdict.is_some()
                    || !clash.is_suspicious()
                    || self.reduction.are_coprime(clash.parts)
            };
            let parting = clashes.iter().zip(verdicts).filter(may_part);
            return Some(parting.flat_map(|(clash, _)| &clash.disks).collect());
        }
    }

    fn regroup(&mut self, pairs: &[([usize; 2], bool)]) -> Option<()> {
        let Regrouped { is_kept, new } = self.reduction.regroup(pairs, self.workshop.job)?;
        let first = is_kept.iter().filter(|&&is_kept| is_kept).count();
        let more = self.isolate(&*new.reduction, first, new.parts).ok()?;
        let mut is_kept = is_kept.into_iter();
        self.list.retain(|_| is_kept.next() == Some(true));
        self.list.extend(more);
        self.reduction = new.reduction;
        Some(())
    }

    /// Whether a part is proved to have no root near a disk.
    fn is_clear(&self, part: usize, disk: &Disk) -> bool {
        let room = Ball::new(disk.centre(), disk.radius() * Census::ROOM);
        let bits = (-room.relative_radius().log2()).clamp(64.0, 1e9) as usize + 64;
        !self.control().stopped()
            && self.list[part].isolated.input.value(&room, bits).is_clear_of_zero()
    }

    /// The factors and divisors that may share a root for which the factor has no disk. It would count in the degree.
    fn hidden_poles(&self) -> Vec<[usize; 2]> {
        let is_whole = |part: usize| self.list[part].isolated.census().is_complete();
        let (divisors, mut factors): (Vec<_>, Vec<_>) =
            (0..self.list.len()).partition(|&part| self.is_divisor(part));
        factors.retain(|&factor| !is_whole(factor));
        if factors.is_empty() || divisors.is_empty() {
            return Vec::new();
        }
        let views = self.views();
        let poles: usize = divisors.iter().map(|&divisor| views[divisor].disks().len()).sum();
        let are_apart = |&[factor, divisor]: &[usize; 2]| {
            let is_clear = |disk| self.is_clear(factor, disk);
            self.reduction.are_coprime([factor, divisor])
                || poles <= FEW_POLES
                    && is_whole(divisor)
                    && views[divisor].disks().iter().all(is_clear)
        };
        let pairs = factors.iter().flat_map(|&a| divisors.iter().map(move |&b| [a, b]));
        pairs.filter(|pair| !are_apart(pair)).take(FEW_CLASHES + 1).collect()
    }

    /// Takes the poles outside a search out of its factors, where a gcd costs little.
    fn divide_hidden_poles(&mut self) {
        loop {
            let pairs = self.hidden_poles();
            let is_short = |&part: &usize| {
                let isolated = &self.list[part].isolated;
                isolated.ledger().proof().is_some() && isolated.census().degree() <= GCD_FOR_DEGREE
            };
            if pairs.is_empty()
                || pairs.len() > FEW_CLASHES
                || !pairs.iter().flatten().all(is_short)
            {
                return;
            }
            let suspects: Vec<_> = pairs.iter().map(|&pair| (pair, true)).collect();
            if self.regroup(&suspects).is_none() {
                return;
            }
        }
    }

    /// The positions of the disks near which a part may have a root that it has not found.
    fn unclear(&self, views: &[Cow<Census>]) -> Vec<(usize, usize)> {
        let mut unclear = Vec::new();
        for other in (0..views.len()).filter(|&other| !views[other].is_complete()) {
            for part in (0..views.len()).filter(|&part| part != other && !self.is_divisor(part)) {
                let disks = views[part].disks().iter().enumerate();
                unclear.extend(
                    disks
                        .filter(|(_, disk)| !self.is_clear(other, disk))
                        .map(|(disk, _)| (part, disk)),
                );
            }
        }
        unclear
    }

    /// The input's ledger.
    pub(super) fn join(&mut self) -> Ledger {
        self.divide_hidden_poles();
        let mut may_clash = false;
        let mut doubtful = Vec::new();
        let outcome = self.shrink_until(Ladder::below(USUAL.into()), |parts, _| {
            let picked = parts.untangle();
            let views = parts.views();
            (may_clash, doubtful) = (picked.is_some(), parts.unclear(&views));
            // A part that was searched has no root missing where roots are wanted, so a smaller disk there may be clear of it.
            let is_searched =
                parts.list.iter().all(|part| part.isolated.ledger().proof().is_some());
            let unclear = doubtful.iter().map(|&(part, disk)| &views[part].disks()[disk]);
            let may_clear =
                |disk: &&Disk| is_searched && !is_tiny(disk) && parts.task.may_want(disk);
            picked
                .filter(|picked| !picked.is_empty())
                .unwrap_or_else(|| unclear.filter(may_clear).collect())
        });
        let mut views = self.views();
        let clashes = if may_clash { self.positions(&views) } else { Vec::new() };
        let is_wanted =
            |&(part, disk): &(usize, usize)| self.task.may_want(&views[part].disks()[disk]);
        let is_lost = !clashes.is_empty() || doubtful.iter().any(is_wanted);
        let lost = is_lost.then(|| outcome.err().unwrap_or(Shortfall::Stalled));
        let doubtful: BTreeSet<_> = clashes.into_iter().flatten().chain(doubtful).collect();
        for (part, view) in views.iter_mut().enumerate() {
            if doubtful.range((part, 0)..(part + 1, 0)).next().is_some() {
                let mut positions = (0..).map(|disk| (part, disk));
                view.to_mut()
                    .retain(|_| positions.next().is_some_and(|at| !doubtful.contains(&at)));
            }
        }
        let factors = || self.each().zip(&views).filter(|((_, times), _)| *times > 0);
        let censuses: Vec<_> = factors().map(|((_, times), view)| (view.as_ref(), times)).collect();
        let census = Census::joined(&censuses).expect("the disks that clash are dropped");
        let ledgers = factors().map(|((part, _), _)| part.isolated.ledger());
        let mut ledger = Ledger::of_parts(census, ledgers, lost);
        ledger.is_degree_bound |= !self.hidden_poles().is_empty()
            || !doubtful.is_empty() && self.each().any(|(_, times)| times == 0);
        ledger
    }
}
