//! Aberth's iteration on up to millions of roots, from values of p/p′ alone.
//!
//! The sums Σ 1/(z − zⱼ) come from trees. Points that have settled are put into trees of their own, which are built
//! once, so a sweep costs only what still moves.

use bigfloat_series::Complex64;
use numeric_runtime::Sort;
use numeric_runtime::lanes::two_sum;

use crate::flow::{Probe, spread};
use crate::tree::{Charge, MOST_TERMS, Tree, survey};

/// A step below this share of the spacing is the last.
const LAST_STEP: f64 = 1e-4;
/// The terms that give the field of the moving points well enough to steer them.
const FEW_TERMS: usize = 8;

/// An approximation to a root.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Member {
    /// The point, rounded.
    pub high: Complex64,
    /// What that lacks.
    pub low: Complex64,
    /// About the distance to the nearest other point or to zero, whichever is less.
    pub spacing: f64,
    /// Whether it needs values that are better than `f64`.
    pub(crate) is_delicate: bool,
    is_moving: bool,
}

impl Member {
    /// A point to start from.
    pub fn new(high: Complex64) -> Self {
        Self {
            high,
            low: Complex64::ZERO,
            spacing: high.norm(),
            is_delicate: false,
            is_moving: true,
        }
    }

    fn charge(&self, weight: usize, index: usize) -> Charge {
        Charge { high: self.high, low: self.low, weight: weight as f64, index }
    }

    /// Moves it by `step`.
    pub fn shift(&mut self, step: Complex64) {
        (self.high, self.low) = two_sum(self.high, self.low + step);
    }
}

/// One point for each root that is sought.
pub(crate) struct Cloud {
    fixed: Vec<Tree>,
    /// The moving points, and some that have settled since the last were set aside.
    active: Vec<Member>,
    settled: Vec<Member>,
    degree: f64,
    /// The largest modulus at the start. No step is much longer, since far beyond the roots the values may be noise.
    extent: f64,
    sweeps: usize,
}

fn charges(members: &[Member]) -> Vec<Charge> {
    members.iter().enumerate().map(|(index, member)| member.charge(1, index)).collect()
}

impl Cloud {
    /// `known` are the other roots, each with its multiplicity.
    pub fn new(starts: Vec<Member>, known: &[(Member, usize)]) -> Self {
        let roots = known.iter().map(|(root, times)| root.charge(*times, 0));
        Self {
            fixed: vec![Tree::new(roots.collect(), MOST_TERMS)],
            degree: (starts.len() + known.iter().map(|root| root.1).sum::<usize>()) as f64,
            extent: starts
                .iter()
                .chain(known.iter().map(|root| &root.0))
                .map(|member| member.high.l1_norm())
                .fold(0.0, f64::max),
            active: starts.into_iter().map(|member| Member { is_moving: true, ..member }).collect(),
            settled: Vec::new(),
            sweeps: 0,
        }
    }

    /// How many points still move.
    pub fn moving(&self) -> usize {
        self.active.iter().filter(|member| member.is_moving).count()
    }

    /// Moves each point that has not settled. `quotients` gives p/p′ at them, or `None` where p cannot be told from zero.
    pub fn sweep(&mut self, quotients: impl FnOnce(&mut [Member]) -> Vec<Option<Complex64>>) {
        if 2 * self.moving() < self.active.len() {
            let settled: Vec<_> = self.active.extract_if(.., |member| !member.is_moving).collect();
            self.fixed.push(Tree::new(charges(&settled), MOST_TERMS));
            self.settled.extend(settled);
        }
        let own = Tree::new(charges(&self.active), FEW_TERMS);
        let is_moving = |charge: &Charge| self.active[charge.index].is_moving;
        let points: Vec<_> = own.charges.iter().copied().filter(is_moving).collect();
        // The field of the settled points must cancel in p′/p, down to that of the few that are left.
        let terms = FEW_TERMS + (self.degree / points.len().max(1) as f64).ln() as usize;
        let trees: Vec<_> =
            self.fixed.iter().map(|tree| (tree, terms)).chain([(&own, FEW_TERMS)]).collect();
        let sums = survey::<false>(&trees, &points);
        let mut members: Vec<_> = points.iter().map(|charge| self.active[charge.index]).collect();
        for (member, sums) in members.iter_mut().zip(&sums) {
            member.spacing = sums.crowding.recip().min(member.high.norm_sqr()).sqrt();
        }
        let quotients = quotients(&mut members);
        self.sweeps += 1;
        for (((charge, mut member), sums), quotient) in
            points.iter().zip(members).zip(sums).zip(quotients)
        {
            let step = quotient.map_or(Complex64::ZERO, |q| q.fdiv(q * sums.field - 1.0));
            let size = |z: Complex64| z.norm_sqr().sqrt();
            let step = step / (size(step) / (size(member.high) + self.extent)).max(1.0);
            let moved = size(member.high + step);
            if moved > 1e-140 && moved < 1e140 {
                member.shift(step);
                member.is_moving =
                    quotient.is_some_and(|q| size(q).max(size(step)) > LAST_STEP * member.spacing);
            } else {
                member.shift(Complex64::from_polar(
                    member.spacing / 2.0,
                    (charge.index + self.sweeps) as f64,
                ));
            }
            self.active[charge.index] = member;
        }
    }

    /// Starts the moving points over, [spread](spread) like the roots that the others leave. `field` gives p′/p.
    ///
    /// Points that are far from any free root travel about one spacing in a sweep, and m of them need about m sweeps.
    pub fn restart(&mut self, mut field: impl FnMut(&[Complex64]) -> Option<Vec<Complex64>>) {
        let is_lost = |member: &Member| member.is_moving && !member.is_delicate;
        let (lost, kept): (Vec<_>, Vec<_>) = self.active.iter().copied().partition(is_lost);
        let mut radii: Vec<_> = lost.iter().map(|member| member.high.norm()).collect();
        radii.order_by(f64::total_cmp);
        let rest = Tree::new(charges(&kept), MOST_TERMS);
        let trees: Vec<_> =
            self.fixed.iter().chain([&rest]).map(|tree| (tree, MOST_TERMS)).collect();
        let deflated = |probes: &[Probe]| {
            let points: Vec<_> = probes.iter().map(Probe::point).collect();
            let charges: Vec<_> =
                points.iter().map(|&high| Charge { high, ..Charge::default() }).collect();
            let known = survey::<false>(&trees, &charges);
            Some(
                field(&points)?
                    .into_iter()
                    .zip(known)
                    .map(|(all, known)| all - known.field)
                    .collect(),
            )
        };
        if let Some(points) = spread(&radii, &[], deflated) {
            self.active = kept.into_iter().chain(points.into_iter().map(Member::new)).collect();
        }
    }

    /// All the points, whether or not they have settled.
    pub fn into_members(mut self) -> Vec<Member> {
        self.settled.append(&mut self.active);
        self.settled
    }
}
