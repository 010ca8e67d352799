//! Proofs for the roots that a census lacks, however ill-conditioned they are.
//!
//! Dividing p by its leading coefficient and by the roots already proved leaves a monic polynomial
//! q of degree m. For any m distinct nodes bⱼ, q(z) = Π(z − bⱼ)·(1 + Σ Wⱼ/(z − bⱼ)), with the
//! Weierstrass corrections Wⱼ = q(bⱼ)/Π(bⱼ − bᵢ). So by Rouché's theorem, a circle on which
//! Σ |Wⱼ|/|z − bⱼ| < 1 has as many roots of q inside as it has nodes.

use std::cmp::Ordering;

use bigfloat_series::{Ball, Bound, Point, Wide};
use numeric_runtime::{Sort, share};

use crate::Census;
use crate::disk::{Disk, GUARD};
use crate::distances::{Divisor, Sketch, Sketches};

/// The roots that a census lacks, and those of them that have been proved since.
#[derive(Debug)]
pub struct MissingRoots<'a> {
    known: &'a Census,
    found: Vec<Disk>,
    /// One sketch for each proved root, and after them those of the latest nodes.
    sketches: Sketches,
    /// For each proved root that has a sketch: its disk, counting on from the known ones into the found
    /// ones, and whether it is the mirror image.
    sketched: Vec<(usize, bool)>,
}

impl<'a> MissingRoots<'a> {
    /// What `known` lacks.
    pub fn new(known: &'a Census) -> Self {
        Self { known, found: Vec::new(), sketches: Sketches::default(), sketched: Vec::new() }
    }

    /// How many roots are still unproved.
    pub fn missing(&self) -> usize {
        let found: usize = self.found.iter().map(Disk::multiplicity).sum();
        self.known.degree().saturating_sub(self.known.count() + found)
    }

    /// The disks proved so far.
    pub fn into_found(self) -> Vec<Disk> {
        self.found
    }

    /// Places one node for each missing root, at a cost of O(d) each.
    ///
    /// `None` if their number is wrong, or if `stop` returns true.
    pub fn place<'b>(
        &'b mut self,
        points: &'b [Point],
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Nodes<'a, 'b>> {
        if points.len() != self.missing() || !self.known.is_consistent() {
            return None;
        }
        let crowd = 32.0 * self.known.degree() as f64;
        let Self { known, found, sketches, sketched } = self;
        let disk = |index: usize| {
            known.disks().get(index).unwrap_or_else(|| &found[index - known.disks().len()])
        };
        sketches.truncate(sketched.len());
        for index in sketched.last().map_or(0, |last| last.0 + 1)..known.disks().len() + found.len()
        {
            let disk = disk(index);
            let is_known = index < known.disks().len();
            let has_mirror = is_known && known.is_real() && !disk.is_on_axis();
            let sketch = Sketch::of_disk(disk, crowd);
            for copy in 0..disk.multiplicity() << usize::from(has_mirror) {
                let mirrored = copy >= disk.multiplicity();
                sketches.push(if mirrored { sketch.conj() } else { sketch });
                sketched.push((index, mirrored));
            }
        }
        points.iter().for_each(|point| sketches.push(Sketch::new(point, Bound::ZERO, crowd)));
        let exact = |j: usize| match sketched.get(j) {
            None => points[j - sketched.len()].clone().into(),
            Some(&(index, true)) => disk(index).conj().to_ball(),
            Some(&(index, false)) => disk(index).to_ball(),
        };
        let divisor =
            |i: usize| (!stop()).then(|| sketches.divisor(sketched.len() + i, &points[i], exact));
        let divisors = share::map(0..points.len(), divisor).into_iter().collect::<Option<_>>()?;
        let sizes = vec![Bound::INFINITE; points.len()];
        let retired = vec![false; points.len()];
        Some(Nodes { remainder: self, points, divisors, sizes, retired })
    }
}

/// One node for each missing root. Give it the polynomial's values, then ask it for proofs.
#[derive(Debug)]
pub struct Nodes<'a, 'b> {
    remainder: &'b mut MissingRoots<'a>,
    points: &'b [Point],
    divisors: Vec<Divisor>,
    /// Bounds on the |Wⱼ|.
    sizes: Vec<Bound>,
    retired: Vec<bool>,
}

impl Nodes<'_, '_> {
    /// log2 of the value of p/a_d at node `i` that would give it a correction of 1.
    pub fn scale(&self, i: usize) -> f64 {
        self.divisors[i].product.log2_norm()
    }

    /// log2 of about the distance from node `i` to the nearest other node or proved root.
    pub fn spacing(&self, i: usize) -> f64 {
        -self.divisors[i].crowding.log2()
    }

    /// Takes a ball that holds p/a_d at node `i`, and returns the node's correction, roughly.
    pub fn set_value(&mut self, i: usize, value: &Ball) -> Wide {
        self.sizes[i] = value.norm() * self.divisors[i].inverse;
        value.centre().to_wide() / self.divisors[i].product
    }

    /// At least the reciprocal of the distance between two nodes.
    #[inline]
    fn nearness(&self, i: usize, j: usize) -> Bound {
        let MissingRoots { sketches, sketched, .. } = &*self.remainder;
        match sketches.get(sketched.len() + i).gap(sketches.get(sketched.len() + j)) {
            Some(gap) => (crate::UP / gap.norm_sqr().sqrt()).into(),
            None => Bound::inverse_norm(self.points[i].difference(&self.points[j])),
        }
    }

    /// Whether Σ |Wⱼ|/|bᵢ − bⱼ| over j ≠ i is below 3/8. `rests` are the sums of |Wⱼ| from each place of `order` on.
    fn is_undisturbed(&self, i: usize, order: &[usize], rests: &[Bound]) -> bool {
        let mut sum = 0.0;
        for (&j, &rest) in order.iter().zip(rests) {
            if sum + (rest * self.divisors[i].crowding).to_f64() < 0.37 {
                return true;
            }
            sum += if j == i { 0.0 } else { (self.sizes[j] * self.nearness(i, j)).to_f64() };
            if sum >= 0.37 {
                return false;
            }
        }
        sum < 0.37
    }

    /// Proves a simple root at each node whose correction `is_ready`, where it can.
    /// The disks are simplified as far as a relative radius of `goal` allows.
    pub fn prove_simple(&mut self, goal: Bound, is_ready: impl Fn(usize, Bound) -> bool + Sync) {
        // The largest corrections come first, so that a node that must wait is soon passed over.
        let mut order: Vec<_> = (0..self.points.len()).collect();
        order.order_by(|&i, &j| {
            self.sizes[j].partial_cmp(&self.sizes[i]).unwrap_or(Ordering::Equal)
        });
        // For each position, at least the sum of the corrections from there on.
        let mut rests = vec![Bound::ZERO; order.len() + 1];
        (0..order.len()).rev().for_each(|at| rests[at] = rests[at + 1] + self.sizes[order[at]]);
        let disk = |i: usize| {
            // A circle of radius r ≥ 2|Wᵢ| around the node takes at most 1/2 from the node itself. If
            // no other node is within 4r, it takes at most (4/3)·Σ|Wⱼ|/|bᵢ − bⱼ| < 1/2 from the rest.
            let mut radius = self.sizes[i].shifted(1);
            let node = &self.points[i];
            // A node that is exactly a root may have any small circle.
            if radius.is_zero() {
                let room = self.spacing(i).min(node.norm().log2() + goal.log2());
                radius = Bound::exp2(room - 64.0);
            }
            if self.retired[i] || !radius.is_finite() || !is_ready(i, radius) {
                return None;
            }
            let has_room = |ball: &Ball| {
                let reach = Bound::norm(ball.centre().difference(node)) + ball.radius() * GUARD;
                reach.shifted(2) * self.divisors[i].crowding < Bound::ONE
            };
            let ball = Ball::new(node.clone(), radius);
            let clearance = -self.divisors[i].crowding.to_wide().exponent() - 3;
            let disk = (!radius.is_zero() && self.is_undisturbed(i, &order, &rests))
                .then(|| Disk::around(ball, goal, has_room))??;
            Some(if self.divisors[i].crowding.is_zero() {
                disk
            } else {
                disk.cleared(node, clearance)
            })
        };
        let disks = share::gather(self.points.len(), 8, |i| Some((i, disk(i)?)));
        for (i, disk) in disks {
            self.retired[i] = true;
            self.remainder.found.push(disk);
        }
    }

    /// Proves, if it can, that a disk of relative radius at most `goal` holds as many roots as `group` has nodes.
    pub fn prove_cluster(&mut self, group: &[usize], goal: Bound) -> bool {
        let Some(centre) = group.first().map(|&i| &self.points[i]) else { return false };
        let offset = |point: &Point| point.difference(centre);
        // On circles of radius r or more, the group gives at most Σ|Wⱼ|/(r − spread) ≤ 1/2.
        let spread = group
            .iter()
            .map(|&i| Bound::norm(offset(&self.points[i])))
            .fold(Bound::ZERO, Bound::max);
        let radius = spread + group.iter().map(|&i| self.sizes[i]).sum::<Bound>().shifted(1);
        let disk = Disk::counted(Ball::new(centre.clone(), radius), group.len());
        if !radius.is_finite()
            || radius.is_zero()
            || !disk.meets(goal)
            || group.iter().any(|&i| self.retired[i])
        {
            return false;
        }
        let outside: Vec<_> = (0..self.points.len()).filter(|j| !group.contains(j)).collect();
        let MissingRoots { known, found, .. } = &mut *self.remainder;
        let mirrors = known.disks().iter().filter(|_| known.is_real()).map(Disk::conj);
        let proved = known.disks().iter().chain(&*found).cloned().chain(mirrors);
        let gaps: Vec<_> = proved
            .map(|other| (Bound::inverse_norm(disk.offset(&other)), other.radius()))
            .collect();
        // A circle of radius R that has the other nodes outside takes Σ|Wⱼ|/(|bⱼ − centre| − R) from them at most.
        // If that is below 1/2 and no proved disk comes within R, then R is a clearance.
        let is_clear = |reach: Bound| {
            let others = outside.iter().map(|&j| {
                let nearness = Bound::inverse_norm(offset(&self.points[j]));
                self.sizes[j] * nearness * (reach * nearness).geometric()
            });
            others.sum::<Bound>() < 0.5.into()
                && gaps.iter().all(|&(nearness, radius)| (reach + radius) * nearness < Bound::ONE)
        };
        if outside.len() + group.len() != self.points.len() || !is_clear(radius * GUARD) {
            return false;
        }
        // A change of variable needs more room than the margin, so the widest clearance is sought by bisection.
        let mut clearance = disk.clearance();
        let mut too_wide = centre.to_wide().exponent();
        while too_wide - clearance > 1 {
            let middle = clearance.midpoint(too_wide);
            if is_clear(Bound::power_of_two(middle)) {
                clearance = middle
            } else {
                too_wide = middle
            }
        }
        found.push(disk.with_clearance(clearance));
        group.iter().for_each(|&i| self.retired[i] = true);
        true
    }

    /// The nodes that are not retired, grouped by the connected components of their Gerschgorin
    /// disks. Each group has about as many roots near it as nodes. `None` if `stop` returns true.
    pub fn groups(&self, stop: &dyn Fn() -> bool) -> Option<Vec<Vec<usize>>> {
        let left: Vec<usize> = (0..self.points.len()).filter(|&i| !self.retired[i]).collect();
        let radii: Vec<_> = self.sizes.iter().map(|&size| size * (2 * left.len()) as f64).collect();
        // A disk that is too small to reach any node is in a group only if another reaches it.
        let is_wide = |&i: &usize| radii[i] * self.divisors[i].crowding >= Bound::ONE;
        let (mut left, mut narrow): (Vec<_>, Vec<_>) = left.into_iter().partition(is_wide);
        let mut groups = Vec::new();
        while let Some(first) = left.pop() {
            let mut group = vec![first];
            let mut next = 0;
            while let Some(&i) = group.get(next) {
                if stop() {
                    return None;
                }
                let meets =
                    |&mut j: &mut usize| radii[i].max(radii[j]) * self.nearness(i, j) >= Bound::ONE;
                group.extend(left.extract_if(.., meets));
                if is_wide(&i) {
                    group.extend(narrow.extract_if(.., meets));
                }
                next += 1;
            }
            group.order();
            groups.push(group);
        }
        groups.extend(narrow.into_iter().map(|i| vec![i]));
        Some(groups)
    }
}
