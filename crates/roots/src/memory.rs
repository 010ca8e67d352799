//! Estimating the memory of a job.

use crate::{Method, Solver};

/// Bytes at the peak, from the sizes of the main tables for a Kac polynomial, which has the longest rings.
pub(crate) fn estimate(solver: &Solver, degree: usize, real: bool) -> u64 {
    let d = degree as f64;
    let threads = solver
        .threads
        .unwrap_or_else(|| if degree > 100_000 { rayon::current_num_threads() } else { 1 });
    let (table, disks) = if real { (16.0, 17.0) } else { (24.0, 33.0) };
    // A thread holds the terms of a window, and the models of one comb with their FFT plans.
    let comb = if d > 6e7 { 22.0 } else { 44.0 };
    let (table, each) = if solver.method == Method::Auto {
        (table, 16.0 + comb)
    } else {
        (2.0 * table, 16.0 + 4.0 * comb)
    };
    let survey = table + disks + each * threads.min(32) as f64;
    // Beyond hardware precision each root has a point, a disk and a jet, and each coefficient a copy.
    let refinement =
        if solver.digits > 13 { table + 900.0 + 12.0 * solver.digits as f64 } else { 0.0 };
    (d * f64::max(survey, refinement)) as u64 + (16 << 20)
}
