//! Cutting a stream of polynomials into runs, each of which is one task for a thread.

use bigfloat_series::Coefficients;
use kantorovich::LineProver;

use super::lanes::MAX_SHARED;

/// A thread takes polynomials of about this many coefficients at a time, and each has so many runs in flight.
const RUN: usize = 4096;
const RUNS: usize = 8;

pub(super) struct Runs<I> {
    polynomials: I,
    threads: usize,
    /// The most terms of a polynomial that can share a vector.
    shared: usize,
}

impl<I: Iterator<Item: Coefficients>> Runs<I> {
    pub fn new(polynomials: I, threads: usize, is_on_line: bool) -> Self {
        Self {
            polynomials,
            threads,
            shared: if is_on_line { LineProver::MAX_TERMS } else { MAX_SHARED + 1 },
        }
    }

    /// Enough runs to keep the threads busy, or `None` at the end.
    pub fn next_block(&mut self) -> Option<Vec<Vec<I::Item>>> {
        let mut runs = Vec::new();
        let mut terms = 0;
        while (runs.len() < self.threads || terms < RUN * RUNS * self.threads)
            && let Some((run, more)) = self.next_run()
        {
            runs.push(run);
            terms += more.min(2 * RUN);
        }
        Some(runs).filter(|runs| !runs.is_empty())
    }

    fn next_run(&mut self) -> Option<(Vec<I::Item>, usize)> {
        let room = self.polynomials.size_hint().0.min(RUN / 4);
        let mut run = Vec::with_capacity(room);
        let mut terms = 0;
        let mut is_small = true;
        // A run of small polynomials ends with full vectors.
        while (terms < RUN || (is_small && !run.len().is_multiple_of(16)))
            && let Some(polynomial) = self.polynomials.next()
        {
            // A polynomial that is too large to share a vector is work enough for a thread.
            is_small = polynomial.terms() <= self.shared;
            terms += polynomial.terms().max(4) + if is_small { 0 } else { RUN / 8 };
            run.push(polynomial);
        }
        Some((run, terms)).filter(|_| terms > 0)
    }
}
