//! Growing and merging disks, until the border of each is clear and no two meet.
//!
//! By Rouché's theorem, every polynomial within the tolerance then has as many roots in each disk as p has.

use bigfloat_series::{Ball, Bound, Complex64, IBig, Point, Wide};
use kantorovich::Disk;
use kantorovich::nearby::Probe;
use numeric_runtime::{Sort, share};

use super::arcs::{Arc, Margins};

/// A border is sought where |p| is about 2 to this power times D.
const AIM: f64 = 0.26;
/// A border stays this share of a group's spread outside it.
const LEAST_GAP: f64 = 1.0 / 32.0;
/// The disks of p's roots must be so many times smaller than their distance from a border, for each root.
const SHARPNESS: f64 = 128.0;

/// Roots of p, and a disk that holds as many of every polynomial. Without one, they may leave every disk.
pub(super) struct Group {
    pub members: Vec<usize>,
    pub disk: Option<Ball>,
}

/// Roots of p whose disks are too wide to work with, and the relative radius that they need.
pub(super) struct Vague(pub Vec<usize>, pub Bound);

enum State {
    Open,
    Settled(Ball),
    Unbounded,
}

enum Outcome {
    Settled(Ball),
    Unbounded,
    /// It must merge with the groups of these roots.
    Meets(Vec<usize>),
    Vague(Bound),
}

pub(super) struct Grouping<'a> {
    margins: Margins<'a>,
    /// For a real polynomial, the index of each root's conjugate.
    mirrors: Option<&'a [usize]>,
    /// Whether the leading coefficient may vanish, and whether the disks of p's roots can still shrink.
    may_escape: bool,
    may_shrink: bool,
    /// The radius that holds a root by itself, as long as it has not been merged. Up to 3 times that, it has no neighbour.
    alone: Vec<Option<Bound>>,
    /// The group of each root, which is named for one of its members.
    owners: Vec<usize>,
    /// The groups of the roots that are not alone.
    groups: std::collections::BTreeMap<usize, (Vec<usize>, State)>,
}

impl<'a> Grouping<'a> {
    pub fn new(
        margins: Margins<'a>,
        alone: Vec<Option<Bound>>,
        mirrors: Option<&'a [usize]>,
        [may_escape, may_shrink]: [bool; 2],
    ) -> Self {
        let open = (0..alone.len()).filter(|&i| alone[i].is_none());
        let groups = open.map(|i| (i, (vec![i], State::Open))).collect();
        Self {
            margins,
            mirrors,
            may_escape,
            may_shrink,
            owners: (0..alone.len()).collect(),
            alone,
            groups,
        }
    }

    /// The groups of all the roots that do not stay alone. If the job is stopped, the open ones have no disk.
    pub fn run(mut self) -> Result<Vec<Group>, Vague> {
        loop {
            while self.round()? {}
            let disks: Vec<_> =
                self.groups.keys().filter_map(|&name| Some((name, self.settled(name)?))).collect();
            let met = share::map(disks, |(name, disk)| (name, self.met_by(name, disk)));
            if met.iter().all(|met| met.1.is_empty()) {
                break;
            }
            met.into_iter().for_each(|(name, others)| self.merge_all(name, &others));
        }
        // The other groups' disks keep their roots out of a margin. If a group has none, only the margin's own border can.
        let is_unbounded = |group: &(_, State)| matches!(group.1, State::Unbounded);
        let are_margins_proved = self.may_escape || !self.groups.values().any(is_unbounded);
        let margins = self.margins;
        let has_margin =
            |disk: &Ball| are_margins_proved || margins.is_clear(&Arc::around(&with_margin(disk)));
        let group = |(members, state)| Group {
            members,
            disk: match state {
                State::Settled(disk) if has_margin(&disk) => Some(disk),
                _ => None,
            },
        };
        Ok(self.groups.into_values().map(group).collect())
    }

    fn disks(&self) -> &'a [Disk] {
        self.margins.modulus.tree.disks
    }

    fn mirror(&self, name: usize) -> usize {
        self.mirrors.map_or(name, |mirrors| self.owners[mirrors[name]])
    }

    fn settled(&self, name: usize) -> Option<&Ball> {
        if let (_, State::Settled(disk)) = self.groups.get(&name)? { Some(disk) } else { None }
    }

    /// Tries each open group once, and returns whether there was any.
    fn round(&mut self) -> Result<bool, Vague> {
        let open = self.groups.iter().filter(|(name, group)| {
            matches!(group.1, State::Open) && self.mirror(**name) >= **name
        });
        let outcomes = share::map(open.collect::<Vec<_>>(), |(&name, group)| {
            (name, self.attempt(name, &group.0))
        });
        let is_done = outcomes.is_empty();
        let mut merges = Vec::new();
        let mut vague = Vague(Vec::new(), Bound::INFINITE);
        for (name, outcome) in outcomes {
            let states = match outcome {
                Outcome::Settled(disk) => {
                    [Ball::new(disk.centre().conj(), disk.radius()), disk].map(State::Settled)
                }
                Outcome::Unbounded => [State::Unbounded, State::Unbounded],
                Outcome::Meets(others) => {
                    merges.push((name, others));
                    continue;
                }
                Outcome::Vague(goal) => {
                    vague.0.extend(&self.groups[&name].0);
                    vague.1 = if goal < vague.1 { goal } else { vague.1 };
                    continue;
                }
            };
            for (name, state) in [self.mirror(name), name].into_iter().zip(states) {
                self.groups.entry(name).and_modify(|group| group.1 = state);
            }
        }
        merges.into_iter().for_each(|(name, others)| self.merge_all(name, &others));
        if vague.0.is_empty() { Ok(!is_done) } else { Err(vague) }
    }

    fn merge_all(&mut self, root: usize, others: &[usize]) {
        for &other in others {
            self.merge(root, other);
            if let Some(mirrors) = self.mirrors {
                self.merge(mirrors[root], mirrors[other]);
            }
        }
    }

    /// Joins the groups of two roots.
    fn merge(&mut self, a: usize, b: usize) {
        if self.owners[a] == self.owners[b] {
            return;
        }
        let mut both = [self.owners[a], self.owners[b]].map(|name| {
            self.alone[name] = None;
            (name, self.groups.remove(&name).unwrap_or((vec![name], State::Open)))
        });
        both.order_by_key(|group| group.1.0.len());
        let is_unbounded = both.iter().any(|group| matches!(group.1.1, State::Unbounded));
        let [(_, (fewer, _)), (name, (mut members, _))] = both;
        fewer.iter().for_each(|&root| self.owners[root] = name);
        members.extend(fewer);
        self.groups
            .insert(name, (members, if is_unbounded { State::Unbounded } else { State::Open }));
    }

    /// The roots of other groups that lie in this disk, or whose groups' disks are no larger and come near it. Those have
    /// all their roots within 3 radii.
    fn met_by(&self, name: usize, disk: &Ball) -> Vec<usize> {
        let tree = &self.margins.modulus.tree;
        let probe = Probe::from(disk.centre().clone());
        let grown = |radius: Bound| (disk.radius() + radius) * (1.0 + Disk::NARROW_MARGIN);
        let meets = |&root: &usize| match self.settled(self.owners[root]) {
            _ if self.owners[root] == name => false,
            Some(other) => {
                grown(other.radius()) * Bound::inverse_norm(probe.exact.difference(other.centre()))
                    >= Bound::ONE
            }
            None => tree.may_reach(
                &probe,
                root,
                grown(self.alone[root].unwrap_or(tree.disks[root].radius())),
            ),
        };
        tree.within(&probe, disk.radius() * 3.2).into_iter().filter(meets).collect()
    }

    /// The mean of a group's roots.
    fn mean(&self, name: usize, members: &[usize]) -> Point {
        let mut sum = Ball::ZERO;
        let mut count = 0;
        let mut bits = 0;
        for disk in members.iter().map(|&root| &self.disks()[root]) {
            let centre = disk.centre();
            (count, bits) = (count + disk.multiplicity(), bits.max(centre.precision() + 128));
            sum = sum.add(&(&centre * &IBig::from(disk.multiplicity()).into()).into(), bits);
        }
        let mean = Ball::from(sum.into_centre()).div(&IBig::from(count).into(), bits).into_centre();
        if self.mirrors.is_some() && self.mirror(name) == name { mean.re() } else { mean }
    }

    fn attempt(&self, name: usize, members: &[usize]) -> Outcome {
        if self.margins.control.stopped() {
            return Outcome::Unbounded;
        }
        let modulus = &self.margins.modulus;
        let probe = Probe::from(self.mean(name, members));
        let settled = |disk: Ball| {
            let met = self.met_by(name, &disk);
            if met.is_empty() { Outcome::Settled(disk) } else { Outcome::Meets(met) }
        };
        if let &[root] = members
            && let Some(disk) = self.margins.around_root(root, &self.disks()[root].centre().into())
        {
            return settled(disk);
        }
        let tree = &modulus.tree;
        let most = |of: &dyn Fn(usize) -> Bound| {
            members.iter().map(|&root| of(root)).fold(Bound::ZERO, Bound::max)
        };
        let spread = most(&|root| Bound::norm(tree.gap(&probe, root))) * (1.0 + 1e-10);
        let blur = most(&|root| tree.disks[root].radius());
        let count = members.iter().map(|&root| modulus.weight(root)).sum::<f64>().max(1.0);
        let nearest = tree.nearest(&probe, |root| self.owners[root] != name);
        let room = nearest.map_or(Bound::INFINITE, |nearest| nearest.1 * 0.98);
        let least = spread * (1.0 + LEAST_GAP);
        if room <= least {
            return Outcome::Meets(tree.within(&probe, least * 1.05));
        }
        let around = modulus.neighbourhood(&probe, room.shifted(2));
        let margins = Margins { around: around.as_ref(), ..self.margins };
        if let Some(radius) = first_radius(margins, &probe, least, room, count) {
            let needed = (radius.to_wide() - spread.to_wide()) * (1.0 / (SHARPNESS * count)).into();
            if self.may_shrink && blur > Bound::norm(needed) {
                return Outcome::Vague(
                    Bound::norm(needed)
                        * Bound::inverse_norm((Bound::norm(probe.rounded) + radius).to_wide())
                        * 0.25,
                );
            }
            if let Some(disk) =
                self.clear_disk(margins, &probe, spread, radius.max(spread + blur * 8.0), room)
            {
                return settled(disk);
            }
        }
        match nearest {
            Some((root, _)) if !self.escapes(&probe, spread) => Outcome::Meets(vec![root]),
            _ => Outcome::Unbounded,
        }
    }

    /// The first of some growing disks whose border is clear.
    fn clear_disk(
        &self,
        margins: Margins,
        probe: &Probe,
        spread: Bound,
        first: Bound,
        room: Bound,
    ) -> Option<Ball> {
        let mut gap = Bound::norm(first.to_wide() - spread.to_wide());
        for tries in 0..40 {
            let disk = Ball::new(probe.exact.clone(), spread + gap);
            if disk.radius() > room * 1.001 {
                break;
            }
            // Where some roots have no disk, only a second border shows that none of them is just outside the first.
            let outer = with_margin(&disk);
            if [&disk, &outer]
                .iter()
                .take(1 + usize::from(self.may_escape))
                .all(|disk| margins.is_clear(&Arc::around(disk)))
            {
                return Some(disk);
            }
            gap = gap * (1.15 + 0.02 * f64::from(tries * tries));
        }
        None
    }

    /// Whether it seems that a root can get from this group to infinity.
    fn escapes(&self, probe: &Probe, spread: Bound) -> bool {
        let start =
            if Bound::norm(probe.rounded) > spread { probe.rounded } else { spread.to_wide() };
        let is_lost =
            |power: i64| self.margins.estimate(&Point::from(start).shifted(power).into()) < 1.0;
        self.may_escape && [1, 2, 4, 8].into_iter().all(is_lost)
    }
}

fn with_margin(disk: &Ball) -> Ball {
    Ball::new(disk.centre().clone(), disk.radius() * (1.0 + Disk::NARROW_MARGIN))
}

/// About the least radius between these two at which |p| is a little above D, if there seems to be one. Around m
/// roots, |p| grows about like the m-th power of the radius.
fn first_radius(
    margins: Margins,
    probe: &Probe,
    least: Bound,
    room: Bound,
    count: f64,
) -> Option<Bound> {
    let least = least.log2();
    let room = room.log2();
    let margin = |log2: f64| {
        let point = |k: i32| {
            Wide::exp2(log2)
                * Complex64::cis(std::f64::consts::FRAC_PI_2 * f64::from(k) + 0.3).into()
        };
        let at = |k| margins.estimate(&(&probe.exact + &point(k).into()).into());
        (0..4).map(at).fold(f64::INFINITY, f64::min)
    };
    let size = least.max(probe.rounded.log2_norm());
    let mut radius = (room - 1.0).min(if size.is_finite() { size } else { 0.0 }).max(least);
    for _ in 0..12 {
        let margin = margin(radius);
        if margin < -1.0 && radius >= room - 1.0 {
            return None;
        }
        let next = (radius + ((AIM - margin) / count).clamp(-1e9, 1e3)).clamp(least, room);
        if (next - std::mem::replace(&mut radius, next)).abs() * count < 0.03 {
            break;
        }
    }
    Some(Bound::exp2(radius))
}

#[cfg(test)]
mod tests {
    use kantorovich::modulus::Modulus;

    use super::super::majorant::Majorant;
    use super::*;
    use crate::settings::Scale;
    use crate::settings::uncertainty::Distances;
    use crate::{Cancel, Solver};

    #[test]
    fn a_disk_that_was_settled_before_a_stop_is_kept_only_with_its_margin() {
        // Within 0.9 of its constant term, z² − 1 has a root as far right as −√0.1, which is 1.316 from its root 1.
        let p = [-1, 0, 1];
        let solution = crate::solve(&p).unwrap();
        let modulus = Modulus::new(solution.roots(), Bound::ONE, 0);
        let (majorant, _) = Majorant::new(&Distances([0.9.into()].into()), 0).unwrap();
        let stop = Cancel::new();
        stop.cancel();
        let settings = Solver::new().cancel_with(stop).settings;
        let control = &settings.start(Scale::of(&p));
        let margins = Margins { modulus: &modulus, around: None, majorant: &majorant, control };
        for (radius, has_margin) in [(0.75, true), (1.29, false)] {
            let mut grouping = Grouping::new(margins, vec![None; 2], None, [false; 2]);
            grouping
                .groups
                .insert(1, (vec![1], State::Settled(Ball::new(Point::ONE, radius.into()))));
            let Ok(groups) = grouping.run() else { panic!("the roots are sharp") };
            assert!(groups[0].disk.is_none());
            assert_eq!(groups[1].disk.is_some(), has_margin);
        }
    }
}
