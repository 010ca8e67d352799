//! Shrinking certified disks to the digits asked for, by Newton's iteration at doubling precision.

use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Bound, Jet, Point};
use fastevals::precise;
use kantorovich::Disk;
use numeric_runtime::{Sort, share};

use super::origin::is_around_zero;
use crate::control::{Control, Shortfall, Stage};
use crate::input::values::Values;
use crate::ledger::Ledger;
use crate::settings::memory;

/// A first guess at the bits that are lost to the conditioning of a root.
const FIRST_LOSS: usize = 16;
/// The most bits that the first step aims at.
const FIRST_LEVEL: usize = 76;
/// A root that is still short after this many steps at the last level is given up.
const MAX_SETBACKS: u8 = 40;

/// Fewer roots are each evaluated by themselves.
const MANY: usize = 64;
/// So many roots of a table are sure to get their jets from rings, and so with bends. Below so many bits, that saves much of a step.
const BENT: (usize, usize) = (2000, 700);

/// A root on its way.
struct Climber {
    /// Its place in the census.
    index: usize,
    disk: Disk,
    /// Where Newton's iteration has led, if that is not the centre of the disk.
    point: Option<Box<Point>>,
    /// The index of the accuracy that it aims at next.
    level: u8,
    setbacks: u8,
    /// The bits to add to that accuracy to get the working precision.
    loss: u32,
    /// Why it is short of the goal, if it takes no further step.
    given_up: Option<Shortfall>,
    has_arrived: bool,
}

/// What is the same for all the roots.
struct Ascent<'a> {
    values: &'a dyn Values,
    goal: Bound,
    /// The accuracies in bits. Each step nearly doubles it.
    levels: Vec<usize>,
    control: &'a Control<'a>,
}

/// The goal to try after one that was not enough. The first is the best that double-double gives.
pub(crate) fn finer(goal: Bound) -> Bound {
    if goal > Bound::power_of_two(-64) { Bound::power_of_two(-70) } else { goal * goal.shifted(-8) }
}

/// Shrinks the disks that `wanted` picks until their relative radii are at most `goal`. A disk
/// that cannot be brought that far stays in the ledger, and the reason is returned.
pub(crate) fn refine(
    values: &dyn Values,
    ledger: &mut Ledger,
    goal: Bound,
    wanted: impl Fn(&Disk) -> bool + Sync,
    control: &Control,
) -> Option<Shortfall> {
    let all = ledger.census().disks();
    let is_short = |disk: &Disk| !disk.meets(goal) && !is_around_zero(disk) && wanted(disk);
    let short = |i: usize| is_short(&all[i]).then_some(i);
    let loose = share::gather(all.len(), share::RUN, short);
    let (smaller, shortfall) = smaller_disks(values, all, loose, goal, control);
    ledger.replace(smaller);
    shortfall
}

/// A disk for each of the `loose` ones, with its index.
fn smaller_disks(
    values: &dyn Values,
    disks: &[Disk],
    mut loose: Vec<usize>,
    goal: Bound,
    control: &Control,
) -> (Vec<(usize, Disk)>, Option<Shortfall>) {
    if loose.is_empty() {
        return (Vec::new(), None);
    }
    let total = loose.len();
    let bits = -goal.log2() as usize;
    let rings = if total < MANY { 0 } else { values.least_memory(bits) };
    if !control.may_take(memory::of_precise_roots(total, bits) + rings) {
        return (Vec::new(), control.interruption());
    }
    control.record(|stats| stats.refined += total);
    control.timed(Stage::Refinement, || {
        let ascent = Ascent::new(values, goal, total, control);
        let first = cheap_ones_first(values, disks, &mut loose);
        let start = |index| Mutex::new(ascent.start(index, &disks[index]));
        let mut climbers: Vec<_> = loose.into_iter().map(start).collect();
        let (first, rest) = climbers.split_at_mut(first);
        let mut done = 0;
        for batch in [first, rest] {
            ascent.climb(batch, &|more| control.report(Stage::Refinement, done + more, total));
            done += batch.len();
        }
        let mut shortfall = None;
        let finish = |climber: Mutex<Climber>| {
            let climber = climber.into_inner().unwrap_or_else(PoisonError::into_inner);
            if !climber.has_arrived {
                shortfall = shortfall.or(control.interruption()).or(climber.given_up);
            }
            (climber.index, climber.disk)
        };
        (climbers.into_iter().map(finish).collect(), shortfall)
    })
}

/// Roots climb together and arrive together, so a job that is stopped may have none. Of many, those where the
/// fewest terms matter go first: they cost little, and lie in rings of their own. Returns how many those are.
fn cheap_ones_first(values: &dyn Values, disks: &[Disk], loose: &mut Vec<usize>) -> usize {
    if loose.len() < MANY * MANY {
        return 0;
    }
    let radius = |&index: &usize| disks[index].to_wide().log2_norm();
    let sample = loose.iter().step_by(loose.len() / (MANY * MANY)).map(radius);
    let mut sample: Vec<_> = sample.collect();
    sample.order_by(f64::total_cmp);
    // The fewest terms matter at the two ends, if anywhere.
    let most = values.operations(sample[sample.len() / 2]);
    let ends = [sample[MANY / 2], sample[sample.len() - MANY / 2]];
    let [inner, outer] = ends.map(|t| Some(t).filter(|&t| values.operations(t) < most));
    let is_cheap = |t: f64| inner.is_some_and(|end| t < end) || outer.is_some_and(|end| t > end);
    let cheap: Vec<_> = loose.extract_if(.., |index| is_cheap(radius(index))).collect();
    let count = cheap.len();
    loose.splice(..0, cheap);
    count
}

fn own(climber: &mut Mutex<Climber>) -> &mut Climber {
    climber.get_mut().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Ascent<'a> {
    fn new(values: &'a dyn Values, goal: Bound, roots: usize, control: &'a Control<'a>) -> Self {
        let mut levels = vec![(-goal.log2()) as usize + 3];
        while levels[0] > FIRST_LEVEL {
            // A bend is good to some 40 bits. Each power of the step loses as many as the degree has, up to the fourth, which is bounded.
            let lost = values.degree().ilog2() as usize;
            let bent = ((levels[0] + lost - 28) / 2).max(levels[0] / 4 + lost + 3);
            let is_bent = roots >= BENT.0
                && levels[0] < BENT.1
                && values.moduli().is_some()
                && levels[0] + FIRST_LOSS > precise::BENT_BITS;
            levels
                .insert(0, if is_bent { bent.min(levels[0] / 2 + 16) } else { levels[0] / 2 + 16 });
        }
        Self { values, goal, levels, control }
    }

    fn start(&self, index: usize, disk: &Disk) -> Climber {
        let levels = &self.levels;
        let known = disk.to_wide().exponent() - disk.radius().to_wide().exponent();
        let level = levels.partition_point(|&bits| (bits as i64) < known + 8).min(levels.len() - 1);
        // Slopes grow with the degree, so fewer bits are lost. Counting on that may keep a first step in
        // double-double, and it costs little where it fails.
        let gain =
            if levels[level] <= FIRST_LEVEL { self.values.degree().ilog2() as usize } else { 0 };
        let loss = precise::HARDWARE_BITS
            .checked_sub(levels[level])
            .unwrap_or(FIRST_LOSS.saturating_sub(gain));
        let level = level as u8;
        let loss = loss as u32;
        Climber {
            index,
            disk: disk.clone(),
            point: None,
            level,
            setbacks: 0,
            loss,
            given_up: None,
            has_arrived: false,
        }
    }

    /// The precision of its next step, if it takes one.
    fn needs(&self, climber: &Climber) -> Option<usize> {
        let is_moving = !climber.has_arrived && climber.given_up.is_none();
        is_moving.then(|| self.levels[usize::from(climber.level)] + climber.loss as usize)
    }

    fn climb(&self, climbers: &mut [Mutex<Climber>], report: &dyn Fn(usize)) {
        while let Some(least) =
            climbers.iter_mut().filter_map(|climber| self.needs(own(climber))).min()
            && !self.control.stopped()
        {
            // Roots that need about the same precision go together, so that they can share rings.
            let cap = if least <= precise::DIRECT_BITS { precise::DIRECT_BITS } else { usize::MAX };
            let most = (least + least / 4 + 16).min(cap);
            let mut bits = least;
            let mut party = Vec::new();
            for (index, climber) in climbers.iter_mut().enumerate() {
                if let Some(needed) = self.needs(own(climber)).filter(|&needed| needed <= most) {
                    bits = bits.max(needed);
                    party.push(index);
                }
            }
            let bits = self.control.allow(bits);
            let set_out = |&index: &usize| {
                let climber = own(&mut climbers[index]);
                // That stands if no jet comes.
                climber.given_up = Some(Shortfall::Stalled);
                let point =
                    climber.point.take().map_or_else(|| climber.disk.centre(), |point| *point);
                // A direct sum in `f64` takes only points that are floats.
                if bits <= precise::HARDWARE_BITS { point.to_wide().into() } else { point }
            };
            let points: Vec<Point> = party.iter().map(set_out).collect();
            self.values.jets(&points, bits, &|| self.control.stopped(), &|i, jet| {
                let mut climber = climbers[party[i]].lock().unwrap_or_else(PoisonError::into_inner);
                climber.given_up = self.step(&mut climber, &points[i], &jet, bits).err();
            });
            report(climbers.iter_mut().map(own).filter(|climber| climber.has_arrived).count());
        }
    }

    fn step(
        &self,
        climber: &mut Climber,
        point: &Point,
        jet: &Jet,
        bits: usize,
    ) -> Result<(), Shortfall> {
        let level = usize::from(climber.level);
        let control = self.control;
        let aim = self.levels[level];
        let is_last = level + 1 == self.levels.len();
        let goal = if is_last { self.goal } else { Bound::power_of_two(-(aim as i64)) };
        let (next, smaller) = climber.disk.refine(point, jet, self.values.degree(), goal);
        if let Some(disk) = smaller.filter(|disk| disk.radius() < climber.disk.radius()) {
            climber.disk = disk;
        }
        climber.has_arrived = climber.disk.meets(self.goal);
        if climber.has_arrived {
            return Ok(());
        }
        climber.point = (!climber.disk.meets(goal)).then(|| Box::new(next));
        // The accuracy that rounding errors allowed this step.
        let allowed = -(jet.value().radius() * jet.slope().inverse_norm()).log2();
        let noisy = allowed < aim as f64;
        if noisy {
            let loss =
                if allowed > 0.0 { (bits + 8).saturating_sub(allowed as usize) } else { 2 * bits };
            // Double-double costs so little beside limbs that it is tried, however much `f64` lost.
            let loss = if bits <= precise::HARDWARE_BITS {
                precise::DIRECT_BITS.saturating_sub(aim)
            } else {
                loss
            };
            climber.loss = (loss.min(1 << 30) as u32).max(climber.loss + 8);
        } else if !is_last {
            (climber.level, climber.loss) =
                (climber.level + 1, climber.loss.max(FIRST_LOSS as u32));
            return Ok(());
        } else if climber.setbacks > 0 {
            climber.loss = (climber.loss + 16 + climber.loss / 4).min(1 << 30);
        }
        climber.setbacks += 1;
        if bits >= control.ceiling && (noisy || climber.setbacks > 4) {
            return Err(control.at_ceiling);
        }
        if climber.setbacks > MAX_SETBACKS || climber.disk.is_cluster() {
            Err(Shortfall::Stalled)
        } else {
            Ok(())
        }
    }
}
