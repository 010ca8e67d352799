//! Polynomials in a power of the variable: p(x) = q(xᵏ).

use std::f64::consts::TAU;
use std::iter::StepBy;
use std::ops::Range;
use std::sync::OnceLock;

use bigfloat_series::{Ball, Bound, Coefficients, Complex, Complex64, IBig, Number, Point, Wide};
use cover::Domain;
use fastevals::Table;
use kantorovich::{Census, Disk};

use crate::costs::{self, Nanoseconds};
use crate::ledger::Ledger;
use crate::ledger::problem::{Problem, Repeats};
use crate::options::Method;
use crate::options::region::Area;
use crate::steps::newton::{finer, refine};
use crate::steps::recover::tighten_clusters;
use crate::steps::step::{Aim, Context, Offer, Outcome, Step};

/// A root of q is mapped within 2 to this power of its modulus, where the k-th root's slope changes by 1/63 at most.
const REACH: i64 = -7;

/// Below this relative radius, it is cheaper to refine the roots of q than those of p.
const MANY_DIGITS: f64 = 1e-25;

/// The disks of q are refined at most this often before they are mapped back.
const MOST_ROUNDS: usize = 4;

/// Solves q in the place of p. It has a fraction of the degree, and of the cancellation.
#[derive(Default)]
pub(crate) struct SubstitutePower {
    k: Option<usize>,
}

impl Step for SubstitutePower {
    fn name(&self) -> &'static str {
        "substitute power"
    }

    fn offer(&mut self, Context { problem, .. }: &Context, ledger: &Ledger) -> Option<Offer> {
        let (table, disks) = (problem.table, ledger.census().disks());
        // The disks that come back may be refined on p itself, which needs their roots to be simple.
        let aim = if ledger.proof().is_none() {
            ledger.plane().filter(|_| ledger.repeats() == Repeats::Excluded).map(|_| Aim::Plane)?
        } else {
            let is_simple = problem.goal < MANY_DIGITS.into()
                && disks.iter().all(|disk| disk.multiplicity() == 1);
            (is_simple && problem.areas.iter().all(|area| area.outline.is_none()))
                .then_some(Aim::Digits)?
        };
        let k =
            *self.k.get_or_insert_with(|| if table.is_sharp() { common_divisor(table) } else { 1 });
        (k > 1).then(|| aim.at(costs::substitute_power(table.degree(), k, table.is_real())))
    }

    fn run(
        &mut self,
        &Context { problem, control, isolate }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        let power = Power::new(problem, self.k.replace(1).unwrap_or(1));
        let Ok(table) = control.table(&power) else { return Outcome::Done };
        let reduced = Problem {
            table: &table,
            source: &power,
            areas: &power.areas(problem.areas),
            repeats: if ledger.census().is_complete() {
                Repeats::Excluded
            } else {
                ledger.repeats()
            },
            method: Method::Auto,
            depth: problem.depth + 1,
            ..*problem
        };
        let (mut found, mut goal) = (isolate(&reduced, control), problem.goal);
        let is_wanted = |disk: &Disk| power.turns(disk).next().is_some() || !disk.meets(0.5.into());
        if goal < MANY_DIGITS.into() {
            refine(
                &table,
                &mut found,
                goal.shifted(-2),
                |disk| disk.multiplicity() == 1 && is_wanted(disk),
                control,
            );
        }
        for _ in 0..MOST_ROUNDS {
            let lacks_room = |disk: &Disk| !power.can_map(disk) && is_wanted(disk);
            if tighten_clusters(&table, &mut found, goal, lacks_room, control).is_some()
                || refine(&table, &mut found, goal, lacks_room, control).is_some()
            {
                break;
            }
            goal = finer(goal);
        }
        let (census, turn) = (Census::new(power.degree, table.is_real()), OnceLock::new());
        let most = found.census().disks().iter().map(|disk| power.bits(disk)).max().unwrap_or(0);
        let turn = || turn.get_or_init(|| Ball::root_of_unity(power.k as u64, most)).clone();
        let images = |disk: &Disk| {
            power.images(disk, &turn, problem.goal).filter(|_| !control.stopped() || most < 256)
        };
        let carried = found.carried(census, images, Some(Vec::new()));
        if carried.proof().is_some() || ledger.proof().is_none() {
            *ledger = carried;
        }
        Outcome::Final
    }
}

/// The greatest common divisor of the powers that occur.
fn common_divisor(table: &Table) -> usize {
    let mut k = table.degree();
    for mut power in (1..table.degree()).filter(|&power| !table.coefficient(power).is_zero()) {
        while power > 0 {
            (k, power) = (power, k % power);
        }
        if k == 1 {
            break;
        }
    }
    k
}

/// The polynomial q.
pub(crate) struct Power<'a> {
    source: &'a dyn Coefficients,
    /// The source's index of the constant term, and the degree of p.
    first: usize,
    degree: usize,
    k: usize,
    /// Whether only the real roots of a real polynomial are wanted.
    real_only: bool,
}

impl<'a> Power<'a> {
    /// For a k that divides every power of the problem.
    pub fn new(problem: &Problem<'a>, k: usize) -> Self {
        Self {
            source: problem.source,
            first: problem.table.offset(),
            degree: problem.table.degree(),
            k,
            real_only: problem.table.is_real()
                && matches!(problem.areas, [Area { domain: Domain::Line, .. }]),
        }
    }

    /// Areas that hold the k-th powers of all in `areas`.
    fn areas(&self, areas: &[Area]) -> Vec<Area> {
        match areas {
            [Area { domain: Domain::Line, .. }] if self.k.is_multiple_of(2) => {
                vec![Area::positive_axis()]
            }
            [Area { domain: Domain::Line, .. }] => vec![Area::all(Domain::Line)],
            _ => Vec::new(),
        }
    }

    /// Whether a disk of q is small enough for its images to have their margins.
    fn can_map(&self, disk: &Disk) -> bool {
        disk.radius().log2() + 8.0 < disk.clearance().min(disk.to_wide().exponent() + REACH) as f64
    }

    /// The j of the wanted roots of xᵏ = y, which have the angles (arg y + 2πj)/k. Mirror images are left out.
    fn turns(&self, disk: &Disk) -> StepBy<Range<usize>> {
        let (k, is_negative) = (self.k, usize::from(disk.to_wide().mantissa().re < 0.0));
        let half = (k - is_negative) / 2;
        match (self.source.is_real() && disk.is_on_axis(), self.real_only) {
            (false, false) => (0..k).step_by(1),
            (true, false) => (0..half + 1).step_by(1),
            // A disk that is off the axis of a real polynomial has no real root.
            (false, true) => (0..0).step_by(1),
            (true, true) => match (is_negative, k % 2) {
                (0, 0) => (0..k).step_by(half),
                (0, _) => (0..1).step_by(1),
                (_, 0) => (0..0).step_by(1),
                _ => (half..half + 1).step_by(1),
            },
        }
    }

    /// The precision that the images of a disk need.
    fn bits(&self, disk: &Disk) -> usize {
        (disk.to_wide().log2_norm() - disk.radius().log2()).max(53.0) as usize
            + 16
            + 2 * self.k.ilog2() as usize
    }

    /// A ball around root j of xᵏ = y, for the centre y of a disk.
    fn root(&self, disk: &Disk, j: usize) -> Option<Ball> {
        let (y, wide, k, bits) =
            (Ball::from(disk.centre()), disk.to_wide(), self.k, self.bits(disk));
        let (whole, rest) =
            (wide.exponent().div_euclid(k as i64), wide.exponent().rem_euclid(k as i64));
        let modulus = ((rest as f64 + wide.mantissa().norm().log2()) / k as f64).exp2();
        let mut guess =
            Complex64::from_polar(modulus, (wide.mantissa().arg() + TAU * j as f64) / k as f64);
        if disk.is_on_axis() && guess.im.abs() < 1e-12 * modulus {
            guess.im = 0.0;
        }
        // With y = xᵏ·(1 + e), a root is x·(1 + e)^(1/k), which is within 2|x·e|/k of x for |e| ≤ 1/2.
        let excess = |x: &Ball, bits: usize, known: usize| {
            let power = x.pow(k as u64, bits);
            let left = bits.saturating_sub(known) + 8;
            y.sub(&power, bits).rounded(left).div(&power.rounded(left), left)
        };
        let spare = 8 + k.ilog2() as usize;
        let mut levels = vec![bits];
        while let Some(&last) = levels.last().filter(|&&last| last > 2 * spare + 8) {
            levels.push(last / 2 + spare);
        }
        let (mut x, mut known) = (Ball::from(Point::from(Wide::new(guess, whole))), 0);
        for level in levels.into_iter().rev() {
            let step = x
                .mul(&excess(&x, level, known), level - known)
                .div(&IBig::from(k).into(), level - known);
            (x, known) =
                (x.add(&step, level).into_centre().into(), level.saturating_sub(2 * spare));
        }
        let excess = Some(excess(&x, bits, known).norm())
            .filter(|&excess| excess < Bound::power_of_two(-2))?;
        Some(Ball::new(x.centre().clone(), x.norm() * excess * (2.0 / k as f64).next_up()))
    }

    /// The disks of the wanted roots of xᵏ = y, for y in this disk. `turn` gives e^(2πi/k).
    fn images(&self, disk: &Disk, turn: &dyn Fn() -> Ball, goal: Bound) -> Option<Vec<Disk>> {
        let (mut turns, bits) = (self.turns(disk), self.bits(disk));
        let Some(first) = turns.next() else { return disk.meets(0.5.into()).then(Vec::new) };
        let factor = if self.real_only { (-1.0).into() } else { turn().rounded(bits) };
        let next = |root: &Ball| turns.next().map(|_| root.mul(&factor, bits));
        let scaled = Ball::from(disk.centre()).rounded(64).mul(&IBig::from(self.k).into(), 64);
        let image = |root: Ball| {
            let slope = root.clone().rounded(64).div(&scaled, 64);
            let slope =
                Ball::new(slope.centre().clone(), slope.radius() + slope.norm() * (1.0 / 62.0));
            disk.mapped(&root, &slope, disk.to_wide().exponent() + REACH, goal)
        };
        std::iter::successors(Some(self.root(disk, first)?), next).map(image).collect()
    }
}

impl Coefficients for Power<'_> {
    fn terms(&self) -> usize {
        self.degree / self.k + 1
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.source.ball(self.first + k * self.k, bits)
    }

    fn is_real(&self) -> bool {
        self.source.is_real()
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        self.source.exact(self.first + k * self.k)
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        let round = |(i, value)| {
            self.source.rounded(self.first + (start + i) * self.k, std::slice::from_mut(value))
        };
        out.iter_mut()
            .enumerate()
            .map(round)
            .try_fold(0.0, |most: f64, error| Some(most.max(error?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_holds_the_root_of_a_root_on_the_edge_of_its_disk() {
        // Towards zero the square root is steeper than at the centre.
        let power = Power { source: &[0], first: 0, degree: 2, k: 2, real_only: false };
        let (centre, radius) = (Point::from(2.0), Bound::power_of_two(-15));
        let disk =
            Disk::vouched(Ball::new(centre.clone(), radius), 1, false, -1, Bound::ONE).unwrap();
        let edge = &centre - &(disk.radius().to_f64() * (1.0 - 1e-12)).into();
        let image = power.images(&disk, &|| (-1.0).into(), 1e-3.into()).unwrap().remove(0);
        let error = Ball::from(edge).sqrt(200).sub(&image.centre().into(), 200).norm();
        assert!(error <= image.radius() && image.radius() < error * 1.1);
    }
}
