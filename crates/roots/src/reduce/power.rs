//! Polynomials in a power of the variable: p(x) = q(xᵏ).

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::iter::StepBy;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use bigfloat_series::{Ball, Bound, Complex64, IBig, Point, Wide};
use cover::Domain;
use fastevals::Table;
use kantorovich::Disk;

use super::traits::{Images, Map, Reduction, Unmapped};
use crate::control::Control;
use crate::error::Error;
use crate::input::Shared;
use crate::input::dense::Dense;
use crate::input::strided::strided;
use crate::ledger::problem::Task;
use crate::settings::region::Area;
use crate::settings::{Job, Method, Settings};

/// A root of q is mapped within 2 to this power of its modulus, where the k-th root's slope changes by 1/63 at most.
const REACH: i64 = -7;

/// Below this relative radius, it is cheaper to refine the roots of q than those of p.
pub(crate) const MANY_DIGITS: f64 = 1e-25;

/// The greatest common divisor of the powers that occur.
pub(crate) fn common_divisor(table: &Table) -> usize {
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

/// Solves q in the place of p. It has a fraction of the degree, and of the cancellation.
pub(crate) struct Power {
    /// The degree of p.
    degree: usize,
    k: usize,
    is_real: bool,
    is_square_free: bool,
    /// Whether only the real roots of a real polynomial are wanted.
    real_only: bool,
    /// A disk of q is brought to this relative radius before it is mapped, since its k images cost more than that.
    least: Bound,
    /// e^(2πi/k) at each precision that was asked for.
    turns: Mutex<BTreeMap<usize, Ball>>,
}

impl Power {
    /// For a k that divides every power of the table.
    pub fn new(table: &Table, k: usize, task: &Task, is_square_free: bool) -> Self {
        Self {
            is_square_free,
            degree: table.degree(),
            k,
            is_real: table.is_real(),
            real_only: table.is_real() && task.is_on_line() && !task.is_whole,
            least: if task.goal < MANY_DIGITS.into() { task.goal.shifted(-2) } else { Bound::ONE },
            turns: Mutex::default(),
        }
    }

    /// Precisions are rounded up to four in each octave, so that it is computed for few.
    fn turn(&self, bits: usize) -> Ball {
        let level = bits.next_multiple_of(1 << (bits.ilog2() - 2));
        let mut known = self.turns.lock().unwrap_or_else(PoisonError::into_inner);
        let turn = known.entry(level).or_insert_with(|| Ball::root_of_unity(self.k as u64, level));
        turn.clone().rounded(bits)
    }

    /// Whether a disk of q is small enough for its images to have their margins.
    fn can_map(&self, disk: &Disk) -> bool {
        let room = disk.clearance().min(disk.to_wide().exponent() + REACH);
        disk.radius().log2() + 8.0 < room as f64 && disk.meets(self.least)
    }

    /// The j of the wanted roots of xᵏ = y, which have the angles (arg y + 2πj)/k. Mirror images are left out.
    fn turns(&self, disk: &Disk) -> StepBy<Range<usize>> {
        let k = self.k;
        let is_negative = usize::from(disk.to_wide().mantissa().re < 0.0);
        let half = (k - is_negative) / 2;
        match (self.is_real && disk.is_on_axis(), self.real_only) {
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
        let y = Ball::from(disk.centre());
        let wide = disk.to_wide();
        let k = self.k;
        let bits = self.bits(disk);
        let whole = wide.exponent().div_euclid(k as i64);
        let rest = wide.exponent().rem_euclid(k as i64);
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
        let mut x = Ball::from(Point::from(Wide::new(guess, whole)));
        let mut known = 0;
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

    /// The disks of the wanted roots of xᵏ = y, for y in this disk.
    fn roots(&self, disk: &Disk, goal: Bound) -> Option<Images> {
        let mut turns = self.turns(disk);
        let bits = self.bits(disk);
        let first = turns.next()?;
        let factor = if self.real_only { (-1.0).into() } else { self.turn(bits) };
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

impl Reduction for Power {
    fn parts<'a>(&self, input: &Shared<'a>, job: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        Ok(vec![Dense::whole(strided(input.coefficients()?, 0, self.degree, self.k), job)?])
    }

    /// Its areas hold the k-th powers of all the points that are wanted.
    fn task(&self, task: &Task, _: &Settings) -> Task {
        let line =
            if self.k.is_multiple_of(2) { Area::positive_axis() } else { Area::all(Domain::Line) };
        let areas = task.is_on_line().then_some(line).into_iter().collect();
        Task { areas, is_square_free: self.is_square_free, method: Method::Auto, ..task.deeper() }
    }

    fn map(&self) -> Option<&dyn Map> {
        Some(self)
    }
}

impl Map for Power {
    fn degree(&self) -> Option<usize> {
        Some(self.degree)
    }

    fn is_idle(&self, disk: &Disk) -> bool {
        self.turns(disk).next().is_none() && disk.meets(0.5.into())
    }

    fn images(&self, disk: &Disk, goal: Bound, control: &Control) -> Result<Images, Unmapped> {
        if let Some(shortfall) = control.interruption().filter(|_| self.bits(disk) >= 256) {
            return Err(Unmapped::Never(shortfall));
        }
        self.can_map(disk).then(|| self.roots(disk, goal)).flatten().ok_or(Unmapped::TooWide)
    }

    fn goal(&self, goal: Bound) -> Bound {
        goal.shifted(-2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_holds_the_root_of_a_root_on_the_edge_of_its_disk() {
        // Towards zero the square root is steeper than at the centre.
        let task = Task::new(&Settings::default(), Bound::ONE);
        let power = Power::new(&Table::new(&[Complex64::I; 3]).unwrap(), 2, &task, true);
        let centre = Point::from(2.0);
        let radius = Bound::power_of_two(-15);
        let disk =
            Disk::vouched(Ball::new(centre.clone(), radius), 1, false, -1, Bound::ONE).unwrap();
        let edge = &centre - &(disk.radius().to_f64() * (1.0 - 1e-12)).into();
        let image = power.roots(&disk, 1e-3.into()).unwrap().remove(0);
        let error = Ball::from(edge).sqrt(200).sub(&image.centre().into(), 200).norm();
        assert!(error <= image.radius() && image.radius() < error * 1.1);
    }
}
