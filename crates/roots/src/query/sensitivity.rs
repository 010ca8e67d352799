//! How far rounding the coefficients moves each root. These are estimates, and no proof rests on them.

use bigfloat_series::{Ball, Bound, Coefficients, Complex64, ROUNDOFF};
use fastevals::precise::evaluate_parts;
use fastevals::{Table, evaluate};
use kantorovich::Disk;

use crate::error::Error;
use crate::query::origin;
use crate::query::solution::Solution;
use crate::query::solver::Solver;
use crate::query::tolerance::Majorant;
use crate::settings::Uncertainty;

/// Coefficients that were computed in floats are taken to be off by up to so many roundings.
const ROUNDINGS: f64 = 64.0;
/// Few terms are summed at each root if the degree is more than so many times the number of roots.
const FEW_ROOTS: usize = 64;
/// The first and the last precision at which such a sum is tried.
const SUM_BITS: (usize, usize) = (128, 1 << 20);

impl Solution {
    /// For each disk, about Σ|aₖ||z|ᵏ/|z·p′(z)|: how many times a small relative change of the coefficients is magnified in
    /// the root. It is infinite for a disk of several roots, and zero for a root at zero.
    ///
    /// The coefficients are those of the powers in the polynomial that was solved. It is an error if they are found to be
    /// others, or if a series was solved.
    pub fn conditions<C: Coefficients + ?Sized>(
        &self,
        coefficients: &C,
    ) -> Result<Vec<f64>, Error> {
        self.conditions_of(&coefficients, self.roots())
    }

    fn conditions_of(&self, source: &dyn Coefficients, disks: &[Disk]) -> Result<Vec<f64>, Error> {
        let is_same = self.check_powers(source)?;
        Solver::new().on_threads(|| {
            if !is_same {
                origin::check_values(source, disks)?;
            }
            conditions(source, disks)
        })?
    }

    /// After a search of a circle, how many roots are proved to be off it, but by no more than rounding the coefficients to
    /// floats can cause. That is the case where a polynomial is symmetric only to rounding.
    pub fn near_misses<C: Coefficients + ?Sized>(&self, coefficients: &C) -> Result<usize, Error> {
        let (disks, gaps): (Vec<_>, Vec<_>) = self.passed_over().iter().cloned().unzip();
        if disks.is_empty() {
            return Ok(0);
        }
        let all = disks.iter().zip(gaps).zip(self.conditions_of(&coefficients, &disks)?);
        let near = all.filter(|((_, gap), condition)| *gap <= ROUNDINGS * ROUNDOFF * condition);
        Ok(near.map(|((disk, _), _)| disk.multiplicity()).sum())
    }
}

/// The powers of a source, if they and the roots are so few that a table of all the coefficients is not worth its memory.
pub(crate) fn few_powers(source: &dyn Coefficients, roots: usize) -> Option<Vec<usize>> {
    if FEW_ROOTS * roots >= source.terms() {
        return None;
    }
    source.sparse_powers().filter(|powers| powers.len().pow(2) < source.terms())
}

/// The condition number of one disk, from the terms that have these powers.
fn condition_from_terms(source: &dyn Coefficients, powers: &[usize], disk: &Disk) -> f64 {
    if disk.radius().is_zero() {
        return 0.0;
    }
    if disk.multiplicity() > 1 {
        return f64::INFINITY;
    }
    let z = Ball::from(disk.centre());
    let mut bits = SUM_BITS.0;
    while bits <= SUM_BITS.1 {
        // These are Σ|aₖ||z|ᵏ and z·p′(z), for the polynomial without its roots at zero.
        let mut size = Bound::ZERO;
        let mut slope = Ball::ZERO;
        for &power in powers {
            let k = power - powers[0];
            let term = source.ball(power, bits).mul(&z.pow(k as u64, bits), bits);
            size = size + term.norm();
            slope = slope.add(&term.mul(&(k as f64).into(), bits), bits);
        }
        if slope.relative_radius() < 1e-9.into() {
            return (size * slope.inverse_norm()).to_f64();
        }
        bits *= 2;
    }
    f64::INFINITY
}

fn conditions(source: &dyn Coefficients, disks: &[Disk]) -> Result<Vec<f64>, Error> {
    if let Some(powers) = few_powers(source, disks.len()) {
        return Ok(disks.iter().map(|disk| condition_from_terms(source, &powers, disk)).collect());
    }
    let mut table = Table::new(source)?;
    let zeros = table.remove_zero_roots();
    let (moduli, _) =
        Majorant::new(&Uncertainty::relative(1)?.distances(&table, source.terms()), zeros)?;
    let point = |disk: &Disk| disk.to_complex().unwrap_or(f64::NAN.into());
    let points: Vec<Complex64> = disks.iter().map(point).collect();
    let clear = |at: fastevals::Evaluation| {
        Some(at.slope()).filter(|&slope| at.slope_error().shifted(5) < Bound::norm(slope))
    };
    let mut slopes: Vec<_> = evaluate(&table, &points).into_iter().map(clear).collect();
    let is_simple = |disk: &Disk| disk.multiplicity() == 1 && !disk.radius().is_zero();
    let hard: Vec<_> =
        (0..disks.len()).filter(|&i| slopes[i].is_none() && is_simple(&disks[i])).collect();
    let centres: Vec<_> = hard.iter().map(|&i| disks[i].centre()).collect();
    for (i, at) in
        hard.into_iter().zip(evaluate_parts(&table, &centres, [None, Some(8)], &|| false))
    {
        slopes[i] = Some(at.slope().centre().to_wide());
    }
    let condition = |(disk, slope): (&Disk, Option<bigfloat_series::Wide>)| match slope {
        _ if disk.radius().is_zero() => 0.0,
        Some(slope) if is_simple(disk) => {
            let t = disk.to_wide().log2_norm();
            (moduli.at(t).0 - t - slope.log2_norm()).exp2()
        }
        _ => f64::INFINITY,
    };
    Ok(disks.iter().zip(slopes).map(condition).collect())
}
