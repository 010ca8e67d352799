//! Shrinking certified disks to the digits asked for, by Newton's iteration at doubling precision.

use bigfloat_series::{Bound, Jet, Point};
use fastevals::precise;
use fastevals::share;
use kantorovich::Disk;

use crate::control::{Control, Shortfall, Stage};
use crate::ledger::Ledger;
use crate::memory;
use crate::values::Values;

/// A first guess at the bits that are lost to the conditioning of a root.
const FIRST_LOSS: usize = 16;
/// The most bits that the first step aims at.
const FIRST_LEVEL: usize = 76;
/// A root that is still short after this many steps at the last level is given up.
const MAX_SETBACKS: usize = 40;

/// Fewer roots are each evaluated by themselves.
const MANY: usize = 64;

/// A root on its way.
struct Climber {
    /// Its place in the census.
    index: usize,
    disk: Disk,
    point: Point,
    /// The index of the accuracy that it aims at next.
    level: usize,
    /// The bits to add to that accuracy to get the working precision.
    loss: usize,
    setbacks: usize,
    given_up: Option<Shortfall>,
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
    let short = |i: usize| (!all[i].meets(goal) && wanted(&all[i])).then(|| (i, all[i].clone()));
    let loose = share::gather(all.len(), share::RUN, short);
    if loose.is_empty() {
        return None;
    }
    let bits = -goal.log2() as usize;
    let rings = if loose.len() < MANY { 0 } else { values.least_memory(bits) };
    if !control.may_take(memory::of_precise_roots(loose.len(), bits) + rings) {
        return control.interruption();
    }
    control.record(|stats| stats.refined += loose.len());
    control.timed(Stage::Refinement, || {
        let (total, mut disks, mut shortfall) = (loose.len(), Vec::new(), None);
        for batch in batches(values, loose).into_iter().filter(|batch| !batch.is_empty()) {
            let before = disks.len();
            let report = |done| control.report(Stage::Refinement, before + done, total);
            let (done, reason) = climb(values, batch, goal, &report, control);
            disks.extend(done);
            shortfall = shortfall.or(reason);
        }
        ledger.replace(disks);
        shortfall
    })
}

/// Roots climb together and arrive together, so a job that is stopped may have none. Of many, those where the
/// fewest terms matter go first: they cost little, and lie in rings of their own.
fn batches(values: &dyn Values, mut disks: Vec<(usize, Disk)>) -> [Vec<(usize, Disk)>; 2] {
    if disks.len() < MANY * MANY {
        return [disks, Vec::new()];
    }
    let terms = |disk: &Disk| values.operations(disk.to_wide().log2_norm());
    let mut sample: Vec<_> =
        disks.iter().step_by(disks.len() / (MANY * MANY)).map(|(_, disk)| terms(disk)).collect();
    let few = *sample.select_nth_unstable(MANY).1;
    [disks.extract_if(.., |(_, disk)| terms(disk) < few).collect(), disks]
}

fn climb(
    values: &dyn Values,
    disks: Vec<(usize, Disk)>,
    goal: Bound,
    report: &dyn Fn(usize),
    control: &Control,
) -> (Vec<(usize, Disk)>, Option<Shortfall>) {
    // Each step nearly doubles the accuracy, starting from what the centre of a disk has.
    let mut levels = vec![(-goal.log2()) as usize + 3];
    while levels[0] > FIRST_LEVEL {
        levels.insert(0, levels[0] / 2 + 16);
    }
    let start = |(index, disk): (usize, Disk)| {
        let known = disk.to_wide().log2_norm() - disk.radius().log2();
        let level =
            levels.partition_point(|&bits| (bits as f64) < known + 8.0).min(levels.len() - 1);
        // Slopes grow with the degree, so fewer bits are lost. Counting on that may keep a first step in
        // double-double, and it costs little where it fails.
        let gain = if levels[level] <= FIRST_LEVEL { values.degree().ilog2() as usize } else { 0 };
        let guess = FIRST_LOSS.saturating_sub(gain);
        let loss = precise::HARDWARE_BITS.checked_sub(levels[level]).unwrap_or(guess);
        Climber { index, point: disk.centre(), disk, level, loss, setbacks: 0, given_up: None }
    };
    let mut climbers: Vec<_> = disks.into_iter().map(start).collect();
    let (mut done, mut shortfall) = (Vec::new(), None);
    let needs = |climber: &Climber| levels[climber.level] + climber.loss;
    while let Some(least) = climbers.iter().map(needs).min() {
        if let Some(reason) = control.interruption() {
            done.extend(climbers.into_iter().map(|climber| (climber.index, climber.disk)));
            return (done, Some(reason));
        }
        // Roots that need about the same precision go together, so that they can share rings.
        let cap = if least <= precise::DIRECT_BITS { precise::DIRECT_BITS } else { usize::MAX };
        let most = (least + least / 4 + 16).min(cap);
        let mut party: Vec<_> = climbers.extract_if(.., |climber| needs(climber) <= most).collect();
        let bits = control.allow(party.iter().map(needs).max().unwrap_or(least));
        // A direct sum in `f64` takes only points that are floats.
        let point = |climber: &mut Climber| match std::mem::take(&mut climber.point) {
            point if bits <= precise::HARDWARE_BITS => point.to_wide().into(),
            point => point,
        };
        let points: Vec<Point> = party.iter_mut().map(point).collect();
        let jets = values.jets(&points, bits, &|| control.stopped());
        report(done.len());
        share::map(party.iter_mut().zip(&points).zip(&jets), |((climber, point), jet)| match jet {
            Some(jet) => climber.step(point, jet, values.degree(), &levels, bits, goal, control),
            None => climber.given_up = control.interruption().or(Some(Shortfall::Stalled)),
        });
        for climber in party {
            let arrived = climber.disk.meets(goal);
            if arrived || climber.given_up.is_some() {
                shortfall = shortfall.or(climber.given_up.filter(|_| !arrived));
                done.push((climber.index, climber.disk));
            } else {
                climbers.push(climber);
            }
        }
        report(done.len());
    }
    (done, shortfall)
}

impl Climber {
    #[expect(clippy::too_many_arguments, reason = "they are the state of one loop")]
    fn step(
        &mut self,
        point: &Point,
        jet: &Jet,
        degree: usize,
        levels: &[usize],
        bits: usize,
        goal: Bound,
        control: &Control,
    ) {
        let (aim, last) = (levels[self.level], self.level + 1 == levels.len());
        let smaller;
        (self.point, smaller) = self.disk.refine(
            point,
            jet,
            degree,
            if last { goal } else { Bound::power_of_two(-(aim as i64)) },
        );
        if let Some(disk) = smaller.filter(|disk| disk.radius() < self.disk.radius()) {
            self.disk = disk;
        }
        // The accuracy that rounding errors allowed this step.
        let allowed = -(jet.value().radius() * jet.slope().inverse_norm()).log2();
        let noisy = allowed < aim as f64;
        if noisy {
            let loss =
                if allowed > 0.0 { (bits + 8).saturating_sub(allowed as usize) } else { 2 * bits };
            // Double-double costs so little beside limbs that it is tried, however much `f64` lost.
            let is_hardware = bits <= precise::HARDWARE_BITS;
            let cap = if is_hardware { precise::DIRECT_BITS.saturating_sub(aim) } else { loss };
            self.loss = loss.min(cap).max(self.loss + 8);
        } else if !last {
            (self.level, self.loss) = (self.level + 1, self.loss.max(FIRST_LOSS));
            return;
        } else if self.setbacks > 0 {
            self.loss += 16 + self.loss / 4;
        }
        self.setbacks += 1;
        if bits >= control.ceiling && (noisy || self.setbacks > 4) {
            self.given_up = Some(control.at_ceiling);
        } else if self.setbacks > MAX_SETBACKS || self.disk.is_cluster() {
            self.given_up = Some(Shortfall::Stalled);
        }
    }
}
