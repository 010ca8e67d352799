//! Deciding exactly which roots lie in an interval.
//!
//! A disk that crosses an end has that end as its root, or is shrunk until it is clear of it. Among few terms of a high degree, a
//! root may agree with an end to billions of bits, and there a sign tells its side.

use std::cmp::Ordering;

use bigfloat_series::{Ball, Coefficients, Number, Point, PowersOfTen, RBig};
use kantorovich::Disk;

use super::placing::Wanted;
use super::shrinking::{Shrink, USUAL};
use super::tree::Isolated;
use super::witness::Marks;
use crate::control::Shortfall;
use crate::ledger::Ledger;
use crate::settings::curve::Curve;
use crate::settings::region::{Region, Side};

/// Terms whose powers are at most this far apart are summed exactly, unless that takes more than so many bits.
const RUNS: (usize, u64) = (1 << 12, 1 << 22);
/// Only a disk of this relative radius is placed by a sign. The end that it crosses is then its root as far as floats can tell.
const FINE: f64 = 1e-18;
/// The precision of the sum of those runs.
const BITS: usize = 1 << 10;

impl Isolated<'_> {
    /// Drops or shrinks each wanted disk that crosses an end of an interval, unless its root is proved to lie in that. For exact
    /// input, returns how many roots are left undecided, and why.
    pub fn decide_ends(&mut self, interval: &Region, wanted: Wanted) -> Option<(usize, Shortfall)> {
        let crosses = |disk: &Disk| wanted(disk) && interval.side(disk, false) == Side::Border;
        if !self.has_any(crosses) {
            return None;
        }
        // Marks tell disks apart only if those are small.
        _ = self
            .tighten(&self.pick(|disk| !disk.meets(USUAL.into()) && crosses(disk)), USUAL.into());
        let ends = interval.ends()?;
        let crossing = self.census().disks().iter().filter(|disk| crosses(disk));
        let (at_ends, is_decidable) =
            self.at_any(crossing, &ends.into_iter().flatten().cloned().collect::<Vec<_>>());
        let mut decided = Marks::new(&Curve::REAL_AXIS, at_ends);
        let mut outcome = Ok(());
        for ladder in
            [self.ladder(false)].into_iter().chain(is_decidable.then(|| self.ladder(true)))
        {
            let is_open = |disk: &Disk| crosses(disk) && !decided.hold(&Curve::REAL_AXIS, disk);
            outcome = self.shrink_until(ladder, |isolated, _| isolated.pick(is_open));
            let mut census = outcome.is_err().then(|| self.census().clone())?;
            let mut inside = Vec::new();
            census.retain(|disk| {
                let is_inside = is_open(disk).then(|| self.is_between(disk, ends)).flatten();
                inside.extend((is_inside == Some(true)).then(|| disk.clone()));
                is_inside != Some(false)
            });
            if census.count() < self.census().count() {
                self.ledger = Ledger::of_parts(census, [&self.ledger], None);
            }
            decided.extend(&Curve::REAL_AXIS, inside);
        }
        let open = self
            .census()
            .disks()
            .iter()
            .filter(|disk| crosses(disk) && !decided.hold(&Curve::REAL_AXIS, disk));
        let unsure = open.map(Disk::multiplicity).sum();
        outcome.err().filter(|_| unsure > 0 && self.input.is_exact()).map(|reason| (unsure, reason))
    }

    /// Whether a simple real root of few real terms is between these ends, if signs tell.
    ///
    /// No other root is within two radii of the centre. So at a point of the disk, the sign is the one at two radii to the right
    /// exactly if the point is to the right of the root.
    fn is_between(&self, disk: &Disk, [from, to]: [Option<&RBig>; 2]) -> Option<bool> {
        let (source, powers) = self.input.few_terms().filter(|_| self.parts.is_none())?;
        let is_simple = disk.is_real() && disk.multiplicity() == 1 && disk.meets(FINE.into());
        if !is_simple || !source.is_real() {
            return None;
        }
        let [low, high] = disk.real_interval();
        let beyond = &high + Point::from(disk.radius().to_wide()).to_rationals().0;
        let is_right_of_root = |x: &RBig| match *x < low || *x > high {
            true => Some(*x > high),
            false => Some(sign(source, powers, x)? == sign(source, powers, &beyond)?),
        };
        Some(
            !from.map_or(Some(false), is_right_of_root)?
                && to.map_or(Some(true), is_right_of_root)?,
        )
    }
}

/// The sign of some real terms at a point, if it is proved and is not zero. Only terms of nearby powers can cancel exactly at all but
/// a few points, so each run of those is summed in fractions.
fn sign(source: &dyn Coefficients, powers: &[usize], x: &RBig) -> Option<Ordering> {
    let ball = |x: RBig| Number::from(x).to_ball(BITS, &mut PowersOfTen::default());
    let length = Number::from(x.clone()).rational_bits();
    let mut sum = Ball::ZERO;
    for run in powers.chunk_by(|a, b| b - a <= RUNS.0) {
        let term = |&k: &usize| {
            let a = source.exact(k).filter(|_| (k - run[0]) as u64 * length < RUNS.1)?;
            Some(a.re.to_rational() * x.pow((k - run[0]) as isize))
        };
        let own = run.iter().try_fold(RBig::ZERO, |own, k| Some(own + term(k)?))?;
        sum = sum.add(&ball(own).mul(&ball(x.clone()).pow(run[0] as u64, BITS), BITS), BITS);
    }
    sum.is_clear_of_zero().then(|| sum.centre().to_wide().mantissa().re.total_cmp(&0.0))
}
