//! Local models that are computed on a higher rung and then rounded to `f64`.
//!
//! Where the terms of the polynomial cancel, these still follow it to hardware precision.

use std::time::Instant;

use bigfloat_series::ladder::{self, Kernel, Rung};
use bigfloat_series::{Complex64, ROUNDOFF};
use cover::Ring;

use super::Stop;
use super::expansion::{Expansion, SPARE_BITS, rotations};
use super::plan::Plan;
use crate::share;
use crate::{Comb, Models, Table, UP};

/// Beyond this precision, the smallest models would leave the range of `f64`.
pub const MAX_MODEL_BITS: usize = 400;

/// The rungs that models of 150 to [`MAX_MODEL_BITS`] bits need.
const LIMBS: u64 = 1 << 4 | 1 << 6 | 1 << 8 | 1 << 10;

/// The combs of a whole fitted ring of the plane, for [`models`] at this precision.
pub fn combs(table: &Table, ring: &Ring, bits: usize) -> Vec<Comb> {
    let Some(plan) = Plan::new(table, ring, bits).filter(|_| ring.cells() >= 8) else {
        return Vec::new();
    };
    let interleaving = plan.interleaving(table, ring.cells(), true);
    (0..interleaving.count()).map(|index| interleaving.comb(index)).collect()
}

/// The models of one of those [`combs`].
pub fn models(
    table: &Table,
    ring: &Ring,
    comb: &Comb,
    bits: usize,
    stop: Stop<'_>,
) -> Option<Models> {
    let plan = Plan::new(table, ring, bits)
        .filter(|_| comb.length.is_power_of_two() && comb.stride == 1)?;
    ladder::run_among::<LIMBS, _>(plan.work, Round { table, plan: &plan, comb, stop })
}

/// Drops a model's last terms while they are far below its error on the unit disk. Returns the error with theirs.
pub(super) fn trim(model: &mut Vec<Complex64>, mut error: f64) -> f64 {
    while model.len() > 1
        && let Some(last) = model.pop_if(|term| term.l1_norm() < error / 16.0)
    {
        error += last.l1_norm();
    }
    error * UP
}

struct Round<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    comb: &'a Comb,
    stop: Stop<'a>,
}

impl Kernel for Round<'_> {
    type Output = Option<Models>;

    fn run<R: Rung>(self, rung: R) -> Option<Models> {
        let Self { table, plan, comb, stop } = self;
        let started = Instant::now();
        let expansion = Expansion::new(
            rung,
            table,
            plan,
            comb.length,
            &rotations(comb, plan.work + SPARE_BITS),
            stop,
        )?;
        let round = |output: usize| -> Vec<Complex64> {
            let (coefficients, total) = expansion.cell(output);
            coefficients
                .iter()
                .map(|value| total(value).to_wide().in_units(-plan.headroom))
                .collect()
        };
        let polynomials = share::map(0..comb.length, round);
        Some(Models {
            batch: bigfloat_series::Batch::from_polynomials(&polynomials),
            // The smallest normal number covers underflow in the rounding.
            errors: vec![
                plan.error(rung, comb.length).shifted(plan.headroom).to_f64() * UP
                    + f64::MIN_POSITIVE,
            ],
            relative: 2.0 * ROUNDOFF,
            start: plan.window.start,
            scale: plan.scale,
            transforming: started.elapsed(),
            ..Models::default()
        })
    }
}
