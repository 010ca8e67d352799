//! Polynomials in a power of the variable: p(x) = q(xᵏ).

use std::f64::consts::TAU;

use bigfloat_series::{Ball, Bound, Coefficients, Complex, Complex64, IBig, Number, Point, Wide};
use cover::Domain;
use fastevals::Table;
use kantorovich::{Census, Disk};

use crate::costs::{self, Nanoseconds};
use crate::find::recover::tighten_clusters;
use crate::ledger::Ledger;
use crate::problem::{Area, Method, Problem, Repeats};
use crate::refine::{finer, refine};
use crate::step::{Aim, Context, Offer, Outcome, Step};

/// A root of q is mapped within 2 to this power of its modulus, where the k-th root's slope changes by 1/63 at most.
const REACH: i64 = -7;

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
        // The disks that come back are refined on p itself, which needs their roots to be simple.
        let table = problem.table;
        ledger.plane().filter(|_| ledger.repeats() == Repeats::Excluded && table.is_sharp())?;
        let k = *self.k.get_or_insert_with(|| common_divisor(table));
        (k > 1).then(|| Aim::Plane.at(costs::substitute_power(table.degree(), k, table.is_real())))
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
            repeats: Repeats::Excluded,
            method: Method::Auto,
            depth: problem.depth + 1,
            ..*problem
        };
        let (mut found, mut goal) = (isolate(&reduced, control), problem.goal);
        for _ in 0..MOST_ROUNDS {
            let lacks_room = |disk: &Disk| !power.can_map(disk);
            if tighten_clusters(&table, &mut found, goal, lacks_room, control).is_some()
                || refine(&table, &mut found, goal, lacks_room, control).is_some()
            {
                break;
            }
            goal = finer(goal);
        }
        let census = Census::new(power.degree, table.is_real());
        *ledger = found.carried(census, |disk| power.images(disk, problem.goal), Some(Vec::new()));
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
}

impl<'a> Power<'a> {
    /// For a k that divides every power of the problem.
    pub fn new(problem: &Problem<'a>, k: usize) -> Self {
        Self {
            source: problem.source,
            first: problem.table.offset(),
            degree: problem.table.degree(),
            k,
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

    /// The disks of the k roots of xᵏ = y, for y in this disk.
    fn images(&self, disk: &Disk, goal: Bound) -> Option<Vec<Disk>> {
        let (y, wide, k) = (Ball::from(disk.centre()), disk.to_wide(), self.k);
        let bits = (wide.log2_norm() - disk.radius().log2()).max(53.0) as usize
            + 16
            + 2 * k.ilog2() as usize;
        let order = Ball::from(IBig::from(k));
        let (whole, rest) =
            (wide.exponent().div_euclid(k as i64), wide.exponent().rem_euclid(k as i64));
        let modulus = ((rest as f64 + wide.mantissa().norm().log2()) / k as f64).exp2();
        let image = |j: usize| {
            let angle = (wide.mantissa().arg() + TAU * j as f64) / k as f64;
            let mut x =
                Ball::from(Point::from(Wide::new(Complex64::from_polar(modulus, angle), whole)));
            // With y = xᵏ·(1 + e), a root is x·(1 + e)^(1/k), which is within 2|x·e|/k of x for |e| ≤ 1/2.
            let excess = |x: &Ball| y.div(&x.pow(k as u64, bits), bits).sub(&Ball::ONE, bits);
            for _ in 0..(bits / 16).ilog2() + 1 {
                x = x.add(&x.mul(&excess(&x), bits).div(&order, bits), bits).into_centre().into();
            }
            let excess =
                Some(excess(&x).norm()).filter(|&excess| excess < Bound::power_of_two(-2))?;
            let root =
                Ball::new(x.centre().clone(), x.norm() * excess * (2.0 / k as f64).next_up());
            let slope = root.div(&y.mul(&order, 64), 64);
            let slope =
                Ball::new(slope.centre().clone(), slope.radius() + slope.norm() * (1.0 / 62.0));
            disk.mapped(&root, &slope, wide.exponent() + REACH, goal)
        };
        (0..k).map(image).collect()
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
        let power = Power { source: &[0], first: 0, degree: 2, k: 2 };
        let (centre, radius) = (Point::from(2.0), Bound::power_of_two(-15));
        let disk =
            Disk::vouched(Ball::new(centre.clone(), radius), 1, false, -1, Bound::ONE).unwrap();
        let edge = &centre - &(disk.radius().to_f64() * (1.0 - 1e-12)).into();
        let image = power.images(&disk, 1e-3.into()).unwrap().remove(0);
        let error = Ball::from(edge).sqrt(200).sub(&image.centre().into(), 200).norm();
        assert!(error <= image.radius() && image.radius() < error * 1.1);
    }
}
