//! The memory that a job needs, and that it may take.

#[cfg(feature = "system-memory")]
mod system;

use crate::problem::Method;
#[cfg(feature = "system-memory")]
pub use system::available_memory;

/// A job that needs less is not worth asking the system about.
#[cfg(feature = "system-memory")]
const SLIGHT: u64 = 1 << 25;

/// How much memory a job may take.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    Bytes(u64),
    #[cfg(feature = "system-memory")]
    Available,
}

impl Allowance {
    /// The limit, if a job of so many bytes is past it.
    pub fn exceeded_by(self, needed: u64) -> Option<u64> {
        let limit = match self {
            Self::Bytes(bytes) => Some(bytes),
            #[cfg(feature = "system-memory")]
            Self::Available => (needed > SLIGHT).then(available_memory).flatten(),
        };
        limit.filter(|&limit| needed > limit)
    }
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
    // The coefficients, the disks, and the two buffers of the one long grid that is in memory.
    let (table, disks, grid) = if real { (16.0, 36.0, 52.0) } else { (24.0, 40.0, 104.0) };
    let survey = if method == Method::Auto {
        table + disks + grid
    } else {
        // A thread holds the terms of a window, and the models of one comb with their FFT plans.
        let threads = threads
            .unwrap_or_else(|| if degree > 100_000 { rayon::current_num_threads() } else { 1 });
        2.0 * table + disks + if d > 6e7 { 104.0 } else { 192.0 } * threads.min(32) as f64
    };
    // Beyond hardware precision each root has a point, a disk and a jet, and each coefficient a copy.
    let refinement = if digits > 13 { table + 900.0 + 12.0 * digits as f64 } else { 0.0 };
    (d * f64::max(survey, refinement)) as u64 + (16 << 20)
}
