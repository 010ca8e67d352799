//! The memory that a job needs.

use numeric_runtime::Memory;

use super::method::Method;
/// What the program itself takes.
const BASE: u64 = 16 << 20;

/// The bytes for each degree of the coefficients and of the disks, and of the terms and samples of the one long grid
/// that is in memory at a time.
fn sizes(real: bool) -> (f64, f64, f64) {
    if real { (16.0, 36.0, 52.0) } else { (24.0, 40.0, 104.0) }
}

/// The bytes that a job holds from start to end.
pub(crate) fn held(degree: usize, real: bool) -> u64 {
    let (table, disks, _) = sizes(real);
    (degree as f64 * (table + disks)) as u64 + BASE / 2
}

/// The bytes for so many roots that each have a point, a disk and a jet of so many bits.
pub(crate) fn of_precise_roots(roots: usize, bits: usize) -> u64 {
    roots as u64 * (600 + 2 * bits as u64)
}

/// Bytes at the peak, from the sizes of the main tables for a Kac polynomial, which has the longest rings.
pub(crate) fn estimate(
    degree: usize,
    real: bool,
    method: Method,
    digits: usize,
    threads: Option<usize>,
) -> u64 {
    let d = degree as f64;
    let (table, disks, grid) = sizes(real);
    let survey = if method == Method::Auto {
        table + disks + grid
    } else {
        // A thread holds the terms of a window, and the models of one comb with their FFT plans.
        let threads = threads.unwrap_or_else(|| {
            if degree > 100_000 { numeric_runtime::share::threads() } else { 1 }
        });
        2.0 * table + disks + if d > 6e7 { 104.0 } else { 192.0 } * threads.min(32) as f64
    };
    // Beyond hardware precision each root has a point and a disk, and a ring its samples. Of two mirror images only
    // one is refined.
    let precise = (450.0 + 6.0 * digits as f64) * if real { 1.0 } else { 2.0 };
    let refinement = if digits > 13 { table + precise } else { 0.0 };
    (d * f64::max(survey, refinement)) as u64 + BASE
}

/// The limit, if an [estimate] is past it. The program has its own memory already, so a small job asks
/// the system nothing.
pub(crate) fn limit_below(estimate: u64, memory: Memory) -> Option<u64> {
    if estimate < 2 * BASE { memory.within(|| None) } else { memory }.short_of(estimate)
}

/// Bytes at the peak of Aberth's iteration on a formula, and of refining its roots.
pub(crate) fn of_iteration(degree: usize, digits: usize) -> u64 {
    let refinement = if digits > 15 { of_precise_roots(degree, 4 * digits) } else { 0 };
    refinement.max(450 * degree as u64) + BASE
}
